"""The probability that one of two independent lifetimes is the longer."""

from collections.abc import Callable

import numpy as np

from survsig.numerics import log_time
from survsig.util.arrays import Flags, Floats

_TOLERANCE = 1e-11
_QUARTERS = np.linspace(0, 1, 5)
_MOST_IN_A_QUARTER = 0.6


def probability_of_outliving(
    first: Callable[[Floats], Floats], second: Callable[[Floats], Floats], steps: Floats
) -> float:
    """The integral of the first's survival over the second's failures; a tie is no win.

    Each function gives ``[state, time]``: the probability of having failed, and of working.
    """
    edges = log_time.edges_with(np.empty(0), steps)
    total = float(first(edges[:1])[1, 0] * second(edges[:1])[0, 0])
    starts, stops = edges[:-1], edges[1:]
    while len(starts):
        times = log_time.points_within(starts, stops, _QUARTERS)
        heights = first(times.ravel())[1].reshape(times.shape)
        failed, works = second(times.ravel()).reshape(2, *times.shape)
        masses = np.where(failed[:, 1:] < 0.5, np.diff(failed), -np.diff(works))
        least = (heights[:, 1:] * masses).sum(axis=1)
        most = (heights[:, :-1] * masses).sum(axis=1)
        whole, halves, quarters = (_trapezoid(heights, masses, stride) for stride in (4, 2, 1))
        coarse = halves + (halves - whole) / 3
        fine = quarters + (quarters - halves) / 3
        # If all the change lies in one quarter, the rules agree without having seen any of it.
        is_smooth = _is_spread(masses) & _is_spread(-np.diff(heights))
        errors = np.minimum(np.where(is_smooth, np.abs(fine - coarse), np.inf), most - least)
        is_instant = log_time.is_instant(starts, stops)
        done = (errors <= _TOLERANCE * (total + least.sum()) + 1e-300) | is_instant
        total += np.where(is_instant, least, np.clip(fine + (fine - coarse) / 15, least, most))[done].sum()
        starts, stops = log_time.split(starts[~done], stops[~done], edges)
    return min(float(total), 1.0)


def _trapezoid(heights: Floats, masses: Floats, stride: int) -> Floats:
    ends = heights[:, ::stride]
    mean_heights = (ends[:, 1:] + ends[:, :-1]) / 2
    joined_masses = masses.reshape(len(masses), -1, stride).sum(axis=2)
    area: Floats = (mean_heights * joined_masses).sum(axis=1)
    return area


def _is_spread(changes: Floats) -> Flags:
    return np.asarray(changes.max(axis=1) <= _MOST_IN_A_QUARTER * changes.sum(axis=1))
