"""A standby group whose units are repaired one by one, as a Markov chain.

Its state is the number of good units, and whether the switch is stuck. The switch does not change how that number
moves, so without it the chain is one of births and deaths, and more failures or slower repairs never help.
"""

from typing import NamedTuple, NoReturn

import numpy as np

from survsig.components.counts import binomial, summing_to_one
from survsig.components.markov import markov_chain, occupancy
from survsig.components.model import CountDistributions
from survsig.components.phase_type import PhaseType
from survsig.components.service.count_chain import CountChain, rows_by_chain
from survsig.components.service.spells import Range, Spell
from survsig.components.service.under_repair import UnderRepair
from survsig.errors import InputError
from survsig.util.arrays import Flags, Floats, Ints

_MOST_UNITS = 100


class Duty(NamedTuple):
    units: int
    needed: int
    crews: int
    dormancy: Range
    switch_failure: Range
    common_cause: float


class GroupChain(NamedTuple):
    """``moves[before, after]``, and for each state whether the group works and how many faults it has. 0 is as new."""

    moves: Floats
    works: Flags
    faults: Ints


class RepairedGroup(UnderRepair):
    def __init__(self, life: Spell, repair: Spell, duty: Duty) -> None:
        if life.rates is None or repair.rates is None:
            self._refuse(
                "needs an exponential life, since its chain does not follow the ages of the units: give the mean "
                "life, as mtbf or as an exponential distribution. Or draw the units as parallel repaired blocks "
                "without spares, which takes the spares to be hot"
            )
        if duty.units > _MOST_UNITS:
            self._refuse(f"has {duty.units} units: give at most {_MOST_UNITS}, as needed and spares together")
        self._up = life
        self._failure_rates = life.rates
        self._repair_rates = repair.rates
        self._duty = duty
        self._may_stick = bool(duty.switch_failure[1]) and duty.units > duty.needed
        has_one_chain = life.is_precise and repair.is_precise and duty.dormancy[0] == duty.dormancy[1]
        if self._may_stick and (life.fits or not has_one_chain):
            self._refuse(
                "and switch_failure has no bounds over a fit, or over a range of the life, mttr or dormancy, since "
                "a spare that is ready can then make an outage longer: give one value for each of these"
            )
        self._is_precise = has_one_chain and duty.switch_failure[0] == duty.switch_failure[1]
        self._is_independent = not duty.common_cause
        self._solved: dict[bool, PhaseType] = {}

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"Standby with mttr {reason}")

    def _unit_chains(self, failure: Floats, upper: bool) -> CountChain:
        """On the number of good units, for each failure rate of a running one."""
        duty = self._duty
        good = np.arange(duty.units + 1)
        running = np.minimum(good, duty.needed)
        exposed = running + duty.dormancy[not upper] * (good - running)
        repairs = self._repair_rates[upper] * np.minimum(duty.units - good, duty.crews)
        failures = np.outer((1 - duty.common_cause) * failure, exposed)
        return CountChain(failures, np.tile(repairs, (len(failure), 1)), duty.common_cause * failure)

    def group_chain(self, upper: bool) -> GroupChain:
        """With a fit at its estimate."""
        duty = self._duty
        failure = self._failure_rates[not upper]
        moves = self._unit_chains(np.array([failure]), upper).moves()[0, ::-1, ::-1].copy()
        failed = np.arange(duty.units + 1)
        works = failed <= duty.units - duty.needed
        if not self._may_stick:
            return GroupChain(moves, works, failed)
        both = np.asarray(np.kron(np.eye(2), moves), float)
        spared = np.arange(duty.units - duty.needed)
        sticking = duty.needed * ((1 - duty.common_cause) * failure) * duty.switch_failure[not upper]
        both[spared, spared + 1] = (moves[spared, spared + 1] - sticking).clip(min=0)
        both[spared, len(failed) + spared + 1] = sticking
        both[len(failed) + failed, failed] = self._repair_rates[upper]
        return GroupChain(both, np.append(works, np.zeros_like(works)), np.append(failed, failed + 1))

    def _of_one(self, times: Floats, upper: bool) -> Floats:
        """``[3, time]``: the probabilities of being down and of being up, and the rate of outages."""
        failure = np.full(len(times), self._failure_rates[not upper])
        if self._trials is not None:
            numbers = times.astype(np.int64)
            failure = self._drawn_rates[numbers]
            times = self._trials.times[numbers]
        if self._is_settled:
            times = np.full(len(times), np.inf)
        found = self._with_switch(times, upper) if self._may_stick else self._by_count(failure, times, upper)
        found[:2] = summing_to_one(found[:2])
        return found

    def _with_switch(self, times: Floats, upper: bool) -> Floats:
        moves, works, _ = self.group_chain(upper)
        if upper not in self._solved:
            self._solved[upper] = markov_chain(np.eye(len(moves))[0], moves)
        exits = works * moves[:, ~works].sum(axis=1)
        return np.array([~works, works, exits]) @ occupancy(self._solved[upper], times)

    def _by_count(self, failure: Floats, times: Floats, upper: bool) -> Floats:
        units, needed = self._duty[:2]
        chains = self._unit_chains(failure, upper)
        counts = chains.stationary()
        early = np.flatnonzero(times < np.inf)
        for batch in rows_by_chain(failure[early], np.zeros(len(early)), units):
            rows = early[batch]
            counts[rows] = self._unit_chains(failure[rows[:, 0]], upper).transient(times[rows])
        works = counts[:, needed:].sum(axis=1)
        outages = counts[:, needed] * chains.failures[:, needed] + works * chains.shocks
        return np.array([counts[:, :needed].sum(axis=1), works, outages])

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._of_one(times, upper)[:2]

    def _count_distributions(self, times: Floats) -> CountDistributions:
        return self._if_unshared(super()._count_distributions(times))

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        return self._if_unshared(super()._extreme_count_distributions(times, size, upper))

    def _if_unshared(self, distributions: CountDistributions) -> CountDistributions:
        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            self._require_unshared(size)
            return distributions.counts(size, rows, points)

        return CountDistributions(counts, distributions.low, distributions.high)

    def _require_unshared(self, size: int) -> None:
        if size > 1 and self._duty.common_cause:
            self._refuse(
                f"follows a common cause within one group, and this type has {size} groups: give each a type of its "
                "own if they share no cause, or else draw their units as repaired blocks of one type, without spares"
            )

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        self._require_unshared(size)
        if not self._is_precise:
            self._refuse("has ranges, and so no one rate of failures: give single values")
        found = self._of_one(times, False)
        return np.asarray(size * found[2][:, None] * binomial(size - 1, found[:2]))

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        self._refuse("has many lives, and not one: use availability or reliability")
