"""Read lifetimes from a file or a DataFrame: one path, whatever the source and the layout."""

import contextlib
import gc
import os
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError, listing
from survsig.io.lifetimes.checks import question_the_rest
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.columns import find_roles
from survsig.io.lifetimes.frames import frame_table
from survsig.io.lifetimes.histories import read_gaps
from survsig.io.lifetimes.inspections import between_inspections
from survsig.io.lifetimes.layout import file_table
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.periods import with_counted_periods
from survsig.io.lifetimes.records import read_records
from survsig.io.lifetimes.refusals import refuse_what_matters
from survsig.io.lifetimes.roles import Roles
from survsig.io.lifetimes.rows import chosen_rows, with_times, without_summaries
from survsig.io.lifetimes.table import Table
from survsig.io.lifetimes.time_units import Unit
from survsig.util.files import naming_the_file, read_bytes
from survsig.util.names import one_or_many


class Reading(NamedTuple):
    """``description`` is a sentence that says what was read. ``unit`` is None if nothing names one."""

    data: Lifetimes
    description: str
    unit: Unit | None
    uses_dates: bool


def read_lifetimes(
    path: Any, time: Any = None, status: Any = None, failed: Any = None, count: Any = None, *,
    censored: Any = None, left_censored: Any = None, interval_censored: Any = None,
    start: Any = None, end: Any = None, as_of: Any = None, day_first: bool | None = None,
    lower: Any = None, upper: Any = None, entry: Any = None, cutoff: Any = None,
    failure_times: Any = None, censored_times: Any = None,
    failure_counts: Any = None, censored_counts: Any = None, at_risk: Any = None, remaining: Any = None,
    gaps: Any = None, inspections: Any = None, unit: str | None = None, written_in: str | None = None,
    where: Mapping[Any, Any] | None = None, ignore: Any = None, summaries: bool | None = None,
    header: bool | None = None, decimal: str | None = None, sheet: str | None = None, encoding: str | None = None,
) -> Lifetimes:  # fmt: skip
    """Test results or field records. What the table leaves in doubt is a question that names one of these options.

    Parameters
    ----------
    path
        A CSV, TSV or xlsx file; or a DataFrame, a Series or a dict of columns.
    time, status, count
        Headings, or numbers from 1 if a file has no header. ``status=False`` says that every row is a failure, and
        ``count=False`` that every row is one unit. A status that holds dates means failure where it is filled in.
    failed, censored, left_censored, interval_censored
        The status, or a list of those, that has each meaning. Words such as "failed", "suspended" and "left" need
        none. Codes such as 0 and 1 are never guessed.
    start, end
        The columns of dates, or of meter readings, between which each unit lived. ``start`` may be one date for all.
        ``end`` may be a list, such as the date of failure and the date last seen: the first that is filled in counts.
    as_of
        The date or the reading that units with no end have reached.
    day_first
        Whether 03/04/2021 is in April, where no date of the table shows it.
    lower, upper
        The columns of the ages between which each unit failed. With ``lower`` alone, ``time`` or ``end`` is the upper.
    entry, cutoff
        The age from which a unit was watched (left truncation), and that by which it had to fail to be recorded
        (right truncation). Each is a column or one value; beside ``start`` and ``end``, it is a date or a reading.
    failure_times, censored_times
        The columns of two separate lists.
    failure_counts, censored_counts, at_risk, remaining
        The columns of a life table: the units that failed in each period, left in it, began it, and were left after
        it. ``at_risk`` may be the number that began the test.
    gaps
        The column that names the unit, where each has several events: the lives are the gaps between them.
        True if all rows are of one unit.
    inspections
        The column that names the unit, where each row is an inspection: a unit failed between the last that it passed
        and the first that it did not. For a life table, True if each row's failures happened since the row before,
        and False if they happened at its time.
    unit, written_in
        The unit that you want, and the one that the numbers are in (or its column) if the table does not say.
        Without ``unit``, numbers stay as they are written and dates give days.
    where
        Keeps the rows that have these entries, as in ``{"part": "pump"}``.
    ignore
        Columns that do not matter, though they look as if they might.
    summaries
        False if no row is a total or a mean, whatever its label.
    header, decimal, sheet, encoding
        Whether the first row is a header; "." or ","; the name of a workbook's sheet; the encoding of text.

    Examples
    --------
    >>> log = {"Installed": ["2021-01-01", "2021-03-01"], "Failed on": ["2021-12-31", None]}
    >>> read_lifetimes(log, as_of="2022-03-01").censored
    array([365.])
    """
    options = dict(locals())
    return described_lifetimes(options.pop("path"), Options(**options)).data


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


def described_lifetimes(source: Any, options: Options, part: str | None = None) -> Reading:
    """``part`` names the component that the data are meant for."""
    if isinstance(source, str | bytes | os.PathLike):
        content = read_bytes(source)  # type: ignore[arg-type]
        with naming_the_file(source), _collector_paused():  # type: ignore[arg-type]
            return _reading(file_table(content, source, options), options, part)  # type: ignore[arg-type]
    for key in ("header", "sheet", "encoding"):
        if getattr(options, key) is not None:
            raise InputError(f"{key}= is for a file, and this is a table already: leave it out")
    with naming_the_file("the table, whose first row is line 1"), _collector_paused():
        return _reading(frame_table(source), options, part)


def _reading(table: Table, options: Options, part: str | None) -> Reading:
    if options.summaries is not False:
        table = without_summaries(table)
    table = chosen_rows(table, options)
    ignored = [] if options.ignore is None else one_or_many(options.ignore)
    table = table.without(table.named(name, "ignore").name for name in ignored)
    if not table.columns:
        raise InputError("where= and ignore= leave no column for the time")
    table = with_counted_periods(table.without_null_dates().with_times_of_day(), options)
    roles = find_roles(table, options)
    refuse_what_matters(roles)
    roles.table = with_times(table, _needed_columns(roles))
    clock = Clock(roles)
    records = read_gaps(roles, clock) if roles.has("gaps") else read_records(roles, clock)
    question_the_rest(roles, clock, records, part)
    if roles.get("inspections"):
        records = between_inspections(roles, records)
    data = Lifetimes.from_intervals(
        records.lower, records.upper, records.counts, entry=records.entry, cutoff=records.cutoff
    )
    return Reading(data, _description(data, roles, clock), clock.unit, clock.uses_dates)


def _needed_columns(roles: Roles) -> list[str]:
    """A row says nothing of a life if all of these are blank."""
    if roles.has("end"):
        return roles.names.get("start") or list(roles.table.columns)
    return [column.name for column in roles.all("time", "lower", "upper", "failure_times", "censored_times")]


def _description(data: Lifetimes, roles: Roles, clock: Clock) -> str:
    options = roles.options
    totals = " and ".join(data._totals().rsplit(", ", 1))
    chosen = "" if options.where is None else f" where {dict(options.where)}"
    parts = [f"{totals} in {len(roles.table.lines):,} rows{chosen}", str(roles)]
    if options.failed is not None:
        parts.append(f"{listing(one_or_many(options.failed))} means failed")
    if options.as_of:
        parts.append(f"as of {options.as_of}")
    if clock.is_converted:
        parts.append(f"converted to {clock.unit}")
    return "; ".join(parts)
