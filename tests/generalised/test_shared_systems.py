import math
import random

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests import published
from tests.generalised import cases
from tests.generalised.cases import LIVES, models_for


def random_systems(seed):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, 5)
    drawn = {name: cases.random_system(rng, kinds, rng.randint(2, 4)) for name in "XYZ"[: rng.randint(2, 3)]}
    shared = ss.SharedSystems({name: system for name, (system, _) in drawn.items()})
    return rng, shared, drawn, {name: kind for kind, names in shared.types.items() for name in names}


@pytest.mark.parametrize("seed", range(15))
def test_joint_and_conditional_survival_agree_with_every_history(seed):
    rng, shared, drawn, kinds = random_systems(seed)
    times = {name: [rng.choice([1, 2.5, 4, 7]) for _ in range(3)] for name in drawn}
    expected = []
    for row in range(3):
        moments = sorted({own[row] for own in times.values()})
        probabilities = {name: cases.between(LIVES[kind].sf(moments)) for name, kind in kinds.items()}
        patterns = np.zeros((2, 2, 2))
        for state in cases.all_states(dict.fromkeys(kinds, len(moments) + 1)):
            up = [
                works({n for n in state if state[n] > moments.index(times[s][row])}) for s, (_, works) in drawn.items()
            ]
            patterns[(*map(int, up), 1)[:3]] += cases.probability(state, probabilities)
        expected.append(patterns)
    joint, models = np.array(expected), models_for(shared)
    x, y, rest = {"X": times["X"]}, {"Y": times["Y"]}, {name: times[name] for name in times if name != "Y"}
    assert_allclose(shared.probability(models, working=times), joint[:, 1, 1, 1], 1e-12)
    assert_allclose(shared.probability(models, working=times, complement=True), 1 - joint[:, 1, 1, 1], 1e-9)
    assert_allclose(shared.probability(models, working=rest, failed=y), joint[:, 1, 0, 1], 1e-12)
    for keyword, state in (("given_failed", 0), ("given_working", 1)):
        conditional = joint[:, 1, state].sum(axis=1) / joint[:, :, state].sum(axis=(1, 2))
        assert_allclose(shared.probability(models, working=x, **{keyword: y}), conditional, 1e-12)


@pytest.mark.parametrize("seed", range(15))
def test_the_joint_signature_agrees_with_every_history(seed, any_size):
    rng, shared, drawn, kinds = random_systems(seed)
    order = rng.sample(sorted(drawn), len(drawn))
    users = {name: [own for own in order if name in drawn[own][0].components] for name in kinds}
    signature, pairs = shared.signature(order), []
    for state in cases.all_states({name: len(own) + 1 for name, own in users.items()}):
        up = {own: {n for n in state if own in users[n][: state[n]]} for own in order}
        key = tuple(len(up[own] & set(group)) for group in signature.groups.values() for own in users[group[0]])
        pairs.append((key, all(drawn[own][1](up[own]) for own in order)))
    cases.assert_same_table(cases.rows_of(signature.to_frame()), cases.averages(pairs))
    assert_allclose(signature.values + signature.failure, 1)


@pytest.mark.parametrize("seed", range(8))
def test_at_one_time_the_systems_are_one_system(seed):
    _, shared, drawn, kinds = random_systems(seed)
    for needed in range(1, len(drawn) + 1):
        whole = shared.to_system(needed)
        for state in cases.all_states(dict.fromkeys(kinds, 2)):
            up = {name for name in state if state[name]}
            assert whole.evaluate(state) == (sum(works(up) for _, works in drawn.values()) >= needed)
    together = shared.probability(models_for(shared), working=dict.fromkeys(drawn, 3))
    assert together == pytest.approx(ss.reliability(shared.to_system(), models_for(shared), 3).sf[0])


def test_with_nothing_shared_the_signatures_multiply():
    six, pair = published.six_components(), ss.System.from_formula("s -- a:b -- t", {"pump": ["a", "b"]})
    shared = ss.SharedSystems({"six": six, "pair": pair})
    signature = shared.signature()
    assert (shared.shared, list(signature.groups)) == ((), ["pump of six", "pump of pair", "valve of six"])
    expected = np.einsum("pv,q->pqv", *(ss.survival_signature(own).values for own in (six, pair)))
    assert_allclose(signature.values, expected)
    assert_allclose(shared.signature("six").values, ss.survival_signature(six).values)


SHARED = ss.SharedSystems({"A": ss.System.from_formula("s -- a:x -- t"), "B": ss.System.from_formula("s -- x -- t")})


def test_one_system_may_be_named_at_two_times():
    assert SHARED.probability(stats.expon(), working={"B": 3}, given_working={"B": 1}) == pytest.approx(math.exp(-2))
    assert math.isnan(SHARED.probability(stats.expon(), working={"B": 3}, given_failed={"B": 0}))


def test_what_is_given_must_have_a_chance_with_digits():
    found = SHARED.probability(stats.expon(), working={"B": [601, 745]}, given_working={"B": [600, 744]})
    assert found[0] == pytest.approx(math.exp(-1)) and math.isnan(found[1])


def test_a_short_time_after_a_long_one_keeps_its_digits():
    found = SHARED.probability(stats.weibull_min(2), failed={"B": 1 + 2**-40}, given_working={"B": 1})
    assert found == pytest.approx(2**-39, rel=1e-9, abs=0)
    left = ss.remaining_life(ss.System.from_formula("s -- a -- t"), stats.weibull_min(2), 1e-17, age=1)
    assert left.failure[0] == pytest.approx(2e-17, rel=1e-9, abs=0)


def test_times_in_a_series_belong_to_their_systems():
    bounds = SHARED.probability_bounds(ss.PBox(stats.expon, scale=(1, 2)), working=pd.Series({"B": 2.0}))
    assert_allclose(bounds, np.exp([-2, -1]))


def test_small_probabilities_keep_their_digits():
    found = SHARED.probability(stats.expon(scale=1e20), failed={"A": 2, "B": 1})
    assert found == pytest.approx(2e-40, rel=1e-12, abs=0)


@pytest.mark.parametrize("keyword", ["working", "failed"])
def test_a_box_is_bounded_by_its_ends(keyword):
    event = {keyword: {"A": 2, "B": 1}}
    ends = sorted(SHARED.probability(stats.expon(scale=scale), **event) for scale in (2, 5))
    assert_allclose(SHARED.probability_bounds(ss.PBox(stats.expon, scale=(2, 5)), **event), ends)


def test_models_that_learn_are_simulated():
    # With 2 of the 4 tested units alive at 3.5, and 3 at 1.5, the lives fall in the gaps with Dirichlet weights.
    event = {"working": {"A": 3.5, "B": 1.5}, "samples": 6000, "rng": 0}
    expected = [late / 5 + (1 / 5) * late / 6 for late in (2, 3)]
    assert_allclose(SHARED.probability_bounds(ss.NPI([1, 2, 4, 5]), **event), expected, atol=0.026)
    event, model = {"working": {"A": [1, 2]}, "given_failed": {"B": 1}}, stats.expon(scale=2)
    assert_allclose(SHARED.probability(model, **event, samples=40_000, rng=0), model.sf([1, 2]), atol=0.016)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.SharedSystems([]), "must map a name"),
        (lambda: SHARED.probability(0.9), "nothing is asked"),
        (lambda: SHARED.probability(0.9, working="A"), "must map systems to times"),
        (lambda: SHARED.probability(0.9, working={"C": 1}), "'C', which is no system"),
        (lambda: SHARED.probability(0.9, working={"A": [1, 2], "B": [1, 2, 3]}), r"lengths \[2, 3\]"),
        (lambda: SHARED.probability(ss.Bayes([1], {0: 2, 1: 1}), working={"A": 1}), "give a constant prior"),
        (lambda: SHARED.probability(ss.PBox.between(0.8, 0.9), working={"A": 1}), "probability_bounds"),
        (lambda: SHARED.probability_bounds(0.9, working={"A": 1}, failed={"B": 1}), "not a mix"),
        (lambda: SHARED.signature(["A", "C"]), "no system 'C'"),
        (lambda: SHARED.to_system(3), "more than the 2"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()
