"""Turn the columns of a table into links, whether they come from a file or from a DataFrame."""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.structure.graphs.adjacency_matrix import entry, holds_a_matrix
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import (
    cell_text,
    cell_words,
    end_columns,
    matching,
    paired_headings,
    usual_ends,
)
from survsig.structure.graphs.plain_graph import PlainGraph, from_pairs
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util.names import as_name, is_missing

Columns = Mapping[str, Sequence[Any]]
_NO_NODE = frozenset(["-", "--", "\u2013", "\u2014", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none"])
_NEIGHBOURS = re.compile(r"(?i)neighbou?r|adjacent")
_AS_NEIGHBOURS = "read them from a file with format='neighbours' (--format neighbours)"


def from_columns(
    columns: Columns,
    options: GraphOptions,
    row_name: Callable[[int], str],
    unchecked_headings: Collection[str] = (),
    is_certain: bool = False,
) -> PlainGraph:
    """
    row_name
        How a message refers to the row at a place.
    unchecked_headings
        Those that another reader took for headings, though they may be the first link.
    is_certain
        Whether the user has said that the table lists links.
    """
    is_certain = is_certain or options.ends is not None
    if not is_certain and not usual_ends(columns) and len(columns) > 2:
        _refuse_matrix(columns)
        _refuse_mutual_neighbours(columns)
    ends = end_columns(columns, options.ends, options.type_column)
    tails, heads = (_node_names(columns[end], end, row_name) for end in ends)
    others = {name: values for name, values in columns.items() if name not in ends}
    graph = replace(from_pairs(zip(tails, heads, strict=True)), link_attributes=others)
    if not is_certain:
        _refuse_split_names(graph.nodes)
        _refuse_neighbours_in_cells(tails, heads, ends)
        if not usual_ends(ends):
            _refuse_neighbours_in_columns(graph, ends, options)
            _warn_of_link_as_header(graph, [end for end in ends if end in unchecked_headings])
    if blank := [node for node in graph.nodes if node.casefold() in _NO_NODE]:
        warn(f"{listing(blank)} is read as a node: if it stands for a missing end, remove its rows")
    warn_of_near_twins(graph.nodes, "nodes", from_cells=True)
    if typed := options.type_column and matching(options.type_column, columns):
        warn_of_near_twins([kind for kind in columns[typed] if isinstance(kind, str)], "types", from_cells=True)
    return graph


def _node_names(cells: Sequence[Any], heading: str, row_name: Callable[[int], str]) -> list[str]:
    names = []
    for place, cell in enumerate(cells):
        try:
            names.append(as_name(cell, "a node"))
        except InputError:
            as_name(cell, f"the node in {row_name(place)}, column {heading!r},")  # fails again, and says where
    return names


def _refuse_matrix(columns: Columns) -> None:
    """For one that is not square. Its entries would make the same two or three nodes over and over."""
    first = list(columns.values())[:4]
    if len(first[0]) < 3:
        return
    are_entries = [all(entry(cell) in (-1, 0, 1) for cell in cells) for cells in first]
    pairs = zip(*first[:2], strict=True)
    has_empty_rows = len(first) > 3 and sum(str(u) in ("0", "0.0") and str(v) in ("0", "0.0") for u, v in pairs) > 1
    if all(are_entries[-3:]) or has_empty_rows or holds_a_matrix(list(columns.values())):
        raise InputError(
            "it looks like a matrix, but not like an adjacency matrix: give each node a row and a column, with zeros "
            "on the diagonal, and keep nothing else. If it lists links, name the columns of their nodes with ends= "
            "(--ends)"
        )


def _refuse_mutual_neighbours(columns: Columns) -> None:
    """Where nodes are numbers, only their naming each other in turn tells neighbours from weights."""
    nodes, *others = columns.values()
    if len(nodes) < 3 or len(set(map(str, nodes))) < len(nodes):
        return
    pairs = {
        (cell_words(node), cell_words(cell))
        for cells in others
        for node, cell in zip(nodes, cells, strict=True)
        if not is_missing(cell)
    }
    if all((other, node) in pairs for node, other in pairs):
        raise InputError(
            f"each row seems to list a node's neighbours: give each link its own row, {_AS_NEIGHBOURS}, "
            "or name the two columns of the links with ends= (--ends)"
        )


def _refuse_split_names(nodes: list[str]) -> None:
    """Such as (0, 1), cut in two at its comma."""
    opened = [node for node in nodes if node[0] in "([{" and not set(node) & set(")]}")]
    if opened and any(node.count(")") + node.count("]") + node.count("}") for node in nodes):
        raise InputError(
            f"the node {opened[0]!r} looks like part of a name: put quotes around names that hold a delimiter, "
            "or confirm by naming the columns of the nodes with ends= (--ends)"
        )


def _refuse_neighbours_in_cells(tails: list[str], heads: list[str], ends: tuple[str, str]) -> None:
    nodes = set(tails)
    # Under "from" and "to", North East is a place.
    separators = re.compile(r"\s*[,;|]\s*" if usual_ends(ends) else r"\s*[,;|/]\s*|\s+")
    for cell in dict.fromkeys(heads).keys() - nodes:
        parts = separators.split(cell.strip("[](){}").replace("'", ""))
        if len(parts) > 1 and nodes.issuperset(parts):
            raise InputError(
                f"{cell!r} in the column {ends[1]!r} could list a node's neighbours: give each link its own row, "
                f"{_AS_NEIGHBOURS}, or confirm that it is one node with ends={list(ends)} (--ends)"
            )


def _refuse_neighbours_in_columns(graph: PlainGraph, ends: tuple[str, str], options: GraphOptions) -> None:
    if paired_headings(ends) and not any(character.isdigit() for character in ends[0]):
        return  # such as "Bus A" and "Bus B"
    nodes = set(graph.nodes)
    for heading, cells in graph.link_attributes.items():
        if matching(heading, [*options.ignored, options.type_column or "", options.lengths or ""]):
            continue
        is_about_neighbours = any(map(_NEIGHBOURS.search, (heading, *ends)))
        names = filter(None, map(cell_text, cells))
        first = next(names, None)
        # Small numbers are weights more often than nodes.
        if first in nodes and (is_about_neighbours or not str(first).isdigit()) and nodes.issuperset(names):
            raise InputError(
                f"the column {heading!r} holds nodes too, so each row could list a node's neighbours: give each link "
                f"its own row, {_AS_NEIGHBOURS}, or name the two columns of the links with ends= (--ends)"
            )


def _warn_of_link_as_header(graph: PlainGraph, headings: list[str]) -> None:
    if len(headings) == 2 and headings != ["0", "1"] and not set(headings).isdisjoint(graph.nodes):
        warn(
            f"the headings {listing(headings)} could be a link that was taken for the header: "
            f"read the table again with no header, or confirm with ends={headings}"
        )
