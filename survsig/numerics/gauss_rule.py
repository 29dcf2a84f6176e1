"""The Gauss rule of a product of beta variables, from its moments (Chebyshev's algorithm).

A rule of ``m`` nodes gives the mean of every polynomial of degree below ``2 m`` exactly, and its weights are positive.
The way from moments to nodes loses digits fast, so it is taken in decimals with enough to spare.
"""

import math
from collections.abc import Sequence
from decimal import Context, Decimal, localcontext

import numpy as np

from survsig.util.arrays import Floats

_SPARE_DIGITS = 40
_MOST_NEWTON_STEPS = 12
_SETTLED = Decimal("1e-25")


def beta_product_rule(betas: Sequence[tuple[float, float]], nodes: int) -> tuple[Floats, Floats]:
    """``weights[node]``, and ``[0 or 1, node]``: 1 minus each node and the node itself, both with all their digits.

    ``betas`` are the parameters of independent factors, none of them 0. A pair ``(a + 1, -1)`` takes a factor
    ``(a, 1)`` out again.
    """
    magnitudes = np.log10(np.abs(betas))
    lost_digits = 2 * nodes * (2 + max(magnitudes.max(), 0)) + 2 * max(-magnitudes.min(), 0)
    with localcontext(Context(_SPARE_DIGITS + math.ceil(lost_digits), Emin=-(10**8), Emax=10**8)):
        centres, spreads = _recurrence(_moments(betas, 2 * nodes))
        roots = [_polished(root, centres, spreads) for root in _rough_roots(centres, spreads)]
        weights = [_weight(root, centres, spreads) for root in roots]
        return np.array(weights, float), np.array([[1 - root for root in roots], roots], float)


def _moments(betas: Sequence[tuple[float, float]], count: int) -> list[Decimal]:
    firsts = [Decimal(a) for a, _ in betas]
    totals = [Decimal(a) + Decimal(b) for a, b in betas]
    moments = [Decimal(1)]
    for power in range(count - 1):
        above = math.prod(first + power for first in firsts)
        below = math.prod(total + power for total in totals)
        moments.append(moments[-1] * above / below)
    return moments


def _recurrence(moments: list[Decimal]) -> tuple[list[Decimal], list[Decimal]]:
    """The orthogonal polynomials follow ``p[k + 1] = (x - centres[k]) p[k] - spreads[k] p[k - 1]``."""
    centres, spreads = [moments[1]], [moments[0]]
    # The means of x ** power times the last polynomial, and times the one before it.
    last = moments
    earlier = [Decimal(0)] * len(moments)
    for degree in range(1, len(moments) // 2):
        centre = centres[-1]
        spread = spreads[-1]
        means = [last[power + 1] - centre * last[power] - spread * earlier[power] for power in range(len(last) - 1)]
        centres.append(means[degree + 1] / means[degree] - last[degree] / last[degree - 1])
        spreads.append(means[degree] / last[degree - 1])
        last, earlier = means, last
    return centres, spreads


def _rough_roots(centres: list[Decimal], spreads: list[Decimal]) -> list[Decimal]:
    """The eigenvalues of the Jacobi matrix, which is shifted and scaled so that floats can tell them apart."""
    diagonal = [centre - centres[0] for centre in centres]
    below = [spread.sqrt() for spread in spreads[1:]]
    scale = max(map(abs, diagonal + below)) or Decimal(1)
    matrix = np.diag([float(entry / scale) for entry in diagonal])
    matrix += np.diag([float(entry / scale) for entry in below], -1)
    return [centres[0] + scale * Decimal(value) for value in np.linalg.eigvalsh(matrix).tolist()]


def _polished(root: Decimal, centres: list[Decimal], spreads: list[Decimal]) -> Decimal:
    """By Newton's method, since a root next to 0 or 1 needs the digits of its distance from there."""
    for _ in range(_MOST_NEWTON_STEPS):
        value, earlier_value = Decimal(1), Decimal(0)
        slope, earlier_slope = Decimal(0), Decimal(0)
        for centre, spread in zip(centres, spreads, strict=True):
            slope, earlier_slope = value + (root - centre) * slope - spread * earlier_slope, slope
            value, earlier_value = (root - centre) * value - spread * earlier_value, value
        step = value / slope
        root -= step
        if abs(step) <= _SETTLED * min(root, 1 - root):
            break
    return root


def _weight(root: Decimal, centres: list[Decimal], spreads: list[Decimal]) -> Decimal:
    """The Christoffel number."""
    value, earlier = Decimal(1), Decimal(0)
    norm, total = Decimal(1), Decimal(0)
    for centre, spread in zip(centres, spreads, strict=True):
        norm *= spread
        total += value * value / norm
        value, earlier = (root - centre) * value - spread * earlier, value
    return 1 / total
