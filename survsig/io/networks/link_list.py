"""Read a table that holds a network: a row for each link, with its two nodes and any attributes; or a matrix."""

from collections.abc import Sequence
from dataclasses import replace

from survsig.errors import InputError, listing
from survsig.io.networks.link_checks import refuse_other_layouts, refuse_second_table
from survsig.io.networks.triangles import read_triangle
from survsig.io.tables.delimited import Row
from survsig.io.tables.numerals import PLACEHOLDERS, is_numeral, parsed_numbers
from survsig.io.tables.read import Sheet, by_column, table_rows
from survsig.structure.graphs.adjacency_matrix import entry, matrix_in_rows
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import matching, paired_headings, plainly_name_ends, usual_ends, words
from survsig.structure.graphs.link_table import from_columns
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.util.names import one_or_many


def read_table(sheet: Sheet, format: str | None, header: bool | None, options: GraphOptions) -> PlainGraph:
    """``format`` is "links" or "matrix" if the user has said which."""
    may_be_matrix = format != "links" and options.ends is None
    if may_be_matrix and (triangle := read_triangle(sheet.rows, header)):
        return triangle
    rows = table_rows(sheet.rows, usual_ends, header=header)
    if may_be_matrix:
        if matrix := _matrix(rows, sheet.rows, header, format == "matrix"):
            return matrix
        if format == "matrix":
            raise InputError(
                f"its {len(rows)} rows and {len(rows[0].cells)} columns make no adjacency matrix: give each node a "
                "row and a column of numbers, with the same names above the columns as before the rows, or with none"
            )
    is_certain = format == "links" or header is False
    if header is None:
        named = [str(name) for name in (*one_or_many(options.ends), options.type_column) if name is not None]
        header = _has_header(rows, named)
        if not header and not is_certain and options.ends is None:
            refuse_other_layouts(rows, sheet.delimiter)
    elif header and all(map(str.isdigit, filter(None, rows[0].cells))) and len(set(rows[0].cells)) < len(rows[0].cells):
        rows, header = rows[1:] or rows, False  # a line of sizes, such as "4 4", names no columns
    columns, lines = by_column(rows, header)
    if not lines:
        raise InputError("it has a header and no links")
    refuse_second_table(rows[1:])
    graph = from_columns(columns, options, lambda place: f"line {lines[place]}", is_certain=is_certain)
    graph = replace(graph, delimiter=sheet.delimiter)
    if measured := options.lengths and matching(options.lengths, graph.link_attributes):
        lengths = parsed_numbers(columns[measured], lines, measured, sheet.delimiter, None).tolist()
        return replace(graph, link_attributes={**graph.link_attributes, measured: lengths})
    return graph


def _matrix(rows: Sequence[Row], written: Sequence[Row], header: bool | None, is_certain: bool) -> PlainGraph | None:
    """``rows`` have lost their empty columns, which in a matrix are nodes. ``written`` still have them."""
    lines = {row.line for row in rows} if len(rows) <= max(len(row.cells) for row in written[:100]) + 1 else ()
    if not (cells := [row.cells for row in written if row.line in lines]):
        return None
    if len(cells[0]) + 1 == len(cells[-1]) == len(cells):  # R writes no corner
        cells[0] = ["", *cells[0]]
    is_ragged = len(set(map(len, cells))) > 1
    if is_ragged and not is_certain and all(entry(cell) is not None for cell in cells[0]):
        return None
    width = max(map(len, cells))
    cells = [row + [""] * (width - len(row)) for row in cells]
    if len(cells) == width and not any(row[0] for row in cells[1:]) and cells[0][0]:
        cells.append([""] * width)  # the last row of an upper triangle is empty
    used = [place for place in range(width) if any(row[place] for row in cells)]
    return matrix_in_rows([row[used[0] : used[-1] + 1] for row in cells], header, is_certain)


def _has_header(rows: list[Row], named_columns: list[str]) -> bool:
    """A link shares a node with some other link, and a heading stands nowhere else."""
    first, below = rows[0].cells, {cell for row in rows[1:] for cell in row.cells}
    usual = usual_ends(first)
    headings = [matching(name, first) for name in (*named_columns, "type") if not name.isdigit()]
    if any(heading and heading not in below for heading in headings) or (usual and below.isdisjoint(usual)):
        return True
    if _numbers_the_columns(rows):
        return True
    if not usual:
        if not below or not below.isdisjoint(filter(None, first[:2])) or all(map(str.isdigit, first[:2])):
            return False
        if not any(map(str.isdigit, first)) and all(cell.isdigit() for row in rows[1:] for cell in row.cells[:2]):
            return True
        if plainly_name_ends(first) or _heads_numbers(rows) or _is_paired_unlike_nodes(first, below):
            return True
    raise InputError(
        f"line {rows[0].line} ({listing(first)}) could be a header or a link: "
        "say header=True (--header) or header=False (--no-header)"
    )


def _is_paired_unlike_nodes(first: list[str], below: set[str]) -> bool:
    """As "Site A" and "Site B" are, above nodes of which none is called a site."""
    if not paired_headings(first[:2]):
        return False
    shared = set(words(first[0]).split()) & set(words(first[1]).split())
    return bool(shared) and not any(word in cell.casefold() for cell in below for word in shared)


def _heads_numbers(rows: list[Row]) -> bool:
    """Whether a word stands above a column of numbers, such as lengths."""
    for place, heading in list(enumerate(rows[0].cells))[2:]:
        is_word = heading[:1].isalpha() and entry(heading) is None and heading.casefold() not in PLACEHOLDERS
        if is_word and len(rows) > 3 and all(is_numeral(row.cells[place]) for row in rows[1:]):
            return True
    return False


def _numbers_the_columns(rows: list[Row]) -> bool:
    """As pandas writes a table whose columns have no names."""
    first = rows[0].cells[1:] if rows[0].cells[0] == "" else rows[0].cells
    if len(rows) < 2 or len(first) < 2 or first != [str(place) for place in range(len(first))]:
        return False
    return rows[0].cells[0] == "" or not any(cell.isdigit() for row in rows[1:] for cell in row.cells[:2])
