"""The mean of functions over a span of time, by Gauss quadrature between their steps.

Each piece is also summed by Lobatto's rule of the same degree, and is halved while the two differ. Lobatto's rule looks
at the ends of a piece, so that a brief change after a step, such as a repair, cannot slip between the nodes.
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats

TOLERANCE = 1e-10
# Models that are solved numerically have an error of their own, which no halving removes.
_TOLERANCE_IF_NOISY = 1e-6
_ORDER = 8
_MOST_HALVINGS = 200
_SPARE_PIECES, _MOST_SPARE_PIECES = 500, 20_000
_PIECES_AT_ONCE = 64


class MeanRule(NamedTuple):
    """``function(times) @ weights`` is the ``mean``."""

    times: Floats
    weights: Floats
    mean: Floats


def mean_rule(function: Callable[[Floats], Floats], edges: Floats, tolerance: float = TOLERANCE) -> MeanRule:
    """From the first edge to the last, for ``function(times)[row, time]``, with a relative tolerance for each row.

    >>> mean_rule(lambda times: np.array([times % 2]), np.array([0.0, 2.0, 3.0])).mean.round(6)
    array([0.833333])
    """
    starts, stops = edges[:-1], edges[1:]
    sums, errors = _sums_and_errors(function, starts, stops)
    for _ in range(_MOST_HALVINGS):
        # With the errors, since at first only the end of a piece may see anything at all.
        scale = (np.abs(sums) + errors).sum(axis=1, keepdims=True)
        relative = (errors / np.where(scale > 0, scale, np.inf)).max(axis=0, initial=0)
        spare = len(starts) - len(edges)
        is_noisy = spare > _SPARE_PIECES + 20 * len(edges) and relative.sum() <= _TOLERANCE_IF_NOISY
        middles = (starts + stops) / 2
        is_rough = (relative > tolerance / len(starts)) & (middles - starts > 64 * np.spacing(stops))
        if relative.sum() <= tolerance or is_noisy or not is_rough.any():
            break
        if spare > _MOST_SPARE_PIECES + 50 * len(edges):
            break
        halves = np.append(starts[is_rough], middles[is_rough]), np.append(middles[is_rough], stops[is_rough])
        new_sums, new_errors = _sums_and_errors(function, *halves)
        starts, stops = np.append(starts[~is_rough], halves[0]), np.append(stops[~is_rough], halves[1])
        sums, errors = np.hstack([sums[:, ~is_rough], new_sums]), np.hstack([errors[:, ~is_rough], new_errors])
    if not relative.sum() <= max(tolerance, _TOLERANCE_IF_NOISY):
        raise InputError(
            f"the mean from time {edges[0]:g} to {edges[-1]:g} does not settle to six digits, as the curve is too "
            "rough: give smoother models, or a shorter period"
        )
    shares, weights = _rules()
    length = edges[-1] - edges[0]
    times = starts[:, None] + np.outer(stops - starts, shares[:_ORDER])
    gauss = np.outer((stops - starts) / length, weights[:_ORDER, 0])
    return MeanRule(times.ravel(), gauss.ravel(), sums.sum(axis=1) / length)


def _sums_and_errors(function: Callable[[Floats], Floats], starts: Floats, stops: Floats) -> tuple[Floats, Floats]:
    """Each is ``[row, piece]``."""
    shares, weights = _rules()
    widths = stops - starts
    # An end is looked at from inside its piece, where rounding cannot put it across the step.
    margins = np.minimum(np.maximum(1e-12 * widths, 16 * np.spacing(stops)), widths / 4)
    times = (starts[:, None] + np.outer(widths, shares)).clip((starts + margins)[:, None], (stops - margins)[:, None])
    found = []
    for first in range(0, len(times), _PIECES_AT_ONCE):
        batch = times[first : first + _PIECES_AT_ONCE]
        values = function(batch.ravel())
        if not np.isfinite(values).all():
            moment = batch.ravel()[~np.isfinite(values).all(axis=0)][0]
            raise InputError(f"there is no mean, as the value at time {moment:g} is not finite: ask for given times")
        found.append(values.reshape(-1, *batch.shape) @ weights)
    gauss, lobatto = np.moveaxis(np.concatenate(found, axis=1), -1, 0) * widths
    return gauss, np.abs(gauss - lobatto)


@cache
def _rules() -> tuple[Floats, Floats]:
    """The nodes from 0 to 1, of Gauss and then of Lobatto, and ``[node, rule]``: their weights."""
    from scipy.special import eval_legendre, roots_jacobi, roots_legendre

    gauss_nodes, gauss_weights = roots_legendre(_ORDER)
    lobatto_nodes = np.concatenate([[-1], roots_jacobi(_ORDER - 1, 1, 1)[0], [1]])
    weights = np.zeros((2 * _ORDER + 1, 2))
    weights[:_ORDER, 0] = gauss_weights / 2
    weights[_ORDER:, 1] = 1 / (_ORDER * (_ORDER + 1) * eval_legendre(_ORDER, lobatto_nodes) ** 2)
    return (np.append(gauss_nodes, lobatto_nodes) + 1) / 2, weights
