"""Precise models: a lifetime distribution, or a plain probability of working."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from survsig.components.counts import binomial, summing_to_one
from survsig.components.families.formulas import hazard_of
from survsig.components.family import Family, parameter_names
from survsig.components.far_hazards import log_hazards_from_density
from survsig.components.fitting import Fit
from survsig.components.foreign import from_foreign
from survsig.components.independent import (
    Independent,
    cumulative_hazard,
    hazard_between,
    probabilities_of_hazard,
    sharpened,
)
from survsig.components.lifetimes import Lifetimes
from survsig.components.model import CountDistributions, Model
from survsig.components.plain_weibull import PlainWeibull, plain_weibull
from survsig.components.slips import question_distribution
from survsig.components.slopes import family_slopes
from survsig.components.time_function import at_each_time
from survsig.components.trials import FitUse, Trials
from survsig.errors import InputError, warn
from survsig.numerics.far_tail import MOST_ROUNDING, mended
from survsig.util.arrays import Floats

# What a distribution computed by quadrature or interpolation may be off by.
_SLACK = 1e-6
_ALL_HALVINGS = 2.0 ** -np.arange(1075)


class Precise(Independent):
    """A subclass gives ``_probabilities``, and ``_density`` if it has one."""

    _is_precise = _has_ties = True

    def _density(self, times: Floats) -> Floats:
        self._refuse("gives no density")

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            return size * self._density(times)[:, None] * binomial(size - 1, self._probabilities(times, False))

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        return [self]

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        # By inversion, so that the members of a box keep in step.
        return self._lives(1 - rng.random(systems * size)).reshape(systems, size)

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        return Aged(self, age)

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        for use in self._fits():
            draws = use.fit._error.draws(rng.random((samples, 2)), upper)
            return probabilities_of_hazard(hazard_of(use.log_hazards(draws, np.array(time))))
        return super()._sample_probabilities(time, samples, upper, rng)

    def _in_trials(self, trials: Trials) -> Model:
        return trials.model_of(*self._fits()) if self._fits() else super()._in_trials(trials)


@dataclass(frozen=True)
class Constant(Precise):
    failed: float
    works: float
    _depends_on_time = False

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return np.outer([self.failed, self.works], np.ones(len(times)))

    def _density(self, times: Floats) -> Floats:
        return np.zeros(len(times))

    def _lives(self, survivals: Floats) -> Floats:
        return np.where(survivals <= self.works, np.inf, 0)

    def _parameter_slopes(self, times: Floats) -> dict[str, CountDistributions]:
        return {"probability": self._count_distributions(times)}


class Aged(Precise):
    """The further life of a component that works at this age."""

    def __init__(self, new: Precise, age: float) -> None:
        self._new = new
        self._age = age
        self._at_age = new._probabilities(np.array([age]), False)
        self._depends_on_time = new._depends_on_time
        if self._at_age[1, 0] < 1e-280:
            raise InputError(f"its model gives probability 0 to working at the age {age:g}: check the age")

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        rough = hazard_between(self._new._probabilities(self._age + times, upper), self._at_age)
        hazards = sharpened(self._new, rough, cumulative_hazard(self._at_age), np.array(self._age), times)
        return summing_to_one(probabilities_of_hazard(hazards))

    def _density(self, times: Floats) -> Floats:
        return self._new._density(self._age + times) / float(self._at_age[1, 0])

    @property
    def _may_jump(self) -> bool:
        return self._new._may_jump

    def _fits(self) -> Sequence[FitUse]:
        return [use._replace(age=use.age + self._age) for use in self._new._fits()]


@dataclass(frozen=True)
class Distribution(Precise):
    """Anything with ``sf`` or ``ccdf``. ``owner`` says in messages whose model this is."""

    source: Any
    owner: str

    @cached_property
    def _weibull(self) -> PlainWeibull | None:
        return plain_weibull(self.source)

    @property
    def _may_jump(self) -> bool:
        is_frozen_and_continuous = hasattr(getattr(self.source, "dist", None), "pdf")
        return not is_frozen_and_continuous

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        if self._weibull and not np.isnan(times).any():
            return self._weibull.probabilities(times)
        survival = "sf" if hasattr(self.source, "sf") else "ccdf"
        works = self._evaluated(survival, times)
        unknown = np.isnan(works)
        # Some formulas give NaN far beyond the time at which they reached zero, or a rounding error.
        if unknown.any():
            earlier = self._evaluated(survival, times[unknown].min().clip(max=1e308) * _ALL_HALVINGS)
            if (np.abs(earlier) <= MOST_ROUNDING).any():
                works[unknown] = 0
        self._require((works >= -_SLACK) & (works <= 1 + _SLACK), survival, works, times, "check its parameters")
        if hasattr(self.source, "logpdf") or hasattr(self.source, "pdf"):
            works = mended(works, times, self._log_density)
        in_order = np.argsort(times)
        rises = np.diff(works[in_order], prepend=1) > _SLACK
        self._require(~rises, survival, works[in_order], times[in_order], "a survival function must not rise")

        failed = 1 - works
        if hasattr(self.source, "cdf"):
            failed = np.where((works > 0) & ~unknown, self._evaluated("cdf", times), 1)
            self._require(np.abs(failed + works - 1) <= _SLACK, "cdf", failed, times, f"it must be 1 - {survival}")
        elif hasattr(self.source, "logsf"):
            failed = np.where((works > 0) & ~unknown, -np.expm1(self._evaluated("logsf", times)), 1)
        return summing_to_one(np.clip([failed, works], 0, 1))

    def _density(self, times: Floats) -> Floats:
        if self._weibull and not np.isnan(times).any():
            return self._weibull.density(times)
        if not hasattr(self.source, "pdf"):
            raise InputError(f"the density and the hazard need a pdf, and {self.owner} has none: give it one")
        density = self._evaluated("pdf", times)
        if (unknown := np.isnan(density)).any():
            density[unknown] = np.where(self._probabilities(times[unknown], False)[1] == 0, 0, np.nan)
        self._require(density >= 0, "pdf", density, times, "check its parameters")
        return density

    def _log_density(self, times: Floats) -> Floats:
        if hasattr(self.source, "logpdf"):
            return self._evaluated("logpdf", times)
        return np.log(self._evaluated("pdf", times)) if hasattr(self.source, "pdf") else super()._log_density(times)

    def _lives(self, survivals: Floats) -> Floats:
        if self._weibull:
            return self._weibull.lives(survivals)
        for inverse in ("isf", "iccdf"):
            if hasattr(self.source, inverse):
                return self._evaluated(inverse, survivals).clip(min=0)
        return super()._lives(survivals)

    @property
    def _has_far_hazards(self) -> bool:  # type: ignore[override]
        return hasattr(self.source, "logpdf") and hasattr(self.source, "support")

    def _far_log_hazards(self, times: Floats, rough: Floats) -> Floats:
        if not self._has_far_hazards:
            return super()._far_log_hazards(times, rough)
        return log_hazards_from_density(self._log_density, self.source.support()[1], times, rough)

    def _parameter_slopes(self, times: Floats) -> dict[str, CountDistributions]:
        if not (hasattr(self.source, "dist") and hasattr(self.source, "kwds")):  # only scipy's frozen ones name them
            return {}
        given = dict(zip(parameter_names(self.source.dist), self.source.args, strict=False)) | self.source.kwds
        parameters = {name: float(np.asarray(value).item()) for name, value in given.items()}
        return family_slopes(Family(self.source.dist, parameters), lambda _: parameters, 0, times)

    def _require(self, holds: Any, method: str, values: Floats, times: Floats, remedy: str) -> None:
        if not holds.all():
            first = np.argmin(holds)
            raise InputError(f"{self.owner} gives {method}({times[first]:g}) = {values[first]:g}: {remedy}")

    def _evaluated(self, method: str, times: Floats) -> Floats:
        is_from_scipy = type(self.source).__module__.startswith("scipy.")
        with np.errstate(all="ignore"):
            try:
                return at_each_time(getattr(self.source, method), times, is_trusted=is_from_scipy)
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"{self.owner} gives no single number from {method}(time) ({error}): "
                    "give one distribution with all its parameters, as in stats.weibull_min(2, scale=100)"
                ) from error


@dataclass(frozen=True)
class Fitted(Distribution):
    """The estimate, which knows its error."""

    fit: Fit

    def _fits(self) -> Sequence[FitUse]:
        return [FitUse(self.fit)]


def precise_model(model: Any, owner: str) -> Precise:
    model = from_foreign(model, owner)
    if isinstance(model, Lifetimes):
        raise InputError(f"{owner} is bare data: say how to learn from them, as in NPI(data), Bayes(data) or fit(data)")
    if isinstance(model, Fit) and model.data is not None:
        return Fitted(model.distribution, owner, model)
    if isinstance(model, Fit):
        warn(f"{owner} is a Fit without its data, so its error is not carried: make it with fit(data)")
        model = model.distribution
    if isinstance(model, np.ndarray) and model.ndim == 0:
        model = model.item()
    if isinstance(model, numbers.Real | Decimal) and not isinstance(model, bool):
        number: Any = model.item() if isinstance(model, np.generic) else model
        if number != number or not 0 <= number <= 1:
            raise InputError(f"{owner} is {model}: a number is the probability of working, from 0 to 1")
        return Constant(float(1 - number), float(number))
    if not (hasattr(model, "sf") or hasattr(model, "ccdf")):
        raise InputError(
            f"{owner} is {model!r:.60}: give a probability of working, a scipy distribution, or a model like NPI"
        )
    distribution = Distribution(model, owner)
    if not distribution._weibull:
        # Array parameters could pass for one distribution on as many times.
        distribution._probabilities(np.zeros(1), False)
        question_distribution(model, owner)
    return distribution
