"""Samaniego's signature: entry ``i`` is the chance that failure number ``i + 1`` is the one that fails the system.

It holds when all components fail in a random order, and is the survival signature of a single type in another
form: ``s[i] = Phi(n - i) - Phi(n - i - 1)`` (Coolen and Coolen-Maturi, 2012).
"""

from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from survsig.arrays import Cells, Exact, Floats
from survsig.errors import InputError
from survsig.signature.cells import all_states, binomials, probabilities, rise

_SUM_TOLERANCE = 1e-6


def from_counts(counts: Exact) -> Exact:
    working = _pooled(counts)
    values = [Fraction(count, total) for count, total in zip(working, binomials(len(working) - 1), strict=True)]
    return np.diff(np.array(values, object))[::-1]


def from_floats(values: Floats, failure: Floats) -> Floats:
    if values.ndim > 1:
        totals = np.array(binomials(sum(values.shape) - values.ndim), object)
        weights = (all_states(values.shape) / totals[_working(values)]).astype(float)
        values, failure = _pooled(values * weights), _pooled(failure * weights)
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
