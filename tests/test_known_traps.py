"""Inputs that break similar tools."""

import math
import random

import numpy as np
import pytest

import survsig as ss
from survsig.engine.runtime.job import Job
from tests.published import grid_links


def tree(gate):
    return ss.System.from_fault_tree({"top": gate})


def test_parallel_links_are_two_components(write):
    assert ss.reliability(ss.read_system(write("a.csv", "s,t\ns,t\n"), failing="links"), 0.9).sf == pytest.approx(0.99)


def test_gml_with_ids_only_or_repeated_labels(write):
    nodes = 'node [ id 4 label "A" ] node [ id 5 label "X" ] node [ id 6 label "X" ] node [ id 7 ]'
    path = write("a.gml", f"graph [ {nodes} {' '.join(f'edge [ source {n} target {n + 1} ]' for n in (4, 5, 6))} ]")
    assert ss.read_system(path, (4, 7)).components == ss.read_system(path, ("A", 7)).components == ("5", "6")
    with pytest.raises(ss.InputError, match="'X' is ambiguous: use one of '5', '6'"):
        ss.read_system(path, ("A", "X"))


def test_shuffled_links_give_the_same_result_from_the_same_work():
    links = grid_links(6, 6)
    systems = [
        ss.System.from_graph(own, (0, 35), "links") for own in (links, random.Random(0).sample(links, len(links)))
    ]
    assert np.array_equal(*(ss.survival_signature(system).values for system in systems))
    assert len({system._diagram(Job()).nbytes for system in systems}) == 1


@pytest.mark.parametrize("probability", [1, 0, np.float32(0.5), np.int64(1)])
def test_probabilities_of_any_numeric_kind(probability):
    assert ss.reliability(tree(("or", "a")), probability).sf == probability


def test_terminals_in_separate_pieces():
    with pytest.warns(ss.SurvsigWarning, match="no path joins 's' and 't'"):
        assert ss.reliability(ss.System.from_formula("s -- a, b -- t"), 0.9).sf == 0


def test_one_name_is_one_component():
    assert ss.reliability(tree(("and", ("or", "A", "B"), ("or", "A", "C"))), 0.9).failure == pytest.approx(0.109)


def test_k_out_of_n_says_what_it_counts():
    for system in (tree(("atleast", 2, *"abc")), ss.System.from_blocks(ss.k_out_of_n(*"abc", failed=2))):
        assert ss.reliability(system, 0.8).failure == pytest.approx(0.104)
    with pytest.raises(ss.InputError, match=r"working=.*failed="):
        ss.k_out_of_n(*"abc")


def test_a_trillion_cut_sets_are_never_listed():
    system = tree(("and", *(("or", f"a{n}", f"b{n}") for n in range(40))))
    assert ss.reliability(system, 0.9).failure == pytest.approx(0.19**40, rel=1e-12, abs=0)
    assert len(next(system.minimal_cut_sets())) == 40


def test_risk_reduction_worth_of_an_event_in_every_cut_set():
    assert ss.importance(tree(("and", "a", ("or", "b", "c"))), 0.9, measure="rrw").upper[0] == math.inf


def test_the_two_measures_called_fussell_vesely():
    system = tree(("or", "A", ("and", "B", "C")))
    assert ss.importance(system, 0.9, measure="fussell_vesely").upper[1] == pytest.approx(0.0917, abs=5e-5)
    assert ss.importance(system, 0.9, measure="diagnostic").upper[1] == pytest.approx(0.174, abs=5e-4)


def test_a_status_of_0_and_1_is_never_guessed(write):
    path = write("a.csv", "time,failed\n5,1\n6,0\n7,0\n")
    with pytest.raises(ss.InputError, match="say which means failure"):
        ss.read_lifetimes(path)
    assert repr(ss.read_lifetimes(path, failed=1)) == "<Lifetimes: 1 failures, 2 censored>"


@pytest.mark.parametrize(
    ("rows", "shape", "scale"),
    [
        ("2,failed,1 8,failed,9 9,failed,5 20,failed,10 20,censored,75", 1.80936, 40.0725),
        ("1,failed,1 2,failed,1 3,failed,1 4,failed,1 5,failed,1 6,censored,100", 1.21554, 71.8322),
    ],
)
def test_weibull_fits_under_heavy_censoring(write, rows, shape, scale):
    data = ss.read_lifetimes(write("a.csv", "\n".join(["time,status,count", *rows.split()])))
    assert ss.fit(data).parameters == pytest.approx({"c": shape, "scale": scale}, rel=5e-6)


def test_one_failure_later_than_every_censoring():
    with pytest.raises(ss.InputError, match="no finite"):
        ss.fit(ss.Lifetimes([9], censored=[1, 2, 3]))
