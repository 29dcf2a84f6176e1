"""Read a system from a file."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, suggestion
from survsig.files import PathLike, as_path, decoded, read_bytes, read_text
from survsig.io.gml import read_gml
from survsig.io.graphml import declared_encoding, read_graphml
from survsig.io.link_list import read_links
from survsig.io.type_list import read_types
from survsig.names import distinct_names
from survsig.structure.formula import parse_formula
from survsig.structure.link_columns import matching
from survsig.structure.networks import without_repeated_links
from survsig.structure.plain_graph import PlainGraph
from survsig.structure.roster import TypeMap
from survsig.structure.system import System

FORMATS = ("formula", "links", "graphml", "gml")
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
    format: str | None = None,
    encoding: str | None = None,
) -> System:
    """A network from a formula file, a list of links, GraphML or GML. See `System.from_graph` for the keywords.

    types
        May also be the ``Path`` of a table with the columns component and type.
    header
        Whether a list of links starts with one, where that cannot be told.
    simplify
        Whether a link that a formula repeats is one link.
    node_names
        The attribute that names the nodes of GraphML or GML. By default that is "id", and a unique label works too.
    format, encoding
        "formula", "links", "graphml" or "gml", and the encoding of the text, where the file does not show them.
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
        format = format or _BY_SUFFIX.get(as_path(path).suffix.lower()) or _format_of(text)
        _refuse_idle_options(format, ends=ends, header=header, simplify=simplify, node_names=node_names)
        if format == "links":
            graph = read_links(text, header, bool(directed), ends, types if isinstance(types, str) else None)
        elif format == "formula":
            graph = without_repeated_links(parse_formula(text), simplify, failing)
        else:
            graph = _renamed(read_gml(text) if format == "gml" else read_graphml(text), node_names)
        return System.from_graph(graph, terminals, failing, types, directed=directed)


@contextlib.contextmanager
def naming_the_file(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise type(error)(f"{path}: {error}") from None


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
