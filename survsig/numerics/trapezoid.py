"""Trapezoid rules over a hidden variable, which converge geometrically for the probabilities of counts."""

import math

import numpy as np

from survsig.errors import TooLargeError
from survsig.util.arrays import Floats

_MOST_NODES = 2_000_000


def even_grid(low: float, high: float, step: float) -> Floats:
    count = (high - low) / step
    if count > _MOST_NODES:
        raise TooLargeError(f"so strong a dependence needs {count:.0e} points to integrate: take a weaker one")
    return step * np.arange(math.floor(low / step), math.ceil(high / step) + 1.0)


def log_gamma_rule(shape: float, log_hazards: Floats, size: int) -> tuple[Floats, Floats]:
    """Nodes and weights for the logarithm of a gamma variable with mean 1.

    The variable multiplies these cumulative hazards, of ``size`` components in all.
    """
    largest = log_hazards[np.isfinite(log_hazards)].max(initial=-np.inf)

    def fall(by: float) -> float:
        """How far below its mode the density has fallen by this power of e."""
        return by / shape + math.sqrt(2 * by / shape)

    # Survival draws the mass down to here, and each failure pushes it up as one more unit of shape would.
    lowest_mode = -float(np.logaddexp(0, largest + math.log((size + 1) / shape)))
    low = max(lowest_mode - min(fall(40), 42 + math.log1p(shape)), -fall(760))
    high = math.log1p((size + 41 + 9 * math.sqrt(shape + size)) / shape)
    step = 0.6 / math.sqrt(shape + 1.5 * size + 8)
    nodes = even_grid(low, high, step)
    weights = np.exp(shape * (nodes - np.expm1(nodes)))
    weights[0] /= -math.expm1(-shape * step)  # all the lower nodes, where nothing changes any more
    return nodes, weights / weights.sum()
