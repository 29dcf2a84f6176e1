"""Read GML and Pajek through igraph, after checking for what its readers would pass over."""

import re
import tempfile
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

from survsig import limits
from survsig.errors import InputError
from survsig.names import is_missing
from survsig.structure.plain_graph import PlainGraph, from_igraph

_PAJEK_LINKS = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}


def read_gml(text: str) -> PlainGraph:
    bare = re.sub(r'"[^"]*"|(?m:^#.*)', "", text)
    limits.require_shallow(bare, "[]")
    if len(re.findall(r"(?<!\w)graph\s*\[", bare)) > 1:
        raise InputError("it holds more than one graph: keep one to a file")
    return from_igraph(_read(text, "GML"), naming="id")


def read_pajek(text: str) -> PlainGraph:
    """Nodes are named by their labels if those differ, and otherwise by their numbers."""
    _, *parts = re.split(r"(?m)^[ \t]*\*(\w+)(.*)", re.sub(r"(?m)^[ \t]*%.*", "", text))
    sections = [(kind.lower(), *rest) for kind, *rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True)]
    if unknown := [kind for kind, *_ in sections if kind not in ("network", "vertices", *_PAJEK_LINKS)]:
        raise InputError(f"the section *{unknown[0]} is not supported: keep just the network")
    vertices = [section for section in sections if section[0] == "vertices"]
    if len(vertices) != 1 or not (count := re.match(r"\s+([0-9]{1,30})\b", vertices[0][1])):
        raise InputError("a Pajek network needs exactly one line such as *Vertices 12")
    limits.require_at_most(int(count[1]), limits.ROWS, "nodes")
    links = [section for section in sections if section[0] in _PAJEK_LINKS and section[2].strip()]
    if len({_PAJEK_LINKS[kind] for kind, *_ in links}) > 1:
        raise InputError("it mixes arcs and edges: write each edge as two arcs")
    sizes = [int(size) for size in re.findall(r"\b[0-9]{1,30}\b", vertices[0][1])]
    entries = sizes[1] * (sizes[0] - sizes[1]) if len(sizes) > 1 else sizes[0] ** 2  # two modes, or one
    if any(kind == "matrix" and len(body.split()) != entries for kind, _, body in links):
        raise InputError(f"its *Matrix must have {entries:,} entries: it may be cut short")
    # A heading's own remarks name a relation, which igraph does not take.
    lines = [f"*vertices{''.join(vertices[0][1:])}", *(f"*{kind}{body}" for kind, _, body in links)]
    graph = _read("".join(f"{line.strip()}\n" for line in "\n".join(lines).splitlines() if line.strip()), "Pajek")
    attributes = graph.vs.attributes()
    labels = next((graph.vs[key] for key in ("name", "id") if key in attributes), [None] * graph.vcount())
    graph.vs["label"], graph.vs["id"] = labels, range(1, graph.vcount() + 1)
    if len(set(labels)) < len(labels) or any(map(is_missing, labels)):
        return from_igraph(graph, naming="id")
    return replace(from_igraph(graph, naming="label"), names_are_settled=True)


def _read(text: str, format: str) -> Any:
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # about nested attributes, such as graphics
        path = Path(folder, "graph")
        path.write_bytes(text.encode())
        try:
            return getattr(igraph.Graph, f"Read_{format}")(str(path))
        except (igraph.InternalError, ValueError, OverflowError, NotImplementedError) as error:
            reason = re.sub(r"^Error at \S+: | -- .*$", "", str(error), flags=re.S)
            raise InputError(f"it is not valid {format}: {reason}") from None
