"""Read a list of links: one row for each, with its two nodes and any attributes."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.io.networks.link_checks import refuse_other_layouts, weigh_links
from survsig.io.numerals import parsed_numbers
from survsig.io.rows import Row
from survsig.io.tables import Sheet, by_column, table_rows
from survsig.names import one_or_many
from survsig.structure.link_columns import matching, usual_ends
from survsig.structure.plain_graph import PlainGraph, from_columns


def read_links(
    sheet: Sheet, header: bool | None, directed: bool | None, ends: Sequence[Any] | None, type_column: str | None,
    length_column: str | None,
) -> PlainGraph:  # fmt: skip
    rows = table_rows(sheet.rows, usual_ends)
    if header is None:
        header = _has_header(rows, [str(name) for name in (*one_or_many(ends), type_column) if name is not None])
        if not header:
            refuse_other_layouts(rows)
    columns, lines = by_column(rows, header)
    if not lines:
        raise InputError("it has a header and no links")
    numbers: dict[str, Sequence[Any]] = {}
    if measured := length_column and matching(length_column, columns):
        numbers[measured] = parsed_numbers(columns[measured], lines, measured, sheet.delimiter, None).tolist()
    graph = from_columns({**columns, **numbers}, bool(directed), ends, type_column, [f"line {line}" for line in lines])
    weigh_links(graph, directed)
    warn_of_near_twins(graph.nodes, "nodes")
    if typed := type_column and matching(type_column, columns):
        warn_of_near_twins(columns[typed], "types")
    return graph


def _has_header(rows: list[Row], named_columns: list[str]) -> bool:
    """A link shares a node with some other link, and a heading stands nowhere else."""
    first, below = rows[0].cells, {cell for row in rows[1:] for cell in row.cells}
    usual = usual_ends(first)
    headings = [matching(name, first) for name in (*named_columns, "type") if not name.isdigit()]
    if any(heading and heading not in below for heading in headings) or (usual and below.isdisjoint(usual)):
        return True
    if not usual:
        if not below or not below.isdisjoint(filter(None, first[:2])) or all(map(str.isdigit, first[:2])):
            return False
        if not any(map(str.isdigit, first)) and all(cell.isdigit() for row in rows[1:] for cell in row.cells[:2]):
            return True
    raise InputError(
        f"line {rows[0].line} ({listing(first)}) could be a header or a link: "
        "say header=True (--header) or header=False (--no-header)"
    )


def warn_of_near_twins(names: Iterable[str], what: str) -> None:
    """A difference only in case, blanks, width, leading zeros or a last stop is more often a slip than meant."""
    alike = defaultdict(set)
    for name in names:
        alike["".join(unicodedata.normalize("NFKC", name).casefold().split()).lstrip("0").rstrip(".,;")].add(name)
    for twins in alike.values():
        if len(twins - {""}) > 1:
            warn(f"{listing(sorted(twins))} are read as different {what}: spell them alike if they are one")
            return
