"""The Curve class."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.lifetime import Lifetime
from survsig.analysis.quantiles import quantiles
from survsig.analysis.tail_integral import tail_integrals
from survsig.analysis.times import checked_times, flat_numbers
from survsig.arrays import Floats, read_only
from survsig.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Closer to underflow than this, a survival probability has too few digits to divide by.
_LEAST_DIVISOR = 1e-280


class Curve:
    """The probability that a system works, at each of its ``times``. Made by `reliability`.

    The mean life, the quantiles and the mean residual life come from the models, not from these times.
    """

    def __init__(self, lifetime: Lifetime, times: Floats) -> None:
        self._lifetime, self._times = lifetime, read_only(times)
        chances = read_only(lifetime.chances(times))
        self._failure: Floats = chances[0]
        self._survival: Floats = chances[1]

    @property
    def times(self) -> Floats:
        return self._times

    @property
    def sf(self) -> Floats:
        """The probability that the system works."""
        return self._survival

    @property
    def failure(self) -> Floats:
        """``1 - sf``, to full relative precision."""
        return self._failure

    @property
    def lower(self) -> Floats:
        """The lower bound of the probability of working. With precise models both bounds are `sf`."""
        return self._survival

    @property
    def upper(self) -> Floats:
        return self._survival

    @property
    def failure_lower(self) -> Floats:
        """``1 - upper``, to full relative precision."""
        return self._failure

    @property
    def failure_upper(self) -> Floats:
        """``1 - lower``, to full relative precision."""
        return self._failure

    def __repr__(self) -> str:
        if len(self._times) == 1:
            return f"<Curve at time {self._times[0]:g}: works {self.sf[0]:.6g}, failed {self.failure[0]:.6g}>"
        return f"<Curve at {len(self._times)} times>"

    @cached_property
    def density(self) -> Floats:
        """The density of the system's lifetime."""
        return read_only(self._monotone("density").density(self._times))

    @property
    def hazard(self) -> Floats:
        """``density / sf``; NaN where the system has no chance left of working."""
        self._monotone("hazard")
        return _given_survival(self.density, self._survival)

    def mean_life(self) -> float:
        """The mean time to failure; infinite if the system may work for ever."""
        return float(tail_integrals(self._monotone("mean_life").survival, np.zeros(1))[0])

    def mean_residual_life(self, ages: Any = None) -> Floats:
        """The mean life left to a system that works at each of these ages, by default the curve's times."""
        survival = self._monotone("mean_residual_life").survival
        checked = self._times if ages is None else checked_times(ages, "ages")
        return _given_survival(tail_integrals(survival, checked), survival(checked))

    def quantile(self, probability: Any) -> Any:
        """The time by which the system has failed with this probability, or an array for several."""
        shares = flat_numbers(probability, "probability")
        if len(wrong := shares[~((shares > 0) & (shares < 1))]):
            raise InputError(f"probability={wrong[0]:g} must lie strictly between 0 and 1; b_life takes per cent")
        times = quantiles(self._monotone("quantile").chances, shares)
        return float(times[0]) if np.isscalar(probability) else times

    def b_life(self, percent: float = 10) -> float:
        """The time by which this per cent of such systems have failed: B10 by default."""
        given = flat_numbers(percent, "percent")
        if len(given) != 1 or not 0 < given[0] < 100:
            raise InputError(f"percent={percent!r} must be one number strictly between 0 and 100")
        return float(quantiles(self._monotone("b_life").chances, given / 100)[0])

    def _monotone(self, quantity: str) -> Lifetime:
        if not self._lifetime.is_monotone:
            raise InputError(
                f"{quantity} needs a monotone system: this one can work again after it has failed, "
                "so its curve is not that of a lifetime"
            )
        return self._lifetime

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(self._columns())

    def _columns(self) -> dict[str, Floats]:
        bounds = ("lower", "upper", "failure_lower", "failure_upper")
        return {"time": self._times, **{name: getattr(self, name) for name in bounds}}

    def plot(self, ax: "Axes | None" = None, *, failure: bool = False, **style: Any) -> "Axes":
        """Draw the curve, or with ``failure`` the failure probability on a log scale. ``style`` goes to the line."""
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.gca()
        in_order = np.argsort(self._times)
        heights = (self._failure if failure else self._survival)[in_order]
        ax.plot(self._times[in_order], heights, **{"marker": "o" if len(heights) == 1 else "", **style})
        ax.set(xlabel="Time", ylabel=f"Probability that the system {'has failed' if failure else 'works'}")
        if failure and heights.any():
            ax.set_yscale("log", nonpositive="mask")
        else:
            ax.set_ylim(-0.02, 1.02)
        ax.margins(x=0)
        ax.grid(alpha=0.3)
        return ax


def _given_survival(amounts: Floats, survival: Floats) -> Floats:
    return amounts / np.where(survival > _LEAST_DIVISOR, survival, np.nan)
