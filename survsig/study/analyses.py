"""The tables that a study adds to its curve and its verdict."""

import itertools
import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.availability.shares import is_staggered
from survsig.analysis.curve import Curve
from survsig.analysis.importance.importance import importance
from survsig.analysis.sensitivity import imprecision, prior_conflict, sensitivity
from survsig.design.redundancy import redundancy_gain
from survsig.errors import InputError, warn
from survsig.signature.compute import survival_signature
from survsig.study.results import AnyResults, Results
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

# Unless it is asked for, a larger signature is not worth its time and its pages.
MOST_CELLS_UNASKED = 1_000_000
# In service nearly every part is a type of its own, and the signature says little.
_MOST_CELLS_IN_SERVICE = 1000
LIMITS = ("confidence_lower", "confidence_upper")
_IMPORTANCE_TIMES = 25
_MOST_CUT_SETS = 100_000


def add_reliability_analyses(results: Results[Curve], job: dict[str, Any]) -> None:
    study = results.study
    evaluator = results.confidence.evaluator
    models = study.joint_models
    is_exact = study.method == "exact"
    refuse_asked(results, ("first_failure", "downtime_shares"), "it is for components that are repaired or tested")
    if study.is_mission:
        refuse_asked(results, ("signature", "cut_sets", "redundancy"), "it is for one system, and not for a mission")
        results.left_out["signature"] = "a mission has a system for each phase"
    else:
        add_signature(results, job)
    add(results, "importance", lambda: importance_table(results, _importance_times(results), job), is_exact)
    add(results, "lives", partial(lives_table, results.curve), evaluator.depends_on_time and study.method != "bounds")
    add_cut_sets(results, job)
    structure = study.structure if is_exact or evaluator.binary is None else evaluator.binary.structure
    for name, analysis in {"sensitivity": sensitivity, "imprecision": imprecision}.items():
        add(results, name, partial(analysis, structure, models, results.time, **job), False)
    add(results, "redundancy", partial(redundancy_gain, study.system, models, results.time, **job), False)
    add_fits(results)
    add_conflict(results)


def add(results: AnyResults, name: str, analysis: Callable[[], "pd.DataFrame | None"], by_default: bool) -> None:
    """What was asked for must succeed. What was not may be left out, with the reason."""
    asked = results.study.analyses
    if not asked.get(name, by_default):
        if name not in asked and name in ("signature", "importance", "downtime_shares"):
            results.left_out[name] = f"the system is large; ask for it with {name} = true under [analyses]"
        return
    try:
        if (table := analysis()) is not None:
            results.tables[name] = table
    except InputError as error:
        if name in asked:
            raise type(error)(f"analyses.{name}: {error}") from None
        results.left_out[name] = str(error)


def refuse_asked(results: AnyResults, names: tuple[str, ...], reason: str) -> None:
    for name in names:
        if results.study.analyses.get(name):
            raise InputError(f"analyses.{name}: {reason}: leave it out")


def add_signature(results: AnyResults, job: dict[str, Any]) -> None:
    study = results.study

    def find() -> None:
        used = vars(results.confidence.evaluator).get("signature")  # if the models have needed one
        results.signature = (
            results.signature or used or survival_signature(study.system, study.method, **study.method_options, **job)
        )

    most_cells = _MOST_CELLS_IN_SERVICE if results.is_availability else MOST_CELLS_UNASKED
    is_cheap = study.method == "exact" and study.cells <= most_cells
    add(results, "signature", find, results.signature is not None or is_cheap)


def _importance_times(results: AnyResults) -> Floats:
    times = np.unique(results.curve.times)
    stride = math.ceil(len(times) / (_IMPORTANCE_TIMES + 1))
    return np.union1d(times[::stride], [times[-1], results.time])


def importance_table(results: AnyResults, times: Floats | None, job: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    study = results.study
    for name, model in results.confidence.evaluator.models_in_use():
        if results.is_availability and is_staggered(model):
            raise InputError(
                f"the components of {name!r} have staggered tests, and cannot be ranked one by one: see their share "
                "of the downtime"
            )
    frames = []
    for measure in dict.fromkeys(study.analyses.get("importance", ["birnbaum"])):
        frame = importance(study.structure, study.joint_models, times, measure, **job)
        frames.append(frame.assign(measure=measure))
    return pd.concat(frames)


def lives_table(curve: Curve, noun: str = "life") -> "pd.DataFrame":
    import pandas as pd

    lives = {"B10": curve.quantile_bounds(0.1), "Median": curve.quantile_bounds(0.5), "Mean": curve.mean_life_bounds()}
    rows = [(f"{name} {noun}", *ends) for name, ends in lives.items()]
    table = pd.DataFrame(rows, columns=["quantity", "lower", "upper"])
    if curve._confidence.sources:
        lower, upper = np.column_stack([curve.quantile_limits([0.1, 0.5]), curve.mean_life_limits()])
        return table.assign(**dict(zip(LIMITS, (lower, upper), strict=True)))
    return table


def add_fits(results: AnyResults) -> None:
    import pandas as pd

    rows = []
    for name, fit in results.fits.items():
        for parameter, limits in fit.confidence_limits(results.confidence.level).items():
            rows.append((name, fit.family, parameter, fit.parameters[parameter], *limits))
    if results.fits:
        results.tables["fits"] = pd.DataFrame(rows, columns=["type", "family", "parameter", "estimate", *LIMITS])


def add_conflict(results: AnyResults) -> None:
    if any(model._has_prior_range for _, model in results.confidence.evaluator.models_in_use()):
        models = {name: own.model for name, own in results.study.models.items()}
        times = np.union1d(results.curve.times, results.time)
        results.tables["conflict"] = prior_conflict(models, times[times < np.inf])


def add_cut_sets(results: AnyResults, job: dict[str, Any]) -> None:
    import pandas as pd

    def table() -> "pd.DataFrame":
        cuts = results.study.system.prepare(**job).minimal_cut_sets(results.study.analyses["cut_sets"])
        found = list(itertools.islice(cuts, _MOST_CUT_SETS + 1))
        if len(found) > _MOST_CUT_SETS:
            warn(f"only the first {_MOST_CUT_SETS:,} minimal cut sets are listed: lower analyses.cut_sets")
        rows = [(len(cut), ", ".join(sorted(cut))) for cut in found[:_MOST_CUT_SETS]]
        return pd.DataFrame(rows, columns=["size", "components"])

    add(results, "cut_sets", table, False)
