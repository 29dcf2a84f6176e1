"""Give a block diagram the junctions that its drawing has and its graph lacks.

Where one parallel group follows another, the graph links every exit of the first to every entrance of the second.
A sweep would have to hold all of them at once. One perfect node in between does the same job.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeAlias

from survsig.engine.networks.network import PERFECT, Link, Network

Nodes: TypeAlias = set[int]
Adjacency: TypeAlias = defaultdict[int, Nodes]


def with_junctions(network: Network) -> Network:
    """For a network with perfect links, none of them parallel."""
    after: Adjacency = defaultdict(set)
    for tail, head, _ in network.links:
        after[tail].add(head)
        if not network.directed:
            after[head].add(tail)
    if network.directed:
        joins = _shared_successors(after)
    elif len(network.terminals) == 2:
        joins = _series_joins(after, *network.terminals)
    else:
        return network
    nodes = list(network.node_components)
    links = set(network.links)
    for tails, heads in joins:
        if len(tails) > 1 and len(heads) > 1:
            links -= {Link(tail, head, PERFECT) for tail in tails for head in heads}
            if not network.directed:
                links -= {Link(head, tail, PERFECT) for tail in tails for head in heads}
            links |= {Link(tail, len(nodes), PERFECT) for tail in tails}
            links |= {Link(len(nodes), head, PERFECT) for head in heads}
            nodes.append(PERFECT)
    return replace(network, node_components=nodes, links=sorted(links))


def _shared_successors(after: Adjacency) -> Iterator[tuple[Nodes, Nodes]]:
    sharing = defaultdict(set)
    for node, heads in after.items():
        sharing[frozenset(heads)].add(node)
    return ((tails, set(heads)) for heads, tails in sharing.items())


def _series_joins(adjacent: Adjacency, source: int, target: int) -> Iterator[tuple[Nodes, Nodes]]:
    """Take the graph apart into parallel and series blocks, each known by its entrances and exits.

    Without directions a junction also joins the exits to one another. That is harmless only where the links that
    it replaces are the sole way from a block's entrances to its exits.
    """
    blocks = [({source}, {target})]
    while blocks:
        all_entrances, all_exits = blocks.pop()
        unvisited = set(all_entrances)
        while unvisited:
            branch = _parents(adjacent, [unvisited.pop()]).keys()
            entrances = all_entrances.intersection(branch)
            exits = all_exits.intersection(branch)
            unvisited -= entrances
            path = _shortest_path(adjacent, entrances, exits)
            start = 0
            for place in range(1, len(path)):
                first = _first_part(adjacent, [*entrances, *path[start:place]], path[place], exits)
                if first is None:
                    continue
                tails = adjacent[path[place]] & first
                heads = adjacent[path[place - 1]] - first
                for one_side, other_side in ((tails, heads), (heads, tails)):
                    for node in one_side:
                        adjacent[node] -= other_side
                yield tails, heads
                blocks.append((entrances, tails))
                entrances = heads
                start = place
            if start:
                blocks.append((entrances, exits))


def _parents(adjacent: Adjacency, roots: Iterable[int]) -> dict[int, int | None]:
    """Breadth first, so the keys are in order of distance."""
    parents: dict[int, int | None] = dict.fromkeys(roots)
    queue = list(parents)
    for node in queue:
        for other in adjacent[node]:
            if other not in parents:
                parents[other] = node
                queue.append(other)
    return parents


def _shortest_path(adjacent: Adjacency, entrances: Nodes, exits: Nodes) -> list[int]:
    parents = _parents(adjacent, entrances)
    node = next((node for node in parents if node in exits), None)
    path = []
    while node is not None:
        path.append(node)
        node = parents[node]
    return path[::-1]


def _first_part(adjacent: Adjacency, known: list[int], head: int, exits: Nodes) -> Nodes | None:
    """The nodes before a series join across the link from the last of ``known`` to ``head``, if there is one.

    A node of the first part has no neighbours beyond the join, or else the same as the link's tail has. Every other
    neighbour belongs to the first part too (Cunningham's test for a split, 1982).
    """
    tail = known[-1]
    first = set(known)
    queue = list(known)
    while queue:
        node = queue.pop()
        if node == head or node in exits:
            return None
        neighbours = adjacent[node] ^ adjacent[tail] if head in adjacent[node] else adjacent[node]
        forced = neighbours - first
        if head in forced:
            return None
        first |= forced
        queue.extend(forced)
    return first
