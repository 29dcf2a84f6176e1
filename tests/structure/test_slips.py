"""Names that differ by a slip, and sets that are given as rows of 0 and 1."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import survsig as ss

ROWS = [[1, 0, 0], [0, 1, 1]]
SYSTEMS = {
    "gates": lambda twin: ss.System.from_fault_tree({"top": ("and", ("or", "a", "power"), ("or", "b", twin))}),
    "formula": lambda twin: ss.System.from_formula(f"s -- power -- a -- t, s -- '{twin}' -- b -- t"),
    "blocks": lambda twin: ss.System.from_blocks(ss.parallel(ss.series("a", "power"), ss.series("b", twin))),
    "paths": lambda twin: ss.System.from_path_sets([["a", "power"], ["b", twin]]),
    "cuts": lambda twin: ss.System.from_cut_sets([["a", "b"], ["power"], [twin]]),
    "pairs": lambda twin: ss.System.from_graph(links(twin)),
    "frame": lambda twin: ss.System.from_graph(pd.DataFrame(links(twin), columns=["from", "to"])),
    "networkx": lambda twin: ss.System.from_graph(nx.Graph(links(twin))),
}


def links(twin):
    return [("s", "power"), ("power", "a"), ("a", "t"), ("s", twin), (twin, "b"), ("b", "t")]


def works(system):
    return ss.reliability(system, 0.9).sf[0]


@pytest.mark.parametrize("twin", ["Power", "power ", "po wer"])
@pytest.mark.parametrize("make", SYSTEMS.values(), ids=SYSTEMS)
def test_names_that_differ_by_case_or_blanks(make, twin):
    with pytest.warns(ss.SurvsigWarning, match=f"{twin!r}.* are read as different"):
        make(twin)
    assert works(make("power")) == pytest.approx(0.9 * 0.99)


@pytest.mark.parametrize("slip", ["Summer", "sumer"])
def test_a_misspelt_house_event(slip):
    with pytest.warns(ss.SurvsigWarning, match="'summer'"):
        ss.System.from_fault_tree({"top": ("and", slip, "fan")}, house_events={"summer": True})


@pytest.mark.parametrize(
    "rows",
    [ROWS, np.array(ROWS), np.array(ROWS, bool), np.array(ROWS, float), pd.DataFrame(ROWS), sparse.csr_array(ROWS)],
)
def test_an_incidence_matrix(rows):
    assert works(ss.System.from_cut_sets(rows)) == pytest.approx(0.891)
    assert works(ss.System.from_path_sets(rows)) == pytest.approx(0.981)


def test_the_columns_of_an_incidence_matrix_are_the_components():
    assert ss.System.from_cut_sets(ROWS).components == ("1", "2", "3")
    for system in (
        ss.System.from_cut_sets(ROWS, components=list("abc")),
        ss.System.from_cut_sets(pd.DataFrame(ROWS, columns=list("abc"))),
        ss.System.from_cut_sets([dict(zip("abc", row, strict=True)) for row in ROWS]),
    ):
        assert sorted(map(sorted, system.minimal_cut_sets())) == [["a"], ["b", "c"]]


@pytest.mark.parametrize(("sets", "expected"), [([[0, 1]], 0.99), ([[0], [1]], 0.81), ([[1, 0], [0, 1]], 0.81)])
def test_small_sets_of_zeros_and_ones(sets, expected):
    assert works(ss.System.from_cut_sets(sets)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("sets", "options", "message"),
    [
        ([[1, 0, 0], [2, 3, 0]], {}, "0 looks like no component"),
        ([[1, 0, 0], [0, 1]], {}, "rows of one length"),
        ([[1, 0, 0], [0, 0, 0]], {}, "cut set 2 is a row of zeros"),
        (ROWS, {"components": ["a", "b"]}, "one for each column"),
    ],
)
def test_rows_that_are_neither(sets, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.System.from_cut_sets(sets, **options)


def shared_supply(one, other):
    return ss.System.from_fault_tree({"top": ("and", ("or", "p1", one), ("or", "p2", other))})


@pytest.mark.parametrize(
    "names",
    [
        ("power_supply", "power supply"),
        ("PS-1", "PS1"),
        ("valve01", "valve1"),
        ("battery", "batery"),
        ("power", "poewr"),
    ],
)
def test_events_that_differ_by_a_slip_of_typing(names):
    with pytest.warns(ss.SurvsigWarning, match="read as different events"):
        shared_supply(*names)


@pytest.mark.parametrize(
    "names",
    [("v1_1", "v11"), ("valve10", "valve1"), ("n01", "n1"), ("bus+", "bus-"), ("trainAB", "trainB"), ("pump", "pumps")],
)
def test_events_whose_marks_tell_them_apart(names):
    assert len(shared_supply(*names).components) == 4
