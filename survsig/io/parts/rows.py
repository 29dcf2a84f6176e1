"""The rows of a parts sheet, each with the keys and values of its model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from survsig.errors import InputError, listing
from survsig.io.lifetimes.time_units import Unit
from survsig.io.parts.figures import NO_FIGURE, NOT_APPLICABLE, Figures, common_unit
from survsig.io.parts.layout import Layout, layout_of, question_remark
from survsig.io.parts.table import OWN_NAMES, PartsTable
from survsig.io.tables.numerals import checked_decimal, parsed_numbers

# Headings that say more than the key that they fill.
_KEYS = {"weibull_shape": "shape", "weibull_scale": "scale", "undetected_rate": "rate", "repair_rate": "mttr"}


@dataclass
class Part:
    """``name`` is a tag, the two ends of a link, or a type. ``blanks`` has the heading of each empty cell, by key."""

    place: int
    where: str
    name: str | tuple[str, str]
    kind: str | None
    values: dict[str, Any] = field(default_factory=dict)
    blanks: dict[str, str] = field(default_factory=dict)
    # The keys that it says do not apply to it.
    struck_out: set[str] = field(default_factory=set)
    quantity: int | None = None
    # Its rate is of the failures that only a proof test finds.
    needs_tests: bool = False
    # Nothing but its name is filled in, as in the title of a section.
    is_bare: bool = False


class PartsSheet(NamedTuple):
    parts: list[Part]
    layout: Layout
    unit: Unit | None


def read_rows(
    table: PartsTable, time_unit: str | None, columns: Mapping[str, str], settled: Sequence[str], decimal: str | None
) -> PartsSheet:
    layout = layout_of(table, columns, settled)
    figures = []
    for heading, meaning in layout.figures.items():
        units = table.columns[layout.unit_columns[heading]] if heading in layout.unit_columns else None
        figures.append(Figures(table, heading, meaning, units, checked_decimal(decimal)))
    unit = common_unit(figures, time_unit)
    parts = [_named(table, layout, place) for place in range(len(table.lines))]
    for column in figures:
        _fill_in(parts, column, unit, table, layout, decimal)
    return PartsSheet([part for part in parts if part.name or not part.is_bare], layout, unit)


def positive_numbers(table: PartsTable, heading: str, places: Sequence[int], decimal: str | None) -> dict[int, float]:
    """Such as lengths, by the place of the row."""
    cells = table.columns[heading]
    filled = [place for place, cell in enumerate(cells) if cell.casefold() not in NO_FIGURE]
    lines = [table.lines[place] for place in filled]
    numbers = parsed_numbers([cells[place] for place in filled], lines, heading, table.delimiter, decimal)
    found = dict(zip(filled, numbers.tolist(), strict=True))
    for place in places:
        if found.get(place, 0) <= 0:
            raise InputError(
                f"{table.where(place)} has {cells[place]!r} under {heading!r}, by which its failure rate is "
                "multiplied: give a positive number"
            )
    return found


def _named(table: PartsTable, layout: Layout, place: int) -> Part:
    kind = table.columns[layout.kind][place] if layout.kind else ""
    kind = "" if kind.casefold() in NO_FIGURE else kind
    names = tuple(table.columns[heading][place] for heading in layout.tag) or (kind,)
    is_bare = OWN_NAMES not in layout.tag and sum(bool(cells[place]) for cells in table.columns.values()) == 1
    is_bare = is_bare and not any(table.columns[heading][place] for heading in layout.figures)
    if not all(names) and not is_bare:
        heading = layout.tag[names.index("")] if layout.tag else layout.kind
        raise InputError(f"{table.where(place)} has nothing under {heading!r}: name its part, or remove it")
    if is_bare:
        question_remark(table.where(place), max(cells[place] for cells in table.columns.values()), "begin it with #")
    return Part(
        place, table.where(place), (names[0], names[1]) if len(names) > 1 else names[0], kind or None, is_bare=is_bare
    )


def _fill_in(
    parts: list[Part], column: Figures, unit: Unit | None, table: PartsTable, layout: Layout, decimal: str | None
) -> None:
    key = _KEYS.get(column.key, column.key)
    values = column.values(unit)
    by_length = {place: own.metres for place, own in column.measures.items() if own and own.metres}
    if by_length and layout.length is None:
        column.refuse(min(by_length), "which is for each unit of length: put that unit in the heading")
    if by_length and layout.length:
        heading, size = layout.length
        lengths = positive_numbers(table, heading, list(by_length), decimal)
        for place, metres in by_length.items():
            values[place] = np.multiply(values[place], lengths[place] * (size / metres)).tolist()
    for part, cell in zip(parts, table.columns[column.heading], strict=True):
        if cell.casefold() in NOT_APPLICABLE:
            part.struck_out.add(key)
        elif part.place not in values and key != "quantity":
            part.blanks[key] = column.heading
        if part.place not in values:
            continue
        value = values[part.place]
        if key in part.values:
            twins = [heading for heading, own in layout.figures.items() if _KEYS.get(own.key, own.key) == key]
            kept = "the one for the whole time down" if key == "mttr" else "one"
            raise InputError(
                f"{part.where} gives its {key} twice, under {listing(twins)}: keep {kept}, "
                "and list the other in ignore="
            )
        if column.key == "repair_rate":
            if np.min(value) == 0:
                column.refuse(part.place, "so it is never repaired: write - if that is meant")
            value = [1 / end for end in reversed(value)] if isinstance(value, list) else 1 / value
        if key == "quantity":
            part.quantity = value
        else:
            part.values[key] = value
        part.needs_tests |= column.key == "undetected_rate"
        if column.key.startswith("weibull") and not layout.heading_of("distribution"):
            part.values["distribution"] = "weibull"
