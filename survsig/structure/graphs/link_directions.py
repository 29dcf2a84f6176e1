"""Settle which way each link leads, from the format, from the attributes of the links and from ``directed=``."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import FALSE, TRUE, cell_words, matching, words
from survsig.structure.graphs.plain_graph import Origin, PlainGraph, Way

_ONE_WAY = r"one ?way|uni ?directional|uni|directed|directional|simplex|sens unique|einbahn\w*|sentido [uú]nico"
_TWO_WAY = r"two ?way|both ?(ways|directions)|bi ?directional|bi ?dir|bi|undirected|mutual|(full )?duplex|reversible"
_WAYS = {
    Way.FORWARD: re.compile(rf"{_ONE_WAY}|forwards?|vorwärts|fwd|ft|from to|a ?(to )?b|-*>|=>|\u2192"),
    Way.BACKWARD: re.compile(r"back(wards?)?|rückwärts|reversed?|rev|tf|to from|b ?(to )?a|<-*|<=|\u2190"),
    Way.BOTH: re.compile(rf"{_TWO_WAY}|both|either|beide|ambos|<-*>|<=>|--|\u2194"),
}
_SPEAKS_FOR_ITSELF = re.compile(
    r"one ?way|two ?way|both ways|(uni|bi) ?directional|(un)?directed|forward|backward|<-+>?|-+>"
)
_HEADING = re.compile(r"\b(dir|directions?|directionality|arrows?|richtung|sens|sentido)\b")
_COMPASS = re.compile(r"((north|south|east|west) ?)+(bound)?|[nsew]{1,3}b?|")
_ANSWERS = "directed=True (--directed) or directed=False (--no-directed)"
_MOST_VALUES = 8


def with_settled_directions(graph: PlainGraph, options: GraphOptions) -> PlainGraph:
    if graph.origin is Origin.MATRIX:
        return _matrix_directions(graph, options.directed)
    if options.directed is not None and not options.directed:
        return replace(graph, directed=False, ways=None)
    ways = graph.ways or _ways_in_attributes(graph, options)
    if ways is not None:
        graph = _along(replace(graph, ways=None), ways, options)
    elif options.directed:
        if not graph.directed and graph.origin is not Origin.ROWS:
            raise InputError("directed=True, but the graph's links have no direction: give a directed graph")
        graph = replace(graph, directed=True)
    if graph.directed and options.both_ends == "merge":
        return _as_two_way(graph, options)
    is_answered = options.directed is not None or options.both_ends is not None
    if graph.direction_doubt and not is_answered and (options.links_fail or _one_way_places(graph)):
        warn(graph.direction_doubt)
    return graph


def _one_way_places(graph: PlainGraph) -> list[int]:
    links = set(graph.links)
    return [place for place, (tail, head) in enumerate(graph.links) if (head, tail) not in links]


def _as_two_way(graph: PlainGraph, options: GraphOptions) -> PlainGraph:
    if options.directed:
        raise InputError("both_ends='merge' makes two-way links, and directed=True one-way links: give one of the two")
    if not (one_way := _one_way_places(graph)):
        return replace(graph, directed=False)
    if options.links_fail:
        names = listing(map(graph.link_text, one_way))
        raise InputError(
            f"both_ends='merge' would mix two-way links with the one-way links {names}: "
            "add directed=False (--no-directed) if all lead both ways"
        )
    return graph


def _matrix_directions(graph: PlainGraph, directed: bool | None) -> PlainGraph:
    if directed:
        return graph
    weights = dict(zip(graph.links, graph.link_attributes["weight"], strict=True))
    uneven = next((link for link, weight in weights.items() if weights.get(link[::-1]) != weight), None)
    if uneven is not None and directed is None:
        row, column = (graph.nodes[node] for node in uneven)
        raise InputError(
            f"the matrix is not symmetric, as in row {row!r} and column {column!r}: say directed=True (--directed) if "
            "links lead from row to column, or directed=False (--no-directed) if an entry joins its nodes both ways"
        )
    once = [place for place, (tail, head) in enumerate(graph.links) if tail < head or (head, tail) not in weights]
    return replace(graph.with_links(once), directed=False)


def _ways_in_attributes(graph: PlainGraph, options: GraphOptions) -> list[Way] | None:
    for heading, cells in graph.link_attributes.items():
        if matching(heading, options.ignored) or (meanings := _meanings(heading, cells)) is None:
            continue
        found = set(meanings.values())
        if found == {Way.FORWARD if graph.directed else Way.BOTH}:
            continue
        if None in found or graph.origin is Origin.UNORDERED:
            if options.directed is None and not (graph.directed and Way.BOTH not in found):
                warn(
                    f"{heading!r} ({listing(meanings)}) may give the links directions, and is not used: write forward, "
                    f"backward or both in a table of links, or say {_ANSWERS} for all links"
                )
            continue
        # Gephi calls links directed unless it is told otherwise.
        if "directed" in meanings and found == {Way.FORWARD} and options.directed is None:
            raise InputError(f"the column {heading!r} calls links directed: say {_ANSWERS}")
        return [meanings[cell_words(cell)] or Way.BOTH for cell in cells]
    return None


def tells_direction(heading: str, cells: Sequence[Any]) -> bool:
    return _meanings(heading, cells) is not None


def _meanings(heading: str, cells: Sequence[Any]) -> dict[str, Way | None] | None:
    """The way that each value stands for, with None if that is not known; or None if they are not about direction."""
    title = words(heading).removeprefix("is ")
    says_one_way, says_two_way = re.fullmatch(_ONE_WAY, title), re.fullmatch(_TWO_WAY, title)
    if not (says_one_way or says_two_way or _HEADING.search(title)):
        texts = {cell for cell in cells if isinstance(cell, str)}
        if len(texts) > _MOST_VALUES or not any(_SPEAKS_FOR_ITSELF.fullmatch(cell_words(text)) for text in texts):
            return None
    values = list(dict.fromkeys(map(cell_words, cells)))
    if all(map(_COMPASS.fullmatch, values)) and not (says_one_way or says_two_way):
        return None
    meanings = {value: next((way for way, sign in _WAYS.items() if sign.fullmatch(value)), None) for value in values}
    for value in values if says_one_way or says_two_way else ():
        if value in TRUE or value in FALSE or (says_one_way and not value):
            meanings[value] = Way.FORWARD if (value in TRUE) == bool(says_one_way) else Way.BOTH
    if set(values) == {""}:
        return None
    if "" in meanings and meanings[""] is None and set(meanings.values()) <= {None, Way.FORWARD, Way.BACKWARD}:
        meanings[""] = Way.BOTH if any(meanings.values()) else None  # only the exceptions are marked
    return meanings


def _along(graph: PlainGraph, ways: Sequence[Way], options: GraphOptions) -> PlainGraph:
    """A graph that is directed throughout or not at all."""
    both_ways = (Way.BOTH,) if options.directed and set(ways) == {Way.NO_ARROW} else (Way.BOTH, Way.NO_ARROW)
    two_way = [place for place, way in enumerate(ways) if way in both_ways]
    links = [link[::-1] if way is Way.BACKWARD else link for link, way in zip(graph.links, ways, strict=True)]
    listed = {links[place] for place in two_way}
    # Maps of roads hold a two-way street as a link in each direction.
    single = [place for place in two_way if links[place][::-1] not in listed]
    is_spelt_out = graph.directed and not single and Way.NO_ARROW not in ways
    if len(two_way) == len(links) and not options.directed and not is_spelt_out:
        return replace(graph, directed=False)
    if two_way and options.links_fail and not options.directed and not is_spelt_out:
        names = listing(map(replace(graph, directed=False).link_text, two_way))
        raise InputError(
            f"it mixes one-way links with the two-way links {names}, and links that fail must be all of one kind: say "
            "directed=True (--directed) to read each of those as two one-way links that fail independently, or "
            "directed=False (--no-directed) if all links lead both ways"
        )
    doubled = graph.with_links([*range(len(links)), *single])
    return replace(doubled, links=links + [links[place][::-1] for place in single], directed=True)
