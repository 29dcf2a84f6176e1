"""Phased missions (Huang, Aslett and Coolen). docs/missions.md gives the assumptions."""

import itertools
from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.evaluator import Evaluable
from survsig.analysis.reliability import reliability
from survsig.analysis.simulation import Simulation, simulate
from survsig.dependence.hazards import state_probabilities
from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.probability import MDDBirnbaum, Weights, outcome_probabilities
from survsig.engine.runtime.job import Job
from survsig.errors import listing
from survsig.generalised.joint_signature import JointSignature
from survsig.generalised.phased.diagrams import FAILS_NOW, GOES_ON, Progress
from survsig.generalised.phased.evaluator import MissionEvaluator
from survsig.generalised.phased.exposure import CumulativeExposure, by_phase
from survsig.generalised.phased.importance import risk_and_gains
from survsig.generalised.phased.phase import Phase
from survsig.generalised.phased.plan import Plan
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd


class PhasedMission(Evaluable):
    """Succeeds if each phase's system works throughout its phase. One name is one component, and none is repaired.

    In the methods, ``models`` are as in `reliability`. ``phase_models`` maps a phase's name to the models that some
    types follow in that phase instead: a distribution, whose hazard at the part's age applies, or the probability of
    outliving the phase. `reliability`, `check_requirement`, `importance` and `simulate` take a mission too.

    >>> from survsig import Phase, System
    >>> either, both = System.from_formula("s -- a:b -- t"), System.from_formula("s -- a -- b -- t")
    >>> PhasedMission([Phase(either, 5), Phase(both, 1)]).reliability(0.9, [4, 6]).sf
    array([0.99, 0.81])
    """

    _options = ("phase_models",)

    def __init__(
        self, phases: Iterable[Phase], *, memory: float | str | None = None, progress: bool | None = None
    ) -> None:
        self._job = Job(memory, progress)
        self._plan = Plan(phases, self._job)
        self._progress = Progress(self._plan)

    @property
    def types(self) -> dict[str, tuple[str, ...]]:
        """The components of each type, in all the phases."""
        return dict(self._plan.types)

    @property
    def duration(self) -> float:
        return float(self._plan.changes[-1])

    def __repr__(self) -> str:
        return f"<PhasedMission of {len(self._plan.kinds)} components; phases {listing(self._plan.names)}>"

    def _evaluator(self, models: Any, job: Job, **options: Any) -> MissionEvaluator:
        return MissionEvaluator(self._plan, self._progress, models, options.get("phase_models"), job.or_else(self._job))

    def signature(self) -> JointSignature:
        """The probability of success, given how many components of each group work at the end of each phase."""
        groups = self._plan.groups()
        job = self._job.again()
        moments = dict.fromkeys(groups, self._plan.names)
        JointSignature._require(groups, moments, job)

        def completes(structures: Sequence[MDD], job: Job) -> MDD:
            return Progress(self._plan, structures).completes(len(structures) - 1, job)

        return JointSignature._counted(self._progress.structures(job), completes, groups, moments, job)

    def reliability(self, models: Any, times: Any = None, *, phase_models: Any = None) -> Band:
        """The probability that the mission has not failed by each time. A change of phase belongs to the later one.

        By default the times span the mission, and include each change with the instant before it.
        """
        curve = reliability(self, models, times, phase_models=phase_models)
        return Band(curve.times, curve._bounds)

    def phase_risks(self, models: Any, *, phase_models: Any = None) -> "pd.DataFrame":
        """For each phase, the probability that the mission fails as it starts, fails during it, and completes it."""
        import pandas as pd

        plan = self._plan
        exposure = CumulativeExposure(self._plan, models, phase_models)
        job = self._job.again()
        exposure.require_exact("phase_risks")
        checks = self._progress.checks(job, True)
        outcomes = partial(_outcomes, checks, (FAILS_NOW, GOES_ON), job)
        work = 2 * sum(own.arcs for own in checks)
        means = exposure.mean(outcomes, work, plan.changes[-1:], False, job, state_probabilities)
        fails, goes_on = means.reshape(-1, 2).T
        spans = {"phase": plan.names, "start": plan.changes[:-1], "end": plan.changes[1:]}
        risks = {"fails_at_start": fails[::2], "fails_during": fails[1::2]}
        return pd.DataFrame({**spans, **risks, "completed": goes_on[1::2].clip(max=1)})

    def importance(self, models: Any, *, phase_models: Any = None) -> "pd.DataFrame":
        """For each component and phase, how the mission's success depends on the component's outliving that phase.

        ``birnbaum`` is the slope by the probability of outliving it, given the start. ``improvement_potential`` is the
        gain if that were sure, and ``criticality`` is that gain as a share of the mission's risk.
        """
        import pandas as pd

        plan = self._plan
        exposure = CumulativeExposure(self._plan, models, phase_models)
        job = self._job.again()
        exposure.require_exact("importance")
        # With swaps a longer life may harm, and a sum of steps up and down would lose its digits.
        steps = MDDBirnbaum(self._progress.completes(len(plan.names) - 1, job), job, all_pairs=plan.has_swaps)
        figures = partial(risk_and_gains, steps, job)
        risk, *found = exposure.mean(figures, steps.work, plan.changes[-1:], False, job, by_phase)[:, 0]
        frame = pd.DataFrame(itertools.product(plan.kinds, plan.names), columns=["component", "phase"])
        slopes, gains = np.clip(found, -1, 1).reshape(-1, 2).T
        shares = (gains / (risk or np.nan)).clip(max=1)
        return frame.assign(birnbaum=slopes, improvement_potential=gains, criticality=shares)

    def simulate(
        self, models: Any, times: Any = None, *, phase_models: Any = None, samples: int = 10_000, rng: Any = None
    ) -> Simulation:
        """Estimate `reliability` from drawn lives: for missions and dependent models that are too large for it."""
        return simulate(self, models, times, samples=samples, rng=rng, phase_models=phase_models)


def _outcomes(diagrams: Sequence[MDD], outcomes: Sequence[Any], job: Job, weights: Weights, columns: int) -> Floats:
    return np.vstack([outcome_probabilities(diagram, outcomes, weights, columns, job) for diagram in diagrams])
