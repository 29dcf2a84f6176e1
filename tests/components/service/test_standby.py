"""Standby groups, against closed forms, Markov chains, quadrature and a simulation written apart from the model."""

import itertools
import tomllib

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import survsig as ss
from survsig.study.models import read_model
from survsig.study.schema import Sources, StudyTable

ONE = ss.System.from_formula("s -- a -- t")
PAIR = ss.System.from_formula("s -- a:b -- t")
WEIBULL = stats.weibull_min(2.5, scale=1000)
TIMES = np.array([200.0, 900, 1600, 2500])
RECORDS = [650, 409, 959, 226, 575, 730, 1149, 889, 484, 905]


def failure(model, times=TIMES, system=ONE):
    return ss.reliability(system, model, times).failure


def by_chain(times, spares, needed, dormancy, switch_failure, common_cause):
    """The failure probability of exponential units of rate 1. The state is the number of units left."""
    rates = np.zeros((spares + 2, spares + 2))
    for left in range(spares + 1):
        rates[left + 1, left] += (1 - common_cause) * (needed * (1 - switch_failure) + left * dormancy)
        rates[left + 1, 0] += (1 - common_cause) * needed * switch_failure + common_cause
    rates -= np.diag(rates.sum(axis=1))
    return np.array([linalg.expm(rates * time)[-1, 0] for time in times])


def played_out(life, rng, spares=1, needed=1, dormancy=0, switch_failure=0, groups=20_000):
    found = []
    for units in life.rvs((groups, needed + spares), random_state=rng).clip(min=0).tolist():
        running, waiting = sorted(units[:needed]), units[needed:]
        while True:
            now = running.pop(0)
            waiting = [own for own in waiting if not dormancy or own > dormancy * now]
            if not waiting or rng.random() < switch_failure:
                break
            running = sorted([*running, now + waiting.pop(0) - dormancy * now])
        found.append(now)
    return np.array(found)


@pytest.mark.parametrize(
    ("spares", "needed", "dormancy", "switch_failure", "common_cause"),
    [
        (1, 1, 0, 0, 0),
        (3, 2, 0, 0.05, 0.1),
        (3, 1, 0.3, 0.1, 0),
        (1, 3, 0.6, 0.2, 0.2),
        (2, 1, 0.5, 1, 0),
        (1, 1, 0, 0, 1),
    ],
)
# A Weibull of shape 1 is convolved, and so checks that method too.
@pytest.mark.parametrize("life", [stats.expon(), stats.weibull_min(1)])
def test_constant_rates_agree_with_a_markov_chain(life, spares, needed, dormancy, switch_failure, common_cause):
    times = np.array([0, 0.05, 1, 4])
    options = {"needed": needed, "dormancy": dormancy, "switch_failure": switch_failure, "common_cause": common_cause}
    expected = by_chain(times, spares, *options.values())
    assert failure(ss.Standby(life, spares, **options), times) == pytest.approx(expected, rel=1e-8, abs=0)


def test_several_warm_spares_behind_several_units():
    times = np.array([0.1, 1])
    model = ss.Standby(stats.expon(), 3, needed=2, dormancy=0.2, switch_failure=0.01)
    assert failure(model, times) == pytest.approx(by_chain(times, 3, 2, 0.2, 0.01, 0), rel=1e-10)
    general = ss.Standby(WEIBULL, 3, needed=2, dormancy=0.2)
    with pytest.raises(ss.InputError, match=r"no exact method.*use simulate"):
        failure(general)
    lives = played_out(WEIBULL, np.random.default_rng(1), 3, 2, 0.2, groups=5000)
    assert stats.ks_2samp(ss.sample_lifetimes(ONE, general, 5000, rng=2), lives).pvalue > 0.01
    simulated = ss.simulate(ONE, general, [1500], rng=3)
    assert simulated.sf == pytest.approx((lives > 1500).mean(), abs=0.03)


@pytest.mark.parametrize(("shape", "spares"), [(0.3, 1), (0.3, 3), (2.5, 2), (400, 1)])
def test_gamma_lives_add_and_both_tails_keep_their_digits(shape, spares):
    total = stats.gamma(shape * (spares + 1), scale=7e5)
    times = np.concatenate([total.ppf([1e-40, 1e-12, 0.01, 0.5]), total.isf([1e-3, 1e-12, 1e-40])])
    curve = ss.reliability(ONE, ss.Standby(stats.gamma(shape, scale=7e5), spares), times)
    assert curve.failure == pytest.approx(total.cdf(times), rel=2e-8, abs=0)
    assert curve.sf == pytest.approx(total.sf(times), rel=2e-8, abs=0)
    assert curve.density == pytest.approx(total.pdf(times), rel=1e-6, abs=0)
    assert curve.mean_life() == pytest.approx(total.mean(), rel=1e-8)
    assert curve.b_life(10) == pytest.approx(total.ppf(0.1), rel=1e-8)


@pytest.mark.parametrize("life", [stats.weibull_min(0.4, scale=3), stats.lognorm(2), stats.fisk(1.5)])
def test_means_add(life):
    curve = ss.reliability(ONE, ss.Standby(life, 2, switch_failure=0.1), 1)
    assert curve.mean_life() == pytest.approx(life.mean() * (1 + 0.9 + 0.81), rel=1e-7)


def test_positions_renew_independently():
    times = np.array([0.01, 1, 5])
    reached = [np.ones(3), *(stats.gamma(1.7 * lives).cdf(times) for lives in range(1, 12)), np.zeros(3)]
    renewals = -np.diff(reached, axis=0)
    expected = sum(
        renewals[list(counts)].prod(axis=0) * (1 if sum(counts) > 2 else 1 - 0.999 ** sum(counts))
        for counts in itertools.product(range(12), repeat=3)
    )
    model = ss.Standby(stats.gamma(1.7), 2, needed=3, switch_failure=0.001)
    assert failure(model, times) == pytest.approx(expected, rel=1e-8)


def test_a_warm_spare_by_quadrature():
    def failed_by(time):
        return integrate.quad(lambda u: WEIBULL.pdf(u) * WEIBULL.cdf(time - 0.7 * u), 0, time, epsabs=0)[0]

    assert failure(ss.Standby(WEIBULL, dormancy=0.3)) == pytest.approx(list(map(failed_by, TIMES)), rel=1e-8)


def test_a_life_with_abrupt_ends():
    times = np.array([1e-5, 0.3, 1, 1.7, 3])
    assert failure(ss.Standby(stats.uniform()), times) == pytest.approx(stats.triang(0.5, 0, 2).cdf(times), rel=1e-7)


@pytest.mark.parametrize(
    ("life", "options"),
    [
        (stats.weibull_min(0.5), {"spares": 3, "needed": 2, "switch_failure": 0.1}),
        (WEIBULL, {"spares": 3, "dormancy": 0.5, "switch_failure": 0.2}),
        (WEIBULL, {"needed": 3, "dormancy": 0.5, "switch_failure": 0.2}),
        (WEIBULL, {"spares": 2, "needed": 2, "dormancy": 1, "switch_failure": 0.2}),
        (stats.weibull_min(2, loc=1, scale=3), {}),
    ],
)
def test_the_curve_and_the_sampler_agree_with_another_simulation(life, options):
    lives, model = played_out(life, np.random.default_rng(0), **options), ss.Standby(life, **options)
    assert stats.kstest(lives, lambda times: failure(model, times)).pvalue > 0.01
    assert stats.ks_2samp(lives, ss.sample_lifetimes(ONE, model, 20_000, rng=1)).pvalue > 0.01


def test_units_that_are_dead_on_arrival():
    life = ss.PhaseType([0.9], [[-1]])
    times = np.array([0, 1e-3, 1, 5])
    expected = 0.01 + 0.18 * stats.expon.cdf(times) + 0.81 * stats.gamma(2).cdf(times)
    assert failure(ss.Standby(life), times) == pytest.approx(expected, rel=1e-7)


def test_hot_spares_with_a_common_cause_are_the_beta_factor_model():
    hot = ss.reliability(PAIR, ss.Standby(WEIBULL, dormancy=1, common_cause=0.1), TIMES)
    four = ss.reliability(ss.System.from_formula("s -- a:b:c:d -- t"), ss.BetaFactor(WEIBULL, 0.1), TIMES)
    assert hot.failure == pytest.approx(four.failure, rel=1e-12)
    assert hot.density == pytest.approx(four.density, rel=1e-9)


def test_a_common_cause_strikes_every_group_of_the_type():
    model = ss.Standby(WEIBULL, common_cause=0.2)
    own = failure(ss.Standby(stats.weibull_min(2.5, scale=1000 / 0.8**0.4)))
    expected = WEIBULL.sf(TIMES) ** 0.2 * (1 - own**2)
    assert ss.reliability(PAIR, model, TIMES).sf == pytest.approx(expected, rel=1e-8)
    assert ss.simulate(PAIR, model, TIMES, rng=1).sf == pytest.approx(expected, abs=0.02)
    further = ss.remaining_life(ONE, model, TIMES[1:] - TIMES[0], age=TIMES[0]).sf
    alone = 1 - failure(model)
    assert further == pytest.approx(alone[1:] / alone[0], rel=1e-9)


def test_a_study_gives_the_common_cause_to_the_units():
    keys = 'distribution = "exponential", rate = 1, spares = 2, needed = 2, dormancy = 0.1, switch_failure = 0.02'
    table = StudyTable(tomllib.loads(f"pump = {{ {keys}, common_cause = 0.1 }}"), "models")
    model = read_model(table, "pump", Sources("study.toml")).model
    assert failure(model, [0.01, 1]) == pytest.approx(by_chain([0.01, 1], 2, 2, 0.1, 0.02, 0.1), rel=1e-9)


@pytest.mark.parametrize(
    ("life", "options", "expected"),
    [
        (stats.gamma(0.3), {}, np.inf),
        (stats.gamma(0.5), {}, 1),
        (WEIBULL, {}, 0),
        (stats.weibull_min(0.5), {"dormancy": 1}, 1),
        (stats.weibull_min(0.7), {"dormancy": 1}, 0),
        (stats.expon(), {"switch_failure": 0.1}, 0.1),
    ],
)
def test_the_density_at_the_start(life, options, expected):
    assert ss.reliability(ONE, ss.Standby(life, **options), 0).density == pytest.approx(expected, rel=1e-6)


def test_importance_remaining_life_and_use_as_a_life():
    group, total = ss.Standby(stats.gamma(1.5)), stats.gamma(3)
    times = np.array([0.5, 2])
    for use in (
        lambda life: ss.importance(PAIR, life, times)["lower"].to_numpy(),
        lambda life: ss.remaining_life(PAIR, life, times, age=2).sf,
        lambda life: failure(ss.BetaFactor(life, 0.1), times, PAIR),
        lambda life: failure(ss.Standby(life, switch_failure=0.1), times),
        lambda life: ss.availability(ONE, ss.Repaired(life, mttr=0.1)).failure,
    ):
        assert use(group) == pytest.approx(use(total), rel=1e-7)


def test_ranges_whose_ends_are_members():
    box = ss.Standby(ss.PBox(stats.gamma, a=(1.5, 2), scale=(1, 2)), switch_failure=(0, 0.1))
    times = np.array([1e-3, 1, 9])
    curve = ss.reliability(ONE, box, times)
    worst = 0.1 * stats.gamma(1.5).cdf(times) + 0.9 * stats.gamma(3).cdf(times)
    assert curve.failure_upper == pytest.approx(worst, rel=1e-7)
    assert curve.failure_lower == pytest.approx(stats.gamma(4, scale=2).cdf(times), rel=1e-7)
    assert curve.mean_life_bounds() == pytest.approx((1.5 * 1.9, 8), rel=1e-7)


@pytest.mark.parametrize("common_cause", [0, 0.1])
def test_bounds_hold_every_member(common_cause):
    life = ss.PBox(stats.weibull_min, c=(0.8, 2.5), scale=(900, 1100))
    box = ss.Standby(life, dormancy=(0, 0.3), common_cause=common_cause)
    for analyse in (ss.reliability, lambda *given: ss.remaining_life(*given, age=500)):
        bounds = analyse(PAIR, box, TIMES)
        for shape, scale, dormancy in [(0.8, 900, 0.3), (2.5, 1100, 0), (2.5, 900, 0.3), (1.4, 1000, 0.1)]:
            member = ss.Standby(stats.weibull_min(shape, scale=scale), dormancy=dormancy, common_cause=common_cause)
            found = analyse(PAIR, member, TIMES).failure
            assert (bounds.failure_lower <= found * (1 + 1e-8)).all()
            assert (found <= bounds.failure_upper * (1 + 1e-8)).all()
    simulated = ss.simulate(PAIR, box, TIMES, samples=2000, members=8, rng=0)
    bounds = ss.reliability(PAIR, box, TIMES)
    assert (simulated.lower > bounds.lower - 0.04).all()
    assert (simulated.upper < bounds.upper + 0.04).all()


@pytest.mark.parametrize(("family", "shape"), [("exponential", None), ("weibull", 2.0)])
@pytest.mark.parametrize("options", [{}, {"switch_failure": 0.1, "dormancy": 0.2}, {"common_cause": 0.1}])
def test_with_one_parameter_the_limits_are_those_at_its_limits(family, shape, options):
    fitted = ss.fit(RECORDS, family, shape=shape)
    model = ss.Standby(fitted, **options)
    ends = [
        ss.Standby(stats.weibull_min(shape or 1, scale=scale), **options)
        for scale in fitted.confidence_limits()["scale"]
    ]
    for analyse in (ss.reliability, lambda *given: ss.remaining_life(*given, age=300)):
        band = analyse(ONE, model, TIMES).confidence_band()
        assert band.failure_upper == pytest.approx(analyse(ONE, ends[0], TIMES).failure, rel=2e-4)
        assert band.failure_lower == pytest.approx(analyse(ONE, ends[1], TIMES).failure, rel=2e-4)


def test_the_limits_of_a_fitted_shape_rank_the_draws_by_the_group():
    fitted = ss.fit(RECORDS, "gamma")
    curve = ss.reliability(ONE, ss.Standby(fitted), TIMES)
    draws = fitted._error.even_draws(0.025, False)
    drawn = draws.family.parameters(draws.spreads, draws.locations)
    failures = np.sort(stats.gamma.cdf(TIMES[:, None], 2 * drawn["a"], scale=drawn["scale"]))
    assert curve.confidence_band().failure_upper == pytest.approx(failures[:, -102], rel=2e-4)
    assert curve.mean_life_limits() == pytest.approx(2 * np.array(fitted.mean_life_limits()), rel=1e-3)


def test_a_fit_beside_a_range():
    fitted = ss.fit(RECORDS, "exponential")
    band = ss.reliability(ONE, ss.Standby(fitted, switch_failure=(0.01, 0.1)), TIMES).confidence_band()
    short, long = fitted.confidence_limits()["scale"]
    assert band.failure_upper == pytest.approx(by_chain(TIMES / short, 1, 1, 0, 0.1, 0), rel=1e-6)
    assert band.failure_lower == pytest.approx(by_chain(TIMES / long, 1, 1, 0, 0.01, 0), rel=1e-6)


@pytest.mark.parametrize(
    ("life", "options", "message"),
    [
        (WEIBULL, {"spares": -1}, "spares=-1"),
        (WEIBULL, {"spares": 1000}, "at most 200"),
        (WEIBULL, {"spares": 60}, "at most 50"),
        (WEIBULL, {"needed": 0}, "needed=0"),
        (WEIBULL, {"dormancy": 2}, "dormancy=2"),
        (WEIBULL, {"switch_failure": (-0.1, 0.1)}, "switch_failure"),
        (WEIBULL, {"common_cause": 5}, "common_cause"),
        (WEIBULL, {"spares": 2, "dormancy": (0.1, 0.2), "switch_failure": 0.1}, "has no bounds"),
        (0.9, {}, "plain probability"),
        (ss.NPI(RECORDS), {}, "not independent"),
        (ss.BetaFactor(WEIBULL, 0.1), {}, "common_cause="),
        (ss.Repaired(mtbf=10, mttr=1), {}, "no lifetime"),
        (ss.Standby(ss.fit(RECORDS)), {}, "error of a fit"),
        (stats.poisson(30), {}, "does not jump"),
    ],
)
def test_refusals(life, options, message):
    with pytest.raises(ss.InputError, match=message):
        failure(ss.Standby(life, **options))
