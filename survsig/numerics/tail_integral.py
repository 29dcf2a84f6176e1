"""Integrate a survival function from given ages to infinity, on any scale of time.

A general quadrature has to guess where the function lives, and can miss it altogether. A survival function never
rises, so the ends of a piece bound its integral, and no drop can hide between the points that were looked at.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from survsig.arrays import Floats
from survsig.numerics import log_time
from survsig.numerics.log_time import END_OF_TIME, LADDER, LONGEST_TRUSTED_SPAN

_TOLERANCE = 1e-13
_POINTS = 11


def tail_integrals(survival: Callable[[Floats], Floats], ages: Floats, steps: Floats) -> Floats:
    """The integral of ``survival`` from each age on, to about eleven digits. It may jump at the ``steps``."""
    ages = np.clip(ages, LADDER[0], LADDER[-2])
    edges = log_time.edges_with(ages, steps)
    edges = edges[edges >= ages.min(initial=1)]
    beyond = _beyond_the_ladder(survival(LADDER[-2:]))
    if beyond == np.inf:
        return np.full(len(ages), np.inf)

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
        done = (errors <= _TOLERANCE * lower_bounds[judges[segments]] + 1e-305) | log_time.is_instant(starts, stops)
        settled += np.bincount(segments[done], estimates[done], len(edges))
        is_trusted = log_time.log_spans(starts, stops)[~done] < LONGEST_TRUSTED_SPAN
        wholes, segments = estimates[~done], np.tile(segments[~done], 2)
        starts, stops = log_time.split(starts[~done], stops[~done], edges)
        estimates, least, most = _lobatto(survival, starts, stops)
        changes = np.where(is_trusted, np.abs(estimates.reshape(2, -1).sum(axis=0) - wholes), np.inf)
        errors = np.minimum(np.tile(changes, 2), most - least)
    integrals: Floats = _from_each_on(settled)[np.searchsorted(edges, ages)]
    return integrals


def _from_each_on(parts: Floats) -> Floats:
    return np.cumsum(parts[::-1])[::-1]


def _beyond_the_ladder(last_heights: Floats) -> float:
    """What still lives there falls as a power of the time, or not at all."""
    if last_heights[1] == 0:
        return 0.0
    power = np.log(last_heights[0] / last_heights[1]) / np.log(LADDER[-1] / LADDER[-2])
    return float(END_OF_TIME * last_heights[1] / (power - 1)) if power > 1 + 1e-9 else np.inf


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
    least, most = ((np.diff(times) * side).sum(axis=1) for side in (heights[:, 1:], heights[:, :-1]))
    return np.clip(log_time.log_spans(starts, stops) * ((times * heights) @ weights), least, most), least, most
