"""A bound from above on the mean number of pairs of outages, for independent components with constant rates.

Before a *horizon*, no state is likelier than it is at the horizon by more than a factor, the *excess*. So the rate of
pairs is needed only from the distributions at a few horizons; if all is repaired, from the steady state alone.
"""

import itertools
from collections.abc import Callable
from functools import cache

import numpy as np

from survsig.analysis.repair.outage_pairs import outage_pairs, two_state_moves
from survsig.analysis.repair.running_integral import RunningIntegral, doublings
from survsig.engine.bdd.diagram import BDD
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints

# Pairs are a small correction, and need few digits.
_TOLERANCE = 0.01
_MOST_WORK_ON_HORIZONS = 1e7
_OVERHEAD_OF_A_LEVEL = 3000
_FEWEST_HORIZONS = 3
_MOST_HORIZONS = 32
# Of the components that are not repaired, at the first and at the last horizon.
_HAZARDS_AT_HORIZONS = (1e-3, 5)
# Among many components the excess is large at first, and it pays to leave out the outages before it is down to these.
_EXCESSES_AT_STARTS = (1e3, 30, 4, 1.5)
_STEPS = np.linspace(0, 1, 9)[:, None, None]
_LATEST = 1e300


class PairCounts:
    """The rates are by type. The ``edges`` span all their relaxation times, and ``frequency`` is that of outages."""

    def __init__(
        self,
        diagram: BDD,
        kinds: Ints,
        failure: Floats,
        repair: Floats,
        edges: Floats,
        frequency: Callable[[Floats], Floats],
        job: Job,
    ) -> None:
        self._failure = failure[kinds]
        self._repair = repair[kinds]
        self._frequency = frequency
        self._job = job
        self._last_lag = edges[-1]
        self._pairs = outage_pairs(diagram)
        self._horizons = self._chosen_horizons()
        self.end = min(self._horizons[-1], _LATEST)
        self._later_outages = cache(self._later_outages_from)

        self._edges = np.union1d(edges[edges < self.end], self._horizons[self._horizons < np.inf])
        places = np.searchsorted(self._horizons, self._edges, side="right").clip(max=len(self._horizons) - 1)
        with np.errstate(all="ignore"):
            logs = np.log(self._at(self._edges)[:, 1] / self._at(self._horizons)[:, 1, places])
        logs = np.where(np.isnan(logs), np.inf, logs)
        of_repaired = logs[self._repair > 0].sum(axis=0)
        firsts = np.unique([np.argmax(of_repaired < np.log(most)) for most in _EXCESSES_AT_STARTS])
        self.starts = self._edges[firsts]
        with np.errstate(over="ignore"):
            self._excesses = np.where(self._edges < self.starts[0], 0, np.exp(logs.sum(axis=0)))
            self._areas = np.append(0, (self._excesses[:-1] * np.diff(self._edges)).cumsum())

    def at_most(self, times: Floats) -> Floats:
        """``[start, time]``: the pairs that lie between the two. The sum is in steps that lie above the truth."""
        found = np.zeros((len(self.starts), len(times)))
        for earlier, horizon in itertools.pairwise([0, *self._horizons]):
            if (is_reached := times > earlier).any():
                stops = np.minimum(times[is_reached], horizon)
                starts = np.minimum(np.maximum(self.starts, earlier)[:, None], stops)
                cuts = starts + _STEPS * (stops - starts)
                later = self._later_outages(horizon)(times[is_reached] - cuts[:-1])
                found[:, is_reached] += (np.diff(self._excess_area(cuts), axis=0) * later).sum(axis=0)
        return found

    def _chosen_horizons(self) -> Floats:
        unrepaired = self._failure[(self._failure > 0) & (self._repair == 0)]
        if not len(unrepaired):
            return np.array([np.inf])
        work = 1 if self._pairs is None else self._pairs.cells + _OVERHEAD_OF_A_LEVEL * len(self._failure)
        count = int(np.clip(_MOST_WORK_ON_HORIZONS / work, _FEWEST_HORIZONS, _MOST_HORIZONS))
        least, most = _HAZARDS_AT_HORIZONS
        return np.geomspace(least / unrepaired.max(), most / unrepaired.min(), count)

    def _at(self, times: Floats) -> Floats:
        """``[component, state, time]``."""
        return two_state_moves(self._failure, self._repair, times)[:, 1]

    def _excess_area(self, times: Floats) -> Floats:
        places = np.searchsorted(self._edges, times, side="right") - 1
        return np.asarray(self._areas[places] + self._excesses[places] * (times - self._edges[places]))

    def _later_outages_from(self, horizon: float) -> Callable[[Floats], Floats]:
        """At most, for each unit of time at the horizon: the pairs of outages with no longer a lag than is given."""
        frequency = float(self._frequency(np.array([horizon]))[0])
        relaxations = (self._failure + self._repair)[self._failure > 0]
        if (pairs := self._pairs) is None:
            # Each outage is a failure of a component. In the steady state, correlation dies with the slowest of them.
            failures = frequency * self._failure.sum()
            memory = 1 / relaxations.min() if horizon == np.inf else np.inf
            return lambda lags: frequency**2 * lags + failures * np.minimum(lags, memory)
        before = self._at(np.array([horizon]))[:, :, 0].T
        integral = RunningIntegral(
            lambda lags: pairs.rates(self._failure, self._repair, before, lags, self._job),
            doublings(1 / (16 * relaxations.max()), min(self.end, self._last_lag), 4),
            _TOLERANCE,
            points=7,
        )
        return lambda lags: integral.bounds(lags, frequency**2)[1]
