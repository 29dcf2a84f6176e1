"""Catalogues of all small systems."""

import math
from collections import Counter
from fractions import Fraction
from functools import cache

from survsig.errors import InputError, suggestion
from survsig.structure.catalogue_search import Links, block_diagrams, coherent_tables, networks
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.system import System
from survsig.util.checks import whole_number

_HIGHEST_ORDER = {"coherent": 5, "block_diagram": 5, "network": 3}


def catalogue(order: int, kind: str = "coherent") -> tuple[System, ...]:
    """Every system of a kind, up to relabelling, in order of mean life with exponential components.

    kind
        "coherent": the coherent systems of ``order`` components, up to 5.
        "block_diagram": those of them that an undirected graph with failing nodes can show.
        "network": the networks with failing links and ``order`` nodes between s and t, up to 3, and no link s -- t.

    >>> [len(catalogue(order)) for order in (2, 3, 4)]
    [2, 5, 20]
    >>> [sorted(cut) for cut in catalogue(3, "block_diagram")[1].minimal_cut_sets()]
    [['3'], ['1', '2']]
    """
    if not isinstance(kind, str) or kind not in _HIGHEST_ORDER:
        raise InputError(f"kind={kind!r} is not known: {suggestion(str(kind), _HIGHEST_ORDER)}")
    if (order := whole_number(order, "order", 1)) > _HIGHEST_ORDER[kind]:
        raise InputError(f"order={order} is too high: the catalogue of kind {kind!r} ends at {_HIGHEST_ORDER[kind]}")
    return _catalogue(order, kind)


@cache
def _catalogue(order: int, kind: str) -> tuple[System, ...]:
    if kind == "coherent":
        tables = sorted(coherent_tables(order), key=lambda table: _mean_life(table, order))
        return tuple(_from_table(table, order) for table in tables)
    if kind == "network":
        graphs = sorted(networks(order), key=lambda graph: _mean_life(graph[1], len(graph[0])))
        return tuple(_from_links(links, order, "links") for links, _ in graphs)
    graphs = sorted(block_diagrams(order), key=lambda graph: _mean_life(graph[1], order))
    if order == 5:  # both last 0.7 on average, and ReliabilityTheory's users know them in this order
        graphs[11], graphs[12] = graphs[12], graphs[11]
    return tuple(_from_links(links, order, "nodes") for links, _ in graphs)


def _mean_life(table: int, size: int) -> Fraction:
    """Exact, so that equal lives keep the order in which the search found them."""
    counts = Counter(state.bit_count() for state in range(2**size) if table >> state & 1)
    return sum((Fraction(count, working * math.comb(size, working)) for working, count in counts.items()), Fraction())


def _from_table(table: int, order: int) -> System:
    working = [state for state in range(2**order) if table >> state & 1]
    least = [state for state in working if not any(other != state and other & ~state == 0 for other in working)]
    paths = [[bit + 1 for bit in range(order) if state >> bit & 1] for state in least]
    return System.from_path_sets(paths, components=range(1, order + 1))


def _from_links(links: Links, order: int, failing: str) -> System:
    nodes = ["s", *map(str, range(1, order + 1)), "t"]
    return System.from_graph(PlainGraph(nodes, list(links), directed=False), failing=failing)
