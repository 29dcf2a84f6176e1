"""The multi-valued decision diagram (MDD): quasi-reduced, with any number of states and of outcomes.

The states are a multi-state component's own, or say how many of some moments a binary component lives to see.
"""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from survsig.engine.bdd.diagram import BDD, SINKS, constant
from survsig.engine.mdd.reduce import merge_equal_nodes, reachable_levels, unique_rows
from survsig.util.arrays import NodeIds


@dataclass(frozen=True, eq=False)
class MDD:
    """``levels[i][node, state]`` is the node that follows if component ``order[i]`` is in that state.

    The root is node 0, and the nodes past the last level stand for the ``outcomes``.
    """

    order: tuple[str, ...]
    levels: tuple[NodeIds, ...]
    outcomes: tuple[Any, ...]

    @classmethod
    def constant(cls, outcome: Hashable) -> "MDD":
        return cls((), (), (outcome,))

    @classmethod
    def component(cls, name: str, states: int) -> "MDD":
        """Its outcome is that component's state."""
        return cls((name,), (np.arange(states, dtype=np.int32)[None],), tuple(range(states)))

    @classmethod
    def from_bdd(cls, diagram: BDD, names: Sequence[str]) -> "MDD":
        """Its outcome is whether the system works."""
        order = [names[component] for component in diagram.order]
        return _reduced(order, diagram.levels, (False, True), diagram.root)

    @classmethod
    def from_table(cls, order: Sequence[str], table: NodeIds) -> "MDD":
        """The table has an axis for each component, and holds the outcomes."""
        outcomes, nodes = unique_rows(table.reshape(-1, 1))
        levels = []
        for states in reversed(table.shape):
            level, nodes = unique_rows(nodes.reshape(-1, states))
            levels.append(level)
        return _reduced(order, levels[::-1], outcomes[:, 0].tolist(), 0)

    def to_bdd(self, numbers: Mapping[str, int]) -> BDD:
        """The inverse of `from_bdd`, with a level for each of these components, listed in its own order."""
        if not numbers:
            return constant(self.outcomes[0])
        own_levels = dict(zip(self.order, self.levels, strict=True))
        width_after = dict(zip(self.order, self.widths[1:], strict=True))
        width = 1
        children = []
        for name in numbers:
            if name in own_levels:
                children.append(own_levels[name])
                width = width_after[name]
            else:
                children.append(np.arange(width, dtype=np.int32)[:, None].repeat(2, axis=1))
        inner = [level + len(SINKS) for level in children[:-1]]
        last = np.array(self.outcomes)[children[-1]]
        levels = tuple(np.vstack([SINKS, level], dtype=np.int32) for level in [*inner, last])
        return BDD(tuple(numbers.values()), levels, len(SINKS)).reduced()

    @property
    def widths(self) -> list[int]:
        """The nodes of each level, and then the outcomes."""
        return [*map(len, self.levels), len(self.outcomes)]

    @property
    def arcs(self) -> int:
        return sum(level.size for level in self.levels)

    @property
    def nbytes(self) -> int:
        return sum(level.nbytes for level in self.levels)

    @property
    def fingerprint(self) -> Hashable:
        return self.order, tuple(level.tobytes() for level in self.levels), self.outcomes

    def pinned(self, states: Mapping[str, int]) -> "MDD":
        """These components have these states and no others. The result is not reduced."""
        pairs = zip(self.order, self.levels, strict=True)
        levels = (level.take([states[name]], axis=1) if name in states else level for name, level in pairs)
        return MDD(self.order, tuple(levels), self.outcomes)

    def restricted(self, states: Mapping[str, int]) -> "MDD":
        """The diagram of the other components, if these are in these states."""
        return _reduced(self.order, self.pinned(states).levels, self.outcomes, 0)

    def relabelled(self, label: Callable[[Any], Hashable]) -> "MDD":
        return _reduced(self.order, self.levels, tuple(map(label, self.outcomes)), 0)

    def renamed(self, names: Mapping[str, str]) -> "MDD":
        return MDD(tuple(names.get(name, name) for name in self.order), self.levels, self.outcomes)

    def multi_valued(self, least: Callable[[str], int], states: Callable[[str], int]) -> "MDD":
        """Give each binary component so many ``states``, of which those from ``least`` up count as working."""
        columns = ((np.arange(states(name)) >= least(name)).astype(int) for name in self.order)
        levels = [level[:, own] for level, own in zip(self.levels, columns, strict=True)]
        return _reduced(self.order, levels, self.outcomes, 0)

    def walk(self, states: Mapping[str, Any]) -> Any:
        """The number of the outcome, for one state of each component or for arrays of them."""
        nodes = np.zeros(np.shape(next(iter(states.values()), 0)), np.int32)
        for name, level in zip(self.order, self.levels, strict=True):
            nodes = level[nodes, states[name]]
        return nodes


def _reduced(order: Sequence[str], levels: Sequence[NodeIds], outcomes: Sequence[Hashable], root: int) -> MDD:
    reachable, ends = reachable_levels(levels, len(outcomes), root)
    kept, labels = merge_equal_nodes(order, reachable, [outcomes[node] for node in ends.tolist()])
    return MDD(tuple(kept), tuple(kept.values()), labels)
