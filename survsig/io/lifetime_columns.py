"""Find the time, the status and the count among the columns of a table. No column that could matter is passed over."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from survsig.errors import InputError, listing, suggestion, warn
from survsig.io.numerals import PLACEHOLDERS, is_numeral
from survsig.io.status import NOT_SUPPORTED, YES_AND_NO, code_of, has_status_words, refuse_other_censoring
from survsig.io.tables import counts_rows
from survsig.structure.link_columns import bare, matching

_TIME = re.compile(
    r"\b(t|h|ttf|times?|life|lives|lifetimes?|age|duration|survival|runtime|seconds|minutes|hours?|hrs|days?|weeks?"
    r"|months?|years?|\w*cycles|km|kilomet\w+|miles|mileage|distance|revolutions)\b"
)
_STATUS = re.compile(r"\b(status|state|cens\w*|event|fail\w*|susp\w+|delta|indicator|outcome|observed|dead)\b")
_COUNT = re.compile(r"counts?|n|qty|quantity|freq|frequency|units|(number|no|count)(of\w+|instate)|unitcount")
_LABEL = re.compile(
    r"rownames?|(row|unit|item|part|serial|sample|specimen)?(id|no|nr|name|number)|index|row|unit|serial"
)
_INTERVAL_ENDS = [("lower", "upper"), ("left", "right"), ("xl", "xr"), ("l", "r"), ("time", "time2"), ("lo", "hi")]
_ROWS_LOOKED_AT = 1000
Columns = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Roles:
    time: str
    status: str | None
    count: str | None


def is_known_header(cells: Sequence[str]) -> bool:
    has_word = any(_TIME.search(_words(cell)) or _STATUS.search(_words(cell)) for cell in cells)
    return has_word and not any(is_time(cell) or cell == "-" for cell in cells)


def is_time(cell: str) -> bool:
    return is_numeral(cell.lstrip("<> ").rstrip("+ "))


def named_column(columns: Columns, name: Any, keyword: str) -> str:
    if (found := matching(str(name), columns)) is None:
        raise InputError(f"there is no column {name!r} for {keyword}=: {suggestion(str(name), columns)}")
    return found


def roles(columns: Columns, time: Any, status: Any, count: Any, expects_status: bool) -> Roles:
    """``status`` and ``count`` are False where the caller says that there is no such column."""
    given = {"time": time, "status": status, "count": count}
    found = {
        key: named_column(columns, name, key) for key, name in given.items() if name is not None and name is not False
    }
    if len(set(found.values())) < len(found):
        raise InputError("time=, status= and count= must name different columns")
    _refuse_intervals(columns)
    free = {name: cells for name, cells in columns.items() if name not in found.values()}
    free = {name: cells for name, cells in free.items() if not _is_row_number(name, cells, len(columns))}
    if count is None and (counts := [name for name in free if _COUNT.fullmatch(bare(name))]):
        found["count"] = _only(counts, "the count", "count")
        del free[counts[0]]
    if status is None and (chosen := _status(free, expects_status, "time" in found)):
        found["status"] = chosen
        del free[chosen]
    if "time" not in found:
        numeric = [name for name, cells in free.items() if _is_numeric(cells) and not _LABEL.fullmatch(bare(name))]
        timed = [name for name in free if _TIME.search(_words(name)) and (name in numeric or len(free) == 1)]
        found["time"] = _only(timed or numeric or list(free) or list(columns), "the time", "time")
        free.pop(found["time"], None)
    for name, cells in free.items():
        _consider_leftover(
            name, cells, status is None and "status" not in found, count is None and "count" not in found
        )
    return Roles(found["time"], found.get("status"), found.get("count"))


def _words(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).casefold()


def _only(candidates: Sequence[str], what: str, keyword: str) -> str:
    if len(candidates) != 1:
        raise InputError(f"any of the columns {listing(candidates)} could hold {what}: name it with {keyword}=")
    return candidates[0]


def _is_numeric(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:_ROWS_LOOKED_AT] if cell.casefold() not in PLACEHOLDERS]
    return 2 * sum(map(is_time, filled)) > len(filled)


def _is_row_number(name: str, cells: Sequence[str], columns: int) -> bool:
    if columns == 1 or _TIME.search(_words(name)) or re.fullmatch("counts?|qty|quantity|freq.*", bare(name)):
        return False
    return (name == "Unnamed: 0" and len(set(cells)) == len(cells) and columns > 2) or counts_rows(cells)


def _refuse_intervals(columns: Columns) -> None:
    words = {word: name for name, cells in columns.items() if _is_numeric(cells) for word in _words(name).split()}
    for low, high in _INTERVAL_ENDS:
        if low in words and high in words and words[low] != words[high]:
            raise InputError(
                f"the columns {words[low]!r} and {words[high]!r} give intervals, so the data are left- or "
                f"interval-censored: {NOT_SUPPORTED}"
            )


def _status(free: Columns, is_expected: bool, has_time: bool) -> str | None:
    codes = {name: set(map(code_of, set(cells))) for name, cells in free.items()}
    worded = [name for name in free if has_status_words(codes[name])]
    # A heading such as "failure time" or "failures" is no status.
    headed = [
        name
        for name in free
        if _STATUS.search(_words(name))
        and not _TIME.search(_words(name))
        and (has_time or len(free) > 1)
        and (len(codes[name]) <= 4 or not _is_numeric(free[name]))
        and "date" not in _words(name)
    ]
    coded = [name for name in free if codes[name] <= YES_AND_NO and (has_time or len(free) > 1)]
    both = [name for name in headed if name in worded or name in coded]
    if candidates := both or headed or worded or coded:
        for name in worded:
            if not codes[name] <= {"left", "right"}:  # those alone rather say on which side a part sits
                refuse_other_censoring(codes[name], name)
        return _only(candidates, "the status", "status")
    if is_expected and len(free) > (not has_time):
        return _only([name for name in free if len(codes[name]) <= 2] or list(free), "the status", "status")
    return None


def _consider_leftover(name: str, cells: Sequence[str], lacks_status: bool, lacks_count: bool) -> None:
    kinds = len(set(cells))
    if _LABEL.fullmatch(bare(name)) and kinds == len(cells):
        return
    if lacks_status and (kinds == 2 < len(cells) or (_STATUS.search(_words(name)) and "date" not in _words(name))):
        raise InputError(
            f"the column {name!r} could say which units failed: name it with status= and failed=, "
            "or give status=False if all did"
        )
    if lacks_count and all(cell.isdigit() for cell in cells):
        warn(f"the column {name!r} is not used: if it counts units, name it with count=; if not, give count=False")
    elif lacks_status and kinds < len(cells):
        warn(f"the column {name!r} is not used, and every row is read as a failure: confirm with status=False")
