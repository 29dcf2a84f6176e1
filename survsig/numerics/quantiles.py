"""Invert a failure probability."""

from collections.abc import Callable

import numpy as np

from survsig.arrays import Flags, Floats
from survsig.numerics.log_time import END_OF_TIME


def quantiles(chances: Callable[[Floats], Floats], probabilities: Floats) -> Floats:
    """The first times at which the failure probability reaches each of these; infinite if it never does."""

    def reached(times: Floats) -> Flags:
        failed, works = chances(times)
        return np.asarray(np.where(probabilities <= 0.5, failed >= probabilities, works <= 1 - probabilities))

    # Positive floats are ordered like their bits, so 63 halvings find the last digit on any scale.
    end = np.full(len(probabilities), END_OF_TIME)
    early, late = np.zeros(len(end), np.int64), np.where(reached(np.zeros(len(end))), 0, end.view(np.int64))
    while (late - early > 1).any():
        middle = early + (late - early) // 2
        is_late = reached(middle.view(float))
        early, late = np.where(is_late, early, middle), np.where(is_late, middle, late)
    return np.where(late.view(float) < END_OF_TIME, late.view(float), np.inf)
