"""Top-down construction of the BDD of a monotone function from an oracle, which evaluates one state at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from survsig.engine.bdd.builder import UNDECIDED, Search
from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.util.arrays import Ints, NodeIds


def monotone_search(works: Callable[[Sequence[bool]], bool], order: Sequence[int]) -> Search:
    """A state has a bit for each component that works. The function must not be constant."""

    def expand(index: int, states: Ints, outcomes: NodeIds) -> Ints:
        bits = np.unpackbits(states.view(np.uint8), axis=1).repeat(2, axis=0)
        bits[1::2, order[index]] = 1
        undecided = np.zeros(len(order), bool)
        undecided[list(order[index + 1 :])] = True
        # The parent works if all the rest do, and fails if none does. So each child has one thing left to ask.
        for row, decided in enumerate(bits[:, : len(order)].astype(bool)):
            if row % 2:
                outcomes[row] = WORKS if works(decided.tolist()) else UNDECIDED
            else:
                outcomes[row] = UNDECIDED if works((decided | undecided).tolist()) else FAILS
        return np.packbits(bits, axis=1).view(np.int64)

    return Search(order, np.zeros(len(order) // 64 + 1, np.int64), expand)
