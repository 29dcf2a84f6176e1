"""Search for a vertex order for as long as the search costs little beside the diagram that it would save."""

import math

from survsig.engine.beam import beam_order
from survsig.engine.frontier_cost import PricedGraph
from survsig.engine.sifting import sifted

# Effort is counted in rough nanoseconds and never timed, so that one graph always gets one order.
_PER_BEAM_STEP, _PER_BEAM_MEMBER, _PER_SWAP = 6000, 800, 25
_SHARE_FOR_A_RUN = 0.1
_LONGEST_RUN = 4e8


def best_order(graph: PricedGraph) -> list[int]:
    count, terminals = len(graph.is_terminal), graph.is_terminal.nonzero()[0].tolist()
    # A beam puts off a terminal for as long as it can, so starts at the terminals are tried apart.
    firsts = [*dict.fromkeys([*terminals[:1], *terminals[-1:]]), None]
    least, best = math.inf, list(range(count))
    width = 16 if count < 2000 else 2
    while True:
        effort = count * (_PER_BEAM_STEP + width * (_PER_BEAM_MEMBER + count))
        for first in firsts:
            if least < math.inf and effort > min(least * _SHARE_FOR_A_RUN, _LONGEST_RUN):
                return best
            found = beam_order(graph, width, first)
            swaps = min(graph.cost(found) * _SHARE_FOR_A_RUN, 2 * effort, _LONGEST_RUN) / _PER_SWAP
            for order in (found, sifted(graph, found, swaps)):
                if (cost := graph.cost(order)) < least:
                    least, best = cost, order.tolist()
        width *= 8
