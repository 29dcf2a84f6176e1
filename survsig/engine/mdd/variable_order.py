"""Orders of components in which several graded diagrams can be joined."""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.reduce import distinct_columns, distinct_rows
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import NodeIds

_MOST_NODES_OF_A_LINK = 50_000
_BYTES_PER_NODE, _BYTES_PER_SWAPPED_ARC = 12, 20


def chain_order(diagrams: Sequence[MDD]) -> list[str] | None:
    """One diagram after another, if that promises less than weaving them together.

    Weaving suits two. In a chain, where each shares a little with the next, it multiplies the widths of all.
    """
    if len(diagrams) < 3 or sum(sum(diagram.widths) for diagram in diagrams) > _MOST_NODES_OF_A_LINK * len(diagrams):
        return None
    orders = _along_the_chain([diagram.order for diagram in diagrams])
    apart, woven = list(dict.fromkeys(name for order in orders for name in order)), list(reduce(merged, orders))
    return apart if apart != woven and _log_bound(diagrams, apart) < _log_bound(diagrams, woven) else None


def _along_the_chain(orders: Sequence[Sequence[str]]) -> list[Sequence[str]]:
    """Breadth first, from an end: the last that a first such walk finds."""
    users: dict[str, list[int]] = {}
    for place, order in enumerate(orders):
        for name in order:
            users.setdefault(name, []).append(place)

    def walk(start: int) -> list[int]:
        found, seen = [start], {start}
        for place in found:
            found += (new := sorted({other for name in orders[place] for other in users[name]} - seen))
            seen.update(new)
        return found

    places: dict[int, None] = {}
    for start in range(len(orders)):
        if start not in places:
            places |= dict.fromkeys(walk(walk(start)[-1]))
    return [orders[place] for place in places]


def _log_bound(diagrams: Sequence[MDD], order: Sequence[str]) -> float:
    """Of the joint width: the product of the widths of the diagrams that are under way."""
    ranks, logs = {name: rank for rank, name in enumerate(order)}, np.zeros(len(order) + 1)
    for diagram in {own.fingerprint: own for own in diagrams}.values():
        if (moved := reordered(diagram, order, _MOST_NODES_OF_A_LINK + 2 * sum(diagram.widths))) is None:
            return np.inf
        for name, following, level in zip(moved.order, moved.order[1:], moved.levels[1:], strict=False):
            logs[ranks[name] + 1 : ranks[following] + 1] += np.log(len(level))
    return float(logs.max())


def merged(kept: Sequence[str], moved: Sequence[str]) -> list[str]:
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
    names, nodes = list(diagram.order), sum(diagram.widths)
    wanted = sorted(names, key=ranks.__getitem__)
    if wanted == names:
        return diagram
    columns = dict(zip(names, map(distinct_columns, diagram.levels), strict=True))
    levels = [level.take(columns[name][0], axis=1) for name, level in zip(names, diagram.levels, strict=True)]
    for top, name in enumerate(wanted):
        for upper in reversed(range(top, names.index(name, top))):
            require(_BYTES_PER_NODE * nodes + _BYTES_PER_SWAPPED_ARC * levels[upper].size * levels[upper + 1].shape[1])
            nodes -= len(levels[upper + 1])
            levels[upper : upper + 2] = _swapped(*levels[upper : upper + 2])
            names[upper : upper + 2] = names[upper + 1], names[upper]
            if (nodes := nodes + len(levels[upper + 1])) > most_nodes:
                return None
    require(sum(8 * len(level) * len(columns[name][1]) for name, level in zip(names, levels, strict=True)))
    whole = (level.take(columns[name][1], axis=1) for name, level in zip(names, levels, strict=True))
    return MDD(tuple(names), tuple(whole), diagram.outcomes)


def _swapped(upper: NodeIds, lower: NodeIds) -> tuple[NodeIds, NodeIds]:
    crossed = np.empty((len(upper), lower.shape[1], upper.shape[1]), np.int32)
    _cross.for_work(crossed.size)(upper, lower, crossed)
    rows, places = distinct_rows(crossed.reshape(-1, upper.shape[1]))
    return places.reshape(len(upper), -1), rows


@Kernel
def _cross(upper: NodeIds, lower: NodeIds, crossed: NodeIds) -> None:
    for node in range(len(upper)):
        for first in range(upper.shape[1]):
            for second in range(lower.shape[1]):
                crossed[node, second, first] = lower[upper[node, first], second]
