"""Work out what a study asks for."""

import contextlib
import itertools
import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.bounds import evaluators
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.confidence.sampling_error import question_unseen_failures
from survsig.analysis.curve import Curve
from survsig.analysis.evaluator import DEFAULT_TIME_COUNT
from survsig.analysis.importance.importance import importance
from survsig.analysis.requirement import Verdict, verdict_of
from survsig.analysis.sensitivity import imprecision, prior_conflict, sensitivity
from survsig.components.fitting import Fit
from survsig.design.redundancy import redundancy_gain
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError, warn
from survsig.signature.compute import survival_signature
from survsig.signature.survival import SurvivalSignature
from survsig.study.read import Study

if TYPE_CHECKING:
    import pandas as pd

# Unless it is asked for, a larger signature is not worth its time and its pages.
MOST_CELLS_UNASKED = 1_000_000
# Up to this size, a signature gives the curve and the lives sooner than a large diagram does.
_MOST_CELLS_FOR_THE_CURVE = 10_000
_IMPORTANCE_TIMES = 25
_MOST_CUT_SETS = 100_000
_LIMITS = ("confidence_lower", "confidence_upper")


@dataclass
class Results:
    """``time`` is the one that rankings are for. ``left_out`` says why a usual part is missing."""

    study: Study
    curve: Curve
    time: float
    at_time: Curve
    signature: SurvivalSignature | None = None
    verdict: Verdict | None = None
    tables: dict[str, "pd.DataFrame"] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)

    @property
    def fits(self) -> dict[str, Fit]:
        """By type."""
        return {name: use.fit for name, model in self.curve._evaluator.models_in_use() for use in model._fits()}


def results_of(study: Study, **job: Any) -> Results:
    """``job`` has the ``memory`` and the ``progress``."""
    models = study.joint_models
    times = study.times
    requirement = study.requirement
    options = study.method_options
    if times is None and requirement is not None and requirement[0] > 0:
        times = np.linspace(0, 2 * requirement[0], DEFAULT_TIME_COUNT)
    signature = None
    is_small = study.structure is study.system and _cells(study) <= _MOST_CELLS_FOR_THE_CURVE
    if study.method == "sample":
        signature = survival_signature(study.system, "sample", rng=study.seed, **options, **job)
    elif study.method == "exact" and is_small and study.analyses.get("signature", True):
        with contextlib.suppress(TooLargeError):  # the diagram alone may still do
            signature = survival_signature(study.system, **job)
    # One evaluator serves the curve and the verdict, so that the two agree.
    focus = times
    if times is not None and requirement is not None:
        focus = np.array([requirement[0], times.max()])
    budget = {"method": "bounds", "memory": job["memory"], **options} if study.method == "bounds" else {}
    (evaluator,) = deque(evaluators(signature or study.structure, models, focus, Job(**job), **budget), maxlen=1)
    confidence = Confidence(evaluator, study.level)
    level = confidence.level if confidence.sources else None
    curve = Curve(evaluator, evaluator.times_for(times), level)
    time = float(curve.times.max() if requirement is None else requirement[0])
    results = Results(study, curve, time, Curve(evaluator, np.array([time]), level), signature)
    question_unseen_failures(evaluator, results.at_time.times)
    if requirement is not None:
        results.verdict = verdict_of(confidence, np.array([time]), requirement[1])
    _Analyses(results, models, job).add_all()
    return results


def _cells(study: Study) -> int:
    return math.prod(size + 1 for size in study.system._sizes)


class _Analyses:
    def __init__(self, results: Results, models: Any, job: dict[str, Any]) -> None:
        self._results = results
        self._study = results.study
        self._models = models
        self._job = job

    def add_all(self) -> None:
        study = self._study
        results = self._results
        is_exact = self._study.method == "exact"
        is_small = _cells(study) <= MOST_CELLS_UNASKED
        has_lives = results.curve._evaluator.depends_on_time
        self._add("signature", self._signature, results.signature is not None or (is_exact and is_small))
        self._add("importance", self._importance, is_exact)
        self._add("lives", self._lives, has_lives and study.method != "bounds")
        self._add("cut_sets", self._cut_sets, False)
        binary = results.curve._evaluator.binary
        structure = study.system if is_exact or binary is None else binary.structure
        for name, analysis in {"sensitivity": sensitivity, "imprecision": imprecision}.items():
            self._add(name, lambda own=analysis: own(structure, self._models, results.time, **self._job), False)  # type: ignore[misc]
        self._add("redundancy", lambda: redundancy_gain(study.system, self._models, results.time, **self._job), False)
        if results.fits:
            results.tables["fits"] = self._fits()
        if any(model._has_prior_range for _, model in results.curve._evaluator.models_in_use()):
            results.tables["conflict"] = prior_conflict(self._models, np.union1d(results.curve.times, results.time))

    def _add(self, name: str, analysis: Callable[[], "pd.DataFrame | None"], by_default: bool) -> None:
        """What was asked for must succeed. What was not may be left out, with the reason."""
        if not self._study.analyses.get(name, by_default):
            if name not in self._study.analyses and name in ("signature", "importance"):
                self._results.left_out[name] = f"the system is large; ask for it with {name} = true under [analyses]"
            return
        try:
            if (table := analysis()) is not None:
                self._results.tables[name] = table
        except InputError as error:
            if name in self._study.analyses:
                raise type(error)(f"analyses.{name}: {error}") from None
            self._results.left_out[name] = str(error)

    def _signature(self) -> None:
        study = self._study
        results = self._results
        used = vars(results.curve._evaluator).get("signature")  # if the models have needed one
        results.signature = (
            results.signature
            or used
            or survival_signature(study.system, study.method, **study.method_options, **self._job)
        )

    def _importance(self) -> "pd.DataFrame":
        import pandas as pd

        times = np.unique(self._results.curve.times)
        stride = math.ceil(len(times) / (_IMPORTANCE_TIMES + 1))
        times = np.union1d(times[::stride], [times[-1], self._results.time])
        frames = []
        for measure in dict.fromkeys(self._study.analyses.get("importance", ["birnbaum"])):
            frame = importance(self._study.system, self._models, times, measure, **self._job)
            frames.append(frame.assign(measure=measure))
        return pd.concat(frames)

    def _lives(self) -> "pd.DataFrame":
        import pandas as pd

        curve = self._results.curve
        lives = {"B10 life": curve.quantile_bounds(0.1), "Median life": curve.quantile_bounds(0.5)}
        rows = [(name, *ends) for name, ends in {**lives, "Mean life": curve.mean_life_bounds()}.items()]
        table = pd.DataFrame(rows, columns=["quantity", "lower", "upper"])
        if curve._confidence.sources:
            lower, upper = np.column_stack([curve.quantile_limits([0.1, 0.5]), curve.mean_life_limits()])
            return table.assign(**dict(zip(_LIMITS, (lower, upper), strict=True)))
        return table

    def _fits(self) -> "pd.DataFrame":
        import pandas as pd

        level = self._results.curve._confidence.level
        rows = []
        for name, fit in self._results.fits.items():
            for parameter, limits in fit.confidence_limits(level).items():
                rows.append((name, fit.family, parameter, fit.parameters[parameter], *limits))
        return pd.DataFrame(rows, columns=["type", "family", "parameter", "estimate", *_LIMITS])

    def _cut_sets(self) -> "pd.DataFrame":
        import pandas as pd

        system = self._study.system.prepare(**self._job)
        found = list(itertools.islice(system.minimal_cut_sets(self._study.analyses["cut_sets"]), _MOST_CUT_SETS + 1))
        if len(found) > _MOST_CUT_SETS:
            warn(f"only the first {_MOST_CUT_SETS:,} minimal cut sets are listed: lower analyses.cut_sets")
        rows = [(len(cut), ", ".join(sorted(cut))) for cut in found[:_MOST_CUT_SETS]]
        return pd.DataFrame(rows, columns=["size", "components"])
