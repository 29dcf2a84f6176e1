"""Precise models: a lifetime distribution, or a plain probability of working."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Protocol

import numpy as np

from survsig.arrays import Floats
from survsig.components.binomial import summing_to_one
from survsig.errors import InputError

# What a distribution computed by quadrature or interpolation may be off by.
_SLACK = 1e-6
_ALL_HALVINGS = 2.0 ** -np.arange(1075)


class Precise(Protocol):
    def chances(self, times: Floats) -> Floats:
        """``[state, time]``: the probability of having failed, and of working."""

    def density(self, times: Floats) -> Floats: ...


@dataclass(frozen=True)
class Constant:
    failed: float
    works: float

    def chances(self, times: Floats) -> Floats:
        return np.outer([self.failed, self.works], np.ones(len(times)))

    def density(self, times: Floats) -> Floats:
        return np.zeros(len(times))


@dataclass(frozen=True)
class Distribution:
    """Anything with ``sf`` or ``ccdf``. ``owner`` says in messages whose model this is."""

    source: Any
    owner: str

    def chances(self, times: Floats) -> Floats:
        survival = "sf" if hasattr(self.source, "sf") else "ccdf"
        works = self._evaluated(survival, times)
        unknown = np.isnan(works)
        # Some formulas give NaN far beyond the time at which they reached zero.
        if (
            unknown.any()
            and (self._evaluated(survival, times[unknown].min().clip(max=1e308) * _ALL_HALVINGS) == 0).any()
        ):
            works[unknown] = 0
        self._require((works >= -_SLACK) & (works <= 1 + _SLACK), survival, works, times, "check its parameters")
        in_order = np.argsort(times)
        rises = np.diff(works[in_order], prepend=1) > _SLACK
        self._require(~rises, survival, works[in_order], times[in_order], "a survival function must not rise")

        failed = 1 - works
        if hasattr(self.source, "cdf"):
            failed = np.where(works > 0, self._evaluated("cdf", times), 1)
            self._require(np.abs(failed + works - 1) <= _SLACK, "cdf", failed, times, f"it must be 1 - {survival}")
        elif hasattr(self.source, "logsf"):
            failed = np.where(works > 0, -np.expm1(self._evaluated("logsf", times)), 1)
        return summing_to_one(np.clip([failed, works], 0, 1))

    def density(self, times: Floats) -> Floats:
        if not hasattr(self.source, "pdf"):
            raise InputError(f"the density and the hazard need a pdf, and {self.owner} has none: give it one")
        density = self._evaluated("pdf", times)
        if (unknown := np.isnan(density)).any():
            density[unknown] = np.where(self.chances(times[unknown])[1] == 0, 0, np.nan)
        self._require(density >= 0, "pdf", density, times, "check its parameters")
        return density

    def _require(self, holds: Any, method: str, values: Floats, times: Floats, remedy: str) -> None:
        if not holds.all():
            first = np.argmin(holds)
            raise InputError(f"{self.owner} gives {method}({times[first]:g}) = {values[first]:g}: {remedy}")

    def _evaluated(self, method: str, times: Floats) -> Floats:
        function: Callable[[Any], Any] = getattr(self.source, method)
        with np.errstate(all="ignore"):
            try:
                values = np.array(function(times.copy()), float)
                if values.size == times.size:
                    return values.reshape(times.shape)
            except (TypeError, ValueError):
                pass  # it may take only one time at once
            try:
                return np.array([np.asarray(function(time), float).item() for time in times], float)
            except (TypeError, ValueError) as error:
                raise InputError(
                    f"{self.owner} gives no single number from {method}(time) ({error}): "
                    "give one distribution with all its parameters, as in stats.weibull_min(2, scale=100)"
                ) from error


def precise_model(model: Any, owner: str) -> Precise:
    if isinstance(model, np.ndarray) and model.ndim == 0:
        model = model.item()
    if isinstance(model, numbers.Real | Decimal) and not isinstance(model, bool):
        number: Any = model.item() if isinstance(model, np.generic) else model
        if number != number or not 0 <= number <= 1:
            raise InputError(f"{owner} is {model}: a number is the probability of working, from 0 to 1")
        return Constant(float(1 - number), float(number))
    if not (hasattr(model, "sf") or hasattr(model, "ccdf")):
        raise InputError(
            f"{owner} is {model!r:.60}: give a probability of working, a scipy distribution, or an object with sf"
        )
    distribution = Distribution(model, owner)
    distribution.chances(np.zeros(1))  # array parameters could pass for one distribution on as many times
    return distribution
