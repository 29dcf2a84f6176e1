"""Confidence limits for the mean of independent values from 0 to 1, whatever their distribution and their number.

A gambler who stakes a share of his capital on each value being above a supposed mean cannot expect to gain if that mean
is right. So by Markov's inequality he multiplies it by ``1 / tail`` with probability ``tail`` at most.

Waudby-Smith and Ramdas (2024), Estimating means of bounded random variables by betting, JRSS B 86, 1-27.
"""

import numpy as np

from survsig.util.arrays import Floats

# The capital is divided among these stakes. The boldest has half: it is the best when nearly all values are alike.
_STAKES = np.append(1 - 1e-9, 3.0 ** -np.arange(0.5, 8))
_SHARES = np.append(0.5, np.full(len(_STAKES) - 1, 0.5 / (len(_STAKES) - 1)))
_SMALLEST = 1e-290
_TOLERANCE = 1e-7


def betting_limits(values: Floats, tail: float) -> tuple[float, float]:
    """The mean is below the first, or above the second, with probability ``tail`` at most for each."""
    from scipy.optimize import brentq

    distinct, counts = np.unique(values, return_counts=True)
    weights = counts.astype(float)
    mean = float(values.mean())

    def excess(gains: Floats) -> float:
        logs = np.array([weights @ np.log1p(stake * gains) for stake in _STAKES])
        return float(logs.max() + np.log(tail * _SHARES @ np.exp(logs - logs.max())))

    def too_low(log_mean: float) -> float:
        return excess(distinct / np.exp(log_mean) - 1)

    def too_high(log_mean: float) -> float:
        return excess((np.exp(log_mean) - distinct) / -np.expm1(log_mean))

    least = np.log(_SMALLEST)
    most = -1e-15
    middle = float(np.clip(np.log(max(mean, _SMALLEST)), least, most))
    lower = 0.0
    upper = 1.0
    if too_low(least) > 0:
        lower = float(np.exp(brentq(too_low, least, middle, xtol=_TOLERANCE) - _TOLERANCE))
    if too_high(most) > 0:
        upper = float(np.exp(brentq(too_high, middle, most, xtol=_TOLERANCE) + _TOLERANCE))
    return lower, min(upper, 1.0)
