"""The product of a diagram with itself, started from the children of each node.

Two children of a node differ in the state of one component. Followed in step through all later levels, they show
what that difference does to the outcome. Birnbaum importance and the checks for monotonicity rest on this, for BDDs
and MDDs alike.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.engine.runtime.jit import Kernel, helper
from survsig.util.arrays import Ints, NodeIds

# Pair 0 of every level stands for all that need no following, such as a node paired with itself.
SETTLED = 0
_SETTLED_PAIR = np.zeros((1, 2), np.int32)
_NO_NODE = -1
# The one move of a binary component.
REPAIR = np.array([[0, 1]], np.int64)


class PairLevel(NamedTuple):
    """``onward[pair, state]`` and ``opened[node, move]`` are rows of ``pairs``, which are nodes of the next level.

    A pair is the node that follows the lower state of a move, and then the one that follows the higher.
    """

    onward: NodeIds
    opened: NodeIds
    pairs: NodeIds


def pair_levels(
    levels: Iterable[NodeIds],
    moves_of: Callable[[int], Ints],
    require: Callable[[int], None],
    bottom: int = _NO_NODE,
    top: int = _NO_NODE,
) -> Iterator[PairLevel]:
    """One for each level, from the root down.

    moves_of
        From a component's number of states, the rows of (lower, higher) states whose children are paired.
    require
        Is told how many arcs the next level will have, and may raise.
    bottom, top
        A pair is settled too if its first node is ``bottom`` or its second is ``top``.
    """
    pairs = _SETTLED_PAIR
    for level in levels:
        nodes, states = level.shape
        moves = moves_of(states)
        onward_arcs = len(pairs) * states
        arcs = onward_arcs + nodes * len(moves)
        require(arcs)
        children = np.empty((arcs, 2), np.int32)
        numbers = np.empty(arcs, np.int32)
        _pair_children.for_work(2 * arcs)(level, pairs, moves, bottom, top, children, numbers)
        onward = numbers[:onward_arcs].reshape(len(pairs), states)
        opened = numbers[onward_arcs:].reshape(nodes, len(moves))
        unique = number_rows(children.view(np.int64), numbers, SETTLED + 1)
        pairs = np.concatenate([_SETTLED_PAIR, unique.view(np.int32)])
        yield PairLevel(onward, opened, pairs)


@helper
def _write(children: NodeIds, numbers: NodeIds, arc: int, lower: int, higher: int, bottom: int, top: int) -> None:
    row = np.uint64(arc)  # an unsigned index spares numba's test for a negative one
    children[row, 0] = lower
    children[row, 1] = higher
    is_settled = (lower == higher) | (lower == bottom) | (higher == top)
    numbers[row] = SETTLED if is_settled else UNNUMBERED


@Kernel
def _pair_children(
    level: NodeIds, pairs: NodeIds, moves: Ints, bottom: int, top: int, children: NodeIds, numbers: NodeIds
) -> None:
    """The successors of each pair, and then the pairs that the children of each node form."""
    states = level.shape[1]
    for state in range(states):
        for pair in range(len(pairs)):
            lower = level[np.uint32(pairs[pair, 0]), state]
            higher = level[np.uint32(pairs[pair, 1]), state]
            _write(children, numbers, pair * states + state, lower, higher, bottom, top)
    for move in range(len(moves)):
        first_arc = len(pairs) * states + move
        lower_state, higher_state = moves[move, 0], moves[move, 1]
        for node in range(len(level)):
            lower = level[node, lower_state]
            higher = level[node, higher_state]
            _write(children, numbers, first_arc + node * len(moves), lower, higher, bottom, top)
