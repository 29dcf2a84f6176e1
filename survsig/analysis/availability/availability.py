"""The availability function, and its result."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.availability.limits import MeanLimits
from survsig.analysis.availability.period import Period, when
from survsig.analysis.availability.plant import plant_evaluator
from survsig.analysis.availability.plot import plot_mean, plot_times
from survsig.analysis.availability.shares import share_frame
from survsig.analysis.availability.summary import (
    HOURS_A_YEAR,
    PFD_LIMITS,
    PFH_LIMITS,
    Outages,
    checked_year,
    sil_band,
    summary_frame,
)
from survsig.analysis.band import Band, ShownError
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.confidence.sampling_error import question_unseen_failures
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.formatting import ranges
from survsig.analysis.structures import AnyStructure
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, warn
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times, tail_of

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class Availability(Band):
    """The probability that a system is up, at each of its ``times`` or as a mean. Made by `availability`.

    ``lower`` and ``upper`` bound the availability, and ``failure_lower`` and ``failure_upper`` the unavailability.
    `summary`, `sil`, `pfh_sil` and `downtime_shares` are for the long run; on the result of `mean`, for its period.
    """

    def __init__(self, evaluator: Evaluator, times: Floats, level: float | None, period: Period | None = None) -> None:
        self._evaluator = evaluator
        self._level = level
        self._is_instant = times < np.inf if period is None else np.zeros(1, bool)
        if period is not None:
            self._period = period
        bounds = np.empty((2, 2, len(times)))
        if self._is_instant.any():
            bounds[..., self._is_instant] = evaluator.bounds(times[self._is_instant])
        if not self._is_instant.all():
            bounds[..., ~self._is_instant] = self._period.bounds[..., None]
        super().__init__(times, bounds)

    @cached_property
    def _period(self) -> Period:
        return Period.long_run(self._evaluator)

    def mean(self, start: float, stop: float) -> "Availability":
        """The share of the time from ``start`` to ``stop`` for which the system is up, if it was new at time 0."""
        period = Period.between(self._evaluator, start, stop)
        period.question_unseen_failures()
        return self._over(period)

    def long_run(self) -> "Availability":
        """The share of the time for which it is up, once its start is forgotten. ``failure`` is then PFDavg."""
        period = self._period if self._period.time == np.inf else Period.long_run(self._evaluator)
        period.question_unseen_failures()
        return self._over(period)

    def _over(self, period: Period) -> "Availability":
        return Availability(self._evaluator, np.array([period.time]), self._level, period)

    def summary(self, year: float = HOURS_A_YEAR) -> "pd.DataFrame":
        """A row for each figure: availability, downtime, outages, mean times up and down, and PFH.

        ``year`` is the length of a year in the unit of the models, which the mean times are in too. A figure that
        cannot be given is left out with a warning, and ``attrs["left_out"]`` has the reason.
        """
        year = checked_year(year)
        limits = self._limits.bounds if self._confidence.sources else None
        return summary_frame(self._period.bounds, limits, self._outages, year)

    @property
    def sil(self) -> int:
        """The SIL band, from 1 to 4 or else 0, of PFDavg at its highest bound or confidence limit.

        A band is no claim to that SIL: architectural constraints and systematic capability are not judged.
        """
        return sil_band(float(self._limits.bounds[0, 0]), PFD_LIMITS)

    def pfh_sil(self, year: float = HOURS_A_YEAR) -> int:
        """As `sil`, for the PFH of a function in high demand or continuous mode. ``year`` is as in `summary`."""
        hour = checked_year(year) / HOURS_A_YEAR
        return sil_band(float(self._outages.frequency(True)[1] * hour), PFH_LIMITS)

    def downtime_shares(self) -> "pd.DataFrame":
        """A row for each component, the largest first; for each type, if only the signature is known.

        Imagine the failed components restored in a random order: each moment of downtime goes to the one whose return
        brings the system up. The column ``share`` adds up to 1, and ``unavailability`` to that of the system.
        """
        return share_frame(self._period)

    def confidence_band(self, level: float | None = None) -> Band:
        """Limits for the true availability, which allow for fits and a sampled or learned signature."""
        bounds = np.array(self._bounds)
        if (instants := self._is_instant).any():
            confidence = Confidence(self._evaluator, self._level if level is None else level)
            bounds[..., instants] = confidence.bounds(self._times[instants], bounds[..., instants])
        if not instants.all():
            period = self._period
            limits = self._limits if level is None else MeanLimits(period, Confidence(period.evaluator, level))
            bounds[..., ~instants] = limits.bounds[..., None]
        return Band(self._times, bounds)

    @cached_property
    def _confidence(self) -> Confidence:
        return Confidence(self._period.evaluator, self._level)

    @cached_property
    def _limits(self) -> MeanLimits:
        return MeanLimits(self._period, self._confidence)

    @cached_property
    def _outages(self) -> Outages:
        return Outages(self._period, self._limits)

    @cached_property
    def _shown_error(self) -> ShownError | None:
        confidence = Confidence(self._evaluator, self._level)
        if not (self._evaluator.fits or confidence.is_sampled):
            return None
        try:
            return ShownError(self.confidence_band(), confidence.level)
        except InputError as error:
            warn(f"this availability is an estimate, and is shown without its confidence band: {error}")
            return None

    def __repr__(self) -> str:
        if len(self._times) != 1:
            return super().__repr__()
        up, down = _in_words(self)
        if self._shown_error is not None:
            band, level = self._shown_error
            down += f" ({100 * level:.10g}% confidence: {_in_words(band)[1]})"
        start = None if self._is_instant[0] else self._period.start
        return f"<Availability {when(start, self._times[0])}: {up}, unavailability {down}>"

    def _columns(self) -> dict[str, Floats]:
        if self._is_instant.all() or self._period.start is None:
            return super()._columns()
        return {"start": np.array([self._period.start]), **super()._columns()}

    def plot(self, ax: "Axes | None" = None, *, failure: bool = True, **style: Any) -> "Axes":
        """Draw the unavailability on a log scale, or without ``failure`` the availability.

        A mean is drawn as a dashed line, over the curve that it is the mean of. ``style`` goes to the curve.
        """
        shown = Band(self._times, self._bounds)
        shown._shown_error = self._shown_error
        if self._is_instant.any():
            return plot_times(shown, ax, failure, style)
        return plot_mean(shown, self._period, ax, failure, style)


def _in_words(band: Band) -> tuple[str, str]:
    return ranges((band.lower[0], band.upper[0]), (band.failure_lower[0], band.failure_upper[0]))


def availability(
    structure: AnyStructure,
    models: Any = None,
    times: Any = None,
    *,
    level: float | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Availability:
    """The probability that a system is up at each time, whatever happened before; by default, its long-run mean.

    structure
        A System or a signature; or a FaultTree or a Repairable, which bring their own models.
    models
        As in `reliability`, and usually `Repaired` or `ProofTested`; or `SharedCrews`. A number is a constant
        availability. A life that is not restored has ended in the long run, which brings a warning.
    times
        Counted from when all was new. An infinite time is the long run.
    level
        Of the confidence limits that come with fits and with a sampled or learned signature: by default 0.95.
    memory, progress
        As in `survival_signature`.

    >>> from survsig import Repaired, System
    >>> availability(System.from_formula("s -- a:b -- t"), Repaired(mtbf=990, mttr=10))
    <Availability in the long run: 0.9999, unavailability 0.0001>
    """
    checked = np.array([np.inf]) if times is None else checked_times(times)
    if level is not None:
        tail_of(level)  # before any long computation
    evaluator = plant_evaluator(structure, models, Job(memory, progress))
    if level is not None and not Confidence(evaluator, level).sources:
        level = None  # one warning is enough
    found = Availability(evaluator, checked, level)
    question_unseen_failures(evaluator, checked[found._is_instant])
    if not found._is_instant.all():
        found._period.question_unseen_failures()
    return found
