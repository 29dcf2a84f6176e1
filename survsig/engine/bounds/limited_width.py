"""A search of limited width for a monotone system. It keeps the likeliest states, and bounds the others."""

from typing import NamedTuple

import numpy as np

from survsig.engine.bdd.builder import Search, working_bytes
from survsig.engine.bdd.diagram import BDD, FAILS, SINKS, WORKS
from survsig.engine.bdd.unique_table import number_rows
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Flags, Floats, NodeIds

_DROPPED = -1


class Enclosure(NamedTuple):
    """Where ``lower`` works the system does, and where the system works ``upper`` does."""

    lower: BDD
    upper: BDD

    @property
    def is_exact(self) -> bool:
        return self.lower is self.upper


def limited_width_bounds(search: Search, width: int, failed: Floats, job: Job) -> Enclosure:
    """``failed[component, setting]`` are failure probabilities. The bounds should be close for each setting."""
    states, masses = search.start.reshape(1, -1), np.ones((failed.shape[1], 1))
    lower: list[NodeIds] = []
    upper: list[NodeIds] = []
    held, is_exact = 0, True
    for index in job.track(range(len(search.order)), len(search.order), f"Bounds of width {width:,}"):
        job.require(
            held + len(states) * working_bytes(8 * states.shape[1]) + 4 * masses.nbytes, "the diagram of bounds"
        )
        level = np.vstack([SINKS, np.empty((len(states), 2), np.int32)])
        outcomes = level[len(SINKS) :].reshape(-1)
        states = number_rows(search.expand(index, states, outcomes), outcomes, len(SINKS))
        arriving = np.zeros((len(masses), len(SINKS) + len(states)))
        _flow.for_work(4 * masses.size)(outcomes, failed[search.order[index]].copy(), masses, arriving)
        masses = arriving[:, len(SINKS) :]
        ends = (level, level)
        if len(states) > width:
            is_kept, is_exact = heaviest(masses, width), False
            states, masses = states[is_kept], masses[:, is_kept]
            numbers = np.concatenate([[FAILS, WORKS], np.where(is_kept, WORKS + is_kept.cumsum(), _DROPPED)])
            ends = _bounding(numbers.astype(np.int32)[level])
        masses = np.ascontiguousarray(masses / masses.sum(axis=1, keepdims=True).clip(min=1e-300))
        lower.append(ends[0])
        upper.append(ends[1])
        held += 2 * level.nbytes
    worst = BDD(tuple(search.order), tuple(lower), len(SINKS))
    return Enclosure(worst, worst if is_exact else BDD(worst.order, tuple(upper), worst.root))


def heaviest(masses: Floats, most: int) -> Flags:
    """Each row of ``masses`` picks its share of the columns. One scale for all would favour the flattest row."""
    is_kept = np.zeros(masses.shape[1], bool)
    for place, row in enumerate(masses):
        if share := (most * (place + 1) + len(masses) - 1) // len(masses) - int(is_kept.sum()):
            is_kept[np.where(is_kept, 1, -row).argpartition(share - 1)[:share]] = True
    return is_kept


def _bounding(level: NodeIds) -> tuple[NodeIds, NodeIds]:
    """A dropped state is no worse than its sibling if its component works, and no better if that has failed."""
    lower, upper = level.copy(), level
    for end, side, sink in ((lower, 0, FAILS), (upper, 1, WORKS)):
        end[end[:, side] == _DROPPED, side] = sink
        end[:, 1 - side] = np.where(end[:, 1 - side] == _DROPPED, end[:, side], end[:, 1 - side])
    return lower, upper


@Kernel
def _flow(outcomes: NodeIds, failed: Floats, masses: Floats, arriving: Floats) -> None:
    for setting in range(len(masses)):
        for state in range(masses.shape[1]):
            arriving[setting, outcomes[2 * state]] += masses[setting, state] * failed[setting]
            arriving[setting, outcomes[2 * state + 1]] += masses[setting, state] * (1 - failed[setting])
