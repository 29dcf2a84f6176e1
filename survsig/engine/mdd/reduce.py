"""The reduce operation on an MDD: a top-down pass drops unreachable nodes, and a bottom-up pass merges equal ones."""

from collections.abc import Hashable, Sequence

import numpy as np

from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import Ints, NodeIds


def unique_rows(rows: NodeIds) -> tuple[NodeIds, NodeIds]:
    """Each different row once, and the place among them of every row. ``rows`` may be overwritten."""
    places = np.full(len(rows), UNNUMBERED, np.int32)
    if rows.shape[1] % 2:
        found = number_rows(rows.astype(np.int64, order="C"), places, 0)
        return found.astype(np.int32), places
    # Two nodes to a word halve the hashing.
    words = np.ascontiguousarray(rows, np.int32).view(np.int64)
    return number_rows(words, places, 0).view(np.int32).copy(), places


def column_runs(*levels: NodeIds) -> tuple[Ints, Ints]:
    """The first of each run of states that all these levels treat alike, and the run of every state."""
    changes = [(level[:, 1:] != level[:, :-1]).any(axis=0) for level in levels]
    is_new = np.append(True, np.any(changes, axis=0))
    return np.flatnonzero(is_new), is_new.cumsum() - 1


def reachable_levels(levels: Sequence[NodeIds], ends: int, root: int) -> tuple[list[NodeIds], NodeIds]:
    """The levels renumbered in order of first appearance, and which of the so many last nodes are reached."""
    reached = np.array([root], np.int32)
    found = []
    for level, width in zip(levels, [*map(len, levels[1:]), ends], strict=False):
        rows = level.take(reached, axis=0)
        numbers, reached = np.full((2, width), UNNUMBERED, np.int32)
        count = _renumber.for_work(rows.size)(rows.reshape(-1), numbers, reached)
        reached = reached[:count]
        found.append(rows)
    return found, reached


def merge_equal_nodes(
    order: Sequence[str], levels: list[NodeIds], outcomes: Sequence[Hashable]
) -> tuple[dict[str, NodeIds], tuple[Hashable, ...]]:
    """The levels of the components that matter, and the different outcomes. ``levels`` is emptied on the way."""
    labels: dict[Hashable, int] = {}
    merged = np.array([labels.setdefault(outcome, len(labels)) for outcome in outcomes], np.int32)
    kept = {}
    for name in reversed(order):
        rows = merged.take(levels.pop())
        if _are_columns_equal.for_work(len(rows))(rows):
            merged = rows[:, 0]
        else:
            kept[name], merged = unique_rows(rows)
    return dict(reversed(kept.items())), tuple(labels)


@Kernel
def _renumber(arcs: NodeIds, numbers: NodeIds, reached: NodeIds) -> int:
    count = 0
    for arc in range(len(arcs)):
        node = arcs[arc]
        if numbers[node] == UNNUMBERED:
            numbers[node] = count
            reached[count] = node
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
