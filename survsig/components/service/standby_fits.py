"""A standby group under thousands of draws of a fit's parameters.

The location of the unit's life only moves the group's life along the logarithmic time axis. So the group is convolved
once for each of a few spreads, on a fixed lattice, and each draw is interpolated between the four nearest.
"""

import numpy as np

from survsig.components.families.formulas import LifeFamily
from survsig.components.fitting.error import Draws
from survsig.components.service.hazard_table import HazardTable
from survsig.components.service.standby_convolution import Arrangement, Convolution
from survsig.util.arrays import Floats, Ints

# Between the logarithms of neighbouring spreads.
_STEP = 0.125
_CROWDING = 0.3
_TOLERANCE = 1e-6
# Each curve is sampled at these inverse hyperbolic sines of the distance from its centre, in spreads.
_REACH = 8.0
_SAMPLES = 8192
_MOST_OVERSHOOT = 0.05


class SpreadLattice:
    def __init__(self, arrangement: Arrangement, has_one_spread: bool) -> None:
        self._arrangement = arrangement
        self._has_one_spread = has_one_spread
        self._curves: dict[float, Floats] = {}
        # Units without spread would last the group so many lives.
        lives = ((1 - arrangement.dormancy) ** np.arange(arrangement.spares // arrangement.needed + 1)).sum()
        self._centre = np.log(lives)

    def log_hazards(self, draws: Draws, times: Floats) -> Floats:
        """The times broadcast against the draws."""
        spreads, first, weights = self._stencils(draws)
        samples = np.concatenate([self._curve(draws.family, spread) for spread in spreads.tolist()])
        with np.errstate(all="ignore"):
            ages = np.where(draws.locations == np.inf, -np.inf, np.log(times) - draws.locations)
            scores = np.arcsinh((ages - self._centre) / draws.spreads)
        places = ((scores + _REACH) * (_SAMPLES / (2 * _REACH))).clip(0, _SAMPLES - 1e-6)
        cells = places.astype(np.int64)
        shares = places - cells
        cells += first * (_SAMPLES + 1)
        rises = np.diff(samples)
        values = []
        for _ in weights:
            values.append(samples[cells] + shares * rises[cells])
            cells += _SAMPLES + 1
        found = sum(weight * value for weight, value in zip(weights, values, strict=True))
        if not self._has_one_spread:
            # Far in a tail the curves part ways, and a cubic through them could land anywhere.
            other = np.where(draws.spreads > spreads[first + 2], values[3], values[1])
            low, high = np.minimum(other, values[2]), np.maximum(other, values[2])
            found = np.clip(found, low - _MOST_OVERSHOOT, high + _MOST_OVERSHOOT)
        return np.where(np.isinf(ages), ages, found)

    def _stencils(self, draws: Draws) -> tuple[Floats, Ints, list[Floats]]:
        """The spreads to convolve; and for each draw the first of those that it uses, and their Lagrange weights."""
        from scipy.special import wrightomega

        if self._has_one_spread:
            return draws.spreads[:1], np.zeros(len(draws.spreads), np.int64), [np.ones(1)]
        # These give a narrow life several steps, which move apart as 1 / spread, so the lattice is closer there.
        has_steps = self._arrangement.switch_failure > 0 or self._arrangement.needed > 1
        crowding = _CROWDING if has_steps else _CROWDING / 100
        spreads = np.append(draws.spreads, draws.family.largest_spread)
        places = (np.log(spreads) + crowding * (1 - 1 / spreads)) / _STEP
        first = np.minimum(np.floor(places[:-1]) - 1, places[-1] - 3)
        nodes = np.unique(np.unique(first)[:, None] + np.arange(4))
        at = places[:-1] - first
        weights = [
            np.prod([(at - other) / (node - other) for other in range(4) if other != node], axis=0) for node in range(4)
        ]
        lattice = crowding / wrightomega(np.log(crowding) + crowding - _STEP * nodes)
        return lattice, np.searchsorted(nodes, first), weights

    def _curve(self, family: LifeFamily, spread: float) -> Floats:
        def log_hazards(ages: Floats) -> Floats:
            with np.errstate(all="ignore"):
                return family.log_hazard(ages, np.array(spread))

        if spread not in self._curves:
            unit = HazardTable.of_unit(log_hazards, 1000 * max(spread, 1), self._arrangement.own_share)
            group = Convolution(unit, self._arrangement, _TOLERANCE).table()
            scores = np.linspace(-_REACH, _REACH, _SAMPLES + 1)
            self._curves[spread] = group.log_hazards(self._centre + spread * np.sinh(scores))
        return self._curves[spread]
