"""Adaptive interpolation and quadrature of functions that are given by their logarithms, so that nothing underflows."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev, legendre

from survsig.util.arrays import Floats, Ints

_DEGREE = 12
_MOST_PANELS = 400
# A panel that may err by this much is a straight line, which cannot overshoot.
_ROUGH = 0.01
_MOST_NOISE = 1e-9
_GAUSS_POINTS = 12
# Of the last Legendre coefficients, beside the integral. Gauss's rule errs by less than the square of this.
_QUADRATURE_TOLERANCE = 3e-6
_LOG_NEGLIGIBLE = -34
_MOST_HALVINGS = 30
_MOST_PIECES = 400_000
LOG_OF_NOTHING = -1e4


class UnresolvedError(ArithmeticError):
    """The function is too rough for the accuracy that was asked."""


class Table:
    """A piecewise polynomial that goes on in straight lines beyond the ``edges``, and is worked out as it is read.

    Panels are halved until their last Chebyshev coefficients are within the ``tolerances(values, widths)``.
    """

    def __init__(
        self, function: Callable[[Floats], Floats], edges: Floats, tolerances: Callable[[Floats, Floats], Floats]
    ) -> None:
        self._function = function
        self._edges = edges
        self._tolerances = tolerances
        self._is_known = np.zeros(len(edges) - 1, bool)
        self._starts = np.empty(0)
        self._powers = np.empty((0, _DEGREE + 1))
        self._polynomial: Any = None

    def __call__(self, places: Floats, derivative: int = 0) -> Floats:
        if not places.size:
            return np.empty(places.shape)
        if not self._is_known.all():
            self._cover(places.min(), places.max())
        return np.asarray(self._polynomial(places, derivative))

    def edges(self, until: float = np.inf) -> Floats:
        """Those of the panels, at least as far as this place."""
        self._cover(-np.inf, until)
        return np.append(self._starts, self._edges[np.flatnonzero(self._is_known)[-1] + 1])

    def _cover(self, low: float, high: float) -> None:
        from scipy.interpolate import PPoly

        first, last = np.searchsorted(self._edges[1:-1], [low, high], side="right")
        wanted = first + np.flatnonzero(~self._is_known[first : last + 1])
        if not len(wanted):
            return
        starts, powers = self._panels(self._edges[wanted], self._edges[wanted + 1])
        self._is_known[wanted] = True
        order = np.argsort(starts := np.append(self._starts, starts))
        self._starts, self._powers = starts[order], np.vstack([self._powers, powers])[order]
        used = max(np.flatnonzero(self._powers.any(axis=0)).max(initial=0), 1) + 1
        ends = np.array([self._starts[0], self._edges[np.flatnonzero(self._is_known)[-1] + 1]])
        inner = PPoly(self._powers[:, :used].T[::-1], np.append(self._starts, ends[1]))
        lines = np.zeros((used, 2))
        lines[-2] = inner(ends, 1)
        lines[-1] = inner(ends) - [lines[-2, 0], 0]
        coefficients = np.column_stack([lines[:, 0], inner.c, lines[:, 1]])
        self._polynomial = PPoly(coefficients, np.concatenate([[ends[0] - 1], inner.x, [ends[1] + 1]]))

    def _panels(self, starts: Floats, stops: Floats) -> tuple[Floats, Floats]:
        """Where each starts, and its coefficients of the powers."""
        shares, to_series, to_powers = _chebyshev_rule()
        kept_starts, kept_powers = [], []
        while len(starts):
            widths = stops - starts
            places = starts[:, None] + widths[:, None] * shares
            if len(starts) > _MOST_PANELS:
                raise UnresolvedError
            values = self._function(places.ravel()).reshape(places.shape)
            if not np.isfinite(values).all():
                raise UnresolvedError
            series = (values - values[:, :1]) @ to_series
            allowed = self._tolerances(values, widths[:, None]).min(axis=1)
            errors = abs(series[:, -2:]).sum(axis=1)
            # Coefficients that have stopped falling are the rounding of the function, which halving does not cure.
            is_noise = (errors > abs(series[:, -6:-4]).sum(axis=1) / 8) & (errors < _MOST_NOISE)
            is_done = (errors <= allowed) | is_noise | (widths < 1e-13 * (1 + abs(starts)))
            # What adds nothing is dropped, which makes a straight line quick to read.
            series[:, 2:] *= abs(series[:, :1:-1]).cumsum(axis=1)[:, ::-1] > allowed[:, None] / 8
            powers = series @ to_powers
            is_rough = (allowed > _ROUGH) | ((errors > allowed) & ~is_noise)
            powers[is_rough] = 0
            powers[is_rough, 1] = (values[:, -1] - values[:, 0])[is_rough]
            powers[:, 0] += values[:, 0]
            kept_starts.append(starts[is_done])
            kept_powers.append((powers / widths[:, None] ** np.arange(_DEGREE + 1))[is_done])
            middles = (starts + widths / 2)[~is_done]
            starts, stops = np.append(starts[~is_done], middles), np.append(middles, stops[~is_done])
        return np.concatenate(kept_starts), np.concatenate(kept_powers)


def log_integrals(log_integrands: Callable[[Ints, Floats], Floats], cuts: Floats) -> Floats:
    """``[kind, row]``: the logarithms of integrals over the sorted ``cuts[row]``, between which they are smooth.

    ``log_integrands(rows, places[piece, point])`` gives ``[kind, piece, point]``.
    """
    shares, weights = _gauss_rule()
    rows, columns = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
    starts, stops = cuts[rows, columns], cuts[rows, columns + 1]
    # The cuts are close enough that a piece which is negligible at both ends is so throughout.
    probed = log_integrands(rows, starts[:, None] + (stops - starts)[:, None] * [1e-9, 1 - 1e-9])
    settled = np.full((len(probed), len(cuts)), LOG_OF_NOTHING)
    log_widths = np.log(stops - starts)
    heights = np.maximum(probed[..., 0], probed[..., 1])
    rough = _added(settled, rows, heights + np.minimum(log_widths, 0))
    matters = (heights + log_widths > rough[:, rows] + _LOG_NEGLIGIBLE).any(axis=0)
    rows, starts, stops = rows[matters], starts[matters], stops[matters]
    for _ in range(_MOST_HALVINGS):
        widths = stops - starts
        logs = log_integrands(rows, starts[:, None] + widths[:, None] * shares)
        peaks = logs.max(axis=2, initial=LOG_OF_NOTHING)
        moments = np.exp(np.maximum(logs - peaks[..., None], -100)) @ weights
        with np.errstate(divide="ignore"):
            areas = np.log(moments[..., 0] * widths) + peaks
            errors = np.log((abs(moments[..., 1]) + abs(moments[..., 2])) * widths) + peaks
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
    to_series = np.asarray(np.linalg.inv(chebyshev.chebvander(points, _DEGREE)).T, float)
    return (points + 1) / 2, to_series, to_powers


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    """Points from 0 to 1, and weights that give the mean and the last two Legendre coefficients."""
    points, weights = legendre.leggauss(_GAUSS_POINTS)
    degrees = np.array([0, _GAUSS_POINTS - 2, _GAUSS_POINTS - 1])
    basis = legendre.legvander(points, _GAUSS_POINTS - 1)[:, degrees]
    return (points + 1) / 2, basis * weights[:, None] * (degrees + 0.5)
