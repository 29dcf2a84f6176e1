"""The Repairable class."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.repair.chain import Chain, Moves, chain_of, lumped, single_failures, working_flags, working_states
from survsig.analysis.repair.mttf import mean_first_failure
from survsig.analysis.repair.transient import first_failure_probabilities
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import summing_to_one
from survsig.components.phase_type import PhaseType
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError, listing, suggestion
from survsig.structure.system import System
from survsig.util.arrays import Flags, Floats, read_only
from survsig.util.checks import checked_times, flat_numbers
from survsig.util.names import by_name

_FEW_PHASES, _MOST_PHASES = 60, 600
_MOST_SPARSE_WORK, _OVERHEAD_OF_A_TRY = 2e10, 10_000
_MATRICES_OF_A_PHASE_TYPE = 100


class Repairable:
    """A system that starts as new, whose components each fail and are repaired at constant rates, independently.

    Each rate is one number, or a mapping from types to numbers. A repair rate of 0 means no repair.

    >>> pair = Repairable(System.from_formula("s -- a:b -- t"), failure_rate=1, repair_rate=9)
    >>> round(pair.mean_time_to_failure(), 9), pair.availability()
    (6.0, <Band at time inf: works 0.99, failed 0.01>)
    """

    def __init__(
        self,
        system: System,
        failure_rate: Any,
        repair_rate: Any,
        *,
        memory: float | str | None = None,
        progress: bool | None = None,
    ) -> None:
        if not isinstance(system, System):
            raise InputError(f"Repairable needs a System, not a {type(system).__name__}: repairs depend on the layout")
        self._system, self._job = system, Job(memory, progress)
        self._kinds = np.array(system._component_types, np.int64)
        self._failure = _rates(failure_rate, "failure_rate", system)
        self._repair = _rates(repair_rate, "repair_rate", system)

    def __repr__(self) -> str:
        return f"<Repairable system of {len(self._kinds)} components>"

    def availability(self, times: Any = np.inf) -> Band:
        """The probability of working at each time, whatever happened before. By default, in the steady state."""
        checked = checked_times(times)
        return Band(checked, np.array([self._weigher.outcomes(self._probabilities(checked), False)] * 2))

    def failure_frequency(self, times: Any = np.inf) -> Floats:
        """The mean number of the system's failures in unit time. By default, in the steady state."""
        self._require_monotone("failure_frequency")
        probabilities = self._probabilities(checked_times(times))
        flows = (self._failure[:, None] * probabilities[:, 1])[self._kinds]
        return np.asarray((flows * self._weigher.bdd_probability.birnbaum(probabilities)).sum(axis=0))

    def mean_up_time(self) -> float:
        """From the end of one of the system's failures to the start of the next, in the steady state."""
        return float(self.availability().sf[0]) / self._steady_frequency("mean_up_time")

    def mean_down_time(self) -> float:
        return float(self.availability().failure[0]) / self._steady_frequency("mean_down_time")

    def _steady_frequency(self, method: str) -> float:
        if (frequency := float(self.failure_frequency()[0])) == 0:
            raise InputError(f"there is no {method}: in the long run this system always works, or never does")
        return frequency

    def _probabilities(self, times: Floats) -> Floats:
        """``[type, state, time]``."""
        failure, total = self._failure[:, None], np.where(self._failure > 0, self._failure + self._repair, 1)[:, None]
        with np.errstate(over="ignore"):
            decay = -total * times
        works = np.where(failure > 0, self._repair[:, None] + failure * np.exp(decay), 1) / total
        return np.stack([failure / total * -np.expm1(decay), works], axis=1)

    @cached_property
    def _weigher(self) -> SystemEvaluator:
        """Its model is never used: each question brings the components' probabilities."""
        return SystemEvaluator(self._system, 1, self._job)

    @cached_property
    def states(self) -> Flags:
        """``[state, component]``: True where it works, for each state in which the system does. State 0 is all True."""
        self._require_monotone("the time to the first failure")
        if not len(self._kinds) or not self._system.evaluate(failed=()):
            raise InputError("the system has no components, or fails with all of them working: it has no first failure")
        return read_only(working_flags(self._codes, len(self._kinds)))

    def generator(self) -> Any:
        """The sparse generator of the chain on `states`, with one more, absorbing, for the system's failure."""
        from scipy import sparse

        chain = self._chain
        inner = chain.failures + chain.repairs - sparse.diags_array(chain.leaving)
        rows = sparse.hstack([inner, sparse.csr_array(chain.exits[:, None])])
        return sparse.csr_array(sparse.vstack([rows, sparse.csr_array((1, rows.shape[1]))]))

    def mean_time_to_failure(self) -> float:
        """To the system's first failure."""
        return mean_first_failure(self._lumped, self._job.again())

    def time_to_failure(self) -> PhaseType:
        """The distribution of the time to the system's first failure. It can serve as a component's model."""
        chain = self._lumped
        if (phases := len(chain.exits)) > _MOST_PHASES:
            raise TooLargeError(f"the distribution has {phases:,} phases, over {_MOST_PHASES}: use reliability(times)")
        self._job.require(8 * _MATRICES_OF_A_PHASE_TYPE * phases**2, "the distribution", "use reliability(times)")
        # Not through a generator, whose diagonal would round the smallest rates away.
        life = PhaseType.__new__(PhaseType)
        life._setup(np.eye(1, phases)[0], (chain.failures + chain.repairs).toarray(), chain.exits)
        return life

    def reliability(self, times: Any) -> Band:
        """The probability that the system has not failed at all by each time."""
        checked, chain, probabilities = checked_times(times), self._lumped, None
        if not chain.exits.any():
            probabilities = np.outer([0, 1], np.ones(len(checked)))
        if (phases := len(chain.exits)) > _FEW_PHASES and probabilities is None:
            work = _MOST_SPARSE_WORK if phases > _MOST_PHASES else phases**4 / 50
            tries = work / (2 * chain.failures.nnz + _OVERHEAD_OF_A_TRY)
            probabilities = first_failure_probabilities(chain, checked, tries, self._job)
        if probabilities is None and phases > _MOST_PHASES:
            raise TooLargeError(
                f"with {phases:,} states and rates so far apart, times up to {checked.max():g} take too many steps: "
                "ask for earlier times, or use mean_time_to_failure"
            )
        if probabilities is None:
            life = self.time_to_failure()
            probabilities = np.array([life.cdf(checked), life.sf(checked)]).reshape(2, -1)
        return Band(checked, np.array([summing_to_one(probabilities)] * 2))

    @property
    def _can_fail(self) -> list[bool]:
        return [bool(rate) for rate in self._failure[self._kinds]]

    @cached_property
    def _codes(self) -> Any:
        return working_states(self._system._diagram(self._job, reduced=True), self._can_fail, self._job)

    @cached_property
    def _moves(self) -> Moves:
        works = self.states
        return single_failures(self._codes, works, self._can_fail)

    @cached_property
    def _chain(self) -> Chain:
        return chain_of(self._moves, (~self.states).sum(axis=1), self._failure[self._kinds], self._repair[self._kinds])

    @cached_property
    def _lumped(self) -> Chain:
        alike = np.unique([self._failure, self._repair], axis=1, return_inverse=True)[1].ravel()
        return lumped(self._chain, self._moves, alike[self._kinds])

    def _require_monotone(self, method: str) -> None:
        if (harmful := self._system._harmful_component(self._job)) is not None:
            raise InputError(f"{method} needs a monotone system, and repairing {harmful!r} can fail this one")


def _rates(given: Any, keyword: str, system: System) -> Floats:
    members = system.types
    if hasattr(given, "to_dict") and getattr(given, "ndim", 0) == 1:
        given = given.to_dict()  # a pandas Series
    named = by_name(given, "type") if isinstance(given, Mapping) else dict.fromkeys(members, given)
    if missing := [name for name in members if members[name] and name not in named]:
        raise InputError(f"{keyword} has no rate for the type {listing(missing)}: add it")
    rates = dict.fromkeys(members, 0.0)
    for name, rate in named.items():
        if name not in members:
            raise InputError(
                f"{keyword} has a rate for {name!r}, but there is no such type: {suggestion(name, members)}"
            )
        numbers = flat_numbers(rate, keyword)
        if len(numbers) != 1 or not 0 <= numbers[0] < np.inf:
            raise InputError(f"{keyword} is {rate!r:.60} for {name!r}: give one finite rate, 0 or more, for each type")
        rates[name] = numbers[0]
    return np.array(list(rates.values()))
