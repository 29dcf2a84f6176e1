"""Turn a graph, its terminals and what fails in it into components and their logic."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from survsig.engine.networks.connectivity import unreached_terminals
from survsig.engine.networks.network import PERFECT, Link, Network
from survsig.errors import InputError, listing, suggestion, warn
from survsig.structure.components import (
    DEFAULT_TYPE,
    ComponentTable,
    Directory,
    TypeMap,
    assigned_types,
    complete_components,
)
from survsig.structure.graphs.graph_names import link_directory, node_directory
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.graphs.repeated_links import with_settled_repeats
from survsig.structure.logic import GraphParts
from survsig.structure.network_logic import NetworkLogic
from survsig.util.names import as_name, is_collection, is_missing, natural_key

FAILING = ("nodes", "links", "both")
_PERFECT_NODE = "it is a node, and only links fail; name links, or use failing='both'"
_PERFECT_TERMINAL = "it is a terminal, and those fail only if they are given a type"


def network_system(
    graph: PlainGraph, terminals: Any, failing: str, types: TypeMap | str | None
) -> tuple[ComponentTable, NetworkLogic]:
    nodes = node_directory(graph)
    everywhere = isinstance(terminals, str) and terminals == "all"
    idle = {
        name: "it is out of service" for name in graph.left_out if isinstance(name, str) and name not in nodes.aliases
    }
    if everywhere and len(graph.nodes) > 1:
        ends = list(range(len(graph.nodes)))
    else:
        ends = _terminal_numbers(replace(nodes, non_components=idle), nodes.names if everywhere else terminals)
    named = set() if everywhere else {graph.nodes[node] for node in ends}
    component_table, node_components, link_components = failing_parts(graph, failing, types, named)
    network, names = _canonical(graph, node_components, link_components, ends, everywhere, component_table)
    if cut_off := [names[node] for node in unreached_terminals(network)]:
        way = " along the directions of the links" if graph.directed else ""
        warn(
            f"no path{way} joins {names[network.terminals[0]]!r} and {listing(cut_off)}, so the system never "
            "works: check the links and the terminals"
        )
    elif everywhere and failing == "nodes":
        warn("with all terminals and failing nodes, every node must work: did you mean failing='links'?")
    return component_table, NetworkLogic(network, GraphParts(node_components, link_components, ends))


def failing_parts(
    graph: PlainGraph, failing: str, types: TypeMap | str | None, named_terminals: set[str]
) -> tuple[ComponentTable, list[int], list[int]]:
    """The components, and which of them each node and each link is."""
    if not isinstance(failing, str) or failing not in FAILING:
        raise InputError(f"failing={failing!r} is not known: {suggestion(str(failing), FAILING)}")
    nodes = node_directory(graph)
    links = Directory([])
    if failing != "nodes":
        links = link_directory(graph, graph.nodes if failing == "both" else ())
    component_table = _component_table(graph, nodes, links, failing, types, named_terminals)
    numbers = component_table.directory.numbers
    of_nodes = [PERFECT if failing == "links" else numbers.get(name, PERFECT) for name in nodes.names]
    of_links = [numbers[name] for name in links.names] or [PERFECT] * len(graph.links)
    return component_table, of_nodes, of_links


def _terminal_numbers(nodes: Directory, terminals: Any) -> list[int]:
    if not is_collection(terminals):
        raise InputError(f"terminals={terminals!r} must be two or more nodes, or 'all'")
    try:
        numbers = [number for terminal in terminals for number in nodes.find(terminal, "node")]
    except InputError as error:
        raise InputError(f"terminals (--terminals): {error}") from None
    if len(set(numbers)) < len(numbers):
        repeated = next(number for number in numbers if numbers.count(number) > 1)
        raise InputError(f"the terminal {nodes.names[repeated]!r} is named twice: name different nodes")
    if len(numbers) < 2:
        raise InputError(f"a network needs two or more terminals, and has {listing(nodes.names[n] for n in numbers)}")
    return numbers


def _component_table(
    graph: PlainGraph,
    nodes: Directory,
    links: Directory,
    failing: str,
    types: TypeMap | str | None,
    named_terminals: set[str],
) -> ComponentTable:
    failing_nodes = nodes.names if failing != "links" else []
    excuses = dict.fromkeys(nodes.names if failing == "links" else (), _PERFECT_NODE)
    aliases = links.aliases if failing == "links" else {**nodes.aliases, **links.aliases}
    candidates = Directory([*failing_nodes, *links.names], aliases, excuses, graph.left_out)

    kinds: Sequence[str]
    if types is None:
        kinds = ("node", "link") if failing == "both" else (DEFAULT_TYPE,)
        assigned = {name: kinds[0] for name in failing_nodes if name not in named_terminals}
        assigned |= dict.fromkeys(links.names, kinds[-1])
    elif isinstance(types, str):
        assigned = _types_from_attribute(graph, failing_nodes, links.names, types, failing)
        kinds = sorted(set(assigned.values()), key=natural_key)
    else:
        kinds, assigned = assigned_types(candidates, types)
    spared = {name for name in failing_nodes if name in named_terminals and name not in assigned}
    names = [name for name in candidates.names if name not in spared]
    excuses |= dict.fromkeys(spared, _PERFECT_TERMINAL)
    return complete_components(Directory(names, aliases, excuses), kinds, assigned)


def _types_from_attribute(
    graph: PlainGraph, nodes: Sequence[str], links: Sequence[str], attribute: str, failing: str
) -> dict[str, str]:
    sources = [(nodes, graph.node_attributes), (links, graph.link_attributes)]
    found: list[tuple[Sequence[str], Sequence[Any]]] = []
    for names, attributes in sources:
        if key := matching(attribute, attributes):
            found.append((names, attributes[key]))
    if found and not any(names for names, _ in found) and (nodes or links):
        other = "links" if failing == "nodes" else "nodes"
        raise InputError(f"{attribute!r} gives the types of {other}, but {failing} fail: use failing={other!r}")
    if not found:
        known = [key for names, attributes in sources if names for key in attributes]
        remedy = suggestion(attribute, known) if known else "map each type to its components instead"
        raise InputError(f"there is no attribute or column {attribute!r} to take the types from: {remedy}")
    return {
        name: as_name(kind, f"the type of {name!r}")
        for names, kinds in found
        for name, kind in zip(names, kinds, strict=False)
        if not is_missing(kind)
    }


def _canonical(
    graph: PlainGraph,
    node_components: list[int],
    link_components: list[int],
    terminals: list[int],
    everywhere: bool,
    component_table: ComponentTable,
) -> tuple[Network, list[str]]:
    """Sorted by name, so that the order of the input changes neither the time taken nor the last digit."""
    order = sorted(range(len(graph.nodes)), key=lambda node: natural_key(graph.nodes[node]))
    place: Mapping[int, int] = {node: place for place, node in enumerate(order)}
    links = []
    for (tail, head), component in zip(graph.links, link_components, strict=True):
        ends = (place[tail], place[head])
        links.append(Link(*(ends if graph.directed else (min(ends), max(ends))), component))
    kinds = (*component_table.component_types, 0)  # PERFECT takes the last
    links.sort(key=lambda link: (link.tail, link.head, kinds[link.component]))
    ends_in_order = [place[node] for node in terminals]
    if everywhere or not graph.directed:
        ends_in_order.sort()
    components = [node_components[node] for node in order]
    network = Network(components, links, ends_in_order, graph.directed, mutual=everywhere and graph.directed)
    return network, [graph.nodes[node] for node in order]


def without_repeated_links(graph: PlainGraph, simplify: bool | None, failing: str) -> PlainGraph:
    """For a formula, where a link may be repeated as a second cable or merely to continue a chain."""
    return with_settled_repeats(graph, GraphOptions(failing, simplify=simplify))
