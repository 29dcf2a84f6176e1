"""What an order of a graph's vertices is expected to cost, in rough nanoseconds.

The frontier is the set of vertices that are not yet done but have a neighbour that is. The width of the
diagram grows geometrically with the frontier, and each edge crossed is one level of that width. A node
costs more the later it comes, as its table of counts grows.
"""

import math
from collections.abc import Sequence

import numpy as np

from survsig.util.arrays import Ints

# Fitted to the widths of grids, complete graphs and backbone networks.
_GROWTH = 3.6
_FREE_PLACES = 2.5
_PLACES_PER_BLOCK = 5
_LARGEST_PRICED_FRONTIER = 400
_NANOSECONDS_PER_NODE = 150
_NANOSECONDS_PER_CELL = 0.8
# A system with a larger table is only ever evaluated on its diagram.
_LARGEST_TABLE = 10**8
# Each finished terminal may hang on any block of the frontier; past a few, more change little.
_MOST_PRICED_TERMINALS = 3


class PricedGraph:
    """The neighbours of vertex ``v`` are ``neighbours[starts[v]:starts[v + 1]]``.

    ``prices[terminals done, frontier size]`` is the width to expect, and ``weights[turn]`` the cost of a
    node on one edge, which may stand for several levels.
    """

    def __init__(
        self,
        neighbours: Sequence[Sequence[int]],
        terminals: Sequence[int],
        type_sizes: Sequence[int],
        levels_per_edge: float,
        directed: bool,
    ) -> None:
        self.starts = np.cumsum([0, *map(len, neighbours)], dtype=np.int64)
        self.neighbours = np.array([other for row in neighbours for other in row], np.int64)
        self.is_terminal = np.zeros(len(neighbours), np.int64)
        self.is_terminal[list(terminals)] = 1
        sizes = np.minimum(np.arange(len(neighbours) + 1), _LARGEST_PRICED_FRONTIER)
        # With directions, a sweep that starts away from the terminals has to keep track of who reaches whom.
        exponents = [6 if directed and terminals else 0, 1, 1.3, 2]
        marked = (1 + sizes / _PLACES_PER_BLOCK) ** np.array(exponents)[:, None]
        self.prices = _GROWTH ** (sizes - _FREE_PLACES) * marked
        done = np.linspace(0, 1, len(neighbours) + 1)
        countable = math.prod(size + 1 for size in type_sizes) <= _LARGEST_TABLE
        cells = np.prod(1 + np.outer(type_sizes if countable else [], done), axis=0)
        self.weights = levels_per_edge * (_NANOSECONDS_PER_NODE + _NANOSECONDS_PER_CELL * cells)
        self._tails = np.repeat(np.arange(len(neighbours)), np.diff(self.starts))

    def profile(self, order: Ints) -> Ints:
        """Rows: each vertex's turn; the first turn among its neighbours; then, before each turn, the
        frontier's size and the terminals done; and the edges crossed in each turn.
        """
        count = len(order)
        turns, first_turns, sizes, terminals, edges = profile = np.zeros((5, count + 1), np.int64)
        turns[order] = np.arange(count)
        first_turns[:] = count
        np.minimum.at(first_turns, self._tails, turns[self.neighbours])
        waiting = first_turns < turns
        entering, leaving = (np.bincount(at[waiting], minlength=count) for at in (first_turns, turns))
        sizes[1:] = np.cumsum(entering - leaving)
        terminals[1:] = np.cumsum(self.is_terminal[order])
        ahead = turns[self._tails] < turns[self.neighbours]
        edges[:] = np.bincount(turns[self._tails][ahead], minlength=count + 1)
        return profile

    def cost(self, order: Ints) -> float:
        _, _, sizes, terminals, edges = self.profile(order)
        widths = self.prices[np.minimum(terminals, _MOST_PRICED_TERMINALS), sizes] * self.weights
        return float(edges[:-1] @ (widths[:-1] + widths[1:]) / 2)
