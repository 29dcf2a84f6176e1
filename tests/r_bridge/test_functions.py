import igraph
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import r_bridge as rb
import survsig as ss
from r_bridge.crosscheck import __main__ as command
from r_bridge.crosscheck import ours, recording, results, theirs
from tests.inference.quadrature import assert_matches, nodes

RECORDED = recording.Recording.load(recording.PATH).results
SYSTEM = rb.createSystem("s -- 1 -- 2:3 -- t", types={"A": 1, "B": [2, 3]})
TABLE = rb.computeSystemSurvivalSignature(SYSTEM)
TESTS = {"B": [1, 1.2], "A": [1, 2, 3, 4, 5]}


@pytest.mark.parametrize("function", sorted(set(rb.__all__) - {"expose", "from_r", "to_r"}))
def test_results_are_those_recorded_from_reliability_theory(function):
    cases = [(seed, *pair) for seed, pair in enumerate(RECORDED) if pair[0].function == function]
    assert cases
    for seed, case, expected in cases:
        assert results.disagreement(ours.run(case, seed)[0], expected) is None


def test_the_cross_check_reports_a_difference(monkeypatch, capsys, tmp_path):
    case, right = next(pair for pair in RECORDED if pair[0].function == "expectedSignatureLifetimeExp")
    monkeypatch.setattr(theirs, "installed_version", lambda: None)
    monkeypatch.setattr(recording, "PATH", tmp_path / "recorded.json")
    recording.Recording("0", [(case, right), (case, [right[0] * (1 + 1e-8)])]).save(recording.PATH)
    assert command.main([]) == 1
    assert "| expectedSignatureLifetimeExp | 1 | 0 | 1 |" in capsys.readouterr().out
    with pytest.raises(SystemExit):
        command.main(["--record"])


def test_a_higher_rate_shortens_life():
    assert rb.expectedSystemLifetimeExp(rb.createSystem("s -- 1 -- 2 -- t"), rate=2) == 0.25
    assert rb.expectedNetworkLifetimeExp(rb.createSystem("s -- 1 -- t"), rate=2) == 0.25


def test_data_and_priors_are_matched_by_name():
    assert_allclose(rb.nonParBayesSystemInference(1.5, TABLE, TESTS), 2 / 7)
    found = rb.nonParBayesSystemInference(1.5, TABLE, TESTS, pd.DataFrame({"B": [1], "A": [4]}), {"A": 1, "B": 1})
    assert_allclose(found, 0.8 * 0.4)


def test_thousands_of_test_times():
    many = dict.fromkeys("AB", np.arange(1, 2001))
    assert_allclose(rb.nonParBayesSystemInference(1000.5, TABLE, many), 0.5 * (1 - 0.5 * 1002 / 2003))


def test_an_extreme_strength_inside_its_range():
    five_of_six = {"A": range(7), "Probability": [0] * 5 + [1] * 2}
    found = rb.nonParBayesSystemInferencePriorSets(1, five_of_six, {"A": None}, 1, 20, 0.9, 0.9)
    strengths = np.linspace(1, 20, 20_000)
    assert_allclose(found["lower"], stats.betabinom(6, 0.9 * strengths, 0.1 * strengths).sf(4).min(), rtol=1e-8)


def test_components_with_any_names():
    assert_allclose(rb.computeSystemSignature(rb.createSystem("s -- a -- 7:b -- t")), [1 / 3, 2 / 3, 0])


def test_a_plain_graph_is_questioned_like_any_other():
    graph = igraph.Graph.Formula("s - a - t, s - b - t")
    graph.vs["in_service"] = [name != "b" for name in graph.vs["name"]]
    with pytest.warns(ss.SurvsigWarning, match="out of service"):
        assert list(rb.computeSystemSignature(graph)) == [1]


def test_a_direct_link():
    system = rb.createSystem("s -- 1:2 -- t", "s -- t")
    assert rb.computeSystemSurvivalSignature(system).Probability.tolist() == [1, 1, 1]
    assert rb.expectedSystemLifetimeExp(system) == np.inf
    with pytest.raises(ss.InputError, match="works with every component failed"):
        rb.computeSystemSignature(system)


def test_a_table_of_priors_for_one_type_and_a_time_listed_twice():
    lone, alpha = {"A": [0, 1], "Probability": [0, 1]}, pd.DataFrame({"A": [3, 2, 5]})
    assert_allclose(rb.nonParBayesSystemInference([2, 1, 2], lone, {"A": [1.5, np.inf]}, alpha), [4 / 6, 4 / 5, 6 / 8])


def test_a_table_of_fractions():
    table = rb.computeSystemSurvivalSignature(rb.setCompTypes(SYSTEM, {"A": [1, 2], "B": 3}), frac=True)
    assert "1/2" in table.Probability.tolist()
    assert_allclose(rb.nonParBayesSystemInference(1, table, {"A": None, "B": None}), 1 / 3 + 1 / 6 / 2)


@pytest.mark.parametrize("system", [[1 / 3, 2 / 3 - 1e-12, 0], [[1], [2, 3]], SYSTEM], ids=["rounded", "cuts", "graph"])
def test_simulation(system):
    rng = np.random.default_rng(0)
    lives = rb.simulateSystem(system, 3000, lambda count, scale: rng.exponential(scale, count), scale=2, rng=1)
    assert stats.kstest(lives, lambda t: 1 - 2 * np.exp(-t) + np.exp(-1.5 * t)).pvalue > 0.01


def test_the_exchangeable_model_has_the_priors_that_it_states():
    found = rb.maskedInferenceEXCHExponential([0.3, 0.1], [1, 0], 3000, 1, 0.5, 0, 0.7, rng=0)["hyperparameters"]
    (means, across), (variances, down) = nodes(stats.lognorm(0.5, scale=np.e), 80), nodes(stats.lognorm(0.7), 80)
    shape, scale = means[:, None] ** 2 / variances, variances / means[:, None]
    posterior = np.outer(across, down) * stats.lomax(shape, scale=0.5 / scale).pdf([[[0.3]], [[0.1]]]).prod(axis=0)
    assert_matches(np.log(found.priorShape * found.priorScale**2).to_numpy()[None], np.log(variances), posterior)


def test_cut_sets_are_places_or_names():
    assert_allclose(rb.computeSystemSignature(SYSTEM, [[2], [3, 4]]), [1 / 3, 2 / 3, 0])
    assert rb.computeSystemSurvivalSignature(SYSTEM, [["1"], ["2", "3"]]).equals(TABLE)
    with pytest.warns(ss.SurvsigWarning, match="not those of the graph"):
        assert rb.computeSystemSignature(SYSTEM, [[2], [3]]).tolist() == [2 / 3, 1 / 3, 0]


def test_many_types_do_not_burden_samaniegos_signature():
    system = rb.createSystem(" -- ".join(["s", *map(str, range(100)), "t"]), types={n: n for n in range(100)})
    assert rb.computeSystemSignature(system).tolist() == [1] + [0] * 99


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rb.computeSystemSignature(SYSTEM, [[1], [2, 3]]), "holds 1, which is not the place of a component"),
        (lambda: rb.computeSystemSignature("s -- 1 -- t"), "sys must be a system"),
        (lambda: rb.nonParBayesSystemInference(1, TABLE, {"A": [1]}), "nothing for the type 'B'"),
        (lambda: rb.nonParBayesSystemInference(1, TABLE, TESTS | {"b": 1}), "did you mean 'B'"),
        (lambda: rb.nonParBayesSystemInference(1, TABLE, [[1], [2]]), "a list with the names 'A', 'B'"),
        (lambda: rb.nonParBayesSystemInference([1, 2, 3], TABLE, TESTS, [1, 2]), "alpha has 2 values for 3 times"),
        (lambda: rb.nonParBayesSystemInference(1, TABLE[TABLE.Probability > 0], TESTS), "no row for A=0, B=0"),
        (lambda: rb.nonParBayesSystemInferencePriorSets(1, TABLE, TESTS, 3, 2), "nLower.*runs from 3 down to 2"),
        (lambda: rb.expectedSignatureLifetimeExp([0, 1], [1, 2]), "rate must be one positive number"),
        (lambda: rb.simulateSystem([0, 1], 5, lambda count: [1.0]), "asked for 10 lifetimes"),
        (lambda: rb.systemGraphToGenerator(SYSTEM, 1, -1), "repairRate is -1"),
        (lambda: rb.maskedInferenceIIDExponential([1], [[0, 1], [1, 1]], 5, 1, 1), r"signature\[\[2\]\]: .* sums to 2"),
        (lambda: rb.maskedInferenceIIDExponential([1], [0, 1], 5, 0, 1), "priorShape must be one positive"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()


def test_only_enclosing_bounds_count_as_wider():
    theirs = {"lower": [0.8555], "upper": [0.9]}
    assert results.is_wider({"lower": [0.845], "upper": [0.9]}, theirs)
    assert not results.is_wider({"lower": [0.86], "upper": [0.9]}, theirs)
    assert not results.is_wider({"lower": [0.5], "upper": [0.9]}, theirs)
