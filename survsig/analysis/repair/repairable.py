"""The Repairable class."""

from functools import cached_property
from typing import Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.evaluator import Evaluable, Evaluator
from survsig.analysis.repair.first_failure import FirstFailure, require_monotone
from survsig.analysis.repair.rates import read_rates
from survsig.analysis.repair.restored import RestoredLife
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.phase_type import PhaseType
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.structure.system import System
from survsig.structure.system_like import plain
from survsig.util.arrays import Flags, Floats
from survsig.util.checks import checked_times


class Repairable(Evaluable):
    """A system that starts as new, whose components each fail and are repaired at constant rates, independently.

    Each rate is a number or an exponential distribution, or a mapping from types to those. A repair rate of 0 means no
    repair. `reliability`, `check_requirement`, `importance` and `simulate` take it, and look at its first failure.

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
        system, _ = plain(system)
        if not isinstance(system, System):
            raise InputError(f"Repairable needs a System, not a {type(system).__name__}: repairs depend on the layout")
        self._system = system
        self._job = Job(memory, progress)
        self._rates = read_rates(system, failure_rate, repair_rate)
        self._first_failure = FirstFailure(system, self._rates, self._job)

    def __repr__(self) -> str:
        return f"<Repairable system of {len(self._system.components)} components>"

    def _evaluator(self, models: Any, job: Job, **options: Any) -> Evaluator:
        if models is not None:
            raise InputError(
                f"a Repairable has its rates, and takes no models, such as {models!r:.40}: give times= by name"
            )
        job = job.or_else(self._job)
        listed = self._first_failure.within(job)
        if listed.space.fits_in_memory:
            return listed
        return self._unlisted if job is self._job else RestoredLife(self._in_service(job))

    def _in_service(self, job: Job) -> SystemEvaluator:
        return SystemEvaluator(self._system, self._rates.as_models(), job)

    @cached_property
    def _unlisted(self) -> RestoredLife:
        return RestoredLife(self._in_service(self._job))

    @cached_property
    def _availability(self) -> SystemEvaluator:
        return self._in_service(self._job)

    def availability(self, times: Any = np.inf) -> Band:
        """The probability of working at each time, whatever happened before. By default, in the steady state."""
        checked = checked_times(times)
        return Band(checked, self._availability.bounds(checked))

    def failure_frequency(self, times: Any = np.inf) -> Floats:
        """The mean number of the system's failures in unit time. By default, in the steady state."""
        require_monotone(self._system, "failure_frequency", self._job)
        return self._availability.failure_frequency(checked_times(times), False)

    def mean_up_time(self) -> float:
        """From the end of one of the system's failures to the start of the next, in the steady state."""
        return float(self.availability().sf[0]) / self._steady_frequency("mean_up_time")

    def mean_down_time(self) -> float:
        return float(self.availability().failure[0]) / self._steady_frequency("mean_down_time")

    def _steady_frequency(self, method: str) -> float:
        if (frequency := float(self.failure_frequency()[0])) == 0:
            raise InputError(f"there is no {method}: in the long run this system always works, or never does")
        return frequency

    @property
    def states(self) -> Flags:
        """``[state, component]``: True where it works, for each state in which the system does. State 0 is all True."""
        return self._first_failure.space.states

    def generator(self) -> Any:
        """The sparse generator of the chain on `states`, with one more, absorbing, for the system's failure."""
        from scipy import sparse

        chain = self._first_failure.chain
        inner = chain.failures + chain.repairs - sparse.diags_array(chain.leaving)
        rows = sparse.hstack([inner, sparse.csr_array(chain.exits[:, None])])
        return sparse.csr_array(sparse.vstack([rows, sparse.csr_array((1, rows.shape[1]))]))

    def mean_time_to_failure(self) -> float:
        """To the system's first failure. A system whose mean is known only within bounds is refused."""
        life = self._evaluator(None, self._job)
        shortest, longest = (float(life.tail_areas(np.zeros(1), upper)[0]) for upper in (False, True))
        if not life.is_precise:
            raise TooLargeError(
                f"the Markov chain is too large to list, and the mean time to failure lies between {shortest:.6g} and "
                f"{longest:.6g}: use survsig.reliability(plant).mean_life_bounds() for these bounds"
            )
        return shortest

    def time_to_failure(self) -> PhaseType:
        """The distribution of the time to the system's first failure. It can serve as a component's model."""
        return self._first_failure.distribution

    def reliability(self, times: Any) -> Band:
        """The probability that the system has not failed at all by each time, or bounds for a large system."""
        checked = checked_times(times)
        try:
            return Band(checked, self._first_failure.bounds(checked))
        except TooLargeError:
            return Band(checked, self._unlisted.bounds(checked))
