"""Lives that rest on a heavy tail or on a prior are right, or say so."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import special, stats

import survsig as ss

ONE, SERIES, PARALLEL = (ss.System.from_formula(f"s -- {inner} -- t") for inner in ("a", "a -- b", "a:b"))
UNLIKE = ss.System.from_formula("s -- a:b -- t", {"a": "a", "b": "b"})
FAILURES = np.arange(1100, 3001, 100)


def fisk_moment(shape, units=1):
    """The mean of so many in series, at the scale 100."""
    return 100 / shape * special.beta(1 / shape, units - 1 / shape)


@pytest.mark.parametrize(
    ("system", "model", "mean"),
    [
        (ONE, stats.fisk(0.9, scale=100), np.inf),
        (ONE, stats.fisk(1, scale=100), np.inf),
        (ONE, stats.fisk(1.01, scale=100), fisk_moment(1.01)),
        (ONE, stats.fisk(1.2, scale=100), 523.598775598),
        (ONE, stats.fisk(3, scale=100), fisk_moment(3)),
        (SERIES, stats.fisk(0.6, scale=100), fisk_moment(0.6, 2)),
        (SERIES, stats.fisk(0.45, scale=100), np.inf),
        (PARALLEL, stats.fisk(1.2, scale=100), 2 * fisk_moment(1.2) - fisk_moment(1.2, 2)),
        (UNLIKE, {"a": stats.fisk(0.9), "b": stats.lomax(2)}, np.inf),
        (ONE, stats.lomax(1.05, scale=100), 2000),
        (ONE, stats.lomax(1), np.inf),
        (ONE, stats.pareto(1.1), 11),
        (ONE, stats.burr(1.1, 3), 3 * special.beta(3 + 1 / 1.1, 1 - 1 / 1.1)),
        (ONE, stats.burr12(2, 0.6), 0.6 * special.beta(0.1, 1.5)),
        (ONE, stats.mielke(2, 1.2), stats.mielke(2, 1.2).mean()),
        (ONE, stats.invweibull(1.1), math.gamma(1 - 1 / 1.1)),
        (ONE, stats.halfcauchy(), np.inf),
        (ONE, stats.lognorm(10), math.exp(50)),
        (ONE, stats.lognorm(18), math.exp(162)),
        (ONE, stats.weibull_min(0.05), math.gamma(21)),
    ],
)
def test_means_of_heavy_tails(system, model, mean):
    assert ss.reliability(system, model, 1).mean_life() == pytest.approx(mean, rel=1e-8)


def test_a_mixture_with_a_heavy_tail():
    fisk = stats.make_distribution(stats.fisk)
    mixture = stats.Mixture([fisk(c=1.2) * 100, fisk(c=3) * 100], weights=[0.25, 0.75])
    assert ss.reliability(ONE, mixture, 1).mean_life() == pytest.approx(fisk_moment(1.2) / 4 + fisk_moment(3) * 0.75)


def test_mean_residual_life_far_in_a_heavy_tail():
    ages = np.array([0, 1e3, 1e12, 1e30])
    survivals = 1 / (1 + (ages / 100) ** 1.2)
    expected = fisk_moment(1.2) * special.betainc(1 - 1 / 1.2, 1 / 1.2, survivals) / survivals
    assert ss.reliability(ONE, stats.fisk(1.2, scale=100), ages).mean_residual_life() == pytest.approx(expected)


def without_density(shape):
    return SimpleNamespace(sf=stats.fisk(shape, scale=100).sf)


@pytest.mark.parametrize(
    ("system", "model"),
    [
        (ONE, without_density(0.9)),
        (ONE, without_density(1.2)),
        (SERIES, without_density(0.6)),
        (UNLIKE, {"a": without_density(0.9), "b": stats.lomax(2)}),
        (ONE, ss.PBox(stats.fisk, c=1.2, scale=(90, 110))),
        (ONE, SimpleNamespace(sf=lambda t: 0.3 * stats.fisk.sf(t, 1.2) + 0.7 * stats.lomax.sf(t, 1.3))),
        (ONE, stats.lognorm(22)),
        (ONE, stats.lognorm(30)),
        (ONE, SimpleNamespace(sf=lambda t: 1 - (1 - 2**-53) * stats.expon.cdf(t))),
    ],
)
def test_a_tail_out_of_reach_warns(system, model):
    with pytest.warns(ss.SurvsigWarning, match="out of reach"):
        ss.reliability(system, model, 1).mean_life_bounds()


@pytest.mark.parametrize("model", [ss.Bayes(FAILURES), ss.PriorSet(FAILURES, (1, 4), (0.2, 0.5))])
def test_lives_that_a_constant_prior_decides_say_so(model):
    curve = ss.reliability(ss.System.from_formula("s -- a -- b -- c -- t"), model, 1000)
    with pytest.warns(ss.SurvsigWarning, match="constant prior of 'component' has units fail at time 0"):
        assert curve.quantile_bounds(0.1)[0] == 0
    with pytest.warns(ss.SurvsigWarning, match="constant prior of 'component' lets units work for ever"):
        assert curve.mean_life_bounds()[1] == np.inf
    assert curve.quantile_bounds(0.7)[0] > 1100


WEIBULL = stats.weibull_min(2, scale=2000)


@pytest.mark.parametrize(
    "model",
    [
        0.9,
        WEIBULL,
        ss.fit(FAILURES),
        ss.NPI(FAILURES),
        ss.NPI(ss.Lifetimes(FAILURES, [900, 1500, 2500])),
        ss.Bayes(FAILURES),
        ss.Bayes(ss.Lifetimes(FAILURES, [900, 1500, 2500])),
        ss.PriorSet(FAILURES, mean=(0, 1)),
        ss.PBox(stats.weibull_min, c=(1, 2), scale=(1000, 2000)),
        ss.PBox.between(WEIBULL, stats.expon(scale=1000)),
        ss.BetaFactor(WEIBULL, 0.1),
    ],
)
@pytest.mark.parametrize("age", [0, 1500])
def test_a_working_system_starts_its_remaining_life_at_1(model, age):
    curve = ss.remaining_life(SERIES, model, [0, 300], age=age)
    assert (curve.lower[0], curve.upper[0]) == (1, 1)


def test_remaining_life_under_a_prior_is_the_conditional_curve():
    model, further = ss.Bayes(FAILURES, 2, 3), np.array([0, 50, 100, 700, 5000])
    new = ss.reliability(SERIES, model, 1500 + further).sf
    assert ss.remaining_life(SERIES, model, further, age=1500).sf == pytest.approx(new / new[0])
    ends = [ss.remaining_life(SERIES, ss.Bayes(FAILURES, alpha), further, age=1500).sf for alpha in (0.2, 3.6)]
    both = ss.remaining_life(SERIES, ss.PriorSet(FAILURES, (1, 4), (0.2, 0.9)), further, age=1500)
    np.testing.assert_allclose([both.lower, both.upper], ends)
    with pytest.warns(ss.SurvsigWarning, match="no tested unit .* reached the age 4000"):
        ss.remaining_life(SERIES, model, further, age=4000)
