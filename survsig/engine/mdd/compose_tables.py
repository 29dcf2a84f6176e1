"""The multi-state table of two subsystems with components of their own, from theirs (Qin and Coolen)."""

import math
from collections.abc import Sequence

import numpy as np

from survsig.engine.mdd.cells import cell_count, cell_numbers, cells, in_each_state, require_cells
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats, Ints

_PAIRS_PER_TURN = 10**7
_MOST_PAIRS = 10**11
_REMEDY = "combine the systems themselves, which needs no table until the end"


def compose_tables(
    tables: Sequence[Floats], sizes: Sequence[Sequence[int]], states: Sequence[int], rule: Ints, job: Job
) -> Floats:
    """Each table is ``[outcome, cell of each type...]``, and ``rule[first's, second's]`` is the joint outcome.

    The components in a cell of the whole are dealt to the two at random, which gives hypergeometric weights.
    """
    totals = [one + other for one, other in zip(*sizes, strict=True)]
    outcomes = int(rule.max()) + 1
    require_cells(totals, states, 3 * outcomes, job, _REMEDY)
    pairs = tables[0][0].size * tables[1][0].size
    if pairs > _MOST_PAIRS:
        raise TooLargeError(f"combining these signatures takes {pairs:.0e} pairs of cells: {_REMEDY}")
    shape = list(map(cell_count, totals, states))
    lengths = np.array([table.shape[1:] for table in tables], np.int64)
    longest = lengths.max(axis=1)
    job.require(32 * len(shape) * int(longest.prod()) * max(states), "dealing the components", _REMEDY)
    places, weights = _hypergeometric_weights(sizes, states, shape, longest)

    first, second = (np.ascontiguousarray(table.reshape(len(table), -1).T) for table in tables)
    result = np.zeros((math.prod(shape), outcomes))
    targets = np.empty(len(second), np.int64)
    factors = np.empty(len(second))
    step = max(_PAIRS_PER_TURN // len(second), 1)
    starts = range(0, len(first), step)
    for start in job.track(starts, len(starts), "Combining"):
        rows = np.arange(start, min(start + step, len(first)))
        own_cells = np.column_stack(np.unravel_index(rows, tables[0].shape[1:]))
        add = _add_pairs.for_work(len(rows) * len(second) * rule.size)
        add(first[rows], own_cells, second, lengths[1], places, weights, rule, targets, factors, result)
    result /= result.sum(axis=1, keepdims=True)
    return result.T.reshape(outcomes, *shape)


def _hypergeometric_weights(
    sizes: Sequence[Sequence[int]], states: Sequence[int], shape: Sequence[int], longest: Ints
) -> tuple[Ints, Floats]:
    """``[type, first's cell, second's cell]``: the offset of the joint cell, and the probability of this split."""
    places = np.zeros((len(shape), *longest), np.int64)
    weights = np.zeros(places.shape)
    for axis, (one, other, own) in enumerate(zip(*sizes, states, strict=True)):
        numbers = cell_numbers(cells(one, own)[:, None] + cells(other, own))
        box = axis, slice(len(numbers)), slice(numbers.shape[1])
        places[box] = numbers * math.prod(shape[axis + 1 :])
        logs = log_ways(one, own)[:, None] + log_ways(other, own) - log_ways(one + other, own)[numbers]
        weights[box] = np.exp(logs)
    return places, weights


def log_ways(size: int, states: int) -> Floats:
    """For each cell, the logarithm of the number of its states."""
    from scipy.special import gammaln

    return np.asarray(gammaln(size + 1) - gammaln(in_each_state(size, states) + 1).sum(axis=1))


@Kernel
def _add_pairs(
    first: Floats,
    own_cells: Ints,
    second: Floats,
    lengths: Ints,
    places: Ints,
    weights: Floats,
    rule: Ints,
    targets: Ints,
    factors: Floats,
    result: Floats,
) -> None:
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
