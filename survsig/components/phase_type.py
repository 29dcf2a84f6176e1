"""Phase-type lifetimes: the time until a Markov chain leaves its working phases."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats
from survsig.util.checks import flat_numbers

_ROUNDING = 1e-12
_EXTRA_TERMS = 25


class PhaseType:
    """The chain starts in each phase with the ``initial`` probabilities, and moves at the rates of the ``generator``.

    What a row lacks to sum to 0 is that phase's rate of failing; what ``initial`` lacks to sum to 1 has failed at once.
    """

    def __init__(self, initial: Any, generator: Any) -> None:
        starts = flat_numbers(initial, "initial")
        if not len(starts) or not ((starts >= 0).all() and starts.sum() <= 1 + _ROUNDING):
            raise InputError(f"initial={initial!r:.60} must be probabilities that sum to at most 1")
        rows = [flat_numbers(row, "a row of the generator") for row in np.atleast_1d(np.asarray(generator, object))]
        is_square = len(rows) == len(starts) and all(len(row) == len(starts) for row in rows)
        if not is_square or not np.isfinite(rows).all():
            raise InputError(f"the generator must be a {len(starts)} by {len(starts)} matrix of finite rates")
        rates = np.array(rows)
        leaving = -rates.diagonal()
        exits = np.array([-math.fsum(row) for row in rates])
        for phase, row in enumerate(rates):
            if (np.delete(row, phase) < 0).any() or exits[phase] < -_ROUNDING * leaving[phase]:
                raise InputError(
                    f"row {phase} of the generator is {row.tolist()}: "
                    "rates off the diagonal must not be negative, and the row must sum to 0 or less"
                )
        # An exit no larger than the rounding of its row is one that was meant to be 0.
        exits = np.where(exits > 4 * np.finfo(float).eps * leaving, exits, 0)
        self._setup(starts, rates - np.diag(rates.diagonal()), exits)

    def _setup(self, starts: Floats, moves: Floats, exits: Floats) -> None:
        self._exits = np.append(exits, 0)
        failed_at_start = 1 - starts.sum() if starts.sum() < 1 - _ROUNDING else 0
        self._start = np.append(starts, failed_at_start)
        rates = np.vstack([np.column_stack([moves, exits]), np.zeros(len(starts) + 1)])
        # Uniformisation: the chain tries to move at one rate, a power of 2, and stays put on the other tries.
        self._rate = 2.0 ** math.ceil(math.log2(max(rates.sum(axis=1).max(), 1e-200)) + 1)
        self._jumps = rates / self._rate + np.diag(1 - rates.sum(axis=1) / self._rate)

    @classmethod
    def coxian(cls, rates: Any, onward: Any = None) -> "PhaseType":
        """Phases in a row, each left at its rate: for the next with its ``onward`` probability, or else for failure.

        >>> round(PhaseType.coxian([2, 2]).mean(), 12)
        1.0
        """
        speeds = flat_numbers(rates, "rates")
        if not len(speeds) or not ((speeds > 0) & (speeds < np.inf)).all():
            raise InputError(f"rates={rates!r:.60} must be positive numbers")
        shares = np.ones(len(speeds) - 1) if onward is None else flat_numbers(onward, "onward")
        if len(shares) != len(speeds) - 1 or not ((shares >= 0) & (shares <= 1)).all():
            raise InputError(
                f"onward={onward!r:.60} must be {len(speeds) - 1} probabilities, one for each phase but the last"
            )
        chain = cls.__new__(cls)
        starts = np.eye(len(speeds))[0]
        moves = np.diag(speeds[:-1] * shares, 1)
        exits = speeds * np.append(1 - shares, 1)
        chain._setup(starts, moves, exits)
        return chain

    def __repr__(self) -> str:
        return f"<PhaseType of {len(self._start) - 1} phases>"

    def sf(self, times: Any) -> Floats:
        return np.asarray(self._occupancy(times)[..., :-1].sum(axis=-1))

    def cdf(self, times: Any) -> Floats:
        return np.where(np.asarray(times) < 0, 0, self._occupancy(times)[..., -1])

    def pdf(self, times: Any) -> Floats:
        return np.where(np.asarray(times) < 0, 0, self._occupancy(times) @ self._exits)

    def mean(self) -> float:
        """Infinite if the chain can get stuck in working phases."""
        if self.sf(np.inf) > 0:
            return math.inf
        step = 1 / self._rate
        # The time spent in each phase doubles its horizon along with the transition matrices.
        staying = np.zeros(len(self._jumps))
        for tries in range(_EXTRA_TERMS):
            surviving = np.linalg.matrix_power(self._jumps, tries)[:, :-1].sum(axis=1)
            staying = staying + surviving * step * _more_tries_than(tries)
        for transition in self._doublings:
            staying = staying + transition @ staying
        return float(self._start @ staying)

    def _advanced(self, rows: Floats, tries: Floats) -> Floats:
        """After a Poisson number of tries with a mean up to 1. No term is negative, so tails keep their digits."""
        term = rows
        total = rows.copy()
        for count in range(1, len(self._start) + _EXTRA_TERMS):
            term = term @ self._jumps * (tries[:, None] / count)
            total += term
        return total * np.exp(-tries)[:, None]

    @cached_property
    def _doublings(self) -> list[Floats]:
        """The transition matrices over 1, 2, 4, ... mean times between tries, until nothing changes."""
        found = [self._advanced(np.eye(len(self._start)), np.ones(len(self._start)))]
        while len(found) < 1000:
            # Rows that drift from summing to 1 would swamp a rate that is far smaller than the others.
            square = found[-1] @ found[-1]
            square /= square.sum(axis=1, keepdims=True)
            if (square == found[-1]).all():
                break
            found.append(square)
        return found

    def _occupancy(self, times: Any) -> Floats:
        given = np.asarray(times, float)
        with np.errstate(over="ignore"):
            tries = np.clip(given.ravel() * self._rate, 0, 2.0 ** (len(self._doublings) - 1))
        rows = np.tile(self._start, (len(tries), 1))
        for power, transition in reversed(list(enumerate(self._doublings))):
            if (long := tries >= 2.0**power).any():
                rows[long] = rows[long] @ transition
                tries[long] = tries[long] - 2.0**power
        rows = self._advanced(rows, tries)
        rows[given.ravel() < 0] = np.eye(len(self._start))[0]
        return rows.reshape(*given.shape, -1) if given.size else rows


def _more_tries_than(count: int) -> float:
    """For a Poisson number with mean 1."""
    return math.exp(-1) * sum(1 / math.factorial(more) for more in range(count + 1, count + _EXTRA_TERMS))
