"""Recognise and read an adjacency matrix: a row and a column for each node, and an entry for each link."""

import itertools
import math
import numbers
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from survsig.errors import InputError, listing
from survsig.structure.graphs.link_columns import cell_text, usual_ends
from survsig.structure.graphs.plain_graph import Origin, PlainGraph
from survsig.util.arrays import Floats
from survsig.util.names import as_name, distinct_names, is_missing

_MARKS = {
    **dict.fromkeys(("", "-", "--", "\u2013", "\u2014", ".", "na", "n/a", "none", "false", "no", "n", "\u221e"), 0.0),
    **dict.fromkeys(("x", "true", "yes", "y", "\u2713"), 1.0),
}
Rows = Sequence[Sequence[Any]]


def matrix_in_rows(
    rows: Rows, has_header: bool | None = None, is_certain: bool = False, first_number: int = 1
) -> PlainGraph | None:
    """The graph, if these rows of one length show that they are a matrix, or if that ``is_certain``.

    The names of the nodes may stand above the entries, to their left, or both. Without any, the nodes are numbered.
    """
    height, width = len(rows), len(rows[0])
    if abs(height - width) > 1 or (not is_certain and usual_ends([str(cell) for cell in rows[0]]) and _is_list(rows)):
        return None
    above, beside = [_label(cell) for cell in rows[0]], [_label(row[0]) for row in rows]
    if height == width > 2 and has_header is not False and (matrix := _labelled(rows, above, beside, has_header)):
        return matrix
    if height == width and not has_header:
        names, body = [str(first_number + place) for place in range(width)], rows
    elif height == width + 1 and has_header is not False:
        names, body = above, rows[1:]
    elif height == width - 1 and not has_header:
        names, body = beside, [row[1:] for row in rows]
    else:
        return None
    entries = _entries(body)
    if entries is None or len(set(names) - {""}) < len(names) or not (is_certain or _looks_like_one(entries)):
        return None
    if len(names) == 2 and height != width and not is_certain and any(map(str.isdigit, names)):
        return None
    return replace(_from_dense(names, entries), nodes_are_counted=height == width)


def _labelled(rows: Rows, above: list[str], beside: list[str], has_header: bool | None) -> PlainGraph | None:
    """With names both above and to the left, in any order."""
    corner, columns, lines = above[0], above[1:], beside[1:]
    if (entries := _entries([row[1:] for row in rows[1:]])) is None or len(set(columns) - {""}) < len(columns):
        return None
    has_words = any(entry(name) is None for name in above)
    if sorted(columns) != sorted(lines):
        if len(entries) > 2 and (has_words or has_header) and all(lines) and _looks_like_one(entries):
            raise InputError(
                f"it looks like a matrix, but its columns are {listing(columns)} and its rows {listing(lines)}: "
                "name the same nodes in both. If it lists links, name the columns of their nodes with ends= (--ends)"
            )
        return None
    # The first row of any symmetric matrix equals its first column, so numbers there may be names or entries.
    if not (has_header or has_words):
        if not all(map(str.isdigit, columns)) or entry(corner):
            return None
        numbers = sorted(map(int, columns))
        is_run = numbers[0] <= 1 and numbers[-1] - numbers[0] == len(numbers) - 1
        if corner and not (is_run and numbers[0] == 1):
            return None
        if corner or not (is_run or _label(rows[1][1])):
            raise InputError(
                f"the matrix begins with {listing(columns)}, which could be the names of nodes or entries: "
                "say header=True (--header) or header=False (--no-header)"
            )
    places = {name: place for place, name in enumerate(lines)}
    return _from_dense(columns, entries[[places[name] for name in columns]])


def _is_list(rows: Rows) -> bool:
    """Headings such as u and v, or source and target, may also name the nodes of a matrix."""
    entries = _entries([row[len(row) - len(rows) + 1 :] for row in rows[1:]]) if len(rows[0]) >= len(rows) - 1 else None
    return entries is None or len(entries) < 3 or bool(entries.diagonal().any())


def _label(cell: Any) -> str:
    return as_name(cell, "a node") if isinstance(cell, tuple) else cell_text(cell)


def entry(cell: Any) -> float | None:
    """The number that a cell stands for, with 0 for every way to say that there is no link."""
    if isinstance(cell, str):
        try:
            cell = float(cell.replace(",", "."))
        except ValueError:
            return _MARKS.get(cell.strip().casefold())
    if isinstance(cell, float | int | numbers.Real | np.bool_):
        return float(cell) if math.isfinite(cell) else 0.0
    return 0.0 if is_missing(cell) else None


def _entries(rows: Rows) -> Floats | None:
    values = np.zeros((len(rows), len(rows)))
    for place, row in enumerate(rows):
        found = [entry(cell) for cell in row]
        if None in found:
            return None
        values[place] = found
    return values


def _looks_like_one(entries: Floats) -> bool:
    """No list of links has an empty diagonal, or the symmetry of a matrix with gaps."""
    is_hollow, is_symmetric = not entries.diagonal().any(), bool((entries == entries.T).all())
    if len(entries) < 3:
        return len(entries) == 2 and is_hollow and is_symmetric and bool(entries.any())
    return is_hollow or (is_symmetric and (len(entries) > 3 or not entries.all() or bool((entries == 1).all())))


def holds_a_matrix(columns: Rows) -> bool:
    """Whether most of the table is one, beside such things as totals or the types of the nodes."""
    height = len(columns[0])
    for top, left in itertools.product((0, 1), (0, 1, 2)):
        size = min(height - top, len(columns) - left)
        if size < 4 or size < height - top - 1:
            continue
        entries = _entries([cells[top : top + size] for cells in columns[left : left + size]])
        if entries is not None and (
            _looks_like_one(entries) or (left == 0 and 3 * (entries == 0).sum() > entries.size)
        ):
            return True
    return False


def _from_dense(names: list[str], entries: Floats) -> PlainGraph:
    has_two_in_each = any((np.count_nonzero(entries, axis) == 2).all() for axis in (0, 1))
    if len(names) > 2 and entries.diagonal().any() and has_two_in_each:
        raise InputError(
            "the matrix could mark the two nodes of each link, as an incidence matrix does: list the links in its "
            "place, or put zeros on its diagonal if it is an adjacency matrix"
        )
    tails, heads = np.nonzero(entries)
    graph = from_entries(names, tails, heads, entries[tails, heads])
    is_full = len(names) > 3 and len(graph.links) == len(names) * (len(names) - 1)
    if is_full and len(set(graph.link_attributes["weight"])) > 1:
        doubt = "the matrix links every pair of nodes, as a table of distances would: write 0 where there is no link"
        return replace(graph, leftovers={"weight": doubt})
    return graph


def from_sparse(matrix: Any, first_number: int) -> PlainGraph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"the matrix has the shape {matrix.shape}: an adjacency matrix is square")
    stored = matrix.tocoo(copy=True)
    stored.sum_duplicates()
    values = np.abs(stored.data) if np.iscomplexobj(stored.data) else stored.data.astype(float)
    names = [str(first_number + place) for place in range(matrix.shape[0])]
    return from_entries(names, stored.row, stored.col, values)


def from_entries(names: list[str], tails: Any, heads: Any, values: Floats) -> PlainGraph:
    """The diagonal joins no two nodes, and is left out."""
    kept = (tails != heads) & (values != 0) & np.isfinite(values)
    weights = values[kept]
    if (weights < 0).any() and (weights > 0).any():
        raise InputError(
            f"the matrix has positive entries and negative ones, such as {weights.min():g}, which may or may not be "
            "links: write 0 where there is no link, and a positive number where there is one"
        )
    links = list(zip(tails[kept].tolist(), heads[kept].tolist(), strict=True))
    nodes = distinct_names(names, "node")
    return PlainGraph(nodes, links, True, link_attributes={"weight": weights.tolist()}, origin=Origin.MATRIX)
