import itertools
import math
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import optimize, stats

import survsig as ss
from tests.brute_force import subsets
from tests.published import six_components
from tests.random_systems import any_system

Bounded = ss.BoundedSignature
# "Partially known signatures", Table 3.1: lower and upper bounds, the pessimistic and the optimistic signature.
TABLE_3_1 = [
    [[143, 0, 0, 0, 0], [143, 857, 857, 857, 857], [143, 857, 0, 0, 0], [143, 0, 0, 0, 857]],
    [[143, 143, 0, 0, 0], [143, 857, 714, 714, 714], [143, 857, 0, 0, 0], [143, 143, 0, 0, 714]],
    [[143, 143, 76, 0, 0], [143, 781, 714, 638, 638], [143, 781, 76, 0, 0], [143, 143, 76, 0, 638]],
    [[143, 143, 152, 157, 0], [143, 548, 557, 562, 405], [143, 548, 152, 157, 0], [143, 143, 152, 157, 405]],
]
CASES = np.pad(TABLE_3_1, [(0, 0), (0, 0), (0, 2)]) / 1000
SEVEN = ss.SurvivalSignature.from_samaniego([F(count, 5040) for count in (720, 1200, 1392, 1440, 288, 0, 0)])


@pytest.mark.parametrize(("lower", "upper", "pessimistic", "optimistic"), CASES)
def test_table_3_1(lower, upper, pessimistic, optimistic):
    loose = [0.143, 1, 1, 1, 1, 0, 0]
    assert_allclose(ss.tighten_samaniego(lower, loose), [lower, upper], rtol=1e-15)
    for bound in (upper, loose):
        signature = Bounded.from_samaniego_bounds(lower, bound)
        assert_allclose(
            [signature.pessimistic.samaniego(), signature.optimistic.samaniego()], [pessimistic, optimistic]
        )


def test_the_four_npi_bounds():
    """Equations 3.4 to 3.7, with the NPI formulas for order statistics."""
    lower, upper, *ends = CASES[3]
    signature, model, n, s = Bounded.from_samaniego_bounds(lower, upper), ss.NPI(range(1, 11)), 10, 7
    worst = [math.comb(s - 1 + k, k) * math.comb(n - s + 7 - k, 7 - k) / math.comb(n + 7, n) for k in range(8)]
    best = [math.comb(s + k, k) * math.comb(n - s + 6 - k, 7 - k) / math.comb(n + 7, n) for k in range(8)]
    four = [[sum(q * sum(law[7 - j :]) for j, q in enumerate(end)) for law in (worst, best)] for end in ends]
    curves = [ss.reliability(end, model, 3.5) for end in (signature.pessimistic, signature.optimistic, signature)]
    assert_allclose([[c.lower[0], c.upper[0]] for c in curves], [*four, [four[0][0], four[1][1]]], rtol=1e-13)


def test_example_3_1_stops_computing_once_it_is_decided():
    model = ss.NPI(stats.weibull_min(3).ppf((np.arange(100) + 0.5) / 100))
    cases = [Bounded.from_samaniego_bounds(lower, upper) for lower, upper, *_ in CASES]
    verdicts = [ss.check_requirement(signature, model, 0.5, 0.75) for signature in [*cases, SEVEN]]
    assert [(v.status, v.doubt) for v in verdicts[::4]] == [("undecided", "signature"), ("met", None)]
    assert all(a.lower <= b.lower + 1e-3 and a.upper >= b.upper - 1e-3 for a, b in itertools.pairwise(verdicts))


@given(st.integers(0, 2**32))
def test_the_ends_solve_the_linear_programmes(seed):
    rng = np.random.default_rng(seed)
    entries = rng.dirichlet(np.ones(5))
    lower, upper = entries * rng.random(5), np.minimum(entries + rng.random(5) / 2, 1)

    def least(costs):
        return optimize.linprog(costs, A_eq=np.ones((1, 5)), b_eq=[1], bounds=list(zip(lower, upper, strict=True))).fun

    signature, tails = Bounded.from_samaniego_bounds(lower, upper), np.tri(6, 5, -1)[:, ::-1]
    for found, rows in [((signature.lower, signature.upper), tails), (ss.tighten_samaniego(lower, upper), np.eye(5))]:
        assert_allclose(found, [[least(row) for row in rows], [-least(-row) for row in rows]], atol=1e-9)


def test_leading_entries():
    signature = Bounded.from_leading_entries([F(1, 7), F(5, 21)], 5, "pump")
    assert signature.pessimistic.samaniego_fractions().tolist() == [F(1, 7), F(5, 21), F(13, 21), 0, 0]
    assert signature.optimistic.samaniego_fractions().tolist() == [F(1, 7), F(5, 21), 0, 0, F(13, 21)]


@given(any_system.filter(lambda drawn: drawn[1].is_monotone()), st.integers(0, 2**32))
def test_known_rows_are_completed_to_the_tightest_bounds(drawn, seed):
    exact = ss.survival_signature(drawn[0])
    table = exact.to_frame(fractions=True)
    rows = table[(np.random.default_rng(seed).random(len(table)) < 0.4) | table.index.isin([0, len(table) - 1])]
    signature = Bounded.from_known_rows(rows, dict(zip(exact.types, exact.sizes, strict=True)))
    known, values = rows[list(exact.types)].to_numpy(), rows.Probability.to_numpy(float)
    for cell in np.ndindex(exact.values.shape):
        expected = values[(known <= cell).all(axis=1)].max(), values[(known >= cell).all(axis=1)].min()
        assert (signature.lower[cell], signature.upper[cell]) == pytest.approx(expected, rel=1e-15)
    inner, outer = (ss.reliability(structure, ss.NPI([1, 2, 3]), 1.5) for structure in (exact, signature))
    assert outer.lower[0] - 1e-15 <= inner.lower[0] <= inner.upper[0] <= outer.upper[0] + 1e-15


def test_known_rows_may_be_intervals():
    rows = pd.DataFrame({"pump": [1, 2], "Lower": [0.2, np.nan], "Upper": [np.nan, 0.7]})
    signature = Bounded.from_known_rows(rows, {"pump": 3})
    assert (signature.lower.tolist(), signature.upper.tolist()) == ([0, 0.2, 0.2, 1], [0, 0.7, 0.7, 1])


def test_interval_valued_structure_functions():
    def carries_the_load(state):
        return (0, 0) if not state["feed"] else [(0, 0), (0.5, 0.7), (0.9, 1)][state["a"] + state["b"]]

    types = {"feed": ["feed", "idle"], "pump": ["a", "b"]}
    signature = ss.probabilistic_signature(carries_the_load, ["feed", "a", "b", "idle"], types)
    curve, expected = ss.reliability(signature, {"feed": 0.9, "pump": 0.6}), np.zeros(2)
    for state in subsets(["feed", "a", "b"]):
        probability = math.prod(p if name in state else 1 - p for name, p in {"feed": 0.9, "a": 0.6, "b": 0.6}.items())
        expected += probability * np.array(carries_the_load({name: name in state for name in ("feed", "a", "b")}))
    assert_allclose([curve.lower[0], curve.upper[0]], expected, rtol=1e-14)


def test_a_sure_function_gives_the_ordinary_signature():
    system = six_components()
    found = ss.probabilistic_signature(lambda state: system.evaluate(dict(state)), system.components, system.types)
    assert found.fractions().tolist() == ss.survival_signature(system).fractions().tolist()


def test_bounds_come_back_from_tables_and_files(tmp_path):
    signature = Bounded.from_leading_entries([F(1, 7)], 3)
    signature.save(tmp_path / "bounds.json")
    assert signature.to_frame().columns.tolist() == ["component", "Lower", "Upper"]
    for loaded in (
        ss.SurvivalSignature.load(tmp_path / "bounds.json"),
        ss.SurvivalSignature.load(Path(__file__).parents[1] / "fixtures" / "bounded-signature-version-1.json"),
        ss.SurvivalSignature.from_frame(signature.to_frame(fractions=True, failure=True)),
    ):
        assert loaded.pessimistic.fractions().tolist() == [0, 0, F(6, 7), 1]
        assert loaded.optimistic.fractions().tolist() == [0, F(6, 7), F(6, 7), 1]


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: Bounded("a", [0, 0.5], [0, 1]).values, "known only within bounds.*use lower and upper"),
        (lambda: Bounded("a", [0, 0.5], [0, 1]).fractions(), "known only within bounds"),
        (lambda: Bounded("a", [0, 0.5], [0, 0.4]), r"at \[1\] is at least 0.5 and at most 0.4"),
        (lambda: Bounded("a", [0.6, 0.5], [0.6, 0.5], monotone=True), "contradict each other"),
        (lambda: Bounded("a", [0, 1], [0, 1, 1]), "make them equal"),
        (lambda: Bounded.from_samaniego_bounds([0.6, 0.6], [1, 1]), "sum to 1.2 and 2"),
        (lambda: Bounded.from_samaniego_bounds([0.6, 0], [0.5, 1]), r"lower\[0\] is above upper\[0\]"),
        (lambda: Bounded.from_leading_entries([0.1, 0.2], 1), "size=1 must be a whole number, 2 or more"),
        (lambda: Bounded.from_known_rows(pd.DataFrame({"a": [4], "Probability": 1}), {"a": 3}), "only 3"),
        (lambda: Bounded.from_known_rows(pd.DataFrame({"a": [1, 1], "Probability": 1}), {"a": 3}), "same cell"),
        (lambda: Bounded.from_known_rows(pd.DataFrame({"b": [1], "Probability": 1}), {"a": 3}), "no column 'a'"),
        (lambda: ss.probabilistic_signature(lambda state: 2 * state["a"], ["a"]), "result is 2: give a probability"),
        (lambda: ss.probabilistic_signature(lambda state: (state["a"], 0), ["a"]), r"or \(lowest, highest\)"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()
