import math
from decimal import Decimal
from fractions import Fraction
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from survsig.components.counts import binomial
from tests.published import six_components

PAIR = ss.System.from_formula("s -- a:b -- t")


@pytest.mark.parametrize("number", [1, 0, 0.5, np.float32(0.5), np.int8(1), np.array(0.5), Fraction(1, 2), Decimal(1)])
def test_a_probability_may_be_any_number(number):
    assert ss.reliability(PAIR, number, [0, 5]).failure.tolist() == [(1 - float(number)) ** 2] * 2


@pytest.mark.parametrize(
    "model",
    [
        stats.expon(scale=2),
        2 * stats.make_distribution(stats.expon)(),
        SimpleNamespace(sf=lambda times: np.exp(-times / 2)),
        SimpleNamespace(sf=lambda time: math.exp(-time / 2)),
        SimpleNamespace(sf=lambda time: 1 if time == 0 else np.exp(-time / 2)),
    ],
)
def test_a_distribution_may_be_anything_with_sf(model):
    times = np.array([3, 0, 1.0])
    curve = ss.reliability(PAIR, model, times)
    assert_allclose(curve.sf, 1 - (1 - np.exp(-times / 2)) ** 2, rtol=1e-14)
    assert curve.mean_life() == pytest.approx(3, rel=1e-11)


def test_early_failure_keeps_its_digits():
    for model in (stats.expon(), SimpleNamespace(sf=lambda times: np.exp(-times), logsf=np.negative)):
        assert_allclose(ss.reliability(PAIR, model, 1e-30).failure, 1e-60, rtol=1e-14)


def test_models_are_matched_by_name():
    models = {"valve": 0.0, "pump": 0.5}
    for given in (models, pd.Series(models)):
        assert ss.reliability(six_components(), given).sf[0] == 0.125


def test_a_type_without_components_needs_no_model():
    system = six_components().condition(failed=[3, 4, 6])
    assert ss.reliability(ss.survival_signature(system), {"pump": 0.5}).sf[0] == 0.125


@pytest.mark.parametrize(
    "failing", [Fraction(1, 2), Fraction(1, 10**20), Fraction(999, 1000), Fraction(0), Fraction(1)]
)
@pytest.mark.parametrize("size", [0, 9, 300])
def test_binomial_terms(failing, size):
    expected = [float(math.comb(size, k) * (1 - failing) ** k * failing ** (size - k)) for k in range(size + 1)]
    assert_allclose(binomial(size, np.array([[failing], [1 - failing]], float))[0], expected, rtol=1e-13, atol=1e-300)


@pytest.mark.parametrize(
    ("models", "message"),
    [
        ({"pump": 0.9}, "no model for the type 'valve'"),
        ({"pump": 0.9, "valves": 0.9}, "'valves', but no such type: did you mean 'valve'"),
        ([0.9, 0.8], "by name, not by position"),
        ({"pump": 0.9, "valve": 90}, "the model of 'valve' is 90: a number is the probability of working"),
        (math.nan, "the model is nan"),
        (True, "the model is True"),
        ("0.9", "give a probability of working, a scipy distribution"),
        (stats.weibull_min, "with all its parameters"),
        (stats.expon(scale=[1, 2]), "no single number"),
        (stats.expon(scale=-1), r"sf\(0\) = nan: check its parameters"),
        (SimpleNamespace(sf=stats.expon().cdf), "must not rise"),
        (SimpleNamespace(sf=stats.expon().sf, cdf=stats.norm().cdf), "it must be 1 - sf"),
    ],
)
def test_bad_models(models, message):
    with pytest.raises(ss.InputError, match=message):
        ss.reliability(six_components(), models, [1, 2])
