"""Read a system from a file."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, suggestion, warn
from survsig.io.fault_trees.read import TREE_READERS, tree_system
from survsig.io.networks.formats import FORMATS, GRAPH_READERS, NETWORK_FORMATS, TABLE_FORMATS, format_of
from survsig.io.networks.line_formats import read_neighbours
from survsig.io.networks.link_list import read_table
from survsig.io.networks.type_list import read_types
from survsig.io.tables.delimited import split_text
from survsig.io.tables.read import Sheet, read_sheet
from survsig.io.tables.workbook import is_workbook
from survsig.structure.components import TypeMap
from survsig.structure.graphs.formula import parse_formula
from survsig.structure.graphs.graph_input import settled_graph
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.system import System
from survsig.util.files import PathLike, decoded, naming_the_file, read_bytes
from survsig.util.names import distinct_names
from survsig.util.xml_text import declared_encoding

# The formats that each option is for.
_HOMES = {
    "ends": ("links",),
    "header": (*TABLE_FORMATS, "neighbours"),
    "sheet": (*TABLE_FORMATS, "neighbours"),
    **dict.fromkeys(("terminals", "failing", "directed", "efficiency"), NETWORK_FORMATS),
    **dict.fromkeys(("simplify", "both_ends", "out_of_service", "ignore"), NETWORK_FORMATS),
    "node_names": tuple(GRAPH_READERS),
    "top": tuple(TREE_READERS),
}


def read_system(
    path: PathLike,
    terminals: Any = ("s", "t"),
    failing: str = "nodes",
    types: TypeMap | str | os.PathLike[str] | None = None,
    *,
    directed: bool | None = None,
    ends: Sequence[Any] | None = None,
    header: bool | None = None,
    simplify: bool | None = None,
    both_ends: str | None = None,
    out_of_service: Mapping[Any, Any] | None = None,
    ignore: Any = None,
    node_names: str | None = None,
    top: Any = None,
    efficiency: float | None = None,
    lengths: str | None = None,
    sheet: str | None = None,
    types_sheet: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> System:
    """A network (see `System.from_graph` for the keywords) or the structure of a fault tree, from a file.

    types
        May also be the ``Path`` of a table with the columns component and type. For a fault tree it may be
        "model" or "event", as in `read_fault_tree`.
    header
        Whether a table starts with one, where that cannot be told.
    node_names
        The attribute that names the nodes of GraphML or GML. By default that is "id", and a unique label works too.
    top
        The gate of a fault tree to analyse.
    efficiency, lengths
        In place of terminals: the ``share`` and the ``lengths`` of `System.from_efficiency`.
    sheet, types_sheet
        The sheets that hold the links and the types, where a workbook has several.
    format, encoding
        "formula", "links", "matrix", "neighbours", "graphml", "gml", "dot", "pajek", "sndlib", "matpower",
        "matrix-market", "tgf", "networkx", "open-psa" or "galileo", and the encoding of the text, where the file does
        not show them.
    """
    content = read_bytes(path)
    if format is not None and format not in FORMATS:
        raise InputError(f"format={format!r} is not known: {suggestion(str(format), FORMATS)}")
    options = GraphOptions(failing, types, lengths, directed, ends, both_ends, simplify, out_of_service, ignore)
    type_headings: list[str] = []
    if isinstance(types, os.PathLike):
        types_content = read_bytes(types)
        with naming_the_file(types):
            types, type_headings = read_types(read_sheet(types_content, types, encoding, types_sheet), options.ignored)
    elif types_sheet is not None:
        raise InputError("types_sheet= is for types that come from a workbook: give its Path as types, or leave it out")
    chosen_terminals = None if repr(terminals) in ("('s', 't')", "['s', 't']") else terminals
    with naming_the_file(path):
        text = None if is_workbook(content) else decoded(content, path, encoding or declared_encoding(content))
        found = format or ("links" if text is None else format_of(text, path))
        if text is None and found not in _HOMES["sheet"]:
            found = "links"
        _refuse_idle_options(
            found, ends=ends, header=header, sheet=sheet, simplify=simplify, node_names=node_names, top=top,
            terminals=chosen_terminals, failing=failing != "nodes" or None, directed=directed, efficiency=efficiency,
            both_ends=both_ends, out_of_service=out_of_service, ignore=None if type_headings else ignore,
        )  # fmt: skip
        if text is None or found in _HOMES["sheet"]:
            table = read_sheet(content, path, encoding, sheet) if text is None or sheet else None
            graph = _from_table(table, text or "", format or (None if found == "links" else found), header, options)
        elif found in TREE_READERS:
            return tree_system(TREE_READERS[found](text), types, top)
        else:
            graph = parse_formula(text) if found == "formula" else _renamed(GRAPH_READERS[found](text), node_names)
        if graph.nodes_are_counted and format is None:
            _warn_of_numbering(graph, chosen_terminals)
        own = [*graph.link_attributes, *graph.node_attributes, *graph.leftovers]
        ignored = [name for name in options.ignored if matching(name, own) or not matching(name, type_headings)]
        has_sorted_ends = found in ("gml", "pajek") and not graph.directed
        graph = settled_graph(graph, replace(options, ignore=ignored))
        if has_sorted_ends:  # their links are named as igraph names them, from the earlier node
            graph = replace(graph, links=[(u, v) if u < v else (v, u) for u, v in graph.links])
        if efficiency is None and lengths is None:
            return System.from_graph(graph, terminals, failing, types)
        if efficiency is None or chosen_terminals is not None:
            raise InputError("give either terminals, or efficiency= with any lengths=: they are different criteria")
        return System.from_efficiency(graph, efficiency, failing, types, lengths=lengths)


def _from_table(
    sheet: Sheet | None, text: str, format: str | None, header: bool | None, options: GraphOptions
) -> PlainGraph:
    if format == "neighbours":
        return read_neighbours(text if sheet is None else "\n".join("\t".join(row.cells) for row in sheet.rows), header)
    return read_table(sheet or Sheet(*split_text(text)), format, header, options)


def _warn_of_numbering(graph: PlainGraph, terminals: Any) -> None:
    """Whoever wrote the matrix may count from 0. Naming the last node shows that they do not."""
    if isinstance(terminals, list | tuple) and graph.nodes[-1] not in map(str, terminals):
        warn(
            f"the matrix does not name its nodes, so they are numbered from 1 to {len(graph.nodes)}: write their "
            "names above the columns, or confirm with format='matrix' (--format matrix)"
        )


def _refuse_idle_options(format: str, **options: object) -> None:
    for option, value in options.items():
        if value is not None and format not in _HOMES[option]:
            raise InputError(f"{option}= is for the format {' or '.join(_HOMES[option])}, not {format}: leave it out")


def _renamed(graph: PlainGraph, attribute: str | None) -> PlainGraph:
    if attribute is None:
        return graph
    if (key := matching(attribute, graph.node_attributes)) is None:
        raise InputError(f"the nodes have no attribute {attribute!r}: {suggestion(attribute, graph.node_attributes)}")
    return replace(graph, nodes=distinct_names(graph.node_attributes[key], "node"), names_are_settled=True)
