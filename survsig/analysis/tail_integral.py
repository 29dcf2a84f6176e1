"""Integrate a survival function from given ages to infinity, on any scale of time.

A general quadrature has to guess where the function lives, and can miss it altogether. A survival function never
rises, so the ends of a piece bound its integral, and no drop can hide between the points that were looked at.
"""

from collections.abc import Callable
from functools import cache

import numpy as np

from survsig.analysis.quantiles import END_OF_TIME
from survsig.arrays import Floats
from survsig.errors import InputError

_POWERS = 2.0 ** np.array([4, 8, 16, 32, 64, 128, 256, 512])
_LADDER = np.concatenate([[1 / END_OF_TIME], 1 / _POWERS[::-1], [1], _POWERS, [END_OF_TIME]])
_TOLERANCE = 1e-13
_POINTS = 11
# Off centre, so that the errors of evenly spaced steps do not cancel.
_SPLIT = 0.4637
# Two rules that agree over a longer span of log-time may both have missed the same thing.
_LONGEST_TRUSTED_SPAN = 3.0
_MOST_PIECES = 500_000


def tail_integrals(survival: Callable[[Floats], Floats], ages: Floats) -> Floats:
    """The integral of ``survival`` from each age on, to about eleven digits."""
    ages = np.clip(ages, _LADDER[0], _LADDER[-2])
    edges = np.unique(np.concatenate([ages, _LADDER[ages.min(initial=1) <= _LADDER]]))
    beyond = _beyond_the_ladder(survival(_LADDER[-2:]))
    if beyond == np.inf:
        return np.full(len(ages), np.inf)

    settled = np.append(np.zeros(len(edges) - 1), beyond)
    starts, stops, segments = edges[:-1], edges[1:], np.arange(len(edges) - 1)
    # A piece must be accurate beside the integral from the last age before it.
    judges = np.maximum.accumulate(np.where(np.isin(edges, ages), np.arange(len(edges)), 0))
    estimates, least, most = _lobatto(survival, starts, stops)
    errors = most - least
    while len(starts):
        if len(starts) > _MOST_PIECES + 4 * len(edges):
            raise InputError("the survival function has too many steps to integrate: give smoother models")
        lower_bounds = _from_each_on(settled + np.bincount(segments, least, len(edges)))
        done = (errors <= _TOLERANCE * lower_bounds[judges[segments]] + 1e-305) | (stops <= starts * (1 + 1e-15))
        settled += np.bincount(segments[done], estimates[done], len(edges))
        starts, stops, segments, wholes = starts[~done], stops[~done], segments[~done], estimates[~done]
        spans = _log_spans(starts, stops)
        middles = starts * np.exp(_SPLIT * spans)
        starts, stops, segments = np.append(starts, middles), np.append(middles, stops), np.tile(segments, 2)
        estimates, least, most = _lobatto(survival, starts, stops)
        changes = np.where(spans < _LONGEST_TRUSTED_SPAN, np.abs(estimates.reshape(2, -1).sum(0) - wholes), np.inf)
        errors = np.minimum(np.tile(changes, 2), most - least)
    integrals: Floats = _from_each_on(settled)[np.searchsorted(edges, ages)]
    return integrals


def _from_each_on(parts: Floats) -> Floats:
    return np.cumsum(parts[::-1])[::-1]


def _log_spans(starts: Floats, stops: Floats) -> Floats:
    return np.log1p((stops - starts) / starts)


def _beyond_the_ladder(last_heights: Floats) -> float:
    """What still lives there falls as a power of the time, or not at all."""
    if last_heights[1] == 0:
        return 0.0
    power = np.log(last_heights[0] / last_heights[1]) / np.log(_LADDER[-1] / _LADDER[-2])
    return float(END_OF_TIME * last_heights[1] / (power - 1)) if power > 1 + 1e-9 else np.inf


@cache
def _lobatto_rule() -> tuple[Floats, Floats]:
    """Points from 0 to 1, both ends included, and their weights."""
    legendre = np.polynomial.Legendre.basis(_POINTS - 1)
    points = np.concatenate([[-1], legendre.deriv().roots(), [1]])
    return (points + 1) / 2, 1 / (_POINTS * (_POINTS - 1) * legendre(points) ** 2)


def _lobatto(survival: Callable[[Floats], Floats], starts: Floats, stops: Floats) -> tuple[Floats, Floats, Floats]:
    """For each piece an estimate by a rule in log-time, and a lower and an upper bound."""
    points, weights = _lobatto_rule()
    spans = _log_spans(starts, stops)
    times = starts[:, None] * np.exp(np.outer(spans, points))
    times[:, -1] = stops
    heights = survival(times.ravel()).reshape(times.shape)
    least, most = ((np.diff(times) * side).sum(axis=1) for side in (heights[:, 1:], heights[:, :-1]))
    return np.clip(spans * ((times * heights) @ weights), least, most), least, most
