"""Adaptive interpolation and quadrature of functions that are given by their logarithms, so that nothing underflows."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev, legendre

from survsig.util.arrays import Floats, Ints

_DEGREE = 12
_MOST_PANELS = 1500
# At a kink, panels narrower than this may err in inverse proportion to their width, as they hold so little.
_NARROW = 0.01
# A panel that may err by this much is a straight line, which cannot overshoot.
_ROUGH = 0.01
_GAUSS_POINTS = 12
# Of the last Legendre coefficients, beside the integral. Gauss's rule errs by less than the square of this.
_QUADRATURE_TOLERANCE = 3e-6
_MOST_HALVINGS = 30
_MOST_PIECES = 400_000
LOG_OF_NOTHING = -1e4


class UnresolvedError(ArithmeticError):
    """The function is too rough for the accuracy that was asked."""


def tabulated(function: Callable[[Floats], Floats], edges: Floats, tolerances: Callable[[Floats], Floats]) -> Any:
    """A piecewise polynomial, scipy's ``PPoly``, that goes on in straight lines beyond the ``edges``.

    Panels are halved until their last Chebyshev coefficients are within the ``tolerances`` of all their values.
    """
    from scipy.interpolate import PPoly

    shares, to_series, to_powers = _chebyshev_rule()
    starts, stops = edges[:-1], edges[1:]
    kept_starts, kept_powers = [], []
    while len(starts):
        widths = stops - starts
        places = starts[:, None] + widths[:, None] * shares
        values = function(places.ravel()).reshape(places.shape)
        if len(starts) > _MOST_PANELS or not np.isfinite(values).all():
            raise UnresolvedError
        series = (values - values[:, :1]) @ to_series
        allowed = tolerances(values).min(axis=1) * (1 + _NARROW / widths)
        is_done = (abs(series[:, -2:]).sum(axis=1) <= allowed) | (widths < 1e-13 * (1 + abs(starts)))
        powers = series @ to_powers
        is_rough = (allowed > _ROUGH) | (abs(series[:, -2:]).sum(axis=1) > allowed)
        powers[is_rough] = 0
        powers[is_rough, 1] = (values[:, -1] - values[:, 0])[is_rough]
        powers[:, 0] += values[:, 0]
        kept_starts.append(starts[is_done])
        kept_powers.append((powers / widths[:, None] ** np.arange(_DEGREE + 1))[is_done])
        middles = (starts + widths / 2)[~is_done]
        starts, stops = np.append(starts[~is_done], middles), np.append(middles, stops[~is_done])
    starts = np.concatenate(kept_starts)
    order = np.argsort(starts)
    table = PPoly(np.concatenate(kept_powers)[order].T[::-1], np.append(starts[order], edges[-1]))
    ends = edges[[0, -1]]
    lines = np.zeros((_DEGREE + 1, 2))
    lines[-2] = table(ends, 1)
    lines[-1] = table(ends) - [lines[-2, 0], 0]
    coefficients = np.column_stack([lines[:, 0], table.c, lines[:, 1]])
    return PPoly(coefficients, np.concatenate([[ends[0] - 1], table.x, [ends[1] + 1]]))


def log_integrals(log_integrands: Callable[[Ints, Floats], Floats], cuts: Floats) -> Floats:
    """``[kind, row]``: the logarithms of integrals over the sorted ``cuts[row]``, between which they are smooth.

    ``log_integrands(rows, places[piece, point])`` gives ``[kind, piece, point]``.
    """
    shares, weights = _gauss_rule()
    rows, columns = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    starts, stops = cuts[rows, columns], cuts[rows, columns + 1]
    settled: Any = None
    for _ in range(_MOST_HALVINGS):
        widths = stops - starts
        logs = log_integrands(rows, starts[:, None] + widths[:, None] * shares)
        peaks = logs.max(axis=2, initial=LOG_OF_NOTHING)
        moments = np.exp(np.maximum(logs - peaks[..., None], -100)) @ weights
        with np.errstate(divide="ignore"):
            areas = np.log(moments[..., 0] * widths) + peaks
            errors = np.log((abs(moments[..., 1]) + abs(moments[..., 2])) * widths) + peaks
        if settled is None:
            settled = np.full((len(logs), len(cuts)), LOG_OF_NOTHING)
        totals = _added(settled, rows, areas)
        is_open = (errors > np.maximum(totals[:, rows] + np.log(_QUADRATURE_TOLERANCE), -900)).any(axis=0)
        if not is_open.any() or 2 * is_open.sum() > _MOST_PIECES:
            break
        settled = _added(settled, rows[~is_open], areas[:, ~is_open])
        middles = (starts + widths / 2)[is_open]
        rows = np.tile(rows[is_open], 2)
        starts, stops = np.append(starts[is_open], middles), np.append(middles, stops[is_open])
    if 2 * is_open.sum() > _MOST_PIECES:
        raise UnresolvedError
    return totals


def _added(totals: Floats, rows: Ints, logs: Floats) -> Floats:
    totals = totals.copy()
    for total, own in zip(totals, logs, strict=True):
        np.logaddexp.at(total, rows, own)
    return totals


@cache
def _chebyshev_rule() -> tuple[Floats, Floats, Floats]:
    """Points from 0 to 1, and the matrices that take values there to a Chebyshev series, and that to powers."""
    points = chebyshev.chebpts2(_DEGREE + 1)
    to_powers = np.zeros((_DEGREE + 1, _DEGREE + 1))
    for degree in range(_DEGREE + 1):
        to_powers[degree, : degree + 1] = Chebyshev.basis(degree, [0, 1]).convert(kind=Polynomial).coef
    return (points + 1) / 2, np.linalg.inv(chebyshev.chebvander(points, _DEGREE)).T, to_powers


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    """Points from 0 to 1, and weights that give the mean and the last two Legendre coefficients."""
    points, weights = legendre.leggauss(_GAUSS_POINTS)
    degrees = np.array([0, _GAUSS_POINTS - 2, _GAUSS_POINTS - 1])
    basis = legendre.legvander(points, _GAUSS_POINTS - 1)[:, degrees]
    return (points + 1) / 2, basis * weights[:, None] * (degrees + 0.5)
