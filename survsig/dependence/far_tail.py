"""The cumulative hazard of a distribution at times when its survival probability is too small for a float."""

import math
from functools import partial
from typing import TypeGuard

import numpy as np

from survsig.components.model import AtTrials, Model
from survsig.components.precise import Distribution
from survsig.components.trials import Drawn
from survsig.dependence.hazards import plain_hazards
from survsig.errors import InputError
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats

# The logarithm of a cumulative hazard that still leaves the survival probability all its digits.
FAR = math.log(600)
_LEAST_SUBNORMAL = 700
_STEP = 0.25
_OFFSETS = np.exp(np.arange(-32, 14, _STEP))
_NEAR_OVERFLOW = 300


def far_hazards(model: Model, times: Floats, upper: bool) -> Floats:
    """The cumulative hazard of a precise model, however large."""
    hazards = plain_hazards(model, times, upper)
    if (far := hazards > _LEAST_SUBNORMAL).any():
        if not _has_log_density(model) and np.isfinite(hazards[far]).any():
            raise unknown_hazard(times[far].min())
        with np.errstate(over="ignore"):
            hazards[far] = np.exp(far_log_hazards(model, times[far], np.log(hazards[far])))
    return hazards


def _has_log_density(model: Model) -> TypeGuard[Distribution]:
    return isinstance(model, Distribution) and hasattr(model.source, "logpdf") and hasattr(model.source, "support")


def far_log_hazards(model: Model, times: Floats, rough: Floats) -> Floats:
    """``rough`` is what the survival function itself gives."""
    if isinstance(model, Drawn):
        return model.log_hazards(times)
    if isinstance(model, AtTrials):
        return far_log_hazards(model.model, model.times_of(times), rough)
    if not _has_log_density(model):
        end = quantiles(partial(model._probabilities, upper=False), np.ones(1))
        is_lost = np.isinf(rough) & np.isfinite(times)
        if is_lost.any() and 0 < end[0] < np.inf and model._probabilities(np.nextafter(end, 0), False)[1, 0] < 1e-250:
            raise unknown_hazard(times[is_lost].min())
        return rough
    found, inside = rough.copy(), times < model.source.support()[1]
    found[inside] = _from_density(model, times[inside])
    if (overflows := inside & ~np.isfinite(found)).any():
        # A hazard that passes 1e308 is a power of the time to all digits, or grows so fast that it hardly matters.
        earlier = times[overflows].min() * 2.0 ** -np.arange(1000)
        with np.errstate(all="ignore"):
            known = np.log(-model._evaluated("logpdf", earlier))
        last = min(int(np.isfinite(known).argmax()), len(known) - 2)
        if not known[last] > _NEAR_OVERFLOW:
            raise unknown_hazard(times[overflows].min())
        found[overflows] = known[last] + (known[last] - known[last + 1]) * np.log2(times[overflows] / earlier[last])
    return found


def _from_density(model: Distribution, times: Floats) -> Floats:
    """The density's integral from each time on, taken in logarithms."""
    with np.errstate(all="ignore"):
        offsets = np.outer(times / np.abs(model._evaluated("logpdf", times)).clip(1, 1e200), _OFFSETS)
        logs = model._evaluated("logpdf", times[:, None] + offsets) + np.log(_STEP * offsets)
        return np.asarray(np.log(-np.logaddexp.reduce(np.where(np.isnan(logs), -np.inf, logs), axis=1)))


def unknown_hazard(time: float) -> InputError:
    return InputError(
        f"some components outlive the age {time:g}, by which their model's survival has underflowed: give earlier "
        "times, a scipy distribution with an exact logpdf, or a Copula in place of a Frailty"
    )
