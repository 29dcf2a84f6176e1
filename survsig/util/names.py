"""Names of components, nodes and types. They are strings, and ``1``, ``1.0`` and ``"1"`` are one name."""

import math
import numbers
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from survsig.errors import InputError, listing

T = TypeVar("T")


def is_missing(value: object) -> bool:
    """None, blank text, and the markers of numpy and pandas for a missing value."""
    if isinstance(value, str):
        return not value.strip()
    is_marker = type(value).__name__ in ("NAType", "MaskedConstant")
    return value is None or is_marker or (isinstance(value, numbers.Real) and value != value)


def as_name(value: object, what: str) -> str:
    """
    >>> as_name(2.0, "a node"), as_name((0, 1), "a node")
    ('2', '(0, 1)')
    """
    if is_missing(value):
        raise InputError(f"{what} has no name ({value!r}): give it one")
    if isinstance(value, str):
        return str(value)
    if isinstance(value, tuple):
        return f"({', '.join(as_name(part, what) for part in value)})"
    if type(value).__name__ == "bool" or is_collection(value):
        raise InputError(f"{what} is {value!r:.60}, which is not a name: use text or a number")
    if isinstance(value, numbers.Real) and value % 1 == 0:
        return str(math.floor(value))
    return str(value)


def is_collection(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def one_or_many(value: Any) -> list[Any]:
    return list(value) if is_collection(value) else [value]


def distinct_names(values: Iterable[object], what: str) -> list[str]:
    names = [as_name(value, f"a {what}") for value in values]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"more than one {what} is named {listing(repeated)}: give each its own name")
    return names


def series_as_dict(given: Any) -> Any:
    """A pandas Series by its labels. Anything else stays as it is."""
    is_series = not isinstance(given, Mapping) and hasattr(given, "to_dict") and getattr(given, "ndim", 0) == 1
    return given.to_dict() if is_series else given


def by_name(mapping: Mapping[Any, T], what: str) -> dict[str, T]:
    return dict(zip(distinct_names(mapping, what), mapping.values(), strict=True))


def natural_key(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """
    >>> sorted(["pump10", "pump9", "2"], key=natural_key)
    ['2', 'pump9', 'pump10']
    """
    parts = re.split(r"0*([0-9]+)", name)
    return [(len(part), part) if place % 2 else part for place, part in enumerate(parts)], name
