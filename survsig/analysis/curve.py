"""The Curve class."""

import itertools
import math
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.band import Band, ShownError
from survsig.analysis.confidence.credible import credible_bounds
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.confidence.sampling_error import question_unseen_failures
from survsig.analysis.density import lifetime_density
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.prior_mass import question_endless, question_quantiles
from survsig.components.lifetimes import as_lifetimes
from survsig.errors import InputError, warn
from survsig.util.arrays import Floats, read_only
from survsig.util.checks import checked_times, flat_numbers, share_of_percent
from survsig.util.figures import GREY, colours_of, label
from survsig.util.names import by_name

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_TICKS = 500
# Closer to underflow than this, a survival probability has too few digits to divide by.
_LEAST_DIVISOR = 1e-280


class Curve(Band):
    """The probability that a system works, at each of its ``times``. Made by `reliability`.

    Means and quantiles come from the models, not from these times. They are estimates, like ``sf``, ``lower`` and
    ``upper``: the methods named ``_limits``, and `confidence_band`, add the error of fits and of a sampled signature.
    """

    def __init__(self, evaluator: Evaluator, times: Floats, level: float | None = None) -> None:
        super().__init__(times, evaluator.bounds(times))
        self._evaluator = evaluator
        self._level = level

    @cached_property
    def density(self) -> Floats:
        """The density of the system's lifetime."""
        self._require_one_lifetime("density")
        if (binary := self._evaluator.binary) is not None:
            return read_only(lifetime_density(binary, self._times))
        return read_only(self._evaluator.density(self._times))

    @property
    def hazard(self) -> Floats:
        """``density / sf``; NaN where the probability of working is 0."""
        self._require_one_lifetime("hazard")
        return _given_survival(self.density, self.sf)

    def mean_life(self) -> float:
        """The mean time to failure; infinite if the system may work for ever."""
        self._require_one_lifetime("mean_life", "mean_life_bounds")
        return float(self._tail_integrals(np.zeros(1), False)[0])

    def mean_life_bounds(self) -> tuple[float, float]:
        """The areas under the lower and the upper curve."""
        self._evaluator.require_lifetime("mean_life_bounds")
        shortest = self._tail_integrals(np.zeros(1), False)[0]
        longest = self._tail_integrals(np.zeros(1), True)[0]
        return float(shortest), float(longest)

    def mean_life_limits(self, level: float | None = None) -> tuple[float, float]:
        """The lower and the upper confidence limit of the mean life. ``level`` is as in `confidence_band`."""
        self._evaluator.require_lifetime("mean_life_limits")
        confidence = self._confidence_at(level)
        return confidence.mean_life(False), confidence.mean_life(True)

    def mean_residual_life(self, ages: Any = None) -> Floats:
        """The mean life left to a system that works at each of these ages, by default the curve's times."""
        self._require_one_lifetime("mean_residual_life")
        checked = self._times if ages is None else checked_times(ages, "ages")
        return _given_survival(self._tail_integrals(checked, False), self._evaluator.probabilities(checked, False)[1])

    def _tail_integrals(self, ages: Floats, upper: bool) -> Floats:
        areas = self._evaluator.tail_areas(ages, upper)
        question_endless(self._evaluator, areas)
        return areas

    def quantile(self, probability: Any) -> Any:
        """The time by which the system has failed with this probability, or an array for several."""
        self._require_one_lifetime("quantile", "quantile_bounds")
        return self._quantile(probability, False)

    def quantile_bounds(self, probability: Any) -> tuple[Any, Any]:
        """The earliest and the latest that the quantile can be."""
        self._evaluator.require_lifetime("quantile_bounds")
        return self._quantile(probability, False), self._quantile(probability, True)

    def quantile_limits(self, probability: Any, level: float | None = None) -> tuple[Any, Any]:
        """The lower and the upper confidence limit of the quantile. ``level`` is as in `confidence_band`."""
        self._evaluator.require_lifetime("quantile_limits")
        shares = _shares(probability)
        confidence = self._confidence_at(level)
        low, high = (confidence.quantiles(shares, upper) for upper in (False, True))
        return (float(low[0]), float(high[0])) if np.isscalar(probability) else (low, high)

    def _quantile(self, probability: Any, upper: bool) -> Any:
        shares = _shares(probability)
        times = self._evaluator.quantiles(shares, upper)
        question_quantiles(self._evaluator, shares, times, upper)
        if not upper:
            question_unseen_failures(self._evaluator, times[times < np.inf])
        return float(times[0]) if np.isscalar(probability) else times

    def b_life(self, percent: float = 10) -> float:
        """The time by which this per cent of such systems have failed: B10 by default."""
        share = share_of_percent(percent)
        self._require_one_lifetime("b_life", "quantile_bounds")
        return float(self._quantile(share, False))

    def b_life_limits(self, percent: float = 10, level: float | None = None) -> tuple[float, float]:
        """The lower and the upper confidence limit of `b_life`. ``level`` is as in `confidence_band`."""
        return self.quantile_limits(share_of_percent(percent), level)

    def plot(
        self, ax: "Axes | None" = None, *, failure: bool = False, data: Mapping[Any, Any] | None = None, **style: Any
    ) -> "Axes":
        """As `Band.plot`, with a row of tick marks at each type's test failures.

        ``data`` maps types to their lifetimes. By default it has those that the models hold, and ``{}`` draws none.
        """
        ax = super().plot(ax, failure=failure, **style)
        models = dict(self._evaluator.models_in_use())
        if data is None:
            data = {name: model._test_data for name, model in models.items() if model._test_data is not None}
        binary = self._evaluator.binary
        colours = colours_of(list(models) if binary is None else binary.types)
        rows = itertools.count()
        for name, lifetimes in by_name(data, "type").items():
            times = as_lifetimes(lifetimes)._failed.times
            is_shown = (times >= self._times.min(initial=np.inf)) & (times <= self._times.max(initial=0))
            times = times[is_shown]
            if len(times):
                stride = math.ceil(len(times) / _MOST_TICKS)
                times = times[::stride]
                heights = np.full(len(times), 0.045 + 0.04 * next(rows))
                named = len(colours) > 1
                ax.plot(
                    times,
                    heights,
                    "|",
                    markersize=7,
                    markeredgewidth=1.3,
                    transform=ax.get_xaxis_transform(),
                    color=colours.get(name, GREY),
                    label=f"{label(name)} failed in a test" if named else None,
                )
        return ax

    def confidence_band(self, level: float | None = None) -> Band:
        """At each time, limits for the true probability, which allow for fits and a sampled or learned signature.

        The band is two-sided. ``level`` is by default 0.95, or the confidence of a learned signature.
        """
        return Band(self._times, self._confidence_at(level).bounds(self._times, self._bounds))

    def _confidence_at(self, level: float | None) -> Confidence:
        return self._confidence if level is None else Confidence(self._evaluator, level)

    @cached_property
    def _confidence(self) -> Confidence:
        return Confidence(self._evaluator, self._level)

    @cached_property
    def _shown_error(self) -> ShownError | None:
        if not (self._evaluator.fits or self._confidence.is_sampled):
            return None
        try:
            return ShownError(self.confidence_band(), self._confidence.level)
        except InputError as error:
            warn(f"this curve is an estimate, and is shown without its confidence band: {error}")
            return None

    def credible_band(self, level: float | None = None, *, samples: int = 10_000, rng: Any = None) -> Band:
        """At each time, the central interval that holds the system's true reliability with this posterior probability.

        ``level`` is 0.9 by default. The band is estimated from ``samples`` draws. For a set of priors it encloses the
        band of every member.
        """
        return Band(self._times, credible_bounds(self._evaluator, self._times, level, samples, rng))

    def _require_one_lifetime(self, quantity: str, instead: str = "precise models and an exact signature") -> None:
        self._evaluator.require_lifetime(quantity)
        if not self._evaluator.is_precise:
            raise InputError(f"there is a lower and an upper curve, and so no single {quantity}: use {instead}")


def _shares(probability: Any) -> Floats:
    shares = flat_numbers(probability, "probability")
    if len(wrong := shares[~((shares > 0) & (shares < 1))]):
        raise InputError(f"probability={wrong[0]:g} must lie strictly between 0 and 1; b_life takes per cent")
    return shares


def _given_survival(amounts: Floats, survival: Floats) -> Floats:
    return amounts / np.where(survival > _LEAST_DIVISOR, survival, np.nan)
