"""Remaining life with an age for each component, against conditional survival worked out by hand."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import survsig as ss

PUMP, VALVE = stats.weibull_min(2, scale=10), stats.lognorm(0.5, scale=20)
MODELS = {"pump": PUMP, "valve": VALVE}
PLANT = ss.System.from_formula("s -- a:b:c -- v -- t", {"pump": ["a", "b", "c"], "valve": "v"})
TIMES = np.array([0.0, 0.5, 3, 12])


def further(life, age):
    return life.sf(age + TIMES) / life.sf(age)


@pytest.mark.parametrize("as_given", [dict, pd.Series])
def test_each_component_goes_on_from_its_own_age(as_given):
    curve = ss.remaining_life(PLANT, MODELS, TIMES, age=as_given({"b": 1, "pump": 7, "v": 15}))
    pumps = 1 - (1 - further(PUMP, 7)) ** 2 * (1 - further(PUMP, 1))
    assert curve.sf == pytest.approx(pumps * further(VALVE, 15), rel=1e-12)


def test_a_failed_component_needs_no_age():
    curve = ss.remaining_life(PLANT, MODELS, TIMES, age={"a": 0, "b": 4, "v": 2}, failed={"c": 30})
    pumps = 1 - (1 - further(PUMP, 0)) * (1 - further(PUMP, 4))
    assert curve.sf == pytest.approx(pumps * further(VALVE, 2), rel=1e-12)


def test_types_that_learn_from_their_history_may_differ_from_each_other():
    learning = ss.NPI([2, 5, 6, 9, 14])
    pumps = ss.System.from_formula("s -- a:b:c -- t")
    alone = ss.remaining_life(pumps, learning, TIMES, age=4, failed="c")
    curve = ss.remaining_life(PLANT, {**MODELS, "pump": learning}, TIMES, age={"pump": 4, "valve": 9}, failed="c")
    assert curve.lower == pytest.approx(alone.lower * further(VALVE, 9), rel=1e-12)
    assert curve.upper == pytest.approx(alone.upper * further(VALVE, 9), rel=1e-12)


def test_the_error_of_one_fit_does_not_average_out_over_ages():
    """An exponential life has no memory, so ages must not narrow the limits."""
    fit = ss.fit([3, 8, 11, 19, 40], "exponential")
    chain = ss.System.from_formula("s -- a -- b -- c -- d -- t")
    new = ss.reliability(chain, fit, 1).confidence_band()
    aged = ss.remaining_life(chain, fit, 1, age={"a": 0, "b": 1, "c": 2, "d": 3}).confidence_band()
    assert aged.lower <= new.lower * (1 + 1e-9)
    assert aged.upper >= new.upper * (1 - 1e-9)
    assert aged.lower == pytest.approx(new.lower, rel=0.1)


@pytest.mark.parametrize(
    ("models", "options", "message"),
    [
        (MODELS, {"age": {"a": 1, "v": 2}}, "none for 'b'.*'c'"),
        (MODELS, {"age": {"pump": 1, "v": 2, "w": 3}}, "no component 'w'"),
        (MODELS, {"age": {"pump": 1, "v": -2}}, r"age\['v'\]"),
        (MODELS, {"age": {"pump": 1, "v": 2}, "failed": {"a": 1.5}}, "'a' failed at 1.5, after the age 1"),
        (MODELS, {"age": {"pump": 1, "b": 1e4, "v": 2}}, "'b', of the type 'pump'.*check the age"),
        (ss.NPI([2, 5, 9]), {"age": {"pump": 1, "b": 0, "v": 2}}, "'pump' differ in age"),
        (ss.BetaFactor(PUMP, 0.1), {"age": {"pump": 1, "b": 0, "v": 2}}, "'pump' differ in age"),
        (ss.Frailty(MODELS, 0.5), {"age": {"pump": 1, "v": 2}}, "one history"),
    ],
)
def test_ages_that_cannot_be_used(models, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.remaining_life(PLANT, models, TIMES, **options)
