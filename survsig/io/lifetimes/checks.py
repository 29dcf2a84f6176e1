"""Account for the columns that were not used: each is shown to be harmless, or is a question."""

import contextlib
import re

import numpy as np

from survsig.errors import InputError, listing, warn
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.headings import names_count, names_label, names_time
from survsig.io.lifetimes.histories import question_repeats, question_running_totals
from survsig.io.lifetimes.options import IF_IT_IS_IDLE
from survsig.io.lifetimes.pairs import end_rank, refuse_open_ranges, span_columns
from survsig.io.lifetimes.pooling import pooling_remedy, question_pooling
from survsig.io.lifetimes.records import Records
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles
from survsig.io.lifetimes.status import OTHER_CENSORING
from survsig.io.lifetimes.status_words import FAILED_WORDS, NO_FAILURE, code_of
from survsig.io.lifetimes.table import Column
from survsig.io.lifetimes.time_units import SECONDS
from survsig.io.tables.read import counts_rows
from survsig.structure.graphs.link_columns import bare

_MOST_UNITS_FAILING_TOGETHER = 1000


def _lacks_status(roles: Roles) -> bool:
    """Whether rows count as failures only because nothing says otherwise."""
    if roles.has("upper", "failure_times", "censored_times", *COUNT_ROLES):
        return False
    return roles.is_open("status") and not any(end_rank(end) == 0 for end in roles.all("end"))


def refuse_what_matters(roles: Roles) -> None:
    """The questions that must be answered before the cells can be read."""
    if (time := roles.get("time")) is not None:
        if _lacks_status(roles) and time.says(headings.OF_SURVIVORS):
            raise InputError(
                f"{time} seems to hold censored times: add a status, give censored_times={time} if none failed, "
                "or give status=False if all failed"
            )
        if roles.options.time is None and time.words == "count":
            raise InputError(f"{time} seems to count units: add their times, or give time={time} if it holds them")
    refuse_open_ranges(roles)
    for column in roles.free:
        if column.kind != "empty":
            _refuse_other_ages(roles, column)
            _refuse_other_outcomes(roles, column)
        elif _lacks_status(roles) and (column.says(headings.STATUS) or column.words == "result"):
            raise InputError(f"the column {column} is empty: fill it in, or give status=False if all units failed")


def _refuse_other_ages(roles: Roles, column: Column) -> None:
    is_truncation = column.says(headings.TRUNCATION)
    if is_truncation and column.kind == "text" and roles.has("entry", "cutoff"):
        sides = {side for side, role in (("left", "entry"), ("right", "cutoff")) if roles.has(role)}
        if column.codes & {"left", "right"} <= sides:
            return
    is_entry = column.says(headings.ENTRY) and column.is_numeric and not names_label(column)
    if is_truncation or is_entry or (column.says(headings.LAST_WORKING) and column.is_numeric):
        raise InputError(
            f"{column} suggests interval-censored or truncated data: name the age at which a unit last worked with "
            "lower=, that from which it was watched with entry=, or that by which it had to fail with cutoff=; "
            f"{IF_IT_IS_IDLE}"
        )
    time = roles.get("time")
    if time and roles.options.time is None and _is_start_of(column, time):
        raise InputError(
            f"the column {column} could be where each life began on the scale of {time}: give start={column}, "
            f"end={time} for the readings of a meter; entry={column} for used parts; or time={time} if that is the "
            "life itself"
        )


def _is_start_of(column: Column, time: Column) -> bool:
    if not (column.is_numeric and headings.names_start(column)):
        return False
    return "age" in column.words.split() or (column.unit == time.unit and not column.says(headings.PERIOD))


def _refuse_other_outcomes(roles: Roles, column: Column) -> None:
    if roles.has(*COUNT_ROLES) or column.says(headings.TRUNCATION):
        return
    is_tally = column.is_numeric and "failures" in column.words.split()
    if (is_tally or column.says(headings.OF_SURVIVORS)) and not _echoes_the_status(roles, column):
        raise InputError(
            f"the column {column} tells of failed or censored units too: name it with status= if it is the status, "
            "with failure_times= or censored_times= if it is a list of times, or with failure_counts= or "
            f"censored_counts= if it counts units; {IF_IT_IS_IDLE}"
        )
    is_two_valued = len({cell.casefold() for cell in column.distinct[:9]}) == 2 < len(column.cells)
    is_headed = column.says(headings.STATUS) or (roles.has("end") and column.says(headings.REASON))
    is_full_of_dates = column.kind == "date" and all(column.filled)
    if roles.has("end", "gaps") and not is_headed:
        is_two_valued &= not (is_full_of_dates or names_label(column) or column.says(headings.ORIGIN))
    if _lacks_status(roles) and (is_two_valued or (is_headed and not is_full_of_dates)):
        raise InputError(
            f"the column {column} could say which units failed: name it with status= and failed=, "
            "or give status=False if all did"
        )


def _echoes_the_status(roles: Roles, column: Column) -> bool:
    """A second status is harmless if the caller chose the other, or if it marks the same rows."""
    status = roles.get("status")
    if status is None or column.codes & OTHER_CENSORING or (column.is_numeric and not column.codes <= {"0", "1"}):
        return False
    return roles.options.status is not None or _marks_the_same_rows(column, status)


def _marks_the_same_rows(column: Column, status: Column | None) -> bool:
    if status is None:
        return False
    return len(set(zip(map(code_of, column.cells), map(code_of, status.cells), strict=True))) == len(column.codes)


def question_the_rest(roles: Roles, clock: Clock, records: Records, part: str | None) -> None:
    """``part`` is the name of the component that the data are meant for, if that is known."""
    doubts: dict[str, list[Column]] = {}
    for column in roles.free:
        if column.kind == "empty" or column.says(headings.TRUNCATION):
            continue
        if roles.has("start") and column.whole_numbers == records.lower[: len(column.sample)].tolist():
            continue  # the lives, worked out already
        if not roles.has("gaps") and question_repeats(roles, column, records):
            continue
        if question_pooling(column, records, part) or _question_contradiction(roles, column, records):
            continue
        if remedy := _possible_use(roles, column):
            doubts.setdefault(remedy, []).append(column)
    for remedy, columns in doubts.items():
        names = listing(columns)
        subject = f"the column {names} is not used: if it" if len(columns) == 1 else f"{names} are not used: if one"
        warn(f"{subject} {remedy}; {IF_IT_IS_IDLE}")
    _question_totals(roles, records)
    _question_last_date(roles)
    question_running_totals(roles, records)
    with contextlib.suppress(InputError):  # dates that cannot be read are no evidence
        _compare_with_dates(roles, clock, records)


def _possible_use(roles: Roles, column: Column) -> str | None:
    options, is_unique = roles.options, len(column.distinct) == len(column.cells)
    if names_label(column) and (is_unique or column.is_numeric or roles.has("end", "gaps")):
        return None
    if column.kind == "date":
        return _use_of_dates(roles, column)
    if not column.is_numeric:
        is_idle = column.says(headings.ORIGIN) or (roles.has("end", "gaps") and len(column.distinct) == 1)
        is_labels = is_unique and all(len(cell) == 1 or re.search(r"\d", cell) for cell in column.cells)
        is_doubtful = _lacks_status(roles) and not is_labels and not is_idle
        return "says which units failed, name it with status=" if is_doubtful else None
    if roles.has("start") and "age" in column.words.split() and column.says(headings.INSTALLED):
        return "is the age of used parts, name it with entry="
    is_first = column is roles.free[0] and bare(column.name) not in ("number", "no", "anzahl")
    if (is_first and counts_rows(column.cells)) or column.says(headings.ORIGIN) or headings.names_aside(column):
        return None
    if column.codes == {"0", "1"} and _marks_the_same_rows(column, roles.get("status")):
        return None
    if roles.has(*COUNT_ROLES):
        is_count = names_count(column) or column.says(headings.FAILURE) or column.says(headings.OF_SURVIVORS)
        if is_count and column.whole_numbers and "cum" not in column.words:
            return "counts units too, add it to the right column, or name it with at_risk= or censored_counts="
    could_count = roles.is_open("count") and not any(re.search(r"[.,]\d\d?$", cell) for cell in column.cells)
    is_chosen = any(getattr(options, role) is not None for role in ("time", "upper", "end", "failure_times"))
    if is_chosen and not could_count:
        return None
    is_levelled = 2 * len(column.distinct) <= len(column.cells)
    is_timed = names_time(column) or column.words.endswith("time")
    could_count &= not (is_timed or column.says(headings.CONDITION) or roles.has(*COUNT_ROLES))
    if could_count:
        grouping = f"; if it sets the rows apart, {pooling_remedy(column)}" if is_levelled else ""
        grouping += "; if it holds the lifetimes, with time=" if roles.has("end") and not is_chosen else ""
        return f"counts units, name it with count={grouping}"
    if len(column.distinct) == 1 < len(column.cells) and not names_time(column):
        return None
    if column.says(headings.CONDITION) or (is_levelled and not is_timed):
        return f"sets the rows apart, {pooling_remedy(column)}"
    if is_chosen or roles.has(*COUNT_ROLES):
        return None
    used = roles.all("time", "upper", "end", "failure_times", "censored_times")[0]
    return f"holds the lifetimes, and not {used}, name it with time="


def _use_of_dates(roles: Roles, column: Column) -> str | None:
    if not roles.has("end"):
        is_doubtful = _lacks_status(roles) and not all(column.filled)
        return "says which units failed, name it with status=" if is_doubtful else None
    if column.says(headings.ENTRY) or re.search(r"\b(observ|monitor|record)\w* (start|from|since|beg)", column.words):
        return "is when the records of a unit begin, name it with entry="
    if roles.options.as_of is not None and roles.table.find(roles.options.as_of) is column:
        return None
    if column.says(headings.NO_END) or headings.names_aside(column):
        return None
    if roles.options.end is None or (end_rank(column) == 0 and not roles.has("status")):
        return "is the start or the end of the lives, name it with start= or end="
    return None


def _question_contradiction(roles: Roles, column: Column, records: Records) -> bool:
    """A remark such as "preventive" in a row that counts as a failure, or "failed" in one that does not."""
    if column.kind != "text" or not roles.has("status", "end") or roles.options.status is not None:
        return False
    if _lacks_status(roles) or column.says(headings.OF_SURVIVORS):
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


def _question_totals(roles: Roles, records: Records) -> None:
    times, count = records.lower, roles.get("count")
    is_plain = roles.has("time") and not roles.has("status", "gaps", "lower", *COUNT_ROLES)
    is_sum = len(times) > 3 and times[-2] and np.isclose(times[-1], times[:-1].sum(), rtol=1e-9, atol=0)
    if is_plain and is_sum and roles.options.summaries is None:
        warn(
            f"line {roles.table.lines[-1]} is read as a failure, but is the sum of the others: remove it if it is "
            "their total, or else give summaries=False"
        )
    is_assumed = count is not None and roles.options.count is None and bare(count.name) == "n"
    if is_assumed and records.counts.min() >= _MOST_UNITS_FAILING_TOGETHER:
        warn(f"the column {count} is taken to count units: confirm with count=, or name it with time= if it is cycles")


def _question_last_date(roles: Roles) -> None:
    """A log with no status may give its own date as the end of the units that still run."""
    if not (roles.has("end") and _lacks_status(roles)) or roles.options.as_of is not None or len(roles.all("end")) > 1:
        return
    end = roles["end"]
    if end.kind == "date" and end_rank(end) == 1 and all(end.filled):
        moments = Clock(roles).moments(end)
        if (dependent := (moments == moments.max()).sum()) > 1:
            last = end.cells[int(moments.argmax())]
            warn(
                f"{dependent} units end on the last date of {end}, and count as failures: give as_of={last!r} if they "
                "were still running, or status=False if all failed"
            )


def _compare_with_dates(roles: Roles, clock: Clock, records: Records) -> None:
    """A time that exceeds the span of its dates, or is tiny and unrelated to it, is something else."""
    if not roles.has("time") or roles.options.time is not None or roles.has("gaps", "lower", *COUNT_ROLES):
        return
    starts, ends = span_columns(roles, ("date",))
    if not starts or not ends or clock.unit is None or (size := clock.unit.size_in(SECONDS)) is None:
        return
    dated = Clock(Roles(roles.table, type(roles.options)(start=starts[0].name, end=ends[0].name)))
    spans = dated.moments(ends[0]) - dated.moments(starts[0])
    if (is_known := spans > 0).sum() < 2:
        return
    spans, times = spans[is_known], records.lower[is_known] * float(size)
    is_related = times.std() > 0 and spans.std() > 0 and np.corrcoef(times, spans)[0, 1] > 0.8
    is_too_long = np.median((times - float(size)) / (spans + 86_400)) > 1.05
    is_constant = len(times) > 2 and np.ptp(times) == 0 < np.ptp(spans) and not records.is_survivor.all()
    if is_too_long or is_constant or (np.median(times / spans) < 0.01 and not is_related):
        warn(
            f"the lives are taken from {roles['time']}, which does not fit the dates: confirm with "
            f"time={roles['time']}, or give start={starts[0]}, end={ends[0]}"
        )
