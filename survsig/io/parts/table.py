"""A parts sheet as columns of text, whether it is a file, a DataFrame or the attributes of a network."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from survsig.errors import InputError, suggestion
from survsig.io.lifetimes.frames import as_cell, frame_table
from survsig.io.parts.headings import meaning_of, names_types, tag_rank
from survsig.io.parts.measures import measure_of
from survsig.io.tables.numerals import PLACEHOLDERS
from survsig.io.tables.read import by_column, read_sheet, table_rows
from survsig.structure.graphs.link_columns import bare, matching, usual_ends
from survsig.structure.system import System
from survsig.util.files import read_bytes
from survsig.util.names import is_missing

# The column that names the components of a network. No file can have this heading.
OWN_NAMES = " component "


@dataclass(frozen=True)
class PartsTable:
    """``lines`` number the rows, which a message calls by the ``noun``. ``units`` are from a row below the header."""

    columns: Mapping[str, Sequence[str]]
    lines: Sequence[Any]
    noun: str
    delimiter: str | None = None
    units: Mapping[str, str] | None = None

    def where(self, place: int) -> str:
        return f"{self.noun} {self.lines[place]}"

    def heading(self, wanted: str, option: str) -> str:
        if (found := matching(wanted, self.columns)) is None:
            known = [heading for heading in self.columns if heading != OWN_NAMES]
            remedy = suggestion(wanted, known) if known else "add it to the network, or give a parts sheet"
            raise InputError(f"{option} names {wanted!r}, and there is no such column: {remedy}")
        return found

    def rows(self, places: Sequence[int]) -> "PartsTable":
        columns = {heading: [cells[place] for place in places] for heading, cells in self.columns.items()}
        return replace(self, columns=columns, lines=[self.lines[place] for place in places])


def parts_table(source: Any, sheet: str | None = None, encoding: str | None = None) -> PartsTable:
    if isinstance(source, str | os.PathLike):
        found = read_sheet(read_bytes(source), source, encoding, sheet, "\t;,|")
        columns, lines = by_column(table_rows(found.rows, _is_header), True)
        table = PartsTable(columns, lines, "line" if found.delimiter else "row", found.delimiter)
    elif sheet is not None or encoding is not None:
        raise InputError("sheet= and encoding= are for a file: leave them out")
    elif isinstance(source, System):
        return network_table(source)
    else:
        frame = frame_table(source)
        table = PartsTable({name: column.cells for name, column in frame.columns.items()}, frame.lines, "row")
    if table.lines and (units := _units_below_header(table)):
        table = replace(table.rows(range(1, len(table.lines))), units=units)
    if not table.lines:
        raise InputError("it has a header and no parts")
    return table


def network_table(system: System) -> PartsTable:
    """A row for each node and link that can fail."""
    graph = system._graph
    parts = system._logic.graph_parts
    if graph is None or parts is None:
        raise InputError("only a network has columns of its own: give the file of a parts sheet")
    names = system.components
    columns = {OWN_NAMES: list(names)}
    owners = ((parts.node_components, graph.node_attributes), (parts.link_components, graph.link_attributes))
    for components, attributes in owners:
        failing = [(place, number) for place, number in enumerate(components) if number >= 0]
        for heading, values in attributes.items() if failing else ():
            cells = columns.setdefault(heading, [""] * len(names))
            for place, number in failing:
                value = values[place]
                cells[number] = "" if is_missing(value) else value if isinstance(value, str) else as_cell(value)
    return PartsTable(columns, [repr(name) for name in names], "the component", graph.delimiter)


def _is_header(cells: Sequence[str]) -> bool:
    names_parts = usual_ends(cells) or any(tag_rank(cell) is not None or names_types(cell) for cell in cells)
    known = sum(meaning_of(cell) is not None for cell in cells)
    return bool(known > 1 or (known and names_parts))


def _units_below_header(table: PartsTable) -> dict[str, str]:
    first = {heading: cells[0] for heading, cells in table.columns.items()}
    units = {heading: cell for heading, cell in first.items() if meaning_of(heading) and _is_unit(cell)}
    figures = [cell for heading, cell in first.items() if meaning_of(heading) and heading not in units]
    if not units or any(bare(cell) and cell.casefold() not in PLACEHOLDERS for cell in figures):
        return {}
    return {heading: cell for heading, cell in first.items() if bare(cell) or "%" in cell}


def _is_unit(cell: str) -> bool:
    """With a number before it, as in "1000 h", it is a value."""
    return measure_of(cell) is not None and (not cell[0].isdigit() or cell.startswith("1/") or "10^-" in cell)
