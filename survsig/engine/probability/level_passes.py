"""One level of the bottom-up and of the top-down pass of probabilities, over a BDD or an MDD."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.engine.runtime.threads import in_shares
from survsig.util.arrays import Floats, NodeIds

# Below this, numpy's temporaries cost less than loading numba would.
LEAST_COMPILED_CELLS = 50_000


def column_batches(columns: int, wanted: int, bytes_each: int, held: int, job: Job, what: str) -> Iterator[slice]:
    """Of the ``wanted`` size, or smaller if the memory budget calls for it."""
    size = max(min(wanted, columns), 1)
    while size > 1 and not job.allows(held + bytes_each * size):
        size //= 2
    job.require(held + bytes_each * size, what)
    starts = range(0, columns, size)
    return (slice(start, min(start + size, columns)) for start in job.track(starts, len(starts), "Evaluating"))


def bottom_up(level: NodeIds, weights: Floats, below: Floats) -> Floats:
    """Each node's row: those of its children, weighted by the probabilities ``[state, column]``."""
    cells = level.size * below.shape[1] // 2
    if cells < LEAST_COMPILED_CELLS:
        above: Floats = below[level[:, 0]] * weights[0]
        for state in range(1, len(weights)):
            above += below[level[:, state]] * weights[state]
    else:
        above = np.empty((len(level), below.shape[1]))
        level, weights, below = map(np.ascontiguousarray, (level, weights, below))
        in_shares(partial(_bottom_up.compiled(), level, weights, below, above), cells)
    return above


def top_down(level: NodeIds, weights: Floats, above: Floats, width: int) -> Floats:
    """The probability of reaching each of the ``width`` children, from that of reaching each node."""
    reached = np.zeros((width, above.shape[1]))
    if level.size * above.shape[1] < LEAST_COMPILED_CELLS:
        np.add.at(reached, level, above[:, None] * weights)
    else:
        _top_down.compiled()(np.ascontiguousarray(level), np.ascontiguousarray(weights), above, reached)
    return reached


@Kernel
def _bottom_up(level: NodeIds, weights: Floats, below: Floats, above: Floats, share: int, shares: int) -> None:
    for node in range(len(level) * share // shares, len(level) * (share + 1) // shares):
        low = below[level[node, 0]]
        high = below[level[node, 1]]
        row = above[node]
        for column in range(len(row)):
            row[column] = low[column] * weights[0, column] + high[column] * weights[1, column]
        for state in range(2, len(weights)):
            child = below[level[node, state]]
            for column in range(len(row)):
                row[column] += child[column] * weights[state, column]


@Kernel
def _top_down(level: NodeIds, weights: Floats, above: Floats, reached: Floats) -> None:
    for node in range(len(level)):
        for state in range(len(weights)):
            own = above[node]
            child = reached[level[node, state]]
            for column in range(len(own)):
                child[column] += own[column] * weights[state, column]
