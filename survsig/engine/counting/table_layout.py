"""The shape of each node's table of counts.

Every node has a table with one axis for each type: how many paths from the root reach the node with that
many components of the type working. The table grows by one along an axis at each level of that type. Along
the outermost axis a node stores only its *span*, the range of slices in which it can have a count at all.
"""

import math
from collections.abc import Sequence

import numpy as np

from survsig.engine.bdd.diagram import SINKS
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import NodeIds

LOW, HIGH = range(2)
_EMPTY = 2**30


class Layout:
    """Shapes and spans of every layer. Layer ``i`` holds the nodes of level ``i``; the last only the sinks."""

    def __init__(self, level_types: Sequence[int], types: int, root: int = len(SINKS)) -> None:
        # The type that is still growing at the end goes outermost, where a shift moves the longest runs.
        last_level = {kind: index for index, kind in enumerate(level_types)}
        outermost_first = sorted(range(types), key=lambda kind: -last_level.get(kind, -1))
        self.axis_of_type = [outermost_first.index(kind) for kind in range(types)]
        self.axes = [self.axis_of_type[kind] for kind in level_types]
        self.shapes = [(1,) * types]
        self.spans = [np.zeros((max(root + 1, len(SINKS)), 2), np.int32)]
        self.spans[0][root, HIGH] = 1

    def extend(self, levels: Sequence[NodeIds]) -> None:
        """Add the layer that follows each of these levels, unless it is there already."""
        for index in range(len(self.spans) - 1, len(levels)):
            level = levels[index]
            axis = self.axes[index]
            is_last = index + 1 == len(levels)
            width = int(level.max()) + 1 if is_last else len(levels[index + 1])
            spans = np.empty((width, 2), np.int32)
            _next_spans.for_work(4 * len(level))(level, int(axis == 0), self.spans[index], spans)
            self.spans.append(spans)
            self.shapes.append(tuple(size + (place == axis) for place, size in enumerate(self.shapes[index])))

    @property
    def table_shape(self) -> tuple[int, ...]:
        """The last layer's shape, in the order of the types."""
        return tuple(self.shapes[-1][axis] for axis in self.axis_of_type)

    def drop_costlier_sink(self) -> int:
        """Store no table for it, and return the sink that is kept."""
        work = np.zeros(len(SINKS))
        for layer in range(len(self.spans)):
            work += self.slices(layer)[: len(SINKS)] * float(self.slice_cells(layer))
        kept = int(np.argmin(work))
        for spans in self.spans:
            spans[1 - kept] = 0
        return kept

    def slice_cells(self, layer: int) -> int:
        return math.prod(self.shapes[layer][1:])

    def slices(self, layer: int) -> NodeIds:
        """How many slices each node stores."""
        return self.spans[layer][:, HIGH] - self.spans[layer][:, LOW]

    def cells(self, layer: int) -> int:
        return int(self.slices(layer).sum(dtype=np.int64)) * self.slice_cells(layer)


@Kernel
def _next_spans(level: NodeIds, shift: int, spans: NodeIds, following: NodeIds) -> None:
    for node in range(len(following)):
        following[node, LOW] = _EMPTY
        following[node, HIGH] = 0
    for node in range(len(spans)):
        if spans[node, HIGH] > 0:
            for works in range(2):
                child = level[node, works]
                following[child, LOW] = min(following[child, LOW], spans[node, LOW] + works * shift)
                following[child, HIGH] = max(following[child, HIGH], spans[node, HIGH] + works * shift)
    for node in range(len(following)):
        following[node, LOW] = min(following[node, LOW], following[node, HIGH])
