"""The time over which an availability is averaged: an instant, a stated period, or the long run."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from survsig.analysis.confidence.sampling_error import sampled_bounds
from survsig.analysis.evaluator import Evaluator
from survsig.components.counts import summing_to_one
from survsig.errors import InputError, listing, warn
from survsig.numerics.mean_rule import TOLERANCE, MeanRule, mean_rule
from survsig.util.arrays import Floats
from survsig.util.checks import DEFAULT_LEVEL, checked_times, one_time, tail_of

MOST_STEPS = 20_000
# Intervals that agree to this are one, as 8760 / 7 is with the decimal that stands for it.
_SAME = 1e-12
# An estimate is no guide if its upper limit is so many times as high.
_UNFOUNDED = 3
_JUST_BEFORE, _NOTICEABLE = 1e-11, 1e-3


class Period:
    """The mean of the ``evaluator`` over ``ends``, on its own clock.

    ``start`` and ``time`` are what the user asked for: there is no start for an instant, or for the long run, whose
    time is infinite.
    """

    def __init__(self, evaluator: Evaluator, ends: tuple[float, float], start: float | None, time: float) -> None:
        self.evaluator = evaluator
        self.ends = ends
        self.start = start
        self.time = time

    @classmethod
    def between(cls, evaluator: Evaluator, start: Any, stop: Any) -> "Period":
        ends = one_time(start, "start"), one_time(stop, "stop")
        if ends[0] >= ends[1]:
            raise InputError(f"the period from {ends[0]:g} to {ends[1]:g} is empty: give its start, and a later stop")
        if (tests := sum((ends[1] - ends[0]) / interval for interval in _intervals(evaluator))) > MOST_STEPS:
            raise InputError(
                f"the period from {ends[0]:g} to {ends[1]:g} holds {tests:,.0f} rounds of tests, and a mean takes "
                f"{MOST_STEPS:,}: give a shorter period, or ask for the long run"
            )
        return cls(evaluator, ends, *ends)

    @classmethod
    def long_run(cls, evaluator: Evaluator) -> "Period":
        settled = evaluator.in_long_run()
        return cls(settled, (0.0, _common_period(_intervals(settled))), None, np.inf)

    @property
    def is_instant(self) -> bool:
        return self.ends[0] == self.ends[1]

    @cached_property
    def edges(self) -> Floats:
        """Its ends, and the steps between them."""
        start, stop = self.ends
        edges = np.unique(np.concatenate([self.ends, self.evaluator.steps_between(start, stop)]))
        # The same step, reached by two intervals, may differ by rounding.
        is_apart = np.diff(edges, prepend=-np.inf) > _SAME * edges
        return np.append(edges[is_apart][:-1], stop) if is_apart.sum() > 1 else np.array(self.ends)

    def rule(self, function: Callable[[Floats], Floats], tolerance: float = TOLERANCE) -> MeanRule:
        """For ``function(times)[..., time]``."""
        if self.is_instant:
            times = np.array(self.ends[:1])
            return MeanRule(times, np.ones(1), function(times).ravel())
        return mean_rule(lambda times: function(times).reshape(-1, len(times)), self.edges, tolerance)

    def frequency_rule(self, ends: Sequence[bool], tolerance: float = TOLERANCE) -> MeanRule:
        """For the frequency of outages, with a row for each of the ``ends``: whether it is the upper bound."""

        # A brief wave of failures can pass between the nodes, but the step that it leaves in the availability cannot.
        def rows(times: Floats) -> Floats:
            frequencies = [self.evaluator.failure_frequency(times, upper) for upper in ends]
            return np.vstack([*frequencies, *self.evaluator.bounds(times)])

        rule = self.rule(rows, tolerance)
        return rule._replace(mean=rule.mean[: len(ends)])

    @cached_property
    def bounds(self) -> Floats:
        """``[end, state]``: the mean, at worst and at best."""
        if self.is_instant:
            return np.asarray(self.rule(self.evaluator.bounds).mean.reshape(2, 2))
        means = self.rule(self.evaluator.bounds).mean.reshape(2, 2)
        return summing_to_one(means.T).T

    def question_unseen_failures(self) -> None:
        """Warn if the mean rests on failures that a sampled signature hardly saw."""
        signature = None if self.evaluator.binary is None else self.evaluator.binary.given_signature
        if signature is None or signature.method != "sample":
            return
        rule = self.rule(self.evaluator.bounds)
        limits = sampled_bounds(self.evaluator, rule.times, self.evaluator.bounds(rule.times), tail_of(DEFAULT_LEVEL))
        estimate, limit = self.bounds[0, 0], limits[0, 0] @ rule.weights
        if limit > _UNFOUNDED * estimate:
            warn(
                f"the unavailability {when(self.start, self.time)} rests on failures that the samples never or hardly "
                f"saw: it is put at {estimate:.2g}, and may be as high as {limit:.2g}. Go by the confidence band, take "
                "more samples, or use method='bounds' for the signature"
            )


def period_for(evaluator: Evaluator, time: Any) -> Period:
    """``time`` is None for the long run, or one time, or (start, stop)."""
    times = np.array([np.inf]) if time is None else checked_times(time, "time")
    if len(times) == 2:
        return Period.between(evaluator, *times.tolist())
    if len(times) != 1:
        raise InputError(f"time={time!r:.60} must be one time, or (start, stop), or None for the long run")
    moment = float(times[0])
    if moment == np.inf:
        return Period.long_run(evaluator)
    _question_time_of_test(evaluator, moment)
    return Period(evaluator, (moment, moment), None, moment)


def _question_time_of_test(evaluator: Evaluator, time: float) -> None:
    """A round time, such as a year, is often that of a test, when the plant is at its very best."""
    if not _intervals(evaluator):
        return
    before, after = evaluator.bounds(np.array([time * (1 - _JUST_BEFORE), time]))[0, 0]
    if before > after * (1 + _NOTICEABLE):
        warn(
            f"a proof test restores components at time {time:g}, so the unavailability is taken just after it: "
            f"{after:.3g}, against {before:.3g} just before. Give an earlier time for that, or no time for PFDavg"
        )


def when(start: float | None, time: float) -> str:
    if start is not None:
        return f"over the period from {start:g} to {time:g}"
    return "in the long run" if time == np.inf else f"at time {time:g}"


def _intervals(evaluator: Evaluator) -> list[float]:
    return sorted({model._period for _, model in evaluator.models_in_use() if model._period is not None})


def _common_period(intervals: list[float]) -> float:
    """The least common multiple; 0 if there are none.

    >>> _common_period([730.0, 4380.0, 8760.0]), _common_period([0.2, 0.5])
    (8760.0, 1.0)
    """
    if not intervals:
        return 0.0
    longest = intervals[-1]
    ratios = [Fraction(interval / longest).limit_denominator(MOST_STEPS) for interval in intervals]
    period = longest * math.lcm(*(ratio.numerator for ratio in ratios))
    are_exact = (abs(ratio * longest / own - 1) <= _SAME for ratio, own in zip(ratios, intervals, strict=True))
    if not all(are_exact) or sum(period / interval for interval in intervals) > MOST_STEPS:
        raise InputError(
            f"the test intervals {listing(intervals)} do not fall into step within {MOST_STEPS:,} tests, so the long "
            "run cannot be averaged: round them to multiples of one time, or give times and ask for the mean over the "
            "life of the plant"
        )
    return period
