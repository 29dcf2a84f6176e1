"""The share of each cell's states that leads to each outcome of a graded diagram."""

import math
from collections.abc import Sequence

import numpy as np

from survsig.arrays import Floats, Ints, NodeIds
from survsig.engine.graded import Graded
from survsig.engine.graded_cells import cell_count, cell_numbers, cells, in_each_state, require_cells
from survsig.engine.jit import Kernel
from survsig.engine.job import Job


def outcome_shares(
    diagram: Graded, outcomes: Sequence[object], groups: Sequence[Sequence[str]], states: Sequence[int], job: Job,
    remedy: str,
) -> Floats:  # fmt: skip
    """``[outcome, cell of each group...]``. Every outcome collects its own share, so nothing is subtracted."""
    require_cells(list(map(len, groups)), states, 2 * len(outcomes), job, remedy)
    axes = {name: axis for axis, group in enumerate(groups) for name in group}
    steps = _steps(diagram, outcomes, {name: states[axis] for name, axis in axes.items()})
    sizes, shapes = [0] * len(groups), [[1] * (len(groups) + 1)]
    for name, _, width in steps:
        sizes[axes[name]] += 1
        shapes.append([width, *map(cell_count, sizes, states)])
    layers = list(map(math.prod, shapes))
    job.require(
        8 * max(map(sum, zip(layers, [*layers[1:], 2 * layers[-1] // len(outcomes)], strict=True))),
        f"counting on a diagram {max(diagram.widths):,} nodes wide",
        remedy,
    )
    if not steps:
        return np.reshape([float(outcome == diagram.outcomes[0]) for outcome in outcomes], (-1, *shapes[0][1:]))
    layer, sizes = np.ones(shapes[0]), [0] * len(groups)
    for (name, level, _), shape in job.track(zip(steps, shapes[1:], strict=True), len(steps), "Counting"):
        axis = axes[name]
        layer = _with_component(layer, level, shape, axis + 1, sizes[axis])
        sizes[axis] += 1
    layer /= layer.sum(axis=0)  # so that a sure outcome has exactly 1
    return layer


def _steps(diagram: Graded, outcomes: Sequence[object], states: dict[str, int]) -> list[tuple[str, NodeIds, int]]:
    """Each component, its level and the next one's width. Those that do not matter come last, where it is narrow."""
    stay = np.arange(len(diagram.outcomes), dtype=np.int32)[:, None]
    levels = dict(zip(diagram.order, diagram.levels, strict=True))
    levels |= {name: stay.repeat(own, axis=1) for name, own in states.items() if name not in levels}
    if not levels:
        return []
    last = next(reversed(levels))
    levels[last] = np.array([outcomes.index(outcome) for outcome in diagram.outcomes], np.int32)[levels[last]]
    widths = [*map(len, levels.values()), len(outcomes)]
    return list(zip(levels, levels.values(), widths[1:], strict=True))


def _with_component(layer: Floats, level: NodeIds, shape: list[int], axis: int, size: int) -> Floats:
    states = level.shape[1]
    raised = np.tri(states, states - 1, -1, np.int64)
    places = cell_numbers(cells(size, states)[:, None] + raised)
    # Given the new cell, this is the chance that the new component is one of those in its state.
    shares = (in_each_state(size, states) + 1) / (size + 1)
    result = np.zeros(shape)
    source, target = (
        own.reshape(len(own), -1, own.shape[axis], math.prod(shape[axis + 1 :])) for own in (layer, result)
    )
    _spread.for_work(layer.size * states)(source, np.ascontiguousarray(level), places, shares, target)
    return result


@Kernel
def _spread(source: Floats, level: NodeIds, places: Ints, shares: Floats, target: Floats) -> None:
    for node in range(len(level)):
        for state in range(level.shape[1]):
            child = level[node, state]
            for outer in range(source.shape[1]):
                for cell in range(source.shape[2]):
                    place, share = places[cell, state], shares[cell, state]
                    for inner in range(source.shape[3]):
                        target[child, outer, place, inner] += share * source[node, outer, cell, inner]
