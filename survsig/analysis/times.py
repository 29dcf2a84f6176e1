"""Check the times and probabilities at which a curve is asked for."""

from typing import Any

import numpy as np

from survsig.arrays import Floats
from survsig.errors import InputError
from survsig.names import is_collection


def checked_times(times: Any, keyword: str = "times") -> Floats:
    array = flat_numbers(times, keyword)
    if len(wrong := np.flatnonzero(~(array >= 0))):
        fault = "is negative" if array[wrong[0]] < 0 else "is not a number"
        raise InputError(f"{keyword}[{wrong[0]}] = {array[wrong[0]]:g} {fault}: times are counted from 0")
    return array + 0.0  # no negative zero


def flat_numbers(given: Any, keyword: str) -> Floats:
    remedy = "give a number or a flat list of numbers"
    try:
        array = np.asarray(list(given) if is_collection(given) and not hasattr(given, "__array__") else given)
        if array.dtype.kind in "mM":
            raise TypeError("dates and durations have a unit of their own; convert them to that of the models")
        if array.dtype.kind not in "iufO":
            raise TypeError(f"it holds {given!r:.40}")
        numbers = np.array(array, float, ndmin=1)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{keyword} cannot be used ({error}): {remedy}") from None
    if numbers.ndim > 1:
        raise InputError(f"{keyword} has the shape {numbers.shape}: {remedy}")
    return numbers
