import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import integrate, stats

import survsig as ss
from tests.brute_force import Truth
from tests.published import HYDRO_BOXES, HYDRO_MODELS, hydro_plant, k_of_n, six_components
from tests.random_systems import any_system

MEASURES = [
    "birnbaum",
    "improvement_potential",
    "criticality",
    "success_criticality",
    "risk_achievement_worth",
    "risk_reduction_worth",
    "fussell_vesely",
    "diagnostic",
]
small_systems = any_system.filter(lambda drawn: 0 < len(drawn[1].names) <= 8 and drawn[1].is_monotone())


def by_definition(truth, measure, group, laws):
    works, group = truth.table, frozenset(group)

    def probability(event):
        return truth.probability_of(event, laws) + np.zeros(())

    if measure == "birnbaum":
        return sum(probability(lambda state, n=n: works[state | {n}] > works[state - {n}]) for n in group)
    risk = probability(lambda state: not works[state])
    cuts = [cut for cut in truth.dual().minimal_paths() if cut & group] if measure == "fussell_vesely" else []
    with np.errstate(all="ignore"):
        return {
            "improvement_potential": lambda: probability(lambda state: works[state | group] > works[state]),
            "criticality": lambda: probability(lambda state: works[state | group] > works[state]) / risk,
            "success_criticality": lambda: (
                probability(lambda state: works[state] > works[state - group]) / probability(works.get)
            ),
            "risk_achievement_worth": lambda: probability(lambda state: not works[state - group]) / risk,
            "risk_reduction_worth": lambda: risk / probability(lambda state: not works[state | group]),
            "fussell_vesely": lambda: probability(lambda state: any(not cut & state for cut in cuts)) / risk,
            "diagnostic": lambda: probability(lambda state: not works[state] and not group <= state) / risk,
        }[measure]()


def binomials(size, failing):
    working, failing = np.arange(size + 1), np.asarray(failing)[..., None]
    return np.array([math.comb(size, k) for k in working]) * failing ** (size - working) * (1 - failing) ** working


def truth_of(system):
    return Truth(system.types, system.evaluate)


@pytest.mark.parametrize("measure", MEASURES)
@pytest.mark.parametrize("learnt", [False, True])
@settings(max_examples=settings().max_examples // 4)
@given(small_systems, st.sampled_from(["component", "type"]))
def test_precise_models_against_the_definitions(measure, learnt, drawn, by):
    system, truth = drawn
    failing = {"A": 0.25, "B": 0.5, "C": 2**-30}
    models = {kind: 1 - failing[kind] for kind in truth.types}
    laws = {kind: binomials(len(members), failing[kind]) for kind, members in truth.types.items()}
    if learnt:
        kind, size = next((kind, len(members)) for kind, members in truth.types.items())
        models[kind], laws[kind] = ss.Bayes([0.5, 2, 3]), stats.betabinom.pmf(range(size + 1), size, 3, 2)
    found = ss.importance(system, models, 1, measure, by=by)
    groups = truth.types if by == "type" else {name: [name] for name in system.components}
    assert found[by].tolist() == list(groups)
    expected = [by_definition(truth, measure, group, laws) for group in groups.values()]
    assert_allclose([found.lower, found.upper], [expected] * 2, rtol=1e-11)


@pytest.mark.parametrize("measure", MEASURES)
def test_bounds_are_the_extremes_of_the_measure_itself(measure):
    """Feng et al. (2016), equations 14 and 15, on their six components."""
    system, rates, times = six_components(), {"pump": (0.4, 1.2), "valve": (1.3, 2.1)}, [0.3, 0.6, 2]
    boxes = {kind: ss.PBox(stats.expon, scale=(1 / high, 1 / low)) for kind, (low, high) in rates.items()}
    found, truth = ss.importance(system, boxes, times, measure), truth_of(system)
    grid = np.meshgrid(*(np.linspace(*ends, 81) for ends in rates.values()))
    for row in found.itertuples():
        laws = {kind: binomials(3, -np.expm1(-rate * row.time)) for kind, rate in zip(rates, grid, strict=True)}
        dense = by_definition(truth, measure, [row.component], laws)
        assert row.lower <= dense.min() * (1 + 1e-12)
        assert row.upper >= dense.max() * (1 - 1e-12)
        assert_allclose([row.lower, row.upper], [dense.min(), dense.max()], rtol=3e-5)


def test_a_maximum_that_no_envelope_has():
    found = ss.importance(k_of_n(2, 3), ss.PBox.between(0.2, 0.9))
    assert_allclose([found.lower, found.upper], [[0.18] * 3, [0.5] * 3], rtol=1e-12)  # 2 p (1 - p)


@pytest.mark.parametrize("measure", ["birnbaum", "criticality"])
@pytest.mark.parametrize("censored", [[], [5]])
def test_prior_sets_and_npi_against_a_dense_search(measure, censored):
    system = six_components()
    models = {"pump": ss.PriorSet([0.5, 2], (1, 30), (0.2, 0.9)), "valve": ss.NPI(ss.Lifetimes([0.5, 2], censored))}
    n, y, share = np.meshgrid(np.geomspace(1, 30, 8), np.linspace(0.2, 0.9, 141), np.linspace(0, 1, 61), sparse=True)
    shapes = {"pump": (n * y + 1, n * (1 - y) + 1), "valve": (1 + len(censored) + share, 2 - share)}
    laws = {kind: stats.betabinom.pmf(range(4), 3, a[..., None], b[..., None]) for kind, (a, b) in shapes.items()}
    for row in ss.importance(system, models, 1, measure).itertuples():
        dense = by_definition(truth_of(system), measure, [row.component], laws)
        assert row.lower <= dense.min() + 1e-12
        assert row.upper >= dense.max() - 1e-12
        assert_allclose([row.lower, row.upper], [dense.min(), dense.max()], rtol=2e-4)


@pytest.mark.parametrize(
    ("measure", "row"),
    [
        ("birnbaum", [0.8854, 0.1181, 0.1366, 0.1177, 0.1191, 0.8846, 0.2703]),
        ("raw", [7.8947, 1.9280, 1.9280, 1.9280, 1.9280, 7.8947, 2.5270]),
        ("success_criticality", [1, 0.1346, 0.1346, 0.1346, 0.1346, 1, 0.2215]),
    ],
)
def test_table_8_of_feng_2016(measure, row):
    found = ss.importance(hydro_plant(), HYDRO_MODELS, 0.12, measure).set_index("component").lower
    assert_allclose(found[["CG", "BV1", "T2", "G1", "CB2", "CB3", "TX1"]], row, atol=1e-4)


def test_case_b_encloses_case_a():
    times = [0.12, 0.5, 1]
    a, b = (ss.importance(hydro_plant(), models, times) for models in (HYDRO_MODELS, HYDRO_BOXES))
    assert ((b.lower < a.lower) & (a.upper < b.upper)).all()
    # The gate is in series with the rest, so its importance is the reliability of the rest.
    rest = ss.reliability(hydro_plant().condition(working="CG"), HYDRO_BOXES, times)
    assert_allclose([b.lower[:3], b.upper[:3]], [rest.lower, rest.upper], rtol=1e-12)


def test_the_two_fussell_vesely_measures_and_an_event_in_every_cut_set():
    system = ss.System.from_cut_sets([["A"], ["B", "C"]])
    of_b = [ss.importance(system, 0.9, measure=measure).lower[1] for measure in ("Fussell-Vesely", "diagnostic")]
    assert of_b == pytest.approx([0.0917, 0.174], abs=4e-4)
    assert ss.importance(system.dual(), 0.9, measure="rrw").lower[0] == math.inf


def test_tiny_importance_beside_a_large_risk(engine_mode):
    for parts in (["relay", ss.parallel(range(20))], [ss.parallel(range(20)), "relay"]):
        system = ss.System.from_blocks(ss.series(parts), {"relay": "relay", "pump": range(20)})
        found = ss.importance(system, {"relay": 0.9, "pump": 0.999}).set_index("component").lower
        assert_allclose(found[["0", "19"]], 0.9e-57, rtol=1e-13)
    worth = ss.importance(system, {"relay": 0.9, "pump": 0.999}, measure="rrw").lower.max()
    assert worth == pytest.approx(1e59, rel=1e-12)


def test_fussell_vesely_lists_no_cut_sets():
    system = ss.System.from_blocks(ss.parallel(ss.series(f"a{i}", f"b{i}") for i in range(25)))  # 2 ** 25 of them
    assert_allclose(ss.importance(system, 0.9, measure="fussell_vesely").lower, 0.1 / 0.19, rtol=1e-12)


def test_structural_importance():
    found = ss.importance(ss.System.from_formula("s -- a -- b:c -- t"), measure="structural")
    assert found.lower.tolist() == [0.75, 0.25, 0.25]


def test_barlow_proschan():
    system, times = six_components(), [0.2, 1.5, math.inf]
    lives, truth = {"pump": stats.weibull_min(0.7), "valve": stats.gamma(3, scale=0.2)}, truth_of(six_components())
    found = ss.importance(system, lives, times, "barlow_proschan")
    for row in found[found.component.isin(["1", "4"])].itertuples():
        life = lives["pump" if row.component == "1" else "valve"]

        def rate(level, life=life, name=row.component):
            laws = {kind: binomials(3, own.cdf(life.ppf(level))) for kind, own in lives.items()}
            return by_definition(truth, "birnbaum", [name], laws)

        caused = integrate.fixed_quad(rate, 0, life.cdf(row.time), n=400)[0]
        assert row.lower == pytest.approx(caused / ss.reliability(system, lives, row.time).failure[0], rel=2e-5)
    assert_allclose(ss.importance(system, lives, times, "barlow_proschan", by="type").groupby("time").lower.sum(), 1)


@pytest.mark.parametrize(
    "model",
    [
        stats.uniform(1e6, 1),
        stats.lognorm(3, scale=1e-9),
        ss.WeibullBayes([1, 2], 2, scale=1, strength=1),
        ss.Posterior(stats.expon, scale=[1, 50]),
    ],
)
def test_barlow_proschan_of_one_type_depends_on_the_structure_alone(model):
    found = ss.importance(ss.System.from_formula("s -- a -- b:c -- t"), model, math.inf, "barlow_proschan")
    assert_allclose(found.lower, [2 / 3, 1 / 6, 1 / 6], rtol=1e-7)


def test_barlow_proschan_over_boxes():
    system, times = six_components(), [0.3, math.inf]
    found = ss.importance(
        system, {"pump": ss.PBox(stats.expon, scale=(0.05, 20)), "valve": stats.expon()}, times, "barlow_proschan"
    )
    dense = [
        ss.importance(
            system, {"pump": stats.expon(scale=scale), "valve": stats.expon()}, times, "barlow_proschan"
        ).lower
        for scale in np.geomspace(0.05, 20, 41)
    ]
    assert 0 < np.argmax(dense, axis=0)[-1] < 40
    assert ((found.lower <= np.min(dense, axis=0) + 1e-6) & (found.upper >= np.max(dense, axis=0) - 1e-6)).all()
    assert_allclose([found.lower, found.upper], [np.min(dense, axis=0), np.max(dense, axis=0)], atol=2e-4)


@settings(max_examples=settings().max_examples // 6)
@given(small_systems, st.booleans())
def test_joint_importance(drawn, as_boxes):
    system, truth = drawn
    failing = np.linspace(0.1, 0.7, 601) if as_boxes else 0.3
    first, *others = truth.types
    models = {first: ss.PBox.between(0.3, 0.9) if as_boxes else 0.7, **dict.fromkeys(others, 0.75)}
    laws = {kind: binomials(len(members), failing if kind == first else 0.25) for kind, members in truth.types.items()}
    found = ss.joint_importance(system, models)
    assert list(zip(found["first"], found.second, strict=True)) == list(itertools.combinations(system.components, 2))
    for row in found[:6].itertuples():
        pair = {row.first, row.second}
        given = [(1, pair), (-1, {row.first}), (-1, {row.second}), (1, set())]
        dense = sum(
            sign * truth.probability_of(lambda s, up=up, pair=pair: truth.table[s - pair | up], laws)
            for sign, up in given
        )
        assert_allclose([row.lower, row.upper], [np.min(dense), np.max(dense)], atol=2e-6)


def test_sensitivity_against_differences_of_curves():
    def models(c=2.0, scale=3.0, probability=0.8):
        return {"pump": stats.weibull_min(c, scale=scale), "valve": probability}

    system, times, values = six_components(), [0, 0.01, 1, 6], {"c": 2, "scale": 3, "probability": 0.8}
    for structure in (system, ss.survival_signature(system)):
        found = ss.sensitivity(structure, models(), times)
        assert found.parameter.unique().tolist() == list(values)
        for name, value in values.items():
            up, down = (ss.reliability(system, models(**{name: value + h}), times).failure for h in (1e-5, -1e-5))
            assert_allclose(found.lower[found.parameter == name], (down - up) / 2e-5, rtol=1e-6)


def test_sensitivity_over_a_box():
    found = ss.sensitivity(k_of_n(2, 2), ss.PBox(stats.expon, scale=(0.5, 4)), 1)
    scales = np.linspace(0.5, 4, 35_001)
    dense = 2 / scales**2 * np.exp(-2 / scales)
    assert_allclose([found.lower[0], found.upper[0]], [dense.min(), dense.max()], rtol=1e-9)


def test_which_imprecision_widens_the_result_most():
    system = ss.System.from_blocks(ss.series("a", "b", "c"), {name: name for name in "abc"})
    found = ss.imprecision(system, {"a": ss.PBox.between(0.9, 1), "b": ss.NPI([2, 3, 4]), "c": 0.5}, 1)
    width = 0.5 * (1 - 0.9 * 0.75)
    assert_allclose(
        [found.width, found.widening], [[width] * 3, [width - 0.5 * 0.95 * 0.25, width - 0.5 * 0.1 * 0.875, 0]]
    )
    assert found.widest.tolist() == [False, True, False]


XOR = ss.System.from_function(lambda state: state["a"] != state["b"], ["a", "b"])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ss.importance(six_components(), 0.9, measure="birnbaun"), "did you mean 'birnbaum'"),
        (lambda: ss.importance(six_components(), 0.9, by="types"), "did you mean 'type'"),
        (lambda: ss.importance(ss.survival_signature(six_components()), 0.9), "needs a System"),
        (lambda: ss.importance(six_components()), "the model is None"),
        (lambda: ss.importance(XOR, 0.9), "'birnbaum' needs a monotone system"),
        (lambda: ss.joint_importance(XOR, 0.9), "joint_importance needs a monotone system"),
        (lambda: ss.joint_importance(six_components(), 0.9, pairs=[(1, 1)]), "pairs of different components"),
        (lambda: ss.importance(six_components(), ss.NPI([1]), 1, "barlow_proschan"), "need a distribution or a PBox"),
        (lambda: ss.sensitivity(six_components(), ss.NPI([1]), 1), "no model has parameters"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()
