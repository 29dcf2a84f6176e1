"""Nonparametric Bayes: at each time the probability of working has a beta prior, or any of a set of them.

Aslett, Coolen and Wilson (2015); Walter, Aslett and Coolen (2017). A unit censored before a time may have lived to it
or not. Both are allowed for, so censoring gives bounds even with one prior.
"""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from survsig.components.counts import beta_binomial
from survsig.components.lifetimes import Lifetimes, right_censored
from survsig.components.mixture import SharedCause
from survsig.components.model import CountDistributions, Expectation, Model
from survsig.components.over_time import OverTime, RangeOverTime
from survsig.components.thinning import Betas, BetaThinning, dirichlet_lives, log_gamma_draws
from survsig.errors import InputError, warn
from survsig.util.arrays import Floats, Ints

_LEAST_STRENGTH = 1e-100


class _BetaModel(Model):
    _is_aged = False
    _is_predictive = _has_prior = _has_pointwise_prior = True

    def __init__(self, data: Lifetimes, parameters: Sequence[OverTime], is_one_prior: bool) -> None:
        self._data = data
        self._parameters = parameters
        self._is_precise = is_one_prior and not data._censored.total
        self._has_lifetime = not any(parameter.varies for parameter in parameters)
        self._count_distributions(np.concatenate([parameter.starts for parameter in parameters]))

    def _priors_when_new(self, times: Floats) -> tuple[Floats, Floats]:
        """``[end, time]`` for the strength, and ``[end, state, time]`` for the mean."""
        raise NotImplementedError

    def _priors(self, times: Floats) -> tuple[Floats, Floats]:
        strengths, means = self._priors_when_new(times)
        if not self._is_aged:
            return strengths, means
        # A constant prior's imagined failures are all at time 0, so only its survivors reach any age.
        survivors = np.maximum(strengths * means[:, 1], _LEAST_STRENGTH)
        return survivors, np.stack([np.zeros_like(survivors), np.ones_like(survivors)], axis=1)

    def _outcomes(self, times: Floats) -> Floats:
        """``[end, state, time]``: the tested units, with those lost counted as failed and as working."""
        working = self._data._known_working(times)
        lost = self._data._lost(times)
        units = len(self._data)
        return np.array([[units - working, working], [units - working - lost, working + lost]], float)

    def _count_distributions(self, times: Floats) -> CountDistributions:
        strengths, means = self._priors(times)
        outcomes = self._outcomes(times)
        log_ratios = np.log(strengths[1] / strengths[0])

        def counts(size: int, rows: Ints, points: Floats) -> Floats:
            strength = strengths[0, rows] * np.exp(points[:, 1] * log_ratios[rows])
            worst, best = strength * means[..., rows] + outcomes[..., rows]
            failures, successes = (1 - points[:, 0]) * worst + points[:, 0] * best
            return beta_binomial(size, successes, failures)

        has_range = (means[0, 1] < means[1, 1]) | (outcomes[0, 1] < outcomes[1, 1])
        return CountDistributions.on_box(counts, times, has_range, log_ratios > 0)

    def _extreme_count_distributions(self, times: Floats, size: int, upper: bool) -> CountDistributions:
        """A stronger prior raises the odds of ``l + 1`` against ``l`` working where ``pull > l``.

        If that holds for every ``l`` or for none, an end of the strengths is extreme. Otherwise the system decides.
        """
        distributions = self._count_distributions(times).worst_or_best(upper)
        if not distributions.high[:, 1].any():
            return distributions
        prior_mean = self._priors(times)[1][int(upper), 1]
        survivors = self._outcomes(times)[int(upper), 1]
        pull = prior_mean * (len(self._data) + size - 1) - survivors
        raises, lowers = pull >= size - 1, pull <= 0
        low, high = distributions.low.copy(), distributions.high.copy()
        is_settled = raises | lowers
        low[is_settled, 1] = high[is_settled, 1] = (raises == upper)[is_settled]
        return replace(distributions, low=low, high=high)

    @property
    def _test_data(self) -> Lifetimes:
        return self._data

    def _steps(self) -> Floats:
        return self._data._steps()

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        if not self._has_lifetime:
            self._refuse(
                "has a prior for a new component at each time, and none for an aged one: give a constant prior"
            )
        aged = copy.copy(self)
        aged._data = self._data._beyond(age)
        aged._is_aged = True
        if not len(aged._data):
            warn(
                f"no tested unit of {self!r} reached the age {age:g}, so its further life is that of the constant "
                "prior alone, which is endless: give a parametric model, such as fit or WeibullBayes, or NPI"
            )
        return aged

    def _bounding_prior(self, time: float, upper: bool) -> Floats:
        """``[state]``: the imagined failures and survivors of a prior that is no better than any member, or no worse.

        The most survivors with the fewest failures beat every member, though with a range of strengths none has both.
        """
        strengths, means = self._priors(np.array([time]))
        by_state = strengths[:, 0] if upper else strengths[::-1, 0]
        return np.asarray(by_state * means[int(upper), :, 0])

    def _require_constant_prior(self) -> None:
        if not self._has_lifetime:
            self._refuse(
                "has a prior for each time apart, and these do not fix a joint distribution over several times: "
                "give a constant prior"
            )

    def _shared_cause(self) -> SharedCause:
        """A constant prior is a Dirichlet process, whose imagined units fail at time 0 or never."""
        self._require_constant_prior()
        return BetaThinning(self._thinnings)

    def _thinnings(self, start: float, end: float, upper: bool) -> Betas:
        prior_failed, prior_working = self._bounding_prior(0, upper).tolist()
        before, after = self._outcomes(np.array([start, end]))[int(upper), 1].tolist()
        return [(prior_working + after, before - after + (prior_failed if start < 0 else 0))]

    def _sample_life_bounds(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """Each tested or imagined unit gets a gamma weight, and each component the life of a unit drawn by weight."""
        self._require_constant_prior()
        failed = self._data._failed
        censored = self._data._censored
        most_failed, least_working = self._bounding_prior(0, False)
        least_failed, most_working = self._bounding_prior(0, True)
        shapes = np.concatenate(
            [
                [least_failed, least_working, most_failed - least_failed, most_working - least_working],
                failed.counts,
                censored.counts,
            ]
        )
        # The imagined units that one end has and the other lacks are given no life at that other end.
        shortest = np.concatenate([[0, np.inf, 0, np.nan], failed.times, np.nextafter(censored.times, np.inf)])
        longest = np.concatenate([[0, np.inf, np.nan, np.inf], failed.times, np.full(len(censored.times), np.inf)])
        return dirichlet_lives(shapes, np.array([shortest, longest]), systems, size, rng)

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        shapes = self._bounding_prior(time, upper)[:, None] + self._outcomes(np.array([time]))[int(upper)]
        logs = log_gamma_draws(shapes, (2, samples), rng)
        with np.errstate(over="ignore"):
            probabilities: Floats = 1 / (1 + np.exp(logs[::-1] - logs))
        return probabilities

    def _expectation(self, times: Floats) -> Expectation:
        if len(self._data):
            shares = self._outcomes(times)[:, 1] / len(self._data)
        else:
            shares = np.outer([0, 1], np.ones(len(times)))
        means = self._priors(times)[1][:, 1]
        return Expectation((shares[0], shares[1]), (means[0], means[1]))


class Bayes(_BetaModel):
    """The beta-binomial predictive, from a Beta(``alpha``, ``beta``) prior on the probability of working at each time.

    ``data`` is a `Lifetimes`, or a list of failure times. Each parameter is a number, a function of the time, or a
    mapping from times to the values that hold from then on.
    """

    def __init__(self, data: Any, alpha: Any = 1, beta: Any = 1) -> None:
        self._alpha = OverTime(alpha, "alpha", False)
        self._beta = OverTime(beta, "beta", False)
        super().__init__(right_censored(data, "Bayes"), [self._alpha, self._beta], is_one_prior=True)

    def __repr__(self) -> str:
        return f"Bayes({self._data!r})"

    def _priors_when_new(self, times: Floats) -> tuple[Floats, Floats]:
        counts = np.array([self._beta(times), self._alpha(times)])
        strength = _positive(counts.sum(axis=0), times, "alpha + beta")
        return np.array([strength] * 2), np.array([counts / strength] * 2)


class PriorSet(_BetaModel):
    """The lowest and highest prediction over all beta priors with a strength and a mean in these ranges.

    ``strength`` counts imagined test units, and ``mean`` is the share of them that work. Each is a pair (lowest,
    highest), whose ends may vary over time as in `Bayes`, or a mapping from times to pairs. Without data this gives
    the prior prediction.
    """

    _has_prior_range = True

    def __init__(self, data: Any = None, strength: Any = (1, 4), mean: Any = (0.2, 0.9)) -> None:
        self._strength = RangeOverTime(strength, "strength", False)
        self._mean = RangeOverTime(mean, "mean", True)
        is_one_prior = self._strength.is_one_value and self._mean.is_one_value
        priors = [*self._strength.ends, *self._mean.ends]
        super().__init__(right_censored(data, "PriorSet"), priors, is_one_prior)

    def __repr__(self) -> str:
        return f"PriorSet({self._data!r})"

    def _priors_when_new(self, times: Floats) -> tuple[Floats, Floats]:
        strengths = np.array(self._strength(times))
        means = np.array(self._mean(times))
        _positive(strengths[0], times, "strength")
        return strengths, np.stack([1 - means, means], axis=1)


def _positive(strengths: Floats, times: Floats, keyword: str) -> Floats:
    if (strengths == 0).any():
        raise InputError(f"{keyword} is 0 at time {times[strengths.argmin()]:g}: give a positive number, however small")
    return strengths
