"""The ages in a table's columns, all in one unit."""

import re
from fractions import Fraction
from functools import cached_property

import numpy as np

from survsig.errors import InputError, listing, warn
from survsig.io.lifetimes import dates
from survsig.io.lifetimes.cells import UNBOUNDED, Duration, duration_in, is_blank, range_in, unmarked
from survsig.io.lifetimes.frames import as_cell
from survsig.io.lifetimes.headings import CONDITION, THROUGHPUT
from survsig.io.lifetimes.roles import AGE_ROLES, Roles
from survsig.io.lifetimes.status_words import means_running
from survsig.io.lifetimes.table import Column
from survsig.io.lifetimes.time_units import (
    DAYS,
    HOURS,
    MINUTES,
    SECONDS,
    Unit,
    is_known,
    named_unit,
    plain_unit,
    scaled,
    unit_in,
)
from survsig.io.tables.numerals import parsed_numbers
from survsig.util.arrays import Floats

_PLAIN = re.compile(r"[0-9.,]*")
# Databases write the first for "not yet", and the second for "not known".
_NEVER, _UNKNOWN = dates.start_of(2099), dates.start_of(1901)
_MOST_MINUTES = 100
_UNIT_IN_A_TITLE = re.compile(r"(?:\bin |\bunits?\W+|[(\[])\s*((?:\w+s of )?\w+)", re.IGNORECASE)
# "Log hours" may be those of a logbook, but then they are not all small.
_LOGARITHM = re.compile(r"\b(log ?10|log2|loge|ln|lg|log)(?![a-z])")
_FACTOR = re.compile(r"(\bx|[\u00d7*/])\s*\d|\d\s*e\d", re.IGNORECASE)
_UNIT_IN_A_REMARK = re.compile(r"\b(?:ages?|times?|life|lives|values?) (?:is |are |given )*in (\w+)", re.IGNORECASE)
_SMALL_NUMBER = re.compile(r"1?\d([.,]\d+)?")


class Clock:
    """``unit`` is the one that was asked for, or else the first that the table names."""

    def __init__(self, roles: Roles) -> None:
        self._roles, self._table, self._options = roles, roles.table, roles.options
        stated = None if roles.has("written_in") else self._options.written_in
        self._stated = None if stated is None else named_unit(stated)
        self._headed = next((own.unit for own in roles.all(*AGE_ROLES) if own.unit and own.kind != "date"), None)
        self._asked = None if self._options.unit is None else named_unit(self._options.unit)
        self.unit = self._asked or self._stated or self._headed
        self.uses_dates = self.is_converted = False

    @property
    def is_blind(self) -> bool:
        """Whether a unit is asked for, and the table names none."""
        return self._asked is not None and not (self._stated or self._headed or self._roles.has("written_in"))

    def ages(self, column: Column) -> Floats:
        """NaN where a cell is blank."""
        return self._ages(column, list(column.cells))

    def bounds(self, column: Column) -> tuple[Floats, Floats]:
        """The ages between which each unit failed, for a column that may have marks and ranges."""
        if _PLAIN.fullmatch("".join(column.cells)):
            ages = self.ages(column)
            return ages, ages
        lows, highs = [], []
        # A lone 3-4 may be a slip, or a spreadsheet's idea of a date.
        has_ranges = sum(bool(range_in(cell)) * (2 if cell[-1] in "])" else 1) for cell in column.sample) > 1
        for place, cell in enumerate(column.cells):
            age, mark = (cell, "") if is_blank(cell) else unmarked(cell)
            if age.casefold() in UNBOUNDED or means_running(age):
                raise self._table.fault(place, column, f"in the column {column}: give the age at which it last worked")
            ends = (has_ranges and range_in(cell)) or ("0" if mark == "<" else age, "inf" if mark == ">" else age)
            lows.append(ends[0])
            highs.append(ends[1])
        if lows == highs:
            ages = self._ages(column, lows)
            return ages, ages
        lower, upper = np.split(self._ages(column, lows + highs), 2)
        return lower, upper

    def _ages(self, column: Column, cells: list[str]) -> Floats:
        """``cells`` may run through the rows more than once."""
        if column.kind == "date":
            raise InputError(f"the column {column} holds dates, not ages: name two such columns with start= and end=")
        self._question_scale(column)
        rows = len(column.cells)
        unit = self._stated or column.unit or self._headed
        if all(cells) and _PLAIN.fullmatch("".join(cells)) and "." not in cells:
            return self._converted(self._numbers(column, cells, range(len(cells))), unit, column)
        ages = np.full(len(cells), np.nan)
        durations, plain = {}, []
        for place, cell in enumerate(cells):
            if cell.casefold() in UNBOUNDED:
                ages[place] = np.nan if cell[0] == "-" else np.inf
            elif duration := duration_in(cell):
                durations[place] = duration
            elif not is_blank(cell) and not means_running(cell):
                plain.append(place)
        ages[plain] = self._numbers(column, [cells[place] for place in plain], plain)
        if durations and unit is None and np.nansum(ages[plain]) > 0:
            remedy = "beside numbers with no unit: say what theirs is with written_in="
            raise self._table.fault(next(iter(durations)) % rows, column, f"in the column {column}, {remedy}")
        ages = self._converted(ages, unit, column)
        if durations:
            ages[list(durations)] = self._durations(column, durations, unit)
        return ages

    def _numbers(self, column: Column, cells: list[str], places: range | list[int]) -> Floats:
        table, rows = self._table, len(column.cells)
        lines = table.lines if places == range(rows) else [table.lines[place % rows] for place in places]
        numbers = parsed_numbers(cells, lines, column.name, table.delimiter, self._options.decimal)
        if len(numbers) and numbers.min() < 0:
            raise table.fault(places[int((numbers < 0).argmax())] % rows, column, "for a time, which is counted from 0")
        return numbers

    def _durations(self, column: Column, durations: dict[int, Duration], unit: Unit | None) -> Floats:
        short = [own.clock[0] for own in durations.values() if len(own.clock) == 2 and not own.terms]
        is_minutes = bool(short) and (unit in (MINUTES, SECONDS) or "mm ss" in column.words.replace("h mm", ""))
        if short and not is_minutes and unit is None and max(short) < _MOST_MINUTES:
            raise InputError(
                f"the column {column} could hold hours and minutes, or minutes and seconds: "
                "give written_in='hours' or written_in='minutes'"
            )
        leading = {MINUTES} if is_minutes else {own.leading_unit for own in durations.values()}
        target = self._target(leading, column)
        terms = [(place, *term) for place, own in durations.items() for term in own.terms]
        numbers = self._numbers(column, [term[1] for term in terms], [term[0] for term in terms])
        # Sums are taken in seconds where possible, in which clocks are whole numbers.
        common = SECONDS if target.is_time else target
        sizes = {own: float(self._size(own, common, column)) for own in {term[2] for term in terms}}
        totals = dict.fromkeys(durations, 0.0)
        for (place, _, own), number in zip(terms, numbers, strict=True):
            totals[place] += number * sizes[own]
        for place, duration in durations.items():
            if duration.clock:
                self._size(HOURS, target, column)
                steps = (60, 1) if is_minutes and len(duration.clock) == 2 else (3600, 60, 1)
                totals[place] += sum(part * step for part, step in zip(duration.clock, steps, strict=False))
        return scaled(np.array(list(totals.values())), self._size(common, target, column))

    def _converted(self, ages: Floats, unit: Unit | None, column: Column) -> Floats:
        if (units := self._roles.get("written_in")) is not None:
            return self._by_row(ages, units, column)
        if unit is None:
            self._question_unknown_unit(column)
            return ages
        return scaled(ages, self._size(unit, self._target({unit}, column), column))

    def _by_row(self, ages: Floats, units: Column, column: Column) -> Floats:
        named = {cell: plain_unit(cell) for cell in units.distinct}
        for cell, unit in named.items():
            if unit is None or (column.unit is not None and column.unit != unit):
                fault = "which is no known unit" if unit is None else f"but {column} is in {column.unit}"
                remedy = f"correct it; or give the unit of all rows with written_in=, and list {units} in ignore="
                raise self._table.fault(units.cells.index(cell), units, f"in the column {units}, {fault}: {remedy}")
        target = self._target(set(filter(None, named.values())), units)
        cells = np.resize(np.array(units.cells), len(ages))
        for cell, unit in named.items():
            ages[cells == cell] = scaled(ages[cells == cell], self._size(unit or target, target, units))
        return ages

    def _target(self, units: set[Unit], column: Column) -> Unit:
        if self.unit is None and len(units) > 1:
            raise InputError(
                f"the column {column} gives the times in several units ({listing(sorted(map(str, units)))}): "
                "say which one you want with unit="
            )
        self.unit = self.unit or next(iter(units))
        return self.unit

    def _size(self, unit: Unit, target: Unit, column: Column) -> Fraction:
        if (size := unit.size_in(target)) is not None:
            self.is_converted |= size != 1
            return size
        if not is_known(target) and unit == column.unit and unit.multiple == 1:
            if target.base not in column.name.casefold():
                warn(
                    f"the column {column} is in {unit}, which is taken to be the same as {target.base!r}: "
                    f"confirm with written_in={target.base!r}"
                )
            return Fraction(1)
        raise InputError(
            f"the column {column} is in {unit}, which cannot be converted to {self.unit}: ask for {unit.base} with "
            f"unit=, or use a column in {self.unit}. If its numbers are in {self.unit} after all, give "
            f"written_in={str(self.unit)!r}"
        )

    def _question_scale(self, column: Column) -> None:
        if self._stated is not None:
            return
        if column.says(_LOGARITHM) and all(map(_SMALL_NUMBER.fullmatch, column.sample)):
            raise InputError(
                f"the column {column} seems to hold logarithms: write the lives themselves, or if it holds those "
                "already, give their unit with written_in="
            )
        if self._asked and column.unit and column.unit.multiple == 1 and _FACTOR.search(column.name):
            warn(
                f"the column {column} is taken to be in plain {column.unit}, but its heading seems to give a factor: "
                f"say what it is with written_in=, as in written_in='1000 {column.unit}'"
            )

    def _question_unknown_unit(self, column: Column) -> None:
        """Numbers with no unit are taken to be in the one that is asked for, unless something speaks against it."""
        if self._asked is None or column.kind == "duration":
            return
        remarks = " ".join(cell for own in self._roles.free if own.kind == "text" for cell in own.sample)
        noted = map(unit_in, _UNIT_IN_A_TITLE.findall(self._table.notes) + _UNIT_IN_A_REMARK.findall(remarks))
        other = next(filter(None, noted), unit_in(self._table.notes) or plain_unit(self._table.notes))
        bracketed = re.search(r"[(\[]\s*([^\W\d]+)\s*[)\]]", column.name)
        is_strange = (bracketed and named_unit(bracketed[1]) != self._asked) or column.says(CONDITION)
        if other is not None and other != self._asked:
            hint = f"a title or a remark speaks of {other}"
        elif is_strange and is_known(self._asked):
            hint = "its heading names a unit or a quantity that is not known"
        elif column.says(THROUGHPUT) and self._asked.is_time:
            hint = "its heading names a measure of use that is no time"
        elif column.words in ("n", "nf", "n f") and self._asked.is_time:
            hint = "that heading usually stands for cycles"
        else:
            return
        warn(f"the column {column} is taken to be in {self._asked}, but {hint}: say what it is with written_in=")

    def constant(self, value: object, keyword: str, column: Column) -> float:
        """An option's date, or its number in the unit of this column."""
        if column.kind == "date":
            if (seconds := dates.seconds_of(as_cell(value), self._is_day_first)) is None:
                raise InputError(f"{keyword}={value!r:.40} is no date: write it as in {keyword}='2024-12-31'")
            return seconds
        if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not value >= 0:
            raise InputError(f"{keyword}={value!r:.40} must be a number, 0 or more, as the column {column} holds")
        unit = self._stated or column.unit or self._headed
        return float(value if unit is None else self._converted(np.array([float(value)]), unit, column)[0])

    @cached_property
    def _is_day_first(self) -> bool:
        if self._options.day_first is not None:
            return self._options.day_first
        columns = [column for column in self._roles.all(*AGE_ROLES) if column.kind == "date"]
        given = [as_cell(value) for value in (self._options.as_of, *self._roles.constants.values())]
        return dates.is_day_first([*(cell for column in columns for cell in column.distinct), *given])

    def moments(self, column: Column) -> Floats:
        """Dates in seconds, and NaN where there is none."""
        seconds = {}
        for cell in column.distinct:
            moment = np.nan if is_blank(cell) or means_running(cell) else dates.seconds_of(cell, self._is_day_first)
            if moment is None or moment < _UNKNOWN:
                fault = "no date" if moment is None else "a stand-in for a date that is not known"
                remedy = "write it as in 2024-12-31"
                raise self._table.fault(column.cells.index(cell), column, f"in {column}, which is {fault}: {remedy}")
            seconds[cell] = moment if moment < _NEVER else np.nan
        return np.fromiter(map(seconds.__getitem__, column.cells), float, len(column.cells))

    def elapsed(self, seconds: Floats, column: Column) -> Floats:
        """Differences of dates, in days unless another unit is asked for."""
        self.uses_dates = self.is_converted = True
        self.unit = self._asked or DAYS
        if (size := SECONDS.size_in(self.unit)) is None:
            raise InputError(
                f"the dates in {column} give lives in days, which cannot be converted to {self.unit}: ask for days or "
                f"hours with unit=, or name a column in {self.unit} with time="
            )
        return scaled(seconds, size)
