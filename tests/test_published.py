"""Values from papers, from Graphillion 2.1 and from ReliabilityTheory 0.3.1."""

import itertools
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests.published import HYDRO_MODELS, RECORDED, grid, hydro_plant, six_components


def fractions(system):
    return ss.survival_signature(system).fractions()


def test_six_components():
    expected = [[0, 0, 0, 0], [0, 0, F(1, 9), F(1, 3)], [0, 0, F(4, 9), F(2, 3)], [1, 1, 1, 1]]
    assert fractions(six_components()).tolist() == expected


def test_six_components_given_the_state_of_the_fourth():
    """Feng et al. (2016), Tables 3 and 4."""
    working, failed = six_components().condition(working=4), six_components().condition(failed=4)
    assert fractions(working).tolist() == [[0, 0, 0], [0, 0, F(1, 3)], [0, F(1, 3), F(2, 3)], [1, 1, 1]]
    assert fractions(failed).tolist() == [[0, 0, 0], [0, 0, F(1, 3)], [0, 0, F(2, 3)], [1, 1, 1]]


def test_bridge_and_one_in_series():
    """Coolen (2016), Table 1."""
    formula = "s -- 1 -- 2 -- 3 -- t, s -- 1 -- 4 -- 5 -- t, 2:4 -- 6 -- 3:5"
    table = fractions(ss.System.from_formula(formula, {"T1": [2, 3, 4, 5], "T2": [6], "T3": [1]}))
    assert not table[:, :, 0].any()
    assert table[:, :, 1].tolist() == [[0, 0], [0, 0], [F(1, 3), F(2, 3)], [1, 1], [1, 1]]


def test_hydro_plant():
    """Feng et al. (2016), Table 6. Its rows, as (valves, turbines, generators, breakers):"""
    rows = {
        F(1, 12): ["1112"],
        F(1, 6): ["1122", "1212", "2112"],
        F(1, 4): ["1113"],
        F(1, 3): ["1222", "2122", "2212"],
        F(1, 2): ["1123", "1213", "2113"],
        F(2, 3): ["2222"],
        F(1): ["1223", "2123", "2213", "2223"],
    }
    expected = np.zeros((2, 3, 3, 3, 4, 3), object)
    for value, cells in rows.items():
        for cell, transformers in itertools.product(cells, (1, 2)):
            expected[1, *map(int, cell), transformers] = value
    assert fractions(hydro_plant()).tolist() == expected.tolist()
    for structure in (hydro_plant(), ss.survival_signature(hydro_plant())):
        assert ss.reliability(structure, HYDRO_MODELS, 0.12).sf[0] == pytest.approx(0.8733, abs=5e-5)


def test_car_brakes():
    """Walter, Aslett and Coolen (2017)."""
    formula = ", ".join(f"s -- M -- C{i} -- P{i} -- t" for i in range(1, 5)) + ", s -- H -- P3:P4"
    types = {"M": "M", "H": "H", **{kind: [f"{kind}{i}" for i in range(1, 5)] for kind in "CP"}}
    table = fractions(ss.System.from_formula(formula, types))
    assert [table[1, 1, 1, 1], table[1, 1, 2, 2], table[0, 1, 1, 1]] == [F(5, 8), F(35, 36), F(1, 2)]


def test_eleven_components_as_a_formula_and_by_their_paths():
    formula = "s -- 1 -- 2:4:5, 2 -- 3 -- t, 4:5 -- 6 -- t, s -- 7 -- 8 -- t, s -- 9 -- 10 -- 11 -- t, 7 -- 10 -- 8"
    types = {"T1": [1, 6, 11], "T2": [2, 3, 9], "T3": [4, 5, 10], "T4": [7, 8]}
    paths = [{1, 2, 3}, {1, 4, 6}, {1, 5, 6}, {7, 8}, {9, 10, 11}, {7, 10, 11}, {9, 10, 8}]
    system = ss.System.from_formula(formula, types)
    assert set(system.minimal_path_sets()) == {frozenset(map(str, path)) for path in paths}
    assert fractions(system).tolist() == fractions(ss.System.from_path_sets(paths, types)).tolist()


@pytest.mark.parametrize(
    ("side", "types", "expected"),
    [(8, 1, 0.9756612644820716), (8, 3, 0.9756612644820716), (9, 2, 0.9756615783563476), (10, 1, 0.9756616231415578)],
)
def test_grids(side, types, expected):
    system = grid(side, types)
    for structure in (ss.survival_signature(system), system):
        assert_allclose(ss.reliability(structure, 0.9).sf, expected, rtol=1e-14)


@pytest.mark.parametrize("record", RECORDED, ids=range(len(RECORDED)))
def test_recorded_from_reliability_theory(record):
    signature = ss.survival_signature(ss.System.from_formula(record["formula"], record["types"]))
    table = pd.DataFrame(record["survival_signature"])
    pd.testing.assert_frame_equal(signature.to_frame(), table, check_dtype=False, rtol=1e-14, atol=0)
    assert [str(value) for value in signature.fractions().ravel()] == record["fractions"]
    for theirs in (table, table.assign(Probability=record["fractions"])):
        assert ss.SurvivalSignature.from_frame(theirs).fractions().tolist() == signature.fractions().tolist()
    if "signature" in record:
        assert_allclose(signature.samaniego(), record["signature"], rtol=1e-14)
        assert_allclose(
            ss.reliability(signature, stats.expon(), 0).mean_life(), record["expected_lifetime_rate_1"], 1e-11
        )
    if "network_signature" in record:
        links = ss.survival_signature(ss.System.from_formula(record["formula"], failing="links"))
        assert_allclose(links.samaniego(), record["network_signature"], rtol=1e-14)
