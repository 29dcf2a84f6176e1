"""Confidence limits of a mean over a period.

The mean is taken under each draw of the fits, and the limit is a quantile of those means. The error of a sampled or
learned signature is averaged over the period, which errs on the safe side.
"""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TypeAlias

import numpy as np

from survsig.analysis.availability.period import Period
from survsig.analysis.confidence.fit_error import FittedLimit
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.evaluator import Evaluator
from survsig.components.model import Model
from survsig.components.trials import Trials
from survsig.numerics.mean_rule import MeanRule
from survsig.util.arrays import Floats

# ``[2, trial]``, given whether the ratio of the first row to the second is to be at its lowest over any ranges.
Odds: TypeAlias = Callable[[Trials, bool], Floats]
# A method of an evaluator, which takes times and ``upper``.
Quantity: TypeAlias = Callable[[Evaluator, Floats, bool], Floats]
# Finer than the draws place a limit.
_TOLERANCE = 1e-5
_TRIALS_AT_ONCE, _CELLS_AT_ONCE = 2**16, 2**22


class MeanLimits:
    def __init__(self, period: Period, confidence: Confidence) -> None:
        self._period = period
        self._confidence = confidence
        self._evaluator = period.evaluator
        self._known: dict[tuple[object, ...], Floats] = {}

    @cached_property
    def bounds(self) -> Floats:
        """``[end, state]``."""
        period = self._period
        if not self._confidence.sources:
            return period.bounds
        if not self._evaluator.fits or (period.start is None and period.time < np.inf):
            times, weights, _ = self._rule
            return np.asarray(self._confidence.bounds(times, self._evaluator.bounds(times)) @ weights)
        worst, best = (self._limit(self._probabilities, upper) for upper in (False, True))
        # A low level must not leave the estimate outside.
        ends = np.array([worst, best, *period.bounds])
        return np.array([ends[ends[:, 0].argmax()], ends[ends[:, 0].argmin()]])

    def mixed_limit(self, structure_upper: bool) -> Floats:
        """``[state]``, as `Confidence.mixed_limit`."""
        if not self._evaluator.fits or (binary := self._confidence.widened.binary) is None:
            return np.asarray(self._confidence.mixed_limit(self._rule.times, structure_upper) @ self._rule.weights)
        one_end = binary.at_one_end(structure_upper)
        return self._limit(
            lambda trials, upper: _means(one_end, _probabilities, self._rule, trials, upper), not structure_upper
        )

    def frequency(self, state: int | None = None) -> Floats:
        """``[end]``: limits of the outages for each unit of time, or of time in a ``state`` (0 is down, 1 is up)."""

        def odds(trials: Trials, lowest: bool) -> Floats:
            outages = self._kept(_frequency, self._frequency_rule, trials, not lowest)[0]
            if state is None:
                return np.array([outages, np.ones_like(outages)])
            return np.array([outages, self._probabilities(trials, lowest == bool(state))[state]])

        # A longer life may raise these or lower them. Only a monotone limit allows for fits that back each other up.
        senses = (False, True) if len({use.key for use in self._evaluator.fits}) > 1 else (False,)
        ends = np.array([self._limit(odds, upper, is_monotone) for is_monotone in senses for upper in (False, True)])
        with np.errstate(divide="ignore"):
            ratios = ends[:, 0] / ends[:, 1]
        return np.array([ratios.min(), ratios.max()])

    def _limit(self, odds: Odds, upper: bool, is_monotone: bool = True) -> Floats:
        drawn = _DrawnOdds(self._evaluator, odds, is_monotone)
        return FittedLimit(drawn, self._confidence.tail, upper).probabilities(self._typical_age)[:, 0]

    def _probabilities(self, trials: Trials, upper: bool) -> Floats:
        return self._kept(_probabilities, self._rule, trials, upper)

    def _kept(self, quantity: Quantity, rule: MeanRule, trials: Trials, upper: bool) -> Floats:
        """All the figures meet the same draws, which are known by their hazards and weighed once."""
        evaluator = self._confidence.widened
        hazards = (draws.log_hazards(self._typical_age).tobytes() for draws in trials.draws.values())
        key = (quantity, upper and not evaluator.is_precise, *hazards)
        if key not in self._known:
            self._known[key] = _means(evaluator, quantity, rule, trials, upper)
        return self._known[key]

    @cached_property
    def _rule(self) -> MeanRule:
        return self._period.rule(self._evaluator.bounds, _TOLERANCE)

    @cached_property
    def _frequency_rule(self) -> MeanRule:
        return self._period.frequency_rule([True], _TOLERANCE)

    @cached_property
    def _typical_age(self) -> Floats:
        """At which one draw is called stronger than another, where several fits share the tail."""
        medians = [float(use.fit.distribution.median()) for use in self._evaluator.fits]
        return np.array([min(float(np.median(medians)), self._period.ends[1] or np.inf)])


def _probabilities(evaluator: Evaluator, times: Floats, upper: bool) -> Floats:
    return evaluator.probabilities(times, upper)


def _frequency(evaluator: Evaluator, times: Floats, upper: bool) -> Floats:
    return evaluator.failure_frequency(times, upper)[None]


def _means(evaluator: Evaluator, quantity: Quantity, rule: MeanRule, trials: Trials, upper: bool) -> Floats:
    """``[row, trial]``, under the draws of each trial. Their own times play no part."""
    count = len(trials.times)
    pairs = count * len(rule.times)
    step = max(min(_TRIALS_AT_ONCE, _CELLS_AT_ONCE // len(evaluator.models_in_use())), 1)
    sums = np.zeros(count)
    for first in range(0, pairs, step):
        rows, places = np.divmod(np.arange(first, min(first + step, pairs)), len(rule.times))
        taken = trials.taken(rows)._replace(times=rule.times[places])
        values = quantity(evaluator.in_trials(taken), taken.numbers, upper) * rule.weights[places]
        sums = sums + [np.bincount(rows, own, count) for own in values]
    return sums


class _DrawnOdds(Evaluator):
    """What `FittedLimit` ranks: for each draw, two means that are scaled to add up to 1."""

    looks_at_one_time = False
    _trials: Trials

    def __init__(self, evaluator: Evaluator, odds: Odds, is_monotone: bool) -> None:
        self._evaluator = evaluator
        self._odds = odds
        self._is_monotone = is_monotone and evaluator.is_monotone
        self.job = evaluator.job

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        return self._evaluator.models_in_use()

    @property
    def is_monotone(self) -> bool:
        return self._is_monotone

    def in_trials(self, trials: Trials) -> Evaluator:
        drawn = copy.copy(self)
        drawn._trials = trials
        return drawn

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        means = self._odds(self._trials.taken(times.astype(np.int64)), upper)
        return np.asarray(means / means.sum(axis=0))
