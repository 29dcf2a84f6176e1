"""Turn the columns, once their roles are known, into what is known of each life."""

from typing import NamedTuple

import numpy as np

from survsig.errors import InputError
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.cells import is_blank
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles
from survsig.io.lifetimes.spans import Span
from survsig.io.lifetimes.status import CENSORED, FAILED, INSTALLED, INTERVAL, LEFT, outcomes
from survsig.io.lifetimes.tallies import life_table_counts, unit_counts
from survsig.util.arrays import Flags, Floats, Ints


class Records(NamedTuple):
    """Each life ends after ``lower`` and by ``upper``. ``rows`` are the places in the table that they come from."""

    lower: Floats
    upper: Floats
    counts: Floats
    rows: Ints
    entry: Floats | None = None
    cutoff: Floats | None = None

    @property
    def is_survivor(self) -> Flags:
        return np.isinf(self.upper)


def read_records(roles: Roles, clock: Clock) -> Records:
    if roles.has("failure_times", "censored_times"):
        return _lists(roles, clock)
    if roles.has(*COUNT_ROLES):
        return _life_table(roles, clock)
    span = Span(roles, clock) if roles.has("end") else None
    if span is not None:
        upper = span.lives()
        lower = span.ages("lower") if roles.has("lower") else upper
    else:
        lower, upper = _bounds(roles, clock) if roles.has("lower") else clock.bounds(roles["time"])
    kinds = row_outcomes(roles, span)
    if roles.has("lower"):
        lower, upper = _between(roles, lower, upper, kinds)
    elif kinds is not None:
        lower, upper = _with_outcomes(roles, lower, upper, kinds)
    _require(roles, ~(lower > upper), "has its lower bound above its upper: correct it, or check lower= and upper=")
    records = Records(lower, upper, row_counts(roles), np.arange(len(lower)))
    return _truncated(roles, clock, span, records) if roles.has("entry", "cutoff") else records


def row_counts(roles: Roles) -> Floats:
    return unit_counts(roles, roles["count"]) if roles.has("count") else np.ones(len(roles.table.lines))


def row_outcomes(roles: Roles, span: Span | None = None) -> Ints | None:
    """None if only the times can tell."""
    status = roles.get("status")
    if status is None or status in roles.all("end"):
        return None if span is None else np.where(span.is_failure, FAILED, CENSORED)
    if status.kind == "date" or (status.kind == "empty" and not roles.options.has_codes):
        return np.where(status.filled, FAILED, CENSORED)
    if span is None:
        return outcomes(status.cells, roles.table.lines, status.name, roles.options)
    # A unit that is still in place needs no status, and a date of failure needs none either.
    kinds = np.where(span.is_failure, FAILED, CENSORED)
    is_implied = ~span.is_closed | (span.is_failure & any(end.says(headings.FAILURE) for end in roles.all("end")))
    stated = [place for place, cell in enumerate(status.cells) if not (is_implied[place] and is_blank(cell))]
    if stated:
        cells, lines = ([own[place] for place in stated] for own in (status.cells, roles.table.lines))
        kinds[stated] = outcomes(cells, lines, status.name, roles.options)  # type: ignore[arg-type]
    has_failed = (kinds != CENSORED) & (kinds != INSTALLED)
    _require(roles, span.is_closed | ~has_failed, f"has failed by {status}, but has no end: fill it in")
    return kinds


def _require(roles: Roles, holds: Flags, fault: str) -> None:
    if not holds.all():
        raise InputError(f"line {roles.table.lines[int(holds.argmin())]} {fault}")


def _with_outcomes(roles: Roles, lower: Floats, upper: Floats, kinds: Ints) -> tuple[Floats, Floats]:
    is_plain, is_marked_working = lower == upper, np.isinf(upper)
    _require(
        roles,
        is_plain | (is_marked_working == (kinds == CENSORED)) | ((kinds == CENSORED) & (lower > 0)),
        "marks its time in one way, beside a status that says another: keep one of them",
    )
    _require(
        roles,
        ~is_plain | (kinds != INTERVAL),
        "is interval-censored, but has one time: name the columns of both ends with lower= and upper=",
    )
    last_seen = np.where(is_marked_working, lower, upper)
    lower = np.select([kinds == LEFT, kinds == CENSORED], [0, last_seen], lower)
    return lower, np.where(kinds == CENSORED, np.inf, upper)


def _bounds(roles: Roles, clock: Clock) -> tuple[Floats, Floats]:
    upper, lower = clock.ages(roles.get("upper") or roles["time"]), clock.ages(roles["lower"])
    _require(roles, ~np.isinf(lower), f"has an infinite age in {roles['lower']}: give the age at which it last worked")
    if roles.has("upper") and roles.has("time"):
        is_unbounded, exact = np.isnan(lower) & np.isnan(upper), clock.ages(roles["time"])
        return np.where(is_unbounded, exact, lower), np.where(is_unbounded, exact, upper)
    return lower, upper


def _between(roles: Roles, lower: Floats, upper: Floats, kinds: Ints | None) -> tuple[Floats, Floats]:
    """Tools put the one time of a left- or right-censored unit in either column, or in both."""
    if kinds is None:
        return np.where(np.isnan(lower), 0, lower), np.where(np.isnan(upper), np.inf, upper)
    is_between = kinds == INTERVAL
    if roles.options.interval_censored is not None and (upper[~is_between] == 1).all():
        upper = np.where(is_between, upper, np.nan)  # R fills in a 1
    upper = np.where(np.isinf(upper), np.nan, upper)
    is_range, later = lower < upper, np.fmax(lower, upper)
    # Where the status has words for the other kinds, a failure is an exact one.
    is_exact = (kinds == FAILED) & np.isin(kinds, (LEFT, INTERVAL)).any() & ~is_range & ~(lower > upper)
    is_left, is_survivor = kinds == LEFT, kinds == CENSORED
    _require(
        roles, is_exact | is_left | is_survivor | ~np.isnan(upper), "has failed, but has no upper time: fill it in"
    )
    _require(roles, ~(is_left & is_range & (lower > 0)), "is left-censored, but has two times: correct its status")
    last_seen = later
    if roles.has("upper"):
        last_seen = np.where(np.isnan(lower), upper, lower)
        if roles.options.upper is None:
            _require(
                roles,
                ~(is_survivor & is_range),
                f"has a survivor with two times: if it was last seen at the first, give lower={roles['lower']}, "
                f"upper={roles['upper']}; if at the second, lower={roles['lower']}, time={roles['upper']}",
            )
    cases = [is_survivor, is_left, is_exact]
    lower = np.select([*cases, np.isnan(lower)], [last_seen, 0, later, 0], lower)
    return lower, np.select(cases, [np.inf, later, later], upper)


def _truncated(roles: Roles, clock: Clock, span: Span | None, records: Records) -> Records:
    def ages(role: str, default: float) -> Floats:
        if not roles.has(role):
            found = np.full(len(records.rows), default)
        elif span is not None:
            found = span.ages(role)
        elif role in roles.constants:
            found = np.full(
                len(records.rows), clock.constant(roles.constants[role], role, roles.all("time", "upper")[0])
            )
        else:
            found = clock.ages(roles[role])
        return np.where(np.isnan(found), default, found)

    entry, cutoff = ages("entry", 0), ages("cutoff", np.inf)
    _require(
        roles,
        (entry <= records.lower) | ((records.lower == 0) & (entry < records.upper) & ~records.is_survivor),
        f"ends before its entry ({roles.get('entry') or 'entry='}): both must be ages from new. Name the age at the "
        "end with time=, or list the column in ignore= if it is no age of entry",
    )
    _require(
        roles,
        np.where(records.is_survivor, records.lower < cutoff, records.upper <= cutoff) & (entry < cutoff),
        f"ends after its cutoff ({roles.get('cutoff') or 'cutoff='}), so it could not have been seen: correct it, "
        "or list the column in ignore= if it is no age of right truncation",
    )
    return records._replace(entry=entry, cutoff=cutoff)


def _lists(roles: Roles, clock: Clock) -> Records:
    parts = []
    for role in ("failure_times", "censored_times"):
        for column in roles.all(role):
            lower, upper = clock.bounds(column)
            rows = np.flatnonzero(~np.isnan(lower))
            parts.append((lower[rows], upper[rows] if role == "failure_times" else np.full(len(rows), np.inf), rows))
    lower, upper, rows = map(np.concatenate, zip(*parts, strict=True))
    if roles.has("count") and len(set(rows)) < len(rows):
        raise InputError(
            f"the column {roles['count']} could count the units of either list: give each time a row of its own, "
            "or give count=False"
        )
    return Records(lower, upper, row_counts(roles)[rows], rows)


def _counts_what_was_found(roles: Roles) -> bool:
    if roles.is_open("inspections"):
        return any(own.says(headings.FOUND) for own in roles.all("time", "failure_counts"))
    return roles.has("inspections")


def _life_table(roles: Roles, clock: Clock) -> Records:
    """Units that leave in a period are taken to have worked until its end."""
    if roles.has("lower"):
        lower, upper = _between(roles, *_bounds(roles, clock), None)
    else:
        lower, upper = clock.bounds(roles["time"])
    _require(roles, lower <= upper, "has a period that ends before it begins: correct it")
    if len(lower) > 2 and (lower < upper).all() and (lower[1:] - upper[:-1] == 1).all():
        raise InputError("each period begins 1 after the last one ends: write them to meet, as in 0-100 and 100-200")
    ends = np.where(np.isinf(upper), lower, upper)
    failed, withdrawn = life_table_counts(roles, upper)
    if roles.has("count"):
        lower = np.zeros(len(lower))
    elif (lower == upper).all() and _counts_what_was_found(roles):
        is_later = np.diff(upper, prepend=0) > 0
        _require(
            roles,
            is_later | (failed == 0),
            "is no later than the inspection before it: give each period's start as lower=",
        )
        lower = np.where(is_later, np.append(0, upper[:-1]), upper)  # what is found failed did so since the last look
    rows = np.arange(len(lower))
    return Records(
        np.concatenate([lower, ends]),
        np.concatenate([upper, np.full(len(upper), np.inf)]),
        np.concatenate([failed, withdrawn]),
        np.concatenate([rows, rows]),
    )
