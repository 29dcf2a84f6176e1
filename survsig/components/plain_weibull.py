"""scipy's frozen Weibull and exponential distributions by their formulas, since a call to scipy costs far more."""

import math
from typing import Any, NamedTuple

import numpy as np

from survsig.util.arrays import Floats

_PARAMETER_NAMES = {"weibull_min_gen": ("c", "loc", "scale"), "expon_gen": ("loc", "scale")}


class PlainWeibull(NamedTuple):
    shape: float
    scale: float

    def probabilities(self, times: Floats) -> Floats:
        """``[state, time]``. The larger of each pair is what the smaller leaves."""
        with np.errstate(all="ignore"):
            log_works = -((np.maximum(times, 0) / self.scale) ** self.shape)
            found = np.array([-np.expm1(log_works), np.exp(log_works)])
        is_early = found[0] < found[1]
        np.subtract(1, found[0], out=found[1], where=is_early)
        np.subtract(1, found[1], out=found[0], where=~is_early)
        return found

    def density(self, times: Floats) -> Floats:
        with np.errstate(all="ignore"):
            ages = times / self.scale
            works = np.exp(-(ages**self.shape))
            density = self.shape * ages ** (self.shape - 1) * works / self.scale
        return np.where((times < 0) | (works == 0), 0, density)

    def lives(self, survivals: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return np.asarray(np.abs(np.log(survivals)) ** (1 / self.shape) * self.scale)

    def mean(self) -> float:
        from scipy.special import gamma

        return float(gamma(1 + 1 / self.shape)) * self.scale


def plain_weibull(source: Any) -> PlainWeibull | None:
    """None unless it is scipy's own, starts at 0, and has valid single numbers as its parameters."""
    family = type(getattr(source, "dist", None))
    names = _PARAMETER_NAMES.get(family.__name__)
    if not (names and family.__module__.startswith("scipy.") and type(source).__module__.startswith("scipy.")):
        return None
    is_altered = any(callable(value) for name, value in vars(source).items() if name != "dist")
    if is_altered or (source.a, source.b) != (0, math.inf):
        return None
    given = {"c": 1, "loc": 0, "scale": 1} | dict(zip(names, source.args, strict=False)) | source.kwds
    if not all(isinstance(value, int | float) for value in given.values()):
        return None
    is_plain = given["loc"] == 0 and 0 < given["c"] < math.inf and 0 < given["scale"] < math.inf
    return PlainWeibull(float(given["c"]), float(given["scale"])) if is_plain else None
