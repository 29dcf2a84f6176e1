"""The time to the first failure of a system whose components fail and are repaired at constant rates."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.analysis.monte_carlo import Averages, batch_sizes
from survsig.analysis.repair.chain import (
    Chain,
    Moves,
    bytes_of_chain,
    chain_of,
    count_states,
    lumped,
    single_failures,
    working_flags,
    working_states,
)
from survsig.analysis.repair.chain_life import Certain, ChainLife
from survsig.analysis.repair.rates import Rates
from survsig.analysis.system_lives import works_in
from survsig.components.model import Model
from survsig.components.trials import Trials
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.structure.system import System
from survsig.util.arrays import Flags, Floats, read_only

_MOST_EVENTS_SIMULATED = 2e8


class StateSpace:
    """The states in which a system works, and the single failures that lead from one to another."""

    def __init__(self, system: System, can_fail: Sequence[bool], job: Job) -> None:
        self._system = system
        self._can_fail = can_fail
        self._job = job

    @cached_property
    def states(self) -> Flags:
        """``[state, component]``."""
        require_monotone(self._system, "the time to the first failure", self._job)
        if not self._system.components or not self._system.evaluate(failed=()):
            raise InputError("the system has no components, or fails with all of them working: it has no first failure")
        return read_only(working_flags(self._codes, len(self._system.components)))

    @cached_property
    def count(self) -> float:
        """Of the `states`, which are not listed for it."""
        return count_states(self._system._diagram(self._job, reduced=True), self._can_fail)

    @property
    def fits_in_memory(self) -> bool:
        return "states" in vars(self) or self._job.allows(bytes_of_chain(self.count, len(self._can_fail)))

    @cached_property
    def moves(self) -> Moves:
        states = self.states
        return single_failures(self._codes, states, self._can_fail)

    @cached_property
    def _codes(self) -> Any:
        return working_states(self._system._diagram(self._job, reduced=True), self._can_fail, self._job)


class FirstFailure(ChainLife):
    """The probability that the system has not failed at all by each time."""

    def __init__(self, system: System, rates: Rates, job: Job, space: StateSpace | None = None) -> None:
        self._system = system
        self._rates = rates
        self.job = job
        self._kinds = np.array(system._component_types, np.int64)
        self.space = space or StateSpace(system, [bool(rate) for rate in rates.failure[self._kinds]], job)

    def within(self, job: Job) -> "FirstFailure":
        return self if job is self.job else FirstFailure(self._system, self._rates, job)

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        return list(self._rates.lives.items())

    @cached_property
    def chain(self) -> Chain:
        failed = (~self.space.states).sum(axis=1)
        return chain_of(self.space.moves, failed, self._rates.failure[self._kinds], self._rates.repair[self._kinds])

    @cached_property
    def lumped_chain(self) -> Chain:
        alike = np.unique([self._rates.failure, self._rates.repair], axis=1, return_inverse=True)[1].ravel()
        return lumped(self.chain, self.space.moves, alike[self._kinds])

    def components_by_type(self) -> Mapping[str, Sequence[str]]:
        return self._system.types

    def forced(self, components: Sequence[str], work: bool) -> Evaluator:
        rest = self._system.condition(working=components) if work else self._system.condition(failed=components)
        if not rest.evaluate(failed=()) or rest.evaluate(working=()):
            return Certain(rest.evaluate(failed=()))
        return FirstFailure(rest, self._rates, self.job)

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        """Each history goes from one failure or repair to the next (Gillespie's method)."""
        require_monotone(self._system, "the time to the first failure", self.job)
        end = times.max(initial=0)
        events = 2 * self._rates.failure[self._kinds].sum() * end
        if not samples * events <= _MOST_EVENTS_SIMULATED:
            raise TooLargeError(
                f"each history may have {events:.1g} failures and repairs by the time {end:g}: take fewer samples or "
                "earlier times, or use reliability"
            )
        found = Averages(len(times))
        batches = batch_sizes(samples, 4 * len(self._kinds) + len(times))
        for systems in self.job.track(batches, len(batches), "Simulating"):
            failures = (self._first_failures(systems, end, rng)[:, None] <= times).sum(axis=0)
            found.add_failures(np.array([failures, failures]), systems)
        return found

    def _first_failures(self, systems: int, end: float, rng: np.random.Generator) -> Floats:
        """Infinite for those that outlast the ``end``."""
        diagram = self._system._diagram(self.job)
        failure = self._rates.failure[self._kinds, None]
        repair = self._rates.repair[self._kinds, None]
        states = np.ones((len(self._kinds), systems), bool)
        clocks = np.zeros(systems)
        lives = np.full(systems, np.inf)
        running = np.arange(systems)
        while len(running):
            has_failed = ~works_in(diagram, states[:, running])
            lives[running[has_failed]] = clocks[running[has_failed]]
            running = running[~has_failed]
            with np.errstate(divide="ignore"):
                waits = rng.standard_exponential((len(states), len(running)))
                waits /= np.where(states[:, running], failure, repair)
            clocks[running] += waits.min(axis=0, initial=np.inf)
            is_due = (clocks[running] <= end) & (clocks[running] < np.inf)
            running = running[is_due]
            if len(running):
                states[waits[:, is_due].argmin(axis=0), running] ^= True
        return lives

    def in_trials(self, trials: Trials) -> "Evaluator":
        return _InTrials(self, self._rates.failure_in_trials(trials), trials.times)

    def with_failure_rates(self, failure: Floats) -> "FirstFailure":
        return FirstFailure(self._system, self._rates._replace(failure=failure), self.job, self.space)


class _InTrials(Evaluator):
    """One chain for each draw of the ``rates[trial, type]``."""

    def __init__(self, whole: FirstFailure, rates: Floats, times: Floats) -> None:
        self._whole = whole
        self._rates = rates
        self._times = times

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        trials = times.astype(np.int64)
        distinct, draws = np.unique(self._rates[trials], axis=0, return_inverse=True)
        found = np.empty((2, len(trials)))
        for draw, rates in enumerate(distinct):
            is_own = draws.ravel() == draw
            found[:, is_own] = self._whole.with_failure_rates(rates).probabilities(self._times[trials[is_own]], upper)
        return found


def require_monotone(system: System, method: str, job: Job) -> None:
    if (harmful := system._harmful_component(job)) is not None:
        raise InputError(f"{method} needs a monotone system, and repairing {harmful!r} can fail this one")
