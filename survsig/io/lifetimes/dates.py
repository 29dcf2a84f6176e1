"""Dates as people write them, as seconds since 1970. The order of day and month is never guessed."""

import calendar
import contextlib
import re
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta

from survsig.errors import InputError

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY, _YEAR, _GAP = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4}|\d\d)", r"[-./, ]+"
_CLOCK = (
    r"(?:[T ,]+(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d(?:\.\d+)?))? ?(?P<half>[ap]m)?"
    r" ?(?:Z|UTC|(?P<zone>[-+]\d\d):?(?P<zone_minutes>\d\d)?)?)?"
)
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_FORMS = [
    re.compile(_WEEKDAY + form + _CLOCK, re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-./])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        rf"(?P<first>\d\d?)(?P<mark>[-./]) ?(?P<next>\d\d?)(?P=mark) ?{_YEAR}",
        rf"{_DAY}[-./, ]*{_MONTH}[-./, ]*{_YEAR}",
        rf"{_MONTH}{_GAP}{_DAY}{_GAP}{_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",
        rf"{_MONTH}{_GAP}(?P<year>\d{{4}})",
        r"(?P<year>(?:19|20)\d\d)[-/](?P<month>0[1-9]|1[0-2])",
        r"(?P<month>\d\d?)/(?P<year>(?:19|20)\d\d)",
    )
]
COMPACT_DATE = re.compile(r"(?P<year>19\d\d|20\d\d|9999)(?P<month>0[1-9]|1[0-2])(?P<day>0[1-9]|[12]\d|3[01])")
# A spreadsheet counts days from the end of 1899. These are the years 1954 to 2091.
SERIAL_DATE = re.compile(r"[2-6]\d{4}(\.\d+)?")
# What SAP and MySQL write where there is no date.
NULL_DATES = frozenset(["00000000", "0000-00-00", "0000-00-00 00:00:00", "00.00.0000", "00/00/0000"])
_LONE_MONTH = re.compile(rf"{_MONTH}(?:{_GAP}{_YEAR})?", re.IGNORECASE)
_SERIAL_OF_1970 = 25_569
_DAY_SECONDS = 86_400
_FIRST_SHORT_YEAR = 1960


def _match(cell: str) -> re.Match[str] | None:
    return next((match for form in _FORMS if (match := form.fullmatch(cell))), None)


def is_date(cell: str) -> bool:
    return len(cell) > 5 and _match(cell) is not None


def month_of(cell: str) -> tuple[int | None, int] | None:
    """The year, if it has one, and the month of a cell that names a whole month.

    >>> month_of("March"), month_of("Dec-21"), month_of("2021-03"), month_of("2021-03-09")
    ((None, 3), (21, 12), (2021, 3), None)
    """
    if (match := _LONE_MONTH.fullmatch(cell) or _match(cell)) is None:
        return None
    parts = match.groupdict()
    # A spreadsheet stores a month as its first day.
    if "month" not in parts or int(parts.get("day", 1)) != 1:
        return None
    return int(parts["year"]) if parts["year"] else None, _month_number(parts["month"])


def _month_number(month: str) -> int:
    return int(month) if month.isdigit() else _MONTHS.index(month.lower()) + 1


def start_of(year: int) -> float:
    return float(calendar.timegm((year, 1, 1, 0, 0, 0)))


def is_day_first(cells: Iterable[str]) -> bool:
    """One date that can be read in only one way settles all those of the table."""
    proofs: dict[bool, str] = {}
    doubtful = None
    for match in filter(None, map(_FORMS[1].fullmatch, cells)):
        first, following = int(match["first"]), int(match["next"])
        if (first > len(_MONTHS)) != (following > len(_MONTHS)):
            proofs.setdefault(first > following, match[0])
        elif first != following:
            doubtful = doubtful or match[0]
    if len(proofs) == 2:
        raise InputError(f"{proofs[True]!r} has the day first, and {proofs[False]!r} the month: write all dates alike")
    if doubtful and not proofs:
        raise InputError(
            f"the date {doubtful!r} could have the day or the month first: say day_first=True or day_first=False"
        )
    return True in proofs


def seconds_of(cell: str, day_first: bool) -> float | None:
    """None if it is no date.

    >>> seconds_of("2.1.1970", True), seconds_of("Jan 1, 1970 1:00 PM", True), seconds_of("31/2/2020", True)
    (86400.0, 46800.0, None)
    """
    if SERIAL_DATE.fullmatch(cell):
        return float(round((float(cell) - _SERIAL_OF_1970) * _DAY_SECONDS))
    with contextlib.suppress(ValueError, OverflowError):
        if match := COMPACT_DATE.fullmatch(cell) or _match(cell):
            return _moment(match.groupdict(), day_first).timestamp()
    return None


def _moment(parts: dict[str, str], day_first: bool) -> datetime:
    day, month = parts.get("day", "1"), parts.get("month", "")
    if "first" in parts:
        day, month = (parts["first"], parts["next"]) if day_first else (parts["next"], parts["first"])
    year = int(parts["year"])
    if len(parts["year"]) == 2:
        year = _FIRST_SHORT_YEAR + (year - _FIRST_SHORT_YEAR) % 100
    hour = int(parts.get("hour") or 0)
    if half := parts.get("half"):
        hour = hour % 12 + (12 if half.lower() == "pm" else 0)
    moment = datetime(year, _month_number(month), int(day), hour, int(parts.get("minute") or 0), tzinfo=UTC)
    moment += timedelta(seconds=float(parts.get("second") or 0))
    if zone := parts.get("zone"):
        moment -= timedelta(hours=int(zone), minutes=int(zone[0] + (parts["zone_minutes"] or "0")))
    return moment
