import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import survsig as ss

BRIDGE = [("s", 1), ("s", 2), (1, 2), (1, "t"), (2, "t")]
KINDS = ["outer", "outer", "middle", "outer", "outer"]


def works(graph, *arguments, models=0.9, **options):
    return ss.reliability(ss.System.from_graph(graph, *arguments, **options), models).sf[0]


def bridge_graphs():
    rows = [(str(u), str(v), kind) for (u, v), kind in zip(BRIDGE, KINDS, strict=True)]
    yield igraph.Graph.TupleList(rows, edge_attrs="kind")
    yield nx.Graph((u, v, {"kind": kind}) for u, v, kind in rows)
    yield nx.MultiGraph((u, v, {"kind": kind}) for u, v, kind in rows)
    yield pd.DataFrame(rows, columns=["a", "b", "kind"])
    yield pd.DataFrame(rows, columns=["Source", "Target", "Kind"]).iloc[:, ::-1]
    yield pd.DataFrame(rows, columns=["x", "y", "kind"]).reset_index()


@pytest.mark.parametrize("graph", list(bridge_graphs()))
def test_every_form_of_graph(graph):
    p, middle = 0.9, 0.5
    expected = middle * (1 - (1 - p) ** 2) ** 2 + (1 - middle) * (1 - (1 - p * p) ** 2)
    assert works(graph, failing="links", types="kind", models={"outer": p, "middle": middle}) == pytest.approx(expected)


def test_numbers_and_their_text_are_one_name():
    system = ss.System.from_graph([(0, "1"), (np.int64(1), 2.0), ("2", 3)], ("0", 3.0), types={7: [1, "2"]})
    assert system.types == {"7": ("1", "2")}
    assert ss.reliability(system, {7: 0.5}).sf[0] == 0.25


def test_an_array_of_pairs_and_a_graph_without_names():
    assert works(np.array([[0, 1], [1, 2]]), (0, 2)) == works(igraph.Graph([(0, 1), (1, 2)]), (0, 2)) == 0.9


def test_nodes_named_by_tuples():
    system = ss.System.from_graph(nx.grid_2d_graph(2, 2), [(0, 0), (1, 1)], types={"a": [(0, 1)], "b": (1, 0)})
    assert system.types == {"a": ("(0, 1)",), "b": ("(1, 0)",)}


def test_parallel_links_and_loops_are_components():
    system = ss.System.from_graph([("s", "t"), ("t", "s"), ("s", "s")], failing="links")
    assert system.components == ("s--t", "t--s#2", "s--s")
    assert system.irrelevant_components == ("s--s",)
    assert ss.reliability(system, 0.9).sf[0] == pytest.approx(0.99)
    assert system.evaluate(failed="t--s")
    assert not system.evaluate(failed=[("s", "t")])  # a pair means both


def test_links_that_share_a_name_stay_apart():
    frame = pd.DataFrame({"from": ["s", "s"], "to": ["t", "t"], "name": ["cable", "cable"]})
    assert works(frame, failing="links") == pytest.approx(0.99)


def test_a_direct_link_gives_all_ones():
    assert ss.survival_signature(ss.System.from_formula("s -- t, s -- 1:2 -- t")).values.tolist() == [1, 1, 1]
    assert ss.survival_signature(ss.System.from_formula("s -- t")).values.tolist() == [1]


def test_terminals_fail_only_with_a_type():
    assert ss.System.from_graph(BRIDGE, failing="both").types["node"] == ("1", "2")
    assert works(BRIDGE, types={"any": ["s", 1, 2]}) == pytest.approx(0.9 * 0.99)
    graph = igraph.Graph.Formula("s -- a -- t")
    graph.vs["kind"] = [None, "pump", "tank"]
    assert ss.System.from_graph(graph, types="kind").types == {"pump": ("a",), "tank": ("t",)}


def test_directions():
    one_way = nx.DiGraph([("s", "t"), ("t", "a"), ("a", "s")])
    assert works(one_way, failing="links") == pytest.approx(0.9)
    assert works(one_way, "all", "links") == pytest.approx(0.9**3)
    assert works(one_way, failing="links", directed=False) == pytest.approx(1 - 0.1 * 0.19)


def test_separate_pieces_give_zero_and_say_why():
    with pytest.warns(ss.SurvsigWarning, match="no path joins 's' and 't'") as caught:
        assert works([("s", "a"), ("b", "t")]) == 0
    assert caught[0].filename == __file__


def test_all_terminals_with_failing_nodes_is_a_series_system():
    with pytest.warns(ss.SurvsigWarning, match="every node must work"):
        assert works(BRIDGE, "all") == pytest.approx(0.9**4)


def test_the_callers_graph_is_neither_changed_nor_followed():
    graph = igraph.Graph.Formula("s -- a -- t")
    system = ss.System.from_graph(graph, failing="links")
    assert (graph.vs.attributes(), graph.es.attributes()) == (["name"], [])
    graph.add_edge("s", "t")
    assert ss.reliability(system, 0.5).sf[0] == 0.25


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"terminals": ("s", "T")}, "no node 'T': did you mean 't'"),
        ({"terminals": ("s", "sink")}, "no node 'sink': choose from 's', '1', '2', 't'"),
        ({"terminals": ("s", "s")}, "'s' is named twice"),
        ({"terminals": ["s"]}, "two or more terminals"),
        ({"terminals": "st"}, "must be two or more nodes, or 'all'"),
        ({"failing": "link"}, "did you mean 'links'"),
        ({"types": {"a": [1]}}, "component '2' has no type"),
        ({"types": {"a": [1, 2], "b": [2]}}, "component '2' has two types, 'a' and 'b'"),
        ({"types": {"a": [1, 2, 3]}}, "type 'a': there is no component '3'"),
        ({"types": {1: "pump", 2: "pump"}}, "map each type to its components instead"),
        ({"types": {1: [1], "1": [2]}}, "more than one type is named '1'"),
        ({"types": [[1], [2]]}, "must map each type to its components"),
        ({"types": "kind"}, "no attribute or column 'kind'"),
        ({"types": {"a": BRIDGE}}, "no failing link joins 's' and '1'"),
        ({"types": {"a": [1, 2]}, "failing": "links"}, "'1' is not a component: it is a node"),
        ({"types": {"a": BRIDGE}, "failing": "both"}, "components '1', '2' have no type"),
        ({"directed": "yes"}, "must be True or False"),
        ({"ends": ("a", "b")}, "this graph is not one"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ValueError, match=message) as caught:
        ss.System.from_graph(BRIDGE, **options)
    assert isinstance(caught.value, ss.SurvsigError)


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        ("s -- t", {}, "from_formula reads a formula"),
        ({"s": ["t"]}, {}, "the graph is a dict"),
        ([("s", "t", 1)], {}, "link 1 is .*give a pair"),
        (["st"], {}, "link 1 is 'st'"),
        ([("s", "t"), ("s", None)], {}, "an end of link 2 has no name"),
        (nx.Graph([("s", 1), ("1", "t")]), {}, "more than one node is named '1'"),
        (nx.Graph([("s", "t")]), {"directed": True}, "have no direction"),
        (pd.DataFrame({"from": ["s", np.nan], "to": "t"}), {}, "row 1, column 'from', has no name"),
        (pd.DataFrame({"cable": [7, 8], "x": ["s", "a"], "y": ["a", "t"]}), {}, "name them with ends="),
        (pd.DataFrame({"from": ["s"], "to": "t"}), {"ends": ["from", "too"]}, "did you mean 'to'"),
        (pd.DataFrame({"from": ["s"], "to": "t", "k": "x"}), {"types": "k"}, "types of links, but nodes fail"),
        (pd.DataFrame({"from": ["s"], "to": "t", "k": None}), {"types": "k", "failing": "links"}, "'s--t' has no type"),
    ],
)
def test_bad_graphs(graph, options, message):
    with pytest.raises(ss.InputError, match=message):
        ss.System.from_graph(graph, **options)
