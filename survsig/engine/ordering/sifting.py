"""Sifting: improve an order by sliding one vertex at a time to a better turn.

A beam decides on what it has seen so far, and so wanders wherever the frontier stays level. Sliding sees
what each choice costs later.
"""

import numpy as np

from survsig.engine.ordering.frontier_cost import PricedGraph
from survsig.engine.runtime.jit import Kernel, helper
from survsig.util.arrays import Floats, Ints

_TURN, _FIRST_TURN, _SIZE, _TERMINALS = range(4)
_LONGEST_SLIDE = 128


def sifted(graph: PricedGraph, order: Ints, swaps: float) -> Ints:
    """The order after about this many swaps of neighbouring turns."""
    reach = min(len(order), _LONGEST_SLIDE)
    slides = int(swaps / reach)
    rng = np.random.default_rng(0)
    origins = rng.integers(len(order), size=slides)
    distances = rng.integers(-reach, reach + 1, size=slides)
    order = order.copy()
    _slide.for_work(10 * swaps)(
        graph.starts,
        graph.neighbours,
        graph.is_terminal,
        graph.prices,
        graph.weights,
        order,
        graph.profile(order),
        origins,
        distances,
    )
    return order


@helper
def _swap(
    starts: Ints, neighbours: Ints, is_terminal: Ints, prices: Floats, order: Ints, profile: Ints, turn: int
) -> float:
    """Exchange this turn and the next, which changes only the frontier between them. Return the rise in price."""
    later = order[turn]
    sooner = order[turn + 1]
    size = profile[_SIZE, turn] - int(profile[_FIRST_TURN, sooner] < turn)
    for place in range(starts[later], starts[later + 1]):
        profile[_FIRST_TURN, neighbours[place]] += int(profile[_FIRST_TURN, neighbours[place]] == turn)
    for place in range(starts[sooner], starts[sooner + 1]):
        other = neighbours[place]
        size += int((profile[_FIRST_TURN, other] >= turn) & (profile[_TURN, other] >= turn))
        profile[_FIRST_TURN, other] = min(profile[_FIRST_TURN, other], turn)
    terminals = profile[_TERMINALS, turn] + is_terminal[sooner]
    most = len(prices) - 1
    new_price = prices[min(terminals, most), size]
    old_price = prices[min(profile[_TERMINALS, turn + 1], most), profile[_SIZE, turn + 1]]
    order[turn] = sooner
    order[turn + 1] = later
    profile[_TURN, sooner] = turn
    profile[_TURN, later] = turn + 1
    profile[_SIZE, turn + 1] = size
    profile[_TERMINALS, turn + 1] = terminals
    return float(new_price - old_price)


@Kernel
def _slide(
    starts: Ints,
    neighbours: Ints,
    is_terminal: Ints,
    prices: Floats,
    weights: Floats,
    order: Ints,
    profile: Ints,
    origins: Ints,
    distances: Ints,
) -> None:
    for slide in range(len(origins)):
        turn = best_turn = origins[slide]
        stop = min(max(turn + distances[slide], 0), len(order) - 1)
        rise = least = 0.0
        returning = False
        while turn != stop:
            step = 1 if stop > turn else -1
            first = min(turn, turn + step)
            rise += weights[first + 1] * _swap(starts, neighbours, is_terminal, prices, order, profile, first)
            turn += step
            if not returning and rise <= least:  # ties go to the farthest, to get across level ground
                least = rise
                best_turn = turn
            if not returning and turn == stop:
                returning = True
                stop = best_turn
