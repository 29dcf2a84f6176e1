"""Simulation, sensitivity, imprecision and comparison under a dependence model."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests.dependence.draws import TIES, assert_near

SYSTEM = ss.System.from_formula(
    "s -- a:b -- v:w -- t, s -- c -- x -- t", {"pump": ["a", "b", "c"], "valve": ["v", "w"], "pipe": "x"}
)
ONE, PAIR = (ss.System.from_formula(f"s -- {text} -- t") for text in ("a", "a:b"))
TIMES = np.array([3, 0, 0.4, 11])
BOX = ss.PBox(stats.expon, scale=(4, 9))


def models_with(shape=1.7, scale=6.0, valve=0.9, pipe=8.0):
    return {"pump": stats.weibull_min(shape, scale=scale), "valve": valve, "pipe": stats.expon(scale=pipe)}


def assert_simulated(structure, models):
    exact = ss.reliability(structure, models, TIMES)
    found = ss.simulate(structure, models, TIMES, samples=20_000, rng=0)
    assert (abs(found.lower - exact.lower) <= 4.5 * found.lower_error).all()
    assert (abs(found.upper - exact.upper) <= 4.5 * found.upper_error).all()


@pytest.mark.parametrize("family", TIES)
def test_simulation_agrees_with_the_integral(family):
    assert_simulated(SYSTEM, TIES[family](models_with()))
    imprecise = models_with() | {"pump": BOX, "valve": ss.BetaFactor(0.9, 0.2)}
    assert_simulated(ss.survival_signature(SYSTEM), TIES[family](imprecise, types=["pipe", "pump"]))


@pytest.mark.parametrize("family", TIES)
def test_drawn_lifetimes_follow_the_curve(family):
    nested = TIES[family](ss.Frailty(models_with(), 2, types="valve"), types=["pipe", "pump"])
    for structure, models in ((SYSTEM, TIES[family](models_with())), (ss.survival_signature(SYSTEM), nested)):
        lives = ss.sample_lifetimes(structure, models, 20_000, rng=1)
        assert_near(ss.reliability(structure, models, TIMES).sf, lives[:, None] > TIMES)


def test_lifetimes_under_a_frailty_reach_past_the_underflow_of_their_model():
    times = np.array([1, 1e3, 1e6, 1e12])
    lives = ss.sample_lifetimes(ONE, ss.Frailty(stats.expon(), 5), 5000, rng=0)
    assert_near((1 + 5 * times) ** -0.2, lives[:, None] > times)
    found = ss.simulate(ONE, ss.Frailty(stats.expon(), 5), times, rng=0)
    assert (abs(found.sf - (1 + 5 * times) ** -0.2) < 4.5 * found.standard_error).all()


def test_joint_counts_are_simulated_at_each_time_and_have_no_lives():
    table = np.random.default_rng(0).dirichlet(np.ones(12)).reshape(3, 4)
    others = {"pipe": stats.expon(scale=8)}

    def at_time(time):
        failed = np.zeros((3, 4))
        failed[0, 0] = 1
        return failed + np.exp(-time / 9) * (table - failed)

    for law in (table, at_time):
        assert_simulated(SYSTEM, ss.JointCounts(["valve", "pump"], law, others))
    joint = ss.JointCounts("component", [0.1, 0.2, 0.7])
    for call in (lambda: ss.sample_lifetimes(PAIR, joint, 5), lambda: ss.outlives(PAIR, PAIR, joint)):
        with pytest.raises(ss.InputError, match="does not fix the components' lives"):
            call()


@pytest.mark.parametrize("family", TIES)
@pytest.mark.parametrize("types", [None, ["valve", "pump"]])
def test_sensitivity_is_the_slope_of_the_curve(family, types):
    found = ss.sensitivity(SYSTEM, TIES[family](models_with(), types=types), TIMES).set_index(["type", "parameter"])
    for row, keyword, value in (
        (("pump", "c"), "shape", 1.7),
        (("pump", "scale"), "scale", 6),
        (("valve", "probability"), "valve", 0.9),
        (("pipe", "scale"), "pipe", 8),
    ):
        below, above = (
            ss.reliability(SYSTEM, TIES[family](models_with(**{keyword: value + step}), types=types), TIMES).sf
            for step in (-1e-5, 1e-5)
        )
        assert_allclose(found[found.index.isin([row])]["lower"], (above - below) / 2e-5, 1e-6, 1e-10)


def test_sensitivity_under_a_frailty_has_its_closed_form_or_is_refused():
    found = ss.sensitivity(ONE, ss.Frailty(stats.expon(scale=1), 1), [2, 300]).query("parameter == 'scale'")
    assert_allclose(found["lower"], [2 / 3**2, 300 / 301**2], 1e-10)
    with pytest.raises(ss.InputError, match="give earlier times"):
        ss.sensitivity(ONE, ss.Frailty(stats.expon(scale=1), 1), 1000)
    with pytest.raises(ss.InputError, match="do not bound a derivative"):
        ss.sensitivity(ONE, ss.Frailty(BOX, 1), 1)


@pytest.mark.parametrize("family", TIES)
def test_imprecision_is_what_pinning_a_type_takes_away(family):
    def width(**changed):
        curve = ss.reliability(SYSTEM, TIES[family](models | changed, types=["pump", "valve"]), 3)
        return curve.upper[0] - curve.lower[0]

    models = models_with() | {"valve": ss.PBox.between(0.8, 0.9), "pipe": ss.PBox.between(0.5, 0.7)}
    found = ss.imprecision(SYSTEM, TIES[family](models, types=["pump", "valve"]), 3).set_index("type")["widening"]
    expected = [0, width() - width(valve=0.85), width() - width(pipe=0.6)]
    assert_allclose(found[["pump", "valve", "pipe"]], expected, 1e-9, 1e-15)


def test_a_shared_frailty_leaves_a_race_of_exponentials_as_it_was():
    slow, fast = (ss.System.from_formula("s -- a -- t", {kind: "a"}) for kind in ("slow", "fast"))
    models = ss.Frailty({"slow": stats.expon(scale=3), "fast": stats.expon(scale=1)}, 3)
    with pytest.raises(ss.InputError, match="give samples="):
        ss.outlives(slow, fast, models)
    assert_allclose(ss.outlives(slow, fast, models, samples=10_000, rng=0), 0.75, atol=0.02)
    boxed = ss.Frailty({"slow": ss.PBox(stats.expon, scale=(2, 4)), "fast": stats.expon(scale=1)}, 0.3)
    assert_allclose(ss.outlives(slow, fast, boxed, samples=10_000, rng=0), [2 / 3, 0.8], atol=0.02)


def test_the_sensitivity_to_a_lone_component_spans_its_box():
    """The slope of exp(-1 / scale) falls as the scale goes from 4 to 9."""
    system = ss.System.from_formula("s -- v -- a:b -- t", {"pump": ["a", "b"], "valve": "v"})
    slopes = np.exp(-1 / np.array([9, 4])) / [81, 16]
    for models in ({"pump": 0.9, "valve": BOX}, ss.JointCounts("pump", [0.01, 0.18, 0.81], {"valve": BOX})):
        found = ss.sensitivity(system, models, 1).query("parameter == 'scale'")
        assert_allclose(found[["lower", "upper"]].to_numpy()[0], 0.99 * slopes, 1e-9)
