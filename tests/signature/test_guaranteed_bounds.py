import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import survsig as ss
from survsig.engine.bounds.pruning import pruned
from survsig.engine.circuits.variable_orders import candidate_orders
from survsig.engine.runtime.job import Job
from survsig.structure.bounds import encloser
from tests.published import grid
from tests.random_systems import KINDS, any_system, derived
from tests.sample_systems import grid_of_nodes


def tangled_tree(seed, events, operators=("and", "or", "or", "atleast"), types=None):
    """Gates that share their inputs at random, so that no order of the events is good."""
    rng, gates, layer = random.Random(seed), {}, list(range(events))
    for size in (events, events // 2, events // 4, 3, 1):
        names = [f"g{len(gates) + number}" for number in range(size)]
        for name in names:
            operator = rng.choice(operators)
            gates[name] = (operator, *[2] * (operator == "atleast"), *rng.sample(layer, 2 if operator == "xor" else 3))
        layer = names
    return ss.System.from_fault_tree(gates, types, top=layer[0])


def assert_encloses(bounds, exact):
    assert (bounds.lower <= exact.values).all()
    assert (exact.values <= bounds.upper).all()
    assert (bounds.optimistic.failure <= exact.failure).all()
    assert (exact.failure <= bounds.pessimistic.failure).all()


@pytest.mark.parametrize("kind", [*KINDS, "derived"])
def test_bounds_enclose_every_state_and_meet_in_the_end(kind):
    @settings(max_examples=settings().max_examples // (1 if kind == "derived" else 3))
    @given(derived(any_system) if kind == "derived" else KINDS[kind], st.integers(1, 3))
    def check(drawn, width):
        system, truth = drawn
        lower, upper = system._encloser(np.tile([0.1, 0.6], (len(truth.names), 1)))(width, Job())
        for state, works in truth.table.items():
            working = [name in state for name in system.components]
            assert lower.evaluate(working) <= works <= upper.evaluate(working)
        bounds, fractions = ss.survival_signature(system, "bounds", width=width), truth.fractions()
        if bounds.method == "bounds":
            assert (bounds.lower <= fractions).all()
            assert (fractions <= bounds.upper).all()
        met = ss.survival_signature(system, "bounds")
        assert met.method == "exact"
        assert np.array_equal(met.fractions(), fractions)

    check()


@pytest.mark.parametrize("operators", [("and", "or", "or", "atleast"), ("and", "or", "xor", "nand", "atleast")])
@pytest.mark.parametrize("seed", range(6))
def test_pruned_circuits_enclose_the_circuit(seed, operators):
    system, rng = tangled_tree(seed, 40, operators), np.random.default_rng(seed)
    circuit = system._logic.circuit
    failed = np.tile([0.05, 0.5], (circuit.components, 1))
    enclosure = pruned(circuit, next(candidate_orders(circuit)), 30 + 30 * seed, failed, Job())
    assert not enclosure.is_exact
    for state in (rng.random((300, circuit.components)) > rng.random((300, 1))).tolist():
        assert enclosure.lower.evaluate(state) <= circuit.evaluate(state) <= enclosure.upper.evaluate(state)


@pytest.mark.parametrize(
    "make",
    [
        lambda: grid(6),
        lambda: grid_of_nodes(7, 2),
        lambda: grid_of_nodes(8, 1, directed=True),
        lambda: tangled_tree(1, 48),
        lambda: tangled_tree(2, 48, ("and", "or", "or", "xor")),
    ],
    ids=["links", "nodes", "directed", "tree", "negation"],
)
def test_bounds_tighten_with_the_width(make):
    exact = ss.survival_signature(make())
    loose, tight, met = (ss.survival_signature(make(), "bounds", width=width) for width in (4, 16, 10**6))
    assert (loose.method, loose.is_precise, met.method) == ("bounds", False, "exact")
    assert_encloses(loose, exact)
    assert_encloses(loose, tight.pessimistic)
    assert_encloses(loose, tight.optimistic)
    assert (tight.upper - tight.lower).sum() < (loose.upper - loose.lower).sum()
    assert np.allclose(met.failure, exact.failure, rtol=1e-12, atol=0)


def test_bounds_keep_to_a_memory_budget_that_the_exact_method_cannot(tmp_path):
    exact = ss.survival_signature(grid(8))
    with pytest.raises(ss.TooLargeError, match="method='bounds'"):
        ss.survival_signature(grid(8), memory="2MB")
    loose, tight = (ss.survival_signature(grid(8), "bounds", memory=size) for size in ("300kB", "2MB"))
    assert_encloses(tight, exact)
    assert_encloses(loose, tight.pessimistic)
    assert (np.diff(tight.lower) >= 0).all()
    tight.save(tmp_path / "bounds.json")
    loaded = ss.SurvivalSignature.load(tmp_path / "bounds.json")
    assert (loaded.method, loaded.upper.tolist()) == ("bounds", tight.upper.tolist())
    with pytest.raises(ss.TooLargeError, match="even the loosest bounds"):
        ss.survival_signature(grid(8), "bounds", memory=12_000)


@pytest.mark.slow
def test_a_time_limit_gives_the_bounds_found_so_far():
    signature = ss.survival_signature(grid(16), "bounds", seconds=1e-3)
    # Of all pairs of links, just the two at either terminal cut the grid.
    assert signature.optimistic.failure[-3] <= 2 / (480 * 479 / 2) <= signature.pessimistic.failure[-3]


@pytest.mark.parametrize(
    "models", [stats.expon(scale=20), ss.PBox(stats.expon, scale=(15, 25)), ss.NPI(np.arange(1, 40))], ids=type
)
def test_curves_enclose_the_exact_ones(models):
    times = [0, 0.01, 1.5, 5, 30]
    exact = ss.reliability(grid(7), models, times)
    bounds = ss.reliability(grid(7), models, times, method="bounds", width=200)
    assert (bounds.failure_lower <= exact.failure_lower).all()
    assert (exact.failure_upper <= bounds.failure_upper).all()
    assert exact.failure_upper[3] < bounds.failure_upper[3] < 2 * exact.failure_upper[3]
    met = ss.reliability(grid(7), models, times, method="bounds")
    assert met.failure_upper == pytest.approx(exact.failure_upper, rel=1e-12)


def test_a_tree_of_many_different_probabilities_needs_no_table():
    def tree():
        return tangled_tree(1, 48, types={name: name for name in tangled_tree(1, 48).components})

    models = {name: 1 - 0.0001 * (1 + int(name)) for name in tree().components}
    exact, bounds = ss.reliability(tree(), models), ss.reliability(tree(), models, method="bounds", width=8)
    assert bounds.failure_lower < exact.failure < bounds.failure_upper < 1.5 * exact.failure


def test_a_requirement_is_refined_only_until_it_is_decided(monkeypatch):
    widths = []

    def watched(*arguments):
        enclose = encloser(*arguments)
        return lambda width, job: widths.append(width) or enclose(width, job)

    monkeypatch.setattr("survsig.structure.system.encloser", watched)
    truth, last = ss.reliability(grid(7), 0.9).sf[0], []
    for margin, side in itertools.product((0.02, 1e-9), (-1, 1)):
        verdict = ss.check_requirement(grid(7), 0.9, 0, truth + side * margin, method="bounds")
        assert verdict.status == ("met" if side < 0 else "not met")
        assert verdict.lower <= truth * (1 + 1e-14) <= verdict.upper * (1 + 2e-14)
        last.append(widths[-1])
    assert max(last[:2]) < min(last[2:])
    short = ss.check_requirement(grid(7), 0.9, 0, truth, method="bounds", width=16)
    assert (short.status, short.doubt) == ("undecided", "signature")
    vague = ss.check_requirement(grid(7), ss.PBox(stats.expon, scale=(2, 50)), 1, 0.9, method="bounds")
    assert (vague.status, vague.doubt) == ("undecided", "data")
    assert widths[-1] < min(last[2:])


def test_misuse_of_the_method_is_named():
    system = grid(3)
    with pytest.raises(ss.InputError, match="give the times"):
        ss.reliability(system, stats.expon(), method="bounds")
    with pytest.raises(ss.InputError, match="is for a System"):
        ss.reliability(ss.survival_signature(system), 0.9, method="bounds")
    with pytest.raises(ss.InputError, match="pass survival_signature"):
        ss.reliability(system, 0.9, method="sample")
    with pytest.raises(ss.InputError, match="seconds= is for the method 'bounds'"):
        ss.check_requirement(system, 0.9, 0, 0.5, seconds=3)
