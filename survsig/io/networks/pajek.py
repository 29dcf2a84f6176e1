"""Read a Pajek network. Its sections are taken apart here, since igraph reads some of them only in part."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from survsig.errors import InputError, warn
from survsig.structure.graphs.plain_graph import PlainGraph, Way, from_igraph
from survsig.util import limits
from survsig.util.names import is_missing

_ARE_ARCS = {"arcs": True, "arcslist": True, "matrix": True, "edges": False, "edgeslist": False}
_OF_NODES = ("partition", "vector", "permutation")
_RELATION = re.compile(r"([0-9]+)\s*:\s*")


class _Section(NamedTuple):
    kind: str
    remark: str
    lines: list[str]


def read_pajek(text: str) -> PlainGraph:
    """Nodes are named by their labels if those differ, and otherwise by their numbers."""
    sections, of_nodes = _network_and_values(_sections(text))
    vertices = [section for section in sections if section.kind == "vertices"]
    if len(vertices) != 1 or not re.match(r"[0-9]{1,30}\b", vertices[0].remark):
        raise InputError("a Pajek network needs exactly one line such as *Vertices 12: keep one network to a file")
    sizes = [int(size) for size in re.findall(r"\b[0-9]{1,30}\b", vertices[0].remark)]
    limits.require_at_most(sizes[0], limits.ROWS, "nodes")
    links: list[str] = []
    ways: list[Way] = []
    relations: list[str | None] = []
    for section in (section for section in sections if section.kind in _ARE_ARCS):
        for link, relation in _links(section, sizes):
            links.append(link)
            relations.append(relation)
        joins_two_modes = section.kind == "matrix" and len(sizes) > 1
        ways += [Way.FORWARD if _ARE_ARCS[section.kind] and not joins_two_modes else Way.BOTH] * (
            len(links) - len(ways)
        )
    # As arcs, the links keep the order of their ends.
    graph = _through_igraph([f"*vertices {vertices[0].remark}", *vertices[0].lines, "*arcs", *links])
    if graph.ecount() != len(links):
        raise InputError(f"only {graph.ecount():,} of its {len(links):,} links can be read: write one to a line")
    plain = _named(graph)
    for name, values in of_nodes.items():
        if len(values) != len(plain.nodes):
            raise InputError(f"{name!r} has {len(values):,} values for {len(plain.nodes):,} nodes: give each one")
    plain = replace(
        plain,
        directed=Way.FORWARD in ways,
        ways=ways if len(set(ways)) > 1 else None,
        node_attributes={**of_nodes, **plain.node_attributes},
        link_attributes={**plain.link_attributes, **({"relation": relations} if any(relations) else {})},
    )
    has_matrix = any(section.kind == "matrix" for section in sections)
    if has_matrix and plain.directed and set(plain.links) == {link[::-1] for link in plain.links}:
        doubt = (
            "its symmetric *Matrix is read as a one-way link in each direction: make each pair one two-way link with "
            "both_ends='merge' (--both-ends merge), or confirm with directed=True (--directed)"
        )
        return replace(plain, direction_doubt=doubt)
    return plain


def _sections(text: str) -> list[_Section]:
    sections = [_Section("network", "", [])]
    for line in map(str.strip, text.split("\n")):
        if line.startswith("*") and (heading := re.match(r"\*(\w+)(.*)", line)):
            sections.append(_Section(heading[1].lower(), heading[2].strip(), []))
        elif line and not line.startswith("%"):
            sections[-1].lines.append(line)
    for section in sections:
        if section.kind not in ("network", "vertices", *_ARE_ARCS, *_OF_NODES):
            raise InputError(f"the section *{section.kind} is not supported: keep just the network")
        stray = next((line for line in section.lines if re.match(r"[0-9]+\s+[0-9]+\b", line)), None)
        if section.kind == "network" and stray:
            raise InputError(f"the line {stray!r:.40} stands before *Vertices: move it into a section, or remove it")
        if section.kind in _ARE_ARCS and re.match(r"[0-9]+\s+[0-9]+\b", section.remark):
            raise InputError(
                f"*{section.kind} is followed by {section.remark!r:.40}: put each link on a line of its own"
            )
    return sections


def _network_and_values(sections: list[_Section]) -> tuple[list[_Section], dict[str, list[str]]]:
    """In a project, a partition or a vector is a heading and then a *Vertices section with a value for each node."""
    network, values = [], {}
    remaining = iter(sections)
    for section in remaining:
        if section.kind not in _OF_NODES:
            network.append(section)
        elif (listed := next(remaining, section)).kind == "vertices":
            values[section.remark.strip('"') or section.kind] = " ".join(listed.lines).split()
        else:
            raise InputError(f"*{section.kind} needs a line such as *Vertices 12, and then a value for each node")
    return network, values


def _links(section: _Section, sizes: list[int]) -> Iterator[tuple[str, str | None]]:
    """Each as a line of its own, with the relation that it belongs to."""
    named = re.match(r':\s*([0-9]+)\s*(?:"(.*)")?', section.remark)
    usual = named and (named[2] or named[1])
    if section.kind == "matrix":
        yield from ((link, usual) for link in _matrix_links(" ".join(section.lines).split(), sizes))
        return
    for line in section.lines:
        relation = usual
        if ":" in line and (prefix := _RELATION.match(line)):
            relation, line = prefix[1], line[prefix.end() :]
        if section.kind.endswith("list"):
            first, *others = (number.removeprefix("-") for number in line.split() or [""])
            if odd := [number for number in (first, *others) if not number.isdecimal()]:
                raise InputError(f"*{section.kind} holds {odd[0]!r:.40}: list only the numbers of nodes")
            yield from ((f"{first} {other}", relation) for other in others)
        else:
            yield line, relation


def _matrix_links(entries: list[str], sizes: list[int]) -> Iterator[str]:
    has_two_modes = len(sizes) > 1
    rows, columns = (sizes[1], sizes[0] - sizes[1]) if has_two_modes else (sizes[0], sizes[0])
    if entries and len(entries) != rows * columns:
        raise InputError(f"its *Matrix must have {rows * columns:,} entries: it may be cut short")
    for place, entry in enumerate(entries):
        if entry.strip("+-0."):
            row, column = divmod(place, columns)
            yield f"{row + 1} {column + 1 + rows * has_two_modes} {entry}"


def _named(graph: Any) -> PlainGraph:
    attributes = graph.vs.attributes()
    labels = next((graph.vs[key] for key in ("name", "id") if key in attributes), [None] * graph.vcount())
    graph.vs["label"], graph.vs["id"] = labels, range(1, graph.vcount() + 1)
    if len(set(labels)) < len(labels) or any(map(is_missing, labels)):
        return from_igraph(graph, naming="id")
    return replace(from_igraph(graph, naming="label"), names_are_settled=True)


def _through_igraph(lines: list[str]) -> Any:
    import igraph

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        path = Path(folder, "graph")
        path.write_bytes("\n".join([*lines, ""]).encode())
        try:
            graph = igraph.Graph.Read_Pajek(str(path))
        except (igraph.InternalError, ValueError, OverflowError, NotImplementedError) as error:
            reason = re.sub(r"^Error at \S+: | -- .*$", "", str(error), flags=re.S)
            raise InputError(f"it is not valid Pajek: {reason}") from None
    for message in dict.fromkeys(re.sub(r" Location: .*| at src/.*", "", str(own.message)) for own in caught):
        warn(f"igraph, which reads the Pajek file, reports: {message}")
    return graph
