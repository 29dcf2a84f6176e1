"""Read a system from a file."""

import os
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, suggestion
from survsig.files import PathLike, decoded, naming_the_file, read_bytes
from survsig.io.fault_trees.read import TREE_READERS, tree_system
from survsig.io.formats import FORMATS, GRAPH_READERS, NETWORK_FORMATS, format_of
from survsig.io.networks.link_list import read_links
from survsig.io.networks.type_list import read_types
from survsig.io.rows import split_text
from survsig.io.tables import Sheet, read_sheet
from survsig.io.workbook import is_workbook
from survsig.io.xml_text import declared_encoding
from survsig.names import distinct_names
from survsig.structure.formula import parse_formula
from survsig.structure.link_columns import matching
from survsig.structure.networks import without_repeated_links
from survsig.structure.plain_graph import PlainGraph
from survsig.structure.roster import TypeMap
from survsig.structure.system import System

# The formats that each option is for.
_HOMES = {
    **dict.fromkeys(("ends", "header", "sheet"), ("links",)),
    **dict.fromkeys(("terminals", "failing", "directed", "efficiency"), NETWORK_FORMATS),
    "simplify": ("formula",),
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
        Whether a list of links starts with one, where that cannot be told.
    simplify
        Whether a link that a formula repeats is one link.
    node_names
        The attribute that names the nodes of GraphML or GML. By default that is "id", and a unique label works too.
    top
        The gate of a fault tree to analyse.
    efficiency, lengths
        In place of terminals: the ``share`` and the ``lengths`` of `System.from_efficiency`.
    sheet, types_sheet
        The sheets that hold the links and the types, where a workbook has several.
    format, encoding
        "formula", "links", "graphml", "gml", "dot", "pajek", "sndlib", "matpower", "open-psa" or "galileo", and the
        encoding of the text, where the file does not show them.
    """
    content = read_bytes(path)
    if format is not None and format not in FORMATS:
        raise InputError(f"format={format!r} is not known: {suggestion(str(format), FORMATS)}")
    if isinstance(types, os.PathLike):
        types_content = read_bytes(types)
        with naming_the_file(types):
            types = read_types(read_sheet(types_content, types, encoding, types_sheet))
    elif types_sheet is not None:
        raise InputError("types_sheet= is for types that come from a workbook: give its Path as types, or leave it out")
    chosen_terminals = None if repr(terminals) in ("('s', 't')", "['s', 't']") else terminals
    with naming_the_file(path):
        text = None if is_workbook(content) else decoded(content, path, encoding or declared_encoding(content))
        format = "links" if text is None else format or format_of(text, path)
        _refuse_idle_options(
            format, ends=ends, header=header, sheet=sheet, simplify=simplify, node_names=node_names, top=top,
            terminals=chosen_terminals, failing=failing != "nodes" or None, directed=directed, efficiency=efficiency,
        )  # fmt: skip
        if text is None or format == "links":
            table = read_sheet(content, path, encoding, sheet) if text is None or sheet else Sheet(*split_text(text))
            graph = read_links(table, header, directed, ends, types if isinstance(types, str) else None, lengths)
        elif format in TREE_READERS:
            return tree_system(TREE_READERS[format](text), types, top)
        elif format == "formula":
            graph = without_repeated_links(parse_formula(text), simplify, failing)
        else:
            graph = _renamed(GRAPH_READERS[format](text), node_names)
        if efficiency is None and lengths is None:
            return System.from_graph(graph, terminals, failing, types, directed=directed)
        if efficiency is None or chosen_terminals is not None:
            raise InputError("give either terminals, or efficiency= with any lengths=: they are different criteria")
        return System.from_efficiency(graph, efficiency, failing, types, lengths=lengths, directed=directed)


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
