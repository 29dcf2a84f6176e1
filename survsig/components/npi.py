"""Nonparametric predictive inference (Coolen, Coolen-Maturi, Aslett and Walter, 2016, section 3).

Start with all components working. Each failure in the data, with r units at risk, thins the working count by a
beta-binomial with parameters (r, 1). That is the upper distribution. One more thinning, with r the units still at risk,
gives the lower. Without censoring the thinnings combine into the paper's formulas.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from survsig.components.counts import beta_binomial
from survsig.components.lifetimes import Lifetimes, right_censored
from survsig.components.mixture import SharedCause
from survsig.components.model import CountDistributions, Model
from survsig.components.thinning import Betas, BetaThinning, merged_runs
from survsig.engine.runtime.jit import Kernel
from survsig.util.arrays import Floats, Ints


class NPI(Model):
    """Bounds from test data alone, assuming only that tested and installed components are exchangeable.

    ``data`` is a `Lifetimes`, or a list of failure times.
    """

    _is_predictive = True

    def __init__(self, data: Any) -> None:
        self._data = right_censored(data, "NPI")

    def __repr__(self) -> str:
        return f"NPI({self._data!r})"

    def _count_distributions(self, times: Floats) -> CountDistributions:
        at_risk = self._data._known_working(times)
        upper_distributions: dict[int, Floats] = {}

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            # Between the bounds lie the distributions that put this share of the unseen next unit beyond the time.
            share = points[:, 0]
            if not self._data._censored.total:
                return beta_binomial(size, at_risk[rows] + share, len(self._data) - at_risk[rows] + (1 - share))
            if size not in upper_distributions:
                upper_distributions[size] = self._upper_distributions(times, size)
            distributions = upper_distributions[size][rows]
            _thin_each.for_work(distributions.size * size)(distributions, at_risk[rows] + share, 1 - share)
            return distributions

        return CountDistributions.on_box(counts, times, True)

    def _upper_distributions(self, times: Floats, size: int) -> Floats:
        failed = self._data._failed
        at_risk = self._data._known_working(failed.times) + failed.counts
        stops, rows = np.unique(np.searchsorted(failed.times, times, side="right"), return_inverse=True)
        distributions = np.zeros((len(stops) + 1, size + 1))
        distributions[0, size] = 1
        _thin_by_failures.for_work(2 * failed.total * (size + 1))(at_risk, failed.counts, stops, distributions)
        upper: Floats = (distributions / distributions.sum(axis=1, keepdims=True))[rows + 1]
        return upper

    def _shared_cause(self) -> SharedCause:
        return BetaThinning(self._thinnings)

    def _thinnings(self, start: float, end: float, upper: bool) -> Betas:
        """Those that are added after the age ``start`` and by the age ``end``."""
        failed = self._data._failed
        first, last = np.searchsorted(failed.times, [start, end], side="right")
        counts = failed.counts[first:last]
        betas = merged_runs(self._data._known_working(failed.times[first:last]) + 1, counts)
        if upper:
            return betas
        # The lower distribution's extra thinning at the end takes the place of that at the start.
        before, after = self._data._known_working(np.array([start, end])).tolist()
        if start < 0:
            return [*betas, (after, 1)]
        return [] if after == before else [*betas, (after, 1), (before + 1, -1)]

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """Give each tested unit an exponential hazard at which it fails.

        The unknown hazard has not yet reached the least of those of the units at risk, and reaches it at the next
        failure. So each life is known up to a gap in the data.
        """
        failures = self._data.failures
        times = np.append(failures, self._data.censored)
        order = np.argsort(times, kind="stable")
        is_failure = order < len(failures)
        ends = np.append(failures, np.inf)[np.append(0, is_failure.cumsum())]
        starts = np.minimum(np.nextafter(np.append(0, times[order]), np.inf), ends)
        at_risk = np.arange(len(times), -1, -1)
        censored = np.flatnonzero(~is_failure)
        places = np.empty((systems, size), np.int64)
        for row in places:
            rises = rng.standard_exponential(len(at_risk)) / at_risk.clip(min=1)
            # A censoring raises the least only if the unit that leaves had it.
            rises[censored + 1] *= rng.random(len(censored)) * at_risk[censored] < 1
            row[:] = np.searchsorted(rises[:-1].cumsum(), rng.standard_exponential(size))
        return np.array([starts[places], ends[places]])

    @property
    def _test_data(self) -> Lifetimes:
        return self._data

    def _steps(self) -> Floats:
        return self._data._steps()

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        return _Survivors(self._data._beyond(age))


class _Survivors(NPI):
    """Components that are known to work at time 0, though the lower bound lets them fail right after."""

    def _count_distributions(self, times: Floats) -> CountDistributions:
        distributions = super()._count_distributions(times)

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            return np.where(
                times[rows, None] == 0, np.arange(size + 1) == size, distributions.counts(size, rows, points)
            )

        return replace(distributions, counts=counts)


@Kernel
def _thin_by_failures(at_risk: Ints, failures: Ints, stops: Ints, distributions: Floats) -> None:
    """Row ``i + 1`` becomes row 0 thinned by the failures at the first ``stops[i]`` distinct times."""
    for stop in range(len(stops)):
        distribution = distributions[stop + 1]
        for working in range(len(distribution)):
            distribution[working] = distributions[stop, working]
        for time in range(stops[stop - 1] if stop else 0, stops[stop]):
            for units in range(at_risk[time], at_risk[time] - failures[time], -1):
                arriving = 0.0
                for working in range(len(distribution) - 1, -1, -1):
                    share = (distribution[working] + arriving) / (working + units)
                    distribution[working], arriving = share * units, share * working


@Kernel
def _thin_each(distributions: Floats, successes: Floats, failures: Floats) -> None:
    """Thin each row by a beta-binomial with its own parameters; ``failures`` is at most 1."""
    for row in range(len(distributions)):
        distribution, a, b = distributions[row], successes[row], failures[row]
        all_kept = 1.0
        for before in range(1, len(distribution)):
            all_kept *= (a + (before - 1)) / (a + b + (before - 1))
            mass, term = distribution[before], all_kept
            distribution[before] = mass * term
            for after in range(before - 1, -1, -1):
                lost = before - after
                if a > 0:
                    term *= (after + 1) / lost * (b + (lost - 1)) / (a + after)
                else:
                    term = 0.0 if after else 1.0
                distribution[after] += mass * term
