"""The lifetime of a system of independent components with precise models."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from survsig.arrays import Floats
from survsig.components.binomial import summing_to_one
from survsig.components.precise import Precise

_NEAR_ZERO = np.array([1e-200, 1e-100])


class Structure(Protocol):
    def outcomes(self, chances: Floats) -> Floats: ...

    def failure_rate(self, chances: Floats, densities: Floats) -> Floats: ...


@dataclass(frozen=True)
class Lifetime:
    structure: Structure
    models: Sequence[Precise]
    is_monotone: bool

    def chances(self, times: Floats) -> Floats:
        """``[state, time]``: the probability that the system has failed, and that it works."""
        return summing_to_one(self.structure.outcomes(self._component_chances(times)))

    def survival(self, times: Floats) -> Floats:
        works: Floats = self.chances(times)[1]
        return works

    def density(self, times: Floats) -> Floats:
        chances, densities = self._component_chances(times), self._component_densities(times)
        infinite = np.isinf(densities)
        density = self.structure.failure_rate(chances, np.where(infinite, 0, densities))
        for place in np.flatnonzero(infinite.any(axis=0)):
            singular = infinite[:, [place]].astype(float)
            if self.structure.failure_rate(chances[:, :, [place]], singular)[0] > 0:
                density[place] = np.inf
            else:
                density[place] += self._limit_at_zero(singular) if times[place] == 0 else np.nan
        return density

    def _limit_at_zero(self, singular: Floats) -> float:
        """Infinite densities times no chance of being critical. Near zero their product is a power of the time."""
        densities = np.where(singular, self._component_densities(_NEAR_ZERO), 0)
        nearer, farther = self.structure.failure_rate(self._component_chances(_NEAR_ZERO), densities)
        if np.isclose(nearer, farther, rtol=1e-9, atol=0):
            return float(nearer)
        return np.inf if nearer > farther else 0.0 if nearer < farther / 2 else np.nan

    def _component_chances(self, times: Floats) -> Floats:
        distinct = {id(model): model for model in self.models}
        found = {key: model.chances(times) for key, model in distinct.items()}
        return np.array([found[id(model)] for model in self.models])

    def _component_densities(self, times: Floats) -> Floats:
        return np.array([model.density(times) for model in self.models])
