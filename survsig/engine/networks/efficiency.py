"""Global efficiency (Latora and Marchiori, 2001), up to its constant: the sum of 1 / distance over pairs of nodes."""

from collections.abc import Sequence

import numpy as np

from survsig.engine.runtime.jit import Kernel, helper
from survsig.util.arrays import Flags, Floats, Ints

_BITS = 62


def efficiency(nodes: int, links: Ints, lengths: Floats | None, directed: bool, usable: Flags) -> float:
    """Over the ``usable`` links alone. Without ``lengths`` every link has the length 1."""
    if lengths is not None:
        import igraph

        graph = igraph.Graph(nodes, links[usable].tolist(), directed)
        shares: Sequence[float] = graph.harmonic_centrality(None, "out", weights=lengths[usable], normalized=False)
        return sum(shares)
    arcs = links[usable] if directed else np.vstack([links[usable], links[usable, ::-1]])
    work = (nodes // _BITS + 1) * (len(arcs) + nodes) * nodes**0.5
    return _by_steps.for_work(work)(arcs, *np.empty((3, nodes), np.int64))


@helper
def _bit_count(bits: int) -> int:
    bits -= (bits >> 1) & 0x5555555555555555
    bits = (bits & 0x3333333333333333) + ((bits >> 2) & 0x3333333333333333)
    bits = (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0F
    bits += bits >> 8
    bits += bits >> 16
    return (bits + (bits >> 32)) & 0x7F


@Kernel
def _by_steps(arcs: Ints, seen: Ints, newest: Ints, arriving: Ints) -> float:
    """Breadth-first from many nodes at once, each of which is a bit."""
    total = 0.0
    for first in range(0, len(seen), _BITS):
        for node in range(len(seen)):
            seen[node] = newest[node] = 1 << (node - first) if first <= node < first + _BITS else 0
            arriving[node] = 0
        for distance in range(1, len(seen)):
            for arc in range(len(arcs)):
                arriving[arcs[arc, 1]] |= newest[arcs[arc, 0]]
            pairs = 0
            for node in range(len(seen)):
                newest[node] = arriving[node] & ~seen[node]
                seen[node] |= newest[node]
                pairs += _bit_count(newest[node])
            if pairs == 0:
                break
            total += pairs / distance
    return total
