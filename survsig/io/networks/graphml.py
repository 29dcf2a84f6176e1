"""Read GraphML.

igraph's reader passes over hyperedges, nested graphs and the directions of single edges, and loses the ids of
the nodes if an attribute is called "id". Each of those would change the answer unnoticed.
"""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from survsig.errors import InputError
from survsig.io.xml_text import parse_xml
from survsig.names import distinct_names
from survsig.structure.plain_graph import PlainGraph

_TRUTH = {"true": True, "1": True, "false": False, "0": False}


def read_graphml(text: str) -> PlainGraph:
    root = parse_xml(text)
    graphs = root.findall(".//{*}graph")
    if len(graphs) != 1:
        raise InputError(f"it holds {len(graphs)} GraphML graphs, nested ones included: keep exactly one")
    if graphs[0].find("{*}hyperedge") is not None:
        raise InputError("it has hyperedges: replace each by a node with a link to each of its ends")
    nodes, edges = graphs[0].findall("{*}node"), graphs[0].findall("{*}edge")
    names = distinct_names((node.get("id") for node in nodes), "node")
    places = {name: place for place, name in enumerate(names)}
    links = []
    for number, edge in enumerate(edges, 1):
        ends = [edge.get(end, "") for end in ("source", "target")]
        if unknown := [end for end in ends if end not in places]:
            raise InputError(f"edge {number} ends at {unknown[0]!r}, which is no node's id: declare the node")
        links.append((places[ends[0]], places[ends[1]]))
    by_default = graphs[0].get("edgedefault", "undirected").strip().lower() == "directed"
    directions = {_TRUTH.get(edge.get("directed", "").strip().lower(), by_default) for edge in edges}
    if len(directions) > 1:
        raise InputError("it mixes directed and undirected edges: write each undirected one as two directed ones")
    of_nodes: dict[str, Sequence[str | None]] = {**_attributes(root, nodes, "node"), "id": names}
    of_links = {"name": [edge.get("id") for edge in edges], **_attributes(root, edges, "edge")}
    return PlainGraph(names, links, directions.pop() if directions else by_default, of_nodes, of_links)


def _attributes(
    root: ElementTree.Element, elements: Sequence[ElementTree.Element], domain: str
) -> dict[str, list[str | None]]:
    data = [{item.get("key"): item.text for item in element.findall("{*}data")} for element in elements]
    attributes: dict[str, list[str | None]] = {}
    for key in root.findall("{*}key"):
        if key.get("for", "all") in (domain, "all") and (name := key.get("attr.name") or key.get("id")):
            # networkx declares an attribute once for each kind of value that it takes.
            values = attributes.setdefault(name, [None] * len(data))
            default = key.findtext("{*}default")
            for place, row in enumerate(data):
                value = row.get(key.get("id"), values[place] or default)
                values[place] = value and re.sub(r"^(-?[0-9]+)\.0$", r"\1", value.strip())
    return attributes
