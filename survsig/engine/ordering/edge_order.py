"""Choose the order in which to cross the edges of a graph."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from survsig.engine.ordering.frontier_cost import PricedGraph
from survsig.engine.ordering.order_search import LONGEST_RUN, best_order

# The places of a few terminals shape the order. Many are spread all over and do not.
_MOST_TERMINALS_THAT_MATTER = 6


def order_edges(
    neighbours: Sequence[Sequence[int]],
    terminals: Sequence[int],
    type_sizes: Sequence[int],
    directed: bool,
    longest_run: float = LONGEST_RUN,
) -> list[tuple[int, int]]:
    """Each edge of a simple graph once, as ``(tail, head)`` in the direction of the sweep.

    Hanging trees and chains offer the search no choice, and would only blur its view. It runs on the
    skeleton that remains without them, and they are put back where the sweep passes.
    """
    anchors = terminals if len(terminals) <= _MOST_TERMINALS_THAT_MATTER else ()
    core, hanging = _strip_trees(neighbours, set(anchors))
    chains = _chains(core, set(anchors))
    index = {vertex: place for place, vertex in enumerate(chains)}
    skeleton = [sorted({index[chain[-1]] for chain in chains[v]} - {index[v]}) for v in chains]
    vertices = list(chains)
    levels_per_edge = sum(map(len, neighbours)) / max(sum(map(len, skeleton)), 1)
    graph = PricedGraph(skeleton, [index[vertex] for vertex in anchors], type_sizes, levels_per_edge, directed)
    sweep = [vertices[place] for place in best_order(graph, longest_run)]

    turn = {vertex: place for place, vertex in enumerate(sweep)}
    touched: set[int] = set()
    edges: list[tuple[int, int]] = []
    for vertex in sweep:
        edges += _tree_edges(hanging, vertex)
        ahead = [chain for chain in chains[vertex] if turn[chain[-1]] >= turn[vertex]]
        # New vertices come last, so that the final one takes this vertex's place on the frontier.
        for chain in sorted(ahead, key=lambda chain: (chain[-1] not in touched, turn[chain[-1]])):
            for tail, head in pairwise(chain):
                if tail != vertex:
                    edges += _tree_edges(hanging, tail)
                edges.append((tail, head))
            touched.add(chain[-1])
    return edges


def order_vertices(edges: Sequence[tuple[int, int]]) -> list[int]:
    """The vertices in the order in which a sweep over ``edges`` leaves them."""
    turn: dict[int, float] = {head: place + 0.5 for place, (_, head) in enumerate(edges)}
    turn |= {tail: place for place, (tail, _) in reversed(list(enumerate(edges)))}
    return sorted(turn, key=turn.__getitem__)


def _strip_trees(
    neighbours: Sequence[Sequence[int]], anchors: set[int]
) -> tuple[dict[int, set[int]], dict[int, list[int]]]:
    """The graph without its hanging trees, and the children of each vertex in them, largest tree first."""
    core = {vertex: set(others) for vertex, others in enumerate(neighbours) if others or vertex in anchors}
    children: dict[int, list[int]] = {}
    weight = dict.fromkeys(core, 1)
    leaves = [vertex for vertex in core if len(core[vertex]) == 1]
    for leaf in leaves:
        if leaf in anchors or len(core[leaf]) != 1:
            continue
        (parent,) = core.pop(leaf)
        core[parent].remove(leaf)
        children.setdefault(parent, []).append(leaf)
        weight[parent] += weight[leaf]
        if len(core[parent]) == 1:
            leaves.append(parent)
    return core, {parent: sorted(below, key=lambda v: -weight[v]) for parent, below in children.items()}


def _tree_edges(children: dict[int, list[int]], root: int) -> list[tuple[int, int]]:
    """From the leaves up. Taking the largest branch first keeps the frontier logarithmic."""
    edges = []
    stack = [(child, root) for child in children.get(root, ())]
    while stack:
        vertex, parent = stack.pop()
        edges.append((vertex, parent))
        stack += [(child, vertex) for child in children.get(vertex, ())]
    return edges[::-1]


def _chains(core: dict[int, set[int]], anchors: set[int]) -> dict[int, list[list[int]]]:
    """For each junction, the paths through vertices of degree two that lead from it to a junction."""
    junctions = {vertex for vertex in core if len(core[vertex]) != 2 or vertex in anchors}

    def leaving(junction: int) -> Iterator[list[int]]:
        for second in sorted(core[junction]):
            chain = [junction, second]
            while chain[-1] not in junctions:
                chain += core[chain[-1]] - {chain[-2]}
            if chain[-1] != junction or chain[1] < chain[-2]:  # a loop is met from both its ends
                yield chain

    chains = {junction: list(leaving(junction)) for junction in sorted(junctions)}
    covered = junctions.union(*(chain for found in chains.values() for chain in found))
    for vertex in core:
        if vertex not in covered:  # a ring with no junction on it
            junctions.add(vertex)
            chains[vertex] = list(leaving(vertex))
            covered.update(chains[vertex][0])
    return chains
