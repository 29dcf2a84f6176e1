"""The evaluator of a phased mission."""

import copy
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Self

import numpy as np

from survsig.analysis.evaluator import DEFAULT_TIME_COUNT, Evaluator
from survsig.analysis.monte_carlo import Averages
from survsig.components.counts import summing_to_one
from survsig.components.model import Model
from survsig.components.trials import Trials
from survsig.dependence.hazards import state_probabilities
from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.probability import Weights, outcome_probabilities
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.generalised.forcing import forced_weights
from survsig.generalised.phased.diagrams import Progress
from survsig.generalised.phased.exposure import CumulativeExposure, by_phase
from survsig.generalised.phased.plan import Plan
from survsig.generalised.phased.simulation import simulated_failures
from survsig.util.arrays import Floats


class MissionEvaluator(Evaluator):
    """The probability that the mission has not failed by each time."""

    subject = "a mission"
    looks_at_one_time = False

    def __init__(self, plan: Plan, progress: Progress, models: Any, phase_models: Any, job: Job) -> None:
        self._plan = plan
        self._progress = progress
        self.job = job
        self.exposure = CumulativeExposure(plan, models, phase_models)
        self._forced: Mapping[str, bool] = {}
        self._trials: Trials | None = None

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        return self.exposure.models_in_use()

    @property
    def is_monotone(self) -> bool:
        """With swaps at transitions, an earlier failure can save the mission."""
        return not self._plan.has_swaps

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        self.exposure.require_exact()
        trials = None if self._trials is None else self._trials.taken(times.astype(np.int64))
        times = times if trials is None else trials.times
        phases = self._plan.phases_at(times)
        job = self.job.again()
        found = np.empty((2, len(times)))
        for phase in np.unique(phases)[::-1].tolist():  # the longest first, which may be refused
            diagram = self._progress.completes(phase, job)
            rows = np.flatnonzero(phases == phase)
            exposure = self.exposure if trials is None else self.exposure.in_trials(trials.taken(rows))
            outcomes = partial(self._outcomes, diagram, job)
            work = 2 * diagram.arcs
            found[:, rows] = exposure.mean(outcomes, work, times[rows], upper, job, _states_by_phase, merges_start=True)
        return summing_to_one(found)

    def _outcomes(self, diagram: MDD, job: Job, weights: Weights, columns: int) -> Floats:
        return outcome_probabilities(diagram, (False, True), forced_weights(weights, self._forced), columns, job)

    def times_for(self, given: Any) -> Floats:
        times = super().times_for(given)
        self._plan.phases_at(times)  # which refuses those after the end
        return times

    def default_times(self) -> Floats:
        """They span the mission, and include each change of phase with the instant before it."""
        evenly = np.linspace(0, self._plan.changes[-1], DEFAULT_TIME_COUNT)
        return np.unique([*evenly, *self._plan.changes[1:-1], *self._plan.instants_before_changes()])

    def require_lifetime(self, method: str) -> None:
        raise InputError(
            f"{method} needs a lifetime, and a mission that succeeds has none, as it ends at "
            f"{self._plan.changes[-1]:g}: read its curve, or its phase_risks"
        )

    def components_by_type(self) -> Mapping[str, Sequence[str]]:
        return self._plan.types

    def forced(self, components: Sequence[str], work: bool) -> Self:
        other = copy.copy(self)
        other._forced = dict.fromkeys(components, work)
        return other

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        job = self.job.again()
        found = Averages(len(times))
        structures = self._progress.structures(job)
        phases = self._plan.phases_at(times)
        failures = simulated_failures(self._plan, structures, self.exposure, times, phases, samples, rng, job)
        found.add_failures(failures, samples)
        return found

    def in_trials(self, trials: Trials) -> Self:
        other = copy.copy(self)
        other._trials = trials
        return other


def _states_by_phase(rises: Floats) -> Floats:
    return state_probabilities(by_phase(rises))
