import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import survsig as ss
from tests.brute_force import Truth
from tests.random_systems import KINDS, any_system
from tests.sample_systems import grid_of_nodes, six_components

small = st.one_of(KINDS["function"], KINDS["fault-tree-with-negation"], KINDS["efficiency"], KINDS["both"]).filter(
    lambda drawn: 0 < len(drawn[1].names) <= 4
)


def assert_is(signature, types, works):
    expected = Truth({name: types.get(name, []) for name in signature.types}, works).fractions()
    assert {name for name, members in types.items() if members} <= set(signature.types)
    assert np.array_equal(signature.fractions(), expected)
    assert np.allclose([signature.values, signature.failure], np.array([expected, 1 - expected], float), 1e-13, 0)


@given(small, st.lists(small, min_size=1, max_size=2))
def test_modules_in_any_system(outer, inner):
    modules = dict(zip(outer[0].components, inner, strict=False))
    types = {kind: [name for name in members if name not in modules] for kind, members in outer[1].types.items()}
    for place, (_, truth) in modules.items():
        for kind, members in truth.types.items():
            types[kind] = types.get(kind, []) + [f"{place}/{name}" for name in members]

    def works(state):
        up = {p for p, (_, own) in modules.items() if own.works({n for n in own.names if f"{p}/{n}" in state})}
        return outer[1].works(up | (state & outer[1].names))

    assert_is(ss.compose(outer[0], {place: system for place, (system, _) in modules.items()}), types, works)


def test_thousands_of_components_keep_their_small_probabilities():
    group = ss.survival_signature(ss.System.from_blocks(ss.parallel(range(30))))
    whole = ss.series_of([group] * 50)
    assert (whole.sizes, whole.method) == ((1500,), "exact")
    assert whole.failure[1470] == pytest.approx(50 / math.comb(1500, 30), rel=1e-12)
    assert ss.reliability(whole, 0.9).failure == pytest.approx(50e-30, rel=1e-11)
    assert ss.reliability(ss.parallel_of(whole, whole), 0.9).failure == pytest.approx(2500e-60, rel=1e-11)


def test_bounded_modules_give_bounds():
    exact, bounds = (ss.survival_signature(grid_of_nodes(5, 2), **o) for o in ({}, {"method": "bounds", "width": 4}))
    truth, enclosing = (ss.series_of(module, six_components(), module) for module in (exact, bounds))
    assert (enclosing.method, enclosing.is_precise, enclosing.types) == ("bounds", False, ("0", "1", "a", "b"))
    assert (enclosing.lower <= truth.values).all()
    assert (truth.values <= enclosing.upper).all()
    pooled = ss.merge_types(enclosing, {"all": enclosing.types})
    assert ss.reliability(pooled, 0.8).lower == pytest.approx(ss.reliability(enclosing, 0.8).lower, rel=1e-12)
    with pytest.raises(ss.InputError, match="bounds of 'a' need a monotone system"):
        ss.compose(ss.System.from_fault_tree({"top": ("xor", "a", "b")}), {"a": bounds})


@given(any_system, st.data())
def test_merging_types(drawn, data):
    system, truth = drawn
    merged = data.draw(st.lists(st.sampled_from(sorted(truth.types)), min_size=1, unique=True))
    new = data.draw(st.sampled_from("AZ"))
    types = {kind: list(members) for kind, members in truth.types.items() if kind not in merged}
    types[new] = types.get(new, []) + [name for kind in merged for name in truth.types[kind]]
    assert_is(ss.merge_types(system, {new: merged}), types, truth.works)


@given(any_system, st.data())
def test_changing_the_type_of_one_component(drawn, data):
    system, truth = drawn
    assume(truth.names)
    name, new = data.draw(st.sampled_from(sorted(truth.names))), data.draw(st.sampled_from("ABZ"))
    sides = {"if_working": system.condition(working=[name]), "if_failed": system.condition(failed=[name])}
    known = {key: sides[key] for key in data.draw(st.sampled_from([["if_working"], ["if_failed"], list(sides)]))}
    old = next(kind for kind, members in truth.types.items() if name in members)
    types = {kind: [own for own in members if own != name] for kind, members in truth.types.items()}
    types[new] = [*types.get(new, []), name]
    assert_is(ss.change_type(system, old, new, **known), types, truth.works)


def test_changing_a_type_within_bounds():
    system = grid_of_nodes(5, 1)
    sides = {"if_working": system.condition(working=7), "if_failed": system.condition(failed=7)}
    bounds = {key: ss.survival_signature(side, "bounds", width=4) for key, side in sides.items()}
    truth, enclosing = (ss.change_type(system, 0, "new", **known) for known in (sides, bounds))
    assert (enclosing.lower <= truth.values).all()
    assert (truth.values <= enclosing.upper).all()
    with pytest.raises(ss.InputError, match="give both if_working and if_failed"):
        ss.change_type(system, 0, "new", if_failed=bounds["if_failed"])


def test_mixtures_of_systems_stay_exact():
    mixture = ss.SurvivalSignature(["a"], [0, "1/3", 1])
    assert ss.parallel_of(mixture, mixture).fractions()[2] == (2 + 4 * (1 - Fraction(2, 3) ** 2)) / 6


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: ss.compose(s, {"9": s}), "no component '9'"),
        (lambda s: ss.compose(s, {1: 0.9}), "the module '1' is a float"),
        (lambda s: ss.compose(s, {1: s, "1": s}), "two modules"),
        (lambda s: ss.compose(s, [s]), "must map"),
        (lambda s: ss.series_of(), "no module"),
        (lambda s: ss.series_of(s, ss.survival_signature(s, "sample", samples=5)), "error would be lost"),
        (lambda s: ss.merge_types(s, {"x": ["a", "c"]}), "no type 'c'"),
        (lambda s: ss.merge_types(s, {"x": "a", "y": "a"}), "both 'x' and 'y'"),
        (lambda s: ss.change_type(s, "a", "x"), "if_working or if_failed"),
        (lambda s: ss.change_type(s, "a", "x", if_failed=s.condition(failed=3)), "leave out just the one"),
        (lambda s: ss.change_type(s, "a", "x", if_failed=s.condition(working=1)), "if_failed cannot be part"),
        (
            lambda s: ss.change_type(s, "a", "x", if_failed=s.condition(failed=1), if_working=s.condition(working=2)),
            "contradicts",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ss.InputError, match=message):
        call(six_components())
