"""Pieces of the time axis that start out wide enough to cover any scale, and are split in log-time."""

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Flags, Floats

# Later than any life in any unit, and early enough that heavy tails have not underflowed.
END_OF_TIME = 2.0**800
_POWERS = 2.0 ** np.array([4, 8, 16, 32, 64, 128, 256, 512])
LADDER = np.concatenate([[1 / END_OF_TIME], 1 / _POWERS[::-1], [1], _POWERS, [END_OF_TIME]])
# Off centre, so that the errors of evenly spaced steps do not cancel.
_SPLIT = 0.4637
# Two rules that agree over a longer span of log-time may both have missed the same thing.
LONGEST_TRUSTED_SPAN = 3.0
_MOST_EXTRA_PIECES = 500_000


def edges_with(times: Floats, steps: Floats) -> Floats:
    """The ladder, these times, and each step with the float before it, so that no longer piece holds a jump."""
    return np.unique(np.concatenate([LADDER, times, steps, np.nextafter(steps, 0)]).clip(LADDER[0], LADDER[-1]))


def log_spans(starts: Floats, stops: Floats) -> Floats:
    return np.log1p((stops - starts) / starts)


def points_within(starts: Floats, stops: Floats, shares: Floats) -> Floats:
    """``[piece, share]``."""
    points = starts[:, None] * np.exp(np.outer(log_spans(starts, stops), shares))
    return np.where(shares == 1, stops[:, None], np.minimum(points, stops[:, None]))


def is_instant(starts: Floats, stops: Floats) -> Flags:
    return stops <= starts * (1 + 1e-15)


def split(starts: Floats, stops: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """All the first parts, and then all the second."""
    if len(starts) > _MOST_EXTRA_PIECES + 2 * len(edges):
        raise InputError("the survival function has too many steps to integrate: give smoother models")
    middles = starts * np.exp(_SPLIT * log_spans(starts, stops))
    return np.append(starts, middles), np.append(middles, stops)
