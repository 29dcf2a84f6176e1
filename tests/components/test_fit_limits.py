"""Fits to any censoring, and their confidence limits, against closed forms and scipy."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats

import survsig as ss
from survsig.components.families.table import fitted_families
from survsig.components.fitting import surface
from survsig.components.fitting.nonparametric import plotting_positions

FAMILIES = fitted_families()
FIVE = np.array([620, 810, 905, 1130, 1290])
INSPECTED = ([0, 0, 2, 2, 4, 5, 6, 7, 7], [2, 4, 4, 6, 6, 5, np.inf, np.inf, 7])


@pytest.mark.parametrize("level", [0.5, 0.9, 0.95, 0.999])
@pytest.mark.parametrize(
    ("data", "exposure", "freedom"),
    [
        (ss.Lifetimes([2, 3, 7]), 12, (6, 6)),
        (ss.Lifetimes([2, 3, 7], [7, 7]), 26, (6, 6)),
        (ss.Lifetimes([2, 3, 7], [9, 9]), 30, (8, 6)),
        (ss.Lifetimes([2], [9], censored_counts=[1000]), 9002, (4, 2)),
    ],
    ids=["complete", "stopped at a failure", "stopped at a time", "one of a thousand"],
)
def test_an_exponential_has_the_chi_square_limits(data, exposure, freedom, level):
    tail, fit = (1 - level) / 2, ss.fit(data, "exponential")
    limits = 2 * exposure / stats.chi2.ppf([1 - tail, tail], freedom)
    assert_allclose(fit.confidence_limits(level)["scale"], limits, rtol=2e-3)
    if level == 0.9:
        assert_allclose(fit.mean_life_limits(level), limits, rtol=2e-3)
        assert_allclose(fit.b_life_limits(10, level), -np.log(0.9) * limits, rtol=2e-3)


def test_a_fixed_shape_gives_limits_with_few_failures_or_none():
    few = ss.fit(ss.Lifetimes([3], [5, 5]), "weibull", shape=2)
    assert few.parameters == pytest.approx({"c": 2, "scale": 59**0.5})
    assert few.aic == 2 - 2 * few.log_likelihood
    limits = few.confidence_limits()
    assert limits["c"] == (2, 2)
    assert_allclose(limits["scale"], np.sqrt(2 * 59 / stats.chi2.ppf([0.975, 0.025], [4, 2])), rtol=1e-3)
    none = ss.fit(ss.Lifetimes([], [5] * 4), "weibull", shape=2)
    assert none.parameters["scale"] == pytest.approx(10)
    assert none.confidence_limits(0.9)["scale"] == pytest.approx((np.sqrt(100 / np.log(20)), np.inf), rel=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
def test_with_no_failure_every_family_has_the_limit_of_a_success_run(family):
    fit = ss.fit(ss.Lifetimes([], [100] * 10), family, shape=1 if family == "exponential" else 1.7)
    band = ss.reliability(ss.System.from_formula("s -- a -- t"), fit, 100).confidence_band()
    assert_allclose([band.lower[0], band.upper[0]], [0.025**0.1, 1], rtol=1e-3)


def test_a_lognormal_has_the_limits_of_students_and_the_noncentral_t():
    logs, fit = np.log(FIVE), ss.fit(FIVE, "lognormal")
    limits, error = fit.confidence_limits(), stats.sem(logs)
    assert_allclose(limits["s"], np.sqrt(5 * logs.var() / stats.chi2.ppf([0.975, 0.025], 4)), rtol=1e-3)
    assert_allclose(limits["scale"], np.exp(stats.t.interval(0.95, 4, logs.mean(), error)), rtol=0.01)
    factors = stats.nct.ppf([0.975, 0.025], 4, stats.norm.isf(0.1) * 5**0.5)
    assert_allclose(fit.b_life_limits(10), np.exp(logs.mean() - factors * error), rtol=0.02)


def test_a_weibull_has_lawlesss_conditional_limits():
    """Given the shape, the total hazard of a failure-terminated test is gamma. The shape's density is known."""
    data = ss.Lifetimes(FIVE, [1290] * 3)
    times = np.append(FIVE, data.censored) / 1000

    def density(shape):
        return shape**3 * np.prod(times[:5] ** shape) / (times**shape).sum() ** 5

    def confidence_that_b10_is_below(life):
        def below(shape):
            return density(shape) * stats.gamma.sf(-np.log(0.9) * (times**shape).sum() / life**shape, 5)

        return integrate.quad(below, 0, 60)[0] / integrate.quad(density, 0, 60)[0]

    found = [confidence_that_b10_is_below(life / 1000) for life in ss.fit(data).b_life_limits(10)]
    assert_allclose(found, [0.025, 0.975], atol=0.002)


@pytest.mark.parametrize("family", FAMILIES)
def test_each_family_is_scipys(family):
    kind, times = FAMILIES[family], np.array([1e-4, 0.3, 1, 2.5])
    for spread in [1.0] if family == "exponential" else [0.3, 0.9]:
        parameters = {name: float(value) for name, value in kind.parameters(spread, 0.4).items()}
        theirs, ages = kind.scipy_family(**parameters), np.log(times) - 0.4
        assert kind.coordinates(parameters) == pytest.approx((spread, 0.4))
        assert_allclose(np.exp(kind.log_hazard(ages, np.array(spread))), -np.log1p(-theirs.cdf(times)), rtol=1e-8)
        assert_allclose(kind.log_density(ages, np.array(spread)), theirs.logpdf(times) + np.log(times), rtol=1e-8)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("window", [{}, {"entry": [0, 1, 1, 0, 3, 3, 0, 5, 2]}, {"cutoff": 12}], ids=str)
def test_censored_and_truncated_fits_are_the_likeliest(family, window):
    fit = ss.fit(ss.Lifetimes.from_intervals(*INSPECTED, **window), family)
    entry, cutoff = np.array(window.get("entry", 0)), window.get("cutoff", np.inf)
    lower, upper = np.maximum(INSPECTED[0], entry), np.minimum(INSPECTED[1], cutoff)

    def likelihood(logs):
        own = fit.distribution.dist(**dict(zip(fit.parameters, np.exp(logs), strict=True)))
        seen = np.where(lower == upper, own.pdf(lower), own.cdf(upper) - own.cdf(lower))
        return np.log(seen / (own.cdf(cutoff) - own.cdf(entry))).sum()

    best = np.log(list(fit.parameters.values()))
    assert fit.log_likelihood == pytest.approx(likelihood(best), rel=1e-9)
    with np.errstate(all="ignore"):
        assert_allclose(optimize.minimize(lambda logs: -likelihood(logs), best + 0.2).x, best, atol=2e-3)
    assert all(low < fit.parameters[name] < high for name, (low, high) in fit.confidence_limits().items())


def test_scipys_censored_data_are_taken():
    theirs = stats.CensoredData([5, 7], left=[2, 4], right=[6, 7], interval=[[2, 4], [2, 6], [4, 6]])
    shape, _, scale = stats.weibull_min.fit(theirs, floc=0)
    assert ss.fit(theirs).parameters == pytest.approx({"c": shape, "scale": scale}, rel=1e-3)
    assert ss.fit(theirs) == ss.fit(ss.Lifetimes.from_intervals(*INSPECTED))
    assert repr(ss.NPI(stats.CensoredData([5, 7], right=[6]))) == "NPI(<Lifetimes: 2 failures, 1 censored>)"


def test_a_posterior_takes_intervals_and_truncation():
    data = ss.Lifetimes.from_intervals([1, 4, 6], [3, 4, np.inf], entry=[0, 2, 5])
    prior, scales = stats.lognorm(1, scale=4), np.linspace(0.05, 300, 60_000)
    weights = prior.pdf(scales) * (np.exp(-1 / scales) - np.exp(-3 / scales)) * np.exp(-3 / scales) / scales
    draws = ss.Posterior.fit(data, stats.expon, scale=prior, draws=20_000, rng=1).draws["scale"]
    assert np.log(draws).mean() == pytest.approx(np.average(np.log(scales), weights=weights), abs=0.02)


@pytest.mark.parametrize(
    ("name", "make"),
    [
        ("NPI", ss.NPI),
        ("Bayes", ss.Bayes),
        ("PriorSet", ss.PriorSet),
        ("WeibullBayes", lambda data: ss.WeibullBayes(data, 2, scale=1, strength=1)),
    ],
)
def test_other_models_refuse_them_by_name(name, make):
    with pytest.raises(ss.InputError, match=f"{name} takes only .* left-censored and interval-censored: use fit"):
        make(ss.Lifetimes.from_intervals(*INSPECTED))
    with pytest.raises(ss.InputError, match=r"are left-truncated"):
        make(ss.Lifetimes.from_intervals([3, 4], [3, 4], entry=1))


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (ss.Lifetimes.from_intervals([1, 1, 2], [2, 2, 3]), {}, "all but equal: fix the shape"),
        (ss.Lifetimes.from_intervals([0, 0, 5], [5, 5, np.inf]), {}, "fix the shape"),
        (ss.Lifetimes.from_intervals([0, 0], [5, 6]), {"shape": 2}, "ever shorter lives"),
        (ss.Lifetimes([], [1]), {}, "fix the shape with shape="),
        (ss.Lifetimes([], [1]), {"family": "exponential"}, "give shape=1"),
        (FIVE, {"family": "exponential", "shape": 2}, "fit a weibull with that shape"),
        (FIVE, {"shape": -1}, "positive"),
    ],
)
def test_data_that_settle_no_estimate_are_refused(data, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.fit(data, **options)


def test_a_likelihood_that_levels_off_leaves_wide_limits():
    """Units that all entered late cannot rule out a hazard that falls as 1 / t, under which none would be left."""
    fit = ss.fit(ss.Lifetimes.from_intervals([12, 15, 23], [12, 15, 23], entry=10))
    assert fit.confidence_limits()["c"][0] < 0.01
    assert fit.b_life_limits()[0] < 1e-6


@pytest.mark.slow
def test_many_distinct_times_are_pooled_without_moving_the_limits(monkeypatch):
    lives = stats.lognorm(0.7, scale=50).rvs(1500, random_state=1)
    data = ss.Lifetimes(lives[lives < 80], np.minimum(lives[lives >= 80], 80))
    pooled = ss.fit(data, "lognormal").confidence_limits()
    monkeypatch.setattr(surface, "_BINS", 10_000)
    for name, limits in ss.fit(data, "lognormal").confidence_limits().items():
        assert_allclose(pooled[name], limits, rtol=1e-5)


@pytest.mark.parametrize("unit", [1e-9, 1e12])
@pytest.mark.parametrize("family", FAMILIES)
def test_limits_follow_the_unit_of_time(family, unit):
    plain, scaled = (ss.fit(ss.Lifetimes(FIVE * own, [1400 * own]), family).b_life_limits() for own in (1, unit))
    assert_allclose(np.array(scaled) / unit, plain, rtol=1e-4)


def test_a_fit_survives_pickling_and_one_without_data_says_so():
    fit = ss.fit(FIVE)
    assert pickle.loads(pickle.dumps(fit)).b_life_limits() == fit.b_life_limits()
    bare = ss.Fit(fit.family, fit.parameters, fit.log_likelihood)
    assert bare == fit
    with pytest.warns(ss.SurvsigWarning, match="its error is not carried"):
        assert ss.reliability(ss.System.from_formula("s -- a -- t"), bare, 700).sf == fit.distribution.sf(700)


def test_plotting_positions_are_kaplan_and_meiers_and_turnbulls():
    data, never = ss.Lifetimes([1, 4, 6], [2, 3, 7]), None
    steps = stats.ecdf(stats.CensoredData(data.failures, right=data.censored)).cdf.evaluate([0, 1, 4, 6])
    assert_allclose(plotting_positions(data, never), [[1, 4, 6], (steps[1:] + steps[:-1]) / 2])
    # For one look at each unit, the estimate is the isotonic regression of the shares found failed.
    looked = ss.Lifetimes.from_intervals([0, 1, 0, 2, 0, 3], [1, None, 2, None, 3, None], [1, 9, 6, 4, 4, 6])
    assert_allclose(plotting_positions(looked, never), [[1, 2], [0.1, 0.5]], atol=1e-4)
    # One of the two units at risk fails at 2, and one of two at 5. The fit says how many failed before any entry.
    late = ss.Lifetimes.from_intervals([2, 5, 6], [2, 5, None], entry=[1, 1, 3])
    shares = 0.2 + 0.8 * np.array([0.25, 0.625])
    assert_allclose(plotting_positions(late, lambda ages: np.array([0.2, 1])), [[2, 5], shares])


@pytest.mark.parametrize("family", FAMILIES)
def test_the_probability_plot_has_a_straight_line_the_points_and_the_band(family):
    fit, ax = ss.fit(FIVE, family), Figure().subplots()
    line, points = fit.plot(ax).lines
    assert_allclose(points.get_xydata(), np.column_stack([FIVE, np.arange(0.1, 1, 0.2)]))
    on_paper = ax.transData.transform(line.get_xydata()[:70])
    assert np.corrcoef(on_paper.T)[0, 1] == pytest.approx(1)
    times, limits = ax.collections[0].get_paths()[0].vertices.T
    band = ss.reliability(ss.System.from_formula("s -- a -- t"), fit, times[50]).confidence_band()
    assert_allclose(np.sort(limits[times == times[50]]), [band.failure_lower[0], band.failure_upper[0]])


def test_flags_are_never_guessed_or_taken_for_times():
    times, flags = [120, 340, 560, 610, 800, 950, 1000, 1000], [0, 0, 0, 1, 0, 0, 1, 1]
    with pytest.warns(ss.SurvsigWarning, match=r"Lifetimes.from_flags\(times, flags, failed=1\)"):
        ss.Lifetimes(times, flags)
    with pytest.raises(ss.InputError, match="say which means failure with failed="):
        ss.Lifetimes.from_flags(times, flags)
    fit = ss.fit(ss.Lifetimes.from_flags(times, flags, failed=0))
    assert fit.parameters == pytest.approx({"c": 1.6226, "scale": 957.64}, rel=5e-5)
    assert len(ss.Lifetimes([0.3, 0.8], [1, 1])) == len(ss.Lifetimes([7, 9], [1, 0], censored_counts=[1, 1])) == 4


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ss.Lifetimes.from_flags([1, 2, 3], [0, 1, 2], failed=1), "only one can mean still working"),
        (lambda: ss.Lifetimes.from_flags([1, 2], ["S", "S"], failed=1), "no unit has the flag 1"),
        (lambda: ss.Lifetimes.from_flags([1, 2], [1, None], failed=1), r"flags\[1\] is missing"),
        (lambda: ss.Lifetimes.from_flags([1, 2], [1], failed=1), "1 entries for 2 times"),
        (lambda: ss.Lifetimes.from_intervals([3], [2]), r"lower\[0\] = 3 is past upper\[0\] = 2"),
        (lambda: ss.Lifetimes.from_intervals([None], [None]), "both missing"),
        (lambda: ss.Lifetimes.from_intervals([3], [3], entry=5), "ages from new"),
        (lambda: ss.Lifetimes.from_intervals([3], [3], cutoff=2), "could not have been seen"),
    ],
)
def test_records_that_cannot_be(make, message):
    with pytest.raises(ss.InputError, match=message):
        make()
