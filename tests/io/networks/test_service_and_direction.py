"""Attributes that take links and nodes out of service, or give links a direction."""

import networkx as nx
import pandas as pd
import pytest

import survsig as ss
from tests.io.advice import CHAIN, ONE_WAY_RING, RING, advised, followed, question, works


def table(heading, usual, last):
    return f"from,to,{heading}\n1,2,{usual}\n2,3,{usual}\n3,4,{usual}\n4,1,{last}\n"


PLAIN = [
    ("Status", "In service", "Out of service"), ("in_service", True, False), ("br_status", 1.0, 0.0),
    ("is_active", "Y", "N"), ("Decommissioned", "no", "yes"), ("state", "UP", "DOWN"), ("Status", "", "OOS"),
]  # fmt: skip
DOUBTFUL = [
    ("Status", "closed", "open"), ("Status", "A", "I"), ("closed", 1, 0), ("Notes", "", "decommissioned 2019"),
    ("Removed", "", "2019-01-01"), ("in_service", "yes", ""), ("Status", "existing", "planned"),
    ("x", "closed", "open"), ("x", "in", "out"), ("x", "", "N/O"), ("LinkState", 1, 2),
    ("outserv", 0, 1), ("ST", 1, 0), ("käytössä", "kyllä", "ei"), ("Betrieb", "x", ""), ("Schaltung", "EIN", "AUS"),
    ("capacity", 100, 0), ("valid_to", "", "2019-03-01"), ("oper", "up", "admin-down"),
]  # fmt: skip


@pytest.mark.parametrize("column", PLAIN + DOUBTFUL)
def test_either_answer_works_in_a_file(write, column):
    path = write("a.csv", table(*column))
    assert (followed(path, "out_of_service"), followed(path, "ignore")) == (CHAIN, RING)


@pytest.mark.parametrize("as_graph", [False, True])
@pytest.mark.parametrize("column", PLAIN + DOUBTFUL)
def test_objects_take_the_same_path(write, column, as_graph):
    frame = pd.read_csv(write("a.csv", table(*column)))
    graph = nx.from_pandas_edgelist(frame, "from", "to", edge_attr=True) if as_graph else frame
    with pytest.warns(ss.SurvsigWarning, match=column[0]) as caught:
        assert works(ss.System.from_graph(graph, "all", "links")) == (CHAIN if column in PLAIN else RING)
    options = advised(str(caught[0].message), "out_of_service")[0]
    assert works(ss.System.from_graph(graph, "all", "links", **options)) == CHAIN


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
def test_a_node_out_of_service(tmp_path, suffix):
    graph = nx.cycle_graph(4)
    nx.set_node_attributes(graph, {0: True, 1: True, 2: True, 3: False}, "in_service")
    getattr(nx, f"write_{suffix}")(graph, path := tmp_path / f"a.{suffix}")
    assert followed(path, "out_of_service", [0, 2]) == 0.81
    with pytest.raises(ss.InputError, match="'3' is not a node: it is out of service"):
        ss.read_system(path, (0, 3), out_of_service={"in_service": False})


@pytest.mark.parametrize(
    "column",
    [
        ("State", "TX", "CA"), ("Status", "Active", "Standby"), ("underground", "yes", "no"), ("Direction", "N", "SE"),
        ("In service", 1998, 2001), ("Status", "Open", "Open"), ("Substation", "A", "B"), ("directed", False, False),
        ("is_transformer", False, True), ("cost", 1, 0), ("Material", "PVC", "steel"), ("ST", 1, 1),
    ],
)  # fmt: skip
def test_harmless_columns_raise_no_question(write, column):
    assert works(ss.read_system(write("a.csv", table(*column)), "all", "links")) == RING


def test_types_may_still_list_what_is_left_out(write):
    types = write("types.csv", table("type", "x", "y"))
    system = ss.read_system(write("a.csv", table("status", 1, 0)), "all", "links", types, out_of_service={"status": 0})
    assert system.types == {"x": ("1--2", "2--3", "3--4"), "y": ()}


def test_a_status_in_the_list_of_types(write):
    path, types = write("a.txt", "s -- a:b -- t"), write("types.csv", "component,type,status\na,x,ok\nb,x,retired\n")
    options = advised(question(lambda: ss.read_system(path, types=types)), "ignore")[0]
    assert works(ss.read_system(path, types=types, **options)) == 0.99


def test_slips_in_the_options(write):
    path = write("a.csv", table("code", 7, 8))
    assert "did you mean 'code'" in question(lambda: ss.read_system(path, "all", "links", ignore="cod"))
    assert "holds only '7', '8'" in question(lambda: ss.read_system(path, "all", "links", out_of_service={"code": 9}))


def test_a_column_of_dates_of_removal():
    frame = pd.DataFrame({"from": "s", "to": "t", "Removed": [pd.NaT, pd.Timestamp("2020")]})
    options = advised(question(lambda: ss.System.from_graph(frame, failing="links")), "out_of_service")[0]
    assert works(ss.System.from_graph(frame, failing="links", **options)) == 0.9


def test_a_stacked_matrix(write):
    path = write("a.csv", "from,to,value\n1,2,1\n1,3,0\n1,4,1\n2,3,1\n2,4,0\n3,4,1\n")
    assert followed(path, "out_of_service") == RING


@pytest.mark.parametrize(
    "content",
    [
        table("oneway", "yes", "yes"),
        table("bidirectional", 0, 0),
        table("sens_unique", "oui", "oui"),
        table("kind", "one-way", "one-way"),
        table("direction", "forward", "reverse").replace("4,1", "1,4"),
        "digraph { 1 -> 2 -> 3 -> 4; 1 -> 4 [dir=back] }",
    ],
)
def test_links_that_say_which_way_they_lead(write, content):
    path = write("a.txt", content)
    assert works(ss.read_system(path, "all", "links")) == ONE_WAY_RING
    assert works(ss.read_system(path, "all", "links", directed=False)) == RING


@pytest.mark.parametrize("content", [table("dir", 1, 2), "digraph { edge [arrowhead=none]; 1 -> 2 -> 3 -> 4 -> 1 }"])
def test_directions_in_doubt(write, content):
    path = write("a.txt", content)
    assert (followed(path, "directed=True"), followed(path, "directed=False")) == (ONE_WAY_RING, RING)


def test_mixed_directions_where_nodes_fail(write):
    path = write("a.csv", "from,to,oneway\na,s,no\na,t,yes\nt,b,yes\nb,s,no\n")
    assert works(ss.read_system(path)) == 0.9


def test_a_street_map_that_holds_both_directions():
    graph = nx.MultiDiGraph(
        [("s", "a", {"oneway": False}), ("a", "s", {"oneway": False}), ("a", "t", {"oneway": True})]
    )
    assert ss.System.from_graph(graph, failing="links").components == ("s->a", "a->s", "a->t")


@pytest.mark.parametrize(("arrow", "expected"), [("", RING), ('targetArrow "standard"', ONE_WAY_RING)])
def test_the_arrows_in_gml_from_yed(write, arrow, expected):
    parts = (f"node [id {n}] edge [source {n} target {(n + 1) % 4} graphics [width 1 {arrow}]]" for n in range(4))
    path = write("a.gml", f'Creator "yFiles" graph [ directed 1 {" ".join(parts)} ]')
    assert works(ss.read_system(path, "all", "links")) == expected
