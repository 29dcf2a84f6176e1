"""Tables over counts of working components, with types pooled. Only sums and products are used.

Tables of Python numbers hold counts of states, and tables of floats hold shares of them.
"""

import functools
from collections.abc import Sequence

import numpy as np

from survsig.signature.cells import binomials
from survsig.util.arrays import Cells, Floats


def splits(size: int, other: int) -> Floats:
    """``[a, b]``: the probability that ``a`` of one group work and ``b`` of another, if ``a + b`` of all do."""
    # Mantissas and exponents apart, since the binomials pass the range of a double.
    one, one_power = _scaled_binomials(size)
    two, two_power = _scaled_binomials(other)
    total, total_power = _scaled_binomials(size + other)
    sums = np.add.outer(np.arange(size + 1), np.arange(other + 1))
    mantissas = np.outer(one, two) / total[sums]
    exponents = np.add.outer(one_power, two_power) - total_power[sums]
    return np.asarray(np.ldexp(mantissas, exponents))


def _scaled_binomials(size: int) -> tuple[Floats, Cells]:
    row = binomials(size)
    mantissas = [count / (1 << count.bit_length()) for count in row]
    exponents = [count.bit_length() for count in row]
    return np.array(mantissas), np.array(exponents, np.int32)


def product(one: Cells, other: Cells) -> Cells:
    """Both events, for two groups of components whose types are the axes, in one table for the groups together."""
    if one.size > other.size:
        one, other = other, one
    result = np.zeros([a + b - 1 for a, b in zip(one.shape, other.shape, strict=True)], one.dtype)
    shared = [axis for axis, length in enumerate(one.shape) if length > 1 and other.shape[axis] > 1]
    weights = {}
    if one.dtype != object:
        weights = {axis: splits(one.shape[axis] - 1, other.shape[axis] - 1) for axis in shared}
    for cell in zip(*one.nonzero(), strict=True):
        factors = (_along(own[cell[axis]], axis, one.ndim) for axis, own in weights.items())
        window = tuple(slice(start, start + length) for start, length in zip(cell, other.shape, strict=True))
        result[window] += functools.reduce(np.multiply, factors, one[cell]) * other
    return result


def pooled(table: Cells, targets: Sequence[int], axes: int) -> Cells:
    """Axis ``k`` goes to the axis ``targets[k]`` of the result. Those that meet there become one type."""
    result = table.reshape(*table.shape, *[1] * axes)
    for target in targets:
        # The first axis is summed into its target, which comes after all the old axes.
        rest = np.moveaxis(result, target - axes, 1)
        size = rest.shape[0] - 1
        other = rest.shape[1] - 1
        joined = np.zeros((size + other + 1, *rest.shape[2:]), table.dtype)
        weights = np.ones((size + 1, other + 1), object) if table.dtype == object else splits(size, other)
        for working in range(size + 1):
            joined[working : working + other + 1] += _along(weights[working], 0, joined.ndim) * rest[working]
        result = np.moveaxis(joined, 0, target - axes)
    return result


def _along(row: Cells, axis: int, axes: int) -> Cells:
    return row.reshape([-1 if own == axis else 1 for own in range(axes)])
