"""The names of a graph's nodes and links, and the other ways to refer to them."""

from collections import Counter, defaultdict
from collections.abc import Collection

from survsig.structure.components import Directory
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.util.names import as_name, is_missing


def node_directory(graph: PlainGraph) -> Directory:
    """Files often identify nodes by number and keep the names that people know as labels."""
    if graph.names_are_settled:
        return Directory(graph.nodes)
    labelled: defaultdict[str | tuple[str, str], list[str]] = defaultdict(list)
    for attribute in {matching(wanted, graph.node_attributes) for wanted in ("label", "name")} - {None}:
        for node, label in zip(graph.nodes, graph.node_attributes[str(attribute)], strict=True):
            if isinstance(label, str | int | float) and not isinstance(label, bool) and not is_missing(label):
                nodes = labelled[as_name(label, "a label")]
                nodes += [node] if node not in nodes else []
    return Directory(graph.nodes, dict(labelled))


def link_directory(graph: PlainGraph, taken: Collection[str]) -> Directory:
    """A link has its ``name`` attribute as its name, or else "u--v" or "u->v", then "u--v#2" for a parallel one.

    ``name`` attributes that repeat, or that are ``taken`` by nodes, name no link: each link is its own component.
    """
    arrow = "->" if graph.directed else "--"
    column = matching("name", graph.link_attributes)
    values = graph.link_attributes[column] if column else [None] * len(graph.links)
    given = [None if is_missing(value) else as_name(value, "a link") for value in values]
    uses = Counter([*given, *taken])
    given = [name if uses[name] == 1 else None for name in given]
    used = {*taken, *given}
    names: list[str] = []
    aliases: dict[str | tuple[str, str], list[str]] = {}
    for (tail, head), name in zip(graph.links, given, strict=True):
        ways = [(graph.nodes[tail], graph.nodes[head])]
        ways += [] if graph.directed or tail == head else [ways[0][::-1]]
        between = aliases.get(ways[0], [])
        suffix = f"#{len(between) + 1}" if between else ""
        if name is None:
            name = arrow.join(ways[0]) + suffix
            while name in used:
                name += "'"
        used.add(name)
        names.append(name)
        between.append(name)
        for way in ways:
            aliases[way] = between
            aliases.setdefault(arrow.join(way) + suffix, [name])
    return Directory(names, aliases)
