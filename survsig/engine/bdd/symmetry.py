"""The check for symmetry: whether some components can change places without changing the system."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from survsig.engine.bdd.diagram import BDD


def unlike_pair(diagram: BDD, components: Sequence[int]) -> tuple[int, int] | None:
    """Two of the components that cannot change places, or None if only the number of them that work matters.

    Swaps of neighbours make up every permutation. Two components can be swapped if "the first failed and the second
    works" always leads to the same node of the reduced diagram as the reverse.
    """
    reduced = diagram.reduced()
    place_of = {component: place for place, component in enumerate(reduced.order)}
    for first, second in pairwise(sorted(place_of[component] for component in components)):
        reached = np.array([reduced.root])
        for level in reduced.levels[:first]:
            reached = np.unique(level[reached])
        pairs = reduced.levels[first][reached]
        for level in reduced.levels[first + 1 : second]:
            pairs = np.unique(np.concatenate([level[pairs, 0], level[pairs, 1]]), axis=0)
        level = reduced.levels[second]
        if (level[pairs[:, 0], 1] != level[pairs[:, 1], 0]).any():
            return reduced.order[first], reduced.order[second]
    return None
