"""Find the time, the status and the count among the columns of a table."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from survsig.errors import InputError, listing, suggestion, warn
from survsig.io.numerals import PLACEHOLDERS, is_numeral
from survsig.io.status import PLAIN_WORDS, YES_AND_NO, code_of, has_status_words, refuse_other_censoring
from survsig.io.tables import counts_rows
from survsig.structure.link_columns import bare, matching, words

_TIME = re.compile(
    r"\b(t|h|ttf|tbf|times?|life|lives|lifetimes?|age|duration|survival|runtime|seconds|minutes|hours?|hrs|days|weeks"
    r"|months|years|\w*cycles|km|kilomet\w+|miles|mileage|distance|revolutions)\b"
)
_OTHER_TIME = re.compile(r"\b(date|repair|down|install\w*|inspect\w*|number)\b")
STATUS = re.compile(r"\b(status|state|cens\w*|event|fail\w*|susp\w+|delta|indicator|outcome|observed|dead)\b")
_COUNT = re.compile(
    r"(unit)?counts?|n|qty|quantity|freq(uency)?|units|numberinstate|(number|no|count)of(units|items|parts|components)"
)
LABEL = re.compile(r"(row|unit|item|part|serial|sample|specimen)(id|no|nr|name|names|number)?|id|name|tag|index")
_ROW_NUMBER = re.compile(r"|1|unnamed0|no|nr|number|n|obs")
_ROWS_LOOKED_AT = 1000
Columns = Mapping[str, Sequence[str]]


@dataclass(frozen=True)
class Roles:
    time: str
    status: str | None
    count: str | None


def is_known_header(cells: Sequence[str]) -> bool:
    has_word = any(_TIME.search(words(cell)) or STATUS.search(words(cell)) for cell in cells)
    return has_word and not any(is_time(cell) or cell == "-" or re.match(r"[\d.,]+ ", cell) for cell in cells)


def is_time(cell: str) -> bool:
    return is_numeral(cell.lstrip("<> ").rstrip("+ "))


def is_numeric(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells[:_ROWS_LOOKED_AT] if cell.casefold() not in PLACEHOLDERS]
    return 2 * sum(map(is_time, filled)) > len(filled)


def named_column(columns: Columns, name: Any, keyword: str) -> str:
    if (found := matching(str(name), columns)) is None:
        raise InputError(f"there is no column {name!r} for {keyword}=: {suggestion(str(name), columns)}")
    return found


def roles(columns: Columns, time: Any, status: Any, count: Any, expects_status: bool) -> tuple[Roles, Columns]:
    """With the columns that are left over. ``status`` and ``count`` are False if there is no such column."""
    given = {key: name for key, name in {"time": time, "status": status, "count": count}.items() if name is not False}
    found = {key: named_column(columns, name, key) for key, name in given.items() if name is not None}
    if len(set(found.values())) < len(found):
        raise InputError("time=, status= and count= must name different columns")
    free = {name: cells for name, cells in columns.items() if name not in found.values()}
    first = next(iter(columns))
    if len(columns) > 1 and first in free and _is_row_number(first, columns[first], len(columns)):
        del free[first]
    if count is None and (counts := [n for n in free if _COUNT.fullmatch(bare(n)) and is_numeric(free[n])]):
        del free[found.setdefault("count", _only(counts, "the count", "count"))]
        if bare(counts[0]) == "frequency":
            warn(f"the column {counts[0]!r} is taken to count units: confirm with count=, or give count=False")
    if status is None and (chosen := _status(free, expects_status, "time" in found)):
        del free[found.setdefault("status", chosen)]
    if "time" not in found:
        numeric = [name for name, cells in free.items() if is_numeric(cells) and not LABEL.fullmatch(bare(name))]
        timed = [name for name in numeric or free if _TIME.search(words(name)) and not _OTHER_TIME.search(words(name))]
        found["time"] = _only(timed or numeric or list(free) or list(columns), "the time", "time")
        free.pop(found["time"], None)
    return Roles(found["time"], found.get("status"), found.get("count")), free


def _only(candidates: Sequence[str], what: str, keyword: str) -> str:
    if len(candidates) != 1:
        raise InputError(f"any of the columns {listing(candidates)} could hold {what}: name it with {keyword}=")
    return candidates[0]


def _is_row_number(name: str, cells: Sequence[str], columns: int) -> bool:
    if name == "Unnamed: 0" and len(set(cells)) == len(cells) and columns > 2:
        return True
    return bool(_ROW_NUMBER.fullmatch(bare(name)) or LABEL.fullmatch(bare(name))) and counts_rows(cells)


def _status(free: Columns, is_expected: bool, has_time: bool) -> str | None:
    if not has_time and len(free) < 2:
        return None
    codes = {name: set(map(code_of, set(cells))) for name, cells in free.items()}
    # A heading such as "failure time" or "number of failures" is no status.
    headed = [
        name
        for name in free
        if STATUS.search(words(name))
        and not (_TIME.search(words(name)) or _OTHER_TIME.search(words(name)))
        and (len(codes[name]) <= 4 or not is_numeric(free[name]))
    ]
    worded = [name for name in free if has_status_words(codes[name]) and (name in headed or codes[name] - PLAIN_WORDS)]
    coded = [name for name in free if codes[name] <= YES_AND_NO]
    for name in worded:
        refuse_other_censoring(codes[name], name)
    if candidates := [name for name in headed if name in worded or name in coded] or headed or worded or coded:
        return _only(candidates, "the status", "status")
    if is_expected:
        return _only([name for name in free if len(codes[name]) <= 2] or list(free), "the status", "status")
    return None
