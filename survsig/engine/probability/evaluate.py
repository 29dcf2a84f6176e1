"""Reliability by a bottom-up pass over a BDD, and Birnbaum importance, for independent components.

Only sums and products are used.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np

from survsig.engine.bdd.diagram import BDD
from survsig.engine.probability.birnbaum import PairBDD
from survsig.engine.probability.level_passes import bottom_up, column_batches
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats

# Times are taken in batches whose layer stays near the cache, but which still fill a vector register.
_LAYER_CELLS = 2**20
_LEAST_BATCH = 4


class BDDProbability:
    """``probabilities[type, state, time]`` is the probability that a component has failed (state 0) or works (1)."""

    def __init__(self, diagram: BDD, component_types: Sequence[int], job: Job) -> None:
        self._diagram = diagram
        self.component_types = component_types
        self._job = job
        self._level_types = [component_types[component] for component in diagram.order]

    def outcomes(self, probabilities: Floats) -> Floats:
        """``[state, time]``: the probability that the system has failed or works."""
        result = np.empty(probabilities.shape[1:])
        for batch in self._batches(probabilities.shape[2], 2 * self._diagram.width, self._diagram.nbytes):
            weights = np.tile(probabilities[:, :, batch], 2)
            layer = np.eye(2).repeat(weights.shape[2] // 2, axis=1)
            for level, kind in zip(self._diagram.levels[::-1], self._level_types[::-1], strict=True):
                layer = bottom_up(level, weights[kind], layer)
            result[:, batch] = layer[self._diagram.root].reshape(2, -1)
        return result

    def birnbaum(self, probabilities: Floats) -> Floats:
        """``[component, time]``: the probability that each decides whether a monotone system works."""
        batches = (critical for _, critical in self.birnbaum_in_batches(probabilities))
        return np.hstack([np.empty((len(self.component_types), 0)), *batches])

    def birnbaum_in_batches(self, probabilities: Floats) -> Iterator[tuple[slice, Floats]]:
        rows = np.array(self._level_types, np.int64)
        level_of = np.argsort(self._diagram.order)
        for batch in self._batches(probabilities.shape[2], self._pairs.cells_per_time // 3 + 1, self._pairs.nbytes):
            yield batch, self._pairs.birnbaum(probabilities[:, :, batch], rows)[level_of]

    @cached_property
    def _pairs(self) -> PairBDD:
        return PairBDD(self._diagram, self._job.again())

    def _batches(self, times: int, cells_per_time: int, held: int) -> Iterator[slice]:
        wanted = max(_LAYER_CELLS // cells_per_time, _LEAST_BATCH)
        return column_batches(times, wanted, 24 * cells_per_time, held, self._job.again(), "the curve")
