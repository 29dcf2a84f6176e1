"""The cumulative hazard of a distribution at times when its survival probability is too small for a float."""

import math

import numpy as np

from survsig.components.far_hazards import unknown_hazard
from survsig.components.model import Model
from survsig.dependence.hazards import plain_hazards
from survsig.util.arrays import Floats

# The logarithm of a cumulative hazard that still leaves the survival probability all its digits.
FAR = math.log(600)
_LEAST_SUBNORMAL = 700


def far_hazards(model: Model, times: Floats, upper: bool) -> Floats:
    """The cumulative hazard of a precise model, however large."""
    hazards = plain_hazards(model, times, upper)
    if (far := hazards > _LEAST_SUBNORMAL).any():
        if not model._has_far_hazards and np.isfinite(hazards[far]).any():
            raise unknown_hazard(times[far].min())
        with np.errstate(over="ignore"):
            hazards[far] = np.exp(model._far_log_hazards(times[far], np.log(hazards[far])))
    return hazards
