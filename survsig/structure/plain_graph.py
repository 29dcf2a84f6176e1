"""One form for the graphs that users bring: igraph, networkx, tables of links and lists of pairs."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from survsig.errors import InputError
from survsig.names import as_name, distinct_names, is_collection
from survsig.structure.link_columns import end_columns

Attributes = Mapping[Any, Any]


@dataclass(frozen=True)
class PlainGraph:
    """Links are pairs of places in ``nodes``. An attribute has one value for each node or link."""

    nodes: list[str]
    links: list[tuple[int, int]]
    directed: bool
    node_attributes: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    link_attributes: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    # The user chose what names the nodes, so labels are no second way to refer to them.
    names_are_settled: bool = False


def as_plain_graph(
    graph: Any, directed: bool | None, ends: Sequence[Any] | None, type_column: str | None
) -> PlainGraph:
    if directed not in (None, True, False):
        raise InputError(f"directed={directed!r} must be True or False")
    if _is_a(graph, "pandas", "DataFrame"):
        columns = {as_name(column, "a column"): list(values) for column, values in graph.items()}
        distinct_names(graph.columns, "column")
        return from_columns(columns, bool(directed), ends, type_column, [f"row {row!r}" for row in graph.index])
    if ends is not None:
        raise InputError("ends= names two columns of a table of links, and this graph is not one: leave it out")
    if isinstance(graph, PlainGraph):
        plain = graph
    elif _is_a(graph, "igraph", "Graph"):
        plain = from_igraph(graph)
    elif _is_a(graph, "networkx", "Graph"):
        plain = from_named(list(graph.nodes(data=True)), list(graph.edges(data=True)), graph.is_directed())
    else:
        return _from_pairs(_checked_pairs(graph), bool(directed))
    if directed and not plain.directed:
        raise InputError("directed=True, but the graph's links have no direction: give a directed graph")
    return plain if directed is None else replace(plain, directed=bool(directed))


def _is_a(value: object, package: str, kind: str) -> bool:
    # A package that was never imported cannot have made the value, and need not be installed.
    return package in sys.modules and isinstance(value, getattr(sys.modules[package], kind))


def from_igraph(graph: Any, naming: str = "name") -> PlainGraph:
    of_nodes, of_links = ({key: items[key] for key in items.attributes()} for items in (graph.vs, graph.es))
    nodes = distinct_names(of_nodes.get(naming, range(graph.vcount())), "node")
    return PlainGraph(nodes, graph.get_edgelist(), graph.is_directed(), of_nodes, of_links)


def from_named(
    nodes: Sequence[tuple[Any, Attributes]], links: Sequence[tuple[Any, Any, Attributes]], directed: bool = False
) -> PlainGraph:
    def by_column(rows: list[Attributes]) -> dict[str, list[Any]]:
        return {str(key): [row.get(key) for row in rows] for key in {key: None for row in rows for key in row}}

    names = distinct_names((node for node, _ in nodes), "node")
    places = {node: place for place, (node, _) in enumerate(nodes)}
    if unknown := [end for link in links for end in link[:2] if end not in places]:
        raise InputError(f"a link ends at {as_name(unknown[0], 'an end of a link')!r}, which is no node: declare it")
    pairs = [(places[tail], places[head]) for tail, head, _ in links]
    return PlainGraph(
        names, pairs, directed, by_column([own for _, own in nodes]), by_column([own for *_, own in links])
    )


def from_columns(
    columns: Mapping[str, Sequence[Any]],
    directed: bool,
    ends: Sequence[Any] | None,
    type_column: str | None,
    rows: Sequence[str],
) -> PlainGraph:
    """A table of links. ``rows`` says how to refer to each row in a message."""
    tail, head = end_columns(columns, ends, type_column)
    pairs = [
        (
            as_name(u, f"the node in {row}, column {tail!r},"),
            as_name(v, f"the node in {row}, column {head!r},"),
        )
        for row, u, v in zip(rows, columns[tail], columns[head], strict=True)
    ]
    others = {name: values for name, values in columns.items() if name not in (tail, head)}
    return replace(_from_pairs(pairs, directed), link_attributes=others)


def _checked_pairs(graph: Any) -> Iterable[tuple[str, str]]:
    if not is_collection(graph) or isinstance(graph, Mapping):
        raise InputError(
            f"the graph is a {type(graph).__name__}: give an igraph or networkx graph, a DataFrame of links or a "
            "list of pairs (System.from_formula reads a formula, and read_system a file)"
        )
    for number, link in enumerate(graph, 1):
        pair = list(link) if is_collection(link) else []
        if len(pair) != 2:
            raise InputError(f"link {number} is {link!r:.60}: give a pair of nodes, or a DataFrame for more columns")
        yield as_name(pair[0], f"an end of link {number}"), as_name(pair[1], f"an end of link {number}")


def _from_pairs(pairs: Iterable[tuple[str, str]], directed: bool) -> PlainGraph:
    places: dict[str, int] = {}
    links = [(places.setdefault(u, len(places)), places.setdefault(v, len(places))) for u, v in pairs]
    return PlainGraph(list(places), links, directed)
