"""The hazard that a component meets on its way to each of several moments, and how likely it is to see them."""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from survsig.components.independent import cumulative_hazard, rises_between, sharpened
from survsig.components.mixture import Exposure as Exposure  # a part of what Histories gives
from survsig.components.model import Model
from survsig.util.arrays import Floats

# From a model, distinct ages and whether to take its best case: the cumulative hazards.
Hazards: TypeAlias = Callable[[Model, Floats, bool], Floats]


def plain_hazards(model: Model, ages: Floats, upper: bool) -> Floats:
    """Infinite where survival underflows. That will do wherever a component must live through all of it."""
    return cumulative_hazard(model._probabilities(ages, upper))


def hazard_rises(model: Model, ages: Floats, gains: Floats, upper: bool, hazards_of: Hazards) -> Floats:
    """``[moment, row]``, the first from before birth. ``gains`` are the steps between the ages, with all digits."""
    distinct, places = np.unique(ages, return_inverse=True)
    hazards = hazards_of(model, distinct, upper)[places].reshape(ages.shape)
    rises = rises_between(hazards)
    rises[1:] = sharpened(model, rises[1:], hazards[:-1], ages[:-1], gains)
    return rises


def state_probabilities(rises: Floats) -> Floats:
    """``[moments seen, row]``, from the hazard ``[moment, row]`` that is added on the way to each moment."""
    reached: Floats = np.exp(-np.vstack([np.zeros(rises.shape[1]), rises.cumsum(axis=0)]))
    reached[:-1] *= -np.expm1(-rises)
    return reached


def rises_to_states(probabilities: Floats) -> Floats:
    """The inverse of `state_probabilities`."""
    below = probabilities.cumsum(axis=0)[:-1]
    at_least = probabilities[::-1].cumsum(axis=0)[-2::-1]
    return rises_between(cumulative_hazard(np.array([below, at_least])))
