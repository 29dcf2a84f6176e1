"""Join two graded diagrams into one, whose outcome follows from theirs."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np

from survsig.arrays import NodeIds
from survsig.engine.graded import Graded, distinct_rows
from survsig.engine.job import Job

# A pair of nodes, its copy in 64 bits, its number and its places in the hash table.
_BYTES_PER_ARC = 56
_FIRST_NODE_LIMIT, _LIMIT_GROWTH = 4096, 4
_WHAT = "the joint decision diagram"


def product(one: Graded, other: Graded, outcome: Callable[[Any, Any], Hashable], job: Job) -> Graded:
    """A component that both have is one component, with the same states in both."""
    order, one, other = _aligned(one, other, job)
    sides = [dict(zip(side.order, side.levels, strict=True)) for side in (one, other)]
    pairs, levels, held = np.zeros((1, 2), np.int32), [], one.nbytes + other.nbytes
    for name in job.track(order, len(order), "Joining the diagrams"):
        states = next(side[name].shape[1] for side in sides if name in side)
        job.require(held + _BYTES_PER_ARC * len(pairs) * states, f"{_WHAT} ({len(pairs):,} nodes wide)")
        # Neighbouring states that both diagrams treat alike are worked out once.
        is_new = np.append(True, np.any([np.diff(side[name]).any(axis=0) for side in sides if name in side], axis=0))
        children = np.empty((len(pairs), is_new.sum(), 2), np.int32)
        for place, side in enumerate(sides):
            children[..., place] = side[name][:, is_new][pairs[:, place]] if name in side else pairs[:, [place]]
        pairs, places = distinct_rows(children.reshape(-1, 2))
        levels.append(places.reshape(children.shape[:2])[:, is_new.cumsum() - 1])
        held += 3 * levels[-1].nbytes  # tidying makes two copies
    outcomes = tuple(outcome(one.outcomes[left], other.outcomes[right]) for left, right in pairs.tolist())
    return Graded(tuple(order), tuple(levels), outcomes).tidied()


def _aligned(one: Graded, other: Graded, job: Job) -> tuple[list[str], Graded, Graded]:
    """Either can keep its order, and the other may swell in it. A rising limit keeps the worse choice cheap."""
    limit = _FIRST_NODE_LIMIT
    while True:
        found = []
        for kept, moved in ((one, other), (other, one)):
            order = _merged(kept.order, moved.order)
            if (result := _reordered(moved, order, limit + 2 * sum(moved.widths))) is moved:
                return order, one, other
            if result is not None:
                found.append((order, *((kept, result) if kept is one else (result, kept))))
        if found:
            return min(found, key=lambda choice: sum(choice[1].widths) * sum(choice[2].widths))
        limit *= _LIMIT_GROWTH
        states = max(level.shape[1] for level in one.levels)
        job.require(_BYTES_PER_ARC * limit * states, f"{_WHAT} (over {limit // _LIMIT_GROWTH:,} nodes)")


def _merged(kept: Sequence[str], moved: Sequence[str]) -> list[str]:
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


def _reordered(diagram: Graded, order: Sequence[str], most_nodes: int) -> Graded | None:
    """By swaps of neighbouring levels. None if it grows too large on the way."""
    ranks = {name: rank for rank, name in enumerate(order)}
    names, levels, nodes = list(diagram.order), list(diagram.levels), sum(diagram.widths)
    wanted = sorted(names, key=ranks.__getitem__)
    if wanted == names:
        return diagram
    for top, name in enumerate(wanted):
        for upper in reversed(range(top, names.index(name, top))):
            nodes -= len(levels[upper + 1])
            levels[upper : upper + 2] = _swapped(*levels[upper : upper + 2])
            names[upper : upper + 2] = names[upper + 1], names[upper]
            if (nodes := nodes + len(levels[upper + 1])) > most_nodes:
                return None
    return Graded(tuple(names), tuple(levels), diagram.outcomes)


def _swapped(upper: NodeIds, lower: NodeIds) -> tuple[NodeIds, NodeIds]:
    rows, places = distinct_rows(lower[upper].transpose(0, 2, 1).reshape(-1, upper.shape[1]))
    return places.reshape(len(upper), -1), rows
