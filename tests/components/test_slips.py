"""Models that are easily written wrongly."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import survsig as ss

ONE = ss.System.from_formula("s -- a -- t")


def works(model, times=(1, 8)):
    return ss.reliability(ONE, model, times).lower


@pytest.mark.parametrize(
    "make",
    [
        lambda: stats.expon(1000),
        lambda: stats.expon(loc=1000),
        lambda: stats.weibull_min(2, 1000),
        lambda: stats.lognorm(0.5, 1000),
        lambda: stats.gamma(2, 1000),
        lambda: ss.PBox(stats.weibull_min, c=(1, 2), loc=1000),
        lambda: ss.PBox.between(stats.expon(1000), 0.5),
    ],
)
def test_a_location_without_a_scale_warns(make):
    with pytest.warns(ss.SurvsigWarning, match="write scale=1000"):
        works(make())


def test_a_scale_settles_it():
    shifted = [stats.expon(1000, scale=1), stats.gamma(2, 1000, 1), ss.PBox(stats.expon, loc=(900, 1000), scale=1)]
    for model in (*shifted, stats.norm(1000), stats.norm(1000, 100), stats.poisson(3, 1000)):
        assert works(model) == pytest.approx(1)


@pytest.mark.parametrize(
    "make",
    [
        lambda: stats.norm(100, 50),
        lambda: stats.Normal(mu=100, sigma=50),
        lambda: ss.PBox(stats.norm, loc=(100, 200), scale=50),
    ],
)
def test_mass_at_negative_times_warns(make):
    with pytest.warns(ss.SurvsigWarning, match="negative lives the probability 0.0228"):
        assert works(make(), 0) == pytest.approx(stats.norm.cdf(2))


@pytest.mark.parametrize(
    "alpha",
    [
        lambda t: max(1, 10 - t),
        lambda t: np.max(10 - t, initial=1),
        lambda t: np.max(10 - t, initial=1) + 0 * t,
        lambda t: np.array([10 - time for time in t]),
    ],
)
def test_a_prior_need_not_be_written_for_arrays(alpha):
    assert works(ss.Bayes([], alpha, 1)) == pytest.approx([9 / 10, 2 / 3])
    assert works(ss.PriorSet(strength=2, mean=(lambda t: alpha(t) / 10, 1))) == pytest.approx([0.9, 0.2])


@pytest.mark.parametrize("sf", [lambda t: np.max(1 - t / 10, initial=0), lambda t: 1 - t / np.max(t) * np.min(t) / 10])
def test_nor_need_a_survival_function(sf):
    assert works(SimpleNamespace(sf=lambda t: sf(t + 1e-300))) == pytest.approx([0.9, 0.2])


MASKED = np.ma.masked_equal([4.0, 999.0], 999)


@pytest.mark.parametrize(
    "use",
    [
        lambda: works(0.9, MASKED),
        lambda: works(0.9, list(MASKED)),
        lambda: ss.NPI(MASKED),
        lambda: ss.fit(MASKED),
        lambda: ss.Lifetimes([1], MASKED),
        lambda: ss.Lifetimes([1, 2], failure_counts=MASKED),
        lambda: ss.Lifetimes.from_intervals([1, 2], MASKED),
        lambda: ss.Lifetimes.from_flags([1, 2], np.ma.masked_equal([1, 0], 0), failed=1),
        lambda: ss.SurvivalSignature(["a"], np.ma.masked_equal([0, 1], 1)),
    ],
)
def test_masked_entries_are_refused(use):
    with pytest.raises(ss.InputError, match=r"\[1\] is (masked|missing)"):
        use()


def test_an_empty_mask_does_no_harm():
    assert ss.Lifetimes(np.ma.masked_equal([4.0, 5.0], 999)).failures.tolist() == [4, 5]
