"""The probability that each component is critical, for all of them in one pass down the diagram and one up.

A component is critical where the child for "failed" fails and the child for "works" works. The difference of the two
children's reliabilities is the same number, but drowns in rounding if anything else is far likelier to fail the system.
So a second diagram follows the two children of each node in step, and nothing is subtracted.
"""

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints, NodeIds

_AGREEING, _CRITICAL = 0, 1


class PairBDD:
    """For a monotone diagram."""

    def __init__(self, diagram: BDD, job: Job) -> None:
        held, pair_levels, owned = 2 * diagram.nbytes, [np.empty((0, 2), np.int32)], [np.empty(0, np.int32)]
        pairs = np.array([[FAILS, FAILS], [FAILS, WORKS]], np.int32)
        for level in diagram.levels:
            job.require(held + 80 * len(pairs) + 40 * len(level), "finding where components are critical")
            following = np.empty((2 * len(pairs) + len(level), 2), np.int32)
            numbers = np.empty(len(following), np.int32)
            _follow.for_work(2 * len(following))(level, pairs, following, numbers)
            pair_levels.append(numbers[: 2 * len(pairs)].reshape(-1, 2))
            owned.append(numbers[2 * len(pairs) :])
            pairs = np.concatenate([pairs[:2], number_rows(following.view(np.int64), numbers, 2).view(np.int32)])
            held += 2 * numbers.nbytes
        self._root, self._nodes = diagram.root, np.concatenate([pair_levels[0], *diagram.levels])
        self._pairs, self._owned = np.concatenate(pair_levels), np.concatenate(owned)
        self._node_starts, self._pair_starts = (np.cumsum([*map(len, rows)]) for rows in (owned, pair_levels))
        self._widest = max(2, *map(len, pair_levels))
        self.nbytes, self.cells_per_time = held, len(self._nodes) + 2 * self._widest

    def birnbaum(self, probabilities: Floats, rows: Ints) -> Floats:
        """``[level, time]``, from ``probabilities[rows[level], state, time]``."""
        times = probabilities.shape[2]
        found, reach = np.zeros((len(rows), times)), np.zeros((len(self._nodes) + 2, times))
        layers = np.zeros((2, self._widest, times))
        reach[self._root] = layers[len(rows) % 2, _CRITICAL] = 1
        _weigh.for_work(times * (2 * len(self._nodes) + len(self._pairs)))(
            self._nodes, self._node_starts, self._owned, self._pairs, self._pair_starts,
            np.ascontiguousarray(probabilities), rows, reach, layers, found,
        )  # fmt: skip
        return found


@Kernel
def _follow(level: NodeIds, pairs: NodeIds, following: NodeIds, numbers: NodeIds) -> None:
    """The two successors of each pair, and then the pair that the children of each node form."""
    for row in range(len(following)):
        if row < 2 * len(pairs):
            worse, better = level[pairs[row // 2, 0], row % 2], level[pairs[row // 2, 1], row % 2]
        else:
            worse, better = level[row - 2 * len(pairs), 0], level[row - 2 * len(pairs), 1]
        following[row, 0], following[row, 1] = worse, better
        numbers[row] = _AGREEING if worse == better else _CRITICAL if worse == FAILS and better == WORKS else UNNUMBERED


@Kernel
def _weigh(
    nodes: NodeIds, node_starts: Ints, owned: NodeIds, pairs: NodeIds, pair_starts: Ints,
    probabilities: Floats, rows: Ints, reach: Floats, layers: Floats, found: Floats,
) -> None:  # fmt: skip
    times = reach.shape[1]
    for level in range(len(rows)):
        for node in range(node_starts[level] + 2, node_starts[level + 1]):
            for state in range(2):
                source, target = reach[node], reach[node_starts[level + 1] + nodes[node, state]]
                weights = probabilities[rows[level], state]
                for time in range(times):
                    target[time] += source[time] * weights[time]
    for level in range(len(rows) - 1, -1, -1):
        below, above, total = layers[(level + 1) % 2], layers[level % 2], found[level]
        for node in range(node_starts[level] + 2, node_starts[level + 1]):
            source, differing = reach[node], below[owned[node]]
            for time in range(times):
                total[time] += source[time] * differing[time]
        failed, works = probabilities[rows[level], 0], probabilities[rows[level], 1]
        for pair in range(pair_starts[level], pair_starts[level + 1]):
            low, high, target = below[pairs[pair, 0]], below[pairs[pair, 1]], above[pair - pair_starts[level]]
            for time in range(times):
                target[time] = low[time] * failed[time] + high[time] * works[time]
