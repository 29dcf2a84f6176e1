"""How long a repaired component stays up, or stays down."""

import numbers
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from survsig.components.family import parameter_names
from survsig.components.independent import cumulative_hazard
from survsig.components.model import Model
from survsig.components.models import as_model
from survsig.components.pbox import PBox, _Between
from survsig.components.precise import Distribution, Fitted, Precise
from survsig.components.trials import Trials
from survsig.errors import InputError
from survsig.numerics.quantiles import quantiles
from survsig.numerics.tail_integral import tail_integrals
from survsig.util.arrays import Floats
from survsig.util.checks import interval

Range: TypeAlias = tuple[float, float]

_PROBED_SHARES = np.array([1e-9, 1e-3, 0.1, 0.3, 0.5, 0.7, 0.9, 0.999, 1 - 1e-9])
# scipy's families that hold the exponential, with the shape at which they do.
_EXPONENTIAL_SHAPES = {"expon": {}, "weibull_min": {"c": 1}, "gamma": {"a": 1}, "erlang": {"a": 1}}
# Those whose mean has a closed form and always exists.
_WITH_A_MEAN = {*_EXPONENTIAL_SHAPES, "lognorm", "uniform", "triang"}


@dataclass(frozen=True)
class FixedTime(Precise):
    time: float

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return np.array([times >= self.time, times < self.time], float)

    def _lives(self, survivals: Floats) -> Floats:
        return np.full(len(survivals), self.time)

    def _steps(self) -> Floats:
        return np.array([self.time])


class Spell:
    """Given by a model, or by the mean of an exponential distribution. ``rates`` is None unless it is exponential."""

    def __init__(self, model: Any, mean: Any, keyword: str, mean_keyword: str) -> None:
        if (model is None) == (mean is None):
            fault = "neither" if model is None else "both"
            raise InputError(f"Repaired needs {mean_keyword} or a distribution of the {keyword}, and has {fault}")
        self.rates: Range | None = None
        self.is_fixed = isinstance(model, numbers.Number | tuple | list | np.ndarray)
        if model is None:
            self.means = interval(mean, mean_keyword, positive=True)
            self.rates = (1 / self.means[1], 1 / self.means[0])
        elif self.is_fixed:
            self.means = interval(model, keyword, positive=True)
            shortest, longest = map(FixedTime, self.means)
            self.model = shortest if shortest == longest else _Between(shortest, longest)
        else:
            self.model = lifetime_model(model, f"the {keyword} in Repaired")
            self.rates = _constant_hazards(self.model)
        self.is_precise = self.means[0] == self.means[1] if model is None else self.model._is_precise
        self.fits = () if model is None else tuple(self.model._fits())

    def __str__(self) -> str:
        low, high = self.means
        return f"{low:g}" if low == high else f"{low:g} to {high:g}"

    @cached_property
    def model(self) -> Model:
        """Made only when it is needed, as a sheet may have thousands of rows."""
        from scipy import stats

        if self.is_precise:
            return as_model(stats.expon(scale=self.means[0]), "an exponential time")
        return PBox(stats.expon, scale=self.means)

    @cached_property
    def means(self) -> Range:
        """Those of a p-box are the areas under its two curves, between which every member's lies."""
        if self.rates is not None:
            return 1 / self.rates[1], 1 / self.rates[0]
        shortest = self._area(False)
        return shortest, shortest if self.is_precise else self._area(True)

    def _area(self, upper: bool) -> float:
        if isinstance(self.model, Distribution) and self.model._weibull:
            return self.model._weibull.mean()
        source: Any = getattr(self.model, "source", None)
        if _is_scipy(source) and source.dist.name in _WITH_A_MEAN and source.support()[0] >= 0:
            return float(source.mean())
        areas = tail_integrals(
            lambda times: self.model._probabilities(times, upper)[1], np.zeros(1), self.model._steps()
        )
        return float(areas[0])

    def means_in_trials(self, trials: Trials) -> Floats | None:
        """``[trial]``, or None unless the model is exponential or a fit itself."""
        if self.rates is not None and self.is_precise:
            typical = np.full(len(trials.times), self.means[0])
            drawn = self.model._in_trials(trials._replace(times=typical))
            with np.errstate(divide="ignore"):
                return np.asarray(typical / cumulative_hazard(drawn._probabilities(trials.numbers, False)))
        if not isinstance(self.model, Fitted):
            return None
        draws = trials.draws[self.fits[0].key]
        with np.errstate(all="ignore"):
            parameters = draws.family.parameters(draws.spreads, draws.locations)
            scales = parameters.pop("scale")
            means = scales * draws.family.scipy_family.mean(**parameters)
        # scipy's word for a mean that does not exist.
        return np.where(np.isnan(means), np.inf, means)


def share_range(given: Any, keyword: str, meaning: str = "a share from 0 to 1, such as 0.9 for 90%") -> Range:
    low, high = interval(given, keyword)
    if low < 0 or high > 1:
        raise InputError(f"{keyword}={given!r:.60} must be {meaning}")
    return low, high


def lifetime_model(given: Any, owner: str) -> Model:
    """A model of how long independent components last."""
    model = as_model(given, owner)
    if not (model._is_independent and model._has_lifetime and model._depends_on_time):
        raise InputError(
            f"{owner} is {given!r:.60}, and must be the distribution of a time, for independent components: give a "
            "scipy distribution, a PBox or a fit"
        )
    return model


def _is_scipy(source: Any) -> bool:
    """Whether it is a frozen distribution of one of scipy's own families."""
    return hasattr(source, "kwds") and type(getattr(source, "dist", None)).__module__.startswith("scipy.")


def _constant_hazards(model: Model) -> Range | None:
    """The range of its rate, if all its members are exponential, whatever the error of a fit."""
    if any(use.fit.family != "exponential" and not use.fit.has_fixed_shape for use in model._fits()):
        return None
    if isinstance(model, PBox) and model._is_parametric_box:
        return _rates_in_family(model._family.name, model._ranges) if model._family.is_classic else None
    if not model._is_precise:
        return None
    if isinstance(model, Distribution) and (weibull := model._weibull):
        return (1 / weibull.scale,) * 2 if weibull.shape == 1 else None
    source: Any = getattr(model, "source", None)
    if _is_scipy(source):
        given = dict(zip(parameter_names(source.dist), source.args, strict=False)) | source.kwds
        return _rates_in_family(source.dist.name, {name: interval(value, name) for name, value in given.items()})
    times = quantiles(partial(model._probabilities, upper=False), _PROBED_SHARES)
    with np.errstate(all="ignore"):
        rates = cumulative_hazard(model._probabilities(times, False)) / times
    rate = float(np.median(rates))
    return (rate, rate) if 0 < rate < np.inf and np.allclose(rates, rate, rtol=1e-9, atol=0) else None


def _rates_in_family(name: str, ranges: dict[str, Range]) -> Range | None:
    if name not in _EXPONENTIAL_SHAPES:
        return None
    needed = {"loc": 0, **_EXPONENTIAL_SHAPES[name]}
    if any(ranges.get(key, (0, 0)) != (value, value) for key, value in needed.items()):
        return None
    shortest, longest = ranges.get("scale", (1.0, 1.0))
    return 1 / longest, 1 / shortest
