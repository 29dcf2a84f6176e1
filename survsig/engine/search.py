"""Build a diagram level by level, keeping one node for each distinct state."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from survsig.arrays import Ints, NodeIds
from survsig.engine.diagram import SINKS, Diagram
from survsig.engine.distinct import UNNUMBERED, number_rows
from survsig.engine.job import Job
from survsig.errors import TooLargeError

UNDECIDED = UNNUMBERED
_MOST_STATES = 2**29  # twice as many arcs are numbered in 32 bits

# Given a level and its states (one row each), write the successors of state i to rows 2i (component failed)
# and 2i + 1 (works) of the array it returns, and FAILS, WORKS or UNDECIDED to the same places of the last
# argument.
Expand: TypeAlias = Callable[[int, Ints, NodeIds], Ints]
# Sees the order and the levels built so far, and raises if the work that follows could not be afforded.
Watch: TypeAlias = Callable[[Sequence[int], Sequence[NodeIds]], None]


def search(order: Sequence[int], start: Ints, expand: Expand, job: Job, watch: Watch | None = None) -> Diagram:
    states = start.reshape(1, -1)
    levels: list[NodeIds] = []
    held = 0
    for index in job.track(range(len(order)), len(order), "Building the diagram"):
        what = f"the decision diagram ({len(states):,} nodes wide at component {index + 1} of {len(order)})"
        if len(states) > _MOST_STATES:
            raise TooLargeError(f"{what} is wider than the engine can number: simplify the system")
        # Per state: this level's array and the next, each of two successors; two arcs; the hash table.
        job.require(held + 4 * states.nbytes + 40 * len(states), what)
        level = np.empty((len(SINKS) + len(states), 2), np.int32)
        level[: len(SINKS)] = SINKS
        outcomes = level[len(SINKS) :].reshape(-1)
        states = number_rows(expand(index, states, outcomes), outcomes, len(SINKS))
        levels.append(level)
        held += level.nbytes
        if watch is not None:
            watch(order, levels)
    assert not len(states), "a state is undecided after the last component"
    return Diagram(tuple(order), tuple(levels), root=len(SINKS))
