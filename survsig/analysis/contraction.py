"""Probabilities from a signature: its table, weighted by the chance of each number of working components."""

from collections.abc import Sequence

import numpy as np

from survsig.arrays import Floats
from survsig.components.binomial import binomial
from survsig.signature.cells import rise
from survsig.signature.survival import SurvivalSignature

_BATCH_CELLS = 2**21


def contracted(table: Floats, weights: Sequence[Floats]) -> Floats:
    """For each time, the sum of the table's cells times ``weights[type][time, working]`` of every type."""
    partial_sums = weights[0] @ table.reshape(len(table), -1)
    for weight in weights[1:]:
        partial_sums = (weight[:, None, :] @ partial_sums.reshape(*weight.shape, -1))[:, 0]
    return partial_sums[:, 0]


class TableEvaluator:
    """Does for a signature what ``engine.probability.Evaluator`` does for a diagram."""

    def __init__(self, signature: SurvivalSignature) -> None:
        self._tables = (signature.failure, signature.values)

    def outcomes(self, chances: Floats) -> Floats:
        return _averages(self._tables, chances)

    def failure_rate(self, chances: Floats, densities: Floats) -> Floats:
        failure, values = self._tables
        rate = np.zeros(chances.shape[2])
        for axis, length in enumerate(values.shape):
            if length > 1 and densities[axis].any():
                rate += (length - 1) * densities[axis] * _averages([rise(values, failure, axis)], chances)[0]
        return rate


def _averages(tables: Sequence[Floats], chances: Floats) -> Floats:
    shape = tables[0].shape
    result = np.empty((len(tables), chances.shape[2]))
    step = max(_BATCH_CELLS // (tables[0].size // shape[0] + 4 * sum(shape)), 1)
    for start in range(0, chances.shape[2], step):
        batch = slice(start, start + step)
        weights = [binomial(length - 1, own[:, batch]) for length, own in zip(shape, chances, strict=True)]
        result[:, batch] = [contracted(table, weights) for table in tables]
    return result
