"""Collections whose meaning would change without a word if they were read as plain lists."""

from collections.abc import Mapping
from typing import Any

from survsig.errors import InputError
from survsig.util.names import one_or_many


def labelled(given: Any) -> Any:
    """A pandas Series as the mapping from its labels, unless it has none but its places. Anything else as it is."""
    if not (hasattr(given, "to_dict") and getattr(given, "ndim", 0) == 1):
        return given
    if given.index.has_duplicates:
        raise InputError(f"a Series has the label {given.index[given.index.duplicated()][0]!r} twice: give it once")
    return given if list(given.index) == list(range(len(given))) else given.to_dict()


def in_order(given: Any, keyword: str) -> list[Any]:
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise InputError(f"{keyword} is a set, which has no order: give a list")
    return one_or_many(given)


def by_number(given: Any, first: int, keyword: str) -> Any:
    """The values of a mapping from consecutive numbers, in their order. Anything else as it is."""
    if isinstance(given, set | frozenset):
        return in_order(given, keyword)
    if not isinstance(given := labelled(given), Mapping):
        return given
    if set(given) != set(numbers := range(first, first + len(given))):
        raise InputError(f"{keyword} has the labels {list(given)!r:.60}: give a list, or label each from {first} up")
    return [given[number] for number in numbers]
