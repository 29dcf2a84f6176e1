"""Probabilities on the diagram itself, for independent components. Only sums and products are used."""

from collections.abc import Iterator, Sequence
from functools import cached_property, partial

import numpy as np

from survsig.arrays import Floats, NodeIds
from survsig.engine.diagram import FAILS, WORKS, Diagram
from survsig.engine.distinct import UNNUMBERED, number_rows
from survsig.engine.jit import Kernel
from survsig.engine.job import Job
from survsig.engine.threads import in_shares

# Times are taken in batches whose layer stays near the cache, but which still fill a vector register.
_LAYER_CELLS, _LEAST_BATCH = 2**20, 4
# Below this, numpy's temporaries cost less than loading numba would.
LEAST_COMPILED_CELLS = 50_000
_AGREEING_PAIR, _CRITICAL_PAIR = 0, 1


class Evaluator:
    """``chances[type, state, time]`` is the probability that a component has failed (state 0) or works (1)."""

    def __init__(self, diagram: Diagram, component_types: Sequence[int], job: Job) -> None:
        self._diagram, self._job = diagram, job
        self._level_types = [component_types[component] for component in diagram.order]

    def outcomes(self, chances: Floats) -> Floats:
        """``[state, time]``: the probability that the system has failed or works."""
        result = np.empty(chances.shape[1:])
        for batch in self._batches(chances.shape[2], 2 * self._diagram.width, self._diagram.nbytes):
            weights = np.tile(chances[:, :, batch], 2)
            layer = np.eye(2).repeat(weights.shape[2] // 2, axis=1)
            for level, kind in zip(self._diagram.levels[::-1], self._level_types[::-1], strict=True):
                layer = _mixed(level, weights[kind], layer)
            result[:, batch] = layer[self._diagram.root].reshape(2, -1)
        return result

    def failure_rate(self, chances: Floats, densities: Floats) -> Floats:
        """For a monotone system, the sum over components of density times the chance of being critical."""
        result = np.empty(chances.shape[2])
        width = self._diagram.width + max((len(pairs) for pairs, _ in self._pairs), default=0)
        held = self._diagram.nbytes + sum(pairs.nbytes + own.nbytes for pairs, own in self._pairs)
        for batch in self._batches(len(result), 2 * width, held):
            weights = np.ascontiguousarray(chances[:, :, batch])
            rates, critical = np.zeros((2, 2, weights.shape[2]))
            critical[_CRITICAL_PAIR] = 1
            for index, kind in reversed(list(enumerate(self._level_types))):
                pairs, own = self._pairs[index]
                rates = _mixed(self._diagram.levels[index], weights[kind], rates)
                rates += critical[own] * densities[kind, batch]
                critical = _mixed(pairs, weights[kind], critical)
            result[batch] = rates[self._diagram.root]
        return result

    @cached_property
    def _pairs(self) -> list[tuple[NodeIds, NodeIds]]:
        """A second diagram, which follows the two children of each node in step.

        A component is critical where the one fails and the other works. The difference of their reliabilities
        is the same number, but drowns in rounding if anything else is far likelier to fail the system. For each
        level: the children of its pairs, and the pair that the children of each of its nodes form.
        """
        job, held, found = self._job.again(), self._diagram.nbytes, []
        pairs = np.array([[FAILS, FAILS], [FAILS, WORKS]], np.int32)
        for level in self._diagram.levels:
            job.require(held + 80 * len(pairs) + 40 * len(level), "the density", "work from the signature")
            following = np.concatenate([level[pairs].transpose(0, 2, 1).reshape(-1, 2), level])
            worse, better = following.T
            numbers = np.full(len(following), UNNUMBERED, np.int32)
            numbers[(worse == FAILS) & (better == WORKS)] = _CRITICAL_PAIR
            numbers[worse == better] = _AGREEING_PAIR
            found.append((numbers[: 2 * len(pairs)].reshape(-1, 2), numbers[2 * len(pairs) :]))
            pairs = np.concatenate([pairs[:2], number_rows(following.view(np.int64), numbers, 2).view(np.int32)])
            held += numbers.nbytes
        return found

    def _batches(self, times: int, cells_per_time: int, held: int) -> Iterator[slice]:
        job = self._job.again()
        size = min(max(_LAYER_CELLS // cells_per_time, _LEAST_BATCH), max(times, 1))
        while size > 1 and not job.allows(held + 24 * cells_per_time * size):
            size //= 2
        job.require(held + 24 * cells_per_time * size, "the curve")
        starts = range(0, times, size)
        return (slice(start, start + size) for start in job.track(starts, len(starts), "Evaluating"))


def _mixed(level: NodeIds, weights: Floats, below: Floats) -> Floats:
    """Each node's row: those of its two children, weighted by the chances of the component's states."""
    cells = len(level) * below.shape[1]
    if cells < LEAST_COMPILED_CELLS:
        mixed: Floats = below[level[:, 0]] * weights[0] + below[level[:, 1]] * weights[1]
    else:
        mixed = np.empty((len(level), below.shape[1]))
        in_shares(partial(_mix.compiled(), level, weights, below, mixed), cells)
    return mixed


@Kernel
def _mix(level: NodeIds, weights: Floats, below: Floats, mixed: Floats, share: int, shares: int) -> None:
    for node in range(len(level) * share // shares, len(level) * (share + 1) // shares):
        low, high, row = below[level[node, 0]], below[level[node, 1]], mixed[node]
        for time in range(len(row)):
            row[time] = low[time] * weights[0, time] + high[time] * weights[1, time]
