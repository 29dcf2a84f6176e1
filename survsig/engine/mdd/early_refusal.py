"""Refuse a long job on diagrams as soon as a forecast says that it will pass the memory budget."""

import math
import time
from collections.abc import Iterator, Sequence

from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.forecast import Build, Forecast, PilotJob, component_names, forecasts
from survsig.engine.runtime.job import REMEDY, Job
from survsig.engine.runtime.memory import format_size
from survsig.errors import TooLargeError

# A job runs undisturbed for so long. Pilot runs then get a head start, and later this share of the time.
QUIET_SECONDS = 0.5
HEAD_START_SECONDS = 4.0
_SHARE_OF_TIME = 0.25
_SHARE_OF_BUDGET = 1 / 8
# The need is seldom so many times above a forecast's high end. A narrow forecast needs the less of a margin.
_LEAST_MARGIN = math.log(3)
_MOST_MARGIN = math.log(20)


def with_forecast(job: Job, parts: Sequence[MDD], build: Build, what: str, remedy: str) -> Job:
    """The job under which to run ``build`` on the ``parts``. The forecast of a larger task covers those within it."""
    if isinstance(job, _ForecastingJob | PilotJob):
        return job
    return _ForecastingJob(job, _verdicts(job, parts, build, what, remedy))


class _ForecastingJob(Job):
    """Gives a share of its time to the ``steps`` of a forecast."""

    def __init__(self, job: Job, steps: Iterator[Forecast | None]) -> None:
        vars(self).update(vars(job))
        self._steps = steps
        self._start = time.monotonic()
        self._spent = 0.0
        self._high = -math.inf

    def require(self, size: float, what: str, remedy: str = REMEDY) -> None:
        if not self.allows(size) and self._high > math.log(size):
            what = f"{what}, forecast at up to {_size(self._high)},"
        super().require(size, what, remedy)
        while (elapsed := time.monotonic() - self._start) >= QUIET_SECONDS:
            has_time = self._spent < HEAD_START_SECONDS + _SHARE_OF_TIME * elapsed
            if not has_time or size > (1 - _SHARE_OF_BUDGET) * self.budget:
                return
            try:
                forecast = next(self._steps)
            except StopIteration:
                return
            if forecast is not None:
                self._high = forecast.high
            self._spent += time.monotonic() - self._start - elapsed


def _size(logarithm: float) -> str:
    return format_size(math.exp(min(logarithm, 700)))


def _verdicts(job: Job, parts: Sequence[MDD], build: Build, what: str, remedy: str) -> Iterator[Forecast | None]:
    """Pauses after each piece of work, and ends once the job is all but sure to fit."""
    limit = math.log(max(job.stated_budget, 1))
    was_over = False
    for forecast in forecasts(parts, build, _SHARE_OF_BUDGET * job.budget):
        if forecast is not None:
            # One run may have met an unlucky order of the components, so it takes two in a row.
            if was_over and forecast.low > limit:
                low = _size(forecast.low)
                high = _size(forecast.high)
                basis = f"forecast from {forecast.components} of its {len(component_names(parts))} components"
                raise TooLargeError(
                    f"{what} would need about {low} to {high} ({basis}), over the memory budget of "
                    f"{format_size(job.stated_budget)}: raise it with memory= (--memory) to try anyway, or {remedy}"
                )
            margin = min(_LEAST_MARGIN + forecast.high - forecast.low, _MOST_MARGIN)
            if forecast.high + margin < limit:
                return
            was_over = forecast.low > limit
        yield forecast
