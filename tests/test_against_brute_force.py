from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests.random_systems import KINDS, any_system

CHANCES = {"A": Fraction(9, 10), "B": Fraction(1, 3), "C": 1 - Fraction(1, 10**9)}


def assert_same_signature(system, truth):
    signature, expected = ss.survival_signature(system), truth.fractions()
    assert signature.types == tuple(truth.types)
    assert signature.fractions().tolist() == expected.tolist()
    assert_allclose(signature.values, expected.astype(float), rtol=1e-14)
    assert_allclose(signature.failure, (1 - expected).astype(float), rtol=1e-14)
    return signature


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 2)
@given(data=st.data())
def test_signature_and_reliability(engine_mode, kind, data):
    system, truth = data.draw(KINDS[kind])
    signature = assert_same_signature(system, truth)
    models = {kind: CHANCES[kind] for kind in truth.types}
    expected = truth.probability(CHANCES)
    for structure in (system, signature):
        curve = ss.reliability(structure, models)
        assert_allclose([curve.sf[0], curve.failure[0]], [float(expected), float(1 - expected)], rtol=1e-13)


@pytest.mark.parametrize("kind", KINDS)
@given(data=st.data())
def test_structure(kind, data):
    system, truth = data.draw(KINDS[kind])
    state = data.draw(st.sampled_from(list(truth.table)))
    assert system.evaluate(state) == system.evaluate(failed=truth.names - state) == truth.table[state]
    assert set(system.irrelevant_components) == truth.irrelevant()
    assert system.is_monotone == ss.survival_signature(system).is_monotone == truth.is_monotone()
    assert system.is_coherent == (truth.is_monotone() and bool(truth.names) and not truth.irrelevant())
    if not truth.is_monotone():
        with pytest.raises(ss.InputError, match="minimal_cut_sets needs a monotone system"):
            system.minimal_cut_sets()
        return
    limit = data.draw(st.sampled_from([None, 0, 1, 2, 3]))
    for found, expected in [
        (list(system.minimal_path_sets(limit)), truth.minimal_paths()),
        (list(system.minimal_cut_sets(limit)), truth.dual().minimal_paths()),
    ]:
        assert set(found) == {members for members in expected if limit is None or len(members) <= limit}
        assert list(map(len, found)) == sorted(map(len, set(found)))


@settings(max_examples=3 * settings().max_examples)
@given(any_system, st.data())
def test_duals_and_conditions_in_any_sequence(drawn, data):
    system, truth = drawn
    for takes_dual in data.draw(st.lists(st.booleans(), min_size=1, max_size=3)):
        if takes_dual:
            system, truth = system.dual(), truth.dual()
        else:
            fates = {name: data.draw(st.sampled_from("--wf")) for name in sorted(truth.names)}
            working, failed = ({name for name in fates if fates[name] == fate} for fate in "wf")
            system, truth = system.condition(working=working, failed=failed), truth.given(working, failed)
    assert_same_signature(system, truth)
    assert set(system.irrelevant_components) == truth.irrelevant()
    assert system.is_monotone == truth.is_monotone()
    state = data.draw(st.sampled_from(list(truth.table)))
    assert system.evaluate({name: name in state for name in truth.names}) == truth.table[state]


@settings(max_examples=settings().max_examples // 3)
@given(any_system.filter(lambda drawn: drawn[1].is_monotone()))
def test_density(engine_mode, drawn):
    system, truth = drawn
    lives = {"A": stats.expon(scale=2), "B": stats.weibull_min(2), "C": stats.expon(scale=1e12)}
    probabilities = {kind: 1 - Fraction(life.cdf(0.5)) for kind, life in lives.items()}
    expected = sum(
        lives[kind].pdf(0.5) * truth.birnbaum(name, probabilities)
        for kind, names in truth.types.items()
        for name in names
    )
    for structure in (system, ss.survival_signature(system)):
        curve = ss.reliability(structure, {kind: lives[kind] for kind in truth.types}, np.full(5, 0.5))
        assert_allclose(curve.density, float(expected), rtol=1e-12)
