"""Divide and conquer: find where a monotone system begins to work, in every row of every plane of a replication.

The middle row is swept first, and its answer splits the columns that the rows above and below have to try. So a plane
takes (rows + columns) * log(rows) additions of a component, where a sweep of each row would take rows * columns.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from survsig.engine.runtime.jit import Kernel, helper
from survsig.engine.sampling.grid import SIZE, START, STRIDE, Grid, Steps
from survsig.engine.sampling.propagation import propagate, undo_propagation
from survsig.engine.sampling.union_find import prefetch_union, undo_union, union
from survsig.engine.sampling.wiring import MISSING, Wiring
from survsig.util.arrays import Ints, NodeIds

# Rows still to be done: the first and the last, the columns added so far, and the least and the most that they need.
_FIRST, _LAST, _ADDED, _LEAST, _MOST, _LOGGED = range(6)
_DEEPEST = 40


@dataclass(frozen=True, eq=False)
class WiredSweep:
    grid: Grid
    wiring: Wiring
    is_monotone = True
    dense_cells = 0

    def __call__(self, orders: NodeIds) -> Steps:
        axes = self.grid.axes
        wiring = self.wiring
        rows = int(axes[-2, SIZE]) + 1
        log = np.empty(len(wiring.state) + len(wiring.entries), np.int32)
        marks = np.empty(4 * len(orders) + 2 * rows * len(self.grid.planes), np.int64)
        work = len(orders) * len(self.grid.planes) * len(log) * math.log2(2 * rows)
        fresh, state = np.empty((2, len(wiring.state)), np.int32)
        needs = np.zeros(rows + 1, np.int64)
        stack = np.empty((_DEEPEST, 6), np.int64)
        outer = np.empty((2, len(axes)), np.int64)
        ends = np.zeros(len(orders) + 1, np.int64)
        sweep = partial(_sweep.for_work(work), *wiring, axes, orders, fresh, state, log, needs, stack, outer)
        done = sweep(marks, ends, 0)
        while done < len(orders):
            marks = np.concatenate([marks, marks])
            done = sweep(marks, ends, done)
        marks = marks[: ends[-1]]
        amounts = np.where(marks < 0, -1, 1)
        cells = np.maximum(marks, ~marks)
        return self.grid.steps(amounts, cells, ends[1:])


@helper
def _add(
    joins: bool,
    starts: NodeIds,
    entries: NodeIds,
    state: NodeIds,
    log: NodeIds,
    logged: int,
    order: NodeIds,
    start: int,
    stop: int,
) -> tuple[int, int]:
    """Add these components in turn, but none to a system that works. Return the log's length and where it stopped."""
    while start < stop and state[MISSING] > 0:
        if joins:
            prefetch_union(starts, entries, state, order, start)
            logged = union(starts, entries, state, log, logged, order[start])
        else:
            logged = propagate(starts, entries, state, log, logged, order[start])
        start += 1
    return logged, start


@helper
def _take_back(joins: bool, state: NodeIds, log: NodeIds, logged: int, kept: int) -> int:
    for record in range(logged - 1, kept - 1, -1):
        if joins:
            undo_union(state, log[record])
        else:
            undo_propagation(state, log[record])
    return kept


@helper
def _plane(
    joins: bool,
    starts: NodeIds,
    entries: NodeIds,
    state: NodeIds,
    log: NodeIds,
    logged: int,
    order: NodeIds,
    axes: Ints,
    needs: Ints,
    stack: Ints,
) -> int:
    """Set ``needs[row]`` to the first column that works, or to one past the last."""
    rows = axes[-2, START]
    columns = axes[-1, START]
    width = axes[-1, SIZE]
    first = 0
    last = axes[-2, SIZE]
    least = 0
    most = width + 1
    depth = 0
    while True:
        if state[MISSING] <= 0 or least == most or first > last:
            for row in range(first, last + 1):
                needs[row] = least
            if depth == 0:
                return logged
            depth -= 1
            first = stack[depth, _FIRST]
            last = stack[depth, _LAST]
            least = stack[depth, _LEAST]
            most = stack[depth, _MOST]
            if first <= last and least < most:
                logged = _take_back(joins, state, log, logged, stack[depth, _LOGGED])
                start = columns + stack[depth, _ADDED]
                logged, _ = _add(joins, starts, entries, state, log, logged, order, start, columns + least)
            continue
        middle = (first + last) // 2
        stack[depth, _LOGGED] = logged
        before, _ = _add(joins, starts, entries, state, log, logged, order, rows + first, rows + middle)
        logged, stop = _add(joins, starts, entries, state, log, before, order, columns + least, columns + most - 1)
        needs[middle] = need = stop - columns if state[MISSING] <= 0 else most
        stack[depth, _FIRST] = first
        stack[depth, _LAST] = middle - 1
        stack[depth, _ADDED] = least
        stack[depth, _LEAST] = need
        stack[depth, _MOST] = most
        first = middle + 1
        most = need
        depth = depth + 1
        if first <= last and least < most:
            logged = _take_back(joins, state, log, logged, before)
            logged, _ = _add(joins, starts, entries, state, log, logged, order, rows + middle, rows + first)


@helper
def _mark(needs: Ints, axes: Ints, corner: int, marks: Ints, used: int) -> int:
    """Write the cell of each step, complemented if the step is negative."""
    for row in range(len(needs) - 1):
        if needs[row] != needs[row + 1]:
            line = corner + row * axes[-2, STRIDE]
            marks[used] = line + (needs[row] - 1) * axes[-1, STRIDE]
            marks[used + 1] = ~(line + (needs[row + 1] - 1) * axes[-1, STRIDE])
            used += 1 + int(needs[row + 1] > 0)
    return used


@Kernel
def _sweep(
    joins: bool,
    starts: NodeIds,
    entries: NodeIds,
    empty: NodeIds,
    given: NodeIds,
    axes: Ints,
    orders: NodeIds,
    fresh: NodeIds,
    state: NodeIds,
    log: NodeIds,
    needs: Ints,
    stack: Ints,
    outer: Ints,
    marks: Ints,
    ends: Ints,
    done: int,
) -> int:
    """Return how many replications are done, which is fewer than all if the marks need more room."""
    for place in range(len(fresh)):
        fresh[place] = empty[place]
    _add(joins, starts, entries, fresh, log, 0, given, 0, len(given))
    # For each type outside the plane.
    working = outer[0]
    logged_at = outer[1]
    for replication in range(done, len(orders)):
        order = orders[replication]
        used = ends[replication]
        logged = 0
        corner = 0
        axis = 0
        for place in range(len(state)):
            state[place] = fresh[place]
        for inner in range(len(axes)):
            working[inner] = logged_at[inner] = 0
        while axis >= 0:
            if used + 2 * len(needs) - 2 > len(marks):
                return replication
            logged = _plane(joins, starts, entries, state, log, logged, order, axes, needs, stack)
            used = _mark(needs, axes, corner, marks, used)
            axis = len(axes) - 3
            while axis >= 0 and working[axis] == axes[axis, SIZE]:
                corner -= working[axis] * axes[axis, STRIDE]
                working[axis] = 0
                axis -= 1
            if axis >= 0:
                logged = _take_back(joins, state, log, logged, logged_at[axis])
                next_one = axes[axis, START] + working[axis]
                logged, _ = _add(joins, starts, entries, state, log, logged, order, next_one, next_one + 1)
                working[axis] += 1
                corner += axes[axis, STRIDE]
                for inner in range(axis, len(axes)):
                    logged_at[inner] = logged
        ends[replication + 1] = used
    return len(orders)
