"""Priors on the parameters of a named family."""

import math
from dataclasses import dataclass
from typing import Any

from survsig.components.families.named import Spelling

_NORMAL_RANGE_OF_95 = 2 * 1.959964


def prior_between(low: float, high: float, is_positive: bool) -> Any:
    """A lognormal with 95% of its mass in this range; a normal, for a parameter of either sign."""
    from scipy import stats

    if low == high:
        return low
    if not is_positive:
        return stats.norm((low + high) / 2, (high - low) / _NORMAL_RANGE_OF_95)
    return stats.lognorm(math.log(high / low) / _NORMAL_RANGE_OF_95, scale=math.sqrt(low * high))


@dataclass(frozen=True)
class ScipyPrior:
    """The quantiles of scipy's parameter, under a prior on one of its spellings."""

    prior: Any
    spelling: Spelling

    def ppf(self, shares: Any) -> Any:
        quantile = self.prior.isf if self.spelling.is_decreasing else self.prior.ppf
        return self.spelling.to_scipy(quantile(shares))

    def isf(self, shares: Any) -> Any:
        quantile = self.prior.ppf if self.spelling.is_decreasing else self.prior.isf
        return self.spelling.to_scipy(quantile(shares))
