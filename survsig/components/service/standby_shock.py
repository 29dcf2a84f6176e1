"""A common cause that strikes all the units of all the standby groups of a type."""

from collections.abc import Sequence
from functools import partial
from typing import NoReturn

import numpy as np

from survsig.components.counts import binomial
from survsig.components.independent import cumulative_hazard, probabilities_of_hazard
from survsig.components.model import CountDistributions, Model
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats, Ints


class StruckGroups(Model):
    """The shock has the ``share`` of the hazard of ``life``. Until it comes, each ``group`` fails by itself."""

    _has_ties = _fails_together = True

    def __init__(self, group: Model, life: Model, share: float) -> None:
        self._group = group
        self._life = life
        self._share = share
        self._is_precise = group._is_precise and life._is_precise

    def _shock(self, times: Floats, upper: bool) -> Floats:
        return probabilities_of_hazard(self._share * cumulative_hazard(self._life._probabilities(times, upper)))

    def _count_distributions(self, times: Floats) -> CountDistributions:
        def end(upper: bool) -> Floats:
            return np.array([self._shock(times, upper), self._group._probabilities(times, upper)])

        worst = end(False)
        best = worst if self._is_precise else end(True)

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            shock, group = (1 - points[:, 0]) * worst[..., rows] + points[:, 0] * best[..., rows]
            found: Floats = shock[1, :, None] * binomial(size, group)
            found[:, 0] += shock[0]
            return found

        return CountDistributions.on_box(counts, times, (worst != best).any(axis=(0, 1)))

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        """Groups that fail at once count as failing in a random order."""
        spared, works = self._shock(times, False)[1], self._life._probabilities(times, False)[1]
        counts = binomial(size, self._group._probabilities(times, False))
        crossed = counts[:, :0:-1].cumsum(axis=1)[:, ::-1]
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            rate = self._share * self._life._density(times) / np.where(works > 0, works, np.inf)
            return np.asarray(spared[:, None] * (self._group._failure_intensity(times, size) + rate[:, None] * crossed))

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        lives = self._group._sample_lives(systems, size, rng)
        return np.minimum(lives, quantiles(partial(self._shock, upper=False), rng.random(systems))[:, None])

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if self._is_precise:
            return super()._sample_life_bounds(systems, size, rng)
        levels = rng.random(systems)
        shocks = np.array([quantiles(partial(self._shock, upper=upper), levels) for upper in (False, True)])
        return np.asarray(np.minimum(self._group._sample_life_bounds(systems, size, rng), shocks[..., None]))

    def _steps(self) -> Floats:
        return self._life._steps()

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        group, life = (own._aged(age, working, failure_times) for own in (self._group, self._life))
        return StruckGroups(group, life, self._share)

    def _fits(self) -> Sequence[FitUse]:
        return [*self._group._fits(), *self._life._fits()]

    def _in_trials(self, trials: Trials) -> Model:
        if not self._fits():
            return super()._in_trials(trials)
        return StruckGroups(self._group._in_trials(trials), self._life._in_trials(trials), self._share)

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"Standby with a common cause {reason}")
