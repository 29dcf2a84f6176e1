"""Tables with no status, whose failures and survivors have a column each: lists of times, and life tables."""

import re
from itertools import pairwise

import numpy as np

from survsig.errors import InputError
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.cells import is_blank, range_in
from survsig.io.lifetimes.headings import names_count, names_label, names_time
from survsig.io.lifetimes.options import IF_IT_IS_IDLE
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles
from survsig.io.lifetimes.status_words import has_status_words
from survsig.io.lifetimes.table import Column
from survsig.io.tables.numerals import parsed_numbers
from survsig.util.arrays import Floats

_COUNTING = re.compile(r"\b(failures|qty|quantity|number|no|count|units|cum\w*)\b")
_AXIS = re.compile(r"\b(from|to|start|end|lower|upper|event at)\b")
_TESTED = re.compile(r"\b(tested|inspected|examined|trials|total|sample size|population)\b")
_SMALLEST_LIKELY_TIME = 30


def _has_status(roles: Roles) -> bool:
    texts = [own for own in roles.free if own.kind == "text"]
    worded = [own for own in texts if own.says(headings.STATUS) or own.says(headings.REASON)]
    return not roles.is_open("status") or roles.options.has_codes or any(has_status_words(own.codes) for own in worded)


def _is_axis(column: Column) -> bool:
    is_headed = names_time(column) or column.says(headings.PERIOD) or column.says(_AXIS)
    return (is_headed and not column.says(headings.AT_RISK)) or bool(range_in(column.sample[0]))


def find_life_table(roles: Roles) -> None:
    """A time for each row, beside a count of failures and one of the units that did not fail."""
    is_asked = roles.has(*COUNT_ROLES)
    axes = roles.all("time", "upper") or list(filter(_is_axis, roles.free_numbers))
    if not is_asked and (_has_status(roles) or not axes or roles.has("start", "end", "failure_times")):
        return
    counts = [own for own in roles.free_numbers if own.whole_numbers and own not in axes]
    counts = [own for own in counts if not names_time(own) and not names_label(own)]
    found: dict[str, Column] = {}
    for role, pattern in (
        ("at_risk", headings.AT_RISK),
        ("censored_counts", headings.WITHDRAWN),
        ("remaining", headings.SURVIVING),
        ("failure_counts", headings.FAILURE),
        ("censored_counts", headings.REMOVED),
    ):
        matches = [own for own in counts if own.says(pattern) and own not in found.values()]
        if roles.is_open(role) and role not in found and matches:
            found[role] = min(matches, key=lambda own: own.says(headings.CUMULATIVE))
    failures = roles.get("failure_counts") or found.get("failure_counts")
    if failures is None:
        if roles.has("remaining"):
            if "censored_counts" in found:
                roles.take("censored_counts", found["censored_counts"])
        elif is_asked:
            raise InputError("a life table needs the number of failures in each row: name it with failure_counts=")
        return
    if not is_asked and (len(found) == 1 or not _is_life_table(axes[0], found)):
        _question_counts(roles, failures)
        return
    if "remaining" in found:
        survivors = found.pop("remaining")
        found[_survivors_role(roles, survivors, failures, found)] = survivors
    for role, column in found.items():
        roles.take(role, column)


def _is_life_table(axis: Column, found: dict[str, Column]) -> bool:
    """Its periods differ. Otherwise each row is a unit, whose flags must agree."""
    if all(set(column.whole_numbers) <= {0, 1} for column in found.values()):
        rows = zip(*(column.cells for column in found.values()), strict=True)
        return all(row.count("1") == 1 for row in rows) or _rises(axis)
    return _rises(axis) or not any(set(column.whole_numbers) <= {0, 1} for column in found.values())


def _rises(axis: Column) -> bool:
    starts = (re.search(r"\d+(\.\d+)?", cell.replace(",", ".")) for cell in axis.sample)
    return all(a < b for a, b in pairwise(float(match[0]) for match in starts if match))


def _question_counts(roles: Roles, failures: Column) -> None:
    is_coded = len(failures.codes) <= 2 and failures.says(headings.STATUS) and not failures.says(_COUNTING)
    if is_coded or set(failures.whole_numbers) <= {0, 1}:
        return  # flags, which the status asks about
    totals = [own for own in roles.free_numbers if own is not failures and (names_count(own) or own.says(_TESTED))]
    remedy = "and if some units outlived the last row, the number that began as at_risk="
    if totals:
        remedy = (
            f"with at_risk={totals[0]} if the same units go on from row to row, or with count={totals[0]} if each "
            "row is a batch that was inspected once"
        )
    if any(map(headings.names_unit, roles.free)):
        remedy += ". The total time and the number of failures of each unit give no lives: list each failure's time"
    raise InputError(
        f"the column {failures} could count the failures in each row: if so give failure_counts={failures}, {remedy}. "
        f"If it is a status, name it with status= and failed=; {IF_IT_IS_IDLE}"
    )


def _survivors_role(roles: Roles, survivors: Column, failures: Column, found: dict[str, Column]) -> str:
    """ "Survivors" may be all that are left after a row, or those that left the test in it."""
    if "censored_counts" in found or "at_risk" in found or roles.has("censored_counts", "at_risk"):
        return "remaining"
    losses = -np.diff(_counts(roles, survivors)) - _counts(roles, failures)[1:]
    if failures.says(headings.CUMULATIVE) or (len(losses) and not losses.any()):
        return "remaining"
    if not all(survivors.filled) or (survivors.whole_numbers[0] == 0 and len(losses)):
        return "censored_counts"
    raise InputError(
        f"the column {survivors} could count all units that are left after each row, or those last seen in it: "
        f"give remaining={survivors} or censored_counts={survivors}. If each row is a batch that was inspected once, "
        f"give failure_counts={failures} and add a column of their totals as count="
    )


def _counts(roles: Roles, column: Column) -> Floats:
    cells = ["0" if is_blank(cell) else cell for cell in column.cells]
    counts = unit_counts(roles, Column(column.name, cells))
    if not column.says(headings.CUMULATIVE):
        return counts
    if (steps := np.diff(counts, prepend=0)).min() < 0:
        raise roles.table.fault(int(steps.argmin()), column, f"in {column}, which as a running total cannot fall")
    return steps


def unit_counts(roles: Roles, column: Column) -> Floats:
    table = roles.table
    counts = parsed_numbers(column.cells, table.lines, column.name, table.delimiter, roles.options.decimal)
    if not (is_whole := (counts >= 0) & (counts % 1 == 0)).all():
        raise table.fault(int(is_whole.argmin()), column, "for a whole number of units")
    return counts


def life_table_counts(roles: Roles, ends: Floats) -> tuple[Floats, Floats]:
    """The units that failed in each row, and those that were last seen working at its end."""
    withdrawn = _counts(roles, roles["censored_counts"]) if roles.has("censored_counts") else np.zeros(len(ends))
    if roles.has("failure_counts"):
        failed = _counts(roles, roles["failure_counts"])
    else:
        failed = _not_negative(roles, _losses(roles, ends) - withdrawn, roles["remaining"])
    if roles.has("count"):
        return failed, _not_negative(roles, unit_counts(roles, roles["count"]) - failed, roles["count"])
    if not roles.has("at_risk", "remaining"):
        return failed, withdrawn
    if len(early := np.flatnonzero(np.diff(ends) <= 0)):
        raise InputError(
            f"line {roles.table.lines[early[0] + 1]} is no later than the one before, so the units at risk cannot be "
            "followed: sort the rows by time, or choose one group with where="
        )
    if (source := roles.get("at_risk") or roles.get("remaining")) is None:
        left = float(roles.options.at_risk) - np.cumsum(failed + withdrawn)
        withdrawn[-1] += _not_negative(roles, left, f"at_risk={roles.constants['at_risk']}")[-1]
        return failed, withdrawn
    at_risk = _counts(roles, source) + (0 if roles.get("at_risk") else failed + withdrawn)
    leaving = _not_negative(roles, at_risk - failed - np.append(at_risk[1:], 0), source)
    if roles.has("censored_counts"):
        is_wrong = np.append(leaving[:-1] != withdrawn[:-1], leaving[-1] < withdrawn[-1])
        if is_wrong.any():
            raise InputError(
                f"line {roles.table.lines[int(is_wrong.argmax())]}: {source} does not fall by the failures and "
                f"{roles['censored_counts']} together: correct it, or list one of the two in ignore="
            )
    return failed, leaving


def _losses(roles: Roles, ends: Floats) -> Floats:
    """By how much the units that remain fall in each row."""
    remaining = _counts(roles, roles["remaining"])
    if roles.get("at_risk"):
        return _counts(roles, roles["at_risk"]) - remaining
    if ends[0] > 0 and not roles.has("at_risk"):
        raise InputError(f"the column {roles['remaining']} does not show how many units began: give that as at_risk=")
    began = float(roles.options.at_risk) if roles.has("at_risk") else float(remaining[0])
    return -np.diff(remaining, prepend=began)


def _not_negative(roles: Roles, counts: Floats, source: object) -> Floats:
    if counts.min() < 0:
        raise InputError(
            f"line {roles.table.lines[int((counts < 0).argmax())]}: more units fail or go on than {source} allows. "
            "Correct the counts; units that join late need a row each, with their age as entry="
        )
    return counts


def find_lists(roles: Roles) -> None:
    """Failure times in one column, and the times of survivors in another."""
    if roles.has("time", "upper", "end", "lower", *COUNT_ROLES) or _has_status(roles):
        return
    columns = [own for own in roles.free if own.is_numeric or own.kind == "empty"]
    kept = [own for own in columns if any(map(own.says, (headings.WITHDRAWN, headings.SURVIVING, headings.LAST_SEEN)))]
    failing = [own for own in columns if own not in kept and own.says(headings.FAILURE)]
    if roles.has("failure_times", "censored_times"):
        for role, found in (("failure_times", failing), ("censored_times", kept)):
            if len(found) == 1 and roles.is_open(role):
                roles.take(role, found[0])
        return
    if len(failing) != 1 or len(kept) != 1:
        return
    failures, survivors = failing[0], kept[0]
    is_exclusive = not any(a and b for a, b in zip(failures.filled, survivors.filled, strict=True))
    if not is_exclusive or survivors.kind == "empty":
        if survivors.kind != "empty" and (_is_flag(survivors) or (_is_flag(failures) and _has_age(survivors))):
            return
        if any(names_time(own) for own in roles.free_numbers if own not in (failures, survivors)):
            return
        _require_plain_lists(roles, failures, survivors)
    roles.take("failure_times", failures)
    roles.take("censored_times", survivors)


def _is_flag(column: Column) -> bool:
    return column.codes <= {"0", "1", "2", "-1", ""}


def _has_age(column: Column) -> bool:
    return names_time(column) or not column.whole_numbers


def _require_plain_lists(roles: Roles, failures: Column, survivors: Column) -> None:
    """Two times in a row may belong to one unit, and two small numbers may be counts."""
    if survivors.kind == "empty":
        return
    is_full = all(failures.filled) and all(survivors.filled)
    are_packed = all(sorted(own.filled, reverse=True) == own.filled for own in (failures, survivors))
    is_labelled = any(names_label(own) or own.kind == "text" or own.is_numeric for own in roles.free[:1])
    is_labelled &= roles.free[0] not in (failures, survivors) and roles.free[0].name != "Unnamed: 0"
    are_small = max(failures.whole_numbers, default=np.inf) < _SMALLEST_LIKELY_TIME and not names_time(failures)
    is_plural = bool(re.search(r"\b(failures|times|failed)\b", failures.words))
    is_per_unit = is_labelled or survivors.says(re.compile(r"\b(current|latest|now|last)\b"))
    if are_packed and not is_per_unit and (not is_full or (is_plural and not are_small)):
        return
    raise InputError(
        f"the column {survivors} tells of failed or censored units too. If it and {failures} are two lists of times, "
        f"give failure_times={failures}, censored_times={survivors}; if each row is one unit, whose life ends at the "
        f"first that is filled in, end=[{failures}, {survivors}]; if they count units, failure_counts={failures}, "
        f"censored_counts={survivors}, and name the time with time="
    )
