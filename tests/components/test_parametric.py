"""Fits, phase types, p-boxes and parametric Bayes."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, linalg, optimize, stats

import survsig as ss
from tests.published import HYDRO_BOXES, HYDRO_MODELS, hydro_plant, k_of_n, six_components

ONE = k_of_n(1, 1)
TIED = ss.Lifetimes([2, 8, 9, 20], [20], failure_counts=[1, 9, 5, 10], censored_counts=[75])
FEW = ss.Lifetimes([3, 7, 12, 15], censored=[10, 20, 20])


@pytest.mark.parametrize("unit", [1, 1e-9, 1e12])
def test_known_weibull_fits(unit):
    tied, heavy = (
        ss.Lifetimes(TIED.failures * unit, TIED.censored * unit),
        ss.Lifetimes(np.arange(1, 6) * unit, [6 * unit] * 100),
    )
    found = [ss.fit(tied).parameters, ss.fit(heavy, stats.weibull_min).parameters]
    assert [(round(p["c"], 5), round(p["scale"] / unit, 4)) for p in found] == [(1.80936, 40.0725), (1.21554, 71.8322)]


@pytest.mark.parametrize("family", ["exponential", "weibull", "gamma", "lognormal", "gompertz"])
@pytest.mark.parametrize("data", [FEW, TIED, ss.Lifetimes([990, 1000, 1004, 1021])], ids=["few", "tied", "narrow"])
def test_fits_are_at_least_as_likely_as_scipys(family, data):
    fit = ss.fit(data, family)
    source, names = fit.distribution.dist, list(fit.parameters)

    def likelihood(values):
        parameters = dict(zip(names, values, strict=True))
        return source.logpdf(data.failures, **parameters).sum() + source.logsf(data.censored, **parameters).sum()

    best = np.array(list(fit.parameters.values()))
    assert fit.log_likelihood == pytest.approx(likelihood(best), rel=1e-9)
    assert fit.aic == 2 * len(names) - 2 * fit.log_likelihood
    with np.errstate(all="ignore"):
        theirs = np.delete(source.fit(stats.CensoredData(data.failures, right=data.censored), floc=0), -2)
        polished = optimize.minimize(lambda logs: -likelihood(np.exp(logs)), np.log(best), method="Powell")
        assert fit.log_likelihood >= np.nanmax([likelihood(theirs), -polished.fun]) - 1e-7
    assert_allclose(ss.reliability(ONE, fit, 9).sf, fit.distribution.sf(9))


def test_a_million_lifetimes_give_back_their_distribution():
    lives = stats.weibull_min(1.7, scale=300).ppf((np.arange(1_000_000) + 0.5) / 1e6)
    data = ss.Lifetimes(lives[lives < 400], np.minimum(lives[lives >= 400], 400))
    assert ss.fit(data).parameters == pytest.approx({"c": 1.7, "scale": 300}, rel=1e-5)
    model = ss.WeibullBayes(data, 1.7, scale=(10, 100), strength=(1, 2))
    curve, exact = ss.reliability(k_of_n(2, 3), model, 200), stats.binom.sf(1, 3, stats.weibull_min.sf(200 / 300, 1.7))
    assert_allclose([curve.lower, curve.upper], exact, rtol=1e-5)


@pytest.mark.parametrize(
    ("data", "family", "message"),
    [
        (ss.Lifetimes([9], [1, 5]), "weibull", "no finite weibull estimate"),
        (ss.Lifetimes([4, 4]), "gamma", "no finite gamma estimate"),
        (ss.Lifetimes([], [1]), "exponential", "no unit has failed"),
        ([0, 1, 2], "lognormal", "failure at time 0"),
        ([0.01, 0.1, 1, 100], "gompertz", "hazard does not rise"),
        ([1, 2], "wiebull", "did you mean 'weibull'"),
    ],
)
def test_fits_that_do_not_exist(data, family, message):
    with pytest.raises(ss.InputError, match=message):
        ss.fit(data, family)


def test_an_erlang_keeps_its_digits_in_both_tails():
    chain, gamma, times = ss.PhaseType.coxian([3] * 5), stats.gamma(5, scale=1 / 3), np.array([0, 1e-20, 0.1, 2, 200])
    for method in ("sf", "cdf", "pdf"):
        assert_allclose(getattr(chain, method)(times), getattr(gamma, method)(times), rtol=1e-11)
    assert_allclose([chain.mean(), ss.reliability(ONE, chain).mean_life()], 5 / 3, rtol=1e-11)


def test_phase_types_against_the_matrix_exponential():
    start, rates = np.array([0.5, 0.2, 0.2]), np.array([[-3, 1, 1.5], [2, -2, 0], [0.1, 0.2, -1]])
    chain = ss.PhaseType(start, rates)
    assert_allclose(
        chain.sf([0, 0.7, 9]), [start @ linalg.expm(rates * t).sum(axis=1) for t in (0, 0.7, 9)], rtol=1e-12
    )
    assert chain.mean() == pytest.approx(start @ linalg.solve(-rates, np.ones(3)), rel=1e-12)
    coxian = ss.PhaseType.coxian([2, 5], onward=[0.25])
    assert_allclose(coxian.cdf(0.3), ss.PhaseType([1, 0], [[-2, 0.5], [0, -5]]).cdf(0.3), rtol=1e-14)
    assert ss.PhaseType([1, 0], [[-1, 0.5], [0, 0]]).mean() == math.inf


def test_rates_that_lie_far_apart():
    chain = ss.PhaseType.coxian([1e6, 1e-9])
    assert_allclose([chain.sf(1e9), chain.mean()], [math.exp(-1), 1e9], rtol=1e-12)


def test_exponential_boxes_of_feng_2016():
    """Equations 10 and 11, with the rates the right way round."""
    rates, times = {"pump": (0.4, 1.2), "valve": (1.3, 2.1)}, np.linspace(0, 4, 9)
    boxes = {kind: ss.PBox(lambda rate: stats.expon(scale=1 / rate), rate=ends) for kind, ends in rates.items()}
    curve = ss.reliability(six_components(), boxes, times)
    for bound, end in ((curve.lower, 1), (curve.upper, 0)):
        precise = {kind: stats.expon(scale=1 / ends[end]) for kind, ends in rates.items()}
        assert_allclose(bound, ss.reliability(six_components(), precise, times).sf, rtol=1e-14)


def test_hydro_plant_case_b():
    times = np.linspace(0, 3, 31)
    curve = ss.reliability(hydro_plant(), HYDRO_BOXES, times)
    case_a = ss.reliability(hydro_plant(), HYDRO_MODELS, times).sf
    assert ((curve.lower <= case_a) & (case_a <= curve.upper)).all()
    for bound, extreme in ((curve.lower, np.min), (curve.upper, np.max)):
        r = {}
        for kind, box in HYDRO_BOXES.items():
            corners = [dict(zip(box._ranges, ends, strict=True)) for ends in itertools.product(*box._ranges.values())]
            r[kind] = extreme([HYDRO_MODELS[kind].dist.sf(times, **corner) for corner in corners], axis=0)
        unit = r["BV"] * r["T"] * r["G"] * r["CB"]
        assert_allclose(bound, r["CG"] * unit * (2 - unit) * r["CB"] * r["TX"] * (2 - r["TX"]), rtol=1e-12)


def test_an_extreme_inside_the_box():
    """A gamma of fixed mean is likeliest to pass three times that mean at a shape near 0.2."""
    box = ss.PBox(lambda shape: stats.gamma(shape, scale=1 / shape), shape=(0.01, 5))
    shapes = np.geomspace(0.01, 5, 200_001)
    dense = stats.gamma.sf(3 * shapes, shapes)
    assert 0 < dense.argmax() < len(shapes) - 1
    assert_allclose(ss.reliability(ONE, box, 3).upper, dense.max(), rtol=1e-9)


@pytest.mark.parametrize(
    ("family", "ranges"),
    [
        (stats.lognorm, {"s": (0.05, 2), "scale": (1, 2)}),
        (stats.norm, {"loc": (2, 3), "scale": (0.5, 2)}),
        (stats.exponweib, {"a": (0.5, 3), "c": (0.5, 2), "loc": (0, 0.2), "scale": (1, 3)}),
        (stats.poisson, {"mu": (1, 3)}),
    ],
)
@pytest.mark.filterwarnings("ignore:.* gives negative lives")
@settings(max_examples=3)
@given(st.integers(0, 2**32))
def test_boxes_enclose_their_members_and_are_reached(family, ranges, seed):
    times, rng = np.array([0.1, 0.9, 1.5, 2.5, 8]), np.random.default_rng(seed)
    curve = ss.reliability(ONE, ss.PBox(family, **ranges), times)
    drawn = {
        name: rng.uniform(low - (high - low), high + (high - low), (5000, 1)).clip(low, high)
        for name, (low, high) in ranges.items()
    }
    members = family.sf(times, **drawn)
    assert ((curve.lower <= members + 1e-15) & (members <= curve.upper + 1e-15)).all()
    assert_allclose([curve.lower, curve.upper], [members.min(axis=0), members.max(axis=0)], atol=1e-6)


def test_two_bounding_curves_may_cross():
    one, other, times = stats.weibull_min(1), stats.weibull_min(3), np.array([1e-9, 0.5, 2])
    curve = ss.reliability(ONE, ss.PBox.between(one, other), times)
    assert_allclose(curve.failure_lower, np.minimum(one.cdf(times), other.cdf(times)), rtol=1e-14)
    assert_allclose(curve.lower, np.minimum(one.sf(times), other.sf(times)), rtol=1e-14)


def test_two_hundred_intervals_need_no_table():
    system = ss.System.from_blocks(ss.series(range(200)), {name: [name] for name in range(200)})
    curve = ss.reliability(system, ss.PBox.between(0.999, 0.99))
    assert_allclose([curve.lower, curve.upper], [[0.99**200], [0.999**200]], rtol=1e-12)


def weibull_predictive(needed, size, shape, wear):
    """The alternating closed form, in exact arithmetic: E[p ** k] = (1 + k * wear) ** -shape."""
    return sum(
        math.comb(size, k) * math.comb(size - k, j) * (-1) ** j * (1 + (k + j) * Fraction(wear)) ** -shape
        for k in range(needed, size + 1)
        for j in range(size - k + 1)
    )


@pytest.mark.parametrize(("needed", "size"), [(1, 1), (2, 3), (1, 30), (30, 30), (20, 40)])
@pytest.mark.parametrize(("data", "strength"), [(FEW, 2), (ss.Lifetimes(), 1), (TIED, 20)], ids=["few", "none", "many"])
def test_weibull_bayes_integrates_over_the_shared_scale(needed, size, data, strength):
    times = np.array([0, 1 / 64, 5, 30, 100])
    curve = ss.reliability(k_of_n(needed, size), ss.WeibullBayes(data, 2, scale=20, strength=strength), times)
    exposure = strength * 20**2 + (data.failures**2).sum() + (data.censored**2).sum()
    wears = [Fraction(time**2) / int(exposure) for time in times]
    exact = [weibull_predictive(needed, size, strength + 1 + len(data.failures), wear) for wear in wears]
    assert_allclose([curve.sf, curve.failure], [[*map(float, exact)], [float(1 - p) for p in exact]], 1e-11, 1e-290)


def test_weibull_bayes_has_a_lifetime():
    curve = ss.reliability(ONE, ss.WeibullBayes([3, 5], 1, scale=4, strength=0.5), [0, 2, 50])
    lomax = stats.lomax(3.5, scale=10)
    assert_allclose([*curve.density, curve.mean_life()], [*lomax.pdf(curve.times), lomax.mean()], rtol=1e-10)
    band = curve.credible_band(0.8, samples=100_000, rng=0)
    assert_allclose([band.upper[1], band.lower[1]], np.exp(-2 * stats.gamma.ppf([0.1, 0.9], 3.5, scale=0.1)), rtol=0.01)


def test_weibull_bayes_with_a_set_of_priors():
    system, times = k_of_n(4, 5), [2, 8, 25, 60]
    curve = ss.reliability(system, ss.WeibullBayes([], 2, scale=(15, 18), strength=(0.5, 50)), times)
    members = [
        ss.reliability(system, ss.WeibullBayes([], 2, scale=scale, strength=n), times).sf
        for scale, n in itertools.product((15, 16, 18), np.geomspace(0.5, 50, 60))
    ]
    assert ((curve.lower <= np.add(members, 1e-14)) & (np.subtract(members, 1e-14) <= curve.upper)).all()
    assert_allclose([curve.lower, curve.upper], [np.min(members, axis=0), np.max(members, axis=0)], rtol=1e-3)
    models = {scale: ss.WeibullBayes(FEW, 2, scale=(scale, 2 * scale), strength=2) for scale in (10, 30)}
    assert ss.prior_conflict(models, 10).conflict.tolist() == [False, True]  # the data alone say 18.2


def test_draws_are_shared_by_the_components():
    model = ss.Posterior(stats.weibull_min, c=1, scale=[1, 10])
    curve = ss.reliability(k_of_n(2, 2), model, 1)
    assert_allclose(curve.sf, (math.exp(-2) + math.exp(-0.2)) / 2, rtol=1e-14)
    assert_allclose([curve.density[0], curve.mean_life()], [math.exp(-2) + 0.1 * math.exp(-0.2), 2.75], rtol=1e-11)


def test_the_sampler_agrees_with_the_conjugate_posterior():
    prior = stats.invgamma(3, scale=2 * 50)
    model = ss.Posterior.fit(FEW, stats.expon, scale=prior, draws=20_000, rng=0)
    assert stats.kstest(model.draws["scale"], stats.invgamma(7, scale=100 + 87).cdf).statistic < 0.015
    exact = ss.WeibullBayes(FEW, 1, scale=50, strength=2)
    assert_allclose(*(ss.reliability(k_of_n(2, 3), m, [5, 30]).sf for m in (model, exact)), rtol=0.01)


def test_the_sampler_agrees_with_quadrature_on_a_curved_ridge():
    data, priors = (
        ss.Lifetimes(range(1, 6), [6], censored_counts=[100]),
        {"c": stats.lognorm(1), "scale": stats.lognorm(2, scale=50)},
    )
    draws = ss.Posterior.fit(data, stats.weibull_min, **priors, rng=1).draws
    log_c, log_scale = np.meshgrid(np.linspace(-3, 2, 300), np.linspace(1, 14, 600))
    life = stats.weibull_min(np.exp(log_c), scale=np.exp(log_scale))
    logs = sum(life.logpdf(time) for time in data.failures) + 100 * life.logsf(6)
    weights = np.exp(logs + stats.norm.logpdf(log_c) + stats.norm.logpdf(log_scale, math.log(50), 2))
    for drawn, grid in ((np.log(draws["c"]), log_c), (np.log(draws["scale"]), log_scale)):
        mean = np.average(grid, weights=weights)
        spread = math.sqrt(np.average((grid - mean) ** 2, weights=weights))
        assert (drawn.mean(), drawn.std()) == pytest.approx((mean, spread), abs=0.07 * spread)


def test_a_prior_in_the_wrong_units_is_pointed_out():
    with pytest.warns(ss.SurvsigWarning, match="data push scale"):
        ss.Posterior.fit([5000, 9000], stats.expon, scale=stats.lognorm(1), draws=300, rng=0)


def test_remaining_life_learns_from_the_system_itself():
    def expected(likelihood):
        def weight(rate):
            return stats.gamma.pdf(rate, 7, scale=1 / (2 * 400 + 1327)) * math.exp(-2 * rate * 100) * likelihood(rate)

        survives = integrate.quad(lambda rate: weight(rate) * math.exp(-2 * rate * (225 - 100)), 0, 0.05)[0]
        return survives / integrate.quad(weight, 0, 0.05)[0]

    conjugate = ss.WeibullBayes(FEW, 2, scale=20, strength=2)
    rates = stats.gamma.ppf((np.arange(20_000) + 0.5) / 20_000, 7, scale=1 / 2127)
    drawn = ss.Posterior(stats.weibull_min, c=2, scale=rates**-0.5)
    for failed, likelihood in [({0: 4}, lambda r: r * math.exp(-16 * r)), ([0], lambda r: -math.expm1(-100 * r))]:
        for model, tolerance in ((conjugate, 1e-9), (drawn, 1e-4)):
            curve = ss.remaining_life(k_of_n(2, 3), model, [0, 5], age=10, failed=failed)
            assert_allclose(curve.sf, [1, expected(likelihood)], rtol=tolerance)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ss.PBox(stats.weibull_min, shape=(1, 2)), "no parameter 'shape': .*'c'|did you mean 'scale'"),
        (lambda: ss.PBox(stats.weibull_min, scale=(1, 2)), "needs the parameter 'c'"),
        (lambda: ss.PBox(stats.expon, scale=(2, 1)), r"scale=\(2, 1\) must be .*\(lowest, highest\)"),
        (lambda: ss.PBox(stats.expon, scale=(0, 1)), r"expon\(scale=0\) gives no probability"),
        (lambda: ss.PBox(stats.expon(2)), "give one without parameters"),
        (lambda: ss.PBox.between(0.5, "high"), "the second curve is 'high'"),
        (lambda: ss.WeibullBayes([1], (1, 2), scale=1, strength=1), "must be one number"),
        (lambda: ss.WeibullBayes([1], 2, scale=-1, strength=1), "scale=-1 must be positive"),
        (lambda: ss.Posterior(stats.gamma, a=[1, 2], scale=[1, 2, 3]), "2 of a, 3 of scale"),
        (lambda: ss.Posterior(stats.gamma, a=[1, -2]), r"gamma\(a=-2\) gives no probability"),
        (lambda: ss.Posterior.fit([1], stats.expon, scale=3), "no parameter has a prior"),
        (lambda: ss.Posterior.fit([9], stats.uniform, scale=stats.uniform(1, 2)), "impossible under nearly all"),
        (lambda: ss.PhaseType([0.7, 0.7], np.eye(2)), "sum to at most 1"),
        (lambda: ss.PhaseType([1, 0], [[-1, 2], [0, -1]]), "row 0 of the generator"),
        (lambda: ss.PhaseType([1, 0], [[-1]]), "2 by 2 matrix"),
        (lambda: ss.PhaseType.coxian([1, 2], [0.5, 0.5]), "must be 1 probabilities"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()
