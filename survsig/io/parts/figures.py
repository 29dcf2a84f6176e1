"""The figures in a column of a parts sheet, converted to one unit of time."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NoReturn

from survsig.components.registry import Kind
from survsig.errors import InputError, listing, warn
from survsig.io.lifetimes.time_units import HOURS, Unit, named_unit
from survsig.io.parts.headings import Meaning, dimension_of, parameter_kinds
from survsig.io.parts.measures import Dimension, Measure, measure_of
from survsig.io.parts.table import PartsTable
from survsig.io.tables.numerals import Suffixed, Typed, is_numeral, parsed_numbers
from survsig.structure.graphs.link_columns import FALSE, TRUE

# These say that the column does not apply to the part. An empty cell may be an oversight, and n/a "not available".
NOT_APPLICABLE = frozenset(["-", "--", "\u2013", "\u2014", "none"])
NO_FIGURE = NOT_APPLICABLE | {"", "n/a", "n.a.", "na"}
_WITH_UNIT = re.compile(r"(.*?[\d.](?:[eE][-+]?\d+)?)\s*((?:1/|[^\d\s.,'\u2019eE]).*)")
_RANGE = re.compile(r"(?<=\d)\s*(?: to |\.\.|\u2013| - )\s*(?=\d)")
_OF_LIVES = ("mtbf", "mean", "scale", "weibull_scale", "rate", "undetected_rate", "detected_rate")
# No plant is built of parts that last less than a day, and no datasheet claims under 0.0001 FIT.
_SHORTEST_HOURS, _LONGEST_HOURS = 24, 1e13
_TIMED = (Dimension.TIME, Dimension.RATE)


class Figures:
    """One column. A cell has one number, or the two ends of a range, and perhaps a unit."""

    def __init__(
        self, table: PartsTable, heading: str, meaning: Meaning, units: Sequence[str] | None, decimal: str | None
    ) -> None:
        self.heading = heading
        self.key = meaning.key
        self.dimension = dimension_of(self.key)
        self._kind = parameter_kinds().get(self.key)
        self._table = table
        self._cells = cells = table.columns[heading]
        self._filled = [place for place, cell in enumerate(cells) if cell.casefold() not in NO_FIGURE]
        self.measures: dict[int, Measure | None] = {}
        self._numbers: dict[int, list[float]] = {}
        if self.dimension is not Dimension.WORD:
            self._parse(meaning.measure, units, decimal)

    def refuse(self, place: int, reason: str) -> NoReturn:
        raise InputError(f"{self._table.where(place)} has {self._cells[place]!r:.40} under {self.heading!r}, {reason}")

    def values(self, unit: Unit | None) -> dict[int, Any]:
        """By the place of each row that has one."""
        if self.dimension is Dimension.WORD:
            return {place: self._word(place) for place in self._filled}
        return {place: self._value(place, unit) for place in self._filled}

    def _parse(self, of_heading: Measure | None, units: Sequence[str] | None, decimal: str | None) -> None:
        numerals = []
        for place in self._filled:
            ends, unit = _split(self._cells[place])
            unit = unit or (units[place] if units else "")
            measure = measure_of(unit) if unit else of_heading
            if not all(map(is_numeral, ends)) or len(ends) > 2:
                self.refuse(place, "which is not a number: give one, or a range such as '10 to 20', or - for none")
            if unit and measure is None:
                self.refuse(place, f"whose unit {unit!r} is not known: use one such as h, years, FIT or per year")
            if of_heading and measure != of_heading:
                self.refuse(place, "so the units are mixed: convert it, or move the heading's unit into the cells")
            self._check_dimension(place, measure)
            self.measures[place] = measure
            numerals += [(place, end) for end in ends]
        lines = [self._table.lines[place] for place, _ in numerals]
        numbers = parsed_numbers([end for _, end in numerals], lines, self.heading, self._table.delimiter, decimal)
        for (place, _), number in zip(numerals, numbers.tolist(), strict=True):
            self._numbers.setdefault(place, []).append(number)

    def _check_dimension(self, place: int, measure: Measure | None) -> None:
        if measure is None or self.dimension in (None, measure.dimension):
            return
        assert self.dimension is not None
        remedies = {
            Dimension.TIME: "give a time, as under 'MTBF (h)', or put it under 'Failure rate'",
            Dimension.RATE: "give a rate, as under 'Failure rate (per year)', or put it under 'MTBF'",
        }
        remedy = remedies.get(self.dimension, "leave out the unit")
        self.refuse(
            place, f"which by its unit is {measure.dimension.value} where {self.dimension.value} belongs: {remedy}"
        )

    def _word(self, place: int) -> str | bool:
        word = self._cells[place].casefold()
        if self._kind is Kind.FLAG and word not in TRUE | FALSE:
            self.refuse(place, "which is neither yes nor no: write one of them")
        return word in TRUE if self._kind is Kind.FLAG else word

    def _value(self, place: int, unit: Unit | None) -> Any:
        measure = self.measures[place]
        size = Fraction(1) if measure is None else measure.factor if unit is None else measure.size_in(unit)
        if size is None:
            self.refuse(place, f"which cannot be converted to {unit}: give all times and rates in units of one kind")
        numbers = self._numbers[place]
        if self.key == "mu":  # the mean of the logarithm of a time
            numbers = [number + math.log(size) for number in numbers]
        else:
            for number in numbers:
                self._check(place, number, measure, unit)
            numbers = [float(Fraction(repr(number)) * size) for number in numbers] if size != 1 else numbers
        if len(numbers) > 1 and self._kind is Kind.NUMBERS:
            self.refuse(place, "where a range cannot stand: give one number")
        if numbers != sorted(numbers):
            self.refuse(place, "which is no range: give the lower end first")
        if self._kind is Kind.WHOLE or self.key == "quantity":
            if len(numbers) > 1 or not numbers[0].is_integer():
                self.refuse(place, "which is not a whole number: give one")
            return int(numbers[0])
        return numbers if len(numbers) > 1 else numbers[0]

    def _check(self, place: int, number: float, measure: Measure | None, unit: Unit | None) -> None:
        if number < 0 and self.key not in ("mean", "location", "shift"):
            self.refuse(place, "which is negative: correct it")
        if self.dimension is Dimension.SHARE and number * (measure.factor if measure else 1) > 1:
            self.refuse(place, "which is more than all: give a share from 0 to 1, or put % in the heading")
        if number == 0 and self.key in _OF_LIVES and self.key != "detected_rate":
            self.refuse(place, "where a positive figure belongs: give one, or take the part out if it cannot fail")
        if self.key not in _OF_LIVES or number == 0:
            return
        size = (measure or Measure(self.dimension or Dimension.TIME, Fraction(1), unit)).size_in(HOURS)
        is_time = self.dimension is Dimension.TIME
        if size is None or (measure is None and unit is None):
            is_misplaced = number < 1e-3 if is_time else number > 100
        else:
            hours = number * size if is_time else 1 / (number * size)
            is_misplaced = hours < _SHORTEST_HOURS and (number < 1 if is_time else number > 1)
            if hours > _LONGEST_HOURS:
                self.refuse(
                    place, f"which means a life of {hours:.2g} hours, so the units may be mixed: check its unit"
                )
        if is_misplaced and is_time:
            self.refuse(place, "which looks like a rate where a time belongs: give its reciprocal, or a smaller unit")
        if is_misplaced:
            self.refuse(place, "which looks like a time or FIT where a rate belongs: convert it, or name its own unit")


def _split(cell: str) -> tuple[list[str], str]:
    """The numerals, and the unit."""
    if isinstance(cell, Typed):
        return [cell], cell.suffix if isinstance(cell, Suffixed) else ""
    *first, last = _RANGE.split(cell)
    if is_numeral(last) or not (match := _WITH_UNIT.fullmatch(last)):
        return [*first, last], ""
    return [*first, match[1]], match[2]


def common_unit(columns: Sequence[Figures], time_unit: str | None) -> Unit | None:
    """The unit asked for, or else the one that all the columns have."""
    named: dict[Unit, str] = {}
    bare: list[tuple[Figures, int]] = []
    for column in columns:
        for place, measure in column.measures.items():
            if measure and measure.unit:
                named.setdefault(measure.unit, column.heading)
            elif measure is None and column.dimension in _TIMED:
                bare.append((column, place))
    if named and bare:
        column, place = bare[0]
        unit, other = next(iter(named.items()))
        example = f"{column.heading} ({'per ' * (column.dimension is Dimension.RATE)}{unit})"
        column.refuse(place, f"with no unit, and {other!r} has one, so they may be mixed: name it, as in {example!r}")
    if time_unit is None and len(named) > 1:
        found = ", and ".join(f"{heading!r} is in {unit}" for unit, heading in named.items())
        raise InputError(f"the units are mixed: {found}. Say which the models should have, as in time_unit='hours'")
    if time_unit is None:
        return next(iter(named), None)
    # A heading that is a study's own key is in the study's unit.
    if unsure := {column.heading: None for column, _ in bare if column.heading != column.key}:
        warn(f"no unit is given for {listing(unsure)}, so {time_unit} are assumed: name the unit in each heading")
    return named_unit(time_unit)
