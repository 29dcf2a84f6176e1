"""The Fit class, and the function that makes one."""

import hashlib
import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.components.families.table import fitted_family
from survsig.components.family import Family
from survsig.components.fitting.error import Draws, FitError
from survsig.components.fitting.estimate import likeliest
from survsig.components.independent import probabilities_of_hazard
from survsig.components.lifetimes import Lifetimes, as_lifetimes
from survsig.components.likelihood import log_likelihood
from survsig.errors import InputError
from survsig.numerics.even_draws import place_of, tail_limit, tail_rank
from survsig.numerics.mean_limits import ranked_mean
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats
from survsig.util.checks import DEFAULT_LEVEL, positive_number, share_of_percent, tail_of
from survsig.util.figures import notebook_html

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Fit:
    """A fitted lifetime, made by `fit`. The ``parameters`` have scipy's names.

    As a model it gives the estimate, and carries its error to confidence bands, the limits of lives, and verdicts.
    Each pair of limits here is two-sided: the truth lies beyond either with a probability of ``(1 - level) / 2``.
    """

    family: str
    parameters: dict[str, float]
    log_likelihood: float
    data: Lifetimes | None = field(default=None, repr=False, compare=False)
    has_fixed_shape: bool = field(default=False, repr=False)

    @property
    def distribution(self) -> Any:
        """The frozen scipy distribution. It is the estimate alone, without the error."""
        return fitted_family(self.family).scipy_family(**self.parameters)

    @property
    def aic(self) -> float:
        """Akaike's criterion: of several fits to the same data, the lowest is the best."""
        free = 1 if self.has_fixed_shape else len(self.parameters)
        return 2 * (free - self.log_likelihood)

    def confidence_limits(self, level: float = DEFAULT_LEVEL) -> dict[str, tuple[float, float]]:
        """The lower and the upper limit of each parameter.

        >>> low, high = fit([2, 3, 7], "exponential").confidence_limits(0.9)["scale"]
        >>> round(low, 2), round(high, 1)
        (1.91, 14.7)
        """
        tail = tail_of(level)
        ends = [
            fitted_family(self.family).parameters(*self._error.even_draws(tail, upper)[1:]) for upper in (False, True)
        ]
        limits = {}
        for name, estimate in self.parameters.items():
            found = [estimate, *(float(tail_limit(end[name], tail, upper)) for end in ends for upper in (False, True))]
            limits[name] = (
                (estimate, estimate) if self.has_fixed_shape and name != "scale" else (min(found), max(found))
            )
        return limits

    def b_life(self, percent: float = 10) -> float:
        """The age by which this per cent of the units have failed: B10 by default."""
        return float(self.distribution.ppf(share_of_percent(percent)))

    def b_life_limits(self, percent: float = 10, level: float = DEFAULT_LEVEL) -> tuple[float, float]:
        """The lower and the upper confidence limit of `b_life`."""
        share, tail = np.array([share_of_percent(percent)]), tail_of(level)
        draws = [self._error.even_draws(tail, upper) for upper in (False, True)]
        low = quantiles(lambda times: _limit_of_probabilities(draws[0], times, tail, False), share)
        high = quantiles(lambda times: _limit_of_probabilities(draws[1], times, tail, True), share)
        return min(float(low[0]), self.b_life(percent)), max(float(high[0]), self.b_life(percent))

    def mean_life(self) -> float:
        """The mean time to failure of one unit."""
        mean = float(self.distribution.mean())
        return math.inf if math.isnan(mean) else mean  # scipy's word for a mean that does not exist

    def mean_life_limits(self, level: float = DEFAULT_LEVEL) -> tuple[float, float]:
        """The lower and the upper confidence limit of `mean_life`."""
        tail = tail_of(level)

        def limit(upper: bool) -> float:
            draws, place = self._error.even_draws(tail, upper), place_of(tail_rank(tail), upper)
            return ranked_mean(lambda times: draws.probabilities(times[:, None])[1], self.b_life(50), place)

        return min(limit(False), self.mean_life()), max(limit(True), self.mean_life())

    def plot(self, ax: "Axes | None" = None, *, level: float = DEFAULT_LEVEL) -> "Axes":
        """The probability plot: the fit as a straight line, its confidence band, and what the data show by themselves.

        The points are Kaplan and Meier's estimate, or Turnbull's for interval-censored data. If they bend away from
        the line, the family is wrong, and so are its limits.
        """
        from survsig.components.fitting.probability_plot import probability_plot

        tail = tail_of(level)
        draws = [self._error.even_draws(tail, upper) for upper in (False, True)]

        def band(times: Floats) -> Floats:
            return np.array([_limit_of_probabilities(draws[upper], times, tail, bool(upper))[0] for upper in (1, 0)])

        return probability_plot(ax, self.family, self.distribution, self._records, band, 1 - 2 * tail)

    def _repr_html_(self) -> str | None:
        return None if self.data is None else notebook_html(self, self.plot, (5.5, 4))

    @property
    def _records(self) -> Lifetimes:
        if self.data is None:
            raise InputError("this Fit was built from its parameters, and has no data to give its error: use fit(data)")
        return self.data

    @cached_property
    def _error(self) -> FitError:
        family = fitted_family(self.family)
        is_fixed = self.has_fixed_shape or family.shape_name is None
        return FitError(family, self._records, family.coordinates(self.parameters)[0] if is_fixed else None)

    @cached_property
    def _evidence(self) -> bytes:
        """Equal for fits to the same data, whose errors are one and the same."""
        data = self._records
        parts = (*data._failed[:2], *data._censored[:2], *data._between, *data._windows)
        return hashlib.sha256(b"|".join(part.tobytes() for part in parts)).digest()


def _limit_of_probabilities(draws: Draws, times: Floats, tail: float, upper: bool) -> Floats:
    """``[state, time]`` for one unit, at its best or its worst."""
    with np.errstate(over="ignore"):
        return probabilities_of_hazard(np.exp(tail_limit(draws.log_hazards(times[:, None]), tail, not upper)))


def fit(data: Any, family: Any = "weibull", *, shape: float | None = None) -> Fit:
    """The lifetime distribution that makes the data likeliest, with its error.

    data
        A `Lifetimes` with any censoring and truncation, scipy's ``CensoredData``, or a list of failure times.
    family
        "exponential", "weibull", "gamma", "lognormal", "loglogistic" or "gompertz".
    shape
        A shape that is known, as scipy gives it (sigma, for the lognormal; 1 for the exponential). Then only the scale
        is fitted, and there are limits even if no unit has failed.

    >>> fit(Lifetimes([1, 3], censored=[8]), "exponential").parameters
    {'scale': 6.0}
    """
    kind, lifetimes = fitted_family(family), as_lifetimes(data)
    shape = None if shape is None else positive_number(shape, "shape")
    if kind.shape_name is None and shape not in (None, 1):
        raise InputError(f"shape={shape:g} is not the exponential's, which is 1: fit a weibull with that shape")
    parameters = likeliest(kind, lifetimes, shape)
    arrays = {name: np.array([value]) for name, value in parameters.items()}
    likelihood = float(log_likelihood(Family(kind.scipy_family, parameters), arrays, lifetimes)[0])
    if not all(0 < value < math.inf for value in parameters.values()) or not math.isfinite(likelihood):
        raise InputError(f"the {kind.name} estimate, {parameters}, is beyond the range of floats: fit another family")
    return Fit(kind.name, parameters, likelihood, lifetimes, shape is not None)
