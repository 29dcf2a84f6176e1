"""Birnbaum importance of every component, from one top-down pass over a BDD and one bottom-up pass over its pairs.

A component is critical where the child for "failed" fails and the child for "works" works. The difference of the two
children's reliabilities is the same number, but drowns in rounding if anything else is far likelier to fail the system.
So the two children of each node are followed in step, and nothing is subtracted.
"""

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, SINKS, WORKS
from survsig.engine.bdd.node_pairs import REPAIR, pair_levels
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints, NodeIds

_SINKS = len(SINKS)
_BYTES_PER_ARC = 40


class PairBDD:
    """A monotone BDD and its pairs of nodes, each with all its levels in one array."""

    def __init__(self, diagram: BDD, job: Job) -> None:
        self.nbytes = 2 * diagram.nbytes

        def require(arcs: int) -> None:
            job.require(self.nbytes + _BYTES_PER_ARC * arcs, "finding where components are critical")

        no_rows = np.empty((0, 2), np.int32)
        onward = [no_rows]
        opened = [np.empty(0, np.int32)]
        last_pairs = no_rows
        for level in pair_levels(diagram.levels, lambda _: REPAIR, require):
            onward.append(level.onward)
            opened.append(level.opened.ravel())
            last_pairs = level.pairs
            self.nbytes += 2 * (level.onward.nbytes + level.opened.nbytes)
        self._root = diagram.root
        self._nodes = np.concatenate([no_rows, *diagram.levels])
        self._node_starts = np.cumsum([*map(len, opened)])
        self._opened = np.concatenate(opened)
        self._onward = np.concatenate(onward)
        self._pair_starts = np.cumsum([*map(len, onward)])
        self._critical_pair = np.flatnonzero((last_pairs == (FAILS, WORKS)).all(axis=1))
        self._widest = max(len(last_pairs), *map(len, onward))
        self.cells_per_time = len(self._nodes) + 2 * self._widest

    def birnbaum(self, probabilities: Floats, rows: Ints) -> Floats:
        """``[level, time]``, from ``probabilities[rows[level], state, time]``."""
        probabilities = np.ascontiguousarray(probabilities)
        times = probabilities.shape[2]
        reach = np.zeros((len(self._nodes) + _SINKS, times))
        reach[self._root] = 1
        top_down = _top_down.for_work(times * len(self._nodes))
        top_down(self._nodes, self._node_starts, probabilities, rows, reach)

        layers = np.zeros((2, self._widest, times))
        layers[len(rows) % 2, self._critical_pair] = 1
        found = np.zeros((len(rows), times))
        bottom_up = _bottom_up.for_work(times * (len(self._nodes) + len(self._onward)))
        bottom_up(
            self._opened, self._node_starts, self._onward, self._pair_starts, probabilities, rows, reach, layers, found
        )
        return found


@Kernel
def _top_down(nodes: NodeIds, node_starts: Ints, probabilities: Floats, rows: Ints, reach: Floats) -> None:
    """The probability of reaching each node."""
    times = reach.shape[1]
    for level in range(len(rows)):
        for node in range(node_starts[level] + _SINKS, node_starts[level + 1]):
            for state in range(2):
                source = reach[node]
                target = reach[node_starts[level + 1] + nodes[node, state]]
                weights = probabilities[rows[level], state]
                for time in range(times):
                    target[time] += source[time] * weights[time]


@Kernel
def _bottom_up(
    opened: NodeIds,
    node_starts: Ints,
    onward: NodeIds,
    pair_starts: Ints,
    probabilities: Floats,
    rows: Ints,
    reach: Floats,
    layers: Floats,
    found: Floats,
) -> None:
    """The two ``layers`` take turns to hold the probability that each pair of a level ends as the critical one."""
    times = reach.shape[1]
    for level in range(len(rows) - 1, -1, -1):
        below = layers[(level + 1) % 2]
        above = layers[level % 2]
        total = found[level]
        for node in range(node_starts[level] + _SINKS, node_starts[level + 1]):
            source = reach[node]
            critical = below[opened[node]]
            for time in range(times):
                total[time] += source[time] * critical[time]
        failed = probabilities[rows[level], 0]
        works = probabilities[rows[level], 1]
        for pair in range(pair_starts[level], pair_starts[level + 1]):
            low = below[onward[pair, 0]]
            high = below[onward[pair, 1]]
            target = above[pair - pair_starts[level]]
            for time in range(times):
                target[time] = low[time] * failed[time] + high[time] * works[time]
