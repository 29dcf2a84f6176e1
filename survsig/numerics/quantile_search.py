"""Find a few quantiles of a curve that is costly to call, by weighing several times in each call.

On Weibull paper, which has the logarithms of time and of the cumulative hazard, most curves are nearly straight. So a
secant there comes close, and times on both sides of it close the bracket. Jumps are found by plain division.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from survsig.numerics.log_time import END_OF_TIME
from survsig.numerics.quantiles import has_reached
from survsig.util.arrays import Floats, Ints

_FIRST_TIMES = np.concatenate([[0, 2.0**-128], 16.0 ** np.arange(-3, 10), [2.0**128, END_OF_TIME]])
# Where the secant's error may lie, as shares of the bracket's squared width; but at least so many floats away.
_LIKELY_ERRORS = np.array([1 / 1024, 1 / 64, 1 / 4])
_LEAST_OFFSETS = np.array([1, 2, 3])
_STEEPEST_SLOPE = 1000
_FLOATS_WEIGHED_AT_ONCE = 32


class _Point(NamedTuple):
    """Positive floats are ordered like their ``bits``, and neighbours differ by 1."""

    bits: int
    log_hazard: float


def searched_quantiles(probabilities: Callable[[Floats], Floats], shares: Floats) -> Floats:
    """The same as `quantiles`, in about seven calls for a smooth curve."""
    first = probabilities(_FIRST_TIMES)
    brackets = [_Bracket(share, _FIRST_TIMES.view(np.int64), first) for share in shares]
    while still_open := [bracket for bracket in brackets if bracket.is_open]:
        probes = [bracket.probes() for bracket in still_open]
        found = probabilities(np.concatenate(probes).view(float))
        parts = np.split(found, np.cumsum([len(own) for own in probes[:-1]], dtype=int), axis=1)
        for bracket, bits, part in zip(still_open, probes, parts, strict=True):
            bracket.narrow(bits, part)
    return np.array([bracket.time for bracket in brackets])


def _log_hazards(failed: Floats, works: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(np.log(np.where(failed < 0.5, -np.log1p(-failed), -np.log(works))))


def _time_of(bits: int) -> float:
    return float(np.int64(bits).view(float))


class _Bracket:
    """The share is not reached at the early point, and is at the late one."""

    def __init__(self, share: float, bits: Ints, probabilities: Floats) -> None:
        self._share = np.array(share)
        self._early = _Point(0, -np.inf)
        self._late = _Point(int(bits[-1]), np.inf)
        self.narrow(bits, probabilities)

    @property
    def is_open(self) -> bool:
        return self._late.bits - self._early.bits > 1

    @property
    def time(self) -> float:
        if self._late.bits == 1:  # a jump right after time 0
            return 0.0
        time = _time_of(self._late.bits)
        return time if time < END_OF_TIME else np.inf

    def narrow(self, bits: Ints, probabilities: Floats) -> None:
        points = list(map(_Point, bits.tolist(), _log_hazards(*probabilities).tolist()))
        for point, is_late in zip(points, has_reached(probabilities, self._share), strict=True):
            if is_late:
                self._late = point
                return
            self._early = point

    def probes(self) -> Ints:
        """In order, and all within the bracket."""
        early, late = self._early.bits, self._late.bits
        width = late - early
        if width <= _FLOATS_WEIGHED_AT_ONCE:
            return np.arange(early + 1, late)
        around = self._around_secant()
        probes = early + width // 4 * np.arange(1, 4) if around is None else np.append(around, early + width // 2)
        return np.unique(probes.clip(early + 1, late - 1))

    def _around_secant(self) -> Ints | None:
        start, stop = _time_of(self._early.bits), _time_of(self._late.bits)
        rise = self._late.log_hazard - self._early.log_hazard
        span = np.log1p((stop - start) / start) if start else np.inf
        if not 0 < rise < _STEEPEST_SLOPE * span < np.inf:
            return None
        way = (_log_hazards(self._share, 1 - self._share) - self._early.log_hazard) / rise
        guess = np.array(start + start * np.expm1(span * way.clip(0, 1))).view(np.int64)
        errors = (self._late.bits - self._early.bits) * min(span, 1) * _LIKELY_ERRORS
        offsets = np.maximum(errors.astype(np.int64), _LEAST_OFFSETS)
        return np.asarray(guess + np.concatenate([-offsets, [0], offsets]))
