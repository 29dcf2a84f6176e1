"""Quasi-random draws for confidence limits. They are fixed, so a limit is the same on every run."""

import math
from functools import lru_cache

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats, read_only

_DRAWS_IN_A_TAIL = 100
_LEAST_DRAWS = 2**12
_MOST_DRAWS = 2**20
_LEAST_TAIL = 5e-6


def draw_count(tail: float) -> int:
    if tail < _LEAST_TAIL * (1 - 1e-9):
        raise InputError(f"the limits of a fit reach a level of {1 - 2 * _LEAST_TAIL:g}: ask for that or less")
    return min(max(1 << math.ceil(math.log2(_DRAWS_IN_A_TAIL / tail)), _LEAST_DRAWS), _MOST_DRAWS)


def tail_rank(tail: float) -> int:
    """Counted from 1 at either end, the draw at this rank is the limit."""
    return math.floor(draw_count(tail) * tail + 0.5)


def place_of(rank: int, from_the_top: bool) -> int:
    """In a sorted array."""
    return -rank if from_the_top else rank - 1


@lru_cache(maxsize=4)
def even_levels(tail: float, dimensions: int) -> Floats:
    """``[draw, dimension]`` between 0 and 1. In each dimension, the draws at `tail_rank` are just at the tails."""
    from scipy.stats import qmc

    count = draw_count(tail)
    levels = (np.floor(qmc.Sobol(dimensions, rng=0).random(count) * count) + 0.5) / count
    nearest = (tail_rank(tail) - 0.5) / count
    return read_only(np.interp(levels, [0, nearest, 1 - nearest, 1], [0, tail, 1 - tail, 1]))


def tail_limit(values: Floats, tail: float, upper: bool) -> Floats:
    """Along the last axis, which has a value for each of the `even_levels`."""
    place = place_of(tail_rank(tail), upper)
    return np.partition(values, place, axis=-1)[..., place]
