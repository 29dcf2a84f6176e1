"""Give each column its role, on the evidence of its heading and its cells."""

import re

from survsig.errors import InputError, listing, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.headings import names_count, names_label, names_time
from survsig.io.lifetimes.options import Options
from survsig.io.lifetimes.pairs import find_bounds, find_span, find_truncation
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles, only
from survsig.io.lifetimes.status_words import (
    CENSORED_WORDS,
    FAILED_WORDS,
    PLAIN_WORDS,
    YES_AND_NO,
    code_of,
    has_status_words,
)
from survsig.io.lifetimes.table import Column, Table
from survsig.io.lifetimes.tallies import find_life_table, find_lists
from survsig.io.lifetimes.time_units import plain_unit
from survsig.io.tables.read import counts_rows
from survsig.structure.graphs.link_columns import bare

_ROW_NUMBER = re.compile(r"|1|unnamed0|no|nr|number|n|obs|entry")
_UNIT_HEADING = re.compile(r"(time|life|age|ttf|duration|meter)?(units?|uom)(of(time|measure\w*))?|einheit")
_NTH_FAILURE = re.compile(r"\bfailure( date| time)? ?\d\b|\b(first|second|third|1st|2nd|3rd) failure")
_LAYOUTS = ("time", "upper", "end", "failure_times", "censored_times")
_MOST_CODES = 4
_FEWEST_CYCLES = 100


def find_roles(table: Table, options: Options) -> Roles:
    roles = Roles(table, options)
    _find_row_numbers(roles)
    _refuse_failures_side_by_side(roles)
    find_truncation(roles)
    find_life_table(roles)
    find_bounds(roles)
    if not roles.has(*_LAYOUTS) or roles.has("start", "end"):
        find_span(roles)
    find_lists(roles)
    if not roles.has(*COUNT_ROLES):
        _find_count(roles)
    if not roles.has(*COUNT_ROLES, "failure_times", "censored_times"):
        _find_status(roles)
    if (status := roles.get("status")) and status.kind == "date" and roles.has("end"):
        # The life of a unit that has a date of failure ends then, however long it was watched.
        roles.names["end"] = list(dict.fromkeys([status.name, *roles.names["end"]]))
    if not roles.has(*_LAYOUTS):
        roles.take("time", _time(roles))
    _find_units(roles)
    roles.require_one_layout()
    if options.has_codes and not roles.has("status"):
        raise InputError("failed= and censored= need a column with the status: name it with status=")
    return roles


def _find_row_numbers(roles: Roles) -> None:
    first, *others = roles.table.columns.values()
    if not others or first not in roles.free:
        return
    is_index = first.name == "Unnamed: 0" and len(first.distinct) == len(first.cells) and len(others) > 1
    if is_index or ((_ROW_NUMBER.fullmatch(bare(first.name)) or names_label(first)) and counts_rows(first.cells)):
        roles.take("row", first)


def _refuse_failures_side_by_side(roles: Roles) -> None:
    numbered = [own for own in roles.free if own.kind != "text" and _NTH_FAILURE.search(own.words)]
    if len(numbered) > 1 and not roles.has(*_LAYOUTS, *COUNT_ROLES):
        raise InputError(
            f"the columns {listing(numbered)} seem to hold several failures of each unit: give each failure a row of "
            "its own, and name the column of units with gaps= if the times are running totals; or choose one column "
            "with time="
        )


def _find_count(roles: Roles) -> None:
    counts = [column for column in roles.free_numbers if names_count(column)]
    lacks_time = not roles.has(*_LAYOUTS) and not any(map(names_time, roles.free_numbers))
    for column in counts:
        # In fatigue testing, N is the number of cycles.
        if bare(column.name) == "n" and lacks_time and min(column.whole_numbers, default=1e9) >= _FEWEST_CYCLES:
            roles.take("time", column)
            counts.remove(column)
            break
    if counts and roles.is_open("count"):
        roles.take("count", only(counts, "the count", "count"))
        if bare(counts[0].name) == "frequency":
            warn(f"the column {counts[0]} is taken to count units: confirm with count=, or give count=False")


def _find_status(roles: Roles) -> None:
    if not roles.is_open("status") or (not roles.has(*_LAYOUTS) and len(roles.free) < 2):
        return
    free = [column for column in roles.free if column.kind not in ("date", "empty") or roles.options.has_codes]
    few = [column for column in free if not column.is_numeric or _has_few_codes(column)]
    # A heading such as "failure time" or "number of failures" is no status.
    headed = [
        column
        for column in few
        if (column.says(headings.STATUS) or (column.name == "c" and column.is_numeric))
        and not any(map(column.says, (headings.TIME, headings.OTHER_TIME, headings.TRUNCATION)))
        and not (column.says(headings.PERIOD) and max(column.whole_numbers, default=0) > _MOST_CODES)
        and "number" not in column.words
        and column.kind != "date"
    ]
    worded = [own for own in few if has_status_words(own.codes) and (own in headed or own.codes - PLAIN_WORDS)]
    coded = [column for column in few if column.codes <= YES_AND_NO]
    dated = [own for own in roles.free if own.kind in ("date", "empty") and _is_failure_date(own)]
    if roles.has("upper") or any(end.says(headings.FAILURE) for end in roles.all("end")):
        coded = coded if roles.options.has_codes else []  # the times themselves tell who failed
    plain = [column for column in headed if column in worded or column in coded]
    if dated and not (plain or worded or roles.has("end") or roles.options.has_codes):
        roles.take("status", only(dated, "the status", "status"))
    elif candidates := plain or headed or worded or coded:
        roles.take("status", only(_without_echoes(candidates), "the status", "status"))
    elif roles.options.has_codes and free:
        pairs = [column for column in few if len(column.codes) <= 2]
        roles.take("status", only(pairs or free, "the status", "status"))


def _has_few_codes(column: Column) -> bool:
    return len(set(map(code_of, column.sample))) <= _MOST_CODES and len(column.codes) <= _MOST_CODES


def _is_failure_date(column: Column) -> bool:
    is_dated = column.kind == "date" or "date" in column.words
    return is_dated and column.says(headings.FAILURE) and "event" not in column.words and not all(column.filled)


def _without_echoes(candidates: list[Column]) -> list[Column]:
    """A column of failure modes that marks the same survivors as the status says nothing new."""
    plain = [column for column in candidates if column.codes <= FAILED_WORDS | CENSORED_WORDS]
    if len(candidates) < 2 or not plain:
        return candidates
    survivors = {tuple(code_of(cell) in CENSORED_WORDS for cell in column.cells) for column in candidates}
    return plain[:1] if len(survivors) == 1 else candidates


def _time(roles: Roles) -> Column:
    if len(roles.table.columns) == 1 and roles.free and roles.free[0].kind != "date":
        return roles.free[0]
    numbers = [column for column in roles.free_numbers if not names_label(column)]
    # A column that is headed as the time, but holds text, is taken so that its faulty line is named.
    headed = [column for column in numbers or roles.free if names_time(column) and column.kind != "date"]
    if len(headed) > 1:
        headed = [column for column in headed if column.says(headings.TIME)] or headed
    if headed:
        return _only_time(headed)
    dates = [column for column in roles.free if column.kind == "date"]
    plausible = [column for column in numbers if not _is_something_else(column, roles, bool(dates))]
    hinted = [own for own in plausible if own.says(headings.PERIOD) or own.kind == "duration"]
    if len(dates) == 1 and roles.has("gaps") and not plausible:
        return dates[0]
    if len(dates) < 2:
        if len(hinted) == 1 and (len(plausible) == 1 or roles.has(*COUNT_ROLES)):
            return hinted[0]
        # A heading in words that are not known may stand over the one measurement of a table of lifetimes.
        if len(numbers) > 1 or plausible:
            return _only_time(numbers)
    raise InputError(_no_time(roles, dates + [own for own in roles.all("status") if own.kind == "date"]))


def _only_time(candidates: list[Column]) -> Column:
    try:
        return only(candidates, "the time", "time")
    except InputError as error:
        remedy = "name the readings between which a unit lived with start= and end="
        remedy += ". The age at which a unit last worked is lower=, and that from which it was watched is entry="
        if sum(bool(column.whole_numbers) for column in candidates) > 2:
            remedy += ". In a life table, name the counts with failure_counts= and censored_counts="
        raise InputError(f"{error}, or {remedy}") from None


def _is_something_else(column: Column, roles: Roles, is_log: bool) -> bool:
    """Such as a cost, a year of the calendar, or serial numbers. In a log of dates, a number needs a better claim."""
    if column.says(headings.FAILURE):
        return False
    has_empty_time = any(own.kind == "empty" and names_time(own) for own in roles.free)
    if headings.names_property(column) and (is_log or has_empty_time or "(" in column.name):
        return True
    if headings.names_aside(column):
        return is_log or not column.says(headings.TIME)
    if headings.names_start(column) or (column.says(headings.ORIGIN) and not column.says(headings.TIME)):
        return True
    if is_log and (headings.names_unit(column) or column.says(headings.CONDITION)):
        return True
    if not (whole := column.whole_numbers) or column.name.isdigit():
        return False
    if min(whole) >= 1950 and max(whole) <= 2100 and re.search(r"\b(year|yr|built)\b", column.words):
        return True
    if len(set(map(len, column.sample))) > 1 or len(whole) < 2:
        return False
    is_first = column is next(iter(roles.table.columns.values())) and not column.says(headings.PERIOD)
    if is_log and is_first and (whole == sorted(whole) or min(whole) >= 10_000 or max(whole) < 2 * min(whole)):
        return True
    return len(whole) > 2 and min(whole) >= 1000 and max(whole) < 1.05 * min(whole)


def _no_time(roles: Roles, dates: list[Column]) -> str:
    remedies = []
    if len(dates) > 1:
        remedies.append(f"for lives between two of the dates {listing(dates)}, name them with start= and end=")
    elif dates:
        remedies.append(f"if all units began together, give end={dates[0]} and their date as start=")
        remedies.append(f"if the rows are events, give time={dates[0]} and name the column of units with gaps=")
        remedies.append("for the events of a single unit, give gaps=True")
    if not dates and sum(column.is_numeric for column in roles.table.columns.values()) > 1:
        remedies.append("for lives between two readings or years, name them with start= and end=")
    if numbers := roles.free_numbers + roles.all("row"):
        remedies.append(f"if the lives are in {' or '.join(map(repr, numbers))}, say so with time=")
    remedy = "; ".join(remedies) or "add a column of times, or name it with time="
    return f"nothing shows that any of the columns {listing(roles.table.columns)} holds the lives: {remedy}"


def _find_units(roles: Roles) -> None:
    if not roles.is_open("written_in"):
        return
    for column in roles.free:
        if column.kind != "text" or len(column.distinct) > 20:
            continue
        # Units may be called A, D or S.
        units = [cell for cell in set(column.sample) if plain_unit(cell) and (len(cell) > 1 or cell in "hdsyw")]
        is_unheaded = not any(own.unit for own in roles.all(*_LAYOUTS))
        is_all_units = len(units) == len(set(column.sample))
        if _UNIT_HEADING.fullmatch(bare(column.name)):
            is_evident = is_all_units or any(len(unit) > 2 for unit in units)
        else:
            is_evident = is_all_units and is_unheaded and any(len(unit) > 1 for unit in units)
        if is_evident:
            roles.take("written_in", column)
            return
