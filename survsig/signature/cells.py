"""The cells of a signature as floats and as exact counts of states."""

import math
import numbers
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Exact, Floats
from survsig.util.checks import refuse_masked

# R writes 15 digits. With at most a billion states, a float that close to a count is no coincidence.
_WRITTEN_PRECISION = 2e-14
_MOST_RECOGNISED_STATES = 10**9
# Neighbouring cells that are equal in truth differ by less than this share after rounding.
ROUNDING = 1e-13
_ERROR_PER_COMPONENT = 5e-16


def binomials(size: int) -> list[int]:
    row = [1]
    for chosen in range(size):
        row.append(row[-1] * (size - chosen) // (chosen + 1))
    return row


def most_states(sizes: Sequence[int]) -> int:
    return math.prod(math.comb(size, size // 2) for size in sizes)


def all_states(shape: Sequence[int]) -> Exact:
    """How many states have each cell's numbers of working components."""
    return reduce(np.multiply.outer, (np.array(binomials(length - 1), object) for length in shape))


def rounded_counts(values: Floats) -> Exact:
    """For tables whose counts are well below 2 ** 53."""
    counts: Exact = np.rint(values * all_states(values.shape).astype(float)).astype(np.int64).astype(object)
    return counts


def recognised_counts(values: Floats) -> Exact | None:
    """The whole counts that these floats stand for, if that is beyond doubt."""
    if most_states([length - 1 for length in values.shape]) > _MOST_RECOGNISED_STATES:
        return None
    counts = rounded_counts(values)
    nearest = (counts / all_states(values.shape)).astype(float)
    close = np.where(nearest == 1, values == 1, np.abs(values - nearest) <= _WRITTEN_PRECISION * nearest)
    return counts if close.all() else None


def counts_of(fractions: Exact) -> Exact:
    """Whole numbers for a real system; fractions for a mixture of systems."""
    counts: Exact = np.frompyfunc(lambda c: int(c) if c.denominator == 1 else c, 1, 1)(
        fractions * all_states(fractions.shape)
    )
    return counts


def shares_of(counts: Exact) -> tuple[Floats, Floats]:
    totals = all_states(counts.shape)
    return (counts / totals).astype(float), ((totals - counts) / totals).astype(float)


def rise(values: Floats, failure: Floats, axis: int) -> Floats:
    """The gain from one more working component, taken from whichever table has the digits for it."""
    lower = (slice(None),) * axis + (slice(None, -1),)
    from_values = values[lower] < 0.5
    gain = np.where(from_values, np.diff(values, axis=axis), -np.diff(failure, axis=axis))
    return np.where(np.abs(gain) > ROUNDING * np.where(from_values, values[lower], failure[lower]), gain, 0.0)


def rounded_outwards(probabilities: Floats, components: int, upper: bool) -> Floats:
    """``probabilities[state, ...]``, moved by more than rounding can have, unless the outcome is certain."""
    error = _ERROR_PER_COMPONENT * (components + 8) * (1 if upper else -1)
    moved = np.minimum([probabilities[0] * (1 - error), probabilities[1] * (1 + error)], 1)
    return np.where((probabilities == 0).any(axis=0), probabilities, moved)


def fraction_text(number: int | Fraction) -> str:
    """
    >>> fraction_text(Fraction(2, 6)), len(fraction_text(10**5000))
    ('1/3', 5001)
    """
    # Decimal has no limit on digits, where str() and int() stop at 4,300.
    top = Decimal(number.numerator)
    bottom = Decimal(number.denominator)
    return f"{top}" if bottom == 1 else f"{top}/{bottom}"


def parse_fraction(text: str) -> int | Fraction | None:
    if not (match := re.fullmatch(r"\s*([0-9]+)\s*(?:/\s*(0*[1-9][0-9]*)\s*)?", text)):
        return None
    top = int(Decimal(match[1]))
    return Fraction(top, int(Decimal(match[2]))) if match[2] else top


def probabilities(entries: Any, what: str) -> Floats | Exact:
    """Exact if every entry is: a whole number, a Fraction, or text such as "1/3". Otherwise floats."""
    refuse_masked(entries, what)
    try:
        array = np.array(entries)
        if array.dtype.kind != "f":
            array = np.asarray(np.frompyfunc(_number, 1, 1)(np.array(entries, object)), object)
        if array.dtype.kind == "f" or any(isinstance(entry, float) for entry in array.ravel()):
            array = array.astype(float)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{what} must be an array of numbers or fractions ({error})") from None
    if array.ndim == 0 or array.size == 0:
        raise InputError(f"{what} must be an array with at least one entry, not {entries!r:.60}")
    outside = np.argwhere(~((array >= 0) & (array <= 1)))
    if len(outside):
        place = tuple(outside[0].tolist())
        raise InputError(f"{what} has {array[place]} at {list(place)}: a probability lies between 0 and 1")
    return array


def _number(entry: Any) -> Fraction | float:
    exact = parse_fraction(entry) if isinstance(entry, str) else entry
    if isinstance(exact, numbers.Rational):
        return Fraction(int(exact.numerator), int(exact.denominator))
    return float(entry)
