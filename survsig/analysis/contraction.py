"""A table over the numbers of working components, weighted by the probability of each number."""

from collections.abc import Sequence

import numpy as np

from survsig.components.counts import binomial
from survsig.util.arrays import Floats

_BATCH_CELLS = 2**20


def contracted(table: Floats, weights: Sequence[Floats]) -> Floats:
    """``[row, remaining cell]``: the table's first axes summed with ``weights[axis][row, working]``."""
    flat = np.reshape(table, (len(table), -1))
    sums = np.empty((len(weights[0]), table[(0,) * len(weights)].size))
    step = max(_BATCH_CELLS // flat.shape[1], 1)
    for start in range(0, len(sums), step):
        partial_sums = weights[0][start : start + step] @ flat
        for weight in (weight[start : start + step] for weight in weights[1:]):
            partial_sums = np.einsum("rw,rwc->rc", weight, partial_sums.reshape(*weight.shape, -1))
        sums[start : start + step] = partial_sums
    return sums


def time_batches(times: int, shape: Sequence[int]) -> list[slice]:
    """Few enough at once that their weights stay small."""
    step = max(_BATCH_CELLS // sum(shape), 1)
    return [slice(start, start + step) for start in range(0, times, step)]


def averages(tables: Sequence[Floats], probabilities: Floats) -> Floats:
    """``[table, time]`` for independent components with ``probabilities[type, state, time]``."""
    shape = tables[0].shape
    result = np.empty((len(tables), probabilities.shape[2]))
    for batch in time_batches(probabilities.shape[2], shape):
        weights = [binomial(length - 1, own[:, batch]) for length, own in zip(shape, probabilities, strict=True)]
        result[:, batch] = [contracted(table, weights)[:, 0] for table in tables]
    return result
