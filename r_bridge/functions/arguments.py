"""Checks of single values, which R may send as vectors with names, or as NA."""

from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.util.checks import flat_numbers, whole_number


def number(given: Any, keyword: str, positive: bool = False) -> float:
    values = flat_numbers(given, keyword)
    if len(values) != 1 or not np.isfinite(values[0]) or (positive and values[0] <= 0):
        raise InputError(f"{keyword} must be one {'positive' if positive else 'finite'} number, not {shown(values)}")
    return float(values[0])


def count(given: Any, keyword: str, least: int) -> int:
    return whole_number(number(given, keyword), keyword, least)


def flag(given: Any, keyword: str) -> bool:
    values = np.ravel(np.array(given, object))
    if len(values) != 1 or not isinstance(values[0], int | float | np.bool_) or values[0] not in (0, 1):
        raise InputError(f"{keyword} must be TRUE or FALSE")
    return bool(values[0])


def shown(values: Any) -> str:
    if len(values) != 1:
        return f"{len(values)} numbers"
    return "NA" if np.isnan(values[0]) else f"{values[0]:g}"
