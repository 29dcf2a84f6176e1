"""Join two graded diagrams into one, whose outcome follows from theirs."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.arrays import Flags, Ints, NodeIds
from survsig.engine import graded_scout
from survsig.engine.graded import Graded, distinct_rows
from survsig.engine.graded_growth import Growth
from survsig.engine.graded_order import chain_order, merged, reordered
from survsig.engine.job import Job
from survsig.errors import TooLargeError

# A pair of nodes, its copy in 64 bits, its number and its places in the hash table.
_BYTES_PER_ARC = 56
_FIRST_NODE_LIMIT, _LIMIT_GROWTH = 4096, 4
# Reordering takes many passes, so past this size only the smaller diagram is moved, until it has swollen as far.
_MOST_BYTES_WORTH_MOVING = 10**6
_MOST_NODES_TO_FOLLOW_AN_ORDER = 10**6
_WHAT, _REMEDY = "the joint decision diagram", "join fewer or smaller structures"


class Joining:
    """Products that join these ``parts`` one at a time, or diagrams with the same components."""

    def __init__(self, parts: Sequence[Graded], job: Job) -> None:
        self._order, self._job, self._growth = chain_order(parts), job, Growth(len(parts), _WHAT, _REMEDY, job)

    def join(self, joint: Graded, part: Graded, outcome: Callable[[Any, Any], Hashable]) -> Graded:
        return self.passed(self.product(joint, part, outcome))

    def product(self, joint: Graded, part: Graded, outcome: Callable[[Any, Any], Hashable]) -> Graded:
        return _product(joint, part, outcome, self._order, self._job)

    def passed(self, joint: Graded) -> Graded:
        """Note that one more of the parts is in."""
        arcs = max((level.size for level in joint.levels), default=0)
        self._growth.after_step(joint.nbytes, 3 * joint.nbytes + _BYTES_PER_ARC * arcs)
        return joint


def _product(
    one: Graded, other: Graded, outcome: Callable[[Any, Any], Hashable], wanted: Sequence[str] | None, job: Job
) -> Graded:
    """A component that both have is one component, with the same states in both."""
    order, one, other = (wanted and _in_order(one, other, wanted)) or _aligned(one, other, job)
    sides = [dict(zip(side.order, side.levels, strict=True)) for side in (one, other)]
    pairs, levels, held = np.zeros((1, 2), np.int32), [], one.nbytes + other.nbytes
    states = [next(side[name].shape[1] for side in sides if name in side) for name in order]
    scout_at = graded_scout.ARCS_WORTH_SCOUTING
    for index, name in enumerate(job.track(order, len(order), "Joining the diagrams")):
        arcs = len(pairs) * states[index]
        job.require(held + _BYTES_PER_ARC * arcs, f"{_WHAT} ({len(pairs):,} nodes wide)", _REMEDY)
        if arcs > scout_at:
            scout_at = graded_scout.GROWTH_WORTH_SCOUTING * arcs
            _scout(sides, order[index:], states[index:], pairs, held, job)
        children, is_new = _children(sides, name, pairs)
        pairs, places = distinct_rows(children.reshape(-1, 2))
        levels.append(places.reshape(children.shape[:2])[:, is_new.cumsum() - 1])
        held += 3 * levels[-1].nbytes  # tidying makes two copies
    outcomes = tuple(outcome(one.outcomes[left], other.outcomes[right]) for left, right in pairs.tolist())
    return Graded(tuple(order), tuple(levels), outcomes).tidied()


def _children(sides: Sequence[dict[str, NodeIds]], name: str, pairs: NodeIds | Ints) -> tuple[NodeIds, Flags]:
    """``[pair, branch, side]``, and which of the component's states begin a branch."""
    # Neighbouring states that both diagrams treat alike are worked out once.
    is_new = np.append(True, np.any([np.diff(side[name]).any(axis=0) for side in sides if name in side], axis=0))
    children = np.empty((len(pairs), is_new.sum(), 2), np.int32)
    for place, side in enumerate(sides):
        children[..., place] = side[name][:, is_new][pairs[:, place]] if name in side else pairs[:, [place]]
    return children, is_new


def _scout(
    sides: Sequence[dict[str, NodeIds]],
    order: Sequence[str],
    states: Sequence[int],
    pairs: NodeIds,
    held: int,
    job: Job,
) -> None:
    def follow(index: int, rows: Ints) -> NodeIds:
        return _children(sides, order[index], rows)[0]

    for index, width in graded_scout.widths_ahead(follow, len(order) - 1, pairs, job):
        arcs = width * states[index + 1]
        job.require(held + _BYTES_PER_ARC * arcs, f"{_WHAT} (over {width:,} nodes wide)", _REMEDY)
        held += 3 * pairs.itemsize * arcs


def _in_order(one: Graded, other: Graded, wanted: Sequence[str]) -> tuple[list[str], Graded, Graded] | None:
    names = {*one.order, *other.order}
    if len(order := [name for name in wanted if name in names]) < len(names):
        return None
    first, second = (reordered(side, order, _MOST_NODES_TO_FOLLOW_AN_ORDER) for side in (one, other))
    return (order, first, second) if first and second else None


def _aligned(one: Graded, other: Graded, job: Job) -> tuple[list[str], Graded, Graded]:
    """Either can keep its order, and the other may swell in it. A rising limit keeps the worse choice cheap."""
    limit, choices = _FIRST_NODE_LIMIT, [(one, other), (other, one)]
    node_bytes = _BYTES_PER_ARC * max((level.shape[1] for level in one.levels), default=0)
    while True:
        found = []
        for kept, moved in list(choices):
            if len(choices) > 1 and moved.nbytes > max(_MOST_BYTES_WORTH_MOVING, limit, kept.nbytes):
                continue
            order, growth = merged(kept.order, moved.order), Growth(len(moved.order), _WHAT, _REMEDY, job)
            try:
                result = reordered(moved, order, limit + 2 * sum(moved.widths), partial(_watch, growth, node_bytes))
            except TooLargeError:
                choices.remove((kept, moved))
                if not choices:
                    raise
                continue
            if result is moved:
                return order, one, other
            if result is not None:
                found.append((order, *((kept, result) if kept is one else (result, kept))))
        if found:
            return min(found, key=lambda choice: sum(choice[1].widths) * sum(choice[2].widths))
        limit *= _LIMIT_GROWTH
        job.require(node_bytes * limit, f"{_WHAT} (over {limit // _LIMIT_GROWTH:,} nodes)", _REMEDY)


def _watch(growth: Growth, node_bytes: int, nodes: int) -> None:
    growth.after_step(nodes, node_bytes * nodes)
