"""The one path by which a graph comes in, from a file or from Python: convert it, then account for all it holds."""

import shlex
import sys
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, suggestion, warn
from survsig.structure.graphs.adjacency_matrix import from_sparse, matrix_in_rows
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.link_directions import with_settled_directions
from survsig.structure.graphs.link_table import from_columns
from survsig.structure.graphs.plain_graph import Origin, PlainGraph, from_igraph, from_named, from_pairs
from survsig.structure.graphs.repeated_links import with_settled_repeats
from survsig.structure.graphs.service_status import in_service
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util.names import as_name, distinct_names, is_collection, is_missing


def settled_graph(graph: Any, options: GraphOptions) -> PlainGraph:
    """Just the nodes and links that count, each once, all directed or all undirected."""
    plain = _converted(graph, options)
    known = dict.fromkeys([*plain.link_attributes, *plain.node_attributes, *plain.leftovers])
    for name in (*options.ignored, *map(str, options.out_of_service or ())):
        if not any(matching(name, [own]) for own in known):
            remedy = suggestion(name, known) if known else "leave the option out"
            raise InputError(f"the network has no column, attribute or section {name!r}: {remedy}")
    for name, reason in plain.leftovers.items():
        if not matching(name, options.ignored):
            warn(f"{reason}, or confirm with ignore={name!r} (--ignore {shlex.quote(name)})")
    plain = in_service(plain, options)
    plain = with_settled_directions(plain, options)
    return with_settled_repeats(plain, options)


def _converted(graph: Any, options: GraphOptions) -> PlainGraph:
    if _is_a(graph, "pandas", "DataFrame"):
        return _from_frame(graph, options)
    if options.ends is not None and not isinstance(graph, PlainGraph):
        raise InputError("ends= names two columns of a table of links, and this graph is not one: leave it out")
    if isinstance(graph, PlainGraph):
        return graph
    if "scipy.sparse" in sys.modules and sys.modules["scipy.sparse"].issparse(graph):
        return from_sparse(graph, first_number=0)
    if _is_a(graph, "igraph", "Graph"):
        plain = from_igraph(graph)
    elif _is_a(graph, "networkx", "Graph"):
        plain = from_named(list(graph.nodes(data=True)), list(iter(graph.edges(data=True))), graph.is_directed())
    else:
        plain = _from_rows(graph)
    warn_of_near_twins(plain.nodes, "nodes")
    forgets_order = plain.origin is Origin.DECLARED and not plain.directed
    return replace(plain, origin=Origin.UNORDERED) if forgets_order else plain


def _is_a(value: object, package: str, kind: str) -> bool:
    # A package that was never imported cannot have made the value, and need not be installed.
    return package in sys.modules and isinstance(value, getattr(sys.modules[package], kind))


def _from_frame(frame: Any, options: GraphOptions) -> PlainGraph:
    headings = distinct_names(frame.columns, "column")
    may_be_matrix = options.ends is None and len(headings) > 1 and abs(len(frame) - len(headings)) <= 1
    if may_be_matrix and (matrix := _matrix_in_frame(frame, headings)):
        return matrix
    columns = {heading: values.tolist() for heading, (_, values) in zip(headings, frame.items(), strict=True)}
    written = [heading for heading in frame.columns if isinstance(heading, str)]
    return from_columns(columns, options, lambda place: f"row {frame.index.tolist()[place]!r}", written)


def _matrix_in_frame(frame: Any, headings: list[str]) -> PlainGraph | None:
    rows = frame.to_numpy(object).tolist()
    labels = [str(label) if is_missing(label) else as_name(label, "a row") for label in frame.index]
    is_counted = labels in ([str(start + place) for place in range(len(labels))] for start in (0, 1))
    names_rows = sorted(labels) == sorted(headings) or frame.index.name is not None or not is_counted
    if names_rows and len(frame) == len(headings) > 1:
        table = [["", *headings], *([label, *row] for label, row in zip(labels, rows, strict=True))]
        # A small table of links with no headings also has its rows and columns numbered alike.
        if not (is_counted and sorted(labels) == sorted(headings)) or matrix_in_rows(rows, has_header=False):
            return matrix_in_rows(table, has_header=True)
        return None
    return matrix_in_rows([headings, *rows], has_header=True)


def _from_rows(graph: Any) -> PlainGraph:
    if not is_collection(graph) or isinstance(graph, Mapping):
        raise InputError(
            f"the graph is a {type(graph).__name__}: give an igraph or networkx graph, a DataFrame of links, a list "
            "of pairs or an adjacency matrix (System.from_formula reads a formula, and read_system a file)"
        )
    is_array = _is_a(graph, "numpy", "ndarray")
    links = graph.tolist() if is_array else list(graph)
    rows = [list(link) if isinstance(link, tuple | list) or is_collection(link) else [] for link in links]
    are_two_pairs = len(links) == 2 and isinstance(links[0], tuple)
    if rows and not are_two_pairs and all(len(row) == len(rows) for row in rows):
        is_no_list = is_array and (len(rows) > 3 or (len(rows) == 3 and bool((graph == graph.T).all())))
        if matrix := matrix_in_rows(rows, has_header=False, is_certain=is_no_list, first_number=0):
            return matrix
    pairs = []
    for number, (link, row) in enumerate(zip(links, rows, strict=True), 1):
        if len(row) != 2:
            raise InputError(
                f"link {number} is {link!r:.60}: give a pair of nodes, a DataFrame for more columns, "
                "or a square adjacency matrix"
            )
        what = f"an end of link {number}"
        pairs.append((as_name(row[0], what), as_name(row[1], what)))
    return from_pairs(pairs)
