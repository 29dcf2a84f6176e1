"""Make systems, and give their components types."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from r_bridge.functions import for_r
from r_bridge.graphs import graph_system, layout, untyped
from survsig.errors import InputError, listing, warn
from survsig.structure.components import typed_components
from survsig.structure.graphs.formula import parse_formula
from survsig.structure.networks import without_repeated_links
from survsig.structure.system import System
from survsig.util.names import as_name, is_collection, one_or_many


@for_r
def createSystem(*chains: str, types: Any = None, simplify: bool = True) -> System:
    """A block diagram between s and t, from chains in igraph's notation. Without ``types`` all have the type T1.

    >>> createSystem("s -- 1 -- 2:3 -- t", types={"pump": 1, "Valve": [2, 3]}).types
    {'pump': ('1',), 'Valve': ('2', '3')}
    """
    if not all(isinstance(chain, str) for chain in chains):
        raise InputError("the chains are text, such as 's -- 1:2 -- t'")
    graph = without_repeated_links(parse_formula(", ".join(chains)), simplify, "nodes")
    return graph_system(graph, {}, member_lists(types, graph.nodes))


@for_r
def setCompTypes(sys: Any, types: Any) -> System:
    """The same system with these types: a mapping from each to its components."""
    if isinstance(sys, System) and sys._graph is None:
        return System(typed_components(sys._directory, member_lists(types)), sys._logic)
    graph, attributes = layout(sys)
    only_nodes = one_or_many(attributes.get("failing", "nodes")) == ["nodes"] and "label" not in graph.node_attributes
    return graph_system(untyped(graph), attributes, member_lists(types, graph.nodes if only_nodes else None))


def member_lists(types: Any, nodes: list[str] | None = None) -> Any:
    """As in ReliabilityTheory, names that are not among the ``nodes`` do no harm once every component has a type."""
    if hasattr(types, "to_dict") and getattr(types, "ndim", 0) == 1:  # a named vector, where a name may repeat
        types = {kind: list(types[types.index == kind]) for kind in types.index}
    if not isinstance(types, Mapping):
        if types is None or isinstance(types, str):
            return types
        raise InputError("types must be a named list, such as list(pump = 1:2, valve = 3)")
    lists = {kind: _members(given) for kind, given in types.items()}
    if nodes is None:
        return lists
    names = {kind: [as_name(member, f"a component of type {kind!r}") for member in lists[kind]] for kind in lists}
    listed = {name for members in names.values() for name in members}
    known = set(nodes)
    if (strangers := sorted(listed - known)) and known - {"s", "t"} <= listed:
        warn(f"types lists {listing(strangers)}, which the system does not have: check that none is missing from it")
        return {kind: [name for name in members if name in known] for kind, members in names.items()}
    return names


def _members(given: Any) -> list[Any]:
    if given is None:
        return []
    rows = np.asarray(given) if getattr(given, "ndim", 1) == 2 else given
    return [tuple(member) if is_collection(member) else member for member in one_or_many(rows)]
