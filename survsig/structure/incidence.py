"""Cut and path sets that come as an incidence matrix: a row for each set, with 1 for each of its members."""

import numbers
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from survsig.errors import InputError
from survsig.util.names import distinct_names, is_collection, one_or_many


def named_sets(sets: Any, components: Iterable[Any] | None, noun: str) -> tuple[list[Any], Iterable[Any] | None]:
    """The sets with their members by name, and the components if anything lists them."""
    components = None if components is None else one_or_many(components)
    headings = list(sets.columns) if hasattr(sets, "columns") else None
    if headings is not None:
        sets = sets.to_numpy(object)
    elif hasattr(sets, "toarray"):
        sets = sets.toarray()
    sets = sets.tolist() if isinstance(sets, np.ndarray) else sets
    rows = [list(row) if is_collection(row) and not isinstance(row, set | frozenset | Mapping) else row for row in sets]
    for number, row in enumerate(rows, 1):
        if isinstance(row, Mapping) and all(map(_is_flag, row.values())):
            rows[number - 1] = {name for name, is_member in row.items() if is_member}
    if not _is_incidence(rows, has_headings=headings is not None):
        if headings is not None:
            raise InputError(f"a DataFrame of {noun}s needs a column of 0 and 1 for each component, and no other")
        _refuse_padding(rows, noun)
        return rows, components
    names = distinct_names(headings or components or range(1, len(rows[0]) + 1), "component")
    if len(names) != len(rows[0]):
        raise InputError(
            f"the {noun}s are rows of {len(rows[0])} zeros and ones, but components= lists {len(names)}: "
            "name one for each column, or list the members of each set by name, once each"
        )
    empty = [number for number, row in enumerate(rows, 1) if not any(map(int, row))]
    if empty:
        raise InputError(f"{noun} {empty[0]} is a row of zeros, and has no member: remove it")
    members = [[name for name, flag in zip(names, row, strict=True) if int(flag)] for row in rows]
    return members, components or names


def _is_flag(value: object) -> bool:
    return isinstance(value, numbers.Real | np.bool_ | str) and value in (0, 1, "0", "1")


def _is_table(rows: list[Any]) -> bool:
    return bool(rows) and all(isinstance(row, list) and len(row) == len(rows[0]) for row in rows)


def _is_incidence(rows: list[Any], has_headings: bool) -> bool:
    """As lists of names, such rows would repeat a member or a whole set."""
    if not _is_table(rows) or not rows[0] or not all(_is_flag(value) for row in rows for value in row):
        return False
    if has_headings or isinstance(rows[0][0], bool | np.bool_):
        return True
    first = rows[0]
    repeats_a_value = len(set(first)) < len(first)
    return len(first) > 1 and (len(rows) > 1 or repeats_a_value)


def _refuse_padding(rows: list[Any], noun: str) -> None:
    """Tools that keep sets in a matrix fill the short rows with zeros."""
    for number, row in enumerate(rows, 1):
        zeros = [value for value in row if _is_flag(value) and not int(value)] if isinstance(row, list) else []
        if len(zeros) > 1 and (_is_table(rows) or all(map(_is_flag, row))):
            raise InputError(
                f"{noun} {number} is {row!r:.60}, where 0 looks like no component: list the members of each set "
                "once and nothing else, or give rows of one length that hold only 0 and 1"
            )
