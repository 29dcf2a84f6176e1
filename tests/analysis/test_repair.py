import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given, settings
from numpy.testing import assert_allclose
from scipy import linalg, stats

import survsig as ss
from survsig.analysis.repair import chain_life, mttf
from tests.published import SIX, grid, k_of_n
from tests.random_systems import any_system

TYPES = {"pump": [1, 2, 5], "valve": [3, 4, 6]}
RATES = [
    ({"pump": 0.5, "valve": 2}, {"pump": 3, "valve": 10}),
    ({"pump": 0.5, "valve": 2}, {"pump": 0, "valve": 10}),
    ({"pump": 1, "valve": 0}, {"pump": 4, "valve": 0}),
    ({"pump": 30, "valve": 30}, {"pump": 1, "valve": 1}),
]
TIMES = [0, 0.01, 0.3, 2, 7]


@pytest.fixture(params=["dense", "sparse"])
def method(request, monkeypatch):
    if request.param == "sparse":
        monkeypatch.setattr(chain_life, "_FEW_PHASES", 0)
        monkeypatch.setattr(chain_life, "_MOST_PHASES", 0)
        monkeypatch.setattr(mttf, "_SPARSE_COST", 1e-9)
        monkeypatch.setattr(mttf, "by_elimination", None)


def whole_chain(system, failure, repairs):
    """The generator on every state, the first with all working; which states work; and the states."""
    kind = {name: kind for kind, members in system.types.items() for name in members}
    states = list(itertools.product([True, False], repeat=len(kind)))
    rates = np.zeros((len(states), len(states)), object)
    for row, state in enumerate(states):
        for place, name in enumerate(system.components):
            other = (*state[:place], not state[place], *state[place + 1 :])
            rates[row, states.index(other)] = Fraction((failure if state[place] else repairs)[kind[name]])
    works = np.array([system.evaluate(dict(zip(system.components, state, strict=True))) for state in states])
    return rates - np.diag(rates.sum(axis=1)), works, np.array(states)


def exact_mean(rates, works):
    rows = np.column_stack([-rates[np.ix_(works, works)], np.full(works.sum(), Fraction(1))])
    for pivot in range(len(rows) - 1, 0, -1):
        rows[:pivot] -= np.outer(rows[:pivot, pivot] / rows[pivot, pivot], rows[pivot])
    return float(rows[0, -1] / rows[0, 0])


@pytest.mark.parametrize("rates", RATES)
def test_against_the_chain_on_all_states(rates, method):
    system = ss.System.from_formula(SIX, TYPES)
    exact, works, _ = whole_chain(system, *rates)
    model, whole = ss.Repairable(system, *rates), exact.astype(float)
    occupancy = np.array([linalg.expm(whole * time)[0] for time in TIMES])
    assert_allclose(model.availability(TIMES).sf, occupancy @ works, atol=1e-12)
    assert_allclose(model.failure_frequency(TIMES), (occupancy * works) @ whole @ ~works, atol=1e-11)
    inner = whole[np.ix_(works, works)]
    assert_allclose(model.reliability(TIMES).sf, [linalg.expm(inner * time)[0].sum() for time in TIMES], rtol=1e-9)
    assert_allclose(model.mean_time_to_failure(), exact_mean(exact, works), rtol=1e-12)


@settings(max_examples=40)
@given(any_system)
def test_merging_states_changes_nothing(drawn):
    system, truth = drawn
    assume(truth.is_monotone() and truth.table[truth.names] and not truth.table[frozenset()])
    model = ss.Repairable(system, {kind: 1 + place % 2 for place, kind in enumerate(system.types)}, 3)
    inner = model.generator().toarray()[:-1, :-1]
    assert len(inner) == sum(truth.table.values())
    assert_allclose(model.mean_time_to_failure(), linalg.solve(-inner, np.ones(len(inner)))[0], rtol=1e-9)


def test_generator_and_states():
    system = ss.System.from_formula(SIX, TYPES)
    whole, works, states = whole_chain(system, *RATES[0])
    model = ss.Repairable(system, *RATES[0])
    generator = model.generator().toarray()
    assert np.array_equal(model.states, states[works])
    assert_allclose(generator[:-1, :-1], whole[np.ix_(works, works)].astype(float))
    assert_allclose(generator.sum(axis=1), 0, atol=1e-13)
    assert not generator[-1].any()
    assert_allclose(model.time_to_failure().mean(), exact_mean(whole, works), rtol=1e-11)


def test_rare_failures_keep_their_digits(method):
    system = ss.System.from_formula("s -- a:b:c -- d:e:f -- t", {"x": list("abd"), "y": list("cef")})
    rates = {"x": 2.0**-24, "y": 2.0**-22}, {"x": 1, "y": 0.25}
    model, mean = ss.Repairable(system, *rates), exact_mean(*whole_chain(system, *rates)[:2])
    assert mean > 1e18
    assert_allclose(model.mean_time_to_failure(), mean, rtol=1e-12)
    # Long after the first repairs, failures come at a constant rate.
    times = np.array([1e12, mean, 30 * mean])
    assert_allclose(model.reliability(times).failure, -np.expm1(-times / mean), rtol=1e-9)
    assert_allclose(model.reliability(times).sf, np.exp(-times / mean), rtol=1e-9)
    assert model.reliability(np.inf).sf == 0
    x, y = (rates[0][kind] / (rates[0][kind] + rates[1][kind]) for kind in "xy")
    assert_allclose(model.availability().failure, x * x * y + x * y * y, rtol=1e-12)


def birth_and_death_mean(needed, size, failure, repairs):
    steps = [0.0]
    for failed in range(size - needed + 1):
        steps.append((1 + failed * repairs * steps[-1]) / ((size - failed) * failure))
    return sum(steps)


@pytest.mark.parametrize(("needed", "size"), [(98, 100), (4, 14)])
def test_k_out_of_n(needed, size):
    model = ss.Repairable(k_of_n(needed, size), 0.01, 2)
    assert_allclose(model.mean_time_to_failure(), birth_and_death_mean(needed, size, 0.01, 2), rtol=1e-12)
    assert repr(model.time_to_failure()) == f"<PhaseType of {size - needed + 1} phases>"


def test_without_repair_it_is_the_ordinary_curve():
    system = grid(3, 2)
    rates = dict(zip(system.types, (1, 3), strict=True))
    curve = ss.reliability(system, {kind: stats.expon(scale=1 / rate) for kind, rate in rates.items()}, TIMES)
    model = ss.Repairable(system, rates, 0)
    for band in (model.reliability(TIMES), model.availability(TIMES)):
        assert_allclose([band.sf, band.failure], [curve.sf, curve.failure], rtol=1e-10)
    assert_allclose(model.mean_time_to_failure(), curve.mean_life(), rtol=1e-10)


def test_up_and_down_times_of_a_pair():
    pair = ss.Repairable(k_of_n(1, 2), 1, 9)
    assert_allclose([pair.mean_down_time(), pair.mean_up_time()], [1 / 18, 99 / 18])


def test_availability_needs_no_list_of_states():
    model = ss.Repairable(grid(8), 1, 9)
    assert_allclose(model.availability().sf, 0.9756612644820716, rtol=1e-13)
    with pytest.raises(ss.TooLargeError, match="use availability"):
        model.generator()


def test_a_system_that_cannot_fail(method):
    for failure in (0, {"a": 0, "b": 1}):
        model = ss.Repairable(ss.System.from_formula("s -- a:b -- t", {"a": "a", "b": "b"}), failure, 1)
        assert model.mean_time_to_failure() == math.inf
        assert model.reliability([5, np.inf]).sf.tolist() == model.availability([5, np.inf]).sf.tolist() == [1, 1]
        with pytest.raises(ss.InputError, match="always works"):
            model.mean_up_time()


@pytest.mark.parametrize(
    ("failure", "message"),
    [
        (-1, "failure_rate is -1"),
        (np.nan, "failure_rate is nan"),
        ([1, 2], "one finite rate"),
        ({"pump": 1}, "no rate for the type 'valve'"),
        ({"pump": 1, "valve": 1, "vale": 1}, "did you mean 'valve'"),
    ],
)
def test_bad_rates(failure, message):
    with pytest.raises(ss.InputError, match=message):
        ss.Repairable(ss.System.from_formula(SIX, TYPES), failure, 1)


def test_a_system_that_is_not_monotone_has_only_an_availability():
    model = ss.Repairable(ss.System.from_function(lambda state: state["a"] != state["b"], ["a", "b"]), 1, 3)
    assert_allclose(model.availability().sf, 2 * 0.25 * 0.75)
    with pytest.raises(ss.InputError, match="needs a monotone system"):
        model.mean_time_to_failure()
