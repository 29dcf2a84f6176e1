"""Phased missions (Huang, Aslett and Coolen). docs/missions.md gives the assumptions."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.reliability import DEFAULT_TIME_COUNT
from survsig.analysis.simulation import Simulation
from survsig.arrays import Floats, Ints
from survsig.checks import checked_times, generator, whole_number
from survsig.components.counts import summing_to_one
from survsig.engine.graded import Graded
from survsig.engine.graded_chances import outcome_chances, step_gains
from survsig.engine.job import Job
from survsig.errors import InputError, listing
from survsig.extensions import histories
from survsig.extensions.phased.phase import Phase
from survsig.extensions.phased.plan import Plan
from survsig.extensions.phased.progress import FAILS_NOW, GOES_ON, Progress
from survsig.extensions.phased.trials import failures_in_trials
from survsig.extensions.phased.wear import Wear
from survsig.extensions.tables import JointSignature

if TYPE_CHECKING:
    import pandas as pd


class PhasedMission:
    """Succeeds if each phase's system works throughout its phase. One name is one component, and none is repaired.

    In the methods, ``models`` are as in `reliability`. ``phase_models`` maps a phase's name to the models that some
    types follow in that phase instead: a distribution, whose hazard at the part's age applies, or the probability of
    outliving the phase.

    >>> from survsig import Phase, System
    >>> either, both = System.from_formula("s -- a:b -- t"), System.from_formula("s -- a -- b -- t")
    >>> PhasedMission([Phase(either, 5), Phase(both, 1)]).reliability(0.9, [4, 6]).sf
    array([0.99, 0.81])
    """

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

    def signature(self) -> JointSignature:
        """The chance of success, given how many components of each group work at the end of each phase."""
        groups, job = self._plan.groups(), self._job.again()
        moments = dict.fromkeys(groups, self._plan.names)
        JointSignature._require(groups, moments, job)

        def completes(structures: Sequence[Graded], job: Job) -> Graded:
            return Progress(self._plan, structures).completes(len(structures) - 1, job)

        return JointSignature._counted(self._progress.structures(job), completes, groups, moments, job)

    def reliability(self, models: Any, times: Any = None, *, phase_models: Any = None) -> Band:
        """The probability that the mission has not failed by each time. A change of phase belongs to the later one.

        By default the times span the mission, and include each change with the instant before it.
        """
        wear, job = Wear(self._plan, models, phase_models), self._job.again()
        checked, phases = self._times_and_phases(times)
        bounds = np.empty((2, 2, len(checked)))
        for phase in np.unique(phases)[::-1].tolist():  # the longest first, which may be refused
            diagram, rows = self._progress.completes(phase, job), np.flatnonzero(phases == phase)
            for end in (0, 1) if wear.imprecise else (slice(None),):
                weights = wear.weights(checked[rows], end == 1)
                bounds[end, ...][..., rows] = summing_to_one(
                    outcome_chances(diagram, (False, True), weights, len(rows), job)
                )
        return Band(checked, bounds)

    def phase_risks(self, models: Any, *, phase_models: Any = None) -> "pd.DataFrame":
        """For each phase, the probability that the mission fails as it starts, fails during it, and completes it."""
        import pandas as pd

        plan, wear, job = self._plan, Wear(self._plan, models, phase_models), self._job.again()
        wear.require_precise("phase_risks")
        weights, checks = wear.weights(plan.changes[-1:], False, with_starts=True), self._progress.checks(job, True)
        fails, goes_on = np.hstack([outcome_chances(own, (FAILS_NOW, GOES_ON), weights, 1, job) for own in checks])
        spans = {"phase": plan.names, "start": plan.changes[:-1], "end": plan.changes[1:]}
        risks = {"fails_at_start": fails[::2], "fails_during": fails[1::2]}
        return pd.DataFrame({**spans, **risks, "completed": goes_on[1::2].clip(max=1)})

    def importance(self, models: Any, *, phase_models: Any = None) -> "pd.DataFrame":
        """For each component and phase, how the mission's success depends on the component's outliving that phase.

        ``birnbaum`` is the slope by the chance of outliving it, given the start. ``improvement_potential`` is the gain
        if that were sure, and ``criticality`` is that gain as a share of the mission's risk.
        """
        import pandas as pd

        plan, wear, job = self._plan, Wear(self._plan, models, phase_models), self._job.again()
        wear.require_precise("importance")
        count, weights = len(plan.names), wear.weights(plan.changes[-1:], False)
        diagram = self._progress.completes(count - 1, job)
        gains, risk = step_gains(diagram, weights, 1, job), outcome_chances(diagram, [False], weights, 1, job)[0, 0]
        rows = []
        for name, rises in wear.rises(plan.changes[-1:], False).items():
            for phase in range(count):
                # The chance of outliving each phase from this one on, if this one is outlived for sure.
                outlives = np.exp(-np.where(np.arange(count) == phase, 0, rises[:, 0]).cumsum())[phase:]
                slope = float(outlives @ gains[name][phase:, 0]) if name in gains else 0.0
                rows.append((name, plan.names[phase], slope, -slope * np.expm1(-rises[phase, 0]) + 0.0))
        frame = pd.DataFrame(rows, columns=["component", "phase", "birnbaum", "improvement_potential"])
        return frame.assign(criticality=frame["improvement_potential"] / (risk or np.nan))

    def simulate(self, models: Any, times: Any = None, *, samples: int = 10_000, rng: Any = None) -> Simulation:
        """Estimate `reliability` from drawn lives, for models such as `NPI` and `Posterior` that it does not take."""
        samples, named = whole_number(samples, "samples", 2), histories.named_models(models, self._plan.types)
        checked, phases = self._times_and_phases(times)
        job = self._job.again()
        structures = self._progress.structures(job)
        failures = failures_in_trials(self._plan, structures, named, checked, phases, samples, generator(rng), job)
        failed, works = failures / samples, (samples - failures) / samples
        errors = np.maximum(np.sqrt(failed * works / (samples - 1)), 1 / samples)
        return Simulation(checked, np.stack([failed, works], axis=1), errors)

    def _times_and_phases(self, times: Any) -> tuple[Floats, Ints]:
        inner = self._plan.changes[1:-1]
        if times is None:
            times = np.unique([*np.linspace(0, self.duration, DEFAULT_TIME_COUNT), *inner, *np.nextafter(inner, 0)])
        checked = checked_times(times)
        if len(late := checked[checked > self.duration * (1 + 1e-12)]):
            raise InputError(
                f"the time {late[0]:g} is after the mission's end at {self.duration:g}: check the durations"
            )
        return checked, np.searchsorted(inner, checked, side="right")
