"""Find the columns that give a life only together: bounds, a start and an end, and the ages of truncation."""

import re
from itertools import permutations

from survsig.errors import InputError, listing
from survsig.io.lifetimes import headings
from survsig.io.lifetimes.cells import UNBOUNDED
from survsig.io.lifetimes.headings import names_aside, names_label, names_start, names_time
from survsig.io.lifetimes.options import IF_IT_IS_IDLE
from survsig.io.lifetimes.roles import COUNT_ROLES, Roles, only
from survsig.io.lifetimes.status_words import INTERVAL_WORDS, LEFT_WORDS, has_status_words
from survsig.io.lifetimes.table import Column

_BOUNDS = [("lower", "upper"), ("xl", "xr"), ("lo", "hi"), ("low", "high"), ("lb", "ub")]
# These may as well be the lives of two wheels, the readings of a meter, or the ages at entry and exit.
_SIDES = [("left", "right"), ("l", "r"), ("l", "u"), ("min", "max")]
_RANGES = [
    ("start", "end"), ("start", "stop"), ("begin", "end"), ("from", "to"), ("on", "off"), ("in", "out"),
    ("time", "time2"), ("time1", "time2"), ("tstart", "tstop"), ("t0", "t1"), ("t1", "t2"),
    ("time0", "time1"), ("initial", "final"),
]  # fmt: skip


def twins(columns: list[Column], pairs: list[tuple[str, str]]) -> tuple[Column, Column] | None:
    """Two headings that differ in one word, such as "Years Lower" and "Years Upper"."""
    for low, high in pairs:
        having = [column for column in columns if {low, high} & set(column.words.split())]
        for one, other in permutations(having, 2):
            first, second = (_stem(one).split(), _stem(other).split())
            if low in first and [high if word == low else word for word in first] == second:
                return one, other
    return None


def _stem(column: Column) -> str:
    return Column(re.sub(r"\(.*\)", "", column.name), ()).words if column.unit else column.words


def _with_ages(roles: Roles) -> list[Column]:
    return [column for column in roles.free if column.is_numeric or column.kind == "empty"]


def find_truncation(roles: Roles) -> None:
    sides = [own for own in roles.free if own.says(headings.TRUNCATION) and own.kind == "text"]
    for column in roles.free_numbers:
        if not any(map(column.says, (headings.ENTRY, headings.CUTOFF, headings.TRUNCATION))):
            continue
        is_flag = column.codes <= {"0", "1"} and column.words not in ("tl", "tr", "entry")
        if names_label(column) or is_flag or column.says(headings.EXPENSE):
            continue
        side = set().union(*(own.codes for own in sides)) & {"left", "right"}
        is_truncation = column.says(headings.TRUNCATION)
        is_an_age = len(column.words.split()) == 1 or is_truncation or names_time(column)
        is_entry = column.says(headings.ENTRY) and is_an_age
        if roles.is_open("cutoff") and (column.says(headings.CUTOFF) or (is_truncation and side == {"right"})):
            roles.take("cutoff", column)
        elif roles.is_open("entry") and (is_entry or (is_truncation and side == {"left"})):
            roles.take("entry", column)


def find_bounds(roles: Roles) -> None:
    if roles.has("start", "end", "failure_times", "censored_times"):
        return
    if roles.has("upper") and not roles.has("lower"):
        raise InputError("upper= needs the age at which each unit last worked: name that column with lower=")
    if roles.has("lower"):
        return
    columns = _with_ages(roles)
    pair = twins(columns, _BOUNDS) or _evident_bounds(roles, columns)
    timed = [own for own in roles.all("time") + roles.free_numbers if names_time(own) and own not in (pair or ())]
    if pair and (not timed or not all(timed[0].filled) or all(map(names_time, pair))):
        roles.take("lower", pair[0])
        roles.take("upper", pair[1])
        # surpyval and others keep exact times in a third column.
        exact = [own for own in roles.free_numbers if (names_time(own) or own.words == "x") and not all(own.filled)]
        if len(exact) == 1 and not roles.has("time"):
            roles.take("time", exact[0])
    elif last := [own for own in roles.free_numbers if own.says(headings.LAST_WORKING) and _is_an_age(own)]:
        roles.take("lower", only(last, "the age at which a unit last worked", "lower"))


def _is_an_age(column: Column) -> bool:
    """As "Last OK (h)" is, and "Last inspection score" is not."""
    rest = headings.LAST_WORKING.sub("", column.words).split()
    return column.unit is not None or set(rest) <= {"at", "time", "age", "inspection", "check"}


def _evident_bounds(roles: Roles, columns: list[Column]) -> tuple[Column, Column] | None:
    is_stated = roles.options.interval_censored is not None or roles.has(*COUNT_ROLES)
    is_stated |= any(own.kind == "text" and own.codes & INTERVAL_WORDS for own in roles.table.columns.values())
    if pair := twins(columns, _SIDES):
        ends = {"", "0", "na", "nan", *UNBOUNDED} & (pair[0].codes | pair[1].codes)
        is_plain = len(pair[0].words.split()) == 1 or names_time(pair[0])
        has_left = any(own.codes & LEFT_WORDS for own in roles.free if own.says(headings.STATUS))
        if is_plain and (ends or is_stated or has_left):
            return pair
    pair = twins(columns, _RANGES)
    return pair if pair and (is_stated or re.search(r"\b(interval|inspection)\b", pair[0].words)) else None


def refuse_open_ranges(roles: Roles) -> None:
    """A pair such as start and end, of which one at most is used, has three readings."""
    used = roles.all("time")
    pair = twins(roles.free_numbers + used, _BOUNDS + _SIDES + _RANGES)
    if pair is None:
        return
    is_aside = pair[0].says(headings.CONDITION) or (roles.options.time is not None and not names_time(pair[0]))
    if is_aside and roles.has("time", "upper", "end") and not set(pair) & set(used):
        return
    low, high = pair
    raise InputError(
        f"the columns {low} and {high} give intervals. If each unit failed between these ages (interval-censored), "
        f"give lower={low}, upper={high}; if they are readings at the start and the end of its life, start={low}, "
        f"end={high}; if it was watched from the one age to the other, entry={low}, time={high}. "
        f"For either column, {IF_IT_IS_IDLE}"
    )


def find_span(roles: Roles) -> None:
    """Dates or meter readings. A column that holds the lives themselves comes first."""
    is_asked = roles.has("start", "end")
    for kinds in (("number", "duration"), ("date",)):
        if any(column.kind not in (*kinds, "empty", "text") for column in roles.all("start", "end")):
            continue
        starts, ends = span_columns(roles, kinds)
        lives = [own for own in roles.free_numbers if own not in starts + ends and _holds_lives(own)]
        if not roles.has("end") and all(own.says(headings.LAST_WORKING) for own in ends):
            continue  # an inspection that was passed ends no life
        if (starts or roles.has("start")) and (ends or roles.has("end")) and (is_asked or not lives):
            _take_span(roles, starts, ends)
            return
    if roles.has("start") and not roles.has("end"):
        raise InputError(f"start= needs the end of each life: name one of {listing(roles.free)} with end=")
    if roles.has("end") and roles["end"].kind == "date" and not roles.has("start"):
        raise InputError(f"the dates in {roles['end']} need a beginning: give its column, or one date, as start=")
    if not is_asked:
        refuse_open_ranges(roles)


def _holds_lives(column: Column) -> bool:
    is_strength = column.says(headings.FAILURE) and column.says(headings.CONDITION)
    return (names_time(column) or is_strength) and not names_start(column)


def span_columns(roles: Roles, kinds: tuple[str, ...]) -> tuple[list[Column], list[Column]]:
    """The free columns of these kinds that are headed as a start, and as an end."""
    usable = [own for own in roles.free if not names_aside(own) and not names_label(own)]
    usable = [own for own in usable if not own.says(headings.NO_END)]
    columns = [own for own in usable if own.kind in kinds or (own.kind == "empty" and own.says(_ENDING))]
    has_status = roles.has("status") or roles.options.has_codes
    has_status |= any(own.says(headings.STATUS) or has_status_words(own.codes) for own in roles.free)
    ends = [own for own in columns if own.says(_ENDING) and own.codes - {"0", "1"}]
    starts = [own for own in columns if own not in ends and names_start(own) and "age" not in own.words.split()]
    # "Start" and "End" alone may be those of an outage, or the ages between which a unit failed.
    is_evident = bool(starts) or roles.has("start", "end") or (kinds == ("date",) and has_status)
    loose = [own for own in columns if own not in starts + ends and (is_evident or own.says(headings.METER))]
    ends += [own for own in loose if own.says(headings.END) and not own.says(headings.START)]
    starts = starts or [own for own in loose if own.says(headings.START) and own not in ends]
    if kinds != ("date",):
        # "Time to failure" is a life, and "Year installed" is on another scale than "Hours".
        starts = [own for own in starts if not re.search(r"\b(in service|since)\b", own.words)]
        units = {own.unit for own in starts + roles.all("start")} | {None}
        ends = [own for own in ends if own.unit in units or units == {None}]
        ends = [own for own in ends if not re.search(r"\b(to (fail|remov)\w*|ttf|life)\b", own.words)]
    return starts, ends


_ENDING = re.compile(
    "|".join(own.pattern for own in (headings.FAILURE, headings.REMOVED, headings.LAST_SEEN, headings.LAST_WORKING))
)


def _take_span(roles: Roles, starts: list[Column], ends: list[Column]) -> None:
    if not roles.has("start"):
        roles.take("start", only(starts, "the start of each life", "start"))
    working = [own for own in ends if own.says(headings.LAST_WORKING) and "inspect" not in own.words]
    if working and roles.is_open("lower") and (roles.has("end") or len(ends) > len(working)):
        roles.take("lower", only(working, "the date at which a unit last worked", "lower"))
    if roles.has("end"):
        return
    ends = [column for column in ends if column in roles.free]
    for rank in {end_rank(column) for column in ends}:
        only([column for column in ends if end_rank(column) == rank], "the end of each life", "end")
    for column in sorted(ends, key=end_rank):
        roles.take("end", column)


def end_rank(column: Column) -> int:
    """0 for a failure, 2 for a sighting of a unit that still worked, and 1 for any other end."""
    if column.says(headings.LAST_SEEN) or column.says(headings.LAST_WORKING) or column.says(headings.OF_SURVIVORS):
        return 2
    return 0 if column.says(headings.FAILURE) and "event" not in column.words else 1
