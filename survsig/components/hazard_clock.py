"""Dependent components whose count is a Markov chain on the clock of one component's cumulative hazard."""

import copy
from collections.abc import Sequence
from functools import partial
from typing import Self

import numpy as np

from survsig.components.independent import cumulative_hazard
from survsig.components.model import CountDistributions, Model
from survsig.components.trials import FitUse, Trials
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats, Ints


class OnHazardClock(Model):
    """A subclass sets ``_one``, the model of one component, and gives `_counts` and `_withstood`."""

    _one: Model
    _fails_together = True

    def _counts(self, size: int, hazards: Floats) -> Floats:
        """``[hazard, working]``."""
        raise NotImplementedError

    def _withstood(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """``[system, component]``: draws of the cumulative hazard at which each fails."""
        raise NotImplementedError

    def _count_distributions(self, times: Floats) -> CountDistributions:
        worst = self._one._probabilities(times, False)
        best = worst if self._is_precise else self._one._probabilities(times, True)

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            probabilities = (1 - points[:, 0]) * worst[:, rows] + points[:, 0] * best[:, rows]
            return self._counts(size, cumulative_hazard(probabilities))

        return CountDistributions.on_box(counts, times, (worst != best).any(axis=0))

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if not self._is_precise:
            self._refuse("of a PBox is not one distribution of lifetimes")
        return self._one._lives(np.exp(-self._withstood(systems, size, rng)).ravel()).reshape(systems, size)

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if self._is_precise:
            return super()._sample_life_bounds(systems, size, rng)
        levels = -np.expm1(-self._withstood(systems, size, rng)).ravel()
        lives = [quantiles(partial(self._one._probabilities, upper=upper), levels) for upper in (False, True)]
        return np.reshape(lives, (2, systems, size))

    def _steps(self) -> Floats:
        return self._one._steps()

    def _aged(self, age: float, working: int, failure_times: Floats) -> Self:
        aged = copy.copy(self)
        aged._one = self._one._aged(age, working, failure_times)
        return aged

    def _fits(self) -> Sequence[FitUse]:
        return self._one._fits()

    def _in_trials(self, trials: Trials) -> Model:
        if not self._fits():
            return super()._in_trials(trials)
        drawn = copy.copy(self)
        drawn._one = self._one._in_trials(trials)
        return drawn
