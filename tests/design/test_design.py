import itertools
import random

import numpy as np
import pytest
from hypothesis import given, settings
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests import published, random_systems
from tests.brute_force import Truth, subsets
from tests.generalised import cases
from tests.generalised.cases import LIVES, models_for

MODELS = {
    "distributions": models_for,
    "bayes": lambda system: models_for(system, {"A": ss.Bayes([1, 3, 5, 8]), "B": LIVES["B"]}),
    "common cause": lambda system: models_for(system, {"A": ss.BetaFactor(LIVES["A"], 0.2), "B": LIVES["B"]}),
    "frailty": lambda system: ss.Frailty(models_for(system), 0.7),
}
SERIES = ss.System.from_formula("s -- a -- b -- t", {"pump": "a", "valve": "b"})


def small_system(seed, size=5):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, size)
    return rng, kinds, *cases.random_system(rng, kinds)


@settings(max_examples=20)
@given(random_systems.KINDS["nodes"] | random_systems.KINDS["blocks"])
def test_copies_agree_with_brute_force(drawn):
    system, truth = drawn
    copies = dict(zip(system.components[::2], (3, 2), strict=False))
    more = ss.with_redundancy(system, copies)
    expected = Truth(more.types, lambda state: truth.table[frozenset(name.split("#")[0] for name in state)])
    assert len(more.components) == len(system.components) + sum(copies.values()) - len(copies)
    assert (ss.survival_signature(more).fractions() == expected.fractions()).all()


@pytest.mark.parametrize("kind", MODELS)
@pytest.mark.parametrize("seed", range(4))
def test_the_gain_is_that_of_the_system_with_the_copy(seed, kind):
    _, _, system, _ = small_system(seed)
    models = MODELS[kind](system)
    before, gains = ss.reliability(system, models, 4).sf[0], ss.redundancy_gain(system, models, 4)
    after = [ss.reliability(ss.with_redundancy(system, name), models, 4).sf[0] for name in gains["component"]]
    assert_allclose(gains["lower"], np.subtract(after, before), atol=1e-12)
    assert list(gains["rank"]) == list(stats.rankdata(-np.round(after, 11), "min"))


def test_copies_pass_over_the_names_that_are_taken():
    twice = ss.with_redundancy(ss.with_redundancy(SERIES, "a"), "a")
    assert twice.types["pump"] == ("a", "a#2", "a#3")
    assert ss.reliability(twice, 0.9).sf[0] == pytest.approx(0.999 * 0.9)
    links = ss.with_redundancy(ss.System.from_graph([("s", "t")] * 2, failing="links"), [("s", "t")])
    assert ss.reliability(links, 0.9).failure[0] == pytest.approx(1e-4)


def test_imprecise_gains_are_extreme_inside_the_ranges():
    gains = ss.redundancy_gain(SERIES, {"pump": ss.PBox.between(0.4, 0.9), "valve": ss.PBox.between(0.98, 0.99)})
    assert_allclose(gains[["lower", "upper"]], [[0.09 * 0.98, 0.25 * 0.99], [0.0099 * 0.4, 0.0196 * 0.9]])
    assert list(gains["may_be_best"]) == [True, False]
    # With 3 of 4 units working, the chance of working is Beta(3 + y, 2 - y), and the gain is the mean of p(1 - p).
    tested = ss.redundancy_gain(SERIES, {"pump": ss.NPI([1, 3, 4, 5]), "valve": 1}, 2)
    assert_allclose(tested[["lower", "upper"]].iloc[0], [4 / 30, 6 / 30])


def test_a_small_gain_keeps_its_digits():
    models = {"pump": ss.BetaFactor(stats.expon(scale=1e30), 0.5), "valve": 0.5}
    assert ss.redundancy_gain(SERIES, models, 1)["lower"][0] == pytest.approx(0.25e-30, rel=1e-12, abs=0)


@pytest.mark.parametrize("seed", range(20))
def test_swaps_agree_with_every_placing_of_the_parts(seed):
    rng, kinds, system, works = small_system(seed, 6)
    members = max(cases.by_type(kinds).values(), key=len)
    swaps = [rng.sample(members, rng.randint(2, 3)) for _ in range(rng.randint(0, 2))]
    one_way = [rng.sample(members, 2) for _ in range(rng.randint(0, 2))]
    places = {name: {name} | {p for own in swaps if name in own for p in own} for name in kinds}
    for part, place in one_way:
        places[part].add(place)
    truth = Truth(system.types, lambda up: any(works(set(own)) for own in itertools.product(*map(places.get, up))))
    swapped = ss.with_swaps(system, swaps, one_way=one_way)
    assert (ss.survival_signature(swapped).fractions() == truth.fractions()).all()
    assert all(swapped.evaluate(list(state)) == outcome for state, outcome in truth.table.items())
    models = list(MODELS.values())[seed % 4](system)
    expected = ss.reliability(swapped, models, 4).sf - ss.reliability(system, models, 4).sf
    assert_allclose(ss.swap_gain(system, models, 4, swaps=swaps, one_way=one_way)["upper"], expected, atol=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_separate_pairs_agree_with_every_set_of_swaps(seed):
    rng = random.Random(seed)
    system, works = cases.random_system(rng, cases.random_kinds(rng, 7, "A"))
    names = rng.sample(system.components, 6)
    pairs = list(zip(names[::2], names[1::2], strict=True))
    moves = [{a: b for pair in own for a, b in (pair, pair[::-1])} for own in subsets(pairs)]
    swapped = ss.with_swaps(system, pairs)
    for up in subsets(system.components):
        assert swapped.evaluate(list(up)) == any(works({move.get(name, name) for name in up}) for move in moves)


def test_without_swaps_nothing_changes_and_with_all_only_counts_matter():
    system = published.grid(4, 2)
    plain = ss.survival_signature(system)
    assert (ss.survival_signature(ss.with_swaps(system)).values == plain.values).all()
    assert (ss.survival_signature(ss.with_swaps(system, system.types.values())).values == (plain.values > 0)).all()


def test_the_gain_from_swaps_has_bounds():
    system = ss.System.from_formula("s -- a -- b:c -- t")
    gain = ss.swap_gain(system, ss.PBox.between(0.5, 0.9), swaps=[("a", "b")])
    assert_allclose(gain[["lower", "upper"]].iloc[0], [0.081, 4 / 27])


def random_grades(rng, types, model):
    return {
        kind: [ss.Grade(model(rng, quality), quality + rng.randint(0, 2), rng.randint(1, 4)) for quality in (1, 3)]
        for kind in types
    }


GRADE_MODELS = [
    lambda rng, quality: stats.expon(scale=quality * rng.uniform(2, 4)),
    lambda rng, quality: ss.PBox.between(1 - 0.3 / quality, 1 - rng.uniform(0, 0.3) / quality),
    lambda rng, quality: ss.NPI([quality * rng.uniform(0, 4) for _ in range(5)]),
    lambda rng, quality: ss.BetaFactor(1 - 0.2 / quality, rng.uniform(0, 0.3)) if quality > 1 else 0.7,
    lambda rng, quality: ss.PriorSet([rng.uniform(0, 3)] * quality, strength=(1, 20), mean=(0.7, 0.9)),
]


@pytest.mark.parametrize("seed", range(10))
def test_allocation_matches_exhaustive_search(seed):
    rng, _, system, _ = small_system(seed, 4)
    grades, limits = (
        random_grades(rng, system.types, GRADE_MODELS[seed % 5]),
        (rng.randint(14, 35), rng.randint(16, 30)),
    )
    designs = []
    for choice in itertools.product(itertools.product((0, 1), (1, 2, 3)), repeat=len(grades)):
        chosen = {kind: (grades[kind][grade], count) for kind, (grade, count) in zip(grades, choice, strict=True)}
        totals = sum(len(system.types[k]) * n * np.array([g.cost, g.weight]) for k, (g, n) in chosen.items())
        if (totals <= limits).all():
            built = ss.with_redundancy(system, {name: n for k, (_, n) in chosen.items() for name in system.types[k]})
            curve = ss.reliability(built, {kind: grade.model for kind, (grade, _) in chosen.items()}, 1)
            designs.append((totals[0], curve.failure_upper[0], choice, curve.failure_lower[0]))
    front = []
    for design in sorted(designs):
        front += [design] if not front or design[1] < front[-1][1] * (1 - 1e-10) else []
    for structure, method in ((system, "exact"), (ss.survival_signature(system), "heuristic")):
        found = ss.allocate(structure, grades, 1, cost=limits[0], weight=limits[1], method=method)
        assert_allclose(found.to_frame()[["cost", "failure_upper"]], [own[:2] for own in front], 1e-9)
        assert found.method == method
    exact = ss.allocate(system, grades, 1, cost=limits[0], weight=limits[1])
    by_choice = {design[2]: design for design in designs}
    best = by_choice[tuple((int(grade) - 1, count) for grade, count in exact.best.values())]
    assert_allclose(exact.to_frame()[["failure_upper", "failure_lower"]].iloc[-1], best[1::2], 1e-9)


def test_beyond_the_exact_method_the_heuristic_finds_the_optimum_of_a_series():
    rng, budget = random.Random(1), 120
    system = ss.System.from_blocks(ss.series(range(12)), {kind: [kind] for kind in range(12)})
    grades = {
        k: [ss.Grade(1 - rng.uniform(0.1, 0.2) / q**2, q + rng.randint(0, 2)) for q in (1, 2, 3)] for k in range(12)
    }
    with pytest.raises(ss.TooLargeError, match=r'10\^\d+\.\d designs.*method="heuristic"'):
        ss.allocate(system, grades, copies=4, cost=budget)
    best = np.ones(budget + 1)  # by dynamic programming over the budget
    for own in grades.values():
        ways = [(int(g.cost) * n, 1 - (1 - g.model) ** n) for g in own for n in range(1, 5)]
        best = [max([0] + [best[b - c] * p for c, p in ways if c <= b]) for b in range(budget + 1)]
    front = ss.allocate(system, grades, copies=4, cost=budget, method="heuristic").to_frame()
    assert_allclose(front["lower"], [best[int(cost)] for cost in front["cost"]], 1e-12)
    assert front["lower"].iloc[-1] == pytest.approx(best[-1], rel=1e-12)


GRADES = {"pump": ss.Grade(0.9, 0.1, 1), "valve": {"plain": ss.Grade(0.8, 0.2, 1)}}


def test_a_limit_is_not_missed_by_rounding_and_the_front_is_drawn():
    found = ss.allocate(SERIES, GRADES, cost=0.3)
    assert found.best == {"pump": ("1", 1), "valve": ("plain", 1)}
    assert ss.allocate(SERIES, GRADES, copies={"valve": (2, 4)}).best == {"pump": ("1", 1), "valve": ("plain", 4)}
    from matplotlib.figure import Figure

    assert_allclose(found.plot(Figure().subplots()).lines[0].get_xydata(), [[0.3, 0.28]])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.allocate(SERIES, GRADES, cost=0.2), "the cheapest costs 0.3"),
        (lambda: ss.allocate(SERIES, GRADES, weight=1, method="heuristic"), "the lightest weighs 2"),
        (lambda: ss.allocate(SERIES, {"pump": GRADES["pump"]}), "no grade for the type 'valve'"),
        (lambda: ss.allocate(SERIES, GRADES | {"pump": [0.9]}), "Grade"),
        (lambda: ss.allocate(SERIES, GRADES | {"pump": ss.Grade(stats.expon(), 1)}), "give the time"),
        (lambda: ss.allocate(SERIES, GRADES, copies=(3, 2)), "fewest, most"),
        (lambda: ss.allocate(SERIES, GRADES, method="best"), "not known"),
        (lambda: ss.Grade(0.9, -1), "cost=-1"),
        (lambda: ss.with_swaps(SERIES, [("a", "b")]), "not all of one type"),
        (lambda: ss.with_swaps(SERIES, ("a", "b")), "list of groups"),
        (lambda: ss.with_swaps(ss.survival_signature(SERIES), []), "needs a System"),
        (lambda: ss.allocate(SERIES, GRADES, method=["exact"]), "not known"),
        (lambda: ss.redundancy_gain(SERIES, ss.JointCounts("pump", [0, 1], {"valve": 1})), "nothing of one more"),
        (lambda: ss.redundancy_gain(SERIES, {"pump": ss.AlphaFactor(0.9, [1]), "valve": 1}), "group of 1"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()


def test_a_type_without_components_needs_no_grade():
    system = ss.System.from_formula("s -- a -- b -- t", {"pump": "a", "valve": "b"}).condition(working="a")
    found = ss.allocate(system, {"valve": ss.Grade(0.9, 1)}, cost=2)
    assert found.best["valve"] == ("1", 2)
    assert found.to_frame()["lower"].tolist() == pytest.approx([0.9, 0.99])
