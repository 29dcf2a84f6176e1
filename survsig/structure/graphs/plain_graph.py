"""One form for the graphs that users bring, from whatever file or library."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from survsig.errors import InputError
from survsig.util.names import as_name, distinct_names

Attributes = Mapping[Any, Any]


class Way(Enum):
    """Which way one link leads, as seen from its first end."""

    FORWARD = auto()
    BACKWARD = auto()
    BOTH = auto()
    NO_ARROW = auto()  # both ways, unless the user calls the graph directed


class Origin(Enum):
    """How the links were given, which decides what their order and their repeats can mean."""

    DECLARED = auto()  # by a format that says whether they are directed
    ROWS = auto()  # as a list that does not say so
    UNORDERED = auto()  # by a library that forgets which end came first
    MATRIX = auto()  # one for each entry, from its row to its column
    FORMULA = auto()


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
    # Nothing named the nodes, not even the format, so the reader numbered them.
    nodes_are_counted: bool = False
    origin: Origin = Origin.DECLARED
    # For a format in which each link has a direction of its own.
    ways: Sequence[Way] | None = None
    # Why ``directed`` may not be what was meant.
    direction_doubt: str | None = None
    # Parts of the file that were not used and could change the answer, each with the reason.
    leftovers: Mapping[str, str] = field(default_factory=dict)
    # Names and pairs of nodes that referred to what has been left out. A list of types may still hold them.
    left_out: Collection[str | tuple[str, str]] = ()
    # That of the table which the attributes came from. It tells how their numbers are written.
    delimiter: str | None = None

    def with_links(self, places: Sequence[int]) -> "PlainGraph":
        """Just the links at these places, with their attributes."""
        return replace(
            self,
            links=[self.links[place] for place in places],
            link_attributes=picked(self.link_attributes, places),
            ways=None if self.ways is None else [self.ways[place] for place in places],
        )

    def link_text(self, place: int) -> str:
        """For messages."""
        return ("->" if self.directed else "--").join(self.nodes[node] for node in self.links[place])


def picked(attributes: Mapping[str, Sequence[Any]], places: Sequence[int]) -> dict[str, list[Any]]:
    return {name: [values[place] for place in places] for name, values in attributes.items()}


def from_igraph(graph: Any, naming: str = "name") -> PlainGraph:
    of_nodes, of_links = ({key: items[key] for key in items.attributes()} for items in (graph.vs, graph.es))
    nodes = distinct_names(of_nodes.get(naming, range(graph.vcount())), "node")
    return PlainGraph(nodes, graph.get_edgelist(), graph.is_directed(), of_nodes, of_links)


def from_named(
    nodes: Sequence[tuple[Any, Attributes]], links: Sequence[tuple[Any, Any, Attributes]], directed: bool = False
) -> PlainGraph:
    names = distinct_names((node for node, _ in nodes), "node")
    places = {node: place for place, (node, _) in enumerate(nodes)}
    try:
        pairs = [(places[tail], places[head]) for tail, head, _ in links]
    except KeyError as error:
        end = as_name(error.args[0], "an end of a link")
        raise InputError(f"a link ends at {end!r}, which is no node: declare it") from None
    of_nodes = as_columns([own for _, own in nodes])
    return PlainGraph(names, pairs, directed, of_nodes, as_columns([own for _, _, own in links]))


def as_columns(rows: Sequence[Attributes]) -> dict[str, list[Any]]:
    return {str(key): [row.get(key) for row in rows] for key in {key: None for row in rows for key in row}}


def from_pairs(pairs: Iterable[tuple[str, str]], nodes: Iterable[str] = ()) -> PlainGraph:
    """``nodes`` come first, and need have no link."""
    places = {node: place for place, node in enumerate(dict.fromkeys(nodes))}
    links = [(places.setdefault(u, len(places)), places.setdefault(v, len(places))) for u, v in pairs]
    return PlainGraph(list(places), links, False, origin=Origin.ROWS)
