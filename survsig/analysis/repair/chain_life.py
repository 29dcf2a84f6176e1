"""The time until a Markov chain takes one of its exits."""

from functools import cached_property

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.analysis.repair.chain import Chain
from survsig.analysis.repair.mttf import mean_first_failure
from survsig.analysis.repair.transient import Tries, follow, probabilities_after
from survsig.components.counts import summing_to_one
from survsig.components.phase_type import PhaseType
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats

_FEW_PHASES = 60
_MOST_PHASES = 600
_MOST_SPARSE_WORK = 2e10
_BRIEF_SPARSE_WORK = 2e8
_OVERHEAD_OF_A_TRY = 10_000
_MATRICES_OF_A_PHASE_TYPE = 100


class ChainLife(Evaluator):
    """A subclass gives the `lumped_chain`."""

    subject = "a repairable system"
    # Tries that serve all times, once `is_quick` has found them.
    _settled: Tries | None = None

    @cached_property
    def lumped_chain(self) -> Chain:
        raise NotImplementedError

    def is_quick(self) -> bool:
        """Whether the probabilities at any time, however late, take little work."""
        chain = self.lumped_chain
        if len(chain.exits) <= _FEW_PHASES or not chain.exits.any():
            return True
        self._settled = self._follow(np.inf, _BRIEF_SPARSE_WORK)
        return self._settled is not None or len(chain.exits) <= _MOST_PHASES

    def _follow(self, until: float, work: float) -> Tries | None:
        chain = self.lumped_chain
        return follow(chain, until, work / (2 * chain.failures.nnz + _OVERHEAD_OF_A_TRY), self.job)

    @cached_property
    def mean(self) -> float:
        return mean_first_failure(self.lumped_chain, self.job.again())

    @cached_property
    def distribution(self) -> PhaseType:
        chain = self.lumped_chain
        if (phases := len(chain.exits)) > _MOST_PHASES:
            raise TooLargeError(f"the distribution has {phases:,} phases, over {_MOST_PHASES}: use reliability(times)")
        self.job.require(8 * _MATRICES_OF_A_PHASE_TYPE * phases**2, "the distribution", "use reliability(times)")
        # Not through a generator, whose diagonal would round the smallest rates away.
        life = PhaseType.__new__(PhaseType)
        life._setup(np.eye(1, phases)[0], (chain.failures + chain.repairs).toarray(), chain.exits)
        return life

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        chain = self.lumped_chain
        if not chain.exits.any():
            return Certain(True).probabilities(times, upper)
        if (phases := len(chain.exits)) > _FEW_PHASES:
            work = _MOST_SPARSE_WORK if phases > _MOST_PHASES else phases**4 / 50
            if (tries := self._settled or self._follow(times.max(initial=0), work)) is not None:
                return summing_to_one(probabilities_after(tries, times))
        if phases > _MOST_PHASES:
            raise TooLargeError(
                f"with {phases:,} states and rates so far apart, times up to {times.max():g} take too many steps: "
                "ask for earlier times, use mean_time_to_failure, or give Repaired models to reliability for bounds"
            )
        life = self.distribution
        return summing_to_one(np.array([life.cdf(times), life.sf(times)]).reshape(2, -1))

    def tail_areas(self, ages: Floats, upper: bool) -> Floats:
        return super().tail_areas(ages, upper) if ages.any() else np.full(len(ages), self.mean)

    def density(self, times: Floats) -> Floats:
        return np.asarray(self.distribution.pdf(times))


class Certain(Evaluator):
    def __init__(self, works: bool) -> None:
        self._works = works

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        return np.outer([not self._works, self._works], np.ones(len(times)))
