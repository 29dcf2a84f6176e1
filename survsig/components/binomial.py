"""How many of several independent components work."""

import numpy as np

from survsig.arrays import Floats


def binomial(size: int, chances: Floats) -> Floats:
    """``[time, working]``, from ``chances[state, time]``, with full relative precision at both ends.

    Each row falls away from its mode by the ratios of neighbouring terms, so nothing overflows at any size.

    >>> binomial(2, np.array([[0.25], [0.75]]))
    array([[0.0625, 0.375 , 0.5625]])
    """
    working = np.arange(size)
    up, down = np.outer(chances[1], size - working), np.outer(chances[0], working + 1)
    larger = np.maximum(up, down)
    terms = np.ones((chances.shape[1], size + 1))
    terms[:, 1:] = np.cumprod(up / larger, axis=1)
    terms[:, :-1] *= np.cumprod((down / larger)[:, ::-1], axis=1)[:, ::-1]
    terms /= terms.sum(axis=1, keepdims=True)
    return terms


def summing_to_one(chances: Floats) -> Floats:
    """``chances[state, ...]``, with the larger of each pair replaced by what the smaller leaves."""
    failed, works = chances
    return np.where(failed < works, [failed, 1 - failed], [1 - works, works])
