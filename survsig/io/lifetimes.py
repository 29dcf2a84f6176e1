"""Read failure times and right-censored times from a table."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from survsig.arrays import Flags
from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError, listing, suggestion, warn
from survsig.files import PathLike, naming_the_file, read_bytes
from survsig.io.lifetime_columns import Columns, named_column, roles
from survsig.io.lifetime_layout import is_one_column, lifetime_columns
from survsig.io.numerals import PLACEHOLDERS, checked_decimal, parsed_numbers
from survsig.io.status import NOT_SUPPORTED, code_of, failure_flags
from survsig.io.tables import read_sheet
from survsig.names import one_or_many

_SUMMARY = re.compile(r"(grand |sub)?total|sum|mean|average|median|summe|gesamt", re.IGNORECASE)


def read_lifetimes(
    path: PathLike, time: Any = None, status: Any = None, failed: Any = None, count: Any = None, *,
    censored: Any = None, where: Mapping[Any, Any] | None = None, header: bool | None = None,
    decimal: str | None = None, sheet: str | None = None, encoding: str | None = None,
) -> Lifetimes:  # fmt: skip
    """From CSV, TSV or xlsx. Whatever the file leaves in doubt is an error that names one of these options.

    time, status, count
        Headings, or numbers from 1 if there is no header. ``status=False`` says that every row is a failure, and
        ``count=False`` that every row is one unit.
    failed, censored
        The status, or a list of those, that means failure, and that means still working. Words such as "failed" and
        "suspended" need neither. Codes such as 0 and 1 are never guessed.
    where
        Keeps the rows that have these entries, as in ``{"part": "pump"}``.
    header, decimal, sheet, encoding
        Whether the first row is a header; "." or ","; the name of a workbook's sheet; the encoding of text.
    """
    options = {"censored": censored, "where": where, "header": header, "decimal": decimal, "sheet": sheet}
    return described_lifetimes(path, time, status, failed, count, **options, encoding=encoding)[0]


def described_lifetimes(
    path: PathLike, time: Any = None, status: Any = None, failed: Any = None, count: Any = None,
    censored: Any = None, where: Any = None, header: Any = None, decimal: Any = None, sheet: Any = None,
    encoding: Any = None,
) -> tuple[Lifetimes, str]:  # fmt: skip
    """With a sentence that says what was read."""
    content, decimal = read_bytes(path), checked_decimal(decimal)
    with naming_the_file(path):
        table = read_sheet(content, path, encoding, sheet)
        if is_one_column(table, decimal, time is not None):
            table = read_sheet(content, path, encoding, sheet, delimiters="")
        columns, lines = _chosen_rows(*lifetime_columns(table.rows, header), where)
        found = roles(columns, time, status, count, failed is not None or censored is not None)
        if found.status is None and (failed is not None or censored is not None):
            raise InputError("failed= and censored= need a column with the status: name it with status=")
        named = {role: name for role, name in vars(found).items() if name is not None}
        columns, lines = _with_times({name: columns[name] for name in named.values()}, lines, found.time)
        is_failure, cells = _marks(columns[found.time], lines, found.status is not None)
        if found.status is not None:
            is_failure = failure_flags(columns[found.status], lines, found.status, failed, censored)
        times = parsed_numbers(cells, lines, found.time, table.delimiter, decimal)
        _require(times >= 0, lines, cells, "a time, which is counted from 0")
        counts = np.ones(len(times))
        if found.count is not None:
            counts = parsed_numbers(columns[found.count], lines, found.count, table.delimiter, decimal)
            _require((counts >= 0) & (counts % 1 == 0), lines, columns[found.count], "a whole number of units")
        both = (times[is_failure], times[~is_failure])
        data = Lifetimes(*both, failure_counts=counts[is_failure], censored_counts=counts[~is_failure])
    used = ", ".join(f"{role} from {name!r}" for role, name in named.items())
    totals = f"{data._failed.total:,} failures and {data._censored.total:,} censored"
    meaning = "" if failed is None else f"; {listing(one_or_many(failed))} means failed"
    return data, f"{totals} in {len(lines):,} rows{'' if where is None else f' where {dict(where)}'}; {used}{meaning}"


def _kept(columns: Columns, lines: Sequence[int], places: Sequence[int]) -> tuple[Columns, list[int]]:
    return {name: [cells[place] for place in places] for name, cells in columns.items()}, [lines[p] for p in places]


def _chosen_rows(columns: Columns, lines: list[int], where: Any) -> tuple[Columns, list[int]]:
    while len(lines) > 1 and any(_SUMMARY.fullmatch(cells[-1].rstrip(":")) for cells in columns.values()):
        warn(f"line {lines[-1]} is skipped as a summary of the others")
        columns, lines = _kept(columns, lines, range(len(lines) - 1))
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f"where={where!r:.60} must map columns to entries, as in {{'part': 'pump'}}")
    for heading, wanted in (where or {}).items():
        name, codes = named_column(columns, heading, "where"), set(map(code_of, one_or_many(wanted)))
        entries = {cell: code_of(cell) for cell in columns[name]}
        if missing := sorted(codes - set(entries.values())):
            raise InputError(f"no row has {missing[0]!r} in the column {name!r}: {suggestion(missing[0], entries)}")
        if "" in entries and "" not in codes:
            raise InputError(f"line {lines[columns[name].index('')]} has nothing in the column {name!r}: fill it in")
        places = [place for place, cell in enumerate(columns[name]) if entries[cell] in codes]
        columns, lines = _kept({key: cells for key, cells in columns.items() if key != name}, lines, places)
    if not columns:
        raise InputError("where= leaves no column for the time")
    return columns, lines


def _with_times(columns: Columns, lines: list[int], time: str) -> tuple[Columns, list[int]]:
    has_time = [cell.casefold() not in PLACEHOLDERS for cell in columns[time]]
    if all(has_time):
        return columns, lines
    if not any(has_time):
        raise InputError(f"the column {time!r} has no time: name another with time=")
    skipped = [line for line, is_kept in zip(lines, has_time, strict=True) if not is_kept]
    warn(f"{'line' if len(skipped) == 1 else 'lines'} {listing(skipped)}: no time in the column {time!r}, so skipped")
    return _kept(columns, lines, np.flatnonzero(has_time).tolist())


def _marks(cells: Sequence[str], lines: Sequence[int], has_status: bool) -> tuple[Flags, Sequence[str]]:
    """120+ and >120 stand for a unit that still worked at 120."""
    is_marked = np.array([cell[-1] == "+" or cell[0] in "<>" for cell in cells], bool)
    for place in np.flatnonzero(is_marked).tolist():
        if cells[place][0] == "<":
            raise InputError(f"line {lines[place]} has the left-censored time {cells[place]!r}: {NOT_SUPPORTED}")
        if has_status:
            raise InputError(
                f"line {lines[place]} marks {cells[place]!r} as censored, beside a status: keep one of them"
            )
    return ~is_marked, [cell.lstrip("> ").rstrip("+ ") for cell in cells] if is_marked.any() else cells


def _require(holds: Flags, lines: Sequence[int], cells: Sequence[str], what: str) -> None:
    if not holds[first := int(holds.argmin())]:
        raise InputError(f"line {lines[first]} has {cells[first]!r} for {what}")
