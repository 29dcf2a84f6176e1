"""Count through one stage: a node's table is the sum of its parents', shifted where the component works."""

import math
from collections.abc import Sequence

import numpy as np

from survsig.engine.bdd.diagram import SINKS
from survsig.engine.counting.table_layout import HIGH, LOW, Layout
from survsig.engine.counting.tiling import Stage
from survsig.engine.counting.vector_add import add_run
from survsig.engine.runtime.jit import Kernel, helper
from survsig.engine.runtime.threads import in_shares
from survsig.util.arrays import Cells, Ints, NodeIds

_SINKS = len(SINKS)
# Columns of a stage's geometry, one row for each level. Below the outermost axis a slice is BLOCKS runs of
# LENGTH * INNER cells, where LENGTH is the axis that grows. NODES and CHILDREN are rows of the stacked arrays.
_OUTERMOST, _BLOCKS, _LENGTH, _INNER, _NODES, _CHILDREN = range(6)


def scratch_cells(stage: Stage, layout: Layout) -> int:
    """What one thread needs for the layers inside the stage."""
    if stage.stop == stage.start + 1:
        return 0
    return 2 * stage.most_nodes * math.prod(layout.shapes[stage.stop - 1])


def count_stage(
    stage: Stage,
    levels: Sequence[NodeIds],
    layout: Layout,
    source: Cells,
    places: Ints,
    target: Cells,
    scratch: Cells,
    modulus: int,
    normalised: bool,
) -> Ints:
    """Fill ``target`` from ``source``, where each node's table starts at the slice given in ``places``.

    Returns the places in the target. With ``normalised`` a cell holds its count divided by the number of all
    states with those components working, which cannot overflow.
    """
    spans = layout.spans[stage.start : stage.stop + 1]
    geometry = _geometry(stage, layout)
    children = np.concatenate(levels[stage.start : stage.stop])
    all_spans = np.concatenate(spans)
    next_places = np.empty(len(spans[-1]), np.int64)
    work = (stage.stop - stage.start) * (len(target) + 20 * len(places))
    kernel = _count_tiles.for_work(work / (1 if normalised else 2))

    def count_share(share: int, shares: int) -> None:
        tiles = len(stage.bounds) - 1
        length = layout.shapes[stage.stop][0]
        # Tiles are dealt out in turn. A lone tile of one level is shared out by slices.
        by_slices = (0, 1, length * share // shares, length * (share + 1) // shares)
        deal = by_slices if tiles == len(geometry) == 1 else (share, shares, 0, length)
        queues = np.empty((2, stage.most_nodes, 2), np.int64)
        queued_at = np.zeros(max(map(len, spans)), np.int32)
        kernel(
            *deal,
            stage.members,
            stage.bounds,
            stage.outputs,
            geometry,
            children,
            all_spans,
            source,
            places,
            target,
            next_places,
            scratch[share].reshape(2, -1),
            queues,
            queued_at,
            modulus,
            normalised,
        )

    in_shares(count_share, work / 2)
    if len(stage.bounds) > 2:
        cells = layout.slice_cells(stage.stop)
        sink_cells = int(layout.slices(stage.stop)[:_SINKS].sum()) * cells
        _gather_sinks.for_work(len(stage.bounds))(target, stage.outputs[1:-1] * cells, sink_cells, modulus)
    return next_places


def _geometry(stage: Stage, layout: Layout) -> Ints:
    rows = []
    first_node = 0
    for level in range(stage.start, stage.stop):
        axis = layout.axes[level]
        shape = layout.shapes[level]
        blocks = math.prod(shape[1:axis])
        inner = math.prod(shape[axis + 1 :])
        first_child = first_node + len(layout.spans[level])
        rows.append((axis == 0, blocks, shape[axis], inner, first_node, first_child))
        first_node = first_child
    return np.array(rows, np.int64)


@Kernel
def _gather_sinks(target: Cells, starts: Ints, count: int, modulus: int) -> None:
    for start in starts:
        add_run(target, 0, target, start, count, modulus)


@helper
def _add_weighted(
    target: Cells, to: int, source: Cells, start: int, first: int, count: int, works: int, step: Ints
) -> None:
    """Add positions ``first`` onwards of the growing axis, each times the probability of the component's state."""
    inner, length = step[_INNER], step[_LENGTH]
    scale = 1 / length
    if works:
        weight = first + 1.0
        slope = 1.0
    else:
        weight = length - first + 0.0
        slope = -1.0
    if inner == 1:
        for cell in range(count):
            target[np.uint64(to + cell)] += (weight + slope * cell) * scale * source[np.uint64(start + cell)]
        return
    for position in range(count):
        factor = (weight + slope * position) * scale
        for cell in range(position * inner, (position + 1) * inner):
            target[np.uint64(to + cell)] += factor * source[np.uint64(start + cell)]


@helper
def _count_level(
    step: Ints,
    low: int,
    high: int,
    children: NodeIds,
    spans: NodeIds,
    source: Cells,
    parents: Ints,
    target: Cells,
    place: int,
    queue: Ints,
    queued_at: NodeIds,
    modulus: int,
    normalised: bool,
) -> int:
    """Slices ``low`` to ``high`` of the children of ``parents``, which are (node, place) pairs.

    The children's tables go to the target from ``place`` on, and their pairs to the queue. Returns how many.
    """
    outermost = step[_OUTERMOST]
    blocks = step[_BLOCKS]
    length = step[_LENGTH]
    inner = step[_INNER]
    nodes, first_child = step[_NODES], step[_CHILDREN]
    cells = inner if outermost else blocks * length * inner
    next_cells = inner if outermost else blocks * (length + 1) * inner
    queued = 0
    for arc in range(-_SINKS, 2 * len(parents)):
        # The negative arcs stand for the sinks, which get the first tables whether or not they are reached.
        works = arc & 1
        child = works if arc < 0 else children[nodes + parents[arc >> 1, 0], works]
        child_low = spans[first_child + child, LOW]
        child_high = spans[first_child + child, HIGH]
        # An entry of queued_at counts only if the queue confirms it, so it never needs clearing.
        if queued_at[child] >= queued or queue[queued_at[child], 0] != child:
            queued_at[child] = queued
            queue[queued, 0] = child
            queue[queued, 1] = place
            queued += 1
            base = place - child_low
            first_cell = (base + max(child_low, low)) * next_cells
            stop_cell = (base + min(child_high, high)) * next_cells
            for cell in range(first_cell, stop_cell):
                target[np.uint64(cell)] = 0
            place += child_high - child_low
        if arc < 0:
            continue
        parent = nodes + parents[arc >> 1, 0]
        shift = works * outermost
        begin = max(spans[parent, LOW] + shift, low)
        end = min(spans[parent, HIGH] + shift, high)
        if begin >= end or child_high == 0:
            continue
        start = (parents[arc >> 1, 1] + begin - shift - spans[parent, LOW]) * cells
        to = (queue[queued_at[child], 1] + begin - child_low) * next_cells + (works - shift) * inner
        if outermost:
            runs = 1
            first = begin - shift
            count = end - begin
        else:
            runs = (end - begin) * blocks
            first = 0
            count = length
        for _ in range(runs):
            if normalised:
                _add_weighted(target, to, source, start, first, count, works, step)
            else:
                add_run(target, to, source, start, count * inner, modulus)
            start += length * inner
            to += (length + 1) * inner
    return queued


@Kernel
def _count_tiles(
    first_tile: int,
    tile_step: int,
    low: int,
    high: int,
    members: Ints,
    bounds: Ints,
    outputs: Ints,
    geometry: Ints,
    children: NodeIds,
    spans: NodeIds,
    source: Cells,
    places: Ints,
    target: Cells,
    next_places: Ints,
    scratch: Cells,
    queues: Ints,
    queued_at: NodeIds,
    modulus: int,
    normalised: bool,
) -> None:
    depth = len(geometry)
    for tile in range(first_tile, len(bounds) - 1, tile_step):
        queued = bounds[tile + 1] - bounds[tile]
        for entry in range(queued):
            node = members[bounds[tile] + entry]
            queues[0, entry, 0] = node
            queues[0, entry, 1] = places[node]
        for level in range(depth):
            side = level & 1
            is_last = level == depth - 1
            tables = source if level == 0 else scratch[side]
            next_tables = target if is_last else scratch[1 - side]
            place = outputs[tile] if is_last else 0
            parents = queues[side][:queued]
            queued = _count_level(
                geometry[level],
                low,
                high,
                children,
                spans,
                tables,
                parents,
                next_tables,
                place,
                queues[1 - side],
                queued_at,
                modulus,
                normalised,
            )
        for entry in range(_SINKS if tile else 0, queued):
            next_places[queues[depth & 1, entry, 0]] = queues[depth & 1, entry, 1]
