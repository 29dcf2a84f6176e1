"""A Markov chain over time, by uniformisation. Nothing is subtracted, so small probabilities keep their digits."""

import math
from typing import Any

import numpy as np

from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats

SIMULATE = "estimate it with simulate_availability"
# Up to here the matrix is squared, so that the cost follows the logarithm of the time.
MOST_DENSE_STATES = 400
# Once every state is this near to the long run, relatively, it stays so.
_SETTLED = 1e-11
_NEGLIGIBLE = 1e-280
_STEPS_AT_ONCE = 16
# Entries of the matrix visited: about a minute.
_MOST_WORK = 3e10
_WORK_OF_A_CALL = 10_000
# Every state may then stay as it is, so that the steps settle and do not alternate.
_SPARE_RATE = 1.05


class Transient:
    def __init__(self, moves: Any, long_run: Floats, diameter: int, job: Job) -> None:
        """``moves[from, to]`` are the sparse rates. No state is more than ``diameter`` moves from another."""
        from scipy import sparse

        leaving = np.asarray(moves.sum(axis=1)).ravel()
        self._rate = _SPARE_RATE * leaving.max()
        self._step = sparse.csr_matrix((moves + sparse.diags(self._rate - leaving)).T / self._rate)
        self._long_run = long_run
        self._diameter = diameter
        self._job = job
        self._powers: list[Floats] = []

    def at(self, times: Floats) -> Floats:
        """``[time, state]``, from a start in state 0."""
        with np.errstate(over="ignore"):
            means = np.minimum(self._rate * times, 1e300)
        if len(self._long_run) > MOST_DENSE_STATES:
            return self._mixed(means)
        whole = np.floor(means)
        found = self._mixed(means - whole)
        doublings = 0
        while whole.any():
            power = self._power(doublings)
            if self._is_settled(power):
                found[whole > 0] = self._long_run
                break
            is_odd = whole % 2 == 1
            found[is_odd] = found[is_odd] @ power
            whole = np.floor(whole / 2)
            doublings += 1
        return found

    def _is_settled(self, distributions: Floats) -> bool:
        return bool((np.abs(distributions - self._long_run) <= _SETTLED * self._long_run + _NEGLIGIBLE).all())

    def _steps_needed(self, mean: float) -> float:
        """A state far from the start draws on later steps than the Poisson mean suggests."""
        reach = mean + self._diameter
        return reach + 9 * math.sqrt(reach) + 10

    def _power(self, doublings: int) -> Floats:
        """``[from, to]`` over the mean time of ``2 ** doublings`` steps."""
        while len(self._powers) <= doublings:
            if self._powers:
                power = self._powers[-1] @ self._powers[-1]
            else:
                term = np.eye(len(self._long_run))
                total = term.copy()
                for count in range(1, int(self._steps_needed(1))):
                    term = self._step @ term / count
                    total += term
                power = total.T
            self._powers.append(power / power.sum(axis=1, keepdims=True))
        return self._powers[doublings]

    def _mixed(self, means: Floats) -> Floats:
        """``[time, state]`` after a Poisson number of steps with each of these means."""
        from scipy.special import gammainc, gammaln, xlogy

        states = len(self._long_run)
        self._job.require(8 * states * (2 * len(means) + _STEPS_AT_ONCE), "the crews' chain over time", SIMULATE)
        found = np.zeros((len(means), states))
        block = np.empty((_STEPS_AT_ONCE, states))
        current = np.zeros(states)
        current[0] = 1
        done = 0
        while done < self._steps_needed(means.max()):
            if done * (self._step.nnz + _WORK_OF_A_CALL) > _MOST_WORK:
                raise TooLargeError(
                    f"the {states:,} joint counts of the shared crews take too long to follow to these times: "
                    f"ask for the long run, or {SIMULATE}"
                )
            for row in block:
                row[:] = current
                current = self._step @ current
            counts = done + np.arange(_STEPS_AT_ONCE)
            found += np.exp(xlogy(counts, means[:, None]) - means[:, None] - gammaln(counts + 1)) @ block
            done += _STEPS_AT_ONCE
            current /= current.sum()
            if self._is_settled(current):
                found += np.outer(gammainc(done, means), self._long_run)
                break
        return np.asarray(found / found.sum(axis=1, keepdims=True))
