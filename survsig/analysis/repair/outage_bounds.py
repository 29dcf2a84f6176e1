"""Bounds on the first failure that hold for any lives, repairs and tests.

A system that has failed by some time was down at the start or has had an outage since. So that probability is at most
the mean number of outages (Murchland, 1975), and at least the probability of being down at any one earlier time.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from survsig.analysis.repair.narrow_lives import bursts_of
from survsig.analysis.repair.running_integral import RunningIntegral, doublings
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.independent import cumulative_hazard
from survsig.components.model import Model
from survsig.errors import InputError
from survsig.util.arrays import Floats

_TOLERANCE = 1e-5
# Times are followed in stretches, each so many times as long as the one before.
_STRETCH = 2.0**8
_LEAST_STRETCH = 1.04
_FIRST_STRETCH = 2.0**-40
_MOST_STRETCHES = 40
_MOST_STEPS = 3000
_NEAR = 1e-9


class _Unsolved(Exception):
    """The availability or the frequency of outages is not known at some time."""


@contextmanager
def _solving() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _Unsolved(error) from None


class OutageBounds:
    """They are on the cumulative hazard. Time is followed only as far as it is asked for, and is of any use."""

    def __init__(self, point: SystemEvaluator, models: Mapping[str, Model]) -> None:
        """``models`` are those, by type, that may jump or bend."""
        for name, model in models.items():
            if not (model._is_precise or model._is_restored) and model._depends_on_time:
                raise InputError(
                    f"beside restored components, the first failure needs the rate of failures of {name!r}, and its "
                    "model has only bounds: give one distribution, such as the worst"
                )
        self._point = point
        self._models = list({id(model): (name, model) for name, model in models.items()}.values())
        self._stops = [0.0]
        self._steps_left = _MOST_STEPS
        self._stretch = _STRETCH
        self._bursts = {bursts for _, model in self._models if (bursts := bursts_of(model))}
        self._integrals: list[RunningIntegral] = []
        self._outages = [float(point.probabilities(np.zeros(1), False)[0, 0])]
        self._probes = np.zeros(1)
        self._peaks = cumulative_hazard(point.probabilities(self._probes, True))

    def most_hazard(self, times: Floats) -> Floats:
        self._reach(times.max(initial=0))
        outages = np.where(times > 0, 1.0, self._outages[0])
        for start, stop, before, integral in zip(
            self._stops, self._stops[1:], self._outages, self._integrals, strict=False
        ):
            is_own = (times > start) & (times <= stop)
            outages[is_own] = before + integral.bounds(times[is_own] - start)[1]
        with np.errstate(divide="ignore"):
            return np.asarray(-np.log1p(-outages.clip(max=1)))

    def least_hazard(self, times: Floats) -> Floats:
        self._reach(times.max(initial=0))
        found = self._peaks[np.searchsorted(self._probes, times, side="right") - 1]
        is_reached = times <= self._stops[-1]
        now = cumulative_hazard(self._point.probabilities(times[is_reached], True))
        found[is_reached] = np.maximum(found[is_reached], now)
        return np.asarray(found)

    def _reach(self, time: float) -> None:
        while self._stops[-1] < time and self._outages[-1] < 1 and self._steps_left > 0:
            if len(self._stops) > _MOST_STRETCHES:
                return
            start = self._stops[-1]
            try:
                self._extend(start, start * self._stretch if start else _FIRST_STRETCH)
            except _Unsolved as error:
                if not start:
                    raise InputError(
                        f"the first failure is bounded by the frequency of outages, which is not known here: {error}"
                    ) from None
                # Go as near to the trouble as can be. What is known by then still bounds the later times.
                self._stretch **= 0.5
                if self._stretch < _LEAST_STRETCH:
                    self._steps_left = 0

    def _extend(self, start: float, stop: float) -> None:
        corners = np.concatenate([[], *(model._steps_between(start, stop) for _, model in self._models)])
        steps = np.unique(np.concatenate([corners, *(own.edges(start, stop, _MOST_STEPS) for own in self._bursts)]))
        steps_left = max(self._steps_left - len(steps), 0)
        if not steps_left:
            stop = steps[self._steps_left - 1]
            steps = steps[: self._steps_left - 1]
        steps = np.append(steps, stop)
        self._frequency(np.array([stop]))  # the last time is the hardest, and so fails soonest
        for name, model in self._models:
            _require_no_jump(name, model, np.unique(np.append(corners[corners < stop], stop)))
        ladder = doublings(start, stop)[1:] if start else doublings(stop * _FIRST_STRETCH, stop)
        edges = np.unique(np.concatenate([[start], ladder[ladder > start * (1 + _NEAR)].clip(max=stop), steps]))
        integral = RunningIntegral(lambda lags: self._frequency(start + lags), edges - start, _TOLERANCE, points=8)
        probes = np.sort(np.append(edges[1:], steps * (1 - _NEAR)))
        with _solving():
            hazards = cumulative_hazard(self._point.probabilities(probes, True))
        self._probes = np.append(self._probes, probes)
        self._peaks = np.maximum.accumulate(np.append(self._peaks, hazards))
        self._integrals.append(integral)
        self._outages.append(self._outages[-1] + float(integral.bounds(np.array([stop - start]))[1, 0]))
        self._stops.append(stop)
        self._steps_left = steps_left

    def _frequency(self, times: Floats) -> Floats:
        with _solving():
            return self._point.failure_frequency(times, True)


def _require_no_jump(name: str, model: Model, times: Floats) -> None:
    """A frequency does not show the failures that come at fixed times."""
    for upper in {False, not model._is_precise}:
        with _solving():
            earlier, before, after = (model._probabilities(times * (1 + _NEAR * k), upper)[0] for k in (-3, -1, 1))
        if len(jumps := times[after - before > 1e-6 * after + 10 * np.abs(before - earlier) + 1e-15]):
            raise InputError(
                f"components of type {name!r} go down at the fixed time {jumps[0]:g}, and the first failure of a "
                "system in service is bounded only if each failure has a rate: use availability"
            )
