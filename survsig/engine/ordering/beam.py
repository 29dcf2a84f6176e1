"""Beam search for an order of a graph's vertices that keeps the frontier small."""

import random

import numpy as np
from numpy.typing import NDArray

from survsig.engine.ordering.frontier_cost import PricedGraph
from survsig.engine.runtime.jit import Kernel, helper
from survsig.util.arrays import Floats, Ints

_UNTOUCHED, _FRONTIER, _DONE = range(3)
# A frontier is still being paid for several steps after it was made.
_LOOKAHEAD = 12.0
# Columns of a candidate move.
_PARENT, _VERTEX, _SIZE, _TERMINALS, _HASH = range(5)


def beam_order(graph: PricedGraph, width: int, first: int | None) -> Ints:
    """The cheapest order found, from the vertex ``first`` if given."""
    count = len(graph.is_terminal)
    keys = np.frombuffer(random.Random(0).randbytes(8 * count), np.int64).copy()

    status, next_status = np.zeros((2, width, count), np.int8)
    kept = np.zeros((width, 5), np.int64)
    costs = np.zeros(width)
    moves = np.empty((width * count, 5), np.int64)
    move_costs, ranks = np.empty((2, width * count))
    history = np.empty((count, width, 2), np.int64)
    seen_at = np.full(count, -1, np.int64)
    table = np.empty(1 << (2 * width).bit_length(), np.int64)

    work = count * width * (count / 4 + 40)
    propose = _propose.for_work(work)
    accept = _accept.for_work(work / 4)
    alive = 1
    for step in range(count):
        forced = first if step == 0 and first is not None else -1
        proposed = propose(
            graph.starts,
            graph.neighbours,
            graph.is_terminal,
            keys,
            graph.prices,
            forced,
            status,
            kept,
            costs,
            alive,
            seen_at,
            moves,
            move_costs,
            ranks,
        )
        best_first = ranks[:proposed].argsort(kind="stable")
        alive = accept(
            graph.starts,
            graph.neighbours,
            moves,
            move_costs,
            best_first,
            table,
            status,
            next_status,
            kept,
            costs,
            history[step],
        )
        status, next_status = next_status, status

    order = []
    member = 0
    for step in reversed(range(count)):
        member, vertex = history[step, member].tolist()
        order.append(vertex)
    return np.array(order[::-1], np.int64)


@helper
def _untouched_and_open(starts: Ints, neighbours: Ints, status: NDArray[np.int8], vertex: int) -> tuple[int, int]:
    untouched = still_open = 0
    for place in range(starts[vertex], starts[vertex + 1]):
        untouched += int(status[neighbours[place]] == _UNTOUCHED)
        still_open += int(status[neighbours[place]] != _DONE)
    return untouched, still_open


@helper
def _candidates(starts: Ints, neighbours: Ints, status: NDArray[np.int8], seen: Ints, moves: Ints, count: int) -> int:
    """Append the frontier and its untouched neighbours; with no frontier, every untouched vertex."""
    first = count
    for vertex in range(len(status)):
        if status[vertex] == _FRONTIER:
            moves[count, _VERTEX] = vertex
            count += 1
    for move in range(first, count):
        vertex = moves[move, _VERTEX]
        for place in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[place]
            if status[other] == _UNTOUCHED and seen[other] < 0:
                seen[other] = 1
                moves[count, _VERTEX] = other
                count += 1
    for move in range(first, count):
        seen[moves[move, _VERTEX]] = -1
    if count == first:
        for vertex in range(len(status)):
            if status[vertex] == _UNTOUCHED:
                moves[count, _VERTEX] = vertex
                count += 1
    return count


@Kernel
def _propose(
    starts: Ints,
    neighbours: Ints,
    is_terminal: Ints,
    keys: Ints,
    prices: Floats,
    forced: int,
    status: NDArray[np.int8],
    kept: Ints,
    costs: Floats,
    alive: int,
    seen: Ints,
    moves: Ints,
    move_costs: Floats,
    ranks: Floats,
) -> int:
    count = 0
    for parent in range(alive):
        first = count
        moves[first, _VERTEX] = forced
        stop = first + 1 if forced >= 0 else _candidates(starts, neighbours, status[parent], seen, moves, first)
        for candidate in range(first, stop):
            vertex = moves[candidate, _VERTEX]
            untouched, edges = _untouched_and_open(starts, neighbours, status[parent], vertex)
            leaves_frontier = int(status[parent, vertex] == _FRONTIER)
            # A move that only shrinks the frontier cannot be regretted, so it needs no rivals.
            is_free = untouched == 0 and leaves_frontier == 1
            if is_free:
                count = first
            size = kept[parent, _SIZE] + untouched - leaves_frontier
            terminals = min(kept[parent, _TERMINALS] + is_terminal[vertex], len(prices) - 1)
            moves[count, _PARENT] = parent
            moves[count, _VERTEX] = vertex
            moves[count, _SIZE] = size
            moves[count, _TERMINALS] = terminals
            moves[count, _HASH] = kept[parent, _HASH] ^ keys[vertex]
            before = prices[kept[parent, _TERMINALS], kept[parent, _SIZE]]
            move_costs[count] = costs[parent] + edges * (before + prices[terminals, size]) / 2
            ranks[count] = move_costs[count] + _LOOKAHEAD * prices[terminals, size]
            count += 1
            if is_free:
                break
    return count


@Kernel
def _accept(
    starts: Ints,
    neighbours: Ints,
    moves: Ints,
    move_costs: Floats,
    best_first: Ints,
    table: Ints,
    status: NDArray[np.int8],
    next_status: NDArray[np.int8],
    kept: Ints,
    costs: Floats,
    history: Ints,
) -> int:
    """Make the best moves that lead to different sets of finished vertices."""
    for place in range(len(table)):
        table[place] = -1
    alive = 0
    for move in best_first:
        place = moves[move, _HASH] & (len(table) - 1)
        while table[place] >= 0 and kept[table[place], _HASH] != moves[move, _HASH]:
            place = (place + 1) & (len(table) - 1)
        if table[place] >= 0:
            continue
        table[place] = alive
        parent, vertex = moves[move, _PARENT], moves[move, _VERTEX]
        for column in range(moves.shape[1]):
            kept[alive, column] = moves[move, column]
        costs[alive] = move_costs[move]
        history[alive, 0] = parent
        history[alive, 1] = vertex
        for other in range(status.shape[1]):
            next_status[alive, other] = status[parent, other]
        next_status[alive, vertex] = _DONE
        for edge in range(starts[vertex], starts[vertex + 1]):
            next_status[alive, neighbours[edge]] = max(status[parent, neighbours[edge]], _FRONTIER)
        alive += 1
        if alive == len(kept):
            break
    return alive
