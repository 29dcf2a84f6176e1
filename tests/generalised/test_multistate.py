import math
import random

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import linalg, stats

import survsig as ss
from survsig import MultiStateSignature, MultiStateSystem
from tests import published
from tests.generalised import cases

STATES = {"A": 3, "B": 2, "C": 4}
CHANCES = {"A": [0.1, 0.3, 0.6], "B": [0.25, 0.75], "C": [0.1, 0.2, 0.3, 0.4]}
RULES = {"min": min, "max": max, "sum": lambda *states: sum(states)}


def random_part(rng, kinds):
    """Any function of the components' states, seldom a monotone one."""
    names = rng.sample(sorted(kinds), len(kinds))
    table = {
        tuple(state.values()): rng.randrange(3) for state in cases.all_states({n: STATES[kinds[n]] for n in names})
    }

    def function(state):
        return table[tuple(state[name] for name in names)]

    types = cases.by_type(kinds)
    return MultiStateSystem.from_function(function, names, types, states={k: STATES[k] for k in types}), function


def check_against_every_state(system, function, signatures=(), counts=STATES):
    kinds = {name: kind for kind, names in system.types.items() for name in names}
    states = cases.all_states({name: counts[kind] for name, kind in kinds.items()})
    outcomes, probabilities = list(map(function, states)), {name: CHANCES[kind] for name, kind in kinds.items()}
    assert [system.evaluate(state) for state in states] == outcomes
    for signature in (system.signature(), *signatures):
        groups = [(system.types[kind], own) for kind in signature.types for own in range(counts[kind])]
        keys = (tuple(sum(state[name] == own for name in names) for names, own in groups) for state in states)
        expected = cases.averages(zip(keys, np.eye(signature.states)[outcomes], strict=True))
        cases.assert_same_table(cases.rows_of(signature.to_frame(), signature.states), expected)
    if counts is STATES:
        for own in (system, system.signature(), *signatures):
            expected = np.bincount(outcomes, [cases.probability(state, probabilities) for state in states], own.states)
            assert_allclose(own.state_probabilities(cases.models_for(own, CHANCES))["probability"], expected, 1e-12)
    steps = ((s, s | {n: s[n] + 1}) for s in states for n in s if s[n] + 1 < counts[kinds[n]])
    assert system.is_monotone == all(function(low) <= function(high) for low, high in steps)


@pytest.mark.parametrize("seed", range(16))
def test_subsystems_combine_as_systems_and_as_signatures(seed, any_size):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, 5, "ABC")
    parts = [random_part(rng, {name: kinds[name] for name in names}) for names in ("ab", "cd", "e")]
    rule = rng.choice([*RULES, lambda a, b, c: (a + 2 * b * c) % 4])
    system = MultiStateSystem.combine([part for part, _ in parts], rule)
    joined = MultiStateSignature.combine([part.signature() for part, _ in parts], rule)
    check_against_every_state(system, lambda state: RULES.get(rule, rule)(*(own(state) for _, own in parts)), [joined])


@pytest.mark.parametrize("seed", range(10))
def test_subsystems_may_share_components(seed, any_size):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, 5, "ABC")
    (one, f), (other, g) = (random_part(rng, dict(rng.sample(sorted(kinds.items()), 4))) for _ in range(2))
    system = MultiStateSystem.combine([one, other], "sum")
    check_against_every_state(system, lambda state: f(state) + g(state))

    kinds = {name: kinds[name] for name in system.components}
    probabilities = {name: CHANCES[kind] for name, kind in kinds.items()}
    good = [state for state in cases.all_states({n: STATES[k] for n, k in kinds.items()}) if f(state) + g(state) >= 2]
    for row in system.importance(cases.models_for(system, CHANCES), state=2).itertuples():
        step = np.diff(np.eye(STATES[kinds[row.component]]), axis=0)[row.component_state - 1]
        assert row.birnbaum == pytest.approx(
            sum(cases.probability(s, probabilities | {row.component: step}) for s in good)
        )


@pytest.mark.parametrize("seed", range(8))
def test_a_binary_structure_for_each_state(seed):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, 5)
    (low, f), (high, g) = (cases.random_system(rng, kinds) for _ in range(2))
    for given, tests in (([low, high], (f, g)), (low, (f, f))):

        def function(state, tests=tests):
            first, second = (works({n for n in state if state[n] > own}) for own, works in enumerate(tests))
            return first + (first and second)

        system = MultiStateSystem.from_system(given, 3)
        check_against_every_state(system, function, counts={"A": 3, "B": 3})
        assert system.signature().is_monotone


def test_two_states_give_the_ordinary_signature(engine_mode):
    system, models = published.six_components(), {"pump": stats.weibull_min(2), "valve": 0.9}
    ordinary, binary = ss.survival_signature(system), MultiStateSystem.from_system(system, 2)
    assert_allclose(binary.signature().values, [ordinary.failure, ordinary.values], 1e-14)
    for own in (binary, binary.signature()):
        assert own.reliability(models).mean_life() == pytest.approx(ss.reliability(system, models).mean_life())
    twice = ss.System.from_formula("s -- 1 -- 2:3 -- t, s -- 4 -- 5:6 -- t")
    once = ss.survival_signature(ss.System.from_formula("s -- 1 -- 2:3 -- t"))
    assert_allclose(MultiStateSignature.combine([once, once], max).values[1], ss.survival_signature(twice).values)


PUMPS = [MultiStateSystem.component(name, "pump", states=3) for name in "ab"]
PAIR = MultiStateSystem.combine(PUMPS, "max")
WEARING = ss.StateModel.from_rates([[0, 0, 0], [2, 0, 0], [0, 1, 0]])


def test_markov_components():
    generator = np.array([[-0.5, 0, 0.5], [2, -3, 1], [0.1, 1, -1.1]])
    found = ss.StateModel.from_rates(generator, [0, 0.5, 0.5]).probabilities(0.7)[0]
    assert_allclose(found, [0, 0.5, 0.5] @ linalg.expm(0.7 * generator))
    assert PAIR.reliability(WEARING, state=2).mean_life() == pytest.approx(1.5)
    assert PUMPS[0].reliability(WEARING).mean_life() == pytest.approx(1.5)
    for own in (PAIR, PAIR.signature()):
        assert own.reliability(WEARING, 1e-10).failure[0] == pytest.approx(1e-40, rel=1e-8, abs=0)


def test_components_from_nested_lifetimes():
    model = ss.StateModel.from_lifetimes([stats.expon(scale=2), stats.expon(scale=1)])
    assert_allclose(model.probabilities(2)[0], [1 - math.exp(-1), math.exp(-1) - math.exp(-2), math.exp(-2)])
    assert_allclose(model.probabilities(1e-20)[0], [5e-21, 5e-21, 1])


def test_boxes_give_bounds():
    model = ss.StateModel.from_lifetimes([ss.PBox.between(0.7, 0.9), ss.PBox.between(0.8, 0.95)])
    for own in (PAIR, PAIR.signature()):
        for state in (1, 2):  # each level narrows the other to between 0.8 and 0.9
            curve = own.reliability(model, state=state)
            assert_allclose([curve.failure_lower[0], curve.failure_upper[0]], [0.01, 0.04])
    with pytest.raises(ss.InputError, match="precise models"):
        PAIR.state_probabilities(model)
    with pytest.raises(ss.InputError, match="needs a monotone system"):
        FALLING.reliability(model)


def test_a_table_may_be_given():
    signature = MultiStateSignature({"pump": 2}, 3, PAIR.signature().values)
    assert signature.cells("pump").tolist() == [[2, 0, 0], [1, 1, 0], [1, 0, 1], [0, 2, 0], [0, 1, 1], [0, 0, 2]]
    assert signature.reliability([0.1, 0.2, 0.7], state=2).failure[0] == pytest.approx(0.09)


def test_sizes_out_of_reach_are_refused_with_the_estimate():
    parts = [MultiStateSystem.component(number, number % 8, states=3) for number in range(80)]
    series = MultiStateSystem.combine(parts, "min")
    with pytest.raises(ss.TooLargeError, match=f"{66**8:,} cells needs at least"):
        series.signature()
    assert series.reliability([0.01, 0.09, 0.9]).sf[0] == pytest.approx(0.99**80)
    with pytest.raises(ss.TooLargeError, match=r"10\^14.3 times"):
        MultiStateSystem.from_function(len, range(30), states=3)
    with pytest.raises(ss.TooLargeError, match=r"10\^38.2 cases"):
        MultiStateSystem.combine(parts, lambda *states: 0)


FALLING = MultiStateSystem.combine(PUMPS, lambda a, b: a + b == 2)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PAIR.reliability(0.9), "has 2 states and its components have 3"),
        (lambda: PAIR.reliability([0.5, 0.6, 0.1]), "sum to 1"),
        (lambda: PAIR.reliability({"pumps": WEARING}), "did you mean 'pump'"),
        (lambda: PAIR.reliability([stats.expon(), stats.expon()]), "from_lifetimes"),
        (lambda: PAIR.reliability(WEARING, state=3), "from 0 to 2"),
        (lambda: PAIR.reliability(WEARING).density, "no density"),
        (lambda: PAIR.reliability(ss.StateModel.from_rates(1 - np.eye(3)), 1).mean_life(), "can move up"),
        (lambda: FALLING.reliability(WEARING, 1).mean_life(), "monotone"),
        (lambda: FALLING.signature().reliability(WEARING, 1).mean_life(), "monotone"),
        (lambda: ss.StateModel.from_lifetimes([stats.expon(), stats.expon(scale=2)]).probabilities(1), "do not cross"),
        (lambda: ss.StateModel.from_rates([[1, 0], [0.1, 0.9]]), "diagonal"),
        (lambda: PAIR.evaluate({"a": 1}), "check 'b'"),
        (lambda: PAIR.evaluate({"a": 1, "b": 3}), "no state 3"),
        (lambda: MultiStateSystem.combine(PUMPS, "mean"), "not a function"),
        (lambda: MultiStateSystem.combine(PUMPS, lambda a, b: a / 2), "gives 0.5"),
        (lambda: MultiStateSystem.combine([PAIR, MultiStateSystem.component("c", "pump", states=2)], min), "3 states"),
        (lambda: MultiStateSystem.from_function(lambda state: state["z"], "a", states=2), "asks for 'z'"),
        (lambda: MultiStateSystem.from_system(published.six_components()), "states="),
        (lambda: MultiStateSignature({"pump": 2}, 3, [[1, 0], [0, 1]]), "shape"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()
