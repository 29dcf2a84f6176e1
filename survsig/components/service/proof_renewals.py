"""A proof-tested component that ages. A test that it passes leaves it as old as it was; one that it fails renews it.

Each renewal falls on a test, so the ages just after a test are whole intervals, and all else is a sum over those.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.polynomial.chebyshev import Chebyshev, chebpts2

from survsig.components.counts import drop, summing_to_one
from survsig.components.model import Model
from survsig.components.service.proof_schedule import Schedule
from survsig.errors import InputError
from survsig.numerics.tail_integral import tail_integrals
from survsig.util.arrays import Floats

# In batches: how long before the last test a unit was put in, and the probability that one was.
Ages: TypeAlias = Iterator[tuple[Floats, Floats]]

_NEGLIGIBLE = 1e-16
_BATCH_CELLS = 2**17
_MOST_TESTS_FROM_NEW = 10_000
# From this many intervals on, a life that is smooth on the scale of one is summed as an integral.
_TERMS, _MOST_TERMS = 2**12, 2**17
# Smooth means that no later interval holds more of its failures than this.
_SMOOTH = 1e-3
_NODES, _FIT_TOLERANCE = 28, 1e-14
# A polynomial keeps the digits of a function whose lowest value is at least this share of its highest.
_LEVEL = 1e-2


class Renewals:
    """The last axis of each array counts the times. It has the length 1 where they all share one value."""

    def __init__(self, life: Model, interval: float) -> None:
        self._life = life
        self._interval = interval
        self._older_rates: dict[float, Chebyshev | None] = {}

    def probabilities(self, schedule: Schedule, times: Floats, mttr: float) -> Floats:
        """``[state, time]``. The new unit ages from the test on, and is in service ``mttr`` later."""
        exposure = schedule.exposure(times, mttr)
        if not schedule.is_endless:
            found = self._summed(self._ages_from_new(schedule, times, mttr), exposure)
        elif (rate := self._older_rate(mttr)) is None:
            found = (self._states(exposure[None])[:, 0] + self._older(exposure)) * self._renewal_probability
        else:
            lost = exposure * rate(exposure)
            older = [lost, self._older_units - lost]
            found = (self._states(exposure[None])[:, 0] + older) * self._renewal_probability
        return summing_to_one(found.clip(0, 1))

    def density(self, schedule: Schedule, times: Floats, mttr: float) -> Floats:
        """The mean rate at which it fails in service."""
        exposure = schedule.exposure(times, mttr)
        if not schedule.is_endless:
            return self._summed_density(self._ages_from_new(schedule, times, mttr), exposure)
        if (rate := self._older_rate(mttr)) is None:
            older = self._summed_density(self._older_ages(len(times)), exposure)
            older += self._states(self._long_run[0] + exposure)[1] / self._interval
        else:
            older = rate(exposure) + exposure * rate.deriv()(exposure)
        return np.asarray((self._densities(exposure[None])[0] + older) * self._renewal_probability)

    def _summed(self, batches: Ages, exposure: Floats) -> Floats:
        """``[state, time]``: the probability of a unit that has failed since the test, and of one that works."""
        found = np.zeros((2, len(exposure)))
        for ages, weights in batches:
            later = self._states(ages + exposure)
            found += (weights * [drop(self._on_arrival(ages), later), later[1]]).sum(axis=1)
        return found

    def _summed_density(self, batches: Ages, exposure: Floats) -> Floats:
        found = np.zeros(len(exposure))
        for ages, weights in batches:
            densities = self._densities(ages + exposure)
            found += (weights * np.where(weights > 0, densities, 0)).sum(axis=0)
        return found

    def _states(self, ages: Floats) -> Floats:
        return self._life._probabilities(ages.ravel(), False).reshape(2, *ages.shape)

    def _densities(self, ages: Floats) -> Floats:
        return self._life._density(ages.ravel()).reshape(ages.shape)

    def _on_arrival(self, ages: Floats) -> Floats:
        """A unit that is dead on arrival is not found until the next test."""
        return np.where(ages > 0, self._states(ages), np.reshape([0.0, 1.0], (2, 1, 1)))

    def _ages_from_new(self, schedule: Schedule, times: Floats, mttr: float) -> Ages:
        last = schedule.last_number(times, mttr)
        if (tests := last.max(initial=-1) + 1) > _MOST_TESTS_FROM_NEW:
            raise InputError(
                f"a life that is not exponential is followed through at most {_MOST_TESTS_FROM_NEW:,} proof tests, "
                f"and the time {times.max():g} lies beyond them: ask about an earlier time, or about the long run"
            )
        yield np.where(last < 0, 0, schedule.time_of(last))[None], np.ones((1, 1))
        renewed = self._renewed(schedule, int(tests))
        for lags in _batches(int(tests), len(times)):
            numbers = (last - lags).astype(np.int64)
            yield lags * self._interval, (numbers >= 0) * np.take_along_axis(renewed, numbers.clip(min=0), axis=0)

    def _renewed(self, schedule: Schedule, tests: int) -> Floats:
        """The probability that each test finds a failure, by the discrete renewal equation."""
        numbers = np.arange(tests, dtype=float)[:, None]
        first_unit = self._on_arrival(np.vstack([[0.0], schedule.time_of(numbers)]))
        later_unit = self._on_arrival(numbers * self._interval)
        renewed = drop(first_unit[:, :-1], first_unit[:, 1:])
        found_after = drop(later_unit[:, :-1], later_unit[:, 1:])
        for test in range(1, tests):
            renewed[test] += np.einsum("ij,ij->j", renewed[test - 1 :: -1], found_after[:test])
        return renewed

    # In the long run each test is as likely as any other to renew. Units from before the last test are "older".

    def _older_ages(self, times: int) -> Ages:
        for lags in _batches(self._long_run[2] - 1, times):
            yield (lags + 1) * self._interval, np.ones((1, 1))

    def _older(self, exposure: Floats) -> Floats:
        edge, beyond, _ = self._long_run
        lost = exposure / self._interval * self._states(edge + exposure[None] / 2)[1, 0]
        return np.asarray(self._summed(self._older_ages(len(exposure)), exposure) + np.array([lost, beyond - lost]))

    def _older_rate(self, mttr: float) -> Chebyshev | None:
        """The older units lost, over the exposure. Where a polynomial gives this in full, it spares the long sums."""
        if mttr not in self._older_rates:
            span = self._interval + mttr
            # These nodes take in both ends, so no fall of the survival function can hide from them.
            nodes = span * (1 + chebpts2(_NODES)) / 2
            lost = Chebyshev.fit(nodes, self._older(nodes)[0], _NODES - 1, (0, span))
            rate = lost // Chebyshev.identity((0, span))
            is_converged = np.abs(lost.coef[-6:]).max() <= _FIT_TOLERANCE * lost(span)
            is_level = rate(nodes).min() > _LEVEL * rate(nodes).max()
            self._older_rates[mttr] = rate if is_converged and is_level else None
        return self._older_rates[mttr]

    @cached_property
    def _older_units(self) -> Floats:
        """The mean number of tests that one unit passes."""
        _, beyond, terms = self._long_run
        return np.asarray(self._survivals(terms)[1:].sum(axis=0) + beyond)

    @property
    def _renewal_probability(self) -> Floats:
        return 1 / (1 + self._older_units)

    def _survivals(self, terms: int) -> Floats:
        return np.asarray(self._on_arrival(np.arange(terms, dtype=float)[:, None] * self._interval)[1])

    @cached_property
    def _long_run(self) -> tuple[float, Floats, int]:
        """The age at which the sums give way to integrals, the rest of the sum of survivals, and the terms before."""
        terms = 32
        while (left := self._states(np.array([terms * self._interval]))[1, 0]) > _NEGLIGIBLE:
            if terms >= _TERMS and self._is_smooth_beyond(left):
                break
            if (terms := 2 * terms) > _MOST_TERMS:
                raise InputError(
                    f"this life ends abruptly after more than {_MOST_TERMS:,} proof tests, so its long run is out "
                    "of reach: give a smooth distribution, or check that it has the unit of the interval"
                )
        edge = (terms - 0.5) * self._interval
        if left <= _NEGLIGIBLE:
            return edge, np.zeros(1), terms
        area = tail_integrals(lambda ages: self._states(ages)[1], np.array([edge]), self._life._steps())
        return edge, np.minimum(area / self._interval, 1e300), terms

    def _is_smooth_beyond(self, left: float) -> bool:
        levels = left * np.linspace(1, 0, 64, endpoint=False)
        with np.errstate(invalid="ignore"):  # some units may never fail
            gaps = np.diff(self._life._lives(levels))
        return not (gaps * _SMOOTH < (levels[0] - levels[1]) * self._interval).any()


def _batches(terms: int, times: int) -> Iterator[Floats]:
    """``[term, 1]``."""
    step = max(_BATCH_CELLS // max(times, 1), 1)
    for start in range(0, terms, step):
        yield np.arange(start, min(start + step, terms), dtype=float)[:, None]
