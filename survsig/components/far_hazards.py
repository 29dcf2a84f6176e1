"""The logarithm of a cumulative hazard, at times when the survival probability is too small for a float."""

from collections.abc import Callable

import numpy as np

from survsig.errors import InputError
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats

_STEP = 0.25
_OFFSETS = np.exp(np.arange(-32, 14, _STEP))
_NEAR_OVERFLOW = 300
_NEAR_UNDERFLOW = 1e-250


def checked_log_hazards(probabilities: Callable[[Floats], Floats], times: Floats, rough: Floats) -> Floats:
    """``rough``, which is what the survival function gives, unless that reached 0 by underflow."""
    is_lost = np.isinf(rough) & np.isfinite(times)
    if is_lost.any():
        end = quantiles(probabilities, np.ones(1))
        if 0 < end[0] < np.inf and probabilities(np.nextafter(end, 0))[1, 0] < _NEAR_UNDERFLOW:
            raise unknown_hazard(times[is_lost].min())
    return rough


def log_hazards_from_density(
    log_density: Callable[[Floats], Floats], longest_life: float, times: Floats, rough: Floats
) -> Floats:
    found = rough.copy()
    inside = times < longest_life
    found[inside] = _by_integration(log_density, times[inside])
    overflows = inside & ~np.isfinite(found)
    if not overflows.any():
        return found
    # A hazard that passes 1e308 is a power of the time to all digits, or grows so fast that it hardly matters.
    earlier = times[overflows].min() * 2.0 ** -np.arange(1000)
    with np.errstate(all="ignore"):
        known = np.log(-log_density(earlier))
    last = min(int(np.isfinite(known).argmax()), len(known) - 2)
    if not known[last] > _NEAR_OVERFLOW:
        raise unknown_hazard(times[overflows].min())
    doublings = np.log2(times[overflows] / earlier[last])
    found[overflows] = known[last] + (known[last] - known[last + 1]) * doublings
    return found


def _by_integration(log_density: Callable[[Floats], Floats], times: Floats) -> Floats:
    """From the density's integral from each time on, taken in logarithms."""
    with np.errstate(all="ignore"):
        offsets = np.outer(times / np.abs(log_density(times)).clip(1, 1e200), _OFFSETS)
        logs = log_density(times[:, None] + offsets) + np.log(_STEP * offsets)
        log_survival = np.logaddexp.reduce(np.where(np.isnan(logs), -np.inf, logs), axis=1)
        return np.asarray(np.log(-log_survival))


def unknown_hazard(time: float) -> InputError:
    return InputError(
        f"some components outlive the age {time:g}, by which their model's survival has underflowed: give earlier "
        "times, a scipy distribution with an exact logpdf, or a Copula in place of a Frailty"
    )
