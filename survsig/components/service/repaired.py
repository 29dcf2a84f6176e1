"""Components that are repaired after each failure."""

import copy
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from survsig.components.counts import binomial
from survsig.components.independent import Independent
from survsig.components.model import CountDistributions, Model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.count_chain import Sharing
from survsig.components.service.drawn_renewals import drawn_renewals
from survsig.components.service.load_sharing import load_exponent
from survsig.components.service.renewal import AlternatingRenewal, refuse_time
from survsig.components.service.spells import Range, Spell, lifetime_model
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability, whole_number


class Repaired(Independent):
    """Components that start as new, and are as good as new after each repair. Their probability is an availability.

    Parameters
    ----------
    life, mtbf
        One of the two: the distribution of the time up (a `PBox` or a fit will do), or the mean of an exponential one.
    repair, mttr
        Likewise for the time that a repair takes. A number as ``repair`` is a fixed time.
        Any of these numbers may be a range ``(lowest, highest)``.
    crews
        How many of the type can be under repair at once. By default, all.
    common_cause
        The share of the failure rate that fails every working component of the type. Each then needs its own repair.
    load_sharing
        While ``w`` of ``n`` work, each one's own failure rate is multiplied by ``(n / w) ** load_sharing``.

    >>> Repaired(mtbf=1000, mttr=(4, 8), crews=1)
    <Repaired with MTBF 1000, MTTR 4 to 8, crews=1>
    """

    _is_restored = True
    _has_lifetime = False
    _may_jump = False
    _is_settled = False
    # Set where its clock counts trials.
    _trials: Trials | None = None
    _drawn_rates: Floats

    def __init__(
        self,
        life: Any = None,
        repair: Any = None,
        *,
        mtbf: Any = None,
        mttr: Any = None,
        crews: int | None = None,
        common_cause: float = 0,
        load_sharing: float = 0,
    ) -> None:
        self._up = Spell(life, mtbf, "life", "mtbf")
        self._down = Spell(repair, mttr, "repair", "mttr")
        if self._up.is_fixed:
            self._refuse(f"needs a distribution as its life, and has {life!r:.40}: give a mean time up as mtbf")
        if self._down.fits:
            self._refuse("carries the error of a fitted life only: give the repair's fitted distribution, as exact")
        self._is_precise = self._up.is_precise and self._down.is_precise
        self._crews = None if crews is None else whole_number(crews, "crews", 1)
        self._load_sharing = load_exponent(load_sharing, "load_sharing")
        self._set_common_cause(common_cause)

    def _set_common_cause(self, share: float) -> None:
        self._common_cause = float(exact_probability(share, "common_cause")) if share != 0 else 0.0
        self._sharing = Sharing(self._crews, self._common_cause, self._load_sharing)
        self._is_independent = not any(self._sharing)
        self._has_ties = bool(self._common_cause)
        self._fails_together = not self._is_independent
        self._depends_on_size = bool(self._crews or self._load_sharing)
        if (self._common_cause or self._load_sharing) and not self._is_markov:
            self._refuse("takes common_cause and load_sharing only with exponential times: give mtbf and mttr")

    def __repr__(self) -> str:
        shared = "".join(f", {name}={value:g}" for name, value in self._sharing._asdict().items() if value)
        return f"<Repaired with MTBF {self._up}, MTTR {self._down}{shared}>"

    @property
    def _life(self) -> Model:
        return self._up.model

    @property
    def _repair(self) -> Model:
        return self._down.model

    def _constant_rates(self) -> tuple[Range, Range] | None:
        """Of failure and of repair, if both times are exponential and neither is fitted."""
        if self._up.rates is None or self._down.rates is None or self._up.fits:
            return None
        return self._up.rates, self._down.rates

    def _count_chain(self, size: int, upper: bool) -> Floats:
        """``[working before, working after]``: the rates, with a fit at its estimate."""
        if not self._is_markov:
            self._refuse("is a Markov chain only with exponential times: give mtbf and mttr")
        failure, repair, _ = self._rates(np.zeros(1), np.full((1, 2), float(upper)))
        return np.asarray(self._sharing.chain(size, failure, repair).moves()[0])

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

    def _steps_between(self, start: float, stop: float) -> Floats:
        """The curve bends when the first repair of a fixed length can end."""
        corners = np.unique(self._down.means if self._down.is_fixed and not self._is_settled else np.empty(0))
        return corners[(corners > start) & (corners < stop)]

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        self._refuse("has many lives, and not one: use simulate_availability")

    def _in_long_run(self) -> Model:
        settled = copy.copy(self)
        settled._is_settled = True
        settled._depends_on_time = self._trials is not None
        return settled

    def _with_common_cause(self, share: float) -> Model:
        struck = copy.copy(self)
        struck._set_common_cause(share)
        return struck

    def _fits(self) -> Sequence[FitUse]:
        return self._up.fits if self._trials is None else ()

    def _in_trials(self, trials: Trials) -> Model:
        if not self._fits() or (means := self._up.means_in_trials(trials)) is None:
            return super()._in_trials(trials)
        drawn = copy.copy(self)
        drawn._trials = trials
        drawn._drawn_rates = 1 / means.clip(min=1e-200)
        drawn._depends_on_time = True
        return drawn

    def _require_precise(self) -> None:
        if not self._is_precise:
            self._refuse("has ranges, and so no one rate of failures: give single values")


def _described(life: Any, repair: Any = None, repair_time: Range | None = None, **others: Any) -> Repaired:
    """In a description a plain number is a probability, so a fixed time has a key of its own."""
    if repair is not None and repair_time is not None:
        raise InputError("repair and repair_time both give the time of a repair: leave one out")
    if life is not None:
        life = lifetime_model(life, "the life of a repaired component")
    return Repaired(life, repair_time if repair is None else lifetime_model(repair, "repair"), **others)


_PARAMETERS = {
    "mtbf": Kind.POSITIVE_RANGE,
    "mttr": Kind.POSITIVE_RANGE,
    "repair": Kind.MODEL,
    "repair_time": Kind.POSITIVE_RANGE,
    "crews": Kind.WHOLE,
    "common_cause": Kind.PROBABILITY,
    "load_sharing": Kind.NUMBER,
}
register_model(
    ModelEntry(
        "repaired",
        "Repaired",
        _described,
        _PARAMETERS,
        optional=tuple(_PARAMETERS),
        base=Need.OPTIONAL,
        chosen_by=("mtbf", "mttr", "repair", "repair_time"),
        order=50,
    )
)
