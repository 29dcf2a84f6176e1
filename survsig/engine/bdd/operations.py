"""Apply with "and", and restrict, on BDDs. Both are top-down searches whose states are nodes of the operands."""

from collections.abc import Mapping

import numpy as np

from survsig.engine.bdd.builder import UNDECIDED, Search, search
from survsig.engine.bdd.diagram import BDD, FAILS, WORKS, constant
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Ints, NodeIds


def conjunction(one: BDD, other: BDD, job: Job) -> BDD:
    """Works where both work. The two must have the same order."""
    if not one.order:
        return constant(one.root == other.root == WORKS)
    return conjunction_search(one, other).run(job)


def conjunction_search(one: BDD, other: BDD) -> Search:
    def expand(index: int, pairs: Ints, outcomes: NodeIds) -> Ints:
        left = one.levels[index][pairs[:, 0]].ravel()
        right = other.levels[index][pairs[:, 1]].ravel()
        outcomes[:] = UNDECIDED
        outcomes[(left == WORKS) & (right == WORKS)] = WORKS
        outcomes[(left == FAILS) | (right == FAILS)] = FAILS
        return np.column_stack([left, right]).astype(np.int64)

    return Search(one.order, np.array([one.root, other.root], np.int64), expand)


def restriction(diagram: BDD, fixed: Mapping[int, bool], job: Job) -> BDD:
    """The diagram of the other components, renumbered from 0, when the ``fixed`` ones work or have failed."""
    free = [index for index, component in enumerate(diagram.order) if component not in fixed]
    stops = [*free, len(diagram.order)]
    renumbered = {old: new for new, old in enumerate(sorted(diagram.order[index] for index in free))}

    def through_fixed(nodes: NodeIds, start: int, stop: int) -> NodeIds:
        for index in range(start, stop):
            nodes = diagram.levels[index][nodes, int(fixed[diagram.order[index]])]
        return nodes

    def expand(index: int, nodes: Ints, outcomes: NodeIds) -> Ints:
        children = diagram.levels[free[index]][nodes[:, 0]].ravel()
        return follow(through_fixed(children, free[index] + 1, stops[index + 1]), outcomes)

    root = through_fixed(np.array([diagram.root], np.int32), 0, stops[0])
    if not free:
        return constant(root[0] == WORKS)
    return search([renumbered[diagram.order[index]] for index in free], root.astype(np.int64), expand, job)


def follow(nodes: NodeIds, outcomes: NodeIds) -> Ints:
    """Successor states for a search in which a state is a node of another diagram."""
    outcomes[:] = np.where(nodes <= WORKS, nodes, UNDECIDED)
    return nodes.astype(np.int64).reshape(-1, 1)
