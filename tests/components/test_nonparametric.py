"""NPI, Bayes and PriorSet."""

import itertools
import math
from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import survsig as ss
from tests.published import RECORDED, k_of_n, six_components

ONE = k_of_n(1, 1)


def weighted(values, laws):
    """For each combination of rows of the laws, the signature's weighted sum."""
    return reduce(lambda table, law: np.tensordot(table, law, (0, 1)), laws, values)


def beta_binomials(size, a, b):
    return stats.betabinom.pmf(np.arange(size + 1), size, np.reshape(a, (-1, 1)), np.reshape(b, (-1, 1)))


@pytest.mark.parametrize(
    ("pump", "valve", "lower", "upper"),
    [
        ([2, 4], [1, 3], [0.553, 0.458, 0.148, 0.100, 0], [1, 1, 0.553, 0.458, 0.148]),
        ([1, 3], [2, 4], [0.553, 0.230, 0.148, 0, 0], [1, 0.667, 0.553, 0.230, 0.148]),
    ],
)
def test_npi_of_coolen_2016_table_4(pump, valve, lower, upper):
    for times in (np.arange(5) + 0.5, np.arange(5)):
        curve = ss.reliability(six_components(), {"pump": ss.NPI(pump), "valve": ss.NPI(valve)}, times)
        assert_allclose([curve.lower, curve.upper], [lower, upper], atol=5.1e-4)
    with pytest.raises(ss.InputError, match="use lower and upper"):
        _ = curve.sf


def test_npi_with_censoring_for_one_component():
    curve = ss.reliability(ONE, ss.NPI(ss.Lifetimes([1, 4, 6], censored=[2, 3, 7])), 5)
    assert_allclose([curve.lower, curve.upper], [[3 / 7], [9 / 14]], rtol=1e-14)


def test_units_that_survived_a_whole_test_count_at_its_end():
    data = ss.Lifetimes(censored=[1000], censored_counts=[99])
    assert ss.reliability(ONE, ss.NPI(data), [1000, 1001]).lower.tolist() == pytest.approx([0.99, 0])
    assert ss.reliability(ONE, ss.Bayes(data), 1000).sf[0] == pytest.approx(100 / 101)


@given(st.lists(st.integers(1, 6), max_size=6), st.lists(st.integers(1, 6), max_size=4), st.integers(1, 4))
def test_npi_is_repeated_thinning(engine_mode, failures, censored, needed):
    def thinned(law, at_risk):
        steps = [stats.betabinom.pmf(range(5), n, at_risk, 1) if n and at_risk else np.eye(5)[0] for n in range(5)]
        return law @ steps

    times = np.arange(7) + 0.5
    curve = ss.reliability(k_of_n(needed, 4), ss.NPI(ss.Lifetimes(failures, censored)), times)
    units = sorted([(time, False) for time in failures] + [(time, True) for time in censored])
    for time, lower, upper in zip(times, curve.lower, curve.upper, strict=True):
        at_risk = [
            len(units) - place for place, (end, is_censored) in enumerate(units) if end < time and not is_censored
        ]
        law = reduce(thinned, at_risk, np.eye(5)[4])
        worst = thinned(law, sum(end > time for end, _ in units))
        assert_allclose([lower, upper], [worst[needed:].sum(), law[needed:].sum()], rtol=1e-12, atol=1e-15)


@pytest.mark.parametrize("record", RECORDED, ids=range(len(RECORDED)))
def test_recorded_bayes_and_prior_sets(record):
    signature = ss.survival_signature(ss.System.from_formula(record["formula"], record["types"]))
    data, times, prior, recorded = record["test_data"], record["times"], record["bayes"], record["prior_sets"]
    models = {kind: ss.Bayes(data[kind], prior["alpha"], prior["beta"]) for kind in reversed(data)}
    assert_allclose(ss.reliability(signature, models, times).sf, prior["survival"], rtol=1e-10)

    strength, mean = (recorded["nLower"], recorded["nUpper"]), (recorded["yLower"], recorded["yUpper"])
    curve = ss.reliability(signature, {kind: ss.PriorSet(data[kind], strength, mean) for kind in data}, times)
    assert (curve.lower <= np.add(recorded["lower"], 1e-12)).all()
    assert (curve.upper >= np.subtract(recorded["upper"], 1e-12)).all()
    strengths, means = np.meshgrid(np.linspace(*strength, 31), mean)
    for time, lower, upper in zip(times, curve.lower, curve.upper, strict=True):
        seen = [(np.greater(data[kind], time).sum(), np.less_equal(data[kind], time).sum()) for kind in signature.types]
        laws = [
            beta_binomials(size, strengths * means + working, strengths * (1 - means) + failed)
            for size, (working, failed) in zip(signature.sizes, seen, strict=True)
        ]
        dense = weighted(signature.values, laws)
        assert -1e-12 <= dense.min() - lower < 1e-6
        assert -1e-12 <= upper - dense.max() < 1e-6


def test_the_extreme_can_lie_inside_the_strengths():
    curve = ss.reliability(k_of_n(5, 6), ss.PriorSet([], strength=(1, 20), mean=0.9), 1)
    strengths = np.linspace(1, 20, 190_001)
    dense = stats.betabinom.sf(4, 6, 0.9 * strengths[:30_000:3], 0.1 * strengths[:30_000:3])
    assert curve.lower[0] == pytest.approx(0.84497, abs=1e-5)  # as found on a coarse grid
    assert curve.lower[0] == pytest.approx(dense.min(), abs=1e-9)


@given(st.randoms(use_true_random=True))
def test_prior_sets_are_searched_jointly_over_types(rng):
    """With little data and monotone tables of any shape, the best strength of one type depends on the other's."""
    values = np.random.default_rng(rng.getrandbits(32)).random((6, 5)) ** 8
    values = np.maximum.accumulate(np.maximum.accumulate(values, 0), 1)
    means, ends = [rng.uniform(0.2, 0.8) for _ in "ab"], (rng.uniform(0.05, 2), rng.uniform(5, 500))
    models = {kind: ss.PriorSet([], ends, mean) for kind, mean in zip("ab", means, strict=True)}
    curve = ss.reliability(ss.SurvivalSignature(["a", "b"], values), models, 1)
    n = np.geomspace(*ends, 300)
    dense = weighted(values, [beta_binomials(size, n * y, n * (1 - y)) for size, y in zip((5, 4), means, strict=True)])
    assert -1e-11 <= dense.min() - curve.lower[0] < 1e-5
    assert -1e-11 <= curve.upper[0] - dense.max() < 1e-5


def test_example_1_of_coolen_2016():
    """The paper only plots it, so the figures come from its formulas, over a grid of each set of priors."""
    formula = "s -- 1 -- 2 -- 3 -- t, s -- 1 -- 4 -- 5 -- t, 2:4 -- 6 -- 3:5"
    signature = ss.survival_signature(ss.System.from_formula(formula, {"T1": [2, 3, 4, 5], "T2": [6], "T3": [1]}))
    table_2 = dict(enumerate([(0.625, 0.999), (0.375, 0.875), (0.25, 0.5), (0.125, 0.375), (0.01, 0.25)]))
    data = [[2.2, 2.4, 2.6, 2.8], [3.2, 3.4, 3.6, 3.8], [0.5, 1.5, 2.5, 3.5]]
    strengths, means = [(1, 2), (1, 2), (1, 4)], [(0, 1), (0, 1), table_2]
    times = np.arange(0, 5, 0.25) + 0.01
    prior, posterior = (
        ss.reliability(
            signature, dict(zip(signature.types, map(ss.PriorSet, given, strengths, means), strict=True)), times
        )
        for given in ([None] * 3, data)
    )
    assert not prior.lower.any()
    assert_allclose(prior.upper, [table_2[int(time)][1] for time in times])
    for time, lower, upper in zip(times, posterior.lower, posterior.upper, strict=True):
        laws = []
        for size, own, ends, mean in zip(
            signature.sizes, data, strengths, [(1e-13, 1 - 1e-13)] * 2 + [table_2[int(time)]], strict=True
        ):
            (n, y), working = np.meshgrid(np.linspace(*ends, 7), np.linspace(*mean, 3)), np.greater(own, time).sum()
            laws.append(beta_binomials(size, n * y + working, n * (1 - y) + (4 - working)))
        dense = weighted(signature.values, laws)
        assert_allclose([lower, upper], [dense.min(), dense.max()], atol=1e-11)


def test_priors_that_vary_over_time():
    times, expected = [0.5, 1, 3], [(9 + 1) / 11, (4 + 1) / 6, 4 / 6]
    for alpha in ({0: 9, 1: 4}, lambda time: 9 if time < 1 else 4, lambda times: np.where(times < 1, 9, 4)):
        curve = ss.reliability(ONE, ss.Bayes([2], alpha=alpha), times)
        assert_allclose(curve.sf, expected)
        with pytest.raises(ss.InputError, match="prior of 'component' varies over time"):
            curve.b_life()


def test_a_unit_censored_earlier_may_have_lived_or_not():
    data = ss.Lifetimes([1, 5, 6], censored=[2, 2, 7])
    for model in (ss.Bayes, lambda data: ss.PriorSet(data, (1, 4), (0.3, 0.6))):
        curve = ss.reliability(k_of_n(2, 3), model(data), 3)
        died, lived = (ss.reliability(k_of_n(2, 3), model([1, 5, 6, 8, end, end]), 3) for end in (2.5, 9))
        assert_allclose([curve.lower, curve.upper], [died.lower, lived.upper], rtol=1e-13)


def test_every_method_in_one_system():
    models = [ss.NPI([1, 3, 4]), ss.Bayes([1, 3]), ss.PriorSet([3], (1, 3), (0.2, 0.6)), ss.PBox.between(0.8, 0.9), 0.5]
    system = ss.System.from_blocks(ss.series(range(5)), {kind: [kind] for kind in range(5)})
    curve = ss.reliability(system, dict(enumerate(models)), 2)
    assert_allclose([curve.lower, curve.upper], [[0.5 * 0.5 * 0.4 * 0.8 * 0.5], [0.75 * 0.5 * 0.8 * 0.9 * 0.5]])


@pytest.mark.parametrize("censored", [[], [2e6]])
def test_a_million_test_times(censored):
    data, pair = ss.Lifetimes(np.arange(1, 1_000_001), censored), k_of_n(1, 2)
    n, failed = len(data), np.array([0, 10, 500_000, 999_999.0])

    def both_fail(a, b):
        return b * (b + 1) / ((a + b) * (a + b + 1))

    npi, bayes, priors = (
        ss.reliability(pair, model, failed + 0.5)
        for model in (ss.NPI(data), ss.Bayes(data), ss.PriorSet(data, 2, (0, 1)))
    )
    assert_allclose(
        [npi.failure_lower, npi.failure_upper],
        [both_fail(n - failed + 1, failed), both_fail(n - failed, failed + 1)],
        1e-10,
    )
    assert_allclose(bayes.failure, both_fail(n - failed + 1, failed + 1), rtol=1e-12)
    assert_allclose(priors.failure_upper, both_fail(n - failed, failed + 2), rtol=1e-12)


def test_bounds_on_the_life():
    curve = ss.reliability(ONE, ss.NPI(np.arange(1, 100)))
    assert curve.mean_life_bounds() == pytest.approx((49.5, math.inf), rel=1e-12)
    assert curve.quantile_bounds(0.105) == (10, 11)
    with pytest.raises(ss.InputError, match="use mean_life_bounds"):
        curve.mean_life()
    with pytest.raises(ss.InputError, match="Bayes gives no density"):
        _ = ss.reliability(ONE, ss.Bayes([1]), 1).density


def test_credible_bands():
    data = np.arange(1, 11)
    band = ss.reliability(k_of_n(3, 3), ss.Bayes(data), [2.5, 8.5]).credible_band(0.8, samples=200_000, rng=1)
    expected = stats.beta.ppf([[0.1], [0.9]], [9, 3], [3, 9]) ** 3
    assert_allclose([band.lower, band.upper], expected, rtol=0.03)
    assert_allclose(band.failure_upper, 1 - band.lower)
    outer = ss.reliability(ONE, ss.PriorSet(data, (1, 6), (0.3, 0.9)), 2.5).credible_band(0.8, samples=50_000, rng=1)
    for n, y in itertools.product((1, 3, 6), (0.3, 0.9)):
        low, high = stats.beta.ppf([0.1, 0.9], n * y + 8, n * (1 - y) + 2)
        assert outer.lower[0] < low < high < outer.upper[0]
    with pytest.raises(ss.InputError, match="NPI has no posterior"):
        ss.reliability(ONE, ss.NPI(data), 1).credible_band()


def test_the_predictive_is_the_posterior_mean_of_the_reliability():
    expected = integrate.quad(lambda p: stats.binom.sf(2, 5, p) * stats.beta.pdf(p, 0.5 + 2, 3 + 1), 0, 1)[0]
    assert ss.reliability(k_of_n(3, 5), ss.Bayes([1, 3, 4], 0.5, 3), 2).sf[0] == pytest.approx(expected, rel=1e-10)


def test_conflict_between_prior_and_data():
    models = {
        "early": ss.PriorSet(ss.Lifetimes([1, 1, 3], [2]), (1, 4), (0.3, 0.6)),
        "plain": 0.9,
        "new": ss.PriorSet(),
    }
    found = ss.prior_conflict(models, [0.5, 1.5, 2.5, 3.5])
    assert found.type.tolist() == ["early"] * 4 + ["new"] * 4
    assert found.conflict.tolist() == [True, False, False, True] + [False] * 4
    assert found.loc[2, ["observed_lower", "observed_upper"]].tolist() == [0.25, 0.5]


@pytest.mark.parametrize(
    "model", [ss.NPI([1]), ss.PriorSet([1]), ss.Bayes(ss.Lifetimes([1], [1])), ss.PBox.between(0, 1)]
)
def test_bounds_need_a_monotone_system(model):
    system = ss.System.from_function(lambda state: state["a"] != state["b"], ["a", "b"])
    for structure in (system, ss.survival_signature(system)):
        with pytest.raises(ss.InputError, match=f"{repr(model)[:3]}.* needs a monotone system"):
            ss.reliability(structure, model, 2)
    assert ss.reliability(system, ss.Bayes([]), 1).sf[0] == pytest.approx(1 / 3)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ss.Lifetimes([1, -2]), r"failures\[1\] = -2 is negative"),
        (lambda: ss.Lifetimes([1], [math.nan]), r"censored\[0\] = nan is not a number"),
        (lambda: ss.Lifetimes([math.inf]), "censor the unit"),
        (lambda: ss.Lifetimes([1, 2], failure_counts=[1]), "1 entries for 2 times"),
        (lambda: ss.Lifetimes([1], failure_counts=[0.5]), "whole number of units"),
        (lambda: ss.NPI([[1, 0], [2, 1]]), r"shape \(2, 2\)"),
        (lambda: ss.Bayes([1], alpha=-1), "alpha is -1 at time 0"),
        (lambda: ss.Bayes([1], 0, 0), r"alpha \+ beta is 0"),
        (lambda: ss.Bayes([1], [1, 2]), r"dict\(zip\(times, values\)\)"),
        (lambda: ss.Bayes([1], {1: 2}), "no value from time 0"),
        (lambda: ss.PriorSet([1], (4, 1)), "strength runs from 4 down to 1"),
        (lambda: ss.PriorSet([1], (0, 1)), "strength is 0"),
        (lambda: ss.PriorSet([1], mean=(20, 90)), "mean is 20 at time 0: give a probability"),
        (lambda: ss.PriorSet([1], mean=(0.1, 0.2, 0.3)), "must be a pair"),
        (lambda: ss.reliability(ONE, ss.PriorSet([1], mean=lambda t: 1 - t), 2), "mean is -1 at time 2"),
        (lambda: ss.reliability(ONE, ss.Lifetimes([1]), 1), "is bare data"),
        (lambda: ss.prior_conflict({"a": ss.Bayes([1])}, 1), "needs a range of priors"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()


def test_a_mapping_of_times_to_counts_is_not_read_as_its_keys():
    with pytest.raises(ss.InputError, match=r"failures cannot be used \(it is a mapping"):
        ss.Lifetimes({5: 2, 7: 30})
