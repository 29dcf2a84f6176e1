"""The questions that must be answered before the cells of a table of lifetimes can be read."""

from survsig.errors import InputError
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.headings import names_label
from survsig.io.lifetimes.options import IF_IT_IS_IDLE
from survsig.io.lifetimes.pairs import end_rank, refuse_open_ranges
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles
from survsig.io.lifetimes.status import OTHER_CENSORING
from survsig.io.lifetimes.status_words import code_of
from survsig.io.lifetimes.table import Column


def lacks_status(roles: Roles) -> bool:
    """Whether rows count as failures only because nothing says otherwise."""
    if roles.has("upper", "failure_times", "censored_times", *COUNT_ROLES):
        return False
    return roles.is_open("status") and not any(end_rank(end) == 0 for end in roles.all("end"))


def refuse_what_matters(roles: Roles) -> None:
    if (time := roles.get("time")) is not None:
        if lacks_status(roles) and time.says(headings.OF_SURVIVORS):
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
        elif lacks_status(roles) and (column.says(headings.STATUS) or column.words == "result"):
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
            "with lower= if it is the age at which each last worked, "
            "with failure_times= or censored_times= if it is a list of times, with failure_counts= or "
            f"censored_counts= if it counts units, or with remaining= if it counts all that are left; {IF_IT_IS_IDLE}"
        )
    is_two_valued = len({cell.casefold() for cell in column.distinct[:9]}) == 2 < len(column.cells)
    is_headed = column.says(headings.STATUS) or (roles.has("end") and column.says(headings.REASON))
    is_full_of_dates = column.kind == "date" and all(column.filled)
    if headings.names_label(column) and column.is_tagged:
        is_two_valued = False
    if roles.has("end", "gaps") and not is_headed:
        is_two_valued &= not (is_full_of_dates or names_label(column) or column.says(headings.ORIGIN))
    if lacks_status(roles) and (is_two_valued or (is_headed and not is_full_of_dates)):
        counts = ". In a life table, give failure_counts= and at_risk=" if max(column.whole_numbers or [0]) > 2 else ""
        raise InputError(
            f"the column {column} could say which units failed: name it with status=, and its entries with failed= "
            f"and censored=; or give status=False if all did{counts}"
        )


def _echoes_the_status(roles: Roles, column: Column) -> bool:
    """A second status is harmless if the caller chose the other, or if it marks the same rows."""
    status = roles.get("status")
    if status is None or column.codes & OTHER_CENSORING or (column.is_numeric and not column.codes <= {"0", "1"}):
        return False
    return roles.options.status is not None or marks_the_same_rows(column, status)


def marks_the_same_rows(column: Column, status: Column | None) -> bool:
    if status is None:
        return False
    return len(set(zip(map(code_of, column.cells), map(code_of, status.cells), strict=True))) == len(column.codes)
