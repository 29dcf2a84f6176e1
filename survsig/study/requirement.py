"""The requirement of a study file."""

from fractions import Fraction
from typing import NamedTuple

from survsig.analysis.requirement import required_availability, required_probability
from survsig.errors import InputError
from survsig.study.schema import StudyTable
from survsig.util.checks import one_time

_OF_RELIABILITY = ("probability", "failure_probability")
_OF_AVAILABILITY = ("availability", "unavailability")


class Requirement(NamedTuple):
    """``required`` is a probability of working. An availability with no ``time`` or ``period`` is of the long run."""

    required: Fraction
    is_availability: bool
    time: float | None = None
    period: tuple[float, float] | None = None


def read_requirement(table: StudyTable) -> Requirement:
    table.allow("time", "period", "level", *_OF_RELIABILITY, *_OF_AVAILABILITY)
    if not any(key in table for key in (*_OF_RELIABILITY, *_OF_AVAILABILITY)):
        table.one_of(*_OF_RELIABILITY, *_OF_AVAILABILITY)
    if any(key in table for key in _OF_AVAILABILITY):
        return _of_availability(table)
    if "period" in table:
        raise InputError("requirement.period is for a mean availability: give availability, or else a time")
    working, failure = (table.number(key) if key in table else None for key in _OF_RELIABILITY)
    return Requirement(required_probability(working, failure, "requirement."), False, _time(table))


def read_level(table: StudyTable) -> float | None:
    if "level" not in table:
        return None
    if not 0 < (level := table.number("level")) < 1:
        raise InputError(f"{table.path('level')} is {level:g}: give a confidence between 0 and 1, such as 0.95")
    return level


def _of_availability(table: StudyTable) -> Requirement:
    if any(key in table for key in _OF_RELIABILITY):
        raise InputError("requirement has an availability and a probability of not failing: keep one")
    available, unavailable = (table.number(key) if key in table else None for key in _OF_AVAILABILITY)
    required = required_availability(available, unavailable, "requirement.")
    if "time" in table and "period" in table:
        raise InputError("requirement has a time and a period: keep one, or neither for the long run")
    time = _time(table) if "time" in table else None
    return Requirement(required, True, time, _period(table) if "period" in table else None)


def _time(table: StudyTable) -> float:
    return one_time(table.number("time"), table.path("time"))


def _period(table: StudyTable) -> tuple[float, float]:
    ends = table.numbers("period")
    if len(ends) != 2 or not 0 <= ends[0] < ends[1]:
        raise InputError(f"requirement.period is {table.entry('period')}: give [start, stop], such as [0, 8760]")
    return ends[0], ends[1]
