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

from survsig.analysis.repair.outage_pairs import OutagePairs, outage_pairs, two_state_moves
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
# Pairs are a small correction, and need few digits.
_TOLERANCE_OF_PAIRS = 0.02
_MOST_WORK_ON_HORIZONS = 1e7
_FEWEST_HORIZONS = 3
_MOST_HORIZONS = 24
_FIRST_HAZARD_OF_A_HORIZON = 1e-4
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
        self._relaxations = (failure + repair)[can_fail] if can_fail.any() else np.ones(1)
        self._unrepaired = failure[can_fail & (repair == 0)]
        self._edges = doublings(_EARLIEST / self._relaxations.max(), _LATEST / self._relaxations.min())
        self._steady_frequency = float(self._frequency(np.array([np.inf]))[0])

    def most_hazard(self, times: Floats) -> Floats:
        outages = self._outages.bounds(times, self._steady_frequency)[1]
        with np.errstate(divide="ignore"):
            found = -np.log1p(-outages.clip(max=1))
        if len(self._unrepaired):
            return np.minimum(found, self._hazard_at(times, 0 * self._repair))
        if not self._steady_frequency:
            return np.asarray(found)
        works = self._probability.outcomes(self._components(np.array([np.inf]), self._repair))[1, 0]
        with np.errstate(over="ignore"):
            return np.asarray(np.minimum(found, times * (self._steady_frequency / works)))

    def least_hazard(self, times: Floats) -> Floats:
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
    def _pairs(self) -> OutagePairs | None:
        return outage_pairs(self._diagram)

    @cached_property
    def _horizons(self) -> list["_Horizon"]:
        """Components that are not repaired never settle, so their pairs are counted up to each of several times."""
        ends = [np.inf]
        if len(self._unrepaired):
            affordable = _MOST_WORK_ON_HORIZONS / (self._pairs.cells + 5000 * len(self._kinds) if self._pairs else 1)
            count = int(np.clip(affordable, _FEWEST_HORIZONS, _MOST_HORIZONS))
            first = _FIRST_HAZARD_OF_A_HORIZON / self._unrepaired.max()
            ends = list(np.geomspace(first, 3 / self._unrepaired.min(), count))
        return [_Horizon(self, end) for end in ends]

    def _hazard_by_pairs(self, times: Floats) -> Floats:
        failed = np.zeros(len(times))
        places = np.searchsorted([horizon.end for horizon in self._horizons], times).clip(max=len(self._horizons) - 1)
        for place in np.unique(places):
            horizon = self._horizons[place]
            failed[places == place] = horizon.least_failure(np.minimum(times[places == place], min(horizon.end, 1e300)))
        return np.asarray(-np.log1p(-failed.clip(max=1 - 1e-9)))


class _Horizon:
    """Up to the ``end``, no state is likelier than it is at the end by more than a factor, the *excess*.

    So pairs of outages need to be counted from the end's distribution only. Where the excess is large at first, it pays
    to leave out the outages before a later start.
    """

    def __init__(self, whole: MarkovBounds, end: float) -> None:
        self._whole = whole
        self.end = end

    def least_failure(self, times: Floats) -> Floats:
        whole = self._whole
        starts, start_excess = self._starts
        outages = whole._outages.bounds(times, whole._steady_frequency)[0] - whole._outages.bounds(starts)[1][:, None]
        with np.errstate(all="ignore"):
            pairs = (self._excess(times) - start_excess[:, None]) * self._later_outages(times)
            count = 1 + np.floor(2 * pairs / outages)
            found = 2 * (outages - pairs / count) / (count + 1)
        is_usable = (times > starts[:, None]) & (outages > 0) & np.isfinite(found)
        return np.asarray(np.where(is_usable, found, 0).max(axis=0))

    @cached_property
    def _at_end(self) -> Floats:
        """``[type, state]``."""
        return self._whole._components(np.array([self.end]), self._whole._repair)[:, :, 0]

    @cached_property
    def _excesses(self) -> Floats:
        """At each edge. They fall with time."""
        whole = self._whole
        works = whole._components(np.minimum(whole._edges, self.end), whole._repair)[:, 1]
        with np.errstate(all="ignore"):
            logs = np.log(works / self._at_end[:, 1:])[whole._kinds].sum(axis=0)
            return np.asarray(np.exp(np.where(np.isnan(logs), np.inf, logs)))

    @cached_property
    def _first_edge(self) -> int:
        """Before it the excess is too large to be of use."""
        return int(np.argmax(self._excesses < 1e3))

    def _excess(self, times: Floats) -> Floats:
        """Its integral from the first useful edge, in steps that lie above it."""
        edges, heights = self._whole._edges[self._first_edge :], self._excesses[self._first_edge :]
        areas = np.append(0, (heights[:-1] * np.diff(edges)).cumsum())
        return np.asarray(np.interp(times, edges, areas) + heights[-1] * (times - edges[-1]).clip(min=0))

    @cached_property
    def _starts(self) -> tuple[Floats, Floats]:
        places = np.unique([np.argmax(self._excesses < most) for most in (1e3, 30, 4, 1.5)])
        starts = self._whole._edges[places]
        return starts, self._excess(starts)

    def _later_outages(self, lags: Floats) -> Floats:
        """At most, for each unit of time: the pairs of outages with no longer a lag."""
        whole = self._whole
        if whole._pairs is not None:
            return np.asarray(self._pair_integral.bounds(lags, whole._steady_frequency**2)[1])
        # Outages are among the failures of components, and their correlation dies with the slowest relaxation.
        failures = whole._failure[whole._kinds].sum()
        frequency = self._frequency_at_end
        if self.end < np.inf:
            return np.asarray(frequency * failures * lags)
        return np.asarray(frequency * (frequency * lags + failures * np.minimum(lags, 1 / whole._relaxations.min())))

    @cached_property
    def _frequency_at_end(self) -> float:
        return float(self._whole._frequency(np.array([self.end]))[0])

    @cached_property
    def _pair_integral(self) -> RunningIntegral:
        whole = self._whole
        pairs = whole._pairs
        assert pairs is not None
        failure, repair, before = (own[whole._kinds] for own in (whole._failure, whole._repair, self._at_end))
        edges = doublings(1 / (16 * whole._relaxations.max()), min(self.end, whole._edges[-1]), 4)
        return RunningIntegral(
            lambda lags: pairs.rates(failure, repair, before.T, lags, whole._job), edges, _TOLERANCE_OF_PAIRS, points=7
        )
