"""Columns of a lifetimes table that were not used, but might change what it means."""

import re
from collections.abc import Sequence
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.io.lifetime_columns import LABEL, STATUS, Columns, Roles, is_numeric
from survsig.io.numerals import PLACEHOLDERS
from survsig.io.status import NOT_SUPPORTED
from survsig.io.tables import counts_rows
from survsig.io.time_units import unit_in
from survsig.structure.link_columns import bare, words

_INTERVAL_ENDS = [
    ("lower", "upper"), ("left", "right"), ("xl", "xr"), ("l", "r"), ("time", "time2"), ("lo", "hi"), ("min", "max"),
    ("start", "end"), ("start", "stop"), ("from", "to"), ("entry", "exit"),
]  # fmt: skip
_NOT_FROM_NEW = re.compile(r"\b(last inspect\w*|truncat\w+|entry)\b")
_OF_SURVIVORS = re.compile(r"\b(cens\w*|susp\w+|survivors?|survived|surviving|still|at risk|withdraw\w+|unfailed)\b")
_DATE = re.compile(r"\d{1,4}[-./]\d{1,2}[-./]\d{1,4}")
_IF_IT_IS_IDLE = "if it does not matter, list it in ignore="


def refuse_intervals(columns: Columns) -> None:
    named = {word: name for name, cells in columns.items() if is_numeric(cells) for word in words(name).split()}
    for low, high in _INTERVAL_ENDS:
        if low in named and high in named and named[low] != named[high]:
            raise InputError(
                f"the columns {named[low]!r} and {named[high]!r} give intervals, so the data are interval-censored or "
                f"truncated: {NOT_SUPPORTED}; for one of them, {_IF_IT_IS_IDLE}"
            )


def weigh_leftovers(leftovers: Columns, found: Roles, time: Any, status: Any, count: Any) -> None:
    """The last three are as the caller gave them."""
    lacks_status = status is None and found.status is None
    if lacks_status and _OF_SURVIVORS.search(words(found.time)):
        raise InputError(
            f"{found.time!r} seems to hold censored times: add a status, or give status=False if all failed"
        )
    doubts: dict[str, list[str]] = {}
    for name, cells in leftovers.items():
        _refuse_if_it_matters(name, cells, lacks_status)
        if LABEL.fullmatch(bare(name)) and len(set(cells)) == len(cells):
            continue
        if not is_numeric(cells):
            if lacks_status and not all(map(_DATE.match, cells)) and not _are_labels(cells):
                doubts.setdefault("says which units failed, name it with status=", []).append(name)
        elif counts_rows(cells) and name == next(iter(leftovers)) and bare(name) not in ("number", "no", "anzahl"):
            continue
        elif count is None and found.count is None and not any(re.search(r"[.,]\d\d?$", cell) for cell in cells):
            doubts.setdefault("counts units, name it with count=", []).append(name)
        elif time is None:
            doubts.setdefault(f"holds the lifetimes, and not {found.time!r}, name it with time=", []).append(name)
    for remedy, names in doubts.items():
        subject = (
            f"the column {listing(names)} is not used: if it"
            if len(names) == 1
            else f"{listing(names)} are not used: if one"
        )
        warn(f"{subject} {remedy}; {_IF_IT_IS_IDLE}")


def _are_labels(cells: Sequence[str]) -> bool:
    """Such as P1, P2 or A, B."""
    return len(set(cells)) == len(cells) and all(len(cell) == 1 or re.search(r"\d", cell) for cell in cells)


def _refuse_if_it_matters(name: str, cells: Sequence[str], lacks_status: bool) -> None:
    kinds, heading = {cell.casefold() for cell in cells}, words(name)
    if _NOT_FROM_NEW.search(heading) and is_numeric(cells):
        raise InputError(f"{name!r} suggests interval-censored or truncated data: {NOT_SUPPORTED}; {_IF_IT_IS_IDLE}")
    if _OF_SURVIVORS.search(heading) or (re.search(r"\bfailures\b", heading) and is_numeric(cells)):
        raise InputError(
            f"the column {name!r} tells of failed or censored units too: give every row one time, one status and one "
            f"count, in a column each; {_IF_IT_IS_IDLE}"
        )
    if len(kinds) < 10 and len(units := {unit_in(kind) for kind in kinds - PLACEHOLDERS}) > 1 and None not in units:
        raise InputError(f"the column {name!r} gives the times in several units, which are not converted: use one")
    is_two_valued = len(kinds) == 2 < len(cells)
    if lacks_status and (is_two_valued or (STATUS.search(heading) and not all(map(_DATE.match, cells)))):
        raise InputError(
            f"the column {name!r} could say which units failed: name it with status= and failed=, "
            "or give status=False if all did"
        )
