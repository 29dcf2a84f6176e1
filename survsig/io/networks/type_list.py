"""Read a table that gives each component its type."""

from collections.abc import Mapping, Sequence
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.io.tables.read import Sheet, by_column, table_rows
from survsig.structure.graphs.link_columns import bare, matching, usual_ends, words
from survsig.structure.graphs.service_status import finding
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util.names import natural_key

_TYPE_HEADINGS = ("type", "types", "componenttype", "comptype", "kind", "class", "typ")
_COUNT_HEADINGS = ("quantity", "qty", "count", "redundancy")
_NAME_HEADINGS = ("component", "components", "name", "node", "link", "tag", "id", "label")


def read_types(sheet: Sheet, ignored: Sequence[str]) -> tuple[dict[str, list[Any]], list[str]]:
    """Rows of (component, type), or of (from, to, type) for links. Gives the types, sorted, and the headings."""
    rows = table_rows(sheet.rows, lambda cells: {*_TYPE_HEADINGS}.intersection(map(bare, cells)))
    headings = {bare(cell): cell for cell in rows[0].cells}
    kind = next((headings[word] for word in _TYPE_HEADINGS if word in headings), None)
    columns, lines = by_column(rows, has_header := kind is not None)
    kind = kind or list(columns)[-1]
    others = [heading for heading in columns if heading != kind and not heading.startswith("Unnamed: ")]
    keys = _keys({name: columns[name] for name in others}, has_header)
    types: dict[str, list[Any]] = {}
    for line, name, *reference in zip(lines, columns[kind], *(columns[key] for key in keys), strict=True):
        if not all(reference):
            raise InputError(f"line {line} names no component: fill it in or remove it")
        if name:  # a terminal may be listed without a type; any other component is missed later, by name
            types.setdefault(name, []).append(reference[0] if len(reference) == 1 else tuple(reference))
    warn_of_near_twins(types, "types", from_cells=True)
    for heading in others:
        if heading not in keys and not matching(heading, ignored):
            _warn_if_it_matters(heading, columns[heading])
    return {name: types[name] for name in sorted(types, key=natural_key)}, others


def _warn_if_it_matters(heading: str, cells: Sequence[str]) -> None:
    if found := finding(heading, cells):
        doubt = f"may mark components as out of service ({listing(sorted(found.values))}): remove those from the system"
    elif bare(heading) in _COUNT_HEADINGS and set(cells) - {"", "1"}:
        doubt = "may count components, but each row is one: give each its own name in the system"
    else:
        return
    warn(f"the column {heading!r} of the types is not used, and {doubt}, or confirm with ignore={heading!r} (--ignore)")


def _keys(others: Mapping[str, Sequence[str]], has_header: bool) -> Sequence[str]:
    """The column that names the component, or the two that hold a link's ends."""
    if ends := usual_ends(others):
        return ends
    names = list(others)
    if len(names) > 1 and _are_row_numbers(others[names[0]], others[names[1]], has_header and names[0]):
        del names[0]
    for word in _NAME_HEADINGS if has_header and len(names) > 1 else ():
        if len(named := [name for name in names if word in words(name).split()]) == 1:
            return named
    if len(names) != 1 and (has_header or len(names) != 2):
        raise InputError(f"its other columns are {listing(others)}: call them component and type, or from, to and type")
    return names


def _are_row_numbers(first: Sequence[str], second: Sequence[str], heading: str | bool) -> bool:
    if list(first) not in ([str(n + start) for n in range(len(first))] for start in (0, 1)):
        return False
    if not heading:
        return not any(map(str.isdigit, second))
    if bare(str(heading)) == "id" and len(set(second)) == len(second) and any(map(str.isdigit, second)):
        raise InputError(
            f"either {heading!r} or the next column could name the components: call the right one component"
        )
    return bare(str(heading)) in ("", "no", "nr", "row", "rownames", "index")
