"""The cells of a type whose components have several states.

A cell says how many components are in each state or a higher one, from state 1 up. The cells of fewer components come
first among those of more, and with two states a cell's number is the number that work.
"""

import math
from collections.abc import Sequence

import numpy as np

from survsig.engine.runtime.job import Job
from survsig.util.arrays import Ints


def cell_count(size: int, states: int) -> int:
    return math.comb(size + states - 1, size)


def cells(size: int, states: int) -> Ints:
    """``[cell, state - 1]``.

    >>> cells(2, 3).tolist()
    [[0, 0], [1, 0], [1, 1], [2, 0], [2, 1], [2, 2]]
    """
    found = np.arange(size + 1)[:, None]
    for _ in range(states - 2):
        choices = found[:, -1] + 1
        last = np.arange(choices.sum()) - (choices.cumsum() - choices).repeat(choices)
        found = np.column_stack([found.repeat(choices, axis=0), last])
    return found


def cell_numbers(at_least: Ints) -> Ints:
    """The inverse of `cells`, along the last axis."""
    numbers = np.zeros(at_least.shape[:-1], np.int64)
    earlier = np.arange(at_least.max(initial=0) + 1)
    for place in reversed(range(at_least.shape[-1])):
        numbers += earlier[at_least[..., place]]
        earlier = earlier.cumsum()
    return numbers


def in_each_state(size: int, states: int) -> Ints:
    """``[cell, state]``: how many components are in just that state."""
    return -np.diff(cells(size, states), prepend=size, append=0)


def require_cells(sizes: Sequence[int], states: Sequence[int], tables: int, job: Job, remedy: str) -> None:
    counts = list(map(cell_count, sizes, states))
    total = math.prod(counts)
    shown = f"{total:,}" if total < 10**15 else f"10^{math.log10(total):.0f}"
    lists = sum(count * own for count, own in zip(counts, states, strict=True))
    job.require(8 * tables * total + 40 * lists, f"the signature table of {shown} cells", remedy)
