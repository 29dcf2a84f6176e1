"""The renewal equation on an even grid of times.

Each mass is spread over four grid points so that its first three moments stay as they are. The error then falls with
the fourth power of the step where the solution is smooth, and a repair may be far shorter than one step.
"""

import numpy as np

from survsig.util.arrays import Floats, Ints

# Points beyond the last time, which its neighbours reach.
MARGIN = 8
# What is left of the terms that a discrete Fourier transform wraps round.
_WRAPPED = 1e-13


def stencils(positions: Floats) -> tuple[Ints, Floats]:
    """``[4, position]``: the grid points round each position, which is in steps, and their Lagrange weights."""
    first = np.maximum(np.floor(positions).astype(np.int64) - 1, 0)
    a, b, c, d = positions - first - np.arange(4.0)[:, None]
    outer, inner = a * d / 2, b * c / 6
    weights = np.array([-inner * d, outer * c, -outer * b, inner * a])
    return first + np.arange(4)[:, None], weights


def spread(positions: Floats, masses: Floats, length: int) -> Floats:
    """``[kind, grid point]``: the ``masses[kind, position]`` on the first ``length`` grid points."""
    points, weights = stencils(np.minimum(positions, length + 1))
    return np.array([np.bincount(points.ravel(), (weights * own).ravel(), length)[:length] for own in masses], float)


def read_off(values: Floats, positions: Floats) -> Floats:
    """``[..., position]``, from ``values[..., grid point]``."""
    points, weights = stencils(positions)
    return np.asarray((values[..., points] * weights).sum(axis=-2))


def later_cycles(life: Floats, repair: Floats, first_cycle: Floats, from_first_repair: bool = False) -> Floats:
    """For each thing that the first cycle gives at each grid point: the sum of what all later cycles give.

    With ``from_first_repair``, the grid's time leaves out the length of the first repair.
    """
    from scipy import fft

    length = life.shape[-1]
    padded = fft.next_fast_len(4 * length, real=True)
    damping = _WRAPPED ** (np.arange(length) / padded)
    failure = np.fft.rfft(life * damping, padded)
    cycle = failure * np.fft.rfft(repair * damping, padded)
    renewals = (failure if from_first_repair else cycle) / (1 - cycle)
    later = np.fft.irfft(renewals * np.fft.rfft(first_cycle * damping, padded), padded)
    return np.asarray(later[..., :length] / damping)


def convolved(one: Floats, other: Floats) -> Floats:
    from scipy import fft

    length = one.shape[-1]
    padded = fft.next_fast_len(2 * length, real=True)
    return np.asarray(np.fft.irfft(np.fft.rfft(one, padded) * np.fft.rfft(other, padded), padded)[..., :length])
