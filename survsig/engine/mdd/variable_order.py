"""A common variable order for several MDDs, and reordering by swaps of adjacent levels."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.reduce import column_runs, unique_rows
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import NodeIds

_MOST_NODES_OF_A_LINK = 50_000
_BYTES_PER_NODE = 12
_BYTES_PER_SWAPPED_ARC = 20


def chain_order(diagrams: Sequence[MDD]) -> list[str] | None:
    """One diagram after another, if that promises less than interleaving them.

    Interleaving suits two. In a chain, where each shares a little with the next, it multiplies the widths of all.
    """
    nodes = sum(sum(diagram.widths) for diagram in diagrams)
    if len(diagrams) < 3 or nodes > _MOST_NODES_OF_A_LINK * len(diagrams):
        return None
    orders = _along_the_chain([diagram.order for diagram in diagrams])
    chained = list(dict.fromkeys(name for order in orders for name in order))
    interleaved = list(reduce(merged_order, orders))
    if chained != interleaved and _log_bound(diagrams, chained) < _log_bound(diagrams, interleaved):
        return chained
    return None


def _along_the_chain(orders: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """Breadth first, from an end: the last that a first such walk finds."""
    users: dict[str, list[int]] = {}
    for place, order in enumerate(orders):
        for name in order:
            users.setdefault(name, []).append(place)

    def walk(start: int) -> list[int]:
        found = [start]
        seen = {start}
        for place in found:
            neighbours = {other for name in orders[place] for other in users[name]}
            new = sorted(neighbours - seen)
            found += new
            seen.update(new)
        return found

    places: dict[int, None] = {}
    for start in range(len(orders)):
        if start not in places:
            places |= dict.fromkeys(walk(walk(start)[-1]))
    return [orders[place] for place in places]


def _log_bound(diagrams: Sequence[MDD], order: Sequence[str]) -> float:
    """Of the joint width: the product of the widths of the diagrams that are under way."""
    ranks = {name: rank for rank, name in enumerate(order)}
    logs = np.zeros(len(order) + 1)
    for diagram in {own.fingerprint: own for own in diagrams}.values():
        moved = reordered(diagram, order, _MOST_NODES_OF_A_LINK + 2 * sum(diagram.widths))
        if moved is None:
            return np.inf
        for name, following, level in zip(moved.order, moved.order[1:], moved.levels[1:], strict=False):
            logs[ranks[name] + 1 : ranks[following] + 1] += np.log(len(level))
    return float(logs.max())


def merged_order(kept: Sequence[str], moved: Sequence[str]) -> list[str]:
    """The components that only ``moved`` has stay beside their neighbours in it."""
    known = set(kept)
    if known.isdisjoint(moved):
        return [*kept, *moved]
    runs = {name: [name] for name in kept}
    run = runs[next(name for name in moved if name in known)]
    run.clear()
    for name in moved:
        run = runs.get(name, run)
        if name not in known or name not in run:
            run.append(name)
    return [name for run in runs.values() for name in run]


def reordered(
    diagram: MDD, order: Sequence[str], most_nodes: int, require: Callable[[float], None] = lambda _: None
) -> MDD | None:
    """By swaps of neighbouring levels. None if it grows too large. ``require`` is told the bytes, and may raise."""
    ranks = {name: rank for rank, name in enumerate(order)}
    names = list(diagram.order)
    nodes = sum(diagram.widths)
    wanted = sorted(names, key=ranks.__getitem__)
    if wanted == names:
        return diagram
    columns = dict(zip(names, map(column_runs, diagram.levels), strict=True))
    levels = [level.take(columns[name][0], axis=1) for name, level in zip(names, diagram.levels, strict=True)]
    for top, name in enumerate(wanted):
        for upper in reversed(range(top, names.index(name, top))):
            lower = upper + 1
            swapped_arcs = levels[upper].size * levels[lower].shape[1]
            require(_BYTES_PER_NODE * nodes + _BYTES_PER_SWAPPED_ARC * swapped_arcs)
            nodes -= len(levels[lower])
            levels[upper], levels[lower] = _swapped(levels[upper], levels[lower])
            names[upper], names[lower] = names[lower], names[upper]
            nodes += len(levels[lower])
            if nodes > most_nodes:
                return None
    runs = [columns[name][1] for name in names]
    require(sum(8 * len(level) * len(own) for level, own in zip(levels, runs, strict=True)))
    whole = (level.take(own, axis=1) for level, own in zip(levels, runs, strict=True))
    return MDD(tuple(names), tuple(whole), diagram.outcomes)


def _swapped(upper: NodeIds, lower: NodeIds) -> tuple[NodeIds, NodeIds]:
    crossed = np.empty((len(upper), lower.shape[1], upper.shape[1]), np.int32)
    _cross.for_work(crossed.size)(upper, lower, crossed)
    rows, places = unique_rows(crossed.reshape(-1, upper.shape[1]))
    return places.reshape(len(upper), -1), rows


@Kernel
def _cross(upper: NodeIds, lower: NodeIds, crossed: NodeIds) -> None:
    for node in range(len(upper)):
        for first in range(upper.shape[1]):
            for second in range(lower.shape[1]):
                crossed[node, second, first] = lower[upper[node, first], second]
