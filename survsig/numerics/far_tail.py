"""Recover the far tail of a survival function that was computed as 1 - cdf, as several of scipy's are.

Such a function has few digits below 1e-12 and is 0 below 1e-16, where a heavy tail still holds much of its mean.
"""

from collections.abc import Callable

import numpy as np

from survsig.util.arrays import Flags, Floats

_TAIL = 1e-6
_STEP_BELOW_1 = 2.0**-53
MOST_ROUNDING = 1e-12
_SPAN_OF_SLOPE = 0.01
# A tail that falls faster than this power of the time holds nothing of a mean.
_STEEPEST_HEAVY_TAIL = 8
# The double-exponential rule for an integrand like exp(-x). With every other point it has half as many digits.
_NODES, _SPACING = np.linspace(-3.6, 5.6, 47, retstep=True)
_POINTS = np.exp(_NODES - np.exp(-_NODES))
_WEIGHTS = _SPACING * _POINTS * (1 + np.exp(-_NODES))
_LAST_POINT_THAT_COUNTS = 36
_AGREEMENT_OF_RULES = 1e-6
_PRECISION = 1e-12


def is_rounded(survivals: Floats) -> Flags:
    """Whether each is small, and a whole number of the steps between the floats below 1."""
    steps = survivals / _STEP_BELOW_1
    return np.asarray((survivals < _TAIL) & (np.abs(steps - np.rint(steps)) <= 1e-14 * np.abs(steps)))


def mended(survivals: Floats, times: Floats, log_density: Callable[[Floats], Floats]) -> Floats:
    """Small survivals that may have lost digits are replaced by the integral of the density, if that is sound."""
    places = np.flatnonzero((survivals < _TAIL) & (times > 0) & (times < np.inf))
    if not len(places):
        return survivals

    def log_mass(starts: Floats, spans: Floats) -> Floats:
        """The log of the density in log-time, so far after each start."""
        later = starts[:, None] * np.exp(spans)
        logs = log_density(later.ravel()).reshape(later.shape) + np.log(later)
        return np.where(later < np.inf, logs, np.finfo(float).min)

    with np.errstate(all="ignore"):
        here, further = log_mass(times[places], np.array([0, _SPAN_OF_SLOPE])).T
        powers = (here - further) / _SPAN_OF_SLOPE
        # A mixture's weights hide the rounding of its parts.
        steepest = np.where(is_rounded(survivals[places]), np.inf, _STEEPEST_HEAVY_TAIL)
        is_doubted = (np.exp(here) > 0) & (powers > 0) & (powers < steepest)
        places = places[is_doubted]
        powers = powers[is_doubted, None]
        if not len(places):
            return survivals
        logs = log_mass(times[places], _POINTS / powers)
        terms = np.exp(logs) * _WEIGHTS / powers
        rough = 2 * terms[:, ::2].sum(axis=1)
        fine = terms.sum(axis=1)
        changes = np.abs(fine - survivals[places])
        is_better = (np.abs(rough - fine) <= _AGREEMENT_OF_RULES * fine) & (changes > _PRECISION * fine)
        has_underflowed = np.isneginf(logs[:, _POINTS < _LAST_POINT_THAT_COUNTS]).any(axis=1)
        is_better &= (changes <= MOST_ROUNDING) & ~has_underflowed
    result = survivals.copy()
    result[places[is_better]] = fine[is_better]
    return result
