"""A capture-recapture estimate of how wide a BDD will become, so that a hopeless one is refused in seconds.

Two random samples of the states are carried through the remaining levels. If they have ``a`` and ``b`` states and
share ``c`` on average, the level has at least ``a * b / c`` (by the Cauchy-Schwarz inequality).
"""

import math
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.util.arrays import Ints, NodeIds

# Given a level and its states (one row each), write the successors of state i to rows 2i (component failed)
# and 2i + 1 (works) of the array it returns, and FAILS, WORKS or UNDECIDED to the same places of the last
# argument. Trailing zeros do not change the meaning of a row.
Expand: TypeAlias = Callable[[int, Ints, NodeIds], Ints]
_SAMPLE_SHARE = 1 / 16


def least_widths(expand: Expand, levels: range, states: Ints) -> Iterator[tuple[int, int]]:
    """For the layer after each of these levels: a number of states that it all but surely has, and their bytes."""
    rng = np.random.default_rng(0)
    size = math.ceil(_SAMPLE_SHARE * len(states))

    def sampled(rows: Ints) -> Ints:
        return rows[rng.random(len(rows)) * len(rows) < size]

    def advanced(index: int, rows: Ints) -> Ints:
        outcomes = np.empty(2 * len(rows), np.int32)
        return sampled(number_rows(expand(index, rows, outcomes), outcomes, 2))

    one = sampled(states)
    other = sampled(states)
    for index in levels:
        one = advanced(index, one)
        other = advanced(index, other)
        words = max(one.shape[1], other.shape[1])
        both = np.zeros((len(one) + len(other), words), np.int64)
        both[: len(one), : one.shape[1]] = one
        both[len(one) :, : other.shape[1]] = other
        unique = number_rows(both, np.full(len(both), UNNUMBERED, np.int32), 0)
        shared = len(both) - len(unique)
        most_mean_shared = (math.sqrt(shared) + 4) ** 2
        yield int(len(one) * len(other) / most_mean_shared), 8 * words
