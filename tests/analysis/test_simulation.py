import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import survsig as ss
from tests.published import HYDRO_BOXES, hydro_plant, k_of_n, six_components
from tests.random_systems import any_system

# The normal among the lifetimes is there for its mass at time 0.
pytestmark = pytest.mark.filterwarnings("ignore:.* gives negative lives")

TIMES = np.array([2, 0, 0.3, 1])
DATA = ss.Lifetimes([0.4, 0.9, 1.5, 2.5], censored=[0.7, 3])
LIFETIMES = [
    0.8,
    stats.weibull_min(2),
    stats.norm(1, 1),
    ss.PhaseType.coxian([2, 3]),
    ss.fit(DATA, "gamma"),
    ss.WeibullBayes(DATA, 1.5, scale=1, strength=1),
    ss.Posterior(stats.gamma, a=[1, 4], scale=0.5),
]
OTHERS = [
    ss.NPI(DATA),
    ss.Bayes(DATA),
    ss.Bayes(DATA.failures),
    ss.PriorSet(DATA, 2, (0.2, 0.9)),
    ss.PBox(stats.weibull_min, c=(1, 3), scale=(1, 2)),
    ss.PBox.between(stats.expon(), 0.7),
    ss.WeibullBayes(DATA, 1.5, scale=(1, 3), strength=2),
]
monotone_systems = any_system.filter(lambda drawn: drawn[1].is_monotone()).map(lambda drawn: drawn[0])


@given(monotone_systems, st.data())
def test_simulation_agrees_with_the_exact_curve(system, data):
    models = {kind: data.draw(st.sampled_from(LIFETIMES + OTHERS)) for kind in system.types}
    exact, found = (
        ss.reliability(system, models, TIMES),
        ss.simulate(system, models, TIMES, samples=1500, members=4, rng=0),
    )
    assert ((exact.lower >= 0) & (exact.lower <= exact.upper) & (exact.upper <= 1)).all()
    assert (np.abs(found.lower - exact.lower) < 5 * found.lower_error).all()
    assert (np.abs(found.upper - exact.upper) < 5 * found.upper_error).all()
    assert_allclose(found.failure_upper, 1 - found.lower, atol=1e-12)


def test_the_outer_loop_on_the_hydro_plant():
    times = [0.1, 0.4, 0.8]
    exact, found = (
        ss.reliability(hydro_plant(), HYDRO_BOXES, times),
        ss.simulate(hydro_plant(), HYDRO_BOXES, times, rng=1),
    )
    assert (
        np.abs(found.to_frame()[["lower", "upper"]].to_numpy().T - [exact.lower, exact.upper])
        < 4 * np.array([found.lower_error, found.upper_error])
    ).all(axis=None)


def test_standard_errors_are_the_spread_between_runs():
    signature = ss.survival_signature(six_components())
    runs = [ss.simulate(signature, stats.expon(), 0.5, samples=200, rng=seed) for seed in range(300)]
    assert np.std([run.sf for run in runs]) == pytest.approx(np.mean([run.standard_error for run in runs]), rel=0.12)
    assert ss.simulate(k_of_n(1, 9), 0.999, samples=100, rng=0).standard_error[0] == 0.01  # never 0 +/- 0


@settings(max_examples=settings().max_examples // 2)
@given(monotone_systems, st.booleans(), st.data())
def test_sampled_lifetimes_follow_the_curve(system, by_signature, data):
    models = {kind: data.draw(st.sampled_from(LIFETIMES)) for kind in system.types}
    lives = ss.sample_lifetimes(ss.survival_signature(system) if by_signature else system, models, 1500, rng=0)
    exact = ss.reliability(system, models, TIMES).sf
    assert (
        np.abs((lives[:, None] > TIMES).mean(axis=0) - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / 1500) + 1e-3
    ).all()


def test_one_seed_gives_one_result():
    assert_array_equal(*(ss.sample_lifetimes(six_components(), stats.expon(), 5, rng=7) for _ in range(2)))
    assert_array_equal(*(ss.simulate(six_components(), OTHERS[4], 1, samples=50, rng=7).upper for _ in range(2)))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ss.simulate(six_components(), 0.9, samples=0.5), "samples=0.5 must be a whole number"),
        (lambda: ss.simulate(six_components(), 0.9, rng="seed"), "rng='seed' must be a seed"),
        (lambda: ss.sample_lifetimes(six_components(), ss.NPI([1]), 5), "needs precise models"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()


def test_a_sample_that_would_not_fit_is_refused():
    with pytest.raises(ss.TooLargeError, match="ask for fewer"):
        ss.sample_lifetimes(ss.System.from_formula("s -- a -- t"), stats.expon(), 2**40)
