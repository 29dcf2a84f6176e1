"""Search for a vertex order for as long as the search costs little beside the diagram that it would save."""

import math

import numpy as np

from survsig.engine.ordering.beam import beam_order
from survsig.engine.ordering.frontier_cost import PricedGraph
from survsig.engine.ordering.sifting import sifted

# Effort is counted in rough nanoseconds and never timed, so that one graph always gets one order.
_PER_BEAM_STEP = 6000
_PER_BEAM_MEMBER = 600
_PER_ARC_SCANNED = 2
_PER_ARC_SWAPPED = 7
_USUAL_FRONTIER = 10
_SHARE_FOR_A_RUN = 0.1
LONGEST_RUN = 4e8
_FIRST_WIDTH = 16
_WIDTH_FACTOR = 8


def best_order(graph: PricedGraph, longest_run: float = LONGEST_RUN) -> list[int]:
    count = len(graph.is_terminal)
    terminals = graph.is_terminal.nonzero()[0].tolist()
    degrees = np.diff(graph.starts)
    scanned = min(degrees.sum(), _USUAL_FRONTIER * (degrees**2).mean())
    per_member = count * (_PER_BEAM_MEMBER + count + _PER_ARC_SCANNED * scanned)
    per_swap = _PER_ARC_SWAPPED * max(degrees.mean(), 3)
    # A beam puts off a terminal for as long as it can, so starts at the terminals are tried apart.
    firsts = [*dict.fromkeys([*terminals[:1], *terminals[-1:]]), None]
    least = math.inf
    best = list(range(count))
    width = int(np.clip(longest_run / 4 / per_member, 1, _FIRST_WIDTH))
    while True:
        effort = count * _PER_BEAM_STEP + width * per_member
        for first in firsts:
            if least < math.inf and effort > min(least * _SHARE_FOR_A_RUN, longest_run):
                return best
            found = beam_order(graph, width, first)
            swaps = min(graph.cost(found) * _SHARE_FOR_A_RUN, 2 * effort, longest_run) / per_swap
            for order in (found, sifted(graph, found, swaps)):
                if (cost := graph.cost(order)) < least:
                    least = cost
                    best = order.tolist()
        width *= _WIDTH_FACTOR
