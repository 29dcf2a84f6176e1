"""Priors on the parameters of a component's lifetime."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from survsig.components.families.named import NamedFamily, Spelling
from survsig.components.families.table import FAMILIES, find_family
from survsig.components.family import Family
from survsig.components.posterior import Posterior
from survsig.errors import InputError, listing, suggestion
from survsig.util.arrays import Floats
from survsig.util.checks import flat_numbers

_POPULATIONS = ("gamma", "lognormal")
# Of the logistic distribution that stands in for a population, in standard deviations. Its tails must be the heavier.
_NODE_SPREAD = 1.1


class Varying:
    """A positive parameter of which each system has its own value, from a population with this mean and variance.

    Each of the two is a prior or a known number. The population's ``law`` is "gamma" or "lognormal".
    """

    def __init__(self, mean: Any, variance: Any, law: str = "gamma") -> None:
        if not isinstance(law, str) or law not in _POPULATIONS:
            raise InputError(f"law={law!r} is not known: {suggestion(str(law), _POPULATIONS)}")
        self._distribution = law
        self._parts = {"mean": _prior_or_number(mean, "mean"), "variance": _prior_or_number(variance, "variance")}
        for name, part in self._parts.items():
            if not (part if isinstance(part, float) else from_scores(part, np.zeros(1))[0]) > 0:
                raise InputError(f"the {name} of a Varying parameter must be positive")

    def __repr__(self) -> str:
        return f"<Varying by a {self._distribution} distribution>"

    def _nodes(self, mean: Floats, variance: Floats, shares: Floats) -> tuple[Floats, Floats]:
        """Values, and weights that make an average over uniform ``shares`` one over the population."""
        from scipy import special

        odds = special.logit(shares)
        if self._distribution == "lognormal":
            spread = np.sqrt(np.log1p(variance / mean**2))
            scores = _NODE_SPREAD * odds
            logs = spread * (scores - spread / 2)
            densities = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
        else:
            shape = gamma_parameters(mean, variance)[0]
            spread = np.sqrt(special.polygamma(1, shape))
            logs = special.digamma(shape) - np.log(shape) + _NODE_SPREAD * spread * odds
            exact = shape * (np.log(shape) - 1) - special.gammaln(shape)
            constant = np.where(shape < 1e4, exact, np.log(shape / (2 * np.pi)) / 2 - 1 / (12 * shape))
            densities = spread * np.exp(constant - shape * (np.expm1(logs) - logs))
        return mean * np.exp(logs), densities * _NODE_SPREAD / (shares * (1 - shares))

    def _draw(self, mean: Floats, variance: Floats, rng: np.random.Generator) -> Floats:
        if self._distribution == "gamma":
            return np.maximum(rng.gamma(*gamma_parameters(mean, variance)), 1e-300)
        squared = np.log1p(variance / mean**2)
        return np.asarray(mean * rng.lognormal(-squared / 2, np.sqrt(squared)))


def gamma_parameters(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The shape and the scale."""
    return mean**2 / variance, variance / mean


class Prior:
    """A family of lifetimes, and for each parameter a scipy distribution, a known number or a `Varying`.

    The family is a name, whose parameters are called as in a study: ``Prior("weibull", shape=2, scale=stats.gamma(3))``
    or ``Prior("exponential", rate=stats.gamma(2))``. Or it is one of scipy's, or a function that makes a distribution
    from arrays of parameters: ``Prior(stats.weibull_min, c=stats.uniform(1, 3), scale=stats.lognorm(1, scale=50))``.
    """

    def __init__(self, family: Any, /, **parameters: Any) -> None:
        self._spellings = [Spelling(name, name) for name in parameters]
        source = family
        if isinstance(family, str):
            named = _named_family(family)
            self._spellings = _spellings(named, list(parameters))
            source = named.scipy_family
        self._family = Family(source, [spelling.scipy_name for spelling in self._spellings])
        if self._family.is_discrete:
            raise InputError(f"{self._family.name} is discrete: masked lifetimes need a family with a density")
        self._name = family if isinstance(family, str) else self._family.name
        # Its closed form is quicker than scipy, and allows a rate of 0.
        self._is_by_rate = isinstance(family, str) and self._family.name == "expon" and list(parameters) == ["rate"]
        self._parameters = {
            name: given if isinstance(given, Varying) else _prior_or_number(given, name)
            for name, given in parameters.items()
        }

    def __repr__(self) -> str:
        return f"<Prior on {listing(self._parameters)} of {self._name}>"

    def _for_scipy(self, values: Mapping[str, Any]) -> dict[str, Any]:
        return {spelling.scipy_name: spelling.to_scipy(values[spelling.name]) for spelling in self._spellings}

    def _probabilities(self, times: Floats, values: Mapping[str, Any]) -> Floats:
        """``[state, ...]``; NaN where the values are invalid."""
        if not self._is_by_rate:
            parameters = self._for_scipy(values)
            return np.array([self._family.evaluate(method, times, parameters) for method in ("cdf", "sf")])
        exponent = np.where(values["rate"] >= 0, -values["rate"], np.nan) * times
        return np.array([-np.expm1(exponent), np.exp(exponent)])

    def _density(self, times: Floats, values: Mapping[str, Any], works: Floats) -> Floats:
        if self._is_by_rate:
            return np.asarray(values["rate"] * works)
        return self._family.evaluate("pdf", times, self._for_scipy(values))

    def _posterior(self, values: Mapping[str, Any]) -> Posterior:
        if self._is_by_rate:
            values = {"rate": np.maximum(values["rate"], 1e-300)}
        return Posterior(self._family.source, **self._for_scipy(values))


def _named_family(name: str) -> NamedFamily:
    family = find_family(name)
    if family is None or not family.starts_at_zero:
        known = [own.name for own in FAMILIES.values() if own.starts_at_zero]
        raise InputError(
            f"the family {name!r} is not known as one of lifetimes: give a scipy family such as stats.weibull_min, "
            f"or a name; {suggestion(name, known)}"
        )
    return family


def _spellings(family: NamedFamily, given: list[str]) -> list[Spelling]:
    try:
        return family.spelled(given, lambda spelling: spelling.name)
    except InputError as error:
        keywords = ", ".join(f"{alternatives[0].name}=..." for alternatives in family.alternatives)
        raise InputError(f"{error}: give Prior({family.name!r}, {keywords})") from None


def from_scores(prior: Any, scores: Floats) -> Floats:
    """The values whose standard normal scores under the prior are these."""
    from scipy import special

    below, above = (prior.ppf, prior.isf) if hasattr(prior, "ppf") else (prior.icdf, prior.iccdf)
    values = np.empty(len(scores))
    tails = special.ndtr(-np.abs(scores))
    is_low = scores < 0
    for side, inverse in ((is_low, below), (~is_low, above)):
        if side.any():
            values[side] = inverse(tails[side])
    return values


def _prior_or_number(given: Any, name: str) -> Any:
    remedy = "give one number, or one distribution with all its parameters, such as stats.gamma(2, scale=0.5)"
    if hasattr(given, "ppf") or hasattr(given, "icdf"):
        try:
            is_valid = np.isfinite(from_scores(given, np.array([-1.0, 1.0]))).all() and not hasattr(given, "freeze")
        except (TypeError, ValueError, AttributeError):
            is_valid = False
        if not is_valid:
            raise InputError(f"the prior of {name} gives no quantiles: {remedy}")
        return given
    if len(numbers := flat_numbers(given, name)) != 1 or not np.isfinite(numbers[0]):
        raise InputError(f"{name}={given!r:.60} cannot be used: {remedy}")
    return float(numbers[0])
