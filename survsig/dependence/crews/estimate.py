"""What a simulation of plant in service has found."""

import math
from typing import TYPE_CHECKING

import numpy as np

from survsig.analysis.availability.summary import HOURS_A_YEAR
from survsig.numerics.betting_limits import betting_limits
from survsig.util.arrays import Floats
from survsig.util.checks import positive_number, tail_of

if TYPE_CHECKING:
    import pandas as pd

_MINUTES_A_YEAR = 60 * HOURS_A_YEAR


class SimulatedAvailability:
    """Means over the period and over the histories.

    availability, unavailability
        The shares of the time up and down.
    standard_error
        Of either. It means little if few outages were seen: then rely on `limits`.
    outage_frequency
        Outages in a unit of time.
    outages, samples, period, seed
        The outages seen in all; the number of histories; their ``(start, stop)``; and the ``rng`` that repeats them.
    """

    def __init__(self, outcomes: Floats, period: tuple[float, float], seed: int) -> None:
        self.period = period
        self.seed = seed
        self.samples = len(outcomes)
        self._length = period[1] - period[0]
        self._shares_down = (outcomes[:, 0] / self._length).clip(0, 1)
        self._counts = outcomes[:, 1]
        self.unavailability = float(self._shares_down.mean())
        self.availability = 1 - self.unavailability
        self.standard_error = float(self._shares_down.std(ddof=1)) / math.sqrt(self.samples)
        self.outages = int(self._counts.sum())
        self.outage_frequency = self.outages / (self.samples * self._length)

    def __repr__(self) -> str:
        lower, upper = self.limits()
        return (
            f"<SimulatedAvailability: unavailability {self.unavailability:.4g}, from {lower:.4g} to {upper:.4g} "
            f"with 95% confidence; {self.outages:,} outages in {self.samples:,} histories>"
        )

    def limits(self, level: float = 0.95) -> tuple[float, float]:
        """Confidence limits of the unavailability. They hold however few outages were seen."""
        return betting_limits(self._shares_down, tail_of(level))

    def summary(self, year: float = HOURS_A_YEAR, level: float = 0.95) -> "pd.DataFrame":
        """Estimates with confidence limits. ``year`` is the length of a year in the models' unit.

        The limits of the outages are approximate, since nothing bounds their number in one history.
        """
        import pandas as pd

        down = np.array([self.unavailability, *self.limits(level)])
        outages = np.array([self.outages, *self._outage_limits(tail_of(level))])
        rows = {
            "Availability": 1 - down[[0, 2, 1]],
            "Unavailability": down,
            "Downtime in minutes a year": _MINUTES_A_YEAR * down,
            "Outages a year": outages * positive_number(year, "year") / (self.samples * self._length),
        }
        columns = ["quantity", "estimate", "confidence_lower", "confidence_upper"]
        return pd.DataFrame([(quantity, *row) for quantity, row in rows.items()], columns=columns)

    def _outage_limits(self, tail: float) -> tuple[float, float]:
        """Gamma limits as for a weighted sum of Poisson counts (Fay and Feuer, 1997): outages come in clusters."""
        from scipy.special import gammaincinv

        def quantile(mean: float, variance: float, share: float) -> float:
            return float(gammaincinv(mean**2 / variance, share)) * variance / mean if mean else 0.0

        variance = max(self.samples * float(self._counts.var(ddof=1)), self.outages)
        one_more = max(float(self._counts.max()), 1.0)
        return (
            quantile(self.outages, variance, tail),
            quantile(self.outages + one_more, variance + one_more**2, 1 - tail),
        )
