"""One half of an adjacency matrix, with the other left blank and no names before the rows."""

import itertools
from collections.abc import Sequence

from survsig.io.tables.delimited import Row
from survsig.io.tables.titles import question_titles
from survsig.structure.graphs.adjacency_matrix import entry, matrix_in_rows
from survsig.structure.graphs.plain_graph import PlainGraph

_FEWEST_NODES = 3


def read_triangle(rows: Sequence[Row], header: bool | None) -> PlainGraph | None:
    """None if the rows are something else."""
    titles = list(itertools.takewhile(_is_title, rows))
    if graph := _triangle(rows[len(titles) :], header):
        question_titles(titles)
    return graph


def _is_title(row: Row) -> bool:
    return row.filled < _FEWEST_NODES and entry(row.cells[0]) is None


def _triangle(rows: Sequence[Row], header: bool | None) -> PlainGraph | None:
    # Where the names or the diagonal are written, empty cells at the end of the rows are no further nodes.
    if rows and rows[0].cells[0] and len(rows) <= max(len(rows[0].cells), len(rows[-1].cells)) + 1:
        rows = _without_empty_columns(rows)
    size = max((len(row.cells) for row in rows), default=0)
    if size < _FEWEST_NODES or not 2 <= len(rows) <= size + 1:
        return None
    first = rows[0].cells
    could_name = len(set(first) - {""}) == size
    is_counting = first in ([str(start + place) for place in range(size)] for start in (0, 1))
    if header is None:
        header = could_name and (is_counting or entry(first[0]) != 0)
    if header and not could_name:
        return None
    body = rows[1:] if header else rows
    square = _upper(body, size, rows[0].line + header) or _stepped(body, size)
    if square is None:
        return None
    return matrix_in_rows([first, *square] if header else square, header, is_certain=True)


def _without_empty_columns(rows: Sequence[Row]) -> list[Row]:
    width = 1 + max(place for row in rows for place, cell in enumerate(row.cells) if cell)
    return [Row(row.line, row.cells[:width]) for row in rows]


def _upper(rows: Sequence[Row], size: int, first_line: int) -> list[list[str]] | None:
    """A node with no link to a later one has an empty row, which only the numbers of the lines still show."""
    square = [[""] * size for _ in range(size)]
    for row in rows:
        node = row.line - first_line
        if node >= size or len(row.cells) <= node or any(row.cells[:node]) or entry(row.cells[node]) != 0:
            return None
        square[node][: len(row.cells)] = row.cells
    # Blanks before the diagonal tell it from a list of links, and an entry beside it that it is not merely indented.
    is_aligned = any(square[node][node] or square[node][node + 1] for node in range(size - 1))
    return square if len(rows) > 1 and is_aligned else None


def _stepped(rows: Sequence[Row], size: int) -> list[list[str]] | None:
    """Rows that end at the diagonal, or begin there, with nothing to fill them."""
    cells = [list(filter(None, row.cells)) for row in rows]
    lengths = list(map(len, cells))
    if lengths == list(range(1, size + 1)) and all(entry(own[-1]) == 0 for own in cells):
        return [own + [""] * (size - len(own)) for own in cells]
    if lengths == list(range(size, 0, -1)) and all(entry(own[0]) == 0 for own in cells):
        return [[""] * (size - len(own)) + own for own in cells]
    return None
