"""The cumulative hazard of a distribution at times when its survival probability is too small for a float."""

import math
from collections.abc import Callable

import numpy as np

from survsig.components.far_hazards import unknown_hazard
from survsig.components.model import Model
from survsig.dependence.hazards import plain_hazards
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats

# The logarithm of a cumulative hazard that still leaves the survival probability all its digits.
FAR = math.log(600)
_LEAST_SUBNORMAL = 700
_MOST_SEARCHES = 128
_BEYOND_FLOATS = 710


def far_hazards(model: Model, times: Floats, upper: bool) -> Floats:
    """The cumulative hazard of a precise model, however large."""
    hazards = plain_hazards(model, times, upper)
    if (far := hazards > _LEAST_SUBNORMAL).any():
        if not model._has_far_hazards and np.isfinite(hazards[far]).any():
            raise unknown_hazard(times[far].min())
        with np.errstate(over="ignore"):
            hazards[far] = np.exp(model._far_log_hazards(times[far], np.log(hazards[far])))
    return hazards


def times_of_hazards(hazards_at: Callable[[Floats], Floats], sought: Floats, is_smooth: bool) -> Floats:
    """The first times at which a cumulative hazard reaches each of these.

    A smooth one takes an integral at each far time. So only some are searched for, and the rest are interpolated
    between those in logarithms, in which a Weibull's is straight.
    """
    if not len(sought):
        return np.empty(0)
    if is_smooth and len(sought) > _MOST_SEARCHES:
        knots = np.unique(np.quantile(sought, np.linspace(0, 1, _MOST_SEARCHES), method="nearest"))
        times = times_of_hazards(hazards_at, knots, is_smooth).clip(np.finfo(float).tiny)
        logs = np.interp(np.log(sought), np.log(knots), np.log(times).clip(max=_BEYOND_FLOATS))
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(logs))

    def states(times: Floats) -> Floats:
        has_failed = hazards_at(times) >= sought
        return np.array([has_failed, ~has_failed], float)

    return quantiles(states, np.ones(len(sought)))
