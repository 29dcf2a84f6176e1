"""The error of a fit, as a confidence distribution of its spread and its location. docs/fits.md gives the method.

Under a prior that is flat in the location and in the logarithm of the spread, the posterior's limits are the exact
conditional pivotal ones of a complete or failure-terminated test (Lawless, 1978). A test that was stopped at a time
counts as if one more unit had failed then for the pessimistic limits, as in the chi-square limits of a rate.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from survsig.components.families.formulas import LifeFamily, hazard_of
from survsig.components.fitting.surface import DEPTH, Grid, Surface
from survsig.components.independent import probabilities_of_hazard
from survsig.components.lifetimes import Lifetimes
from survsig.numerics.even_draws import even_levels
from survsig.util.arrays import Floats, Ints

# The normal scores at which each conditional distribution is tabulated.
_SCORES = np.linspace(-5, 5, 41)
_FINE_STEPS = 12
# A posterior that ends higher than this, beside its peak, has mass beyond the widest search: it is improper.
_LOG_LOOSE_END = -9
_FEWEST_FAILURES, _MOST_DRAWS_KEPT = 3, 2**16


class Draws(NamedTuple):
    family: LifeFamily
    spreads: Floats
    locations: Floats

    def log_hazards(self, times: Floats) -> Floats:
        """The logarithm of the cumulative hazard. The times broadcast against the draws."""
        with np.errstate(all="ignore"):
            ages = np.where(self.locations == np.inf, -np.inf, np.log(times) - self.locations)
            return self.family.log_hazard(ages, self.spreads)

    def probabilities(self, times: Floats) -> Floats:
        """``[state, ...]``."""
        return probabilities_of_hazard(hazard_of(self.log_hazards(times)))

    def taken(self, chosen: Ints) -> "Draws":
        return Draws(self.family, self.spreads[chosen], self.locations[chosen])


class _Quantiles(NamedTuple):
    """At each of `_SCORES`: the logarithm of the spread, and ``locations[node of the grid, score]``."""

    log_spreads: Floats
    nodes: Floats
    locations: Floats


class FitError:
    """``spread`` is given if it is fixed."""

    def __init__(self, family: LifeFamily, data: Lifetimes, spread: float | None) -> None:
        self._family, self._spread = family, spread
        self._surface = Surface(family, data, binned=True)
        self._failures = data._failed.total + data._between.total
        survivors = data._censored.times[data._censored.times > 0]
        last_failure = max(data._failed.times.max(initial=0), data._between.lower.max(initial=0))
        self._kept: dict[tuple[float, bool, int, int], Draws] = {}
        self._is_censored_at_times = not np.isin(survivors, data._failed.times).all()
        self._is_stopped_at_a_time = survivors.max(initial=0) > last_failure

    @property
    def scarcity(self) -> float:
        """From 0 to 1: how far a shape that rests on so few failures can mislead."""
        return 0.0 if self._spread is not None else min(_FEWEST_FAILURES / self._failures, 1)

    def even_draws(self, tail: float, upper: bool, place: int = 0, fits: int = 1) -> Draws:
        """The fixed draws for limits at this tail, if the fit has this ``place`` among so many independent ``fits``."""
        if (key := (tail, upper, place, fits)) not in self._kept:
            if sum(len(kept.spreads) for kept in self._kept.values()) > _MOST_DRAWS_KEPT:
                self._kept.clear()
            self._kept[key] = self.draws(even_levels(tail, 2 * fits)[:, 2 * place : 2 * place + 2], upper)
        return self._kept[key]

    def draws(self, levels: Floats, upper: bool) -> Draws:
        """From ``levels[draw, 2]``, which are spread evenly between 0 and 1. ``upper`` asks for the optimistic ones."""
        from scipy.interpolate import CubicSpline, RectBivariateSpline
        from scipy.special import ndtri

        of_spread, of_location = ndtri(levels.T).clip(_SCORES[0], _SCORES[-1])
        if upper and not self._failures:
            return Draws(self._family, np.full(len(levels), self._spread), np.full(len(levels), np.inf))
        table = self._optimistic if upper else self._pessimistic
        if self._spread is not None:
            locations = CubicSpline(_SCORES, table.locations[0])(of_location)
            return Draws(self._family, np.full(len(levels), self._spread), locations)
        log_spreads = _monotone_between(table.log_spreads, of_spread)
        log_spreads = np.minimum(log_spreads, np.log(self._family.largest_spread))
        locations = RectBivariateSpline(table.nodes, _SCORES, table.locations).ev(log_spreads, of_location)
        return Draws(self._family, np.exp(log_spreads), locations)

    @cached_property
    def _pessimistic(self) -> _Quantiles:
        return self._by_posterior(upper=False) or self._by_likelihood_ratio

    @cached_property
    def _optimistic(self) -> _Quantiles:
        if not self._is_censored_at_times:
            return self._pessimistic
        return self._by_posterior(upper=True) or self._by_likelihood_ratio

    def _log_posterior(self, spreads: Floats, locations: Floats, upper: bool) -> Floats:
        logs = self._surface.log_likelihood(spreads, locations)
        if not self._is_censored_at_times:
            return logs
        expected = self._surface.log_expected_failures(spreads, locations)
        with np.errstate(all="ignore"):
            if not upper:
                logs += expected
            if self._is_stopped_at_a_time:
                # The end of the test is a fixed point on the time axis, and so frees one more degree of the shape.
                step = 1e-4 * np.minimum(spreads, 1)
                logs += np.log((self._surface.log_expected_failures(spreads, locations - step) - expected) / step)
        return np.where(logs < np.inf, logs, -np.inf)

    def _by_posterior(self, upper: bool) -> _Quantiles | None:
        """None if the posterior is improper."""

        def height(spreads: Floats, locations: Floats) -> Floats:
            return self._log_posterior(spreads, locations, upper)

        def rough_marginal(log_spreads: Floats) -> Floats:
            grid = self._surface.grid(log_spreads, height, 13)
            return _log_areas(grid, height(grid.spreads, grid.locations))

        fixed = self._spread is not None
        log_spreads = np.log([self._spread or 1]) if fixed else self._surface.likely_spreads(rough_marginal)
        grid = self._surface.grid(log_spreads, height)
        logs = height(grid.spreads, grid.locations)
        marginal = _log_areas(grid, logs)
        if not np.isfinite(marginal.max()):
            return None
        marginal -= marginal.max()
        with np.errstate(invalid="ignore"):
            loose_ends = logs[:, [0, -1]].max(axis=1) - logs.max(axis=1) + marginal
        if (loose_ends > _LOG_LOOSE_END).any() or (not fixed and marginal[[0, -1]].max() > _LOG_LOOSE_END):
            return None
        spreads = log_spreads if fixed else _density_quantiles(log_spreads[None], marginal[None])[0]
        return _Quantiles(spreads, log_spreads, _density_quantiles(grid.locations, logs))

    @cached_property
    def _by_likelihood_ratio(self) -> _Quantiles:
        """For data whose likelihood levels off, as truncation can make it: what it cannot rule out stays possible.

        The root of the likelihood ratio is taken to follow Student's t, with as many degrees as there are failures.
        """
        from scipy.special import ndtr, stdtrit

        roots = stdtrit(max(self._failures, 1), ndtr(_SCORES))
        log_spreads = spreads = np.log([self._spread or 1])
        if self._spread is None:
            log_spreads = self._surface.likely_spreads(lambda own: self._surface.profile(own)[0])
            # A spread is underestimated, by as much as a normal sample's or, if a time ends the test, a rate's.
            bias = (1 / 3 if self._is_stopped_at_a_time else 1.18) / np.sqrt(self._failures)
            spreads = _ratio_quantiles(log_spreads[None], self._surface.profile(log_spreads)[0][None], roots + bias)[0]
        grid = self._surface.grid(log_spreads, self._surface.log_likelihood, 4 * len(_SCORES))
        return _Quantiles(spreads, log_spreads, _ratio_quantiles(grid.locations, grid.log_likelihood, roots))


def _log_areas(grid: Grid, logs: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(np.logaddexp.reduce(logs, axis=1) + np.log(grid.locations[:, 1] - grid.locations[:, 0]))


def _refined(places: Floats, logs: Floats) -> tuple[Floats, Floats]:
    """Each row at closer places, with its highest logarithm at 0."""
    from scipy.interpolate import CubicSpline

    nodes = places.shape[1]
    with np.errstate(invalid="ignore"):
        lowered = np.fmax(logs - logs.max(axis=1, keepdims=True), -4 * DEPTH)
    shares = np.linspace(0, 1, _FINE_STEPS * (nodes - 1) + 1)
    fine = CubicSpline(np.linspace(0, 1, nodes), lowered, axis=1)(shares)
    return places[:, :1] + shares * (places[:, -1:] - places[:, :1]), fine - fine.max(axis=1, keepdims=True)


def _density_quantiles(places: Floats, logs: Floats) -> Floats:
    """``[row, score]``, from the logarithm of a density at evenly spaced places."""
    from scipy.special import ndtri

    places, logs = _refined(places, logs)
    densities = np.exp(logs)
    masses = densities[:, 1:] + densities[:, :-1]
    shares = (masses.cumsum(axis=1) / masses.sum(axis=1, keepdims=True)).clip(1e-15, 1 - 1e-15)
    return np.array([np.interp(_SCORES, scores, own[1:]) for scores, own in zip(ndtri(shares), places, strict=True)])


def _ratio_quantiles(places: Floats, logs: Floats, roots: Floats) -> Floats:
    """``[row, score]``: the outermost places at which the root of the likelihood ratio is within each of the roots."""
    places, logs = _refined(places, logs)
    found = []
    for own, heights in zip(places, logs, strict=True):
        from_below, from_above = np.maximum.accumulate(heights), np.maximum.accumulate(heights[::-1])[::-1]
        signed = np.sqrt(-2 * from_above) - np.sqrt(-2 * from_below)
        found.append(np.interp(roots, signed, own))
    return np.array(found)


def _monotone_between(quantiles: Floats, scores: Floats) -> Floats:
    from scipy.interpolate import PchipInterpolator

    return np.asarray(PchipInterpolator(_SCORES, quantiles)(scores))
