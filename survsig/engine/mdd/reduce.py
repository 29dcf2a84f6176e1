"""The passes that keep the levels of a graded diagram free of nodes that are out of reach or equal."""

from collections.abc import Hashable, Sequence

import numpy as np

from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import Ints, NodeIds


def distinct_rows(rows: NodeIds) -> tuple[NodeIds, NodeIds]:
    """Each different row once, and the place among them of every row. ``rows`` may be overwritten."""
    places, is_even = np.full(len(rows), UNNUMBERED, np.int32), rows.shape[1] % 2 == 0
    words = np.ascontiguousarray(rows, np.int32).view(np.int64) if is_even else rows.astype(np.int64, order="C")
    found = number_rows(words, places, 0)
    return (found.view(np.int32) if is_even else found).astype(np.int32), places


def distinct_columns(*levels: NodeIds) -> tuple[Ints, Ints]:
    """The first of each run of states that all these levels treat alike, and the run of every state."""
    is_new = np.append(True, np.any([(level[:, 1:] != level[:, :-1]).any(axis=0) for level in levels], axis=0))
    return np.flatnonzero(is_new), is_new.cumsum() - 1


def within_reach(levels: Sequence[NodeIds], ends: int, root: int) -> tuple[list[NodeIds], NodeIds]:
    """The levels renumbered in order of first appearance, and which of the so many last nodes are reached."""
    reached, found = np.array([root], np.int32), []
    for level, width in zip(levels, [*map(len, levels[1:]), ends], strict=False):
        found.append(level.take(reached, axis=0))
        numbers, reached = np.full((2, width), UNNUMBERED, np.int32)
        reached = reached[: _renumber.for_work(found[-1].size)(found[-1].reshape(-1), numbers, reached)]
    return found, reached


def merge_equal(
    order: Sequence[str], levels: list[NodeIds], outcomes: Sequence[Hashable]
) -> tuple[dict[str, NodeIds], tuple[Hashable, ...]]:
    """The levels of the components that matter, and the different outcomes. ``levels`` is emptied on the way."""
    labels: dict[Hashable, int] = {}
    merged, kept = np.array([labels.setdefault(outcome, len(labels)) for outcome in outcomes], np.int32), {}
    for name in reversed(order):
        rows = merged.take(levels.pop())
        if _are_columns_equal.for_work(len(rows))(rows):
            merged = rows[:, 0]
        else:
            kept[name], merged = distinct_rows(rows)
    return dict(reversed(kept.items())), tuple(labels)


@Kernel
def _renumber(arcs: NodeIds, numbers: NodeIds, reached: NodeIds) -> int:
    count = 0
    for arc in range(len(arcs)):
        node = arcs[arc]
        if numbers[node] == UNNUMBERED:
            numbers[node], reached[count] = count, node
            count += 1
        arcs[arc] = numbers[node]
    return count


@Kernel
def _are_columns_equal(rows: NodeIds) -> bool:
    for row in range(len(rows)):
        for column in range(1, rows.shape[1]):
            if rows[row, column] != rows[row, 0]:
                return False
    return True
