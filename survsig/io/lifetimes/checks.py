"""Account for the columns that were not used: each is shown to be harmless, or is a question."""

import itertools
import re

import numpy as np

from survsig.errors import listing, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.headings import names_count, names_label, names_time
from survsig.io.lifetimes.histories import question_repeats
from survsig.io.lifetimes.inspections import question_inspections
from survsig.io.lifetimes.options import IF_IT_IS_IDLE
from survsig.io.lifetimes.pairs import end_rank
from survsig.io.lifetimes.plausibility import question_the_reading
from survsig.io.lifetimes.pooling import pooling_remedy, question_pooling
from survsig.io.lifetimes.records import Records
from survsig.io.lifetimes.refusals import lacks_status, marks_the_same_rows
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles
from survsig.io.lifetimes.status_words import FAILED_WORDS, NO_FAILURE, code_of
from survsig.io.lifetimes.table import Column
from survsig.io.tables.read import counts_rows
from survsig.structure.graphs.link_columns import bare

_LIFE = re.compile(r"\b(life|lives|lifetimes?|ttf|fail\w*)\b")
_ROWS_COMPARED = 1000
_PLAIN_NUMBER = re.compile(r"[0-9]+(\.[0-9]+)?")


def question_the_rest(roles: Roles, clock: Clock, records: Records, part: str | None) -> None:
    """``part`` is the name of the component that the data are meant for, if that is known."""
    doubts: dict[str, list[Column]] = {}
    for column in roles.free:
        if column.kind == "empty" or column.says(headings.TRUNCATION):
            continue
        if roles.has("start") and column.whole_numbers == records.lower[: len(column.sample)].tolist():
            continue  # the lives, worked out already
        may_repeat = not roles.has("gaps", "inspections") and len(column.distinct) < len(column.cells)
        if may_repeat and (question_inspections(roles, column, records) or question_repeats(roles, column, records)):
            continue
        if question_pooling(column, records, part) or _question_contradiction(roles, column, records):
            continue
        if remedy := _possible_use(roles, column):
            doubts.setdefault(remedy, []).append(column)
    for remedy, columns in doubts.items():
        names = listing(columns)
        subject = f"the column {names} is not used: if it" if len(columns) == 1 else f"{names} are not used: if one"
        warn(f"{subject} {remedy}; {IF_IT_IS_IDLE}")
    question_the_reading(roles, clock, records)


def _possible_use(roles: Roles, column: Column) -> str | None:
    """How the column could change the answer, and the option for that. None if it is harmless."""
    is_unique = len(column.distinct) == len(column.cells)
    if names_label(column) and (is_unique or column.is_numeric or roles.has("end", "gaps", "inspections")):
        return None
    if column.kind == "date":
        return _use_of_dates(roles, column)
    if not column.is_numeric:
        return _use_of_text(roles, column)
    if roles.has("start") and "age" in column.words.split() and column.says(headings.INSTALLED):
        return "is the age of used parts, name it with entry="
    if roles.has("failure_times") and roles.has("censored_times") and column.says(headings.METER):
        ends = [roles["failure_times"], roles["censored_times"]]
        return f"is the reading at which each life began, give start={column}, end={ends}"
    if _is_harmless_number(roles, column):
        return None
    use, earlier = _use_of_numbers(roles, column), _use_as_earlier_age(roles, column)
    if use and earlier:
        return f"{use}; if it {earlier}"
    return use or (earlier if column.says(headings.START) and names_time(column) else None)


def _use_of_text(roles: Roles, column: Column) -> str | None:
    is_variant = column.says(headings.VARIANT) and not column.says(headings.REASON)
    is_idle = column.says(headings.ORIGIN) or (len(column.distinct) == 1 and (is_variant or roles.has("end", "gaps")))
    is_unique = len(column.distinct) == len(column.cells)
    is_labels = is_unique and all(len(cell) == 1 or re.search(r"\d", cell) for cell in column.cells)
    if is_labels or is_idle or not lacks_status(roles):
        return None
    return "says which units failed, name it with status=, and its entries with failed= and censored="


def _is_harmless_number(roles: Roles, column: Column) -> bool:
    is_first = column is roles.free[0] and bare(column.name) not in ("number", "no", "anzahl")
    if (is_first and counts_rows(column.cells)) or column.says(headings.ORIGIN) or headings.names_aside(column):
        return True
    # Beside bare times, a depth or a width may be a measurement of wear, and the times no lives.
    are_lives = not lacks_status(roles) or roles.has("end") or any(own.says(_LIFE) for own in roles.all("time"))
    is_of_paperwork = column.says(headings.PAPERWORK) and column.says(headings.PERIOD) and not names_time(column)
    if are_lives and (headings.names_property(column) or is_of_paperwork):
        return True
    is_time_evident = any(map(names_time, roles.all("time"))) or roles.options.end is not None
    is_tag = (
        _are_serial_numbers(column) or _are_years(column) or (column.says(headings.ORDINAL) and not names_time(column))
    )
    if are_lives and is_time_evident and is_tag:
        return _are_years(column) or column.says(headings.ORDINAL) or _use_as_earlier_age(roles, column) is None
    return column.codes == {"0", "1"} and marks_the_same_rows(column, roles.get("status"))


def _are_serial_numbers(column: Column) -> bool:
    """Long, all different, and close together."""
    numbers = column.whole_numbers
    if len(numbers) < 3 or len(set(numbers)) < len(numbers) or names_time(column) or column.says(headings.METER):
        return False
    return min(numbers) >= 10_000 and max(numbers) < 1.1 * min(numbers)


def _are_years(column: Column) -> bool:
    numbers = column.whole_numbers
    return bool({"year", "yr"} & set(column.words.split()) and numbers) and 1950 <= min(numbers) <= max(numbers) <= 2100


def _use_of_numbers(roles: Roles, column: Column) -> str | None:
    is_life_table = roles.has(*COUNT_ROLES)
    is_count = names_count(column) or column.says(headings.FAILURE) or column.says(headings.OF_SURVIVORS)
    if is_life_table and is_count and column.whole_numbers and "cum" not in column.words:
        return "counts units too, add it to the right column, or name it with at_risk= or censored_counts="
    has_decimals = any(re.search(r"[.,]\d\d?$", cell) for cell in column.cells)
    could_count = roles.is_open("count") and not has_decimals
    is_chosen = any(getattr(roles.options, role) is not None for role in ("time", "upper", "end", "failure_times"))
    if is_chosen and not could_count:
        return None
    is_levelled = 2 * len(column.distinct) <= len(column.cells)
    is_timed = names_time(column) or column.words.endswith("time")
    if could_count and not (is_timed or column.says(headings.CONDITION) or is_life_table):
        use = "counts units, name it with count="
        if is_levelled:
            use += f"; if it sets the rows apart, {pooling_remedy(column)}"
            use += "; if it names units whose times are running totals, name it with gaps="
        if roles.has("end") and not is_chosen:
            use += "; if it holds the lifetimes, with time="
        return use
    if len(column.distinct) == 1 < len(column.cells) and not names_time(column):
        return None
    if column.says(headings.CONDITION) or (is_levelled and not is_timed):
        return f"sets the rows apart, {pooling_remedy(column)}"
    if is_chosen or is_life_table:
        return None
    used = roles.all("time", "upper", "end", "failure_times", "censored_times")[0]
    return f"holds the lifetimes, and not {used}, name it with time="


def _use_as_earlier_age(roles: Roles, column: Column) -> str | None:
    """For numbers that never exceed the time of their row, but are of its size."""
    time = roles.get("time")
    if time is None or roles.has("lower", "entry", "gaps", *COUNT_ROLES) or column.says(headings.CONDITION):
        return None
    rows = itertools.islice(zip(column.cells, time.cells, strict=True), _ROWS_COMPARED)
    pairs = [pair for pair in rows if all(map(_PLAIN_NUMBER.fullmatch, pair))]
    earlier, later = np.array(pairs, float).reshape(-1, 2).T
    if not pairs or (earlier > later).any() or not (10 * earlier > later).any():
        return None
    return (
        f"is the reading at which each life began, give start={column}, end={time}; if the age at which a unit last "
        f"worked, lower={column}; if that from which it was watched, entry={column}"
    )


def _use_of_dates(roles: Roles, column: Column) -> str | None:
    if not roles.has("end"):
        is_doubtful = lacks_status(roles) and not all(column.filled)
        return "says which units failed, name it with status=" if is_doubtful else None
    if column.says(headings.ENTRY):
        return "is when the records of a unit begin, name it with entry="
    if roles.options.as_of is not None and roles.table.find(roles.options.as_of) is column:
        return None
    if column.says(headings.NO_END) or headings.names_aside(column):
        return None
    if column.says(headings.BEFORE_SERVICE) and any(start.says(headings.INSTALLED) for start in roles.all("start")):
        return None
    if column.says(headings.PAPERWORK) and end_rank(column) == 1 and end_rank(roles["end"]) == 0:
        return None
    if roles.options.end is None or (end_rank(column) == 0 and not roles.has("status")):
        return "is the start or the end of the lives, name it with start= or end="
    return None


def _question_contradiction(roles: Roles, column: Column, records: Records) -> bool:
    """A remark such as "preventive" in a row that counts as a failure, or "failed" in one that does not."""
    if column.kind != "text" or not roles.has("status", "end") or roles.options.status is not None:
        return False
    if lacks_status(roles) or column.says(headings.OF_SURVIVORS):
        return False
    said = {cell: False for cell in column.distinct if code_of(cell) in FAILED_WORDS - {"exact"}}
    said |= {cell: True for cell in column.distinct if NO_FAILURE.search(cell.casefold()) and len(cell.split()) < 4}
    for row, is_survivor in zip(records.rows.tolist(), records.is_survivor.tolist(), strict=True) if said else ():
        if said.get(column.cells[row], is_survivor) != is_survivor:
            warn(
                f"line {roles.table.lines[row]} counts as {'a survivor' if is_survivor else 'a failure'}, but has "
                f"{column.cells[row]!r} in {column}: if that is the status, name it with status= and failed=; "
                f"{IF_IT_IS_IDLE}"
            )
            return True
    return False
