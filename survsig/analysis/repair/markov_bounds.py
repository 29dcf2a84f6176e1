"""Bounds on the first failure of a monotone system of independent components with constant rates. No state is listed.

With ``N`` the number of outages so far, the system has failed when ``N > 0``.

From above
    ``P(N > 0) <= E N`` (Murchland, 1975). If all is repaired, the process is reversible, and the life from the steady
    state is a mixture of exponentials (Keilson, 1979). It outlasts an exponential with the mean time up, and a new
    system does better still.
From below
    ``E N`` and the mean number of pairs of outages bound ``P(N > 0)`` (Dawson and Sankoff, 1967). That is close while a
    second outage is unlikely. For later times, the life is new better than used (Barlow and Proschan, 1976), so that
    ``R(k t) <= R(t) ** k``.
"""

from functools import cached_property

import numpy as np

from survsig.analysis.repair.outage_pairs import two_state_moves
from survsig.analysis.repair.pair_counts import PairCounts
from survsig.analysis.repair.running_integral import RunningIntegral, doublings
from survsig.components.independent import cumulative_hazard
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.structure.system import System
from survsig.util.arrays import Floats

# In relaxation times: what comes earlier is negligible, and by the later the start is forgotten to the last digit.
_EARLIEST = 2.0**-16
_LATEST = 50.0
_TOLERANCE = 1e-7
_SPANS_TRIED = np.arange(-3, 4)


class MarkovBounds:
    """The rates are by type. The bounds are on the cumulative hazard, which keeps the digits of both probabilities."""

    def __init__(self, system: System, failure: Floats, repair: Floats, job: Job) -> None:
        self._kinds = np.array(system._component_types, np.int64)
        self._failure = failure
        self._repair = repair
        self._job = job
        self._diagram = system._diagram(job, reduced=True)
        self._probability = BDDProbability(self._diagram, system._component_types, job)
        can_fail = (failure > 0) & (np.array(system._sizes) > 0)
        self._can_fail = bool(can_fail.any())
        self._relaxations = (failure + repair)[can_fail] if can_fail.any() else np.ones(1)
        self._unrepaired = failure[can_fail & (repair == 0)]
        self._edges = doublings(_EARLIEST / self._relaxations.max(), _LATEST / self._relaxations.min())
        self._steady_frequency = float(self._frequency(np.array([np.inf]))[0])

    def most_hazard(self, times: Floats) -> Floats:
        outages = self._outages.bounds(times, self._steady_frequency)[1]
        with np.errstate(divide="ignore"):
            found = -np.log1p(-outages.clip(max=1))
        if len(self._unrepaired):
            return np.asarray(np.minimum(found, self._hazard_at(times, 0 * self._repair)))
        if not self._steady_frequency:
            return np.asarray(found)
        works = self._probability.outcomes(self._components(np.array([np.inf]), self._repair))[1, 0]
        with np.errstate(over="ignore"):
            return np.asarray(np.minimum(found, times * (self._steady_frequency / works)))

    def least_hazard(self, times: Floats) -> Floats:
        if not self._can_fail:
            return self._hazard_at(times, self._repair)
        found = np.maximum(self._hazard_at(times, self._repair), self._hazard_by_pairs(times))
        if (best := self._best_span) is None:
            return found
        # Each time is cut into a whole number of spans, of about the best length.
        finite = np.minimum(times, 1e300)
        with np.errstate(over="ignore"):
            counts = np.floor(finite / best * 2.0 ** (_SPANS_TRIED[:, None] / 2)).clip(1, 1e300)
            repeated = (counts * self._hazard_by_pairs((finite / counts).ravel()).reshape(counts.shape)).max(axis=0)
        return np.asarray(np.where(times == np.inf, np.inf, np.maximum(found, repeated)))

    @cached_property
    def _best_span(self) -> float | None:
        """The time by which the mean hazard is surely highest."""
        longest = max(self._edges[-1], 1 / max(self._steady_frequency, 1e-290) if self._steady_frequency else 0)
        spans = doublings(self._edges[1], longest)[1:]
        rates = self._hazard_by_pairs(spans) / spans
        return float(spans[rates.argmax()]) if rates.any() else None

    def _components(self, times: Floats, repair: Floats) -> Floats:
        return two_state_moves(self._failure, repair, times)[:, 1]

    def _hazard_at(self, times: Floats, repair: Floats) -> Floats:
        """Of being down at each time."""
        return cumulative_hazard(self._probability.outcomes(self._components(times, repair)))

    def _frequency(self, times: Floats) -> Floats:
        components = self._components(times, self._repair)
        flows = (self._failure[:, None] * components[:, 1])[self._kinds]
        return np.asarray((flows * self._probability.birnbaum(components)).sum(axis=0))

    @cached_property
    def _outages(self) -> RunningIntegral:
        return RunningIntegral(self._frequency, self._edges, _TOLERANCE)

    @cached_property
    def _pairs(self) -> PairCounts:
        return PairCounts(
            self._diagram, self._kinds, self._failure, self._repair, self._edges, self._frequency, self._job
        )

    def _hazard_by_pairs(self, times: Floats) -> Floats:
        """Outages are counted from each of a few starts, and the best count is kept."""
        starts = self._pairs.starts[:, None]
        times = np.minimum(times, self._pairs.end)
        outages = self._outages.bounds(times, self._steady_frequency)[0] - self._outages.bounds(starts)[1]
        with np.errstate(all="ignore"):
            pairs = self._pairs.at_most(times)
            count = 1 + np.floor(2 * pairs / outages)
            found = 2 * (outages - pairs / count) / (count + 1)
        failed = np.where((times > starts) & (outages > 0) & np.isfinite(found), found, 0).max(axis=0)
        return np.asarray(-np.log1p(-failed.clip(max=1 - 1e-9)))
