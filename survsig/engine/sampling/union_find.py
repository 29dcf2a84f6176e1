"""An undirected network as a union-find forest. Paths are not compressed, so that a union can be taken back.

The state holds the unions of terminals still missing, a flag for each component, and three places for each node.
"""

from collections.abc import Sequence

import numpy as np

from survsig.engine.networks.network import PERFECT, Network
from survsig.engine.runtime.jit import helper
from survsig.engine.runtime.prefetch import prefetch
from survsig.engine.sampling.wiring import MISSING, Wiring, by_source
from survsig.util.arrays import NodeIds

_FIRST_FLAG = 1
_AHEAD = 4
_CACHED_PLACES = 20_000
_PLACES_IN_A_CACHE_LINE = 16
_PARENT, _NODES, _TERMINALS = range(3)


def wire_forest(network: Network, components: int, working: Sequence[int]) -> Wiring:
    always = components  # stands for whatever cannot fail
    places = _FIRST_FLAG + components + 1 + 3 * np.arange(len(network.node_components))
    rows = []
    for tail, head, own in network.links:
        needed = {own, network.node_components[tail], network.node_components[head]} - {PERFECT} or {always}
        for last in needed:
            flags = [_FIRST_FLAG + other for other in (*(needed - {last}), always, always)]
            rows.append((last, places[tail], places[head], *flags[:2]))
    state = np.zeros(places[-1] + 3, np.int32)
    state[MISSING] = len(network.terminals) - 1
    state[places + _PARENT] = places
    state[places + _NODES] = 1
    state[places[list(network.terminals)] + _TERMINALS] = 1
    return Wiring(True, *by_source(rows, components + 1, 4), state, np.array([always, *working], np.int32))


@helper
def _root(state: NodeIds, node: int) -> int:
    while state[node + _PARENT] != node:
        node = state[node + _PARENT]
    return node


@helper
def prefetch_union(starts: NodeIds, entries: NodeIds, state: NodeIds, order: NodeIds, place: int) -> None:
    """Each stage reads what the one before has fetched."""
    if len(state) > _CACHED_PLACES and place + 3 * _AHEAD < len(order):
        prefetch(starts, order[place + 3 * _AHEAD])
        first = starts[order[place + 2 * _AHEAD]] * entries.shape[1]
        prefetch(entries, first)
        prefetch(entries, first + _PLACES_IN_A_CACHE_LINE - 1)
        for entry in range(starts[order[place + _AHEAD]], starts[order[place + _AHEAD] + 1]):
            for column in range(3):
                prefetch(state, entries[entry, column])


@helper
def union(starts: NodeIds, entries: NodeIds, state: NodeIds, log: NodeIds, logged: int, component: int) -> int:
    state[_FIRST_FLAG + component] = 1
    log[logged] = ~component
    logged += 1
    for entry in range(starts[component], starts[component + 1]):
        if state[entries[entry, 2]] & state[entries[entry, 3]]:
            small = _root(state, entries[entry, 0])
            large = _root(state, entries[entry, 1])
            if small != large:
                if state[small + _NODES] > state[large + _NODES]:
                    small, large = large, small
                if state[small + _TERMINALS] and state[large + _TERMINALS]:
                    state[MISSING] -= 1
                state[small + _PARENT] = large
                state[large + _NODES] += state[small + _NODES]
                state[large + _TERMINALS] += state[small + _TERMINALS]
                log[logged] = small
                logged += 1
    return logged


@helper
def undo_union(state: NodeIds, record: int) -> None:
    if record < 0:
        state[_FIRST_FLAG + ~record] = 0
    else:
        large = state[record + _PARENT]
        state[record + _PARENT] = record
        state[large + _NODES] -= state[record + _NODES]
        state[large + _TERMINALS] -= state[record + _TERMINALS]
        if state[record + _TERMINALS] and state[large + _TERMINALS]:
            state[MISSING] += 1
