"""Every kind of model for a pair of components, each with the pair's joint survival function in closed form."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import stats

import survsig as ss

# The age at which every component works.
UNBORN = -1.0
FAILURES = [0.5, 1.5, 2.5, 3.5, 4.5, 6, 8]
OTHER = stats.expon(scale=20)
LIFE = stats.weibull_min(2, scale=3)


class Case(NamedTuple):
    """``inner`` is the model of the pair's type, and ``outer`` goes around the models of all types.

    ``survival(s, t, upper)`` is the probability that one component outlives ``s`` and the other ``t``, for s <= t.
    ``aged(age)`` is the same for the further lives, if that is not just the conditional one.
    """

    inner: object
    survival: Callable
    outer: Callable = dict
    kind: str = "exact"
    aged: Callable | None = None


def sf(life, time):
    return 1.0 if time < 0 else float(life.sf(time))


def hazard(time):
    return (max(time, 0) / 3) ** 2


def independent(worst, best=None):
    return lambda s, t, upper: math.prod(sf(best if upper and best else worst, time) for time in (s, t))


def urn(at_zero, at_infinity, failures=FAILURES):
    """Pólya's urn, with a ball at each failure, and masses (at worst, at best) at the two ends of time."""

    def survival(s, t, upper):
        total = at_zero[upper] + len(failures) + at_infinity[upper]
        early, late = (total if u < 0 else at_infinity[upper] + sum(f > u for f in failures) for u in (s, t))
        return late * (early + 1) / (total * (total + 1))

    return survival


def aged_urn(at_zero, at_infinity):
    """Only the tested units that reached the age count."""
    return lambda age: urn(at_zero, at_infinity, [failure - age for failure in FAILURES if failure > age])


def shocks(common):
    return lambda s, t, _: math.exp(-(1 - common) * hazard(s) - hazard(t))


def shared_load(s, t, upper):
    """The pair fails at twice one's hazard, before its first failure and after it."""
    return math.exp(-2 * hazard(t)) * (1 + hazard(t) - hazard(s))


def gamma_frailty(shape, total):
    return lambda s, t, _: (1 + (hazard(s) + hazard(t)) / total) ** -shape


def posterior(s, t, upper):
    return np.mean([independent(stats.expon(scale=scale))(s, t, upper) for scale in (2, 4, 9)])


def joint_counts(time):
    return stats.binom.pmf([0, 1, 2], 2, LIFE.sf(time))


EXPOSURE = sum(FAILURES)
MODELS = {
    "probability": Case(0.9, lambda s, t, _: 0.9 ** ((s >= 0) + (t >= 0))),
    "exponential": Case(stats.expon(scale=4), independent(stats.expon(scale=4))),
    "other distribution": Case(LIFE, independent(LIFE)),
    "PhaseType": Case(ss.PhaseType.coxian([1, 1]), independent(stats.gamma(2))),
    "fit": Case(ss.fit(FAILURES, "exponential"), independent(stats.expon(scale=EXPOSURE / 7)), kind="confidence"),
    "PBox": Case(ss.PBox(stats.expon, scale=(3, 5)), independent(stats.expon(scale=3), stats.expon(scale=5))),
    "NPI": Case(ss.NPI(FAILURES), urn((1, 0), (0, 1)), kind="predictive", aged=aged_urn((1, 0), (0, 1))),
    "Bayes": Case(ss.Bayes(FAILURES, 2, 1), urn((1, 1), (2, 2)), kind="predictive", aged=aged_urn((0, 0), (2, 2))),
    "PriorSet": Case(
        ss.PriorSet(FAILURES, 4, (0.5, 0.75)), urn((2, 1), (2, 3)), kind="predictive", aged=aged_urn((0, 0), (2, 3))
    ),
    "WeibullBayes": Case(
        ss.WeibullBayes(FAILURES, 2, scale=3, strength=2),
        gamma_frailty(3 + len(FAILURES), 2 + sum(map(hazard, FAILURES))),
        kind="predictive",
    ),
    "Posterior": Case(ss.Posterior(stats.expon, scale=[2, 4, 9]), posterior, kind="predictive"),
    "BetaFactor": Case(ss.BetaFactor(LIFE, 0.2), shocks(0.2)),
    "AlphaFactor": Case(ss.AlphaFactor(LIFE, [0.9, 0.1]), shocks(0.2 / 1.1)),
    "Standby": Case(ss.Standby(stats.expon(scale=2)), independent(stats.gamma(2, scale=2))),
    "LoadSharing": Case(ss.LoadSharing(LIFE), shared_load),
    "Frailty": Case(LIFE, gamma_frailty(2, 2), lambda models: ss.Frailty(models, 0.5, types="A")),
    "Copula": Case(
        LIFE,
        lambda s, t, _: 1 / (math.exp(hazard(s)) + math.exp(hazard(t)) - 1),
        lambda models: ss.Copula(models, "survival_clayton", 1, types="A"),
    ),
    "JointCounts": Case(LIFE, independent(LIFE), lambda models: ss.JointCounts("A", joint_counts, {"B": models["B"]})),
}
# The fitted rate at its 95% chi-square limits.
FIT_LIMITS = Case(None, independent(*(stats.expon(scale=EXPOSURE / stats.gamma.ppf(p, 7)) for p in (0.975, 0.025))))
