"""The integral of a function from 0 to any time, with its error, from Chebyshev series on pieces."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import chebyshev

from survsig.util.arrays import Floats

_MOST_HALVINGS = 8


def doublings(first: float, last: float, ratio: float = 2) -> Floats:
    """0, and then times from ``first`` in this ratio, until ``last`` is reached."""
    count = int(np.ceil((np.log(last) - np.log(first)) / np.log(ratio)))
    return np.append(0, np.exp(np.log(first) + np.log(ratio) * np.arange(max(count, 0) + 1)))


class RunningIntegral:
    """Of a function that is never negative, and is smooth between the ``edges``.

    A piece is halved until the last terms of its series are within ``tolerance`` of the integral so far. Those terms,
    and the tolerance besides, are taken for the error, which widens the bounds.
    """

    def __init__(self, function: Callable[[Floats], Floats], edges: Floats, tolerance: float, points: int = 12) -> None:
        nodes = chebyshev.chebpts1(points)
        to_series = np.linalg.inv(chebyshev.chebvander(nodes, points - 1))

        def series_on(starts: Floats, stops: Floats) -> Floats:
            halves = (stops - starts) / 2
            times = starts + halves * (nodes[:, None] + 1)
            return np.asarray(to_series @ function(times.ravel()).reshape(times.shape) * halves)

        series = series_on(edges[:-1], edges[1:])
        for halvings in range(_MOST_HALVINGS + 1):
            self._series = chebyshev.chebint(series, lbnd=-1)
            totals = self._series.sum(axis=0).cumsum()
            errors = 2 * np.abs(series[-2:]).sum(axis=0)
            is_rough = errors > tolerance * totals + 1e-300
            is_rough[0] = False  # it is negligible, and a power of the time looks the same on any scale
            if halvings == _MOST_HALVINGS or not is_rough.any():
                break
            edges = np.insert(edges, np.flatnonzero(is_rough) + 1, (edges[:-1] + np.diff(edges) / 2)[is_rough])
            is_new = is_rough.repeat(1 + is_rough)
            series = series.repeat(1 + is_rough, axis=1)
            series[:, is_new] = series_on(edges[:-1][is_new], edges[1:][is_new])
        self._edges = edges
        self._before = np.append(0, totals[:-1])
        self._errors = errors.cumsum() + tolerance * totals

    def bounds(self, times: Floats, beyond: float = 0.0) -> Floats:
        """``[end, ...]``. Past the last edge the function has the value ``beyond``."""
        edges = self._edges
        within = np.minimum(times, edges[-1])
        pieces = (np.searchsorted(edges, within) - 1).clip(min=0)
        places = 2 * (within - edges[pieces]) / np.diff(edges)[pieces] - 1
        found = self._before[pieces] + chebyshev.chebval(places, self._series[:, pieces], tensor=False)
        if beyond:
            with np.errstate(over="ignore"):
                found = found + beyond * (times - within)
        errors = self._errors[pieces]
        return np.asarray(np.where(times > 0, np.array([found - errors, found + errors]).clip(min=0), 0))
