"""A table of lifetimes as text, whether it came from a file or a DataFrame."""

import itertools
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from survsig.errors import InputError, suggestion
from survsig.io.lifetimes.cells import UNBOUNDED, duration_in, is_blank, is_time, range_in, unmarked
from survsig.io.lifetimes.dates import COMPACT_DATE, NULL_DATES, SERIAL_DATE, is_date
from survsig.io.lifetimes.status_words import code_of, means_running
from survsig.io.lifetimes.time_units import Unit, unit_in
from survsig.structure.graphs.link_columns import matching, words
from survsig.util.arrays import Ints

_CELLS_LOOKED_AT = 1000
_NUMBER_OF = re.compile(r"^(no\.|nr\.|#) ?(?=of |fail|cens|susp|surv)", re.IGNORECASE)
_TAG = re.compile(r"\D{0,12}\d+\w?")
_TIME_OF_DAY = re.compile(r"([01]?\d|2[0-3]):\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)


class Column:
    def __init__(self, name: str, cells: Sequence[str]) -> None:
        self.name, self.cells = name, cells
        self.words = words(_NUMBER_OF.sub("number ", name))

    def __repr__(self) -> str:
        return repr(self.name)

    def says(self, pattern: re.Pattern[str]) -> bool:
        return bool(pattern.search(self.words))

    @cached_property
    def unit(self) -> Unit | None:
        return unit_in(self.name)

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.cells))

    @cached_property
    def codes(self) -> set[str]:
        return set(map(code_of, self.distinct))

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that are not blank."""
        return list(itertools.islice(itertools.filterfalse(is_blank, self.cells), _CELLS_LOOKED_AT))

    @cached_property
    def filled(self) -> list[bool]:
        return [not is_blank(cell) and not means_running(cell) for cell in self.cells]

    @cached_property
    def kind(self) -> str:
        """What most cells hold: "number", "duration", "date" or "text"; or "empty"."""
        if not self.sample:
            return "empty"
        # A column of dates or readings may say "running" where it has none.
        cells = [cell for cell in self.sample if not means_running(cell)]
        is_serial = re.search(r"(?<!to )\b(date|datum)\b", self.words) and all(map(SERIAL_DATE.fullmatch, cells))
        if cells and (is_serial or all(map(COMPACT_DATE.fullmatch, cells)) or _most(cells, map(is_date, cells))):
            return "date"
        is_number = [is_time(cell) or bool(range_in(cell)) or cell.casefold() in UNBOUNDED for cell in cells]
        if _most(cells, is_number):
            return "number"
        is_duration = (own or duration_in(unmarked(cell)[0]) for own, cell in zip(is_number, cells, strict=True))
        return "duration" if _most(cells, is_duration) else "text"

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "duration")

    @property
    def is_tagged(self) -> bool:
        """Whether the cells look like the tags of units, such as P-101A."""
        return self.kind == "text" and all(map(_TAG.fullmatch, self.sample))

    @cached_property
    def groups(self) -> Ints:
        """A number for each row, which rows with the same entry share."""
        numbers: dict[str, int] = {}
        by_cell = {cell: numbers.setdefault(cell.casefold(), len(numbers)) for cell in self.distinct}
        return np.fromiter(map(by_cell.__getitem__, self.cells), np.int64, len(self.cells))

    def determines(self, other: "Column") -> bool:
        """Whether rows that agree here agree in the other column too."""
        return len(set(zip(self.cells, other.cells, strict=True))) == len(self.distinct)

    def filled_down(self) -> "Column":
        """With each blank taken to repeat the entry above it."""
        cells = list(self.cells)
        for place in range(1, len(cells)):
            cells[place] = cells[place] or cells[place - 1]
        return Column(self.name, cells)

    @cached_property
    def whole_numbers(self) -> list[int]:
        """Those of the sample, if it holds nothing else."""
        digits = [re.sub(r"[,. '\xa0\u202f](?=\d{3}\b)", "", cell) if cell[0] != "0" else cell for cell in self.sample]
        return list(map(int, digits)) if all(cell.isdecimal() and len(cell) < 20 for cell in digits) else []


def _most(cells: Sequence[str], findings: Iterable[object]) -> bool:
    return 2 * sum(map(bool, findings)) > len(cells)


@dataclass(frozen=True)
class Table:
    """``notes`` are the titles and comments above the header."""

    columns: dict[str, Column]
    lines: Sequence[int]
    delimiter: str | None = None
    notes: str = ""

    def find(self, name: object) -> Column | None:
        found = matching(str(name), self.columns)
        return None if found is None else self.columns[found]

    def named(self, name: object, keyword: str) -> Column:
        if (column := self.find(name)) is None:
            raise InputError(f"there is no column {name!r} for {keyword}=: {suggestion(str(name), self.columns)}")
        return column

    def rows(self, places: Sequence[int]) -> "Table":
        columns = {name: Column(name, [own.cells[place] for place in places]) for name, own in self.columns.items()}
        return replace(self, columns=columns, lines=[self.lines[place] for place in places])

    def without(self, names: Iterable[str]) -> "Table":
        dropped = set(names)
        return replace(self, columns={name: own for name, own in self.columns.items() if name not in dropped})

    def without_null_dates(self) -> "Table":
        columns = dict(self.columns)
        for name, column in self.columns.items():
            if nulls := NULL_DATES.intersection(column.cells):
                cleared = Column(name, ["" if cell in nulls else cell for cell in column.cells])
                columns[name] = cleared if cleared.kind in ("date", "empty") else column
        return replace(self, columns=columns)

    def with_times_of_day(self) -> "Table":
        """A column such as "Install time" is joined to the "Install date" before it."""
        table = self
        for day, clock in itertools.pairwise(self.columns.values()):
            is_twin = set(clock.words.split()) <= {*day.words.split(), "time", "of", "day", "at"}
            if is_twin and clock.sample and all(map(_TIME_OF_DAY.fullmatch, clock.sample)) and day.kind == "date":
                pairs = zip((cell.removesuffix(" 00:00:00") for cell in day.cells), clock.cells, strict=True)
                joined = [f"{date} {time}" if is_date(date) and not is_blank(time) else date for date, time in pairs]
                table = replace(table, columns=table.columns | {day.name: Column(day.name, joined)})
                table = table.without([clock.name])
        return table

    def fault(self, place: int, column: Column, what: str) -> InputError:
        return InputError(f"line {self.lines[place]} has {column.cells[place]!r:.40} {what}")
