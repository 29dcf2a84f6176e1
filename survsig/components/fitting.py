"""Maximum-likelihood fits to right-censored lifetimes.

scipy's own ``fit`` takes no counts, stops after four digits, and returns numbers where no maximum exists. So the
likelihood is scipy's, and it is maximised here: through its profile where that has one root, else by a simplex.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from survsig.arrays import Floats
from survsig.components.family import Family
from survsig.components.lifetimes import Lifetimes, right_censored
from survsig.components.likelihood import log_likelihood
from survsig.errors import InputError, suggestion

_SCIPY_NAMES = {
    "exponential": "expon",
    "weibull": "weibull_min",
    "gamma": "gamma",
    "lognormal": "lognorm",
    "gompertz": "gompertz",
}


@dataclass(frozen=True)
class Fit:
    """A fitted lifetime, which serves as a precise model. The ``parameters`` have scipy's names."""

    family: str
    parameters: dict[str, float]
    log_likelihood: float

    @property
    def distribution(self) -> Any:
        """The frozen scipy distribution."""
        from scipy import stats

        return getattr(stats, _SCIPY_NAMES[self.family])(**self.parameters)

    @property
    def aic(self) -> float:
        """Akaike's criterion: of several fits to the same data, the lowest is the best."""
        return 2 * (len(self.parameters) - self.log_likelihood)


def fit(data: Any, family: Any = "weibull") -> Fit:
    """The "exponential", "weibull", "gamma", "lognormal" or "gompertz" lifetime that makes the data likeliest.

    >>> fit(Lifetimes([1, 3], censored=[8]), "exponential").parameters
    {'scale': 6.0}
    """
    from scipy import stats

    asked = str(getattr(family, "name", family)).lower()
    name = next((name for name, other in _SCIPY_NAMES.items() if asked in (name, other)), None)
    if name is None:
        raise InputError(f"the family {asked!r:.60} cannot be fitted: {suggestion(asked, _SCIPY_NAMES)}")
    sample = _Sample(right_censored(data, "fit"), name)
    source = getattr(stats, _SCIPY_NAMES[name])

    def likelihood(parameters: dict[str, float]) -> float:
        arrays = {key: np.array([value]) for key, value in parameters.items()}
        return float(log_likelihood(Family(source, parameters), arrays, sample.data)[0])

    if name == "exponential":
        parameters = {"scale": sample.longest * float(sample.counts @ sample.times) / sample.failures}
    elif name == "gompertz":
        parameters = _gompertz(sample)
    else:
        parameters = _weibull(sample)
        if name != "weibull":
            shape = parameters["c"]
            start = {"s": 1 / shape} if name == "lognormal" else {"a": shape * max(shape, 1)}
            parameters = _polished(likelihood, {**start, "scale": parameters["scale"] / start.get("a", 1)}, sample)
    if not all(0 < value < math.inf for value in parameters.values()) or not math.isfinite(likelihood(parameters)):
        raise InputError(f"the {name} estimate, {parameters}, is beyond the range of floats: fit another family")
    return Fit(name, parameters, likelihood(parameters))


class _Sample:
    """Every unit's time, as a share of the longest, with the failures first."""

    def __init__(self, data: Lifetimes, family: str) -> None:
        self.data, self.family, failed = data, family, data._failed
        times = np.append(failed.times, data._censored.times)
        self.failures, self.longest = failed.total, float(times.max(initial=0))
        remedy = "use NPI or a Bayesian model"
        if not self.failures:
            raise InputError(f"there is no finite {family} estimate, as no unit has failed: {remedy}")
        if failed.times[0] == self.longest and (family != "exponential" or self.longest == 0):
            raise InputError(f"there is no finite {family} estimate, as no unit outlived the first failure: {remedy}")
        if failed.times[0] == 0 and family not in ("exponential", "gompertz"):
            raise InputError(f"there is no {family} estimate with a failure at time 0: correct that time, or {remedy}")
        self.times, self.counts = times / self.longest, np.append(failed.counts, data._censored.counts)
        self.failure_times, self.failure_shares = self.times[: len(failed.times)], failed.counts / failed.total


def _root(rising: Callable[[float], float]) -> float:
    from scipy import optimize

    low = high = 1.0
    while rising(low) > 0 and low > 1e-200:
        low /= 4
    while rising(high) < 0 and high < 1e200:
        high *= 4
    return float(optimize.brentq(rising, low, high, xtol=1e-300, rtol=1e-14)) if low < high else 1.0


def _weibull(sample: _Sample) -> dict[str, float]:
    logs, counts = np.log(sample.times[sample.times > 0]), sample.counts[sample.times > 0]
    mean_log = sample.failure_shares @ np.log(sample.failure_times)

    def score(shape: float) -> float:
        return float(np.average(logs, weights=counts * np.exp(shape * logs)) - 1 / shape - mean_log)

    shape = _root(score)
    with np.errstate(over="ignore"):
        scale = sample.longest * (counts @ np.exp(shape * logs) / sample.failures) ** (1 / shape)
    return {"c": shape, "scale": float(scale)}


def _gompertz(sample: _Sample) -> dict[str, float]:
    """The hazard is ``c * growth * exp(growth * t)``."""
    times, mean_failure = sample.times, sample.failure_shares @ sample.failure_times

    def exposures(growth: float) -> Floats:
        return np.asarray(sample.counts * np.exp(growth * (times - 1)) * -np.expm1(-growth * times))

    def score(growth: float) -> float:
        # The mean time of exposure, weighted by the hazard. Its closed form cancels for small growth.
        spans = np.maximum(growth * times, 1e-300)
        centres = np.where(spans < 1e-3, 0.5 + spans / 12 - spans**3 / 720, 1 / -np.expm1(-spans) - 1 / spans)
        return float(np.average(times * centres, weights=exposures(growth)) - mean_failure)

    if score(1e-9) >= 0:
        raise InputError("there is no finite gompertz estimate, as the hazard does not rise: fit an exponential")
    growth = _root(score)
    return {"c": float(sample.failures * np.exp(-growth) / exposures(growth).sum()), "scale": sample.longest / growth}


def _polished(
    likelihood: Callable[[dict[str, float]], float], start: dict[str, float], sample: _Sample
) -> dict[str, float]:
    from scipy import optimize

    def moved(logs: Floats) -> dict[str, float]:
        with np.errstate(over="ignore"):
            return dict(zip(start, (np.array([*start.values()]) * np.exp(logs)).tolist(), strict=True))

    def cost(logs: Floats) -> float:
        return min(-likelihood(moved(logs)) / sample.failures, 1e300)

    simplex = np.array([[0, 0], [0.3, 0], [0, 0.3]])
    found = optimize.minimize(
        cost,
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-10, "maxiter": 3000},
    )
    if not found.success:
        raise InputError(f"the {sample.family} fit does not converge on these data: fit another family")
    return moved(found.x)
