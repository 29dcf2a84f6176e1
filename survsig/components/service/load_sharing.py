"""Unrepaired components that share a load."""

import copy
import numbers
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.components.independent import cumulative_hazard
from survsig.components.model import CountDistributions, Model
from survsig.components.models import as_model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.count_chain import CountChain, Sharing
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats, Ints


class LoadSharing(Model):
    """While ``w`` of the type's ``n`` components work, each one's hazard is multiplied by ``(n / w) ** exponent``.

    On the clock of the cumulative hazard, the number that work is then a Markov chain, whatever the life.

    Parameters
    ----------
    life
        The model of one component while all of them work: a distribution, a `PBox` or a fit.
    exponent
        0 makes the components independent. With 1, the hazard is in proportion to the load.

    >>> from scipy import stats
    >>> from survsig import System, reliability
    >>> reliability(System.from_formula("s -- a:b -- t"), LoadSharing(stats.expon(scale=1000)), 500)
    <Curve at time 500: works 0.735759, failed 0.264241>
    """

    _fails_together = _depends_on_size = True
    # So many have failed before its clock starts, and left their load to the rest.
    _lost = 0

    def __init__(self, life: Any, exponent: float = 1) -> None:
        self._life = as_model(life, "the life in LoadSharing")
        if self._life._is_restored:
            self._refuse(f"is for components that stay failed, unlike {life!r}: use load_sharing in Repaired")
        if not (self._life._is_independent and self._life._has_lifetime and self._life._depends_on_time):
            self._refuse(f"cannot multiply the hazard of {life!r:.60}: give a distribution, a PBox or a fit")
        self._exponent = load_exponent(exponent, "exponent")
        self._is_precise = self._life._is_precise
        self._has_ties = self._life._has_ties

    def __repr__(self) -> str:
        return f"<LoadSharing with exponent={self._exponent:g}>"

    def _chain(self, size: int) -> CountChain:
        """Its rates are multiples of one component's hazard."""
        whole = Sharing(load_sharing=self._exponent).chain(size + self._lost, np.ones(1), np.zeros(1))
        return CountChain(whole.failures[:, : size + 1], whole.repairs[:, : size + 1], whole.shocks)

    def _count_distributions(self, times: Floats) -> CountDistributions:
        worst = self._life._probabilities(times, False)
        best = worst if self._is_precise else self._life._probabilities(times, True)

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            probabilities = (1 - points[:, 0]) * worst[:, rows] + points[:, 0] * best[:, rows]
            return np.asarray(self._chain(size).transient(cumulative_hazard(probabilities)[None])[0])

        return CountDistributions.on_box(counts, times, (worst != best).any(axis=0))

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        self._refuse("describes a whole type, and not one component by itself")

    def _density(self, times: Floats) -> Floats:
        return self._probabilities(times, False)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        works = self._life._probabilities(times, False)[1]
        rates = self._chain(size).failure_intensity(self._count_distributions(times).at(size))
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            return np.asarray((self._life._density(times) / np.where(works > 0, works, np.inf))[:, None] * rates)

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if not self._is_precise:
            self._refuse("of a PBox is not one distribution of lifetimes")
        return self._life._lives(np.exp(-self._withstood(systems, size, rng)).ravel()).reshape(systems, size)

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if self._is_precise:
            return super()._sample_life_bounds(systems, size, rng)
        levels = -np.expm1(-self._withstood(systems, size, rng)).ravel()
        lives = [quantiles(partial(self._life._probabilities, upper=upper), levels) for upper in (False, True)]
        return np.reshape(lives, (2, systems, size))

    def _withstood(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """``[system, component]``: draws of the cumulative hazard at which each fails."""
        waits = rng.standard_exponential((systems, size)) / self._chain(size).failures[0, :0:-1]
        return rng.permuted(waits.cumsum(axis=1), axis=1)

    def _steps(self) -> Floats:
        return self._life._steps()

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        aged = copy.copy(self)
        aged._life = self._life._aged(age, working, failure_times)
        aged._lost = self._lost + len(failure_times)
        return aged

    def _fits(self) -> Sequence[FitUse]:
        return self._life._fits()

    def _in_trials(self, trials: Trials) -> Model:
        if not self._fits():
            return super()._in_trials(trials)
        drawn = copy.copy(self)
        drawn._life = self._life._in_trials(trials)
        return drawn


def load_exponent(given: Any, keyword: str) -> float:
    if not isinstance(given, numbers.Real) or isinstance(given, bool) or not 0 <= float(given) < np.inf:
        raise InputError(
            f"{keyword}={given!r:.40} must be a number, 0 or more: the power of the load with which the hazard grows"
        )
    return float(given)


def _described(life: Any, load_sharing: float) -> LoadSharing:
    return LoadSharing(life, load_exponent(load_sharing, "load_sharing"))


register_model(
    ModelEntry("load_sharing", "Load sharing", _described, {"load_sharing": Kind.NUMBER}, base=Need.REQUIRED, order=60)
)
