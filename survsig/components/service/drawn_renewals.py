"""The renewal equation for thousands of draws of a fitted life, to the few digits that a confidence limit has."""

import numpy as np

from survsig.components.families.formulas import hazard_of
from survsig.components.fitting.error import Draws
from survsig.components.service.durations import Duration
from survsig.components.service.lattice import MARGIN, convolved, later_cycles, stencils
from survsig.components.service.renewal import AlternatingRenewal, horizons_of, refuse_time
from survsig.util.arrays import Floats, Ints

_TOLERANCE = 1e-3
# A value this far below the largest of its draw is judged as if it were that large.
_DEEPEST_TROUGH = 1e-8
_MOST_STEPS = 2**15
_BATCH_CELLS = 2**18
# The first step is cut finer towards 0, where a density may be infinite.
_LADDER = 4.0 ** -np.arange(8, 0, -1)
_GAUSS_POINTS = 0.5 + np.array([[-0.5], [0.5]]) / np.sqrt(3)


def drawn_renewals(estimate: AlternatingRenewal, draws: Draws, times: Floats) -> Floats:
    """``[3, trial]``, as from `AlternatingRenewal.at`, with one draw and one finite time for each trial."""
    found = np.zeros((2, len(times)))
    is_new = times == 0
    found[1, is_new] = _densities(draws, np.array(1e-300))[is_new]
    horizons = horizons_of(times)
    for horizon in np.unique(horizons[~is_new]).tolist():
        rows = np.flatnonzero((horizons == horizon) & ~is_new)
        found[:, rows] = np.inf
        steps = estimate.fewest_steps(horizon) // 2
        while len(rows):
            if steps > _MOST_STEPS:
                refuse_time(times[rows[0]])
            finer, floors = _on_grid(draws.taken(rows), estimate.repair, times[rows], horizon / steps, steps)
            sizes = np.maximum([np.minimum(finer[0], 1 - finer[0]), finer[1]], floors)
            is_close = (np.abs(finer - found[:, rows]) <= _TOLERANCE * sizes).all(axis=0)
            found[:, rows] = finer
            rows = rows[~is_close]
            steps *= 2
    down = found[0].clip(0, 1)
    return np.array([down, 1 - down, found[1].clip(min=0)])


def _on_grid(draws: Draws, repair: Duration, times: Floats, step: float, steps: int) -> tuple[Floats, Floats]:
    """``[2, trial]``: the probability of being down and the rate of failures; and the least sizes that are judged."""
    _, firsts, owners = np.unique(draws.spreads + 1j * draws.locations, return_index=True, return_inverse=True)
    ending, in_repair = repair.on_grid(step, steps)
    points, weights = stencils(times / step)
    found, floors = np.empty((2, 2, len(times)))
    count = max(_BATCH_CELLS // steps, 1)
    for start in range(0, len(firsts), count):
        failing = _failing(draws, firsts[start : start + count], step, steps + MARGIN)
        first_cycle = np.array([convolved(failing, in_repair), failing])
        grids = (first_cycle + later_cycles(failing, ending, first_cycle)) / step
        rows = np.flatnonzero((owners >= start) & (owners < start + count))
        found[:, rows] = (grids[:, owners[rows] - start, points[:, rows]] * weights[:, rows]).sum(axis=1)
        floors[:, rows] = _DEEPEST_TROUGH * np.abs(grids).max(axis=2)[:, owners[rows] - start]
    return found, floors


def _failing(draws: Draws, chosen: Ints, step: float, length: int) -> Floats:
    """``[draw, grid point]``. Each piece's probability is shared between two points as the density is."""
    from scipy import sparse

    own = draws.taken(chosen[:, None])
    edges = np.concatenate([[0], _LADDER, np.arange(1, length + 1)])
    nodes = edges[:-1] + _GAUSS_POINTS * np.diff(edges)
    masses = np.diff(-np.expm1(-hazard_of(own.log_hazards(step * edges[1:]))), prepend=0)
    early, late = (_densities(own, step * row) for row in nodes)
    with np.errstate(invalid="ignore"):
        shares = np.nan_to_num(early / (early + late), nan=0.5)
    points, weights = stencils(nodes.ravel())
    sources = np.tile(np.arange(nodes.size), len(points))
    spreading = sparse.csr_array((weights.ravel(), (sources, points.ravel())))
    return np.asarray(np.hstack([masses * shares, masses * (1 - shares)]) @ spreading)[:, :length]


def _densities(draws: Draws, times: Floats) -> Floats:
    with np.errstate(all="ignore"):
        logs = draws.family.log_density(np.log(times) - draws.locations, draws.spreads)
        return np.asarray(np.where(draws.locations < np.inf, np.exp(logs - np.log(times)), 0))
