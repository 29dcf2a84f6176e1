"""How many repaired components work: by a closed form, the renewal equation, or a chain on their count."""

from functools import cached_property

import numpy as np

from survsig.components.counts import binomial
from survsig.components.model import CountDistributions, Model
from survsig.components.service.count_chain import Sharing
from survsig.components.service.drawn_renewals import drawn_renewals
from survsig.components.service.renewal import AlternatingRenewal, refuse_time
from survsig.components.service.spells import Spell
from survsig.components.service.under_repair import UnderRepair
from survsig.util.arrays import Floats, Ints


class RepairProcess(UnderRepair):
    """The calculations behind `Repaired`, which checks and sets what they rest on."""

    _down: Spell
    _sharing: Sharing

    @property
    def _life(self) -> Model:
        return self._up.model

    @property
    def _repair(self) -> Model:
        return self._down.model

    @property
    def _is_markov(self) -> bool:
        return self._up.rates is not None and self._down.rates is not None

    def _rates(self, times: Floats, points: Floats) -> tuple[Floats, Floats, Floats]:
        """For each row: one over the mean life, one over the mean repair, and the true time.

        ``points[row]`` place the life and the repair in their ranges, from the worst to the best.
        """
        of_life, of_repair = points.T
        shortest, longest = self._up.means
        quickest, slowest = self._down.means
        if not 0 < quickest <= slowest < np.inf or not shortest > 0:
            self._refuse(f"has the MTBF {self._up} and the MTTR {self._down}: check the distributions")
        failure = (1 - of_life) / shortest + of_life / longest
        repair = (1 - of_repair) / slowest + of_repair / quickest
        if self._trials is not None:
            numbers = times.astype(np.int64)
            failure = self._drawn_rates[numbers]
            times = self._trials.times[numbers]
        return failure, repair, np.full(len(times), np.inf) if self._is_settled else times

    def _of_one(self, times: Floats, upper: bool) -> Floats:
        """``[3, time]``: the probabilities of being down and of being up, and the rate of failures."""
        if self._depends_on_size:
            self._refuse("with crews or load_sharing describes a whole type, and not one component by itself")
        failure, repair, true_times = self._rates(times, np.full((len(times), 2), float(upper)))
        total = failure + repair
        with np.errstate(over="ignore"):
            decay = -total * true_times
        works = (repair + failure * np.exp(decay)) / total
        found = np.array([failure * -np.expm1(decay) / total, works, failure * works])
        # In the long run only the means matter.
        if not self._is_markov and (is_early := true_times < np.inf).any():
            found[:, is_early] = self._by_renewal(times[is_early])
        return found

    def _by_renewal(self, times: Floats) -> Floats:
        if not self._is_precise:
            self._refuse(
                "has ranges, and times that are not exponential. A longer life can then be worse at a given time, so "
                "the ends of the ranges are no bounds: ask for the long run, or give single values"
            )
        if self._trials is not None:
            trials = self._trials.taken(times.astype(np.int64))
            return drawn_renewals(self._renewal, trials.draws[self._up.fits[0].key], trials.times)
        return self._renewal.at(times)

    @cached_property
    def _renewal(self) -> AlternatingRenewal:
        return AlternatingRenewal(self._life, self._repair)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._of_one(times, upper)[:2]

    def _counts(self, size: int, times: Floats, points: Floats) -> Floats:
        if not self._is_markov:
            self._refuse(
                "is exact with crews only if the life and the repair time are exponential: use simulate_availability, "
                "or give mtbf and mttr"
            )
        return self._sharing.counts(size, *self._rates(times, points))

    def _count_distributions(self, times: Floats) -> CountDistributions:
        if self._is_independent:
            return super()._count_distributions(times)
        return CountDistributions.on_box(
            lambda size, rows, points: self._counts(size, times[rows], points),
            times,
            not self._up.is_precise,
            not self._down.is_precise,
        )

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        if self._is_independent:
            return super()._extreme_count_distributions(times, size, upper)

        # Chains with more failures or slower repairs can be coupled so that they never have more working.
        def counts(size: int, rows: Ints, _: Floats) -> Floats:
            return self._counts(size, times[rows], np.full((len(rows), 2), float(upper)))

        return CountDistributions.on_box(counts, times, False)

    def _density(self, times: Floats) -> Floats:
        self._require_precise()
        rates: Floats = self._of_one(times, False)[2]
        if np.isnan(rates).any():
            refuse_time(times[np.isnan(rates)][0])
        return rates

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        self._require_precise()
        if self._is_independent:
            others = binomial(size - 1, self._probabilities(times, False))
            with np.errstate(invalid="ignore"):  # an infinite density at time 0
                return np.asarray(size * self._density(times)[:, None] * others)
        points = np.zeros((len(times), 2))
        chain = self._sharing.chain(size, *self._rates(times, points)[:2])
        return chain.failure_intensity(self._counts(size, times, points))

    def _require_precise(self) -> None:
        if not self._is_precise:
            self._refuse("has ranges, and so no one rate of failures: give single values")
