"""Choose the rows of a lifetimes table that are data. None is left out unasked without a warning."""

import re
from collections.abc import Collection, Mapping
from dataclasses import fields

from survsig.errors import InputError, listing, suggestion, warn
from survsig.io.lifetimes.cells import BLANKS
from survsig.io.lifetimes.headings import STATUS
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.status_words import YES_AND_NO, code_of, has_status_words
from survsig.io.lifetimes.table import Column, Table
from survsig.util.names import one_or_many

_TOTAL = re.compile(r"(grand |sub)?totals?:?|sum:?|summe:?|gesamt:?", re.IGNORECASE)
_STATISTIC = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|std(?=\W+dev)|stdev|standard deviation|mttf|mtbf|summe|gesamt"
    r"|mittelwert)\b[^0-9]*",
    re.IGNORECASE,
)
# These are grades and settings as often as statistics.
_DOUBTFUL = re.compile(r"std\b[^0-9]*|(min|max)(imum)?\W*|count\W*", re.IGNORECASE)


def _without(table: Table, places: Collection[int], reason: str, remedy: str = "") -> Table:
    if not places:
        return table
    if len(places) == len(table.lines):
        raise InputError(f"every row has {reason}: check the table, and time={remedy}")
    lines = listing(table.lines[place] for place in sorted(places))
    warn(f"{'line' if len(places) == 1 else 'lines'} {lines}: {reason}, so skipped{remedy}")
    return table.rows([place for place in range(len(table.lines)) if place not in places])


def without_summaries(table: Table) -> Table:
    """A summary's label stands before its numbers, or in the first column."""
    every = list(table.columns.values())
    last = max((number for number, column in enumerate(every) if column.is_numeric), default=0)
    places: set[int] = set()
    for column in every[: max(last, 1)]:
        if labels := {cell for cell in set(column.cells) if _STATISTIC.fullmatch(cell) or _DOUBTFUL.fullmatch(cell)}:
            places |= _summaries(column, labels, [other for other in every if other is not column])
    return _without(table, places, "a summary of other rows", "; if that is wrong, give summaries=False")


def _summaries(column: Column, labels: set[str], others: list[Column]) -> set[int]:
    """A row that has a status or a date, as the others do, is a record whatever its label."""
    places = {place for place, cell in enumerate(column.cells) if cell in labels}
    if len(places) == len(column.cells):
        return set()  # nothing is left for them to sum up
    marks = [own for own in others if own.kind == "date" or has_status_words(own.codes) or _is_flag(own)]
    if marks:
        unmarked = {place for place in places if not any(own.cells[place] for own in marks)}
        return unmarked | {place for place in places if _TOTAL.fullmatch(column.cells[place])} | _means(marks, places)
    return places if any(map(_STATISTIC.fullmatch, labels)) else set()


def _is_flag(column: Column) -> bool:
    return column.says(STATUS) or (column.kind != "empty" and column.codes <= YES_AND_NO)


def _means(marks: list[Column], places: set[int]) -> set[int]:
    """Rows whose flag is no flag, such as the mean of a column of 0 and 1."""
    return {place for place in places if any(re.fullmatch(r"\d*[.,]\d+|-+", own.cells[place]) for own in marks)}


def with_times(table: Table, names: list[str]) -> Table:
    """Without the rows in which all these columns are blank."""
    first, *others = (table.columns[name].cells for name in names)
    blank = {place for place, cell in enumerate(first) if cell.casefold() in BLANKS}
    for cells in others:
        blank = {place for place in blank if cells[place].casefold() in BLANKS}
    return _without(table, blank, f"no time in the column {listing(names)}")


def chosen_rows(table: Table, options: Options) -> Table:
    """A column of ``where`` has done its job, unless another option names it or it may be the status."""
    if options.where is not None and not isinstance(options.where, Mapping):
        raise InputError(f"where={options.where!r:.60} must map columns to entries, as in {{'part': 'pump'}}")
    given = (getattr(options, field.name) for field in fields(options) if field.name != "where")
    named = {str(name).strip().casefold() for value in given if value is not None for name in one_or_many(value)}
    for heading, wanted in (options.where or {}).items():
        column, codes = table.named(heading, "where"), set(map(code_of, one_or_many(wanted)))
        table = table.rows(_matching_rows(table, column, codes))
        if not (column.name.casefold() in named or column.says(STATUS) or has_status_words(codes - {"left", "right"})):
            table = table.without([column.name])
    return table


def _matching_rows(table: Table, column: Column, codes: set[str]) -> list[int]:
    entries = {cell: code_of(cell) for cell in column.distinct}
    if not codes:
        raise InputError(f"where= lists no entry for the column {column}: give at least one")
    if missing := sorted(codes - column.codes):
        raise InputError(f"no row has {missing[0]!r} in the column {column}: {suggestion(missing[0], entries)}")
    if "" in entries and "" not in codes:
        raise InputError(f"line {table.lines[column.cells.index('')]} has nothing in the column {column}: fill it in")
    if near := [cell for cell, code in entries.items() if code not in codes and _blurred(code) in map(_blurred, codes)]:
        warn(f"the rows with {listing(near)} in the column {column} are left out: spell them alike if they belong")
    return [place for place, cell in enumerate(column.cells) if entries[cell] in codes]


def _blurred(code: str) -> object:
    """Equal for a plural, a stray stop and swapped letters."""
    return sorted(re.sub(r"\W|\d|s\W*$", "", code)), re.findall(r"\d+", code)
