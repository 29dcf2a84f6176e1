"""Find the maxima of many smooth functions on the unit box at once.

A grid over the whole box gives the best point on each face. From each of those, one coordinate at a time is moved to
its best value on its whole line, until none gains. scipy's optimisers take one function at a time, and there are
thousands here: one for each time and component.
"""

import itertools
from collections.abc import Callable
from functools import cache
from typing import TypeAlias

import numpy as np

from survsig.util.arrays import Floats, Ints

# Given functions, a point [function, dimension] for each and a dimension, it returns a function from positions
# [function, position] along that dimension to scores. A NaN loses to any score.
Line: TypeAlias = Callable[[Ints, Floats, int], Callable[[Floats], Floats]]

# The points just inside the ends tell a maximum at an end from one near it.
_WHOLE_LINE = np.sort([1e-6, 1 - 1e-6, *np.linspace(0, 1, 25)])
_ZOOM = np.linspace(0, 1, 13)
_ZOOM_ROUNDS = 8
_GRID_POINTS = 729
_MOST_PER_DIMENSION = 17
_MOST_SWEEPS = 200
_LEAST_GAIN = 1e-13
_BATCH_POINTS = 2**17


def maximisers(line: Line, functions: int, dimensions: int) -> Floats:
    """``[function, dimension]``: where each function is largest."""
    step = max(_BATCH_POINTS // (len(_grid(dimensions)[0]) * len(_grid(dimensions)[1])), 1)
    batches = (np.arange(start, min(start + step, functions)) for start in range(0, functions, step))
    return np.concatenate([np.empty((0, dimensions)), *(_search(line, batch, dimensions) for batch in batches)])


@cache
def _grid(dimensions: int) -> tuple[Floats, Floats]:
    """Points whose first coordinate is still open, and the values that it takes."""
    ticks = np.linspace(0, 1, np.clip(int(_GRID_POINTS ** (1 / dimensions) + 1e-9), 2, _MOST_PER_DIMENSION))
    if len(ticks) ** (dimensions - 1) <= _GRID_POINTS:
        return np.array(list(itertools.product([0.0], *[ticks] * (dimensions - 1)))), ticks
    corners = np.random.default_rng(0).integers(2, size=(_GRID_POINTS, dimensions))
    return np.vstack([corners, np.zeros(dimensions), np.ones(dimensions)]), ticks


def _scores(along: Callable[[Floats], Floats], positions: Floats) -> Floats:
    scores = along(positions)
    return np.where(np.isnan(scores), -np.inf, scores)


def _starts(line: Line, functions: Ints, dimensions: int) -> tuple[Ints, Floats]:
    if dimensions == 1:
        return functions, np.zeros((len(functions), 1))
    bases, ticks = _grid(dimensions)
    along = line(functions.repeat(len(bases)), np.tile(bases, (len(functions), 1)), 0)
    scores = _scores(along, np.tile(ticks, (len(functions) * len(bases), 1))).reshape(len(functions), -1)
    points = bases.repeat(len(ticks), axis=0)
    points[:, 0] = np.tile(ticks, len(bases))
    faces = [np.flatnonzero(column == end) for column in points.T for end in (0, 1)]
    regions = [*faces, np.arange(len(points))]
    best = np.array([region[scores[:, region].argmax(axis=1)] for region in regions])
    places, chosen = np.divmod(np.unique(best + len(points) * np.arange(len(functions))), len(points))
    return functions[places], points[chosen]


def _search(line: Line, functions: Ints, dimensions: int) -> Floats:
    owners, points = _starts(line, functions, dimensions)
    scores = np.full(len(owners), -np.inf)
    unsettled = np.full(len(owners), dimensions)  # coordinates to try before a point is known to be the best
    for dimension in list(range(dimensions)) * _MOST_SWEEPS:
        if not len(active := np.flatnonzero(unsettled > 0)):
            break
        positions, found = _best_on_line(line, owners[active], points[active], dimension)
        with np.errstate(invalid="ignore"):
            has_gained = found - scores[active] > _LEAST_GAIN * np.minimum(np.abs(found), 1e300)
        unsettled[active] = np.where(has_gained, dimensions, unsettled[active]) - 1
        points[active, dimension] = positions
        scores[active] = found
    ranked = np.lexsort((-scores, owners))
    return points[ranked[np.searchsorted(owners[ranked], functions)]]


def _best_on_line(line: Line, owners: Ints, points: Floats, dimension: int) -> tuple[Floats, Floats]:
    # The current position takes part and wins ties, so no step loses ground.
    positions = np.column_stack([points[:, dimension], np.tile(_WHOLE_LINE, (len(points), 1))])
    best, most = _best_of(positions, _scores(line(owners, points, dimension), positions))
    if len(inside := np.flatnonzero((best > 0) & (best < 1))):
        along = line(owners[inside], points[inside], dimension)
        reach = np.diff(_WHOLE_LINE).max()
        for _ in range(_ZOOM_ROUNDS):
            positions = np.clip(best[inside, None] + reach * (2 * _ZOOM - 1), 0, 1)
            best[inside], most[inside] = _best_of(positions, _scores(along, positions))
            reach *= 2 * _ZOOM[1]
    return best, most


def _best_of(positions: Floats, scores: Floats) -> tuple[Floats, Floats]:
    winners = np.arange(len(scores)), scores.argmax(axis=1)
    return positions[winners], scores[winners]


def spread_points(dimensions: int, count: int, rng: np.random.Generator) -> Floats:
    """``count`` random points of the unit box, after all its corners if those are no more."""
    corners = list(itertools.product([0.0, 1.0], repeat=dimensions)) if 2**dimensions <= count else []
    return np.vstack([*corners, rng.random((count - len(corners), dimensions))])
