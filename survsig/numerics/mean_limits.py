"""A limit for the mean life, from many draws of a survival function at once."""

from collections.abc import Callable

import numpy as np

from survsig.numerics.log_time import END_OF_TIME
from survsig.util.arrays import Floats

_TOLERANCE = 2e-4
_MOST_ROUNDS = 40
_MOST_TIMES = 2000
# Steps in the logarithm of the time, away from a typical life.
_STEPS = np.array([0.03, 0.1, 0.3, 0.6, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024])
_DRAWS_WATCHED = 16


def ranked_mean(survivals: Callable[[Floats], Floats], typical_life: float, place: int) -> float:
    """The area that comes at this ``place`` among those under ``survivals(times)[time, draw]``, to about four digits.

    The trapezoid rule is refined wherever the draws near that place need it.
    """
    end = np.log(END_OF_TIME)
    centre = np.log(typical_life) if 0 < typical_life < np.inf else 0.0
    logs = np.unique(np.concatenate([centre - _STEPS, [centre], centre + _STEPS]).clip(-end, end))
    heights = survivals(np.exp(logs))
    changes = None
    for _ in range(_MOST_ROUNDS):
        pieces = _areas(logs, heights)
        areas = pieces.sum(axis=0)
        # What still adds to the area at the end of time does so for ever.
        areas[heights[-1] * END_OF_TIME > _TOLERANCE * areas] = np.inf
        order = np.argsort(areas)
        rank = place % len(order)
        watched = order[max(rank - _DRAWS_WATCHED, 0) : rank + _DRAWS_WATCHED + 1]
        watched = watched[(areas[watched] > 0) & (areas[watched] < np.inf)]
        # A survival function never rises, so the ends of a piece bound its error.
        errors = np.diff(np.exp(logs))[:, None] * -np.diff(heights[:, watched], axis=0)
        if changes is not None:
            errors = np.minimum(errors, changes[:, watched])
        rough = np.flatnonzero((errors > _TOLERANCE / 8 * areas[watched]).any(axis=1))
        if not len(rough) or len(logs) > _MOST_TIMES:
            break
        middles = (logs[rough] + logs[rough + 1]) / 2
        logs = np.insert(logs, rough + 1, middles)
        heights = np.insert(heights, rough + 1, survivals(np.exp(middles)), axis=0)
        halves = _areas(logs, heights)
        firsts = rough + np.arange(len(rough))
        if changes is None:
            changes = np.full_like(pieces, np.inf)
        changes = np.insert(changes, rough + 1, 0, axis=0)
        refined = halves[firsts] + halves[firsts + 1]
        changes[firsts] = changes[firsts + 1] = np.abs(refined - pieces[rough]) / 4
    return float(areas[order[rank]])


def _areas(logs: Floats, heights: Floats) -> Floats:
    """``[piece, draw]``, as if the survival function fell as a power of the time within each piece."""
    from scipy.special import exprel

    with np.errstate(divide="ignore"):
        log_terms = logs[:, None] + np.log(heights.clip(min=1e-320))
    first, last = log_terms[:-1], log_terms[1:]
    areas = np.diff(logs)[:, None] * np.exp(np.maximum(first, last)) * exprel(-np.abs(last - first))
    return np.where(heights[:-1] > 0, areas, 0)
