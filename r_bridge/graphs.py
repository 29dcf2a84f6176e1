"""Systems as R holds them: graphs whose attributes give the types, the terminals and what fails."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from survsig.engine.networks.network import PERFECT
from survsig.errors import InputError, listing, warn
from survsig.structure.components import ComponentTable
from survsig.structure.graphs.graph_input import settled_graph
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.network_logic import NetworkLogic
from survsig.structure.system import System
from survsig.util.names import as_name, is_missing, natural_key, one_or_many

TYPE_ATTRIBUTE = "compType"
FIRST_TYPE = "T1"
_USUAL: dict[str, Any] = {"terminals": ["s", "t"], "failing": "nodes"}
_ENDS_THAT_FAIL = 'createNetwork(graph, failing = "nodes", types = ...)'


class GraphSystem(System):
    """Keeps the attributes of the graph as a whole, for the way back to R."""

    attributes: Mapping[str, Any]


def graph_system(
    graph: PlainGraph, attributes: Mapping[str, Any], types: Any = None, order: Sequence[str] | None = None
) -> System:
    """Types that are not given are the graph's own, or else T1. They come in ``order``, or else as R sorts them."""
    terminals, failing = (attributes.get(key, usual) for key, usual in _USUAL.items())
    is_block_diagram = not _USUAL.keys() & attributes.keys()
    if types is None and TYPE_ATTRIBUTE in {*graph.node_attributes, *graph.link_attributes}:
        types = TYPE_ATTRIBUTE
        if is_block_diagram:
            graph = _with_perfect_ends(graph)
    terminals = one_or_many(terminals)
    plain = System.from_graph(
        graph, terminals[0] if terminals == ["all"] else terminals, one_or_many(failing)[0], types
    )
    if is_block_diagram and (typed_ends := [end for end in terminals if end in plain.components]):
        warn(
            f"types lists {listing(typed_ends)}, which then can fail, while in ReliabilityTheory s and t never do: "
            f"leave them out, or confirm it with {_ENDS_THAT_FAIL}"
        )
        attributes = {**attributes, "failing": failing}
    names = [FIRST_TYPE] if types is None and len(plain._type_names) == 1 else list(plain._type_names)
    used = sorted({names[kind] for kind in plain._component_types}, key=lambda name: (name.casefold(), name.swapcase()))
    if order is not None and set(used) <= set(order):
        used.sort(key=order.index)
    places = {name: place for place, name in enumerate(used)}
    component_table = ComponentTable(
        plain._directory, tuple(used or [FIRST_TYPE]), tuple(places[names[k]] for k in plain._component_types)
    )
    system = GraphSystem(component_table, plain._logic, graph)
    system.attributes = attributes
    return system


def _with_perfect_ends(graph: PlainGraph) -> PlainGraph:
    """As in ReliabilityTheory, whatever type the attribute gives s and t."""
    if TYPE_ATTRIBUTE not in graph.node_attributes:
        return graph
    kinds = dict(zip(graph.nodes, graph.node_attributes[TYPE_ATTRIBUTE], strict=True))
    typed_ends = [end for end in _USUAL["terminals"] if not is_missing(kinds.get(end))]
    # One type that was given to all nodes at once says nothing of the ends.
    if typed_ends and len(set(map(str, kinds.values()))) > 1:
        warn(
            f"the {TYPE_ATTRIBUTE} of {listing(typed_ends)} is ignored, as s and t never fail: set it to NA, "
            f"or let them fail with {_ENDS_THAT_FAIL}"
        )
    of_nodes = [None if node in typed_ends else kind for node, kind in kinds.items()]
    return replace(graph, node_attributes={**graph.node_attributes, TYPE_ATTRIBUTE: of_nodes})


def graph_of(system: System) -> tuple[PlainGraph, dict[str, Any]]:
    """The graph with its types, and those attributes of the whole that are not the usual ones."""
    graph = system._graph
    logic = system._logic
    if graph is None or not isinstance(logic, NetworkLogic):
        raise InputError("this system has no graph, as it was not made from a formula or a network")
    network = logic.network
    kinds = [system._type_names[kind] for kind in system._component_types]
    sorted_nodes = sorted(graph.nodes, key=natural_key)
    links_fail = any(link.component != PERFECT for link in network.links)
    of_nodes = {node: kinds[c] for node, c in zip(sorted_nodes, network.node_components, strict=True) if c != PERFECT}
    node_attributes = {"name": graph.nodes, **graph.node_attributes}
    node_attributes |= {"name": graph.nodes, TYPE_ATTRIBUTE: [of_nodes.get(node) for node in graph.nodes]}
    link_attributes = {**graph.link_attributes, **({TYPE_ATTRIBUTE: kinds[len(of_nodes) :]} if links_fail else {})}
    failing = "nodes"
    if links_fail:
        failing = "both" if of_nodes else "links"
    found = {
        "terminals": ["all"] if network.mutual else [sorted_nodes[node] for node in network.terminals],
        "failing": failing,
    }
    unusual = {key: value for key, value in found.items() if value != _USUAL[key]}
    if any(end in of_nodes for end in _USUAL["terminals"]) and not unusual:
        unusual = {"failing": found["failing"]}  # or it would pass for a block diagram, whose ends never fail
    attributes = dict(system.attributes) if isinstance(system, GraphSystem) else unusual
    return replace(graph, node_attributes=node_attributes, link_attributes=link_attributes), attributes


def layout(given: Any, keyword: str = "sys") -> tuple[PlainGraph, dict[str, Any]]:
    """Of a System or an igraph graph."""
    if isinstance(given, System):
        return graph_of(given)
    if "igraph" in sys.modules and isinstance(given, sys.modules["igraph"].Graph):
        attributes = {as_name(key, "an attribute"): given[key] for key in given.attributes()}
        failing = one_or_many(attributes.get("failing", _USUAL["failing"]))[0]
        return settled_graph(given, GraphOptions(failing)), attributes
    raise InputError(f"{keyword} must be a system: make one with createSystem, createNetwork or readSystem")


def as_system(given: Any, keyword: str = "sys") -> System:
    return given if isinstance(given, System) else graph_system(*layout(given, keyword))


def as_typed_system(given: Any, keyword: str = "sys") -> System:
    """For a result that depends on the types. A plain graph without any has probably lost them."""
    if not isinstance(given, System):
        graph, _ = layout(given, keyword)
        if TYPE_ATTRIBUTE not in {*graph.node_attributes, *graph.link_attributes}:
            warn(
                f"the graph has no types, so all its components are taken to be of one type, {FIRST_TYPE}. "
                "setCompTypes does not change its argument: keep its result, as in g <- setCompTypes(g, types)"
            )
    return as_system(given, keyword)


def untyped(graph: PlainGraph) -> PlainGraph:
    of_nodes, of_links = (
        {key: values for key, values in attributes.items() if key != TYPE_ATTRIBUTE}
        for attributes in (graph.node_attributes, graph.link_attributes)
    )
    return replace(graph, node_attributes=of_nodes, link_attributes=of_links)
