"""A life table whose rows are periods of the calendar. They are ages only if all units began together."""

import re
from dataclasses import replace
from itertools import accumulate, pairwise

from survsig.errors import InputError
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.dates import month_of
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.status_words import has_status_words
from survsig.io.lifetimes.table import Column, Table

_YEAR = re.compile(r"19[5-9]\d|20\d\d")
_QUARTER = re.compile(r"[Qq][1-4]")
_YEAR_HEADING = re.compile(r"(calendar |fiscal )?(year|yr|fy|jahr|année|año)")


def with_counted_periods(table: Table, options: Options) -> Table:
    """The first period becomes 1, once the caller has named its column as the time."""
    chosen = None if options.time is None else table.find(options.time)
    numbers = [own for own in table.columns.values() if own.is_numeric]
    texts = [own for own in table.columns.values() if own.kind == "text"]
    has_counts = options.failure_counts is not None or any(map(_counts_failures, numbers))
    if not has_counts or any(option is not None for option in (options.start, options.end, options.gaps)):
        return table
    if options.failure_counts is None and any(has_status_words(own.codes) for own in texts):
        return table
    if chosen is None and (options.time is not None or any(map(headings.names_time, numbers))):
        return table
    for column in [chosen] if chosen else table.columns.values():
        if (ages := _ages(column)) is None:
            continue
        if chosen is None:
            raise InputError(
                f"the column {column} holds periods of the calendar, not ages. If all units were new at the start of "
                f"{column.cells[0]!r}, give time={column}, and the periods are counted from 1; if not, list the "
                "failures by the age of the units"
            )
        return replace(table, columns=table.columns | {column.name: Column(column.name, ages)})
    return table


def _counts_failures(column: Column) -> bool:
    is_age = headings.names_time(column) or column.says(headings.PERIOD) or column.says(headings.CONDITION)
    return column.says(headings.FAILURE) and not is_age and max(column.whole_numbers, default=0) > 1


def _ages(column: Column) -> list[str] | None:
    """None unless the cells are periods that follow one another."""
    if _YEAR_HEADING.fullmatch(column.words) and all(map(_YEAR.fullmatch, column.cells)):
        unit = "years"
        steps = [int(later) - int(earlier) for earlier, later in pairwise(column.cells)]
    elif all(map(_QUARTER.fullmatch, column.cells)):
        unit = "quarters"
        steps = [(int(later[1]) - int(earlier[1])) % 4 for earlier, later in pairwise(column.cells)]
    elif all(map(month_of, column.cells)):
        unit = "months"
        steps = [_months_between(*pair) for pair in pairwise(filter(None, map(month_of, column.cells)))]
    else:
        return None
    if min(steps, default=0) < 1:
        return None
    return [f"{age} {unit}" for age in accumulate(steps, initial=1)]


def _months_between(earlier: tuple[int | None, int], later: tuple[int | None, int]) -> int:
    months = later[1] - earlier[1]
    if earlier[0] is None or later[0] is None:
        return months % 12
    return 12 * (later[0] - earlier[0]) + months
