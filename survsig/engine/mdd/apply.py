"""The apply operation: the MDD of a function of the outcomes of two others.

The product is built from the root down, a level at a time, with a unique table of pairs of nodes, and then reduced.
"""

import itertools
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, TypeVar

import numpy as np

from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.early_refusal import with_forecast
from survsig.engine.mdd.reduce import column_runs, merge_equal_nodes, unique_rows
from survsig.engine.mdd.variable_order import chain_order, merged_order, reordered
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Ints, NodeIds

T = TypeVar("T")

# A pair of nodes, its copy, its number and its places in the hash table.
_BYTES_PER_ARC = 36
_FIRST_NODE_LIMIT = 4096
_LIMIT_GROWTH = 4
# Reordering takes many passes, so past this size only the smaller diagram is moved, until it has swollen as far.
_MOST_BYTES_WORTH_MOVING = 10**6
_MOST_NODES_TO_FOLLOW_AN_ORDER = 10**6
_WHAT = "the joint decision diagram"
_NO_LEVEL = np.empty((0, 0), np.int32)


def apply_all(parts: Sequence[MDD], build: Callable[[Sequence[MDD], "Apply"], T], job: Job, remedy: str) -> T:
    """What ``build`` makes of the parts. If that is slow it is also called on restricted ones, to forecast its need."""

    def run(own: Sequence[MDD], job: Job) -> T:
        return build(own, Apply(chain_order(own), job, _WHAT, remedy))

    return run(parts, with_forecast(job, parts, run, _WHAT, remedy))


def fold(start: Hashable, outcome: Callable[[Any, Any], Hashable]) -> Callable[[Sequence[MDD], "Apply"], MDD]:
    """The build in which each part in turn changes the outcome so far."""

    def build(parts: Sequence[MDD], apply: Apply) -> MDD:
        diagram = MDD.constant(start)
        for part in parts:
            diagram = apply(diagram, part, outcome)
        return diagram

    return build


class Apply:
    """Applies in this ``order`` of the components where it suits, and otherwise in one of their own."""

    def __init__(self, order: Sequence[str] | None, job: Job, what: str, remedy: str) -> None:
        self._order = order
        self._job = job
        self._what = what
        self._remedy = remedy

    def __call__(self, one: MDD, other: MDD, outcome: Callable[[Any, Any], Hashable]) -> MDD:
        """A component that both have is one component, with the same states in both."""
        held = one.nbytes + other.nbytes
        aligned = _in_order(one, other, self._order) if self._order else None
        order, one, other = aligned or self._aligned(one, other, held)
        held += one.nbytes + other.nbytes
        sides = [dict(zip(side.order, side.levels, strict=True)) for side in (one, other)]
        pairs = np.zeros((1, 2), np.int32)
        levels = []
        runs = {}
        for name in self._job.track(order, len(order), "Joining the diagrams"):
            # Neighbouring states that both diagrams treat alike are worked out once.
            states, runs[name] = column_runs(*(side[name] for side in sides if name in side))
            result_bytes = 4 * len(pairs) * len(runs[name])
            self._require(held + result_bytes, _BYTES_PER_ARC * len(pairs) * len(states))
            children = np.empty((len(pairs), len(states), 2), np.int32)
            for place, side in enumerate(sides):
                _write_children.for_work(children.size)(side.get(name, _NO_LEVEL), states, pairs, place, children)
            pairs, places = unique_rows(children.reshape(-1, 2))
            levels.append(places.reshape(-1, len(states)))
            held += 4 * len(children) * (len(states) + len(runs[name]))
        outcomes = [outcome(one.outcomes[left], other.outcomes[right]) for left, right in pairs.tolist()]
        kept, labels = merge_equal_nodes(order, levels, outcomes)
        with_all_states = tuple(level.take(runs[name], axis=1) for name, level in kept.items())
        return MDD(tuple(kept), with_all_states, labels)

    def _require(self, held: int, size: float) -> None:
        self._job.require(held + size, self._what, self._remedy)

    def _aligned(self, one: MDD, other: MDD, held: int) -> tuple[list[str], MDD, MDD]:
        """Either can keep its order, and the other may swell in it. A rising limit keeps the worse choice cheap."""
        found = []
        for turn in self._job.track(itertools.count(), None, "Finding a common order"):
            limit = _FIRST_NODE_LIMIT * _LIMIT_GROWTH**turn
            for kept, moved in [(one, other), (other, one)]:
                if moved.nbytes > max(_MOST_BYTES_WORTH_MOVING, limit, kept.nbytes):
                    continue
                order = merged_order(kept.order, moved.order)
                result = reordered(moved, order, limit + 2 * sum(moved.widths), partial(self._require, held))
                if result is moved:
                    return order, one, other
                if result is not None:
                    found.append((order, kept, result) if kept is one else (order, result, kept))
            if found:
                break
        return min(found, key=lambda choice: sum(choice[1].widths) * sum(choice[2].widths))


def _in_order(one: MDD, other: MDD, wanted: Sequence[str]) -> tuple[list[str], MDD, MDD] | None:
    names = {*one.order, *other.order}
    order = [name for name in wanted if name in names]
    if len(order) < len(names):
        return None
    first, second = (reordered(side, order, _MOST_NODES_TO_FOLLOW_AN_ORDER) for side in (one, other))
    return (order, first, second) if first and second else None


@Kernel
def _write_children(level: NodeIds, states: Ints, pairs: NodeIds, side: int, children: NodeIds) -> None:
    for pair in range(len(pairs)):
        node = pairs[pair, side]
        for branch in range(len(states)):
            children[pair, branch, side] = level[node, states[branch]] if len(level) else node
