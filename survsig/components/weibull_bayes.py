"""Weibull lifetimes of known shape, with a conjugate prior or a set of them (Walter, Graham and Coolen, 2015).

With ``S(t) = exp(-rate * t ** shape)``, a gamma prior on the rate stays gamma under right-censoring. The closed form of
the predictive alternates in sign and loses every digit for a dozen components, so the rate is integrated out by the
trapezoid rule in its logarithm, which converges geometrically.
"""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np

from survsig.components.independent import probabilities_of_hazard
from survsig.components.lifetimes import Lifetimes, right_censored
from survsig.components.mixture import Cases, Exposure, Mixture, SharedCause, mixed_counts
from survsig.components.model import CountDistributions, Expectation, Model
from survsig.errors import InputError
from survsig.numerics.box_search import spread_points
from survsig.numerics.trapezoid import log_gamma_rule
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import interval

# Logarithms: of the share of an integral that may be cut off, and of the smallest result that matters.
_NEGLIGIBLE, _UNDERFLOW = 37, 700
_USUAL_NODES = 200


class WeibullBayes(Model):
    """Weibull lifetimes of a known ``shape``, whose scale is learnt from the data.

    The prior is worth ``strength`` failures from a Weibull of this ``scale``: the mean of ``scale ** shape`` is as
    stated. A pair (lowest, highest) for either makes it a set of priors.
    """

    _is_predictive = _has_prior = _has_prior_range = True

    def __init__(self, data: Any, shape: float, *, scale: Any, strength: Any) -> None:
        self._data = right_censored(data, "WeibullBayes")
        self._shape, highest = interval(shape, "shape", positive=True)
        if self._shape != highest:
            raise InputError(f"shape={shape!r} must be one number: Posterior.fit can learn the shape too")
        self._scales = interval(scale, "scale", True)
        self._strengths = interval(strength, "strength", True)
        self._failures = self._data._failed.total
        self._log_exposure = -np.inf
        for tally in (self._data._failed, self._data._censored):
            self._expose(tally.times, tally.counts)
        self._age, self._failed_before_age = 0.0, 0
        self._is_precise = self._scales[0] == self._scales[1] and self._strengths[0] == self._strengths[1]

    def __repr__(self) -> str:
        return f"WeibullBayes({self._data!r}, shape={self._shape:g})"

    @property
    def _test_data(self) -> Lifetimes:
        return self._data

    def _log_power(self, times: Any) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self._shape * np.log(times))

    def _expose(self, times: Floats, counts: Ints) -> None:
        logs = np.append(self._log_power(times) + np.log(counts), self._log_exposure)
        if (largest := logs.max()) > -np.inf:
            self._log_exposure = largest + np.log(np.exp(logs - largest).sum())

    def _posterior(self, points: Floats) -> tuple[Floats, Floats]:
        """The shape of the rate's gamma distribution, and the logarithm of its inverse scale."""
        scale, strength = self._prior_at(points)
        log_total = np.logaddexp(np.log(strength) + self._log_power(scale), self._log_exposure)
        return strength + 1 + self._failures, log_total

    def _prior_at(self, points: Floats) -> list[Floats]:
        """The scale and the strength at points of the unit square."""
        ranges = (self._scales, self._strengths)
        return [low * (high / low) ** share for (low, high), share in zip(ranges, points.T, strict=True)]

    def _bounding_posterior(self, upper: bool) -> tuple[Floats, Floats]:
        """A `_posterior` that is no better than any member's, or no worse.

        The fewest failures with the most exposure beat every member, though with a range of strengths none has both.
        """
        shape, _ = self._posterior(np.array([[upper, not upper]], float))
        _, log_total = self._posterior(np.array([[upper, upper]], float))
        return shape, log_total

    def _shared_cause(self) -> SharedCause:
        return _SharedRate(self)

    def _log_exposure_gain(self, times: Floats) -> Floats:
        """The logarithm of ``(age + time) ** shape - age ** shape``."""
        if not self._age:
            return self._log_power(times)
        with np.errstate(divide="ignore", over="ignore"):
            unworn = -np.expm1(-self._shape * np.log1p(times / self._age))
            return np.asarray(self._log_power(self._age + times) + np.log(unworn))

    def _mixture(self, times: Floats, points: Floats, size: int, as_intensity: bool) -> Mixture:
        shape, log_total = (column[:, None] for column in self._posterior(points))
        log_mean_rate = np.log(shape) - log_total
        log_exposure_gain = self._log_exposure_gain(times)[:, None]
        # Survivors tilt the rate down and failures tilt it up. The nodes must cover every tilt, not just the posterior.
        spread = np.sqrt(2 * _NEGLIGIBLE / shape)
        most_failed = size + self._failed_before_age
        tilt = np.minimum(np.logaddexp(0, np.log(size + 1) + log_exposure_gain - log_total), _UNDERFLOW / shape)
        tilt[log_exposure_gain - log_total > _UNDERFLOW / shape] = 0  # even one survivor underflows
        low = -tilt - spread - _NEGLIGIBLE / shape
        high = np.log1p(most_failed / shape) + np.minimum(spread, 4)
        spacing = np.minimum(0.25, 0.55 / np.sqrt(shape + most_failed))
        nodes = low + (high - low) * np.linspace(0, 1, int(((high - low) / spacing).max()) + 2)
        log_weights = shape * (nodes - np.expm1(nodes))
        log_rates = nodes + log_mean_rate
        with np.errstate(all="ignore"):
            if self._failed_before_age:
                failed_by_age = -np.expm1(-np.exp(log_rates + self._log_power(self._age)))
                log_weights += self._failed_before_age * np.log(failed_by_age)
            weights = np.exp(log_weights - log_weights.max(axis=1, keepdims=True))
            weights /= weights.sum(axis=1, keepdims=True)
            hazard = np.exp(log_rates + log_exposure_gain)
            if as_intensity:
                speed = 0 if self._shape == 1 else (self._shape - 1) * np.log(self._age + times)[:, None]
                weights *= np.where(hazard < np.inf, size * self._shape * np.exp(log_rates + speed - hazard), 0)
        return Mixture(weights, probabilities_of_hazard(hazard))

    def _count_distributions(self, times: Floats) -> CountDistributions:
        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            def mixture_for(batch: Ints) -> Mixture:
                return self._mixture(times[rows[batch]], points[batch], size, as_intensity=False)

            return mixed_counts(mixture_for, len(rows), _USUAL_NODES, size)

        return CountDistributions.on_box(counts, times, *(low < high for low, high in (self._scales, self._strengths)))

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        def mixture_for(batch: Ints) -> Mixture:
            return self._mixture(times[batch], np.zeros((len(batch), 2)), size, as_intensity=True)

        return mixed_counts(mixture_for, len(times), _USUAL_NODES, size - 1)

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        members = []
        for point in spread_points(2, 1 if self._is_precise else count, rng):
            scale, strength = self._prior_at(point)
            members.append(WeibullBayes(self._data, self._shape, scale=scale, strength=strength))
        return members

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        if not self._is_precise:
            self._refuse("with a set of priors is not one distribution of lifetimes")
        return np.asarray(self._sample_life_bounds(systems, size, rng)[0])

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        from scipy import special

        levels = rng.random((systems, 1))
        hazards = rng.standard_exponential((systems, size))
        lives = []
        for upper in (False,) if self._is_precise else (False, True):
            shape, log_total = self._bounding_posterior(upper)
            rates = special.gammaincinv(shape, levels)  # by inversion, so that members keep in step
            lives.append(np.exp((np.log(hazards / rates) + log_total) / self._shape))
        return np.array([lives[0], lives[-1]])

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        if self._failed_before_age:
            self._refuse("cannot draw from its posterior while failure times are unknown: give them")
        shape, log_total = self._bounding_posterior(upper)
        with np.errstate(over="ignore"):
            hazard = rng.standard_gamma(shape, samples) * np.exp(self._log_exposure_gain(np.array([time])) - log_total)
        return probabilities_of_hazard(hazard)

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        aged, known = copy.copy(self), failure_times[~np.isnan(failure_times)]
        aged._expose(np.append(known, age), np.append(np.ones(len(known), np.int64), working))
        aged._failures += len(known)
        aged._age, aged._failed_before_age = age, len(failure_times) - len(known)
        return aged

    def _expectation(self, times: Floats) -> Expectation:
        def survival(log_scale_power: Any) -> Floats:
            with np.errstate(over="ignore", invalid="ignore"):
                return np.exp(-np.exp(np.where(times > 0, self._log_power(times) - log_scale_power, -np.inf)))

        # With no failure yet, the data say only that the scale is at least as if the next unit failed now.
        fitted = survival(self._log_exposure - np.log(max(self._failures, 1)))
        low, high = (survival(self._log_power(scale)) for scale in self._scales)
        return Expectation((fitted, fitted if self._failures else np.ones(len(times))), (low, high))


class _SharedRate(SharedCause):
    """The unknown rate is a gamma frailty on the Weibull of the mean rate."""

    def __init__(self, model: WeibullBayes) -> None:
        self._model = model

    def rises(self, ages: Floats, gains: Floats, upper: bool) -> Floats:
        shape, log_total = self._model._bounding_posterior(upper)
        logs = np.log(shape) - log_total + self._model._log_power(ages)
        with np.errstate(all="ignore"):
            # The share of the hazard at each moment that was added since the moment before.
            added = -np.expm1(-self._model._shape * np.log1p(gains / ages[:-1]))
            logs[1:] = np.where(gains > 0, logs[1:] + np.log(added), -np.inf)
            return np.asarray(np.exp(logs))

    def cases(self, exposures: Sequence[Exposure]) -> Cases:
        (shape,), _ = self._model._bounding_posterior(exposures[0].upper)
        with np.errstate(divide="ignore", over="ignore"):
            log_hazards = np.log(np.concatenate([own.rises.cumsum() for own in exposures]))
            nodes, weights = log_gamma_rule(shape, log_hazards, sum(own.size for own in exposures))
            return Cases.listed(weights, [np.exp(np.log(own.rises)[:, None] + nodes) for own in exposures])
