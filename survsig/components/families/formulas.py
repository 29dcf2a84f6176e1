"""The families that can be fitted, each written in terms of the logarithm of the life.

A member has a *location*, the logarithm of a typical life, and a *spread*, roughly the standard deviation of the
logarithm of the life. A few failures allow spreads of thousands, whose lives no float holds, so nothing here leaves
the logarithms. ``ages`` are always ``log(time) - location``.
"""

from typing import Any

import numpy as np

from survsig.components.families.named import NamedFamily
from survsig.util.arrays import Floats

# A cumulative hazard is cut off at this logarithm, so that sums of many stay finite.
LARGEST_LOG_HAZARD = 600
# Below this logarithm, a failure probability equals its cumulative hazard to all digits.
_LOG_NEGLIGIBLE = -36


class LifeFamily(NamedFamily):
    """A family with a scale and at most one shape, and the formulas that fit it."""

    # The spread at which the family ends. Its formulas go on beyond it, to weigh how far the data point there.
    largest_spread = np.inf

    @property
    def shape_name(self) -> str | None:
        """scipy's."""
        return next((spelling.scipy_name for spelling in self.spellings if spelling.scipy_name != "scale"), None)

    def log_hazard(self, ages: Floats, spread: Floats) -> Floats:
        """The logarithm of the cumulative hazard."""
        raise NotImplementedError

    def log_density(self, ages: Floats, spread: Floats) -> Floats:
        """Of the logarithm of the life."""
        raise NotImplementedError

    def shape_of(self, spread: Floats) -> Floats:
        return 1 / spread

    def spread_of(self, shape: float) -> float:
        return 1 / shape

    def log_scale_offset(self, spread: Floats) -> Floats:
        """The logarithm of scipy's ``scale``, less the location."""
        return np.zeros_like(spread)

    def parameters(self, spread: Any, location: Any) -> dict[str, Floats]:
        """By scipy's names."""
        with np.errstate(all="ignore"):
            spread = np.asarray(spread, float)
            shape = {} if self.shape_name is None else {self.shape_name: self.shape_of(spread)}
            return {**shape, "scale": np.exp(location + self.log_scale_offset(spread))}

    def coordinates(self, parameters: dict[str, float]) -> tuple[float, float]:
        """The spread and the location."""
        spread = 1.0 if self.shape_name is None else self.spread_of(parameters[self.shape_name])
        return spread, float(np.log(parameters["scale"]) - self.log_scale_offset(np.array(spread)))


def hazard_of(log_hazard: Floats) -> Floats:
    return np.asarray(np.exp(np.minimum(log_hazard, LARGEST_LOG_HAZARD)))


def log_failure_of(log_hazard: Floats) -> Floats:
    """The logarithm of the failure probability."""
    exact = np.log(-np.expm1(-hazard_of(np.maximum(log_hazard, _LOG_NEGLIGIBLE))))
    return np.where(log_hazard < _LOG_NEGLIGIBLE, log_hazard, exact)


class Weibull(LifeFamily):
    def log_hazard(self, ages: Floats, spread: Floats) -> Floats:
        return ages / spread

    def log_density(self, ages: Floats, spread: Floats) -> Floats:
        scores = ages / spread
        return np.asarray(scores - hazard_of(scores) - np.log(spread))


class Exponential(Weibull):
    """The Weibull of spread 1."""


class Lognormal(LifeFamily):
    def log_hazard(self, ages: Floats, spread: Floats) -> Floats:
        from scipy.special import log_ndtr

        scores = ages / spread
        log_tail = log_ndtr(-np.abs(scores))
        early = np.log(-np.log1p(-np.exp(np.maximum(log_tail, _LOG_NEGLIGIBLE))))
        return np.where(scores > 0, np.log(-log_tail), np.where(log_tail < _LOG_NEGLIGIBLE, log_tail, early))

    def log_density(self, ages: Floats, spread: Floats) -> Floats:
        return np.asarray(-((ages / spread) ** 2) / 2 - np.log(spread * np.sqrt(2 * np.pi)))

    def shape_of(self, spread: Floats) -> Floats:
        return spread

    def spread_of(self, shape: float) -> float:
        return shape


class Loglogistic(LifeFamily):
    def log_hazard(self, ages: Floats, spread: Floats) -> Floats:
        scores = ages / spread
        return np.where(scores < _LOG_NEGLIGIBLE, scores, np.log(np.logaddexp(0, np.maximum(scores, _LOG_NEGLIGIBLE))))

    def log_density(self, ages: Floats, spread: Floats) -> Floats:
        distances = np.abs(ages / spread)
        return np.asarray(-distances - 2 * np.log1p(np.exp(-distances)) - np.log(spread))


class Gamma(LifeFamily):
    """The location is that of the mean, and ``spread ** 2 = 1 / a + 1 / a ** 2``."""

    def log_hazard(self, ages: Floats, spread: Floats) -> Floats:
        from scipy.special import gammainc, gammaincc

        shape, density, ages = np.broadcast_arrays(self.shape_of(spread), self.log_density(ages, spread), ages)
        reach = shape * hazard_of(ages)
        is_early = ages < 0
        tail = np.empty(ages.shape)
        tail[is_early] = gammainc(shape[is_early], reach[is_early])
        tail[~is_early] = gammaincc(shape[~is_early], reach[~is_early])
        with np.errstate(all="ignore"):
            # Where a tail or its argument underflows, the first term of its series takes over.
            is_lost = (tail < 1e-290) | (reach < 1e-290)
            series = density - np.log(np.where(is_early, shape * (1 - reach / (shape + 1)), reach - shape + 1))
            log_tail = np.where(is_lost, series, np.log(tail))
            early = np.where(log_tail < _LOG_NEGLIGIBLE, log_tail, np.log(-np.log1p(-np.exp(log_tail))))
            return np.where(ages == np.inf, np.inf, np.where(is_early, early, np.log(-log_tail)))

    def log_density(self, ages: Floats, spread: Floats) -> Floats:
        from scipy.special import gammaln

        shape = self.shape_of(spread)
        ages = np.minimum(ages, LARGEST_LOG_HAZARD)
        stirling = np.log(shape / (2 * np.pi)) / 2 - 1 / (12 * shape)
        peak = np.where(shape > 1e3, stirling, shape * np.log(shape) - shape - gammaln(shape))
        return np.asarray(peak + shape * (ages - np.expm1(ages)))

    def shape_of(self, spread: Floats) -> Floats:
        return np.asarray((1 + np.sqrt(1 + 4 * spread**2)) / (2 * spread**2))

    def spread_of(self, shape: float) -> float:
        return float(np.sqrt(1 + shape) / shape)

    def log_scale_offset(self, spread: Floats) -> Floats:
        return -np.log(self.shape_of(spread))


class Gompertz(LifeFamily):
    """The cumulative hazard is ``expm1(growth * exp(age)) / expm1(growth)``, with ``growth = 1 / spread - spread``.

    At a spread of 1 it has become the exponential. Beyond that the formulas are the Weibull's, whose hazard falls.
    """

    largest_spread = 1.0

    def log_hazard(self, ages: Floats, spread: Floats) -> Floats:
        growth = self._growth(spread)
        rising = ages + _log_exprel(growth * hazard_of(ages)) - _log_exprel(growth)
        return np.where(spread < 1, rising, ages / spread)

    def log_density(self, ages: Floats, spread: Floats) -> Floats:
        growth = self._growth(spread)
        log_hazard = np.minimum(self.log_hazard(ages, spread), LARGEST_LOG_HAZARD)
        # The slope of the cumulative hazard on logarithmic axes.
        log_slope = np.where(spread < 1, np.log(1 / _exprel_of_negative(growth * hazard_of(ages))), -np.log(spread))
        return np.asarray(log_slope + log_hazard - np.exp(log_hazard))

    def shape_of(self, spread: Floats) -> Floats:
        return np.asarray(1 / np.expm1(self._growth(spread)))

    def spread_of(self, shape: float) -> float:
        growth = np.logaddexp(0, -np.log(shape))
        return float(2 / (growth + np.sqrt(growth**2 + 4)))

    def log_scale_offset(self, spread: Floats) -> Floats:
        return -np.log(self._growth(spread))

    def _growth(self, spread: Floats) -> Floats:
        return np.maximum(1 / spread - spread, 0)


def _exprel_of_negative(values: Floats) -> Floats:
    """``(1 - exp(-x)) / x``."""
    positive = np.maximum(values, 1e-300)
    return np.asarray(-np.expm1(-positive) / positive)


def _log_exprel(values: Floats) -> Floats:
    """``log(expm1(x) / x)``, for x of any size from 0 up."""
    return np.asarray(values + np.log(_exprel_of_negative(values)))
