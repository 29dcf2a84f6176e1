"""The distributions and fitters of the package reliability."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from survsig.components.families.table import fitted_name
from survsig.components.foreign.reading import (
    Reading,
    ScipyForm,
    frozen,
    nonparametric_advice,
    refuse_regression,
)
from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError
from survsig.util.arrays import Floats

# A user's own module may well be called reliability too.
MODULES = ("Distributions", "Fitters", "Nonparametric", "ALT_fitters")
_FORMS: dict[str, Callable[[Any], ScipyForm]] = {
    "Exponential_Distribution": lambda own: ("expon", {"scale": 1 / own.Lambda}),
    "Weibull_Distribution": lambda own: ("weibull_min", {"c": own.beta, "scale": own.alpha}),
    "Gamma_Distribution": lambda own: ("gamma", {"a": own.beta, "scale": own.alpha}),
    "Lognormal_Distribution": lambda own: ("lognorm", {"s": own.sigma, "scale": math.exp(own.mu)}),
    "Loglogistic_Distribution": lambda own: ("fisk", {"c": own.beta, "scale": own.alpha}),
    "Normal_Distribution": lambda own: ("norm", {"loc": own.mu, "scale": own.sigma}),
    "Gumbel_Distribution": lambda own: ("gumbel_l", {"loc": own.mu, "scale": own.sigma}),
    "Beta_Distribution": lambda own: ("beta", {"a": own.alpha, "b": own.beta}),
}
_ITS_DATA = "Lifetimes.from_flags(model.data, model.censor_codes, failed=1)"


def read(model: Any, what: str) -> Reading:
    module = type(model).__module__
    if module == "reliability.ALT_fitters":
        refuse_regression(what)
    if module == "reliability.Nonparametric":
        has_data = hasattr(model, "censor_codes")
        raise InputError(nonparametric_advice(what, _ITS_DATA if has_data else "Lifetimes(failures, censored)"))
    source = getattr(model, "best_distribution", getattr(model, "distribution", model))
    # The distribution of a fit keeps its standard errors.
    has_errors = any(name.endswith("_SE") and value is not None for name, value in vars(source).items())
    distribution = _distribution(source, what)
    is_shifted = getattr(source, "gamma", 0) or getattr(model, "best_distribution_name", "").endswith("_3P")
    family = fitted_name(distribution.dist.name) if hasattr(distribution, "dist") and not is_shifted else None
    data = partial(_data, model) if hasattr(model, "failures") else None
    return Reading(distribution, source is not model or has_errors, family, data)


def _data(model: Any) -> Lifetimes:
    censored = [] if model.right_censored is None else model.right_censored
    return Lifetimes(model.failures, censored, censored_counts=np.ones(len(censored)))


def _distribution(source: Any, what: str) -> Any:
    """In scipy's terms, as its own functions draw plots and refuse times that are out of order."""
    for kind in (kind.__name__ for kind in type(source).__mro__):
        if kind in _FORMS:
            shift = {"loc": source.gamma} if getattr(source, "gamma", 0) else {}
            return frozen(_FORMS[kind](source), **shift)
        if kind == "Mixture_Model":
            return _Mixture([_distribution(part, what) for part in source.distributions], source.proportions)
        if kind == "Competing_Risks_Model":
            return _FirstOf([_distribution(part, what) for part in source.distributions])
        if kind == "DSZI_Model":
            base = _distribution(source._DSZI_Model__base_distribution, what)
            return _Mixture([base], [source.DS - source.ZI], dead=source.ZI, immortal=1 - source.DS)
    raise InputError(f"{what} is not a lifetime distribution that survsig knows: give a scipy distribution")


@dataclass(frozen=True)
class _Mixture:
    """Besides the ``parts``, a share of the units may be ``dead`` on arrival, and a share ``immortal``."""

    parts: Sequence[Any]
    shares: Sequence[float]
    dead: float = 0
    immortal: float = 0

    def sf(self, times: Floats) -> Any:
        return self.immortal + np.dot(self.shares, [part.sf(times) for part in self.parts])

    def cdf(self, times: Floats) -> Any:
        return self.dead + np.dot(self.shares, [part.cdf(times) for part in self.parts])

    def pdf(self, times: Floats) -> Any:
        return np.dot(self.shares, [part.pdf(times) for part in self.parts])


@dataclass(frozen=True)
class _FirstOf:
    """Competing risks."""

    parts: Sequence[Any]

    def sf(self, times: Floats) -> Any:
        return np.prod([part.sf(times) for part in self.parts], axis=0)

    def cdf(self, times: Floats) -> Any:
        return -np.expm1(np.sum([np.log1p(-part.cdf(times)) for part in self.parts], axis=0))

    def pdf(self, times: Floats) -> Any:
        survivals = np.array([part.sf(times) for part in self.parts])
        others = [np.delete(survivals, place, axis=0).prod(axis=0) for place in range(len(self.parts))]
        return sum(part.pdf(times) * rest for part, rest in zip(self.parts, others, strict=True))
