"""A bottom-up pass over a BDD whose types are independent of each other, and exchangeable within.

From the first to the last level of a dependent type, each node has a value for each number of the type's components
below it that work. That axis is then summed with the type's count distribution. So the cost grows with the dependent
types that are open at once, and not with the signature, which has an axis for every type.
"""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from survsig.engine.bdd.diagram import BDD
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats

_CELLS_AT_ONCE = 2**20


class ExchangeableBDD:
    """``counts[type][time, working]`` is for all components of a ``dependent`` type, and for one of any other."""

    def __init__(self, diagram: BDD, component_types: Sequence[int], dependent: Collection[int], job: Job) -> None:
        self._diagram = diagram.padded(len(component_types))
        self._level_types = [component_types[component] for component in self._diagram.order]
        self._sizes = {kind: size for kind, size in Counter(component_types).items() if kind in dependent}
        self._job = job
        self.cells_per_time = self._widest()

    def outcomes(self, counts: Mapping[int, Floats], times: int) -> Floats:
        """``[state, time]``: the probability that the system has failed or works."""
        return np.asarray(self._in_batches(counts, None, times)[0])

    def frequency(self, counts: Mapping[int, Floats], intensities: Mapping[int, Floats], times: int) -> Floats:
        """The rate at which a monotone system fails, if ``intensities[type][time, n]`` is that of a fall to ``n``."""
        (failed, works), (gained, lost) = self._in_batches(counts, intensities, times)
        # The smaller probability has the digits.
        return np.asarray(np.where(failed < works, gained, -lost).clip(min=0))

    def _widest(self) -> int:
        seen: dict[int, int] = {}
        widest = 2
        for level, kind in zip(self._diagram.levels[::-1], self._level_types[::-1], strict=True):
            seen[kind] = seen.get(kind, 0) + 1
            widest = max(widest, len(level) * math.prod(count + 1 for count in seen.values()))
            if seen[kind] == self._sizes.get(kind, 1):
                del seen[kind]
        return widest

    def _in_batches(self, counts: Mapping[int, Floats], intensities: Mapping[int, Floats] | None, times: int) -> Floats:
        """``[value or its rate of change, state, time]``."""
        self._job.require(160 * self.cells_per_time, "weighing the dependent types on the diagram")
        found = np.empty((1 if intensities is None else 2, 2, times))
        step = max(_CELLS_AT_ONCE // self.cells_per_time, 1)
        for first in range(0, times, step):
            batch = slice(first, first + step)
            found[..., batch] = self._pass(counts, intensities, batch, found[..., batch].shape)
        return found

    def _pass(
        self,
        counts: Mapping[int, Floats],
        intensities: Mapping[int, Floats] | None,
        batch: slice,
        shape: tuple[int, ...],
    ) -> Floats:
        # [node, value or its rate of change, state, time], and then an axis for each open type.
        layer = np.zeros((2, *shape))
        layer[:, 0] = np.eye(2)[..., None]
        opened: list[int] = []
        for level, kind in zip(self._diagram.levels[::-1], self._level_types[::-1], strict=True):
            if kind in opened:
                layer = np.moveaxis(layer, 4 + opened.index(kind), -1)
                opened.remove(kind)
            else:
                layer = layer[..., None]
            layer = _with_one_more(layer[level[:, 0]], layer[level[:, 1]])
            if layer.shape[-1] <= self._sizes.get(kind, 1):
                opened.append(kind)
                continue
            summed = _weighted(layer, counts[kind][batch])
            if intensities is not None:
                summed[:, 1:] -= _weighted(np.diff(layer[:, :1]), intensities[kind][batch])
            layer = summed
        return np.asarray(layer[self._diagram.root])


def _with_one_more(if_failed: Floats, if_works: Floats) -> Floats:
    """Along the last axis: given that so many work, the new component is one of them with their share of all."""
    size = if_failed.shape[-1]
    shares = np.arange(1, size + 1) / size
    layer = np.zeros((*if_failed.shape[:-1], size + 1))
    layer[..., :-1] = if_failed * shares[::-1]
    layer[..., 1:] += if_works * shares
    return layer


def _weighted(layer: Floats, weights: Floats) -> Floats:
    return np.asarray(np.einsum("nvst...w,tw->nvst...", layer, weights))
