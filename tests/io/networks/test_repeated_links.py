"""Links that are listed from both ends, and links that really are parallel."""

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import survsig as ss
from tests.io.advice import ONE_WAY_RING, RING, advised, followed, question, works

ONCE = [(1, 2), (2, 3), (3, 4), (4, 1)]
TWICE = [*ONCE, *(link[::-1] for link in ONCE)]
DOUBLE_RING = round(0.99**4 + 4 * 0.01 * 0.99**3, 9)


def each(pattern, links):
    return "".join(pattern.format(u=u, v=v, n=n) for n, (u, v) in enumerate(links))


def files(links):
    return {
        "a.csv": "from,to\n" + each("{u},{v}\n", links),
        "a.txt": each("{u} {v} {{}}\n", links),
        "a.tgf": each("{u}\n", ONCE) + "#\n" + each("{u} {v}\n", links),
        "a.dot": "graph {" + each("{u} -- {v};", links) + "}",
        "a.net": "*Vertices 4\n*Edges\n" + each("{u} {v}\n", links),
        "a.gml": "graph [" + each("node [id {u}]", ONCE) + each("edge [source {u} target {v}]", links) + "]",
        "a.graphml": "<graphml><graph>"
        + each('<node id="{u}"/>', ONCE)
        + each('<edge id="e{n}" source="{u}" target="{v}"/>', links)
        + "</graph></graphml>",
        "a.snd": "NODES (\n" + each("{u}\n", ONCE) + ")\nLINKS (\n" + each("L{n} ( {u} {v} )\n", links) + ")\n",
        "a.m": "mpc.bus = ["
        + each("{u} 1 0 0 0 0 1 1 0 1 1;", ONCE)
        + "];\nmpc.branch = ["
        + each("{u} {v} 0 1 0 0 0 0 0 0 1;", links)
        + "];",
    }


@pytest.mark.parametrize("doubled", [2, 3, 4])
@pytest.mark.parametrize("name", files(ONCE))
def test_every_format_asks_and_can_merge(write, name, doubled):
    assert followed(write(name, files(TWICE[: 4 + doubled])[name]), "both_ends='merge'") == RING


@pytest.mark.parametrize("name", files(ONCE))
def test_every_format_can_keep(write, name):
    assert followed(write(name, files(TWICE)[name]), "both_ends='keep'") == DOUBLE_RING


@pytest.mark.parametrize("name", files(ONCE))
def test_double_circuits_raise_no_question(write, name):
    assert works(ss.read_system(write(name, files(ONCE * 2)[name]), "all", "links")) == DOUBLE_RING
    assert works(ss.read_system(write(name, files(ONCE * 2)[name]), "all", "links", simplify=True)) == RING


@pytest.mark.parametrize(
    "graph",
    [TWICE, TWICE[:6], np.array(TWICE), pd.DataFrame(TWICE), nx.MultiGraph(TWICE), igraph.Graph.TupleList(TWICE)],
)
def test_every_object_asks_and_can_merge(graph):
    assert "both_ends='merge'" in question(lambda: ss.System.from_graph(graph, "all", "links"))
    assert works(ss.System.from_graph(graph, "all", "links", both_ends="merge")) == RING


@pytest.mark.parametrize("suffix", ["graphml", "gml", "pajek"])
def test_a_file_written_from_a_doubled_multigraph(tmp_path, suffix):
    getattr(nx, f"write_{suffix}")(
        nx.relabel_nodes(nx.MultiGraph(TWICE), "n{}".format), path := tmp_path / f"a.{suffix}"
    )
    assert followed(path, "both_ends='merge'") == RING


def test_dropping_the_directions_does_not_settle_it():
    for graph in (TWICE, nx.DiGraph(TWICE)):
        message = question(lambda graph=graph: ss.System.from_graph(graph, "all", "links", directed=False))
        assert works(ss.System.from_graph(graph, "all", "links", **advised(message, "both_ends")[0])) == RING
    assert works(ss.System.from_graph(ONCE, "all", "links", directed=True)) == ONE_WAY_RING


def test_a_double_circuit_listed_from_both_ends_stays_double():
    system = ss.System.from_graph([*TWICE, (1, 2), (2, 1)], "all", "links", both_ends="merge")
    assert system.components == ("1--2", "2--3", "3--4", "4--1", "1--2#2")


def test_circuits_that_their_attributes_tell_apart():
    frame = pd.DataFrame(TWICE, columns=["from", "to"]).assign(circuit=[1] * 4 + [2] * 4)
    assert works(ss.System.from_graph(frame, "all", "links")) == DOUBLE_RING
    named = pd.DataFrame(TWICE[:5], columns=["from", "to"]).assign(name=list("ABCDE"))
    assert len(ss.System.from_graph(named, "all", "links").components) == 5


def test_nothing_is_asked_where_only_nodes_fail():
    assert works(ss.System.from_graph(TWICE, (1, 3))) == 0.99


def test_types_of_merged_links():
    frame = pd.DataFrame({"from": ["s", "t"], "to": ["t", "s"], "name": ["out", "back"], "kind": ["x", "y"]})
    system = ss.System.from_graph(frame, failing="links", types={"x": ["out", "back"]}, both_ends="merge")
    assert system.types == {"x": ("out",)}
    with pytest.raises(ss.InputError, match="'x' and 'y' under 'kind', and cannot be merged"):
        ss.System.from_graph(frame, failing="links", types="kind", both_ends="merge")


def test_merging_says_when_it_finds_only_parallel_links():
    with pytest.warns(ss.SurvsigWarning, match="stay parallel.*simplify=True"):
        assert works(ss.System.from_graph(ONCE * 2, "all", "links", both_ends="merge")) == DOUBLE_RING


def test_a_formula_can_be_merged():
    formula = "1 -- 2 -- 3 -- 4 -- 1 -- 4"
    assert works(ss.System.from_formula(formula, terminals="all", failing="links", both_ends="merge")) == RING


def test_a_symmetric_pajek_matrix(write):
    path = write("a.net", "*Vertices 4\n*Matrix\n0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0\n")
    assert followed(path, "both_ends='merge'") == RING


def test_a_column_that_counts_circuits(write):
    assert followed(write("a.csv", "from,to,circuits\n" + each("{u},{v},2\n", ONCE)), "ignore") == RING
