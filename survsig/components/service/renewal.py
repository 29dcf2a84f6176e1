"""An alternating renewal process: a life, a repair that makes the component as good as new, another life, and so on.

What the first cycle gives is found by quadrature. The later cycles follow from the renewal equation, on grids that are
made finer until they agree. Each doubling of the time has grids of its own, so that early values keep their digits.
"""

from typing import NoReturn

import numpy as np

from survsig.components.counts import summing_to_one
from survsig.components.model import Model
from survsig.components.service.durations import Duration
from survsig.components.service.lattice import convolved, later_cycles, read_off
from survsig.components.service.spells import FixedTime
from survsig.errors import InputError
from survsig.util.arrays import Floats

_TOLERANCE = 1e-8
# Enough on the finest grid, as at a corner of the curve.
_LAST_TOLERANCE = 1e-5
# A value this far below the largest on its grid is judged as if it were that large.
_DEEPEST_TROUGH = 1e-3
_FEWEST_STEPS = 2**6
_MOST_STEPS = 2**17
_TIMES_AT_ONCE = 256
_NEAREST_CUT = 2.0**-16
# After more, a cycle is lost in the rounding of a step, and all grids agree on nonsense.
_MOST_CYCLES = 1e13


class AlternatingRenewal:
    def __init__(self, life: Model, repair: Model) -> None:
        self.life = Duration(life, "life")
        self.repair = Duration(repair, "repair")
        # Nothing recurs before a fixed repair time, and the corner there is kept off the grids.
        self._delay = repair.time if isinstance(repair, FixedTime) else 0.0
        self._grids: dict[tuple[float, int], Floats] = {}
        self._last = np.empty(0), np.empty((3, 0))

    def at(self, times: Floats) -> Floats:
        """``[3, time]``: the probabilities of being down and of being up, and the rate of failures or else NaN."""
        distinct, places = np.unique(times, return_inverse=True)
        known_times, found = self._last
        if not np.array_equal(distinct, known_times):
            found = self._solved(distinct)
            self._last = distinct, found
        return found[:, places]

    def _solved(self, times: Floats) -> Floats:
        failed, works = self.life.probabilities(times)
        down = [self._in_first_repair(times[at : at + _TIMES_AT_ONCE]) for at in range(0, len(times), _TIMES_AT_ONCE)]
        found = np.array([np.concatenate([np.empty(0), *down]), works, self.life.model._density(times)])
        horizons = horizons_of(since := times - self._delay)
        # A second failure is no likelier than two early ones.
        may_recur = (failed**2 > _TOLERANCE / 100 * found[0]) & (since > 0)
        # The longest first, since the shorter ones reuse the starts of its grids.
        for horizon in np.unique(horizons[may_recur])[::-1].tolist():
            own = may_recur & (horizons == horizon)
            found[:, own] = self._with_later_cycles(found[:, own], since[own], horizon)
        if np.isnan(found[:2]).any():
            refuse_time(times[np.isnan(found[:2]).any(axis=0)][0])
        is_rare = ~may_recur & (since > 0)
        found[1, is_rare] = 1 - found[0, is_rare]
        found = found.clip(min=0)
        found[:2] = summing_to_one(found[:2])
        return found

    def _in_first_repair(self, times: Floats) -> Floats:
        """``times`` rise. If repairs have no memory, each time carries on from the one before."""
        if self.repair.is_memoryless:
            earlier = np.append(0, times[:-1])
            # Such repairs are smooth from their start, so the nearest cuts only have to follow a steep life.
            nearest = np.minimum(times * _NEAREST_CUT, self.repair.deciles[0])
            down = self._in_repair_since(earlier, times, np.maximum(self.repair.cuts(times), nearest[:, None]))
            for place, share in enumerate(self.repair.probabilities(np.diff(times))[1].tolist()):
                down[place + 1] += share * down[place]
        else:
            down = self._in_repair_since(np.zeros(len(times)), times, self.repair.cuts(times))
        at_once = self.life.probabilities(np.zeros(1))[0] * self.repair.probabilities(np.zeros(1))[1]
        return np.where(times > 0, down, at_once)

    def _in_repair_since(self, earlier: Floats, times: Floats, repair_cuts: Floats) -> Floats:
        """The probability that the first failure came after the earlier time, and is not yet repaired."""
        cuts = np.column_stack([earlier, self.life.cuts(times), times[:, None] - repair_cuts])
        edges = np.sort(cuts.clip(earlier[:, None], times[:, None]))
        rows, pieces = np.nonzero(edges[:, 1:] > edges[:, :-1])
        nodes, masses = self.life.atoms(edges[rows, pieces], edges[rows, pieces + 1])
        unfinished = self.repair.probabilities(np.maximum(times[rows, None] - nodes, 0))[1]
        return np.bincount(rows, (masses * unfinished).sum(axis=1), len(times)).astype(float)

    def _with_later_cycles(self, first: Floats, times: Floats, horizon: float) -> Floats:
        """``times`` are counted from the delay. A rate of failures that does not settle is NaN."""
        found = np.full(first.shape, np.inf)
        changes, errors = np.full((2, *first.shape), np.inf)
        rows = np.arange(len(times))
        steps = self.fewest_steps(horizon)
        while len(rows) and steps <= _MOST_STEPS:
            grid = self._grid(horizon, steps)
            finer = first[:, rows] + read_off(grid, times[rows] * (steps / horizon))
            sizes = np.maximum(finer, _DEEPEST_TROUGH * grid[:, :steps].max(axis=1, keepdims=True)).clip(min=1e-300)
            with np.errstate(invalid="ignore"):  # an infinite density
                latest = np.where(finer == found[:, rows], 0, np.abs(finer - found[:, rows]) / sizes)
            # Two grids may agree by chance, so the one before must have been close too.
            errors[:, rows] = np.maximum(latest, changes[:, rows] / 16)
            changes[:, rows] = latest
            found[:, rows] = finer
            rows = rows[~(errors[:, rows].max(axis=0) <= _TOLERANCE)]
            steps *= 2
        found[~(errors <= _LAST_TOLERANCE)] = np.nan
        return found

    def fewest_steps(self, horizon: float) -> int:
        """Regular lives fail in waves, which coarse grids would agree in missing. Their scatter damps the waves."""
        scatter = 5 * np.diff(self.life.deciles[1:]).min()
        cycle = self.life.deciles[4] + self.repair.deciles[4]
        if horizon > _MOST_CYCLES * cycle:
            return 2 * _MOST_STEPS
        have_died_down = horizon * min(scatter / cycle, 1) ** 2 > 16 * cycle
        steps = _FEWEST_STEPS
        while not have_died_down and steps * scatter < 2 * horizon and steps <= _MOST_STEPS:
            steps *= 2
        return steps

    def _grid(self, horizon: float, steps: int) -> Floats:
        """``[3, grid point]``: what the cycles after the first add."""
        if (horizon, steps) not in self._grids:
            step = horizon / steps
            failing, up = self.life.on_grid(step, steps)
            ending, in_repair = self.repair.on_grid(step, steps)
            first_cycle = np.array([convolved(failing, in_repair), up, failing])
            later = later_cycles(failing, ending, first_cycle, from_first_repair=bool(self._delay))
            self._grids[horizon, steps] = later / step
        return self._grids[horizon, steps]


def horizons_of(times: Floats) -> Floats:
    """The power of 2 at which each time's grids end."""
    return np.asarray(np.ldexp(1.0, np.frexp(np.minimum(times, 1e300))[1]))


def refuse_time(time: float) -> NoReturn:
    raise InputError(
        f"the renewal equation of Repaired cannot be solved accurately at time {time:g}: ask for the long run, or use "
        "simulate_availability"
    )
