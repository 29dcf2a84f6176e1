"""Choose the rows of a lifetimes table that are data. None is left out unasked without a warning."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from survsig.errors import InputError, listing, suggestion, warn
from survsig.io.lifetime_columns import STATUS, Columns, is_numeric, named_column
from survsig.io.numerals import PLACEHOLDERS
from survsig.io.status import code_of, has_status_words
from survsig.names import one_or_many
from survsig.structure.link_columns import words

_SUMMARY = re.compile(
    r"((grand |sub)?totals?|sum|mean|average|avg|median|std|stdev|standard deviation|mttf|mtbf|summe|gesamt|mittelwert)"
    r"\b[^0-9]*",
    re.IGNORECASE,
)
Rows = tuple[Columns, list[int]]


def _kept(columns: Columns, lines: Sequence[int], places: Sequence[int]) -> Rows:
    return {name: [cells[place] for place in places] for name, cells in columns.items()}, [lines[p] for p in places]


def _without(columns: Columns, lines: list[int], places: set[int], reason: str) -> Rows:
    if not places:
        return columns, lines
    if len(places) == len(lines):
        raise InputError(f"every row has {reason}: check the table, and time=")
    warn(f"{'line' if len(places) == 1 else 'lines'} {listing(lines[p] for p in sorted(places))}: {reason}, so skipped")
    return _kept(columns, lines, [place for place in range(len(lines)) if place not in places])


def without_summaries(columns: Columns, lines: list[int]) -> Rows:
    """A summary's label stands before its numbers, or in the first column."""
    places: set[int] = set()
    every = list(columns.values())
    last = max((number for number, cells in enumerate(every) if is_numeric(cells)), default=0)
    for cells in every[: max(last, 1)]:
        if labels := {cell for cell in set(cells) if _SUMMARY.fullmatch(cell)}:
            places |= {place for place, cell in enumerate(cells) if cell in labels}
    return _without(columns, lines, places, "a summary of other rows")


def with_times(columns: Columns, lines: list[int], time: str) -> Rows:
    blank = {place for place, cell in enumerate(columns[time]) if cell.casefold() in PLACEHOLDERS}
    return _without(columns, lines, blank, f"no time in the column {time!r}")


def chosen_rows(columns: Columns, lines: list[int], where: Any, named: Sequence[Any]) -> Rows:
    """A column of ``where`` has done its job, unless it is among those ``named`` or may be the status."""
    if where is not None and not isinstance(where, Mapping):
        raise InputError(f"where={where!r:.60} must map columns to entries, as in {{'part': 'pump'}}")
    for heading, wanted in (where or {}).items():
        name, codes = named_column(columns, heading, "where"), set(map(code_of, one_or_many(wanted)))
        entries = {cell: code_of(cell) for cell in dict.fromkeys(columns[name])}
        if missing := sorted(codes - set(entries.values())):
            raise InputError(f"no row has {missing[0]!r} in the column {name!r}: {suggestion(missing[0], entries)}")
        if "" in entries and "" not in codes:
            raise InputError(f"line {lines[columns[name].index('')]} has nothing in the column {name!r}: fill it in")
        if near := [
            cell for cell, code in entries.items() if code not in codes and _blurred(code) in map(_blurred, codes)
        ]:
            warn(f"the rows with {listing(near)} in the column {name!r} are left out: spell them alike if they belong")
        columns, lines = _kept(
            columns, lines, [place for place, cell in enumerate(columns[name]) if entries[cell] in codes]
        )
        is_named = name.casefold() in (str(own).strip().casefold() for own in named)
        if not (is_named or STATUS.search(words(name)) or has_status_words(codes - {"left", "right"})):
            columns = {key: cells for key, cells in columns.items() if key != name}
    return columns, lines


def _blurred(code: str) -> object:
    """Equal for a plural, a stray stop and swapped letters."""
    return sorted(re.sub(r"\W|\d|s\W*$", "", code)), re.findall(r"\d+", code)
