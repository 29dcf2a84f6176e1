"""The ways in which one cell can give an age: 120, 120+, <120, 100-200, 12:30:00, 3 days or P3DT4H."""

import functools
import re
from typing import NamedTuple

from survsig.io.lifetimes.time_units import HOURS, Unit, plain_unit
from survsig.io.tables.numerals import PLACEHOLDERS, is_numeral

BLANKS = PLACEHOLDERS | {"*", "nat", "<na>"}
UNBOUNDED = {"inf", "+inf", "-inf", "infinity", "\u221e"}
_NUMBER = r"[0-9][0-9.,]*"
_RANGE = re.compile(rf"({_NUMBER}) ?(?:-|\u2013|to) ?({_NUMBER})|[\[(] ?([0-9.]+) ?, ?([0-9.]+|[Ii]nf) ?[\])]")
_TERM = re.compile(r"([0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?) ?([^\W\d_]+)\.?,? ?")
_CLOCK = re.compile(r"([0-9]+):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_ISO_TERMS = r"((?:[0-9]+(?:\.[0-9]+)?[{}])*)"
_ISO_DURATION = re.compile(f"P{_ISO_TERMS.format('YMWD')}(?:T{_ISO_TERMS.format('HMS')})?")
_ISO_UNITS = ({"Y": "years", "M": "months", "W": "weeks", "D": "days"}, {"H": "hours", "M": "minutes", "S": "seconds"})
# An m is minutes after hours, as in 2h 30m, and months after years.
_M_AFTER = {HOURS: "min", Unit("years"): "months"}
_cached_unit = functools.lru_cache(maxsize=256)(plain_unit)


class Duration(NamedTuple):
    """Numbers as they are written, each with its unit; then the hours, minutes and perhaps seconds of a clock."""

    terms: list[tuple[str, Unit]]
    clock: list[float]

    @property
    def leading_unit(self) -> Unit:
        return self.terms[0][1] if self.terms else HOURS


def is_blank(cell: str) -> bool:
    return cell.casefold() in BLANKS


def unmarked(cell: str) -> tuple[str, str]:
    """The age, and ">" if the unit outlived it or "<" if it had failed by then. R writes these as 5+ and 5-."""
    if cell[:1] in (">", "\u2265") or cell[-1:] == "+":
        return cell.lstrip(">\u2265= ").rstrip("+ "), ">"
    if cell[:1] in ("<", "\u2264") or (cell[-1:] == "-" and len(cell) > 1):
        return cell.lstrip("<\u2264= ").rstrip("- "), "<"
    return cell, ""


def is_time(cell: str) -> bool:
    return is_numeral(unmarked(cell)[0])


def range_in(cell: str) -> tuple[str, str] | None:
    match = _RANGE.fullmatch(cell)
    return (match[1] or match[3], match[2] or match[4]) if match else None


def duration_in(cell: str) -> Duration | None:
    """
    >>> duration_in("2 days 03:30:00")
    Duration(terms=[('2', Unit(base='days', multiple=1))], clock=[3.0, 30.0, 0.0])
    """
    if iso := _ISO_DURATION.fullmatch(cell):
        return _iso_duration(iso)
    terms: list[tuple[str, Unit]] = []
    place = 0
    while match := _TERM.match(cell, place):
        spelling = _M_AFTER.get(terms[-1][1], "m") if match[2] == "m" and terms else match[2]
        # A capital, as in 12A, is part of a name.
        if (unit := _cached_unit(spelling)) is None or spelling == "a" or (len(spelling) == 1 and spelling.isupper()):
            return None
        terms.append((match[1], unit))
        place = match.end()
    if clock := _CLOCK.fullmatch(cell, place):
        return Duration(terms, [float(part) for part in clock.groups() if part is not None])
    return Duration(terms, []) if terms and place == len(cell) else None


def _iso_duration(match: re.Match[str]) -> Duration | None:
    terms = []
    for part, units in zip(match.groups(""), _ISO_UNITS, strict=True):
        terms += [(number, Unit(units[letter])) for number, letter in re.findall(r"([0-9.]+)(.)", part)]
    return Duration(terms, []) if terms else None
