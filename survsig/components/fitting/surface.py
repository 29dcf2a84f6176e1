"""The likelihood of a family over its spreads and locations, and the search for where it is high."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from survsig.components.families.formulas import LifeFamily, hazard_of, log_failure_of
from survsig.components.lifetimes import Intervals, Lifetimes
from survsig.util.arrays import Floats, Ints

# What is this far below the highest logarithm of a density holds under a millionth of its mass.
DEPTH = 16
_NODES, _SCOUTS, _MOST_ZOOMS = 49, 13, 40
# The widest search: in spreads beyond the data, and in the logarithm of the spread.
_LOCATION_REACH, _SPREAD_REACH = 50, 16
_BINS, _BATCH_CELLS = 256, 2**20
# A time of 0 counts as this share of the shortest other one.
_INSTANT = 1e-9
# Truncation cancels other terms. Where those are enormous, what rounding leaves of them must not pass for a peak.
_SHORT_OF_ROUNDING = 1 - 1e-12


class Points(NamedTuple):
    log_times: Floats
    counts: Ints


class Grid(NamedTuple):
    """``locations[spread, node]``, which cover where the likelihood is high for each of the spreads."""

    log_spreads: Floats
    locations: Floats
    log_likelihood: Floats

    @property
    def spreads(self) -> Floats:
        return np.exp(self.log_spreads)[:, None]


class Surface:
    """Each method takes spreads and locations that broadcast together. Constant factors are left out.

    With ``binned``, times that lie very close are pooled at their mean, so that a million cost no more than a thousand.
    """

    def __init__(self, family: LifeFamily, data: Lifetimes, binned: bool) -> None:
        self.family = family
        between, windows = data._between, data._windows
        ages = np.concatenate([data._failed.times, data._censored.times, between.lower, between.upper])
        ages = ages[ages > 0]
        self._earliest, self._latest = np.log([ages.min(), ages.max()])

        def points(times: Floats, counts: Ints) -> Points:
            found = Points(np.log(times[times > 0]), counts[times > 0])
            return _binned(found) if binned else found

        self._failed = points(np.maximum(data._failed.times, _INSTANT * ages.min()), data._failed.counts)
        self._censored = points(data._censored.times, data._censored.counts)
        self._survived_to = points(between.lower, between.counts)
        is_open = windows.upper == np.inf
        self._entered = points(windows.lower[is_open], windows.counts[is_open])
        self._between, self._windows = _in_logs(between), _in_logs(Intervals(*(own[~is_open] for own in windows)))

    def log_likelihood(self, spreads: Floats, locations: Floats) -> Floats:
        with np.errstate(all="ignore"):
            total = _summed(self.family.log_density, self._failed, spreads, locations)
            total -= _summed(self._hazard, self._censored, spreads, locations)
            total += _SHORT_OF_ROUNDING * _summed(self._hazard, self._entered, spreads, locations)
            total += _summed(self._log_probability_between, self._between, spreads, locations)
            total -= _SHORT_OF_ROUNDING * _summed(self._log_probability_between, self._windows, spreads, locations)
        return np.where(total < np.inf, total, -np.inf)

    def log_expected_failures(self, spreads: Floats, locations: Floats) -> Floats:
        """The cumulative hazard that all units are known to have met."""
        with np.errstate(all="ignore"):
            parts = (self._failed, self._censored, self._survived_to)
            return np.asarray(np.log(sum(_summed(self._hazard, own, spreads, locations) for own in parts)))

    def _hazard(self, ages: Floats, spreads: Floats) -> Floats:
        return hazard_of(self.family.log_hazard(ages, spreads))

    def _log_probability_between(self, lower: Floats, upper: Floats, spreads: Floats) -> Floats:
        early, late = (self.family.log_hazard(ages, spreads) for ages in (lower, upper))
        gained = np.where(early < late, late + np.log(-np.expm1(early - late)), -np.inf)
        return np.asarray(log_failure_of(gained) - hazard_of(early))

    def grid(self, log_spreads: Floats, height: Callable[[Floats, Floats], Floats], nodes: int = _NODES) -> Grid:
        """For each spread, the locations at which ``height`` is within `DEPTH` of its highest."""
        spreads = np.exp(log_spreads)[:, None]
        reach = _LOCATION_REACH * spreads[:, 0]
        low, high = _zoomed(lambda own: height(spreads, own), self._earliest - reach, self._latest + reach)
        locations = np.linspace(low, high, nodes, axis=1)
        return Grid(log_spreads, locations, self.log_likelihood(spreads, locations))

    def likely_spreads(self, height: Callable[[Floats], Floats]) -> Floats:
        """The logarithms at which ``height``, which is given some, is within `DEPTH` of its highest."""
        centre = np.log([max(self._latest - self._earliest, 1e-6)])
        low, high = _zoomed(lambda own: height(own[0])[None], centre - _SPREAD_REACH, centre + _SPREAD_REACH * 3 / 4)
        return np.linspace(low[0], high[0], _NODES)

    def profile(self, log_spreads: Floats) -> tuple[Floats, Floats]:
        """For each spread, the highest log-likelihood and its location."""
        spreads, rows = np.exp(log_spreads)[:, None], np.arange(len(log_spreads))
        _, locations, heights = self.grid(log_spreads, self.log_likelihood, _SCOUTS)
        for _ in range(4):
            best = heights.argmax(axis=1)
            low, high = (locations[rows, (best + step).clip(0, _SCOUTS - 1)] for step in (-1, 1))
            locations = np.linspace(low, high, _SCOUTS, axis=1)
            heights = self.log_likelihood(spreads, locations)
        return heights.max(axis=1), locations[rows, heights.argmax(axis=1)]


def _zoomed(heights_at: Callable[[Floats], Floats], low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Narrow each range until its high ground fills half of it."""
    rows = np.arange(len(low))
    for _ in range(_MOST_ZOOMS):
        places = np.linspace(low, high, _SCOUTS, axis=1)
        heights = heights_at(places)
        is_high = heights >= heights.max(axis=1, keepdims=True) - DEPTH
        first = (is_high.argmax(axis=1) - 1).clip(min=0)
        last = (_SCOUTS - is_high[:, ::-1].argmax(axis=1)).clip(max=_SCOUTS - 1)
        low, high = places[rows, first], places[rows, last]
        if (last - first > _SCOUTS // 2 + 1).all():
            break
    return low, high


def _summed(term: Callable[..., Floats], units: Points | Intervals, spreads: Floats, locations: Floats) -> Floats:
    *log_times, counts = units
    total = np.zeros(np.broadcast_shapes(np.shape(spreads), np.shape(locations)))
    step = max(_BATCH_CELLS // total.size, 1)
    for start in range(0, len(counts), step):
        ages = (own[start : start + step] - locations[..., None] for own in log_times)
        total += (term(*ages, spreads[..., None]) * counts[start : start + step]).sum(axis=-1)
    return total


def _in_logs(intervals: Intervals) -> Intervals:
    with np.errstate(divide="ignore"):
        return Intervals(np.log(intervals.lower), np.log(intervals.upper), intervals.counts)


def _binned(points: Points) -> Points:
    """No bin is wide or full, and each keeps the mean and the variance of its logarithms, as two points."""
    if len(points.counts) <= 4 * _BINS:
        return points
    order = np.argsort(points.log_times)
    log_times, counts = points.log_times[order], points.counts[order]
    edges = np.union1d(np.linspace(log_times[0], log_times[-1], _BINS), log_times[:: len(counts) // _BINS])
    _, bins = np.unique(np.searchsorted(edges, log_times), return_inverse=True)
    totals = np.bincount(bins, counts)
    means = np.bincount(bins, counts * log_times) / totals
    deviations = np.sqrt(np.bincount(bins, counts * (log_times - means[bins]) ** 2) / totals)
    return Points(np.append(means - deviations, means + deviations), np.tile(totals / 2, 2))
