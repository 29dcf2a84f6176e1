"""Graphs and systems as plain records, which the R side turns into igraph objects and back."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from r_bridge.graphs import graph_of, graph_system
from r_bridge.wire.gates import gates_record, gates_system
from survsig.errors import InputError
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.system import System
from survsig.util.names import distinct_names

GRAPH = "survsig_graph"
GATES = "survsig_gates"


def record_of(given: Any) -> tuple[str, dict[str, Any]]:
    """The R class and the entries, for a System or an igraph graph."""
    if isinstance(given, System) and given._graph is None:
        return GATES, gates_record(given)
    if isinstance(given, System):
        graph, attributes = graph_of(given)
        size = len(graph.nodes)
        links = graph.links
        directed = graph.directed
        of_nodes = graph.node_attributes
        of_links = graph.link_attributes
    else:
        size = given.vcount()
        links = given.get_edgelist()
        directed = given.is_directed()
        of_nodes, of_links = ({key: items[key] for key in items.attributes()} for items in (given.vs, given.es))
        attributes = {key: given[key] for key in given.attributes()}
    return GRAPH, {
        "size": size,
        "ends": np.array(links, float).ravel() + 1,
        "directed": directed,
        "graph": attributes,
        "nodes": _as_arrays(of_nodes),
        "links": _as_arrays(of_links),
        "is_system": isinstance(given, System),
    }


def _as_arrays(attributes: Mapping[str, Sequence[Any]]) -> dict[str, Any]:
    return {key: np.fromiter(values, object, len(values)) for key, values in attributes.items()}


def _from_record(record: dict[str, Any]) -> Any:
    size = int(record["size"][0])
    directed = bool(record["directed"][0])
    links = list(map(tuple, (record["ends"].astype(int) - 1).reshape(-1, 2).tolist()))
    of_nodes, of_links = (_as_lists(record[part] or {}) for part in ("nodes", "links"))
    attributes = {key: _plain(value) for key, value in (record["graph"] or {}).items()}
    if not record["is_system"][0]:
        import igraph

        return igraph.Graph(size, links, directed, attributes, of_nodes, of_links)
    if "name" not in of_nodes:
        raise InputError("the system's nodes have no names: make it with createSystem or createNetwork")
    graph = PlainGraph(distinct_names(of_nodes["name"], "node"), links, directed, of_nodes, of_links)
    return graph_system(graph, attributes, order=list(record["type_order"]))


def _as_lists(attributes: Mapping[str, Any]) -> dict[str, list[Any]]:
    import pandas as pd

    def as_list(values: Any) -> list[Any]:
        if isinstance(values, list):
            return values
        return [None if entry is pd.NA else entry for entry in values.tolist()]

    return {key: as_list(values) for key, values in attributes.items()}


def _plain(value: Any) -> Any:
    return value.item() if isinstance(value, np.ndarray) and value.shape == (1,) else value


READERS = {GRAPH: _from_record, GATES: gates_system}
