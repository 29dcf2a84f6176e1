"""A log with one row for each inspection of a unit, until it is found to have failed."""

import numpy as np

from survsig.errors import InputError, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.histories import require_names
from survsig.io.lifetimes.records import Records
from survsig.io.lifetimes.roles import Roles
from survsig.io.lifetimes.table import Column

_FEWEST_RETURNS = 2


def between_inspections(roles: Roles, records: Records) -> Records:
    """One life for each unit."""
    column, lines = roles["inspections"], roles.table.lines
    require_names(column, lines)
    units, passed = column.groups, records.is_survivor
    count = units.max() + 1
    last_passed = np.zeros(count)
    np.maximum.at(last_passed, units[passed], records.lower[passed])
    first_failed = np.full(count, np.inf)
    np.minimum.at(first_failed, units, records.upper)
    if (is_mended := passed & (records.lower >= first_failed[units])).any():
        raise InputError(
            f"line {lines[int(is_mended.argmax())]} finds a unit working after it had failed: correct it, or give "
            f"its replacement a name of its own in {column}, and an age from 0"
        )
    first_rows = np.unique(units, return_index=True)[1]
    return Records(last_passed, first_failed, np.ones(count), first_rows)


def question_inspections(roles: Roles, column: Column, records: Records) -> bool:
    """Ask if this column names units that are seen working again and again. Says whether it did."""
    if not roles.has("status") or roles.has("lower", "entry", "count") or len(records.rows) != len(column.cells):
        return False
    if not (headings.names_unit(column) or (column.is_tagged and not column.says(headings.ORIGIN))):
        return False
    rows = np.lexsort((records.lower, column.groups))
    returns = np.diff(column.groups[rows]) == 0
    earlier, later = rows[:-1][returns], rows[1:][returns]
    if len(earlier) < _FEWEST_RETURNS or ((start := roles.get("start")) and not column.determines(start)):
        return False
    # A failure above a shorter time that is still running is how a replacement is listed.
    passes_twice = records.is_survivor[later].any() or len(set(column.groups[earlier])) < len(earlier)
    is_in_order = (earlier < later).all() or (passes_twice and (earlier > later).all())
    is_older = records.lower[earlier] < records.lower[later]
    if not (is_in_order and is_older.all() and records.is_survivor[earlier].all()):
        return False
    warn(
        f"the column {column} names {column.cells[earlier[0]]!r} in several rows, and each counts as a life. If the "
        f"rows are inspections of one unit, give inspections={column}; if the unit was renewed each time and its "
        f"times are running totals, gaps={column}; if every row is a life of its own, ignore={column}"
    )
    return True
