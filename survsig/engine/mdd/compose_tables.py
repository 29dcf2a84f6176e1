"""The multi-state table of two subsystems with components of their own, from theirs (Qin and Coolen)."""

import math
from collections.abc import Sequence

import numpy as np

from survsig.engine.mdd.cells import cell_count, cell_numbers, cells, in_each_state, require_cells
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats, Ints

_PAIRS_PER_TURN, _MOST_PAIRS = 10**7, 10**11
_REMEDY = "combine the systems themselves, which needs no table until the end"


def compose_tables(
    tables: Sequence[Floats], sizes: Sequence[Sequence[int]], states: Sequence[int], rule: Ints, job: Job
) -> Floats:
    """Each table is ``[outcome, cell of each type...]``, and ``rule[first's, second's]`` is the joint outcome.

    The components in a cell of the whole are dealt to the two at random, which gives hypergeometric weights.
    """
    totals, outcomes = list(map(sum, zip(*sizes, strict=True))), int(rule.max()) + 1
    require_cells(totals, states, 3 * outcomes, job, _REMEDY)
    if (pairs := tables[0][0].size * tables[1][0].size) > _MOST_PAIRS:
        raise TooLargeError(f"combining these signatures takes {pairs:.0e} pairs of cells: {_REMEDY}")
    shape = list(map(cell_count, totals, states))
    lengths = np.array([table.shape[1:] for table in tables], np.int64)
    job.require(32 * len(shape) * int(lengths.max(axis=1).prod()) * max(states), "dealing the components", _REMEDY)
    places = np.zeros((len(shape), *lengths.max(axis=1)), np.int64)
    weights = np.zeros(places.shape)
    for axis, (one, other, own) in enumerate(zip(*sizes, states, strict=True)):
        numbers = cell_numbers(cells(one, own)[:, None] + cells(other, own))
        box = axis, slice(len(numbers)), slice(numbers.shape[1])
        places[box] = numbers * math.prod(shape[axis + 1 :])
        logs = log_ways(one, own)[:, None] + log_ways(other, own) - log_ways(one + other, own)[numbers]
        weights[box] = np.exp(logs)
    first, second = (np.ascontiguousarray(table.reshape(len(table), -1).T) for table in tables)
    result = np.zeros((math.prod(shape), outcomes))
    step, scratch = max(_PAIRS_PER_TURN // len(second), 1), (np.empty(len(second), np.int64), np.empty(len(second)))
    for start in job.track(range(0, len(first), step), -(-len(first) // step), "Combining"):
        rows = np.arange(start, min(start + step, len(first)))
        own_cells = np.column_stack(np.unravel_index(rows, tables[0].shape[1:]))
        add = _add_pairs.for_work(len(rows) * len(second) * rule.size)
        add(first[rows], own_cells, second, lengths[1], places, weights, rule, *scratch, result)
    result /= result.sum(axis=1, keepdims=True)
    return result.T.reshape(outcomes, *shape)


def log_ways(size: int, states: int) -> Floats:
    """For each cell, the logarithm of the number of its states."""
    from scipy.special import gammaln

    return np.asarray(gammaln(size + 1) - gammaln(in_each_state(size, states) + 1).sum(axis=1))


@Kernel
def _add_pairs(
    first: Floats, own_cells: Ints, second: Floats, lengths: Ints, places: Ints, weights: Floats, rule: Ints,
    targets: Ints, factors: Floats, result: Floats,
) -> None:  # fmt: skip
    for row in range(len(first)):
        # Where each of the second's cells leads with this cell of the first, built up from the last type.
        targets[0] = 0
        factors[0] = 1
        known = 1
        for axis in range(len(lengths) - 1, -1, -1):
            for cell in range(lengths[axis] - 1, -1, -1):
                place = places[axis, own_cells[row, axis], cell]
                weight = weights[axis, own_cells[row, axis], cell]
                for rest in range(known):
                    targets[cell * known + rest] = targets[rest] + place
                    factors[cell * known + rest] = factors[rest] * weight
            known *= lengths[axis]
        for one in range(rule.shape[0]):
            share = first[row, one]
            if share > 0:
                for other in range(rule.shape[1]):
                    outcome = rule[one, other]
                    for cell in range(known):
                        result[targets[cell], outcome] += share * factors[cell] * second[cell, other]
