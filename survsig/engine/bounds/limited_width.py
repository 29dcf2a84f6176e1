"""Limited-width BDDs of a monotone system: a restricted one from below, and a relaxed one from above.

The top-down search keeps the likeliest states of each level. A dropped state is replaced by its sibling or a sink.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from survsig.engine.bdd.builder import Search, working_bytes
from survsig.engine.bdd.diagram import BDD, FAILS, SINKS, WORKS, constant
from survsig.engine.bdd.from_oracle import monotone_search
from survsig.engine.bdd.operations import conjunction_search
from survsig.engine.bdd.unique_table import number_rows
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Flags, Floats, NodeIds

_DROPPED = -1


class Enclosure(NamedTuple):
    """Where ``lower`` works the system does, and where the system works ``upper`` does."""

    lower: BDD
    upper: BDD

    @classmethod
    def exact(cls, diagram: BDD) -> "Enclosure":
        return cls(diagram, diagram)

    @property
    def is_exact(self) -> bool:
        return self.lower is self.upper


def conjunction_bounds(searches: Sequence[Search] | bool, failed: Floats, width: int, job: Job) -> Enclosure:
    """For a system that works where one search does, or both of two. A bool is a system that never changes."""
    if isinstance(searches, bool):
        return Enclosure.exact(constant(searches))
    enclosures = [limited_width_bounds(search, width, failed, job) for search in searches]
    if len(enclosures) == 1:
        return enclosures[0]

    def both(one: BDD, other: BDD) -> Enclosure:
        return limited_width_bounds(conjunction_search(one.reduced(), other.reduced()), width, failed, job)

    first, second = enclosures
    of_lower = both(first.lower, second.lower)
    if first.is_exact and second.is_exact:
        return of_lower
    of_upper = both(first.upper, second.upper)
    return Enclosure(of_lower.lower, of_upper.upper)


def oracle_searches(works: Callable[[Sequence[bool]], bool], order: Sequence[int]) -> list[Search] | bool:
    """What `conjunction_bounds` takes, for a monotone function that can only be evaluated."""
    at_worst = works([False] * len(order))
    at_best = works([True] * len(order))
    return [monotone_search(works, order)] if at_best > at_worst else at_best


def limited_width_bounds(search: Search, width: int, failed: Floats, job: Job) -> Enclosure:
    """``failed[component, setting]`` are failure probabilities. The bounds should be close for each setting."""
    states = search.start.reshape(1, -1)
    masses = np.ones((failed.shape[1], 1))
    lower: list[NodeIds] = []
    upper: list[NodeIds] = []
    held = 0
    is_exact = True
    for index in job.track(range(len(search.order)), len(search.order), f"Bounds of width {width:,}"):
        state_bytes = len(states) * working_bytes(8 * states.shape[1])
        job.require(held + state_bytes + 4 * masses.nbytes, "the diagram of bounds")
        level = np.vstack([SINKS, np.empty((len(states), 2), np.int32)])
        outcomes = level[len(SINKS) :].reshape(-1)
        states = number_rows(search.expand(index, states, outcomes), outcomes, len(SINKS))

        arriving = np.zeros((len(masses), len(SINKS) + len(states)))
        _top_down.for_work(4 * masses.size)(outcomes, failed[search.order[index]].copy(), masses, arriving)
        masses = arriving[:, len(SINKS) :]
        lower_level = upper_level = level
        if len(states) > width:
            is_exact = False
            is_kept = heaviest(masses, width)
            states = states[is_kept]
            masses = masses[:, is_kept]
            numbers = np.concatenate([[FAILS, WORKS], np.where(is_kept, WORKS + is_kept.cumsum(), _DROPPED)])
            lower_level, upper_level = _restricted_and_relaxed(numbers.astype(np.int32)[level])
        masses = np.ascontiguousarray(masses / masses.sum(axis=1, keepdims=True).clip(min=1e-300))
        lower.append(lower_level)
        upper.append(upper_level)
        held += 2 * level.nbytes
    worst = BDD(tuple(search.order), tuple(lower), len(SINKS))
    if is_exact:
        return Enclosure.exact(worst)
    return Enclosure(worst, BDD(worst.order, tuple(upper), worst.root))


def heaviest(masses: Floats, most: int) -> Flags:
    """Each row of ``masses`` picks its share of the columns. One scale for all would favour the flattest row."""
    is_kept = np.zeros(masses.shape[1], bool)
    for place, row in enumerate(masses):
        kept_by_now = (most * (place + 1) + len(masses) - 1) // len(masses)
        share = kept_by_now - int(is_kept.sum())
        if share:
            heaviest_first = np.where(is_kept, 1, -row)
            is_kept[heaviest_first.argpartition(share - 1)[:share]] = True
    return is_kept


def _restricted_and_relaxed(level: NodeIds) -> tuple[NodeIds, NodeIds]:
    """A dropped state is no worse than its sibling if its component works, and no better if that has failed."""
    lower = level.copy()
    upper = level
    for end, side, sink in ((lower, 0, FAILS), (upper, 1, WORKS)):
        end[end[:, side] == _DROPPED, side] = sink
        is_dropped = end[:, 1 - side] == _DROPPED
        end[is_dropped, 1 - side] = end[is_dropped, side]
    return lower, upper


@Kernel
def _top_down(outcomes: NodeIds, failed: Floats, masses: Floats, arriving: Floats) -> None:
    for setting in range(len(masses)):
        for state in range(masses.shape[1]):
            arriving[setting, outcomes[2 * state]] += masses[setting, state] * failed[setting]
            arriving[setting, outcomes[2 * state + 1]] += masses[setting, state] * (1 - failed[setting])
