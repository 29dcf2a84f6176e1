"""Adjacency matrices, and other layouts that are no list of links."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io, sparse

import survsig as ss
from tests.io.advice import ONE_WAY_RING, RING, followed, question, works

PLAIN = nx.to_numpy_array(nx.cycle_graph(4))
WEIGHTED = PLAIN * np.array([[0, 7, 0, 9.5], [7, 0, 8, 0], [0, 8, 0, 6], [9.5, 0, 6, 0]])


def read(path, **options):
    return works(ss.read_system(path, "all", "links", **options))


@pytest.mark.parametrize("names", [list("abcd"), [0, 1, 2, 3], [10, 30, 20, 40]])
@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("index", [True, False])
@pytest.mark.parametrize("entries", [PLAIN, WEIGHTED, PLAIN > 0])
def test_a_matrix_as_pandas_writes_it(tmp_path, entries, index, header, names):
    pd.DataFrame(entries, names, names).to_csv(path := tmp_path / "a.csv", index=index, header=header)
    assert read(path) == RING


@pytest.mark.parametrize(
    "matrix",
    [
        PLAIN, WEIGHTED, PLAIN.tolist(), PLAIN + np.eye(4), 2 * np.eye(4) - PLAIN, sparse.csr_array(WEIGHTED),
        sparse.coo_matrix(PLAIN), pd.DataFrame(WEIGHTED), pd.DataFrame(PLAIN).iloc[[1, 0, 2, 3]],
        pd.DataFrame(PLAIN, list("abcd"), list("abcd")).replace(0, np.nan).iloc[::-1],
        pd.DataFrame(PLAIN, list("abcd"), list("abcd")).reset_index(), nx.to_pandas_adjacency(nx.grid_2d_graph(2, 2)),
    ],
)  # fmt: skip
def test_a_matrix_in_python(matrix):
    assert works(ss.System.from_graph(matrix, "all", "links")) == RING


@pytest.mark.parametrize(
    "content",
    [
        "a b c d|a 0 1 0 1|b 1 0 1 0|c 0 1 0 1|d 1 0 1 0",
        ";a;b;c;d|a;;x;;x|b;x;;x;|c;;x;;x|d;x;;x;",
        "u,v,w,z|0,1,0,1|1,0,1,0|0,1,0,1|1,0,1,0",
        "a: b d|b: c|c: d",
        "0 1 1|1 2 1|2 3 1|3 0 1",
        "0,1|a,b|b,c|c,d|d,a",
        "1 a|2 b|3 c|4 d|#|1 2|2 3|3 4|4 1 the last",
        "(0, 0) (0, 1) 2.5|(0, 1) (1, 1) 1|(1, 1) (1, 0) 1|(1, 0) (0, 0) 1",
    ],
)
def test_the_layout_is_told_from_the_content(write, content):
    assert read(write("a.txt", content.replace("|", "\n"))) == RING


@pytest.mark.parametrize("matrix", [WEIGHTED, sparse.csr_array(WEIGHTED)])
def test_matrix_market(tmp_path, matrix):
    io.mmwrite(path := tmp_path / "a.mtx", matrix)
    assert read(path) == RING


@pytest.mark.parametrize(
    ("content", "advice", "expected"),
    [
        ("a,b,c,d|0,1,0,1|0,0,1,0|0,0,0,1|0,0,0,0", "directed=False", RING),
        ("a,b,c,d|,1,,1|,,1,|,,,1", "directed=False", RING),
        ("0,1,0,0|0,0,1,0|0,0,0,1|1,0,0,0", "directed=True", ONE_WAY_RING),
        ("0,2,0|2,0,1|0,1,0", "simplify=True", 0.81),
        ("0,2,0|2,0,1|0,1,0", "simplify=False", 0.891),
        ("0,1,2,3|1,0,1,0|2,1,0,1|3,0,1,0", "header=True", 0.81),
        ("4 4|1 2|2 3|3 4|4 1", "header=True", RING),
        ("4 4 4|1 2|2 3|3 4|4 1", "header=True", RING),
        ("a b d|b c|c d|d", "format='neighbours'", RING),
    ],
)
def test_what_a_layout_leaves_open_is_asked(write, content, advice, expected):
    assert followed(write("a.txt", content.replace("|", "\n")), advice) == expected


def test_the_numbers_of_unnamed_nodes(write):
    path = write("a.csv", "0,1,0,0\n1,0,1,0\n0,1,0,1\n0,0,1,0\n")
    assert followed(path, "format='matrix'", [1, 3]) == works(ss.read_system(path, (2, 4), "links")) == 0.81


@pytest.mark.parametrize(
    "content", ["1 2 4|2 1 3|3 2 4|4 1 3", "node,n1,n2|a,b,d|b,a,c|c,b,d|d,a,c", "node,neighbours|a,b;d|b,c|c,d|d,c"]
)
def test_lists_of_neighbours(write, content):
    path, header = write("a.txt", content.replace("|", "\n")), content[0] == "n" or None
    assert "format='neighbours'" in question(lambda: read(path, header=header))
    assert read(path, format="neighbours", both_ends="merge") == RING


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("node,a,b,c,d,type|a,0,5,0,7,p|b,5,0,6,0,p|c,0,6,0,8,q|d,7,0,8,0,q", "looks like a matrix"),
        ("1,1,0|1,0,1|0,1,1", "incidence matrix"),
        (",a,b,c|x,0,1,1|y,1,0,1|z,1,1,0", "name the same nodes in both"),
        ("0,-1,5|-1,0,5|5,5,0", "positive entries and negative ones"),
        ("0,5,9,7|5,0,6,9|9,6,0,8|7,9,8,0", "links every pair of nodes"),
        ("c a ring|p edge 3 3|e 1 2|e 2 3|e 3 1", "DIMACS"),
        ("e 1 2|e 2 3|e 3 4|e 4 1", "ends="),
        ("a feeds b|a feeds c|b feeds d", "ends="),
        ("# a|b|c|# b|c|", "LGL"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("[TITLE]|Loop|[PIPES]|1 2 3", "EPANET"),
        ("1,2|2,3|3,1|from,to|1,2", "header of a second table"),
        ("Start,End,From site,To site|2001,2005,a,b|2005,2007,b,c", "ends="),
    ],
)
def test_other_layouts_are_not_taken_for_links(write, content, message):
    assert message in question(lambda: read(write("a.txt", content.replace("|", "\n"))))


@pytest.mark.parametrize("writer", [nx.write_edgelist, nx.write_adjlist, nx.write_weighted_edgelist])
@pytest.mark.parametrize("graph", [nx.cycle_graph(4), nx.grid_2d_graph(2, 2)])
def test_the_lists_that_networkx_writes(tmp_path, graph, writer):
    nx.set_edge_attributes(graph, np.float64(2.5), "weight")
    nx.set_edge_attributes(graph, "a, b -- c", "kind")
    writer(graph, path := tmp_path / "a.txt")
    assert read(path) == RING
    if writer is nx.write_edgelist:
        assert list(ss.read_system(path, "all", "links", "kind").types) == ["a, b -- c"]


def test_a_frame_whose_header_was_its_first_link():
    frame = pd.DataFrame([("b", "c"), ("c", "d"), ("d", "a")], columns=["a", "b"])
    assert "taken for the header" in question(lambda: ss.System.from_graph(frame, "all", "links"))
    assert works(ss.System.from_graph(frame, "all", "links", ends=["a", "b"])) == 0.729
