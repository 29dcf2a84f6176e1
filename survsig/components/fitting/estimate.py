"""Find the parameters that make the data likeliest.

scipy's own ``fit`` takes no counts, stops after four digits, and returns numbers where no maximum exists. So the
likelihood is maximised here: through its profile where that has one root, else by a simplex.
"""

from collections.abc import Callable

import numpy as np

from survsig.components.families.formulas import LifeFamily
from survsig.components.fitting.surface import Surface
from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError
from survsig.util.arrays import Floats

# A maximum must stand out by this much, in the logarithm, from the ends of the search.
_LEAST_PROMINENCE = 1e-6


def likeliest(family: LifeFamily, data: Lifetimes, shape: float | None) -> dict[str, float]:
    """The parameters, by scipy's names. ``shape`` is given if it is fixed."""
    _require_estimate(family, data, shape)
    spread = 1.0 if family.shape_name is None else None if shape is None else family.spread_of(shape)
    if not data._failed.total + data._between.total:
        assert spread is not None
        found = _floats(family, spread, _location_of_one_failure(Surface(family, data, binned=True), spread))
    elif data._incomplete_kinds() or (shape is not None and family.name not in ("weibull", "exponential")):
        found = _floats(family, *_polished(family, data, _searched(family, data, spread), spread is not None))
    else:
        found = _of_right_censored(family, data, shape)
    return found if shape is None or family.shape_name is None else found | {family.shape_name: shape}


def _require_estimate(family: LifeFamily, data: Lifetimes, shape: float | None) -> None:
    failed, is_one_parameter = data._failed, shape is not None or family.shape_name is None
    longest = max(own.max(initial=0) for own in (failed.times, data._censored.times, data._between.upper))
    refusal = f"there is no finite {family.name} estimate, as"
    fixing = "give shape=1" if family.shape_name is None else "fix the shape with shape="
    if not failed.total + data._between.total and shape is None:
        raise InputError(f"{refusal} no unit has failed: {fixing} to get limits, or use NPI or a Bayesian model")
    if longest == 0:
        raise InputError(f"{refusal} no unit outlived the first failure, or the time 0: use NPI or a Bayesian model")
    if not (is_one_parameter or data._between.total) and failed.times[0] == longest:
        raise InputError(f"{refusal} no unit outlived the first failure: {fixing}, or use NPI or a Bayesian model")
    if 0 in failed.times[:1] and family.name not in ("exponential", "gompertz"):
        raise InputError(
            f"there is no {family.name} estimate with a failure at time 0: correct that time, or use NPI or a Bayesian "
            "model"
        )


def _floats(family: LifeFamily, spread: float, location: float) -> dict[str, float]:
    return {name: float(value) for name, value in family.parameters(spread, location).items()}


def _location_of_one_failure(surface: Surface, spread: float) -> float:
    """With no failure the likelihood has no maximum. The custom (Weibayes) is that the first was about to happen."""

    def log_expected(location: Floats) -> Floats:
        return surface.log_expected_failures(np.array(spread), location)

    from scipy import optimize

    grid = surface.grid(np.log([spread]), lambda _, own: -np.abs(log_expected(own)))
    return float(optimize.brentq(lambda own: float(log_expected(np.array(own))), *grid.locations[0, [0, -1]]))


def _of_right_censored(family: LifeFamily, data: Lifetimes, shape: float | None) -> dict[str, float]:
    sample = _Sample(data)
    if family.name == "exponential":
        return {"scale": sample.longest * float(sample.counts @ sample.times) / sample.failures}
    if family.name == "gompertz":
        return _gompertz(sample)
    weibull = _weibull(sample, shape)
    if family.name == "weibull":
        return weibull
    start = (1 / weibull["c"], float(np.log(min(weibull["scale"], 1e300))))
    return _floats(family, *_polished(family, data, start, is_fixed=False))


class _Sample:
    """Every unit's time, as a share of the longest, with the failures first."""

    def __init__(self, data: Lifetimes) -> None:
        failed = data._failed
        times = np.append(failed.times, data._censored.times)
        self.failures, self.longest = failed.total, float(times.max())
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


def _weibull(sample: _Sample, shape: float | None) -> dict[str, float]:
    logs, counts = np.log(sample.times[sample.times > 0]), sample.counts[sample.times > 0]
    mean_log = sample.failure_shares @ np.log(sample.failure_times)

    def score(shape: float) -> float:
        return float(np.average(logs, weights=counts * np.exp(shape * logs)) - 1 / shape - mean_log)

    shape = shape or _root(score)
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
        raise _hazard_does_not_rise()
    growth = _root(score)
    return {"c": float(sample.failures * np.exp(-growth) / exposures(growth).sum()), "scale": sample.longest / growth}


def _hazard_does_not_rise() -> InputError:
    return InputError("there is no finite gompertz estimate, as the hazard does not rise: fit an exponential")


def _searched(family: LifeFamily, data: Lifetimes, spread: float | None) -> tuple[float, float]:
    """A spread and a location near the maximum, once it is shown that there is one."""
    surface, refusal = Surface(family, data, binned=True), f"there is no finite {family.name} estimate, as the data fit"
    log_spreads = np.log([spread]) if spread else surface.likely_spreads(lambda own: surface.profile(own)[0])
    heights, locations = surface.profile(log_spreads)
    best = heights.argmax()
    if not spread and not heights[best] > heights[[0, -1]].max() + _LEAST_PROMINENCE:
        lives = "all but equal" if heights[0] > heights[-1] else "ever more scattered"
        raise InputError(f"{refusal} as well with lives that are {lives}: fix the shape with shape=, or use Posterior")
    row = surface.grid(log_spreads[[best]], surface.log_likelihood).log_likelihood[0]
    if not heights[best] > row[[0, -1]].max() + _LEAST_PROMINENCE:
        lives = "shorter" if row[0] > row[-1] else "longer"
        raise InputError(f"{refusal} as well with ever {lives} lives: use Posterior, with a prior for the scale")
    return float(np.exp(log_spreads[best])), float(locations[best])


def _polished(family: LifeFamily, data: Lifetimes, start: tuple[float, float], is_fixed: bool) -> tuple[float, float]:
    from scipy import optimize

    surface, failures = Surface(family, data, binned=False), data._failed.total + data._between.total

    def moved(steps: Floats) -> tuple[Floats, Floats]:
        with np.errstate(over="ignore"):
            return np.asarray(start[0] * np.exp(0 if is_fixed else steps[1])), np.asarray(
                start[1] + start[0] * steps[0]
            )

    def cost(steps: Floats) -> float:
        return min(-float(surface.log_likelihood(*moved(steps))) / failures, 1e300)

    simplex = 0.3 * (np.eye(2, 1, -1) if is_fixed else np.eye(3, 2, -1))
    options = {"initial_simplex": simplex, "xatol": 1e-8, "fatol": 1e-10, "maxiter": 3000}
    found = optimize.minimize(cost, simplex[0], method="Nelder-Mead", options=options)  # type: ignore[call-overload]
    if not found.success:
        raise InputError(f"the {family.name} fit does not converge on these data: fit another family")
    spread, location = map(float, moved(found.x))
    if spread >= family.largest_spread:
        raise _hazard_does_not_rise()
    return spread, location
