"""Common-cause failures within a type: shocks that each fail a set of its components at once.

Every shock takes a fixed share of one component's hazard, so that each component keeps the model that it was given.
"""

import math
from typing import Any

import numpy as np

from survsig.components.counts import binomial
from survsig.components.hazard_clock import OnHazardClock
from survsig.components.independent import probabilities_of_hazard
from survsig.components.markov import markov_chain, occupancy
from survsig.components.mixture import SharedCause
from survsig.components.models import as_model
from survsig.components.phase_type import PhaseType
from survsig.dependence.shocks import FirstCommonShock, FirstStrikes, share_of
from survsig.errors import InputError
from survsig.util.arguments import by_number
from survsig.util.arrays import Floats
from survsig.util.checks import exact_probability, flat_numbers


class _Shocks(OnHazardClock):
    _has_ties = True

    def __init__(self, model: Any) -> None:
        self._one = as_model(model, f"the model in {type(self).__name__}")
        if self._one._is_restored:
            self._refuse(f"splits the hazard of one life, and {self._one!r} has many: give that model common_cause=")
        if not self._one._is_independent:
            self._refuse(f"cannot split the hazard of {self._one!r}: give a probability, a distribution or a PBox")
        self._is_precise = self._one._is_precise
        self._depends_on_time = self._one._depends_on_time

    def _moves(self, size: int) -> Floats:
        """``[working before, working after]``: the rates, as multiples of one component's hazard."""
        raise NotImplementedError

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        """Components that fail at once count as failing in a random order."""
        works = self._one._probabilities(times, False)[1]
        crossing = np.tril(self._moves(size).cumsum(axis=1), -1)[:, :-1]
        counts = self._count_distributions(times).at(size)
        rates = counts @ crossing / np.where(works > 0, works, np.inf)[:, None]
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            return np.asarray(self._one._density(times)[:, None] * rates)

    def _withstood(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        summed_rates = self._moves(size).cumsum(axis=1)
        hazards = np.zeros((systems, size))
        working = np.full(systems, size)
        while len(rows := np.flatnonzero(working)):
            own = summed_rates[working[rows]]
            waits = rng.standard_exponential(len(rows)) / own[:, -1]
            hazards[rows] += waits[:, None] * (np.arange(size) < working[rows, None])
            working[rows] = (own <= rng.random((len(rows), 1)) * own[:, -1:]).sum(axis=1)
        return rng.permuted(hazards, axis=1)

    def _shared_cause(self) -> SharedCause:
        return FirstStrikes(self._one, self._counts)


class BetaFactor(_Shocks):
    """The share ``beta`` of each component's hazard is a shock that fails every component of the type.

    ``model`` is that of one component, with all causes included: a probability, a distribution or a `PBox`.

    >>> from survsig import System, reliability
    >>> reliability(System.from_formula("s -- a:b -- t"), BetaFactor(0.999, 0.1))
    <Curve at time 0: works 0.999899, failed 0.000100855>
    """

    def __init__(self, model: Any, beta: float) -> None:
        super().__init__(model)
        share = exact_probability(beta, "beta")
        self._common = float(share)
        self._own = float(1 - share)

    def __repr__(self) -> str:
        return f"<BetaFactor with beta={self._common:g}>"

    def _shared_cause(self) -> SharedCause:
        return FirstCommonShock(self._one, self._common, self._own)

    def _moves(self, size: int) -> Floats:
        moves = np.diag(self._own * np.arange(1.0, size + 1), -1)
        moves[1:, 0] += self._common
        return moves

    def _counts(self, size: int, hazards: Floats) -> Floats:
        common = share_of(self._common, hazards)
        own = share_of(self._own, hazards)
        counts: Floats = np.exp(-common)[:, None] * binomial(size, probabilities_of_hazard(own))
        counts[:, 0] -= np.expm1(-common)
        return counts


class AlphaFactor(_Shocks):
    """Of the events that fail any of a group's components, the share ``alphas[k - 1]`` strikes just ``k`` of them.

    The group has ``len(alphas)`` components, of which the system may use fewer. ``model`` is as in `BetaFactor`.
    With ``staggered`` testing, ``alphas[k - 1]`` is instead the share of one component's hazard that such events take.
    """

    def __init__(self, model: Any, alphas: Any, *, staggered: bool = False) -> None:
        super().__init__(model)
        self._alphas = flat_numbers(by_number(alphas, 1, "alphas"), "alphas")
        if not ((self._alphas >= 0).all() and abs(self._alphas.sum() - 1) <= 1e-6):
            raise InputError(f"alphas={alphas!r:.60} must sum to 1, with a share for each number of components from 1")
        shares = self._alphas * (1 if staggered else np.arange(1, len(self._alphas) + 1))
        self._shares = shares / shares.sum()
        self._chains: dict[int, PhaseType] = {}

    def __repr__(self) -> str:
        return f"<AlphaFactor for a group of {len(self._alphas)}>"

    def _moves(self, size: int) -> Floats:
        if size > (group := len(self._alphas)):
            raise InputError(
                f"AlphaFactor has alphas for a group of {group}, and is asked about {size} components: "
                "give one for each number that can fail together, 0 if need be"
            )
        moves = np.zeros((size + 1, size + 1))
        for struck in (np.flatnonzero(self._shares) + 1).tolist():
            share = self._shares[struck - 1]
            sets_with_one = math.comb(group - 1, struck - 1)
            for working in range(1, size + 1):
                for lost in range(1, min(working, struck) + 1):
                    sets = math.comb(working, lost) * math.comb(group - working, struck - lost)
                    moves[working, working - lost] += share * (sets / sets_with_one)
        return moves

    def _counts(self, size: int, hazards: Floats) -> Floats:
        if size not in self._chains:
            self._chains[size] = markov_chain(np.eye(size + 1)[size], self._moves(size))
        return occupancy(self._chains[size], hazards).T
