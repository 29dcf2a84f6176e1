"""The share of each cell's states that leads to each outcome of an MDD, by a top-down pass.

A layer holds, for each node, a table over the components so far. In the wide levels of a diagram a node is reached from
under one cell in a hundred, so those layers are sparse.
"""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from survsig.engine.mdd.cells import cell_count, cell_numbers, cells, in_each_state, require_cells
from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.early_refusal import with_forecast
from survsig.engine.mdd.forecast import component_names
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints, NodeIds

# A layer is dense if it is this small, or would have no more than so many cells for each entry of the one before.
MOST_CELLS_ALWAYS_DENSE = 2**20
CELLS_PER_ENTRY = 8
_BYTES_PER_ENTRY = 64


class _Step(NamedTuple):
    """One more component. A table is ``[outer, cell of the component's group, inner]``."""

    level: NodeIds
    width: int
    outer: int
    inner: int
    # ``[cell, state]``: the new cell, and the probability that, given it, this component is one of those in that state.
    places: Ints
    shares: Floats

    @property
    def shape(self) -> tuple[int, int, int, int]:
        return self.width, self.outer, int(self.places.max()) + 1, self.inner


def outcome_shares(
    parts: Sequence[MDD],
    build: Callable[[Sequence[MDD], Job], MDD],
    outcomes: Sequence[object],
    groups: Sequence[Sequence[str]],
    states: Sequence[int],
    job: Job,
    remedy: str,
) -> Floats:
    """``[outcome, cell of each group...]``, for the diagram that ``build`` makes of the parts."""

    def count(own: Sequence[MDD], job: Job) -> Floats:
        diagram = build(own, job)
        fixed = component_names(parts) - component_names([*own, diagram])
        left = [[name for name in group if name not in fixed] for group in groups]
        return _shares(diagram, outcomes, left, states, job, remedy)

    require_cells(list(map(len, groups)), states, 2 * len(outcomes), job, remedy)
    return count(parts, with_forecast(job, parts, count, "counting the signature", remedy))


def _shares(
    diagram: MDD,
    outcomes: Sequence[object],
    groups: Sequence[Sequence[str]],
    states: Sequence[int],
    job: Job,
    remedy: str,
) -> Floats:
    """Every outcome collects its own share, so nothing is subtracted."""
    from scipy import sparse

    def require(size: float) -> None:
        job.require(size, f"counting on a diagram {max(diagram.widths):,} nodes wide", remedy)

    axes = {name: axis for axis, group in enumerate(groups) for name in group}
    levels = _levels(diagram, outcomes, {name: states[axis] for name, axis in axes.items()})
    layer: Any = np.ones((1, 1))
    if not levels:
        layer = np.array([[float(own in diagram.outcomes)] for own in outcomes])
    sizes = [0] * len(groups)
    widths = [*map(len, levels.values()), len(outcomes)]
    for index, name in enumerate(job.track(levels, len(levels), "Counting")):
        is_dense = isinstance(layer, np.ndarray)
        entries = int(np.count_nonzero(layer) if is_dense else layer.nnz)
        step = _step(levels[name], widths[index + 1], sizes, states, axes[name])
        sizes[axes[name]] += 1
        size = math.prod(step.shape)
        if size <= max(MOST_CELLS_ALWAYS_DENSE, CELLS_PER_ENTRY * entries):
            require(8 * (size + math.prod(layer.shape)))
            layer = layer if is_dense else layer.toarray()
            layer = _dense_step(layer, step)
        else:
            require(8 * layer.size + 40 * entries if is_dense else 0)
            layer = sparse.csr_array(layer)
            layer = _sparse_step(layer, step, require)
    table: Floats = layer if isinstance(layer, np.ndarray) else layer.toarray()
    table /= table.sum(axis=0)  # so that a sure outcome has exactly 1
    return table.reshape(len(outcomes), *map(cell_count, sizes, states))


def _levels(diagram: MDD, outcomes: Sequence[object], states: dict[str, int]) -> dict[str, NodeIds]:
    """The components that do not matter come last, where the diagram is narrow."""
    stay = np.arange(len(diagram.outcomes), dtype=np.int32)[:, None]
    levels = dict(zip(diagram.order, diagram.levels, strict=True))
    levels |= {name: stay.repeat(own, axis=1) for name, own in states.items() if name not in levels}
    if levels:
        last = next(reversed(levels))
        renumbered = np.array([outcomes.index(outcome) for outcome in diagram.outcomes], np.int32)
        levels[last] = renumbered[levels[last]]
    return levels


def _step(level: NodeIds, width: int, sizes: Sequence[int], states: Sequence[int], axis: int) -> _Step:
    shape = list(map(cell_count, sizes, states))
    size = sizes[axis]
    own = states[axis]
    one_more = np.tri(own, own - 1, -1, np.int64)  # what a component in each state adds to a cell
    places = cell_numbers(cells(size, own)[:, None] + one_more)
    shares = (in_each_state(size, own) + 1) / (size + 1)
    outer = math.prod(shape[:axis])
    inner = math.prod(shape[axis + 1 :])
    return _Step(np.ascontiguousarray(level), width, outer, inner, places, np.ascontiguousarray(shares))


def _dense_step(layer: Floats, step: _Step) -> Floats:
    source = layer.reshape(len(layer), step.outer, -1, step.inner)
    target = np.zeros(step.shape)
    _top_down.for_work(layer.size * step.level.shape[1])(source, step.level, step.places, step.shares, target)
    return target.reshape(step.width, -1)


def _sparse_step(layer: Any, step: _Step, require: Callable[[float], None]) -> Any:
    from scipy import sparse

    shape = (step.width, math.prod(step.shape[1:]))
    parents = np.arange(len(step.level), dtype=np.int32)
    total: Any = sparse.csr_array(shape)
    for state, children in enumerate(step.level.T):
        require(16 * shape[1] + _BYTES_PER_ENTRY * layer.nnz + 32 * total.nnz)
        arcs = sparse.csr_array((np.ones(len(parents)), (children, parents)), (step.width, len(parents)))
        part = arcs @ layer
        shares = np.broadcast_to(step.shares[:, [state]], (step.outer, len(step.shares), step.inner))
        part.data *= shares.ravel()[part.indices]
        index_type = np.int32 if shape[1] < 2**31 else np.int64
        columns = np.arange(shape[1], dtype=index_type).reshape(step.shape[1:])
        moved = columns[:, step.places[:, state]].ravel()[part.indices]
        total += sparse.csr_array((part.data, moved, part.indptr), shape)
    return total


@Kernel
def _top_down(source: Floats, level: NodeIds, places: Ints, shares: Floats, target: Floats) -> None:
    for node in range(len(level)):
        for state in range(level.shape[1]):
            child = level[node, state]
            for outer in range(source.shape[1]):
                for cell in range(source.shape[2]):
                    place = places[cell, state]
                    share = shares[cell, state]
                    for inner in range(source.shape[3]):
                        target[child, outer, place, inner] += share * source[node, outer, cell, inner]
