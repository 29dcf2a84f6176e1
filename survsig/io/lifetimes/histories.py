"""Several rows for one unit: the lives are then the gaps between its events."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from survsig.errors import InputError, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.cells import is_blank
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.pooling import pooling_remedy
from survsig.io.lifetimes.records import Records, row_counts, row_outcomes
from survsig.io.lifetimes.roles import Roles
from survsig.io.lifetimes.spans import Span
from survsig.io.lifetimes.status import CENSORED, FAILED, INSTALLED
from survsig.io.lifetimes.table import Column
from survsig.util.arrays import Flags, Floats, Ints

_FEWEST_REPEATS = 3


def require_names(column: Column, lines: Sequence[int]) -> None:
    if blank := [cell for cell in column.distinct if is_blank(cell)]:
        raise InputError(f"line {lines[column.cells.index(blank[0])]} has nothing in the column {column}: fill it in")


def read_gaps(roles: Roles, clock: Clock) -> Records:
    """Every event leaves its unit as good as new."""
    lines = roles.table.lines
    column = roles.get("gaps") or Column("one unit", ["1"] * len(lines))
    column = column.filled_down() if _names_each_once(column) else column
    require_names(column, lines)
    is_dated = not roles.has("end") and roles["time"].kind == "date"
    times, kinds = _events(roles, clock, is_dated)
    units = column.groups
    # A removal comes before an installation of the same day, and a failure before the end of the watch.
    rows = np.lexsort((kinds, times, units))
    units, times, kinds = units[rows], times[rows], kinds[rows]
    is_first = np.append(True, units[1:] != units[:-1])
    gaps = times - np.where(is_first, np.nan if is_dated else 0, np.roll(times, 1))
    if len(twice := np.flatnonzero((kinds == INSTALLED) & (np.roll(kinds, 1) == INSTALLED) & ~is_first)):
        raise InputError(f"line {lines[rows[twice[0]]]} installs a unit that was never removed: add the removal")
    is_life = (kinds != INSTALLED) & ~np.isnan(gaps) & ((gaps > 0) | (kinds == FAILED))
    lives, is_failure, places = gaps[is_life], kinds[is_life] == FAILED, rows[is_life]

    # In a log that records each new installation, a failure leaves the place empty.
    renewing = (INSTALLED,) if ((kinds == INSTALLED) & ~is_first).any() else (INSTALLED, FAILED)
    is_running = np.roll(is_first, -1) & np.isin(kinds, renewing)
    if not roles.has("end") and len(running := _running_lives(roles, clock, times[is_running], is_dated)):
        lives, places = np.append(lives, running), np.append(places, rows[is_running])
        is_failure = np.append(is_failure, np.zeros(len(running), bool))
    lives = clock.elapsed(lives, roles["time"]) if is_dated else np.round(lives, 9)
    return Records(lives, np.where(is_failure, lives, np.inf), np.ones(len(lives)), places)


def _events(roles: Roles, clock: Clock, is_dated: bool) -> tuple[Floats, Ints]:
    span = Span(roles, clock) if roles.has("end") else None
    kinds = row_outcomes(roles, span)
    if span is not None:
        times = upper = span.lives()
        _require_one_start(roles)
    elif is_dated:
        times = upper = clock.moments(roles["time"])
    else:
        times, upper = clock.bounds(roles["time"])
    kinds = np.where(np.isinf(upper), CENSORED, FAILED if kinds is None else kinds)
    is_plain = np.isin(kinds, (FAILED, CENSORED, INSTALLED)) & ((times == upper) | np.isinf(upper))
    if not (is_plain := is_plain & (row_counts(roles) == 1)).all():
        raise InputError(
            f"line {roles.table.lines[is_plain.argmin()]} is not one event at a known time, which gaps= needs: "
            "correct it, or give count=False to take each row as one event"
        )
    return times, kinds


def _require_one_start(roles: Roles) -> None:
    if (start := roles.get("start")) and roles.get("gaps") and not roles["gaps"].determines(start):
        raise InputError(f"the rows of one unit differ in {start}, so each is a life already: leave out gaps=")


def _names_each_once(column: Column) -> bool:
    """As a report does, which leaves the name blank in a unit's further rows."""
    names = list(filter(None, column.cells))
    return bool(column.cells[0]) and 1 < len(set(names)) == len(names) <= len(column.cells) / 2


def _running_lives(roles: Roles, clock: Clock, since: Floats, is_dated: bool) -> Floats:
    as_of = roles.options.as_of
    if as_of is None and is_dated and len(since):
        raise InputError(
            "units have run on since their last event: give the date of the records, as in as_of='2024-12-31', "
            "or as_of=False to leave that time out"
        )
    if as_of is None or as_of is False:
        return np.empty(0)
    if (lives := clock.constant(as_of, "as_of", roles["time"]) - since).min(initial=0) < 0:
        raise InputError(f"some events come after as_of={as_of!r}: give the end of the records")
    return lives


def question_repeats(roles: Roles, column: Column, records: Records) -> bool:
    """Ask if this column names units whose times could be running totals. Says whether it did."""
    if headings.names_unit(column) and _names_each_once(column):
        column = column.filled_down()
    if len(column.distinct) == len(column.cells) or len(records.rows) != len(column.cells) or column.name == "index":
        return False
    if column.kind == "date" or (column.is_numeric and not column.whole_numbers) or roles.has("lower", "entry"):
        return False
    is_metered = any(own.says(headings.METER) or own.says(headings.CUMULATIVE) for own in roles.all("time"))
    is_place = column.says(headings.ORIGIN) and not (headings.names_label(column) and "functional" in column.words)
    if is_place and not (is_metered and column.is_tagged):
        return False
    if any(map(column.says, (headings.VARIANT, headings.CONDITION, headings.STATUS, headings.PROPERTY))):
        return False
    if any(map(is_blank, column.distinct)) or ((start := roles.get("start")) and not column.determines(start)):
        return False
    is_tagged = column.is_tagged or column.says(headings.ORDINAL)
    is_headed = headings.names_unit(column) and not (column.words.startswith("part") and not is_tagged)
    units = column.groups
    is_ordered, closed = _as_histories(units, records.lower, records.is_survivor)
    if is_headed:
        is_evident = closed > 1
        is_likely = is_ordered or is_metered or roles.has("start") or _keep_rising(units, records.lower)
    else:
        # The heading does not say that these are units, so the times must: a few rows are in order by chance.
        is_ordered &= len(column.cells) - len(column.distinct) >= _FEWEST_REPEATS
        is_evident = is_ordered and closed > 1 and is_tagged
        # Rows in any order are histories if each ends in one survivor, and not just because a test was stopped.
        ends_differ = len(set(records.lower[records.is_survivor])) > 1
        is_closed = (
            (is_ordered or ends_differ) and closed > 1 and len(column.cells) - len(column.distinct) > _FEWEST_REPEATS
        )
        is_likely = (is_tagged and (is_ordered or closed > 1 or roles.has("start"))) or (
            is_closed and column.kind == "text"
        )
    if not (is_evident or is_likely):
        return False
    example = Counter(column.cells).most_common(1)[0][0]
    question = (
        f"the column {column} names {example!r} in several rows, with "
        f"times that could be running totals. To read the gaps between each unit's failures, give gaps={column}; "
        f"if every row is a life of its own, give ignore={column}"
    )
    if headings.names_part(column) and column.kind == "text" and not is_tagged:
        question += f"; if these are different parts, {pooling_remedy(column)}"
    if not roles.has("status") and (readings := [own for own in roles.free_numbers if not own.whole_numbers]):
        raise InputError(f"{question}. If the rows are measurements of {readings[0]}, they hold no lifetimes")
    if is_evident or roles.has("start"):
        raise InputError(question)
    warn(question)
    return True


def _as_histories(units: Ints, times: Floats, is_survivor: Flags) -> tuple[bool, int]:
    """Whether each unit's times are in order, and how many histories a survivor closes. Neither, if one cannot be."""
    rows = np.argsort(units, kind="stable")
    is_same = np.diff(units[rows]) == 0
    steps = np.diff(times[rows])[is_same]
    latest = np.zeros(units.max() + 1)
    np.maximum.at(latest, units, times)
    survivors = np.bincount(units, is_survivor)
    if not len(steps) or survivors.max() > 1 or (times < latest[units])[is_survivor].any():
        return False, 0
    is_repeated = np.bincount(units) > 1
    closed = int(survivors[is_repeated].sum())
    return bool((steps >= 0).all() or (steps <= 0).all()), closed if 2 * closed > is_repeated.sum() else 0


def _keep_rising(units: Ints, times: Floats) -> bool:
    """Too often for chance, within each unit, though the table is not sorted by time."""
    rows = np.argsort(units, kind="stable")
    steps = np.diff(times[rows])[np.diff(units[rows]) == 0]
    return bool(len(steps) >= _FEWEST_REPEATS and (steps > 0).all() and (np.diff(times) < 0).any())


def question_running_totals(roles: Roles, records: Records) -> None:
    """Numbered failures at cumulative times are the history of one machine."""
    time, numbers = roles.get("time"), roles.get("row")
    if not (time and numbers and roles.is_open("gaps") and time.says(headings.CUMULATIVE)):
        return
    if numbers.says(headings.FAILURE) and (np.diff(records.lower) >= 0).all():
        warn(
            f"the column {time} could be the running total of one unit: to read the gaps between its failures, give "
            "gaps=True; if every row is a life of its own, give gaps=False"
        )
