"""Confidence limits of a mean over a period.

The mean is taken under each draw of the fits, and the limit is a quantile of those means. The error of a sampled or
learned signature is averaged over the period, which errs on the safe side.
"""

import copy
from collections.abc import Callable, Sequence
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

# ``[state, time]``, given an evaluator, times, and whether the ratio of the first row to the second is to be lowest.
Odds: TypeAlias = Callable[[Evaluator, Floats, bool], Floats]
# Finer than the draws place a limit.
TOLERANCE = 1e-5
_TRIALS_AT_ONCE, _CELLS_AT_ONCE = 2**16, 2**22


def mean_limits(period: Period, confidence: Confidence) -> Floats:
    """``[end, state]``."""
    if not confidence.sources:
        return period.bounds
    evaluator = period.evaluator
    rule = period.rule(evaluator.bounds, TOLERANCE)
    if not evaluator.fits or (period.start is None and period.time < np.inf):
        return np.asarray(confidence.bounds(rule.times, evaluator.bounds(rule.times)) @ rule.weights)
    mean = _Mean(confidence.widened, rule, _probabilities)
    worst, best = (mean.limit(confidence.tail, upper) for upper in (False, True))
    # A low level must not leave the estimate outside.
    ends = np.array([worst, best, *period.bounds])
    return np.array([ends[ends[:, 0].argmax()], ends[ends[:, 0].argmin()]])


def mixed_mean_limit(period: Period, confidence: Confidence, structure_upper: bool) -> Floats:
    """``[state]``, as `Confidence.mixed_limit`."""
    rule = period.rule(period.evaluator.bounds, TOLERANCE)
    if not period.evaluator.fits or (binary := confidence.widened.binary) is None:
        return np.asarray(confidence.mixed_limit(rule.times, structure_upper) @ rule.weights)
    return _Mean(binary.at_one_end(structure_upper), rule, _probabilities).limit(confidence.tail, not structure_upper)


def ratio_limits(period: Period, odds: Odds, tail: float) -> Floats:
    """``[end]``: the lower and the upper limit of the ratio of two means, which a longer life may raise or lower."""
    evaluator = period.evaluator
    rule = period.rule(lambda times: odds(evaluator, times, False), TOLERANCE)
    means = [_Mean(evaluator, rule, odds, is_monotone=False)]
    if len({use.key for use in evaluator.fits}) > 1:  # only this one allows for fits that back each other up
        means.append(_Mean(evaluator, rule, odds))
    ends = np.array([mean.limit(tail, upper) for mean in means for upper in (False, True)])
    with np.errstate(divide="ignore"):
        ratios = ends[:, 0] / ends[:, 1]
    return np.array([ratios.min(), ratios.max()])


def _probabilities(evaluator: Evaluator, times: Floats, upper: bool) -> Floats:
    return evaluator.probabilities(times, upper)


class _Mean(Evaluator):
    """The same at any time: two means by one rule, scaled to add up to 1."""

    looks_at_one_time = False

    def __init__(self, evaluator: Evaluator, rule: MeanRule, odds: Odds, is_monotone: bool = True) -> None:
        self._evaluator = evaluator
        self._rule = rule
        self._odds = odds
        self._is_monotone = is_monotone and evaluator.is_monotone
        self._trials: Trials | None = None
        self.job = evaluator.job

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        return self._evaluator.models_in_use()

    @property
    def is_monotone(self) -> bool:
        return self._is_monotone

    def limit(self, tail: float, upper: bool) -> Floats:
        """``[state]``."""
        return FittedLimit(self, tail, upper).probabilities(np.array([self._typical_age()]))[:, 0]

    def _typical_age(self) -> float:
        """At which one draw is called stronger than another, where several fits share the tail."""
        medians = [float(use.fit.distribution.median()) for use in self.fits]
        latest = float(self._rule.times.max())
        return min(float(np.median(medians)), latest or np.inf)

    def in_trials(self, trials: Trials) -> Evaluator:
        drawn = copy.copy(self)
        drawn._trials = trials
        return drawn

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        assert self._trials is not None
        nodes = self._rule.times
        pairs = np.arange(len(times) * len(nodes))
        sums = np.zeros((2, len(times)))
        step = max(min(_TRIALS_AT_ONCE, _CELLS_AT_ONCE // len(self.models_in_use())), 1)
        for first in range(0, len(pairs), step):
            rows, places = np.divmod(pairs[first : first + step], len(nodes))
            trials = self._trials.taken(times[rows].astype(np.int64))._replace(times=nodes[places])
            values = self._odds(self._evaluator.in_trials(trials), trials.numbers, upper) * self._rule.weights[places]
            sums += [np.bincount(rows, own, len(times)) for own in values]
        return np.asarray(sums / sums.sum(axis=0))
