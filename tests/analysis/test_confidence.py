"""The error of fits and of estimated signatures reaches bands, lives and verdicts."""

import igraph
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from benchmarks import confidence as simulated_tests
from survsig.analysis.confidence import fit_error

PAIR = ss.System.from_formula("s -- a:b -- t")
TWO = ss.System.from_formula("s -- a -- b -- t", {"A": "a", "B": "b"})
MIXED = ss.System.from_formula("s -- a:b -- c:d -- t", {"A": ["a", "b"], "B": ["c", "d"]})
FIVE = ss.fit([620, 810, 905, 1130, 1290])
RATE, OTHER_RATE = ss.fit([2, 3, 7], "exponential"), ss.fit([1, 2, 4, 5], "exponential")
# Both fits have met 12 units of time, so their rates are gamma over 12.
MEANS = 12 / stats.gamma.ppf([0.975, 0.025], 3)


def ends(band):
    return np.array([band.lower, band.upper])


def test_five_failures_do_not_show_a_pair_to_be_good():
    verdict, curve = ss.check_requirement(PAIR, FIVE, 400, 0.999), ss.reliability(PAIR, FIVE, 400)
    assert (verdict.status, verdict.doubt, verdict.kind, verdict.level) == ("undecided", "data", "confidence", 0.95)
    # The unconditional pivotal limits, which differ a little from the conditional ones.
    assert_allclose([verdict.failure_lower, verdict.failure_upper], [2.8e-7, 0.085], rtol=0.12)
    assert curve.sf == curve.lower == curve.upper == ss.reliability(PAIR, FIVE.distribution, 400).sf
    assert curve.to_frame()["confidence_failure_upper"].item() == verdict.failure_upper
    assert_allclose(curve.credible_band(0.95, samples=100_000, rng=1).failure_upper, verdict.failure_upper, rtol=0.05)
    assert ss.check_requirement(PAIR, FIVE, 400, 0.99, level=0.5).status == "met"


WRAPPINGS = {
    "plain": lambda life: {"A": life, "B": 0.99},
    "both types": lambda life: {"A": life, "B": life},
    "beside NPI": lambda life: {"A": life, "B": ss.NPI([0.5, 4, 9])},
    "beside priors": lambda life: {"A": life, "B": ss.PriorSet([0.5, 4, 9], (1, 9), (0.6, 0.9))},
    "beside a box": lambda life: {"A": life, "B": ss.PBox(stats.expon, scale=(5, 9))},
    "in a box": lambda life: {"A": ss.PBox.between(life, stats.expon(scale=6)), "B": 0.99},
    "common cause": lambda life: {"A": ss.BetaFactor(life, 0.1), "B": ss.BetaFactor(0.9, 0.2)},
    "frailty": lambda life: ss.Frailty({"A": life, "B": stats.expon(scale=9)}, 0.5),
    "copula of others": lambda life: ss.Copula({"A": life, "B": stats.expon(scale=9)}, "gaussian", 0.5, types="B"),
    "joint counts": lambda life: ss.JointCounts("B", [0.01, 0.09, 0.9], {"A": life}),
}


@pytest.mark.parametrize("wrapping", WRAPPINGS.values(), ids=WRAPPINGS)
@pytest.mark.parametrize("structure", [MIXED, ss.survival_signature(MIXED)], ids=["system", "signature"])
def test_one_fitted_rate_puts_the_system_at_its_chi_square_limits(structure, wrapping):
    times = [0, 0.01, 1, 3, 40]
    worst, best = (ss.reliability(structure, wrapping(stats.expon(scale=mean)), times) for mean in MEANS)
    band = ss.reliability(structure, wrapping(RATE), times).confidence_band()
    assert_allclose([band.failure_upper, band.failure_lower], [worst.failure_upper, best.failure_lower], rtol=1e-3)


@pytest.mark.parametrize("name", ["both types", "common cause", "frailty"])
def test_lives_have_limits(name):
    curves = [ss.reliability(MIXED, WRAPPINGS[name](life), 1) for life in (RATE, *map(stats.expon, [0, 0], MEANS))]
    assert_allclose(curves[0].b_life_limits(20), [curve.b_life(20) for curve in curves[1:]], rtol=1e-3)
    if name != "frailty":  # which takes a minute
        assert_allclose(curves[0].mean_life_limits(), [curve.mean_life() for curve in curves[1:]], rtol=1e-3)


def test_the_mean_life_of_two_parameters_is_taken_draw_by_draw():
    logs = np.log([620, 810, 905, 1130, 1290, 700, 990, 1500])
    rng = np.random.default_rng(0)
    variances = 8 * logs.var() / rng.chisquare(7, 1_000_000)
    # The shorter of two lognormal lives has this mean.
    means = np.exp(rng.normal(logs.mean(), np.sqrt(variances / 8)) + variances / 2) * 2
    means *= stats.norm.sf(np.sqrt(variances / 2))
    curve = ss.reliability(TWO, ss.fit(np.exp(logs), "lognormal"), 1)
    assert_allclose(curve.mean_life_limits(), np.quantile(means, [0.025, 0.975]), rtol=0.005)


def test_independent_rates_in_series_add_up_and_the_same_data_do_not():
    band = ss.reliability(TWO, {"A": RATE, "B": OTHER_RATE}, 1).confidence_band()
    hazards = -np.log(ends(band)[:, 0])
    assert hazards[0] == pytest.approx(stats.gamma.ppf(0.975, 7) / 12, rel=0.01)
    # To be surely bad, a series is judged as strictly as a parallel system is to be surely good.
    assert 0.85 < hazards[1] / (stats.gamma.ppf(0.025, 7) / 12) < 1.01
    again = ss.reliability(TWO, {"A": RATE, "B": ss.fit([7, 3, 2], "exponential")}, 1).confidence_band()
    assert_allclose(ends(again)[:, 0], np.exp(-2 / MEANS), rtol=1e-3)


def test_the_search_among_draws_finds_what_weighing_all_does(monkeypatch):
    models, found = {"A": ss.fit([1, 2, 4, 5]), "B": ss.fit(ss.Lifetimes([2, 3, 7], [9]), "gamma")}, []
    for seconds in (0, np.inf):
        monkeypatch.setattr(fit_error, "_SECONDS_WORTH_A_SEARCH", seconds)
        found.append(ends(ss.reliability(MIXED, models, [0, 0.1, 2, 9, 1e9]).confidence_band()))
    assert_allclose(*found, rtol=1e-12)
    swapped = ss.System.from_formula("s -- a:b -- c:d -- t", {"B": ["c", "d"], "A": ["a", "b"]})
    assert_allclose(ends(ss.reliability(swapped, models, [0, 0.1, 2, 9, 1e9]).confidence_band()), found[0], rtol=1e-12)


def test_many_scarce_fits_in_parallel_go_no_further_than_each_ones_limit():
    names, rng = list("abcdefgh"), np.random.default_rng(0)
    system = ss.System.from_blocks(ss.parallel(names), {name: name for name in names})
    fits = {name: ss.fit(rng.weibull(2, 3)) for name in names}
    each = [ss.reliability(ss.System.from_formula("s -- a -- t"), fit, 1).confidence_band() for fit in fits.values()]
    corner = np.prod([band.failure_upper[0] for band in each])
    assert ss.reliability(system, fits, 1).confidence_band().failure_upper[0] == pytest.approx(corner, rel=0.02)


def test_a_system_with_negation_takes_the_worst_of_the_draws():
    either = ss.System.from_function(lambda state: state["a"] != state["b"], ["a", "b"])
    rates = stats.gamma.ppf((np.arange(100_000) + 0.5) / 100_000, 3) / 12
    works = 2 * np.exp(-2 * rates) * -np.expm1(-2 * rates)
    band = ss.reliability(either, RATE, 2).confidence_band()
    assert_allclose(ends(band)[:, 0], np.quantile(works, [0.025, 0.975]), rtol=0.01)


def test_the_further_life_carries_the_error():
    band = ss.remaining_life(PAIR, ss.fit([2, 3, 7], shape=2), 1, age=4, failed="a").confidence_band()
    assert_allclose(ends(band)[:, 0], np.exp(-(25 - 16) * stats.gamma.ppf([0.975, 0.025], 3) / 62), rtol=1e-3)


@pytest.mark.parametrize(
    ("family", "plan"),
    [("weibull", "stopped at a failure"), ("lognormal", "complete"), ("exponential", "stopped at a time")],
)
@pytest.mark.slow
def test_a_system_that_just_misses_is_seldom_passed(family, plan):
    fits = simulated_tests.fits(family, plan, 3, 150, np.random.default_rng(1))
    rates = simulated_tests.false_passes(family, fits, ["a pair of one type", "three types in parallel"])
    assert np.mean([rate.passes for rate in rates]) <= 0.05


def test_a_good_system_with_ample_data_passes():
    assert simulated_tests.true_passes("weibull", 4, np.random.default_rng(1)) == 1


@pytest.mark.parametrize(
    ("models", "kind", "phrase"),
    [
        (0.9, "exact", "if the models are right"),
        (ss.PBox(stats.expon, scale=(5, 9)), "exact", "if the models are right"),
        (ss.NPI([1, 2]), "predictive", "data of 'A', 'B' leave open"),
        ({"A": ss.Bayes([1, 2]), "B": 0.9}, "predictive", "data of 'A' leave open"),
        (ss.WeibullBayes([1], 2, scale=3, strength=1), "predictive", "no confidence statement"),
        (ss.Posterior(stats.expon, scale=[3, 4]), "predictive", "no confidence statement"),
        ({"A": RATE, "B": ss.NPI([1, 2])}, "confidence", "95% confidence limits, for the fit of 'A'. They bound a pre"),
        (ss.Frailty(RATE, 0.1), "confidence", "the fits of 'A', 'B'"),
    ],
)
def test_a_verdict_says_what_kind_it_is_and_an_idle_level_warns(models, kind, phrase):
    verdict = ss.check_requirement(MIXED, models, 0.5, 0.9)
    assert (verdict.kind, verdict.level) == (kind, 0.95 if kind == "confidence" else None)
    assert phrase in verdict.statement
    if kind != "confidence":
        with pytest.warns(ss.SurvsigWarning, match="level=0.99 has no effect"):
            assert ss.check_requirement(MIXED, models, 0.5, 0.9, level=0.99) == verdict
        with pytest.warns(ss.SurvsigWarning, match="level=0.99 has no effect"):
            ss.reliability(MIXED, models, 0.5).confidence_band(0.99)
    if kind == "exact":
        with pytest.warns(ss.SurvsigWarning, match="no model here has a posterior"):
            ss.reliability(MIXED, models, 0.5).credible_band(0.9)


def test_a_requirement_that_looks_like_a_slip_is_questioned():
    with pytest.warns(ss.SurvsigWarning, match="You may mean failure_probability = 0.001"):
        assert ss.check_requirement(PAIR, 0.9, 0, 1e-3).status == "met"
    with pytest.warns(ss.SurvsigWarning, match="You may mean probability = 0.999"):
        ss.check_requirement(PAIR, 0.9, 0, failure_probability=0.999)
    assert ss.check_requirement(PAIR, 0.9, 0, failure_probability=1e-3).status == "not met"
    assert ss.check_requirement(PAIR, 0.9, 0, 1e-3, failure_probability=0.999).status == "met"
    for given in ({}, {"probability": 0.9, "failure_probability": 0.2}):
        with pytest.raises(ss.InputError, match="give one of 'probability', 'failure_probability'"):
            ss.check_requirement(PAIR, 0.9, 0, **given)


def learned(**options):
    return ss.learn_signature({"T": [1] * 10, "worked": [1] * 10}, {"T": 2}, **options)


def test_a_learned_signature_is_judged_at_the_level_asked():
    assert (ss.check_requirement(learned(), 0.5, 0, 0.59).status, learned().lower[1]) == ("met", 0.025**0.1)
    verdict = ss.check_requirement(learned(), 0.5, 0, 0.59, level=0.999)
    assert (verdict.status, verdict.doubt, verdict.level) == ("undecided", "signature", 0.999)
    assert verdict.lower == pytest.approx(0.25 + 0.5 * 0.0005**0.1)
    assert ss.reliability(learned(), 0.5).confidence_band(0.5).lower == pytest.approx(0.25 + 0.5 * 0.25**0.1)
    assert ss.check_requirement(learned(confidence=0.8), 0.5, 0, 0.59).level == 0.8
    works = np.exp(-1 / MEANS[0])
    both = ss.check_requirement(learned(), RATE, 1, 0.5)
    assert both.lower == pytest.approx(works**2 + 2 * works * (1 - works) * 0.025**0.1, rel=1e-3)


def test_a_saved_or_composed_signature_keeps_its_confidence(tmp_path):
    learned().save(tmp_path / "learned.json")
    saved, composed = ss.read_signature(tmp_path / "learned.json"), ss.series_of(learned(), learned())
    for signature, level in ((saved, 0.95), (composed, 0.9)):
        assert ss.check_requirement(signature, 0.9, 0, 0.5).level == level
        with pytest.warns(ss.SurvsigWarning, match=f"no effect, and the limits hold at {level}"):
            assert ss.check_requirement(signature, 0.9, 0, 0.5, level=0.999).level == level


SERIES_AND_PAIR = ss.System.from_formula("s -- a -- b:c -- t")


def sampled(seed):
    return ss.survival_signature(SERIES_AND_PAIR, "sample", samples=200, rng=seed)


def test_a_fit_and_a_sampled_signature_each_go_to_their_limit():
    signature, works = sampled(1), np.exp(-1 / MEANS[0])
    verdict = ss.check_requirement(signature, RATE, 1, 0.5)
    assert verdict.lower == pytest.approx(stats.binom.pmf(range(4), 3, works) @ signature.lower, rel=1e-3)
    assert verdict.statement.endswith("the fit of 'component' and the sampling of the signature.")
    assert verdict.doubt == "data"


@pytest.mark.slow
def test_lives_and_simulation_carry_the_error_of_sampling():
    life, truth = stats.expon(), ss.reliability(SERIES_AND_PAIR, stats.expon(), 0.5)
    misses = np.zeros(3)
    for seed in range(20):
        curve, run = ss.reliability(sampled(seed), life, 0.5), ss.simulate(sampled(seed), life, 0.5, rng=seed)
        (low, high), (early, late) = curve.mean_life_limits(), curve.b_life_limits(30)
        misses += [not low < 2 / 3 < high, not early < truth.b_life(30) < late, 0]
        misses[2] += abs(run.sf - truth.sf)[0] > 1.96 * run.standard_error[0]
    assert misses.max() <= 3
    # Only one cell is in doubt, and two of the three components work for a mean time of 1 / 2.
    least, most = 1 / 3 + np.array([sampled(19).lower[2], sampled(19).upper[2]]) / 2
    assert_allclose([low, high], [least, most], rtol=0.02)


def test_an_estimate_that_rests_on_unseen_failures_warns():
    torus = ss.System.from_graph(igraph.Graph.Lattice([8, 8], circular=True), (0, 36), "links")
    signature = ss.survival_signature(torus, "sample", samples=1000, rng=1)
    with pytest.warns(ss.SurvsigWarning, match="1,000 samples never or hardly saw.*method='bounds'"):
        curve = ss.reliability(signature, 0.99)
    # Either terminal is cut off by its four links.
    assert curve.failure[0] < 1e-10 < 2e-8 < curve.confidence_band().failure_upper[0]
    whole = ss.reliability(signature, stats.expon())
    with pytest.warns(ss.SurvsigWarning, match="never or hardly saw"):
        whole.quantile(1e-8)
    assert ss.reliability(signature, 0.6).failure[0] > 0.01
