"""Samaniego's signature: entry ``i`` is the probability that failure number ``i + 1`` is the one that fails the system.

It holds when all components fail in a random order, and is the survival signature of a single type in another
form: ``s[i] = Phi(n - i) - Phi(n - i - 1)`` (Coolen and Coolen-Maturi, 2012).
"""

from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.signature.cells import all_states, binomials, probabilities, rise
from survsig.util.arrays import Cells, Exact, Floats
from survsig.util.checks import exact_probability
from survsig.util.names import one_or_many

_SUM_TOLERANCE = 1e-6


def from_counts(counts: Exact) -> Exact:
    working = _pooled(counts)
    values = [Fraction(count, total) for count, total in zip(working, binomials(len(working) - 1), strict=True)]
    return np.diff(np.array(values, object))[::-1]


def from_floats(values: Floats, failure: Floats) -> Floats:
    if values.ndim > 1:
        totals = np.array(binomials(sum(values.shape) - values.ndim), object)
        weights = (all_states(values.shape) / totals[_working(values)]).astype(float)
        values = _pooled(values * weights)
        failure = _pooled(failure * weights)
    return rise(values, failure, 0)[::-1]


def _working(table: Cells) -> Cells:
    return reduce(np.add.outer, map(np.arange, table.shape))


def _pooled(table: Cells) -> Cells:
    """Sums over the cells with one total of working components, which makes all types one."""
    sums = np.zeros(sum(table.shape) - table.ndim + 1, table.dtype)
    np.add.at(sums, _working(table).ravel(), table.ravel())
    return sums


def to_tables(signature: Any) -> tuple[Cells, Cells]:
    """The values and the failure probabilities, each summed from its own end."""
    entries = probabilities(signature, "Samaniego's signature")
    if entries.ndim != 1:
        raise InputError("Samaniego's signature must be a flat list, with one entry for each component")
    if abs(entries.sum() - 1) > _SUM_TOLERANCE:
        raise InputError(f"Samaniego's signature sums to {entries.sum()}: it must sum to 1")
    zero = entries[:1] * 0
    values, failure = (np.cumsum(np.concatenate([zero, side])) for side in (entries[::-1], entries))
    return values / values[-1], failure[::-1] / failure[-1]


def tighten_samaniego(lower: Any, upper: Any) -> tuple[Floats, Floats]:
    """The sharpest bounds on the entries of Samaniego's signature that follow from these, as the entries sum to 1.

    >>> tighten_samaniego([0.25, 0, 0], [0.25, 1, 0.5])
    (array([0.25, 0.25, 0.  ]), array([0.25, 0.75, 0.5 ]))
    """
    low, high = _checked_bounds(lower, upper)
    tightest = np.maximum(low, 1 - (high.sum() - high)), np.minimum(high, 1 - (low.sum() - low))
    return tightest[0].clip(low, high).astype(float), tightest[1].clip(low, high).astype(float)


def extreme_signatures(lower: Any, upper: Any) -> tuple[Exact, Exact]:
    """The pessimistic and the optimistic one, with the mass that the bounds leave free as early or late as it fits."""
    low, high = _checked_bounds(lower, upper)

    def filled_from_the_left(room: Exact) -> Exact:
        return np.asarray(np.diff(np.minimum(np.cumsum(room), max(1 - low.sum(), 0)), prepend=0))

    room = high - low
    return low + filled_from_the_left(room), low + filled_from_the_left(room[::-1])[::-1]


def _checked_bounds(lower: Any, upper: Any) -> tuple[Exact, Exact]:
    low, high = (
        np.array(
            [exact_probability(entry, f"{name}[{place}]") for place, entry in enumerate(one_or_many(given))], object
        )
        for name, given in (("lower", lower), ("upper", upper))
    )
    if len(low) != len(high):
        raise InputError(f"there are {len(low)} lower and {len(high)} upper bounds: give both for every entry")
    if len(crossed := np.flatnonzero(low > high)):
        raise InputError(f"lower[{crossed[0]}] is above upper[{crossed[0]}]: give the lower bounds first")
    if low.sum() > 1 + _SUM_TOLERANCE or high.sum() < 1 - _SUM_TOLERANCE:
        sums = f"{float(low.sum()):g} and {float(high.sum()):g}"
        raise InputError(f"the bounds sum to {sums}, so no signature lies between them: its entries sum to 1")
    return low, high
