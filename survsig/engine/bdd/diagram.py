"""The quasi-reduced binary decision diagram (BDD) that every kind of system compiles to."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.bdd.unique_table import UNNUMBERED, number_rows
from survsig.util.arrays import NodeIds

FAILS = 0
WORKS = 1
SINKS = np.array([[FAILS, FAILS], [WORKS, WORKS]], np.int32)


@dataclass(frozen=True, eq=False)
class BDD:
    """Level ``i`` decides component ``order[i]``, and no path skips a level.

    ``levels[i][node]`` holds the nodes of level ``i + 1`` that follow if the component has failed (column 0)
    or works (column 1). Nodes 0 and 1 of every level are the sinks, where the system is known to have failed
    or to work. Past the last level there are only the sinks.
    """

    order: tuple[int, ...]
    levels: tuple[NodeIds, ...]
    root: int
    is_reduced: bool = False

    @property
    def nbytes(self) -> int:
        return sum(level.nbytes for level in self.levels)

    @property
    def width(self) -> int:
        return max(map(len, self.levels), default=len(SINKS))

    def padded(self, components: int) -> "BDD":
        """Add a level for each of the components that the outcome does not depend on."""
        rest = sorted(set(range(components)) - set(self.order))
        return BDD((*self.order, *rest), self.levels + (SINKS,) * len(rest), self.root, self.is_reduced)

    def reduced(self) -> "BDD":
        """The reduce operation: from the bottom up, merge the nodes of each level that stand for the same function."""
        if self.is_reduced:
            return self
        merged = np.array([FAILS, WORKS], np.int32)
        levels = []
        for level in reversed(self.levels):
            pairs = merged.take(level).view(np.int64)
            merged = np.full(len(level), UNNUMBERED, np.int32)
            levels.append(number_rows(pairs, merged, 0).view(np.int32).copy())
        return BDD(self.order, tuple(reversed(levels)), int(merged[self.root]), is_reduced=True)

    def dual(self) -> "BDD":
        """The diagram of ``not f(not x)``."""
        return self._negated(slice(None, None, -1))

    def negated(self) -> "BDD":
        return self._negated(slice(None))

    def _negated(self, arcs: slice) -> "BDD":
        def with_sinks_swapped(nodes: NodeIds) -> NodeIds:
            return np.where(nodes <= WORKS, WORKS - nodes, nodes)

        levels = tuple(np.vstack([SINKS, with_sinks_swapped(level[2:, arcs])]) for level in self.levels)
        return BDD(self.order, levels, int(with_sinks_swapped(np.array(self.root))), self.is_reduced)

    def evaluate(self, working: Sequence[bool]) -> bool:
        node = self.root
        for component, level in zip(self.order, self.levels, strict=True):
            node = level[node, int(working[component])]
        return bool(node == WORKS)

    def irrelevant(self) -> list[int]:
        """The components that never change the outcome."""
        pairs = zip(self.order, self.reduced().levels, strict=True)
        return sorted(component for component, level in pairs if (level[:, 0] == level[:, 1]).all())


def constant(works: bool) -> BDD:
    return BDD((), (), WORKS if works else FAILS, is_reduced=True)
