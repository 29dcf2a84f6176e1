"""Integrate a survival function from given ages to infinity, on any scale of time.

A general quadrature has to guess where the function lives, and can miss it altogether. A survival function never
rises, so the ends of a piece bound its integral, and no drop can hide between the points that were looked at.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from survsig.errors import warn
from survsig.numerics import log_time
from survsig.numerics.far_tail import is_rounded
from survsig.numerics.log_time import END_OF_TIME, LADDER, LONGEST_TRUSTED_SPAN
from survsig.numerics.lost_tail import NOTICEABLE, time_of_loss
from survsig.util.arrays import Floats

_TOLERANCE = 1e-13
_POINTS = 11
# The power of the tail is measured at the end of time, and halfway there in log-time.
_FAR_TIMES = np.array([2.0**384, 2.0**400, END_OF_TIME / 2**16, END_OF_TIME])
_OUT_OF_REACH = "the tail of the lifetime is out of reach"


def tail_integrals(survival: Callable[[Floats], Floats], ages: Floats, steps: Floats) -> Floats:
    """The integral of ``survival`` from each age on, to about eleven digits. It may jump at the ``steps``.

    It warns if the answer rests on a tail that cannot be computed.
    """
    ages = np.clip(ages, LADDER[0], LADDER[-2])
    edges = log_time.edges_with(ages, steps)
    edges = edges[edges >= ages.min(initial=1)]
    beyond, doubt = _beyond_the_ladder(survival(_FAR_TIMES))
    if beyond == np.inf:
        if doubt:
            _warn_of_the_end_of_time()
        return np.full(len(ages), np.inf)

    tolerance = _TOLERANCE
    if (lost_at := time_of_loss(survival, ages)) is not None:
        tolerance = NOTICEABLE
        warn(
            f"{_OUT_OF_REACH}: a survival function loses its digits from about time {lost_at:.0e}, so the mean is too "
            "short, and may truly be infinite. Give a distribution with a logpdf, or with an sf that is not 1 - cdf"
        )
    heights = survival(edges)
    is_open = (heights[:-1] != heights[1:]) & ~log_time.is_instant(edges[:-1], edges[1:])
    settled = np.append(np.where(is_open, 0, heights[:-1] * np.diff(edges)), beyond)
    segments = np.flatnonzero(is_open)
    starts, stops = edges[segments], edges[segments + 1]
    # A piece must be accurate beside the integral from the last age before it.
    judges = np.maximum.accumulate(np.where(np.isin(edges, ages), np.arange(len(edges)), 0))
    estimates, least, most = _lobatto(survival, starts, stops)
    errors = most - least
    while len(starts):
        lower_bounds = _from_each_on(settled + np.bincount(segments, least, len(edges)))
        done = (errors <= tolerance * lower_bounds[judges[segments]] + 1e-305) | log_time.is_instant(starts, stops)
        settled += np.bincount(segments[done], estimates[done], len(edges))
        is_trusted = log_time.log_spans(starts, stops)[~done] < LONGEST_TRUSTED_SPAN
        wholes = estimates[~done]
        segments = np.tile(segments[~done], 2)
        starts, stops = log_time.split(starts[~done], stops[~done], edges)
        estimates, least, most = _lobatto(survival, starts, stops)
        changes = np.where(is_trusted, np.abs(estimates.reshape(2, -1).sum(axis=0) - wholes), np.inf)
        errors = np.minimum(np.tile(changes, 2), most - least)
    integrals: Floats = _from_each_on(settled)[np.searchsorted(edges, ages)]
    if (doubt > NOTICEABLE * integrals).any():
        _warn_of_the_end_of_time()
    return integrals


def _from_each_on(parts: Floats) -> Floats:
    return np.cumsum(parts[::-1])[::-1]


def _beyond_the_ladder(heights: Floats) -> tuple[float, float]:
    """What still lives there is taken to fall as a power of the time. The integral, and how far it may be off."""
    if heights[-1] < 1e-290:
        return 0.0, 0.0
    earlier, power = np.log(heights[::2] / heights[1::2]) / np.log(_FAR_TIMES[1::2] / _FAR_TIMES[::2])
    if power > 1 + 1e-9:
        integral = float(END_OF_TIME * heights[-1] / (power - 1))
        return integral, integral * min(abs(power - earlier) / (power - 1), 1)
    # A wide lognormal gets steeper and steeper, and 1 - cdf may come to rest a rounding error above 0.
    is_steepening = power + 4 * (power - earlier) > 1 + 1e-6
    may_end = is_steepening or (heights[-1] < 1e-14 and is_rounded(heights)[-1])
    return np.inf, np.inf if may_end else 0.0


def _warn_of_the_end_of_time() -> None:
    warn(
        f"{_OUT_OF_REACH}: its mean rests on times past {END_OF_TIME:.0e}, and may be wrong or wrongly infinite. "
        "Check the models' parameters, or use quantiles"
    )


@cache
def _lobatto_rule() -> tuple[Floats, Floats]:
    """Points from 0 to 1, both ends included, and their weights."""
    legendre = np.polynomial.Legendre.basis(_POINTS - 1)
    points = np.concatenate([[-1], legendre.deriv().roots().real, [1]])
    return (points + 1) / 2, 1 / (_POINTS * (_POINTS - 1) * legendre(points) ** 2)


def _lobatto(survival: Callable[[Floats], Floats], starts: Floats, stops: Floats) -> tuple[Floats, Floats, Floats]:
    """For each piece an estimate by a rule in log-time, and a lower and an upper bound."""
    shares, weights = _lobatto_rule()
    times = log_time.points_within(starts, stops, shares)
    heights = survival(times.ravel()).reshape(times.shape)
    widths = np.diff(times)
    least = (widths * heights[:, 1:]).sum(axis=1)
    most = (widths * heights[:, :-1]).sum(axis=1)
    estimate = log_time.log_spans(starts, stops) * ((times * heights) @ weights)
    return np.clip(estimate, least, most), least, most
