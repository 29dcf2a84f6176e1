"""Read failure times and right-censored times from a table."""

import contextlib
import gc
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from survsig.arrays import Flags
from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError, listing, warn
from survsig.files import PathLike, naming_the_file, read_bytes
from survsig.io.lifetime_columns import named_column, roles
from survsig.io.lifetime_doubts import refuse_intervals, weigh_leftovers
from survsig.io.lifetime_layout import is_one_column, lifetime_columns
from survsig.io.lifetime_rows import chosen_rows, with_times, without_summaries
from survsig.io.numerals import checked_decimal, parsed_numbers
from survsig.io.status import NOT_SUPPORTED, failure_flags
from survsig.io.tables import read_sheet
from survsig.io.time_units import unit_in
from survsig.names import one_or_many


def read_lifetimes(
    path: PathLike, time: Any = None, status: Any = None, failed: Any = None, count: Any = None, *,
    censored: Any = None, where: Mapping[Any, Any] | None = None, ignore: Any = None, header: bool | None = None,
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
    ignore
        Columns that do not matter, though they look as if they might.
    header, decimal, sheet, encoding
        Whether the first row is a header; "." or ","; the name of a workbook's sheet; the encoding of text.
    """
    options = {"censored": censored, "where": where, "header": header, "decimal": decimal, "sheet": sheet}
    return described_lifetimes(path, time, status, failed, count, **options, ignore=ignore, encoding=encoding)[0]


@contextlib.contextmanager
def _collector_paused() -> Iterator[None]:
    """Rows form no cycles, and searching millions of them for some takes longer the more there are."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_collector_paused()
def described_lifetimes(
    path: PathLike, time: Any = None, status: Any = None, failed: Any = None, count: Any = None,
    censored: Any = None, where: Any = None, header: Any = None, decimal: Any = None, sheet: Any = None,
    ignore: Any = None, encoding: Any = None,
) -> tuple[Lifetimes, str, str | None]:  # fmt: skip
    """With a sentence that says what was read, and the unit that the time's heading names."""
    content, decimal = read_bytes(path), checked_decimal(decimal)
    with naming_the_file(path):
        table = read_sheet(content, path, encoding, sheet)
        if is_one_column(table, decimal, time is not None):
            table = read_sheet(content, path, encoding, sheet, delimiters="")
        columns, lines = without_summaries(*lifetime_columns(table.rows, header))
        columns, lines = chosen_rows(columns, lines, where, (time, status, count))
        ignored = {named_column(columns, name, "ignore") for name in one_or_many(() if ignore is None else ignore)}
        if not (columns := {name: cells for name, cells in columns.items() if name not in ignored}):
            raise InputError("where= and ignore= leave no column for the time")
        refuse_intervals(columns)
        found, leftovers = roles(columns, time, status, count, failed is not None or censored is not None)
        if found.status is None and (failed is not None or censored is not None):
            raise InputError("failed= and censored= need a column with the status: name it with status=")
        weigh_leftovers(leftovers, found, time, status, count)
        named = {role: name for role, name in vars(found).items() if name is not None}
        columns, lines = with_times({name: columns[name] for name in named.values()}, lines, found.time)
        is_failure, cells = _marks(columns[found.time], lines, found.status is not None)
        times = parsed_numbers(cells, lines, found.time, table.delimiter, decimal)
        _require(times >= 0, lines, cells, "a time, which is counted from 0")
        if found.status is not None:
            is_failure = failure_flags(columns[found.status], lines, found.status, failed, censored)
        elif len(times) > 3 and times[-2] and np.isclose(times[-1], times[:-1].sum(), rtol=1e-9, atol=0):
            warn(f"line {lines[-1]} is read as a failure, but is the sum of the others: remove it if it is their total")
        counts = np.ones(len(times))
        if found.count is not None:
            counts = parsed_numbers(columns[found.count], lines, found.count, table.delimiter, decimal)
            _require((counts >= 0) & (counts % 1 == 0), lines, columns[found.count], "a whole number of units")
        both = (times[is_failure], times[~is_failure])
        data = Lifetimes(*both, failure_counts=counts[is_failure], censored_counts=counts[~is_failure])
    used = ", ".join(f"{role} from {name!r}" for role, name in named.items())
    totals = f"{data._failed.total:,} failures and {data._censored.total:,} censored"
    meaning = "" if failed is None else f"; {listing(one_or_many(failed))} means failed"
    chosen = "" if where is None else f" where {dict(where)}"
    return data, f"{totals} in {len(lines):,} rows{chosen}; {used}{meaning}", unit_in(found.time)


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
