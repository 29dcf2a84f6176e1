"""Checks of the numbers that users pass."""

import numbers
from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from survsig.errors import InputError, suggestion
from survsig.util.arrays import Floats
from survsig.util.names import is_collection

DEFAULT_LEVEL = 0.95


def checked_times(times: Any, keyword: str = "times") -> Floats:
    array = flat_numbers(times, keyword)
    if len(wrong := np.flatnonzero(~(array >= 0))):
        fault = "is negative" if array[wrong[0]] < 0 else "is not a number"
        raise InputError(f"{keyword}[{wrong[0]}] = {array[wrong[0]]:g} {fault}: times are counted from 0")
    return array + 0.0  # no negative zero


def flat_numbers(given: Any, keyword: str) -> Floats:
    remedy = "give a number or a flat list of numbers"
    refuse_masked(given, keyword)
    try:
        if isinstance(given, Mapping):
            raise TypeError("it is a mapping, whose keys or whose values could be meant")
        array = np.asarray(list(given) if is_collection(given) and not hasattr(given, "__array__") else given)
        if array.dtype.kind in "mM":
            raise TypeError("dates and durations have a unit of their own; convert them to that of the models")
        if array.dtype.kind not in "iufO":
            raise TypeError(f"it holds {given!r:.40}")
        values = np.array(array, float, ndmin=1)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{keyword} cannot be used ({error}): {remedy}") from None
    if values.ndim > 1:
        raise InputError(f"{keyword} has the shape {values.shape}: {remedy}")
    return values


def refuse_masked(given: Any, keyword: str) -> None:
    """numpy drops a mask without a word, and lays bare whatever stood in for the missing values."""
    if isinstance(given, list | tuple):
        places = [
            place for place, entry in enumerate(given) if isinstance(entry, np.ndarray) and np.ma.is_masked(entry)
        ]
    else:
        places = np.flatnonzero(np.ma.getmask(given)).tolist() if np.ma.isMaskedArray(given) else []
    if places:
        raise InputError(
            f"{keyword}[{places[0]}] is masked: leave such entries out with .compressed(), or fill them with .filled()"
        )


def one_time(time: Any, keyword: str) -> float:
    times = checked_times(time, keyword)
    if len(times) != 1 or times[0] == np.inf:
        raise InputError(f"{keyword}={time!r:.60} must be one finite time")
    return float(times[0])


def whole_number(value: object, keyword: str, least: int) -> int:
    if not isinstance(value, numbers.Real) or isinstance(value, bool) or value % 1 != 0 or value < least:
        raise InputError(f"{keyword}={value!r} must be a whole number, {least} or more")
    return int(float(value))


def interval(given: Any, keyword: str, positive: bool = False) -> tuple[float, float]:
    """A pair (lowest, highest), or one number for both."""
    ends = flat_numbers(given, keyword)
    if len(ends) not in (1, 2) or not np.isfinite(ends).all() or ends[0] > ends[-1]:
        raise InputError(f"{keyword}={given!r:.60} must be a finite number, or a pair (lowest, highest)")
    if positive and ends[0] <= 0:
        raise InputError(f"{keyword}={given!r:.60} must be positive")
    return float(ends[0]), float(ends[-1])


def exact_probability(value: Any, keyword: str) -> Fraction:
    """A float counts as the decimal that was written, so that its complement is exact too."""
    try:
        exact = Fraction(int(value) if isinstance(value, bool | np.bool_) else str(value))
    except (ValueError, ZeroDivisionError):
        exact = Fraction(-1)
    if not 0 <= exact <= 1:
        raise InputError(f"{keyword} is {value!r:.60}: give a probability from 0 to 1")
    return exact


def tail_of(level: Any) -> float:
    """The probability on each side of a central interval."""
    if not 0 < (tail := float(1 - exact_probability(level, "level")) / 2) < 0.5:
        raise InputError(f"level={level!r} must lie strictly between 0 and 1")
    return tail


def share_of_percent(percent: Any) -> float:
    given = flat_numbers(percent, "percent")
    if len(given) != 1 or not 0 < given[0] < 100:
        raise InputError(f"percent={percent!r} must be one number strictly between 0 and 100")
    return float(given[0]) / 100


def positive_number(value: object, keyword: str) -> float:
    if not isinstance(value, numbers.Real) or isinstance(value, bool) or not 0 < float(value) < np.inf:
        raise InputError(f"{keyword}={value!r:.60} must be a positive number")
    return float(value)


def chosen_method(method: Any, methods: Mapping[str, Collection[str]], **options: object) -> None:
    """``methods`` lists the options that each one takes. Any other must be None."""
    if not isinstance(method, str) or method not in methods:
        raise InputError(f"method={method!r} is not known: {suggestion(str(method), methods)}")
    for option, value in options.items():
        if value is not None and option not in methods[method]:
            homes = " or ".join(repr(name) for name, taken in methods.items() if option in taken)
            raise InputError(f"{option}= is for the method {homes}, not {method!r}: choose that, or leave it out")


def generator(rng: Any) -> np.random.Generator:
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"rng={rng!r:.60} must be a seed, 0 or more, or a numpy Generator") from None
