"""Components that are independent given a shared parameter, which has a posterior."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from survsig.components.counts import binomial
from survsig.util.arrays import Floats, Ints

_BATCH_CELLS = 2**17


class Mixture(NamedTuple):
    """``weights[row, node]``, and ``probabilities[state, row, node]`` at each node of the parameter."""

    weights: Floats
    probabilities: Floats


def mixed_counts(mixture_for: Callable[[Ints], Mixture], rows: int, nodes: int, size: int) -> Floats:
    """``[row, working]``: the weighted sum of binomials, which is not the binomial of the mean probability."""
    counts = np.empty((rows, size + 1))
    step = max(_BATCH_CELLS // (nodes * (size + 1)), 1)
    for start in range(0, rows, step):
        batch = np.arange(start, min(start + step, rows))
        weights, probabilities = mixture_for(batch)
        terms = binomial(size, probabilities.reshape(2, -1)).T.reshape(size + 1, len(batch), -1)
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            counts[batch] = np.einsum("wrn,rn->rw", terms, np.broadcast_to(weights, terms.shape[1:]))
    return counts
