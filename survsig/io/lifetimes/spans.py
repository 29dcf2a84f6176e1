"""Lives between a start and an end, which are dates or the readings of a meter."""

import numpy as np

from survsig.errors import InputError, listing
from survsig.io.lifetimes.clock import Clock
from survsig.io.lifetimes.headings import ENTRY, INSTALLED
from survsig.io.lifetimes.pairs import end_rank
from survsig.io.lifetimes.roles import Roles
from survsig.io.lifetimes.table import Column
from survsig.util.arrays import Flags, Floats

_DECIMALS_OF_A_METER = 9


class Span:
    """``is_closed`` marks the rows with a failure or a removal, and ``is_failure`` those whose end says "failed"."""

    def __init__(self, roles: Roles, clock: Clock) -> None:
        self._roles, self._clock = roles, clock
        columns = [own for own in roles.all("start", "end", "lower") if own.kind != "empty"]
        self._model = next((own for own in columns if own.kind == "date"), (columns or roles.all("end"))[0])
        self._is_dated = self._model.kind == "date"
        if not self._is_dated and roles.has("start") and clock.is_blind and self._model.kind != "duration":
            raise InputError(
                f"nothing says what the readings in {listing(columns)} count: give their unit with written_in=, "
                "which is 'days' for a spreadsheet's date numbers"
            )
        self._start = self._readings("start") if roles.has("start") else np.zeros(len(roles.table.lines))
        ends = roles.all("end")
        readings = np.array([self._column(column) for column in ends])
        ranks = np.array([end_rank(column) for column in ends])
        if len(ends) > 1 and ranks.min() > 0 and ranks[0] == 1:
            ranks[0] = 0  # of several ends, the first is the failure unless a heading says otherwise
        order = np.argsort(ranks, kind="stable")
        first = order[np.isfinite(readings[order]).argmax(axis=0)]
        self._end = readings[first, np.arange(len(first))]
        if len(ends) == 1 and roles.has("status"):
            ranks[0] = min(ranks[0], 1)  # "Last seen" beside a status is the end of every life
        self._today = self._as_of()
        self.is_closed: Flags = np.isfinite(self._end) & (ranks[first] < 2)
        if roles.is_open("status") and ranks.min() > 0:
            self.is_closed &= self._end != self._today
        self.is_failure: Flags = self.is_closed & (ranks[first] == ranks.min())
        self.has_end: Flags = np.isfinite(self._end)

    def lives(self) -> Floats:
        """NaN for a unit that is known only by the time at which it last worked."""
        roles, end = self._roles, np.where(self.has_end, self._end, self._today)
        if len(late := np.flatnonzero(self.is_closed & (end > self._today + (86_399 if self._is_dated else 0)))):
            raise InputError(
                f"line {roles.table.lines[late[0]]} ends after as_of={roles.options.as_of!r}: "
                "give the date or the reading up to which the records are complete"
            )
        is_open = np.isnan(end) & (np.isnan(self._readings("lower")) if roles.has("lower") else True)
        if is_open.any():
            line = roles.table.lines[int(is_open.argmax())]
            example = "the date of the records, as in as_of='2024-12-31'"
            example = example if self._is_dated else "the present reading with as_of="
            raise InputError(
                f"line {line} has nothing in {listing(roles.all('end'))}, so that unit "
                f"is still running: give {example}, or add the column of when it was last seen to end="
            )
        if len(early := np.flatnonzero(end < self._start)):
            causes = "check day_first= and as_of=" if self._is_dated else "a meter may have been reset"
            raise InputError(f"line {roles.table.lines[early[0]]} ends before it starts: correct it ({causes})")
        lives = self._since_start(end)
        return lives + np.nan_to_num(self.ages("entry")) if self._starts_used() else lives

    def _starts_used(self) -> bool:
        """Whether the age of entry is that at the start, as for a used part, and not a time after it."""
        entry = self._roles.get("entry")
        if entry is None or not entry.is_numeric or not self._roles.get("start"):
            return False
        return entry.says(INSTALLED) or (self._is_dated and self._roles["start"].says(ENTRY))

    def _as_of(self) -> Floats | float:
        if (as_of := self._roles.options.as_of) is None or as_of is False:
            return np.nan
        column = self._roles.table.find(as_of)
        return self._column(column) if column else self._clock.constant(as_of, "as_of", self._model)

    def ages(self, role: str) -> Floats:
        """Beside dates, a number is an age already."""
        column = self._roles.get(role)
        is_number = column.is_numeric if column else isinstance(self._roles.constants[role], int | float)
        if is_number and (self._is_dated or (role == "entry" and self._starts_used())):
            if column is None or (self._is_dated and column.unit is None):
                raise InputError(f"{role}= is a number with no unit, beside dates: give a date, or head it with a unit")
            self._since_start(self._start)
            return self._clock.ages(column)
        return np.maximum(self._since_start(self._readings(role)), 0)

    def _since_start(self, readings: Floats) -> Floats:
        if self._is_dated:
            return self._clock.elapsed(readings - self._start, self._model)
        return np.round(readings - self._start, _DECIMALS_OF_A_METER)

    def _readings(self, role: str) -> Floats:
        if (column := self._roles.get(role)) is not None:
            return self._column(column)
        value = self._clock.constant(self._roles.constants[role], role, self._model)
        return np.full(len(self._roles.table.lines), value)

    def _column(self, column: Column) -> Floats:
        if self._is_dated and column.kind == "number" and not all(len(cell) == 5 for cell in column.sample):
            raise InputError(f"{self._model} holds dates and {column} numbers: start= and end= must be of one kind")
        return self._clock.moments(column) if self._is_dated else self._clock.ages(column)
