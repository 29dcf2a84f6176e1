"""Top-down construction of a BDD, breadth first: a unique table keeps one node for each state of a level."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from survsig.engine.bdd.diagram import BDD, SINKS
from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.engine.bdd.width_estimate import Expand, least_widths
from survsig.engine.runtime.job import REMEDY, Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Ints, NodeIds

UNDECIDED = UNNUMBERED
_MOST_STATES = 2**29  # twice as many arcs are numbered in 32 bits
WIDTH_WORTH_ESTIMATING = 400_000

# Sees the order and the levels built so far, and raises if the work that follows could not be afforded.
Watch: TypeAlias = Callable[[Sequence[int], Sequence[NodeIds]], None]


class Search(NamedTuple):
    """A search that may be run whole or to a limited width. ``is_lean`` says that few of its states are equivalent."""

    order: Sequence[int]
    start: Ints
    expand: Expand
    is_lean: bool = False

    def run(self, job: Job, watch: Watch | None = None) -> BDD:
        return search(self.order, self.start, self.expand, job, watch)


def search(order: Sequence[int], start: Ints, expand: Expand, job: Job, watch: Watch | None = None) -> BDD:
    states = start.reshape(1, -1)
    levels: list[NodeIds] = []
    held = 0
    has_estimated = False
    for index in job.track(range(len(order)), len(order), "Building the diagram"):
        what = f"the decision diagram ({len(states):,} nodes wide at component {index + 1} of {len(order)})"
        if len(states) > _MOST_STATES:
            raise TooLargeError(f"{what} is wider than the engine can number: {REMEDY}")
        job.require(held + len(states) * working_bytes(8 * states.shape[1]), what)
        if len(states) > WIDTH_WORTH_ESTIMATING and not has_estimated:
            has_estimated = True
            _require_estimated_widths(expand, range(index, len(order)), states, held, job)
        level = np.empty((len(SINKS) + len(states), 2), np.int32)
        level[: len(SINKS)] = SINKS
        outcomes = level[len(SINKS) :].reshape(-1)
        states = number_rows(expand(index, states, outcomes), outcomes, len(SINKS))
        levels.append(level)
        held += level.nbytes
        if watch is not None:
            watch(order, levels)
    assert not len(states), "a state is undecided after the last component"
    return BDD(tuple(order), tuple(levels), root=len(SINKS))


def working_bytes(state_bytes: int) -> int:
    """Per state: this level's array and the next, each of two successors; two arcs; the hash table."""
    return 4 * state_bytes + 40


def _require_estimated_widths(expand: Expand, remaining: range, states: Ints, held: int, job: Job) -> None:
    for width, state_bytes in job.track(least_widths(expand, remaining, states), len(remaining), "Looking ahead"):
        job.require(held + width * working_bytes(state_bytes), f"the decision diagram (over {width:,} nodes wide)")
        held += width * SINKS[0].nbytes
