"""Repaired with any distributions, against closed forms, a chain of phases, a simulation and a peer."""

import numpy as np
import pytest
from scipy import integrate, linalg, special, stats

import survsig as ss
from survsig.components.trials import Trials
from survsig.errors import InputError

ONE = ss.System.from_formula("s -- a -- t")
LIVES = [310.0, 520, 640, 800, 905, 1010, 1180, 1300, 1420, 1750]


@pytest.mark.parametrize("mttr", [0.01, 30, 5000])
def test_erlang_times_agree_with_a_chain_of_phases(mttr):
    rates = np.array([3e-3] * 3 + [2 / mttr] * 2)
    generator = np.roll(np.diag(rates), 1, axis=1) - np.diag(rates)
    times = np.array([0, 1, 40, 700, 2048, 1e4, 1e6])
    phases = np.array([linalg.expm(generator * time)[0] for time in times])
    phases /= phases.sum(axis=1, keepdims=True)
    model = ss.Repaired(stats.gamma(3, scale=1000 / 3), stats.gamma(2, scale=mttr / 2))
    expected = np.array([phases[:, 3:].sum(axis=1), phases[:, :3].sum(axis=1)])
    assert model._probabilities(times, False) == pytest.approx(expected, rel=3e-8, abs=0)
    assert model._density(times) == pytest.approx(3e-3 * phases[:, 2], rel=3e-8, abs=0)


@pytest.mark.parametrize(("shape", "repair"), [(1, 8), (1, 900), (0.5, 8), (40, 100)])
def test_a_fixed_repair_agrees_with_sums_of_gamma_lives(shape, repair):
    times = np.array([1e-3, repair, repair + 0.01, 2.5 * repair, 1100, 6000])
    failures = np.arange(1, 400)[:, None]
    ran = stats.gamma(shape * failures, scale=1000 / shape)
    down = (ran.cdf(times - (failures - 1) * repair) - ran.cdf(times - failures * repair)).sum(axis=0)
    model = ss.Repaired(stats.gamma(shape, scale=1000 / shape), repair)
    assert ss.availability(ONE, model, times).failure == pytest.approx(down, rel=1e-7, abs=0)
    smooth = np.delete(times, 1)
    rates = ran.pdf(smooth - (failures - 1) * repair).sum(axis=0)
    assert model._density(smooth) == pytest.approx(rates, rel=1e-7, abs=0)


def test_skewed_times_agree_with_a_simulation():
    life, repair = stats.weibull_min(0.7, 20, 100), stats.lognorm(1.2, scale=15)
    rng = np.random.default_rng(0)
    spells = np.stack([own.rvs((100_000, 16), random_state=rng) for own in (life, repair)], axis=2)
    changes = spells.reshape(100_000, -1).cumsum(axis=1)
    times = np.array([25, 60, 150, 320])
    down = [((changes <= time).sum(axis=1) % 2).mean() for time in times]
    assert ss.availability(ONE, ss.Repaired(life, repair), times).failure == pytest.approx(down, abs=0.004)


def test_a_bridge_agrees_with_repyability():
    bridge = ss.System.from_formula("s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b")
    model = ss.Repaired(stats.weibull_min(2.5, scale=1000), stats.lognorm(0.8, scale=30))
    found = ss.availability(bridge, model, [500, 1000, 3000]).failure
    assert found == pytest.approx([0.001671615857317975, 0.0049906507617550645, 0.004102867044321346], rel=1e-4)
    summary = ss.availability(bridge, model).summary(year=1).set_index("quantity")["lower"]
    assert summary["Unavailability"] == pytest.approx(0.0041158892495481185, rel=1e-9)
    assert summary["Outages a year"] == pytest.approx(0.0002025903052720081, rel=1e-9)


def test_the_long_run_takes_ranges_and_a_given_time_does_not():
    model = ss.Repaired(ss.PBox(stats.weibull_min, c=2, scale=(100, 200)), (4, 8))
    band = ss.availability(ONE, model)
    means = np.array([100, 200]) * special.gamma(1.5)
    assert [band.lower[0], band.upper[0]] == pytest.approx(means / (means + np.array([8, 4])), rel=1e-10)
    with pytest.raises(InputError, match="no bounds"):
        ss.availability(ONE, model, 50)


def test_what_cannot_be_solved_is_refused():
    with pytest.raises(InputError, match="has jumps"):
        ss.availability(ONE, ss.Repaired(stats.poisson(20), mttr=1), 50)
    with pytest.raises(InputError, match="cannot be solved accurately at time 1e"):
        ss.availability(ONE, ss.Repaired(stats.uniform(100, 0.01), 1), 1e6)
    with pytest.raises(InputError, match="MTTR inf"):
        ss.availability(ONE, ss.Repaired(mtbf=100, repair=stats.lomax(0.5)))


@pytest.mark.parametrize("family", ["weibull", "lognormal", "gamma"])
def test_each_draw_of_a_fit_is_solved_like_its_distribution(family):
    model = ss.Repaired(ss.fit(LIVES, family), stats.lognorm(0.5, scale=20))
    (use,) = model._fits()
    draws = use.fit._error.draws(np.array([[0.01, 0.9], [0.5, 0.5], [0.999, 0.02]]), False)
    times = np.array([0, 200, 2500, np.inf])
    trials = Trials(np.tile(times, 3), {use.key: draws.taken(np.arange(3).repeat(4))})
    drawn = model._in_trials(trials)
    down, rates = drawn._probabilities(trials.numbers, False)[0], drawn._density(trials.numbers)
    for draw, (spread, location) in enumerate(zip(draws.spreads, draws.locations, strict=True)):
        life = draws.family.scipy_family(**draws.family.parameters(spread, location))
        exact = ss.Repaired(life, stats.lognorm(0.5, scale=20))
        assert down.reshape(3, 4)[draw] == pytest.approx(exact._probabilities(times, False)[0], rel=2e-3)
        assert rates.reshape(3, 4)[draw, 1:] == pytest.approx(exact._density(times[1:]), rel=2e-3)


def test_the_long_run_of_a_fit_has_the_limits_of_its_mean_life():
    life = ss.fit(LIVES, "weibull")
    means = np.array(life.mean_life_limits(0.9))
    band = ss.availability(ONE, ss.Repaired(life, mttr=20)).confidence_band(0.9)
    assert [1 - band.lower[0], 1 - band.upper[0]] == pytest.approx(20 / (means + 20), rel=1e-3)


@pytest.mark.parametrize("shape", [12, 40])
def test_a_steep_life_keeps_its_digits_in_the_first_exponential_repair(shape):
    life = stats.weibull_min(shape, scale=1000)
    times = np.array([0.01, 10, 90, 300])
    expected = [
        integrate.quad(lambda u, t=time: life.pdf(u) * np.exp((u - t) / 20), 0, time, epsabs=0, epsrel=1e-12)[0]
        for time in times
    ]
    assert ss.Repaired(life, mttr=20)._probabilities(times, False)[0] == pytest.approx(expected, rel=1e-8, abs=0)
