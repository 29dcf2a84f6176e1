"""Read a system from a file."""

import os
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, suggestion
from survsig.files import PathLike, as_path, decoded, naming_the_file, read_bytes, read_text
from survsig.io.fault_trees import TREE_READERS, tree_format, tree_system
from survsig.io.gml import read_gml
from survsig.io.graphml import read_graphml
from survsig.io.link_list import read_links
from survsig.io.type_list import read_types
from survsig.io.xml_text import declared_encoding
from survsig.names import distinct_names
from survsig.structure.formula import parse_formula
from survsig.structure.link_columns import matching
from survsig.structure.networks import without_repeated_links
from survsig.structure.plain_graph import PlainGraph
from survsig.structure.roster import TypeMap
from survsig.structure.system import System

_NETWORK_FORMATS = ["formula", "links", "graphml", "gml"]
FORMATS = (*_NETWORK_FORMATS, *TREE_READERS)
_BY_SUFFIX = {".formula": "formula", ".csv": "links", ".tsv": "links", ".graphml": "graphml", ".gml": "gml"}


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
    format, encoding
        "formula", "links", "graphml", "gml", "open-psa" or "galileo", and the encoding of the text, where the file
        does not show them.
    """
    content = read_bytes(path)
    text = decoded(content, path, encoding or declared_encoding(content))
    if format is not None and format not in FORMATS:
        raise InputError(f"format={format!r} is not known: {suggestion(str(format), FORMATS)}")
    if isinstance(types, os.PathLike):
        types_text = read_text(types, encoding)
        with naming_the_file(types):
            types = read_types(types_text)
    with naming_the_file(path):
        format = format or _BY_SUFFIX.get(as_path(path).suffix.lower()) or tree_format(text, path) or _format_of(text)
        _refuse_idle_options(format, ends=ends, header=header, simplify=simplify, node_names=node_names, top=top)
        if format in TREE_READERS:
            chosen = None if repr(terminals) in ("('s', 't')", "['s', 't']") else terminals
            _refuse_idle_options(format, terminals=chosen, failing=failing != "nodes" or None, directed=directed)
            return tree_system(TREE_READERS[format](text), types, top)
        if format == "links":
            graph = read_links(text, header, bool(directed), ends, types if isinstance(types, str) else None)
        elif format == "formula":
            graph = without_repeated_links(parse_formula(text), simplify, failing)
        else:
            graph = _renamed(read_gml(text) if format == "gml" else read_graphml(text), node_names)
        return System.from_graph(graph, terminals, failing, types, directed=directed)


def _format_of(text: str) -> str:
    bare = re.sub(r"(?m)^\s*#.*", "", text).strip()
    if bare.startswith("<"):
        return "graphml"
    if re.search(r"(?<!\w)graph\s*\[", bare):
        return "gml"
    has_arrows = re.search(r"--|-[+>]|[+<]-|\s[-+]\s", bare)
    return "formula" if has_arrows or not re.search(r"[,;|\t ]", bare) else "links"


def _refuse_idle_options(format: str, **options: object) -> None:
    homes = {
        "ends": ["links"],
        "header": ["links"],
        "simplify": ["formula"],
        "node_names": ["graphml", "gml"],
        "top": list(TREE_READERS),
        **dict.fromkeys(("terminals", "failing", "directed"), _NETWORK_FORMATS),
    }
    for option, value in options.items():
        if value is not None and format not in homes[option]:
            raise InputError(f"{option}= is for the format {' or '.join(homes[option])}, not {format}: leave it out")


def _renamed(graph: PlainGraph, attribute: str | None) -> PlainGraph:
    if attribute is None:
        return graph
    if (key := matching(attribute, graph.node_attributes)) is None:
        raise InputError(f"the nodes have no attribute {attribute!r}: {suggestion(attribute, graph.node_attributes)}")
    return replace(graph, nodes=distinct_names(graph.node_attributes[key], "node"), names_are_settled=True)
