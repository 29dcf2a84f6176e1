"""Find where the heavy tail of a survival function has been lost to rounding."""

from collections.abc import Callable

import numpy as np

from survsig.util.arrays import Floats

# A tail is doubted if it could change a mean by this share.
NOTICEABLE = 1e-7
_STEP = 16.0
_TIMES: Floats = np.power(_STEP, np.arange(-50, 201))
_ROUNDING = 1e-16
_NEAR_ROUNDING = 1e-11
_SHORT_SPAN = 1e-6
_LONG_SPAN = 0.2


def time_of_loss(survival: Callable[[Floats], Floats], ages: Floats) -> float | None:
    """When a tail that matters to the integral from one of the ``ages`` loses its digits, if any does.

    Such a tail falls as a low power to near a rounding error. Then it goes in steps, or over a cliff.
    """
    heights = survival(_TIMES)
    with np.errstate(divide="ignore", invalid="ignore"):
        powers = np.append(np.nan, np.log(heights[:-1] / heights[1:]) / np.log(_STEP))  # on the way to each time
        is_gentle = (powers > 0) & (powers < 3.5) & (powers < np.roll(powers, 1) + 1)
    places = np.flatnonzero((is_gentle & (heights < _NEAR_ROUNDING))[:-1])
    if not len(places):
        return None
    times = _TIMES[places]
    power = powers[places]
    height = heights[places]
    with np.errstate(divide="ignore", invalid="ignore"):
        short = np.log(height / survival(times * np.exp(_SHORT_SPAN))) / _SHORT_SPAN
        long = np.log(height / survival(times * np.exp(_LONG_SPAN))) / _LONG_SPAN
        is_stepped = (height > _ROUNDING) & (np.abs(short - long) > 0.1 * long)
    is_lost = is_stepped | (powers[places + 1] > power + 2.5)
    areas = _TIMES * heights
    # What is left of the area by the time that nothing but rounding is.
    losses = areas[places] * np.minimum(_ROUNDING / height, 1) ** np.maximum(1 - 1 / power, 0)
    for place, loss in zip(places[is_lost], losses[is_lost], strict=True):
        if len(affected := ages[ages < _TIMES[place + 1]]):
            oldest = min(int(np.searchsorted(_TIMES, affected.max())), place)
            if loss > NOTICEABLE * areas[oldest:].max():
                return float(_TIMES[place])
    return None
