"""Enumerate small structures, one for each way of relabelling the components.

A structure function of up to 5 components is one 32-bit truth table: bit ``x`` says whether the system works when
just the components in the bits of ``x`` do.
"""

import itertools
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Tables: TypeAlias = NDArray[np.uint32]
# Node 0 is s, nodes 1 to order are the inner ones, and the last is t.
Links: TypeAlias = tuple[tuple[int, int], ...]


def coherent_tables(order: int) -> list[int]:
    """A monotone function is a pair of them in one component fewer, the first nowhere above the second."""
    tables = np.array([0, 1], np.uint32)
    for known in range(order):
        failed, works = np.nonzero(tables[:, None] & ~tables == 0)
        tables = tables[failed] | tables[works] << np.uint32(2**known)
    coherent = tables[_all_relevant(tables, order)]
    return [int(table) for table in np.unique(_least_relabelled(coherent, order))]


def block_diagrams(order: int) -> list[tuple[Links, int]]:
    """Of the graphs whose failing nodes give each coherent function, the first, with its truth table."""
    pairs = _possible_links(order)
    inner = [pair for pair in pairs if pair[0] > 0 and pair[1] <= order]
    # The three axes are the links from s, those between components and those to t, so that the search is shared.
    from_source = [(0, node) for node in range(1, order + 1)]
    to_target = [(node, order + 1) for node in range(1, order + 1)]
    groups = [from_source, inner, to_target]
    axes = np.ix_(*(np.arange(2 ** len(group)) for group in groups))
    has = {
        pair: (axis >> bit & 1).astype(np.uint32)
        for group, axis in zip(groups, axes, strict=True)
        for bit, pair in enumerate(group)
    }
    works = dict(enumerate(_component_tables(order), 1))
    reached = {node: has[0, node] * works[node] for node in works}
    for _, (u, v) in itertools.product(range(order - 1), inner):
        reached[u] = reached[u] | has[u, v] * (reached[v] & works[u])
        reached[v] = reached[v] | has[u, v] * (reached[u] & works[v])
    tables: Any = np.uint32(0)
    for node in works:
        tables = tables | has[node, order + 1] * reached[node]
    by_number = np.empty(2 ** len(pairs), np.uint32)
    by_number[sum(has[pair] << np.uint32(bit) for bit, pair in enumerate(reversed(pairs)))] = tables

    distinct, numbers = np.unique(by_number, return_index=True)
    numbers = np.sort(numbers[_all_relevant(distinct, order)])
    firsts = np.unique(_least_relabelled(by_number[numbers], order), return_index=True)[1]
    return [(_numbered(pairs, int(number)), int(by_number[number])) for number in numbers[np.sort(firsts)]]


def networks(order: int) -> Iterator[tuple[Links, int]]:
    """Graphs with every node and link on a path from s to t, and the truth table of their failing links."""
    pairs = _possible_links(order)
    end = order + 1
    inner_orders = list(itertools.permutations(range(1, end)))
    relabellings = [(first, *inner, end - first) for first in (0, end) for inner in inner_orders]
    seen: set[frozenset[frozenset[int]]] = set()
    for number in range(2 ** len(pairs)):
        links = _numbered(pairs, number)
        if frozenset(map(frozenset, links)) in seen or len({node for link in links for node in link}) <= end:
            continue
        seen.update(frozenset(frozenset((new[u], new[v])) for u, v in links) for new in relabellings)
        works = _component_tables(len(links))
        reached = [2**2 ** len(links) - 1] + [0] * end
        for _, ((u, v), link_works) in itertools.product(range(end), zip(links, works, strict=True)):
            passed = (reached[u] | reached[v]) & link_works
            reached[u], reached[v] = reached[u] | passed, reached[v] | passed
        if all(_depends_on(reached[end], link, link_works) for link, link_works in enumerate(works)):
            yield links, reached[end]


def _possible_links(order: int) -> Links:
    return tuple(pair for pair in itertools.combinations(range(order + 2), 2) if pair != (0, order + 1))


def _numbered(pairs: Links, number: int) -> Links:
    """Graphs are counted in binary, with the first possible link as the highest digit."""
    return tuple(pair for place, pair in enumerate(pairs, 1) if number >> (len(pairs) - place) & 1)


def _component_tables(order: int) -> list[int]:
    return [sum(1 << state for state in range(2**order) if state >> component & 1) for component in range(order)]


def _depends_on(table: Any, component: int, works: int) -> Any:
    return ((table ^ table << 2**component) & works) != 0


def _all_relevant(tables: Tables, order: int) -> Any:
    return np.all([_depends_on(tables, *pair) for pair in enumerate(_component_tables(order))], axis=0)


def _least_relabelled(tables: Tables, order: int) -> Tables:
    states = np.arange(2**order)
    outcomes = tables[:, None] >> states & 1
    bits = states[:, None] >> np.arange(order) & 1
    places = bits @ (1 << np.array(list(itertools.permutations(range(order)))).T)
    return np.asarray((outcomes.astype(float) @ 2.0**places).min(axis=1), np.uint32)
