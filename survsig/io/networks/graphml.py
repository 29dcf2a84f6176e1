"""Read GraphML.

igraph's reader passes over hyperedges, nested graphs and the directions of single edges, and loses the ids of
the nodes if an attribute is called "id". Each of those would change the answer unnoticed.
"""

import re
from collections.abc import Sequence
from xml.etree import ElementTree

from survsig.errors import InputError
from survsig.io.networks.arrows import way_of_arrows
from survsig.structure.graphs.plain_graph import PlainGraph, Way
from survsig.util.names import distinct_names
from survsig.util.xml_text import parse_xml, tag

_DIRECTED = {"true": Way.FORWARD, "1": Way.FORWARD, "false": Way.BOTH, "0": Way.BOTH}
_BY_DEFAULT = {"directed": Way.FORWARD, "undirected": Way.BOTH}
_OWN_ATTRIBUTES = frozenset(["id", "source", "target", "directed", "sourceport", "targetport"])
_YFILES_DOUBT = (
    "its links are read as one-way, whatever arrows are drawn on them: confirm with directed=True (--directed), "
    "or say directed=False (--no-directed)"
)


def read_graphml(text: str) -> PlainGraph:
    root = parse_xml(text)
    graph = _only_graph(root)
    nodes, edges = _nodes_and_edges(root, graph)
    names = distinct_names((node.get("id") for node in nodes), "node")
    places = {name: place for place, name in enumerate(names)}
    links = []
    for number, edge in enumerate(edges, 1):
        tail, head = edge.get("source", ""), edge.get("target", "")
        if tail not in places or head not in places:
            unknown = head if tail in places else tail
            raise InputError(f"edge {number} ends at {unknown!r}, which is no node's id: declare the node")
        links.append((places[tail], places[head]))
    usual = _way(graph, "edgedefault", _BY_DEFAULT, Way.BOTH)
    ways = [_way(edge, "directed", _DIRECTED, usual) for edge in edges]
    of_nodes: dict[str, Sequence[str | None]] = {**_attributes(root, nodes, "node"), "id": names}
    of_links = {"name": [edge.get("id") for edge in edges], **_attributes(root, edges, "edge")}
    directed = Way.FORWARD in ways if ways else usual is Way.FORWARD
    is_drawn = "yworks.com" in text
    if is_drawn:
        ways = [_drawn_way(edge) or way if way is Way.FORWARD else way for edge, way in zip(edges, ways, strict=True)]
        of_nodes = {**_labels(nodes, "NodeLabel"), **of_nodes}
        of_links = {**_labels(edges, "EdgeLabel"), **of_links}
    return PlainGraph(
        names,
        links,
        directed,
        of_nodes,
        of_links,
        ways=ways if directed and set(ways) - {Way.FORWARD} else None,
        direction_doubt=_YFILES_DOUBT if is_drawn and directed and "EdgeStyle" in text else None,
    )


def _only_graph(root: ElementTree.Element) -> ElementTree.Element:
    if tag(root) == "gexf":
        raise InputError("it is GEXF, which is not read: save the network as GraphML or as a table of links")
    groups = [node for node in root.iterfind(".//{*}node[@yfiles.foldertype]") if node.find("{*}graph") is not None]
    graphs = root.findall(".//{*}graph")
    if len(graphs) - len(groups) != 1:
        raise InputError(f"it holds {len(graphs)} GraphML graphs, nested ones included: keep exactly one")
    if root.find(".//{*}hyperedge") is not None:
        raise InputError("it has hyperedges: replace each by a node with a link to each of its ends")
    return graphs[0]


def _nodes_and_edges(
    root: ElementTree.Element, graph: ElementTree.Element
) -> tuple[list[ElementTree.Element], list[ElementTree.Element]]:
    """A group of yEd is a box around nodes, and no node itself."""
    nodes, edges, graphs = [], [], [graph]
    for own in graphs:
        for element in own:
            kind = tag(element)
            if kind == "edge":
                edges.append(element)
            elif kind == "node" and "yfiles.foldertype" in element.attrib and (inner := element.findall("{*}graph")):
                graphs += inner
            elif kind == "node":
                nodes.append(element)
            elif kind not in ("data", "desc") and (
                kind.lower() in ("node", "edge", "link", "locator") or _holds_links(element)
            ):
                raise InputError(f"<{kind}> would be passed over: write each <node> and <edge> directly inside <graph>")
    if len(root.findall(".//{*}edge")) > len(edges) or root.find(".//{*}locator") is not None:
        raise InputError("some of it would be passed over: write each <node> and <edge> directly inside <graph>")
    return nodes, edges


def _holds_links(element: ElementTree.Element) -> bool:
    return any("source" in part.attrib or tag(part) == "node" for part in element.iter())


def _way(element: ElementTree.Element, attribute: str, meanings: dict[str, Way], usual: Way) -> Way:
    if not (value := element.get(attribute, "").strip().lower()):
        return usual
    if value not in meanings:
        raise InputError(f"{attribute}={value!r:.40} is not known: write {' or '.join(meanings)}")
    return meanings[value]


def _drawn_way(edge: ElementTree.Element) -> Way | None:
    """yEd calls every graph directed, and shows by its arrows what was meant."""
    if (arrows := edge.find(".//{*}Arrows")) is None:
        return None
    return way_of_arrows(arrows.get("source", "none") != "none", arrows.get("target", "none") != "none")


def _labels(elements: Sequence[ElementTree.Element], kind: str) -> dict[str, list[str | None]]:
    texts = ((" ".join((label.text or "").split()) for label in own.iterfind(f".//{{*}}{kind}")) for own in elements)
    labels = [next(filter(None, own), None) for own in texts]
    return {"label": labels} if any(labels) else {}


def _plain(value: str) -> str:
    return value[:-2] if value.endswith(".0") and re.fullmatch(r"-?[0-9]+\.0", value) else value


def _attributes(
    root: ElementTree.Element, elements: Sequence[ElementTree.Element], domain: str
) -> dict[str, list[str | None]]:
    data = [{item.get("key"): item.text for item in element if tag(item) == "data"} for element in elements]
    attributes: dict[str, list[str | None]] = {}
    for key in root.findall("{*}key"):
        if key.get("for", "all") in (domain, "all") and (name := key.get("attr.name") or key.get("id")):
            # networkx declares an attribute once for each kind of value that it takes.
            values = attributes.setdefault(name, [None] * len(data))
            default = key.findtext("{*}default")
            for place, row in enumerate(data):
                value = row.get(key.get("id"), values[place] or default)
                values[place] = value and _plain(value.strip())
    declared = {key.get("id") for key in root.findall("{*}key") if key.get("for", "all") in (domain, "all")}
    for name in dict.fromkeys(name for row in data for name in row if name and name not in declared):
        attributes.setdefault(name, [row.get(name) for row in data])
    # GraphML allows attributes in the tag itself.
    for name in dict.fromkeys(name for own in elements for name in own.attrib if name not in _OWN_ATTRIBUTES):
        attributes.setdefault(name, [element.get(name) for element in elements])
    return attributes
