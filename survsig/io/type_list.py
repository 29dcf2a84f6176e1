"""Read a table that gives each component its type."""

from typing import Any

from survsig.errors import InputError, listing
from survsig.io.link_list import warn_of_near_twins
from survsig.io.tables import Sheet, by_column, table_rows
from survsig.names import natural_key
from survsig.structure.link_columns import bare, usual_ends

_TYPE_HEADINGS = ("type", "types", "componenttype", "comptype", "kind", "class")
_NAME_HEADINGS = ("component", "components", "name", "node", "link", "id", "label")


def read_types(sheet: Sheet) -> dict[str, list[Any]]:
    """Rows of (component, type), or of (from, to, type) for links. The types come out sorted."""
    rows = table_rows(sheet.rows, lambda cells: {*_TYPE_HEADINGS}.intersection(map(bare, cells)))
    headings = {bare(cell): cell for cell in rows[0].cells}
    kind = next((headings[word] for word in _TYPE_HEADINGS if word in headings), None)
    columns, lines = by_column(rows, has_header=kind is not None)
    kind = kind or list(columns)[-1]
    others = [heading for heading in columns if heading != kind and not heading.startswith("Unnamed: ")]
    named = next(([headings[word]] for word in _NAME_HEADINGS if word in headings and headings[word] in others), None)
    keys = usual_ends(others) or named or others
    if len(keys) not in (1, 2):
        raise InputError(f"its columns are {listing(columns)}: use component and type, or from, to and type")
    types: dict[str, list[Any]] = {}
    for line, name, *reference in zip(lines, columns[kind], *(columns[key] for key in keys), strict=True):
        if not all(reference):
            raise InputError(f"line {line} names no component: fill it in or remove it")
        if name:  # a terminal may be listed without a type; any other component is missed later, by name
            types.setdefault(name, []).append(reference[0] if len(reference) == 1 else tuple(reference))
    warn_of_near_twins(types, "types")
    return {name: types[name] for name in sorted(types, key=natural_key)}
