"""A proof-tested component with a fitted life that ages, under many draws of the fit's error at once."""

from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss

from survsig.components.fitting.error import Draws
from survsig.components.model import Model
from survsig.components.service.proof_renewals import Renewals
from survsig.util.arrays import Floats

# These give about four digits, which is finer than the draws place a confidence limit.
_NEGLIGIBLE, _MOST_TERMS = 1e-7, 2**6
_YOUNGEST = 1e-300
_PANELS, _GAUSS_NODES = np.append(0, np.geomspace(0.05, 200, 14)), 6


class DrawnRenewals(Renewals):
    """A fitted life, with one draw of its error for each time."""

    def __init__(self, life: Model, interval: float, draws: Draws) -> None:
        super().__init__(life, interval)
        self._draws = draws
        # A mean over a period asks about each draw at many times in a row.
        is_new = np.ones(len(draws.spreads), bool)
        is_new[1:] = (draws.spreads[1:] != draws.spreads[:-1]) | (draws.locations[1:] != draws.locations[:-1])
        self._distinct = draws.taken(np.flatnonzero(is_new))
        self._places = is_new.cumsum() - 1

    def _states(self, ages: Floats) -> Floats:
        return self._draws.probabilities(ages)

    def _on_arrival(self, ages: Floats) -> Floats:
        if ages.shape[1] > 1:
            return self._states(ages)
        return np.asarray(self._distinct.probabilities(ages).take(self._places, axis=-1))

    def _densities(self, ages: Floats) -> Floats:
        family, spreads, locations = self._draws
        with np.errstate(all="ignore"):
            logs = np.log(np.maximum(ages, _YOUNGEST))
            return np.asarray(np.nan_to_num(np.exp(family.log_density(logs - locations, spreads) - logs)))

    def _older_rate(self, mttr: float) -> None:
        return None

    @cached_property
    def _long_run(self) -> tuple[float, Floats, int]:
        terms = 8
        while (
            terms < _MOST_TERMS and (self._on_arrival(np.full((1, 1), terms * self._interval))[1] > _NEGLIGIBLE).any()
        ):
            terms *= 2
        edge = (terms - 0.5) * self._interval
        survivals = self._survivals(terms)
        family, spreads, locations = self._distinct
        with np.errstate(all="ignore"):
            parameters = family.parameters(spreads, locations)
            means = (parameters.pop("scale") * family.scipy_family.mean(**parameters))[self._places]
        # If most units outlive these terms, the trapezium rule ties the whole sum to the mean life.
        by_mean = means / self._interval + 0.5 - survivals.sum(axis=0)
        beyond = np.where(survivals[-1] > 0.5, by_mean, self._area_beyond(edge) / self._interval)
        return edge, np.fmin(beyond, 1e300), terms

    def _area_beyond(self, age: float) -> Floats:
        """Under a survival function that is already falling at this age, by Gauss rules in the logarithm of time."""
        nodes, weights = leggauss(_GAUSS_NODES)
        halves = np.diff(_PANELS)[:, None] / 2
        ages = age * np.exp(_PANELS[:-1, None] + halves * (1 + nodes))
        survivals = self._distinct.probabilities(ages.reshape(-1, 1))[1]
        return np.asarray(((halves * weights * ages).ravel() @ survivals)[self._places])
