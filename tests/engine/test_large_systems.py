"""Closed forms, at sizes where a double overflows and subtraction loses everything."""

import itertools
import math
import random
from fractions import Fraction

import igraph
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import survsig as ss
from tests.published import grid, grid_links
from tests.random_systems import block_diagram


def stages_of_pairs(stages):
    formula = " -- ".join(["s", *(f"a{stage}:b{stage}" for stage in range(stages)), "t"])
    return ss.System.from_formula(formula, {kind: [f"{kind}{stage}" for stage in range(stages)] for kind in "ab"})


def covering(stages, a, b):
    """The chance that the working b's include every stage whose a has failed."""
    return Fraction(math.comb(a, stages - b), math.comb(stages, b))


def test_twenty_in_parallel_fail_with_probability_1e_minus_60():
    system = ss.System.from_blocks(ss.parallel(range(20)))
    for structure in (system, ss.survival_signature(system)):
        curve = ss.reliability(structure, 0.999, [1.0])
        assert_allclose([curve.failure_lower, curve.failure_upper], 1e-60, rtol=1e-13)


@pytest.mark.slow
def test_two_thousand_components_of_two_types():
    system = stages_of_pairs(1000)
    signature = ss.survival_signature(system)
    assert np.isfinite([signature.values, signature.failure]).all()
    for a, b in itertools.product([0, 1, 300, 500, 700, 900, 999, 1000], repeat=2):
        exact = covering(1000, a, b)
        expected = [float(exact), float(1 - exact)]
        assert_allclose([signature.values[a, b], signature.failure[a, b]], expected, rtol=1e-12)
    for structure, q in itertools.product((system, signature), (Fraction(1, 2), Fraction(1, 10**9))):
        curve, works = ss.reliability(structure, {"a": 1 - q, "b": 1 - q / 2}), (1 - q * q / 2) ** 1000
        assert_allclose([curve.sf[0], curve.failure[0]], [float(works), float(1 - works)], rtol=1e-11)


def test_fractions_beyond_any_machine_word():
    expected = [[covering(120, a, b) for b in range(121)] for a in range(121)]
    assert ss.survival_signature(stages_of_pairs(120)).fractions().tolist() == expected


def test_counts_beyond_the_largest_double():
    counts = ss.survival_signature(ss.System.from_blocks(ss.k_out_of_n(range(1100), failed=601))).counts()
    assert counts.tolist() == [math.comb(1100, working) * (working >= 500) for working in range(1101)]


def test_forty_parallel_pairs_in_series_need_no_path_sets():
    system = ss.System.from_blocks(ss.series(ss.parallel(f"a{i}", f"b{i}") for i in range(40)))
    assert_allclose(ss.reliability(system, 0.9).sf, 0.99**40, rtol=1e-14)
    assert len(next(system.minimal_path_sets())) == 40  # the first of 2 ** 40
    assert list(system.minimal_path_sets(max_size=39)) == []


def test_five_hundred_different_probabilities():
    probabilities = {name: 1 - Fraction(1, name + 2) ** 2 for name in range(500)}
    system = ss.System.from_blocks(ss.series(probabilities), {name: [name] for name in probabilities})
    assert_allclose(ss.reliability(system, probabilities).sf, 502 / 1002, rtol=1e-13)  # the product telescopes


@pytest.mark.parametrize("directed", [False, True])
def test_groups_of_many_branches_in_series(directed):
    stages = [[(f"in{stage}.{b}", f"out{stage}.{b}") for b in range(50)] for stage in range(4)]
    joins = zip([[("s", "s")], *stages], [*stages, [("t", "t")]], strict=True)
    links = [(tail, head) for one, other in joins for _, tail in one for head, _ in other]
    system = ss.System.from_graph([*links, *itertools.chain(*stages)], directed=directed)
    curve = ss.reliability(ss.survival_signature(system, memory="20MB"), 0.25)
    assert_allclose(curve.sf, (1 - (15 / 16) ** 50) ** 4, rtol=1e-13)


def test_a_deeply_nested_block_diagram_needs_no_directions():
    links = block_diagram(random.Random(1), 600)
    one, other = (ss.survival_signature(ss.System.from_graph(links, directed=d), memory="50MB") for d in (False, True))
    assert_allclose([one.values, one.failure], [other.values, other.failure], rtol=1e-12)


def test_blocks_nested_deeper_than_python_recurses():
    block, works = "0", 0.5
    for number in range(1, 1500):
        block = (ss.series if number % 2 else ss.parallel)(block, number)
        works = works / 2 if number % 2 else (1 + works) / 2
    assert_allclose(ss.reliability(ss.System.from_blocks(block), 0.5).sf, works, rtol=1e-14)


def test_blocks_whose_written_order_is_hopeless():
    every_a = ss.series(f"a{i}" for i in range(60))
    pairs = ss.series(ss.parallel(f"a{i}", f"b{i}") for i in range(60))
    system = ss.System.from_blocks(ss.parallel(every_a, pairs))
    assert_allclose(ss.reliability(system, 0.9, memory="200MB").sf, 0.99**60, rtol=1e-14)


def test_a_network_and_its_cut_sets_agree():
    network = ss.System.from_graph(grid_links(4, 4), (0, 15), "links")
    from_cuts = ss.System.from_cut_sets(network.minimal_cut_sets())
    assert_array_equal(ss.survival_signature(from_cuts).counts(), ss.survival_signature(network).counts())


def test_spanning_trees_of_a_complete_graph():
    system = ss.System.from_graph(igraph.Graph.Full(11), "all", "links")
    counts = ss.survival_signature(system).counts()
    assert (counts[9], counts[10]) == (0, 11**9)  # Cayley's formula


@pytest.mark.parametrize(("failing", "length"), [("links", 14), ("nodes", 13), ("both", 27)])
def test_shortest_paths_of_a_grid(failing, length):
    system = ss.System.from_graph(grid_links(8, 8), (0, 63), failing, directed=failing == "both")
    counts = ss.survival_signature(system).counts()
    totals = np.indices(counts.shape).sum(axis=0)
    assert (counts[totals < length].sum(), counts[totals == length].sum()) == (0, math.comb(14, 7))


def test_the_order_of_the_links_changes_no_digit():
    links, rng = grid_links(7, 7), random.Random(0)
    shuffled = [link[:: rng.choice([1, -1])] for link in rng.sample(links, len(links))]
    system = ss.System.from_graph(shuffled, (48, 0), "links", {"T0": links[::2], "T1": links[1::2]})
    one, other = ss.survival_signature(system), ss.survival_signature(grid(7, types=2))
    assert_array_equal([one.values, one.failure], [other.values, other.failure])
