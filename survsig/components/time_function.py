"""Evaluate a user's function of the time, whether or not it was written for arrays."""

from collections.abc import Callable
from typing import Any

import numpy as np

from survsig.util.arrays import Floats


def at_each_time(function: Callable[[Any], Any], times: Floats, is_trusted: bool = False) -> Floats:
    """All at once if that gives what single times do; a ``max`` or a ``sum`` inside may run over all the times.

    Raises a TypeError or a ValueError if it gives no single number for a single time.
    """
    try:
        values = _numbers(function(times.copy())).reshape(times.shape)
        if is_trusted or _agrees_at_single_times(function, times, values):
            return values
    except (TypeError, ValueError):
        pass  # it may take only one time at once
    return np.array([_at_one_time(function, time) for time in times], float)


def _agrees_at_single_times(function: Callable[[Any], Any], times: Floats, values: Floats) -> bool:
    if times.size < 2:
        return True
    in_order = np.argsort(times, axis=None)
    ranks = np.linspace(0, times.size - 1, 4).astype(int)
    places = np.unique([0, times.size - 1, *in_order[ranks]])
    alone = [_at_one_time(function, time) for time in times.flat[places]]
    return bool(np.allclose(values.flat[places], alone, rtol=1e-9, atol=1e-15, equal_nan=True))


def _at_one_time(function: Callable[[Any], Any], time: np.float64) -> float:
    try:
        return float(_numbers(function(time)).item())
    except (TypeError, IndexError, AttributeError):  # it may take only arrays
        return float(_numbers(function(np.array([time]))).item())


def _numbers(result: Any) -> Floats:
    """A masked entry is no number."""
    if isinstance(result, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(result), np.nan, np.array(result, float))
    return np.array(result, float)
