"""Confidence limits of a curve, for what in it was estimated: fitted models, and a sampled or learned signature.

Each of the two sources is taken to its own limit at ``(1 - level) / 2``. So a limit is wrong with that probability if
there is one source, and with at most ``1 - level`` if there are both.
"""

from functools import cached_property
from typing import Any

import numpy as np

from survsig.analysis.confidence.fit_error import FittedLimit
from survsig.analysis.confidence.sampling_error import sampled_bounds
from survsig.analysis.evaluator import Evaluator
from survsig.errors import listing, warn
from survsig.numerics.mean_limits import ranked_mean
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats
from survsig.util.checks import DEFAULT_LEVEL, tail_of


class Confidence:
    """``level`` is as the caller gave it. By default it is that of a learned signature, or else 0.95."""

    def __init__(self, evaluator: Evaluator, level: Any) -> None:
        self.evaluator = evaluator
        self._binary = evaluator.binary
        self._signature = None if self._binary is None else self._binary.given_signature
        self.is_sampled = self._signature is not None and self._signature.method == "sample"
        self._learnt = None if self._signature is None else self._signature._learnt
        own_tail = tail_of(DEFAULT_LEVEL) if self._learnt is None else self._learnt.tail
        self.tail = own_tail if level is None else tail_of(level)
        if self._learnt is not None and self._learnt.again is None and self.tail < own_tail * (1 - 1e-9):
            self.tail = own_tail
            warn(
                f"level={level!r} has no effect, and the limits hold at {self.level:g}: this signature was saved or "
                "composed at that confidence. Learn it again, with a higher confidence="
            )
        if level is not None and not self.sources:
            warn(f"level={level!r} has no effect, as nothing here is fitted, sampled or learned{self._instead()}")

    @property
    def level(self) -> float:
        return round(1 - 2 * self.tail, 12)

    @cached_property
    def sources(self) -> list[str]:
        """What was estimated, in words."""
        fitted = list(dict.fromkeys(name for name, model in self.evaluator.models_in_use() if model._fits()))
        return [
            *([f"the {'fit' if len(fitted) == 1 else 'fits'} of {listing(fitted)}"] if fitted else []),
            *(["the sampling of the signature"] if self.is_sampled else []),
            *(["the inspections behind the signature"] if self._learnt is not None else []),
        ]

    @cached_property
    def predictive_types(self) -> list[str]:
        return [name for name, model in self.evaluator.models_in_use() if model._is_predictive]

    @property
    def has_known_structure(self) -> bool:
        return self.evaluator.has_known_structure and not self.is_sampled

    def _instead(self) -> str:
        if self.predictive_types:
            return (
                ": the result is a predictive probability, which already averages over what the data leave open. For "
                "limits of the true reliability use a Bayesian model's credible_band, or fit(data)"
            )
        return ": the models are taken as exact. If one was estimated from data, pass fit(data) itself"

    def bounds(self, times: Floats, estimates: Floats) -> Floats:
        """``[end, state, time]``: the limits of a curve whose own bounds are the ``estimates``."""
        if self.is_sampled and not self.evaluator.fits:
            return sampled_bounds(self.evaluator, times, estimates, self.tail)
        if not self.sources:
            return estimates
        worst, best = (self.limit(times, upper) for upper in (False, True))
        if self._learnt is None:  # a low level must not leave the estimate outside
            worst = np.array([np.maximum(worst[0], estimates[0, 0]), np.minimum(worst[1], estimates[0, 1])])
            best = np.array([np.minimum(best[0], estimates[1, 0]), np.maximum(best[1], estimates[1, 1])])
        return np.array([worst, best])

    def limit(self, times: Floats, upper: bool) -> Floats:
        """``[state, time]``."""
        if self.evaluator.fits:
            return self._fitted[upper].probabilities(times)
        if self.is_sampled:
            return np.asarray(self.bounds(times, self.evaluator.bounds(times))[int(upper)])
        return self.widened.probabilities(times, upper)

    def mixed_limit(self, times: Floats, structure_upper: bool) -> Floats:
        """``[state, time]``, with the structure at one of its limits and the models at the opposite one."""
        models_upper = not structure_upper
        if self.is_sampled and not self.evaluator.fits:
            estimates = np.array([self.evaluator.probabilities(times, models_upper)] * 2)
            return np.asarray(
                sampled_bounds(self.evaluator, times, estimates, self.tail, models_upper)[int(structure_upper)]
            )
        binary = self.widened.binary
        one_end = self.widened if binary is None else binary.at_one_end(structure_upper)
        if self.evaluator.fits:
            return FittedLimit(one_end, self.tail, models_upper).probabilities(times)
        return one_end.probabilities(times, models_upper)

    def quantiles(self, shares: Floats, upper: bool) -> Floats:
        """The times at which one limit of the failure probability reaches these shares."""
        found = quantiles(lambda times: self.limit(times, upper), shares)
        if self._learnt is not None:
            return found
        estimates = self.evaluator.quantiles(shares, upper)
        return np.maximum(found, estimates) if upper else np.minimum(found, estimates)

    def mean_life(self, upper: bool) -> float:
        if not self.is_sampled and not self.evaluator.fits:
            return _area(self.widened, upper)
        median = float(self.evaluator.quantiles(np.array([0.5]), False)[0])
        if self.evaluator.fits:
            found = self._fitted[upper].mean_life(median)
        else:  # the area under a limit errs on the safe side: errors at different times partly cancel
            found = ranked_mean(lambda times: self.limit(times, upper)[1][:, None], median, 0)
        if self._learnt is not None:
            return found
        return (max if upper else min)(found, _area(self.evaluator, upper))

    @cached_property
    def widened(self) -> Evaluator:
        """With bounds for the signature that hold at this confidence."""
        if self._binary is None or self._signature is None:
            return self.evaluator
        limits = self._signature._limits_at(self.tail)
        return self.evaluator if limits is self._signature else self._binary.with_signature(limits)

    @cached_property
    def _fitted(self) -> list[FittedLimit]:
        return [FittedLimit(self.widened, self.tail, upper) for upper in (False, True)]


def _area(evaluator: Evaluator, upper: bool) -> float:
    return float(evaluator.tail_areas(np.zeros(1), upper)[0])
