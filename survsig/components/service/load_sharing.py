"""Unrepaired components that share a load."""

import numbers
from typing import Any, Self

import numpy as np

from survsig.components.hazard_clock import OnHazardClock
from survsig.components.models import as_model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.count_chain import CountChain, Sharing
from survsig.errors import InputError
from survsig.util.arrays import Floats


class LoadSharing(OnHazardClock):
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

    _depends_on_size = True
    # So many have failed before its clock starts, and left their load to the rest.
    _lost = 0

    def __init__(self, life: Any, exponent: float = 1) -> None:
        self._one = as_model(life, "the life in LoadSharing")
        if self._one._is_restored:
            self._refuse(f"is for components that stay failed, unlike {life!r}: use load_sharing in Repaired")
        if not (self._one._is_independent and self._one._has_lifetime and self._one._depends_on_time):
            self._refuse(f"cannot multiply the hazard of {life!r:.60}: give a distribution, a PBox or a fit")
        self._exponent = load_exponent(exponent, "exponent")
        self._is_precise = self._one._is_precise
        self._has_ties = self._one._has_ties

    def __repr__(self) -> str:
        return f"<LoadSharing with exponent={self._exponent:g}>"

    def _chain(self, size: int) -> CountChain:
        """Its rates are multiples of one component's hazard."""
        whole = Sharing(load_sharing=self._exponent).chain(size + self._lost, np.ones(1), np.zeros(1))
        return CountChain(whole.failures[:, : size + 1], whole.repairs[:, : size + 1], whole.shocks)

    def _counts(self, size: int, hazards: Floats) -> Floats:
        return np.asarray(self._chain(size).transient(hazards[None])[0])

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        self._refuse("describes a whole type, and not one component by itself")

    def _density(self, times: Floats) -> Floats:
        return self._probabilities(times, False)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        works = self._one._probabilities(times, False)[1]
        rates = self._chain(size).failure_intensity(self._count_distributions(times).at(size))
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            return np.asarray((self._one._density(times) / np.where(works > 0, works, np.inf))[:, None] * rates)

    def _withstood(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        waits = rng.standard_exponential((systems, size)) / self._chain(size).failures[0, :0:-1]
        return rng.permuted(waits.cumsum(axis=1), axis=1)

    def _aged(self, age: float, working: int, failure_times: Floats) -> Self:
        aged = super()._aged(age, working, failure_times)
        aged._lost = self._lost + len(failure_times)
        return aged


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
