"""Cache blocking: cut a BDD into pieces that can be counted inside the cache.

Counting is bound by memory traffic. But a few consecutive levels touch only a few frontier nodes, so
over those levels the diagram falls apart into many small groups that share nothing except the sinks. A
*stage* is such a run of levels, and a *tile* a bundle of its groups with two sinks of its own. A tile reads
main memory at the stage's first level and writes it at the last; in between it stays in the cache. Tiles do
not depend on the number of threads, so neither does the rounding of any sum.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.bdd.diagram import SINKS
from survsig.engine.counting.table_layout import Layout
from survsig.engine.runtime.jit import Kernel, helper
from survsig.util.arrays import Ints, NodeIds

TILE_CELLS = 50_000
# A tile needs enough nodes for its own sinks not to matter, and a stage enough tiles to keep threads even.
LEAST_TILE_NODES = 32
LEAST_TILES = 4
# A group may outgrow a tile by this much: the outer cache is slower, but still beats ending the stage.
GROUP_SLACK = 4
_SINKS = len(SINKS)


@dataclass(frozen=True, eq=False)
class Stage:
    """Levels ``start`` to ``stop``. Tile ``t`` begins with the nodes ``members[bounds[t]:bounds[t + 1]]``
    and writes from slice ``outputs[t]`` on, its sinks first. No tile is ever wider than ``most_nodes``.
    """

    start: int
    stop: int
    members: Ints
    bounds: Ints
    outputs: Ints
    most_nodes: int


def stages(levels: Sequence[NodeIds], layout: Layout) -> Iterator[Stage]:
    start = 0
    while start < len(levels):
        stage = _tiled_stage(levels, layout, start) or _whole_level(layout, start)
        yield stage
        start = stage.stop


def _whole_level(layout: Layout, start: int) -> Stage:
    width = len(layout.spans[start])
    after = layout.slices(start + 1)
    bounds, outputs = np.array([[0, width], [0, after.sum(dtype=np.int64)]], np.int64)
    return Stage(start, start + 1, np.arange(width, dtype=np.int64), bounds, outputs, max(width, len(after)))


def _tiled_stage(levels: Sequence[NodeIds], layout: Layout, start: int) -> Stage | None:
    width = len(layout.spans[start])
    if width < LEAST_TILES * LEAST_TILE_NODES:
        return None
    tile_nodes = max(TILE_CELLS // math.prod(layout.shapes[start]), LEAST_TILE_NODES)
    if width < 2 * tile_nodes:
        return None
    limit = min(GROUP_SLACK * tile_nodes, width // LEAST_TILES)

    # A union-find forest over the first layer; `owners` ties each node of the current layer to it.
    forest = np.arange(width, dtype=np.int32)
    owners = np.arange(width, dtype=np.int32)
    peaks = np.ones(width, np.int32)
    stop = start
    while stop + 1 < len(levels):
        trial_forest = forest.copy()
        trial_peaks = peaks.copy()
        next_owners = np.full(len(layout.spans[stop + 1]), -1, np.int32)
        union = _union_groups.for_work(8 * len(owners))
        if union(levels[stop], owners, next_owners, trial_forest, trial_peaks, np.zeros_like(peaks)) > limit:
            break
        forest = trial_forest
        peaks = trial_peaks
        owners = next_owners
        stop += 1
    if stop == start:
        return None

    leaders = np.empty(width, np.int32)
    _find_all.for_work(2 * width)(forest, leaders)
    weights = np.where(leaders == np.arange(width), peaks, 0)
    tile_of = ((np.cumsum(weights) - weights) // tile_nodes)[leaders]
    tile_of = (np.cumsum(np.bincount(tile_of) > 0) - 1)[tile_of]
    tile_of[:_SINKS] = 0
    slices = layout.slices(stop)
    tiles = tile_of.max() + 1
    sink_slices = slices[:_SINKS].sum()
    written = np.bincount(tile_of[owners[_SINKS:]], slices[_SINKS:], tiles) + sink_slices
    return Stage(
        start,
        stop,
        members=np.argsort(tile_of.astype(np.min_scalar_type(len(written))), kind="stable"),
        bounds=np.cumsum([0, *np.bincount(tile_of)], dtype=np.int64),
        outputs=np.cumsum([0, *written], dtype=np.int64),
        most_nodes=int(np.bincount(tile_of, weights).max()) + _SINKS,
    )


@helper
def _find(forest: NodeIds, node: int) -> int:
    while forest[node] != node:
        forest[node] = forest[forest[node]]
        node = forest[node]
    return node


@Kernel
def _find_all(forest: NodeIds, leaders: NodeIds) -> None:
    for node in range(len(forest)):
        leaders[node] = _find(forest, node)


@Kernel
def _union_groups(
    level: NodeIds, owners: NodeIds, next_owners: NodeIds, forest: NodeIds, peaks: NodeIds, counts: NodeIds
) -> int:
    """Unite the groups that share a child, and return the most nodes that a group has in any layer."""
    for node in range(_SINKS, len(owners)):
        for works in range(2):
            child = level[node, works]
            if child < _SINKS:
                continue
            if next_owners[child] < 0:
                next_owners[child] = owners[node]
            elif next_owners[child] != owners[node]:
                one = _find(forest, next_owners[child])
                other = _find(forest, owners[node])
                if one != other:
                    forest[max(one, other)] = min(one, other)
                    peaks[min(one, other)] += peaks[max(one, other)]
    largest = 0
    for child in range(_SINKS, len(next_owners)):
        leader = next_owners[child] = _find(forest, next_owners[child])
        counts[leader] += 1
        peaks[leader] = max(peaks[leader], counts[leader])
        largest = max(largest, peaks[leader])
    return largest
