import pytest

import survsig as ss
from survsig.util import limits
from tests.io.networks.network_files import NETWORKS


@pytest.mark.parametrize("has_suffix", [True, False])
@pytest.mark.parametrize("name", NETWORKS)
def test_one_network_in_every_format(write, name, has_suffix):
    system = ss.read_system(write(name if has_suffix else "network", NETWORKS[name]), (1, 3), "links")
    assert len(system.components) == 4
    assert ss.reliability(system, 0.9).failure == pytest.approx(0.1 * (1 - 0.99 * 0.9))


def test_attributes_give_types(write):
    dot = ss.read_system(write("a.dot", NETWORKS["net.dot"]), (1, 3), "links", "kind")
    assert dot.types == {"x": ("1--2", "2--3", "1--3"), "yz": ("1--2#2",)}
    case = ss.read_system(write("a.m", NETWORKS["case.m"]), (1, 3), "links", "kind")
    assert case.types["transformer"] == ("2--3",)


@pytest.mark.parametrize(
    ("name", "content", "links"),
    [
        ("a.dot", "digraph { s -> {a b} -> t }", ("s->a", "s->b", "a->t", "b->t")),
        ("a.dot", "strict graph { s -- t; t -- s }", ("s--t",)),
        ("a.dot", "digraph { edge [dir=none]; t -> s }", ("t--s",)),
        ("a.net", '*Vertices 2\n1 "s"\n2 "t"\n*Arcs\n1 2\n*Edges\n', ("s->t",)),
        ("a.net", '*Vertices 3\n1 "s"\n2 "t"\n3 "u"\n*Edgeslist\n1 2 3\n', ("s--t", "s--u")),
        ("a.net", '*Vertices 2\n1 "s"\n2 "t"\n*Matrix\n0 1\n0 0\n', ("s->t",)),
    ],
)
def test_directions_and_groups(write, name, content, links):
    assert ss.read_system(write(name, content), failing="links").components == links


def test_a_branch_out_of_service_is_left_out(write):
    case = NETWORKS["case.m"].replace("1 3 0.1 0.2 0 0 0 0 0 0 1", "1 3 0.1 0.2 0 0 0 0 0 0 0")
    with pytest.warns(ss.SurvsigWarning, match="'1--3' are out of service"):
        assert len(ss.read_system(write("a.m", case), (1, 3), "links").components) == 3


def test_efficiency_from_a_file(write):
    system = ss.read_system(write("a.csv", "from;to;km\na;b;1,5\nb;c;3\n"), efficiency=0.5, lengths="km")
    assert (system.evaluate(failed="c"), system.evaluate(failed="a")) == (True, False)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("net.dot", "1 -- 3", "1 -> 3", "line 4: DOT needs -- where it has '->'"),
        ("net.dot", "1 -- 3", "1 -- 3 [dir=forward]", "mixes one-way links with the two-way links"),
        ("net.dot", "1 -- 3", "1 -- 3a", "'3a' is not valid DOT"),
        ("net.dot", "3 }", "3 } graph { }", "needs the end of the file"),
        ("net.dot", "{3}", "{" * 300 + "}" * 300, "more than 200 levels"),
        ("net.net", "*Arcs\n", "*Arcs\n3 1\n", "mixes one-way links with the two-way links"),
        ("net.net", "*Arcs\n", "*Cluster p\n", r"\*cluster is not supported"),
        ("net.net", "Vertices 3", "Vertices 99999999999", "more than 10,000,000 nodes"),
        ("net.net", "2 3\n", "2 4\n", "not valid Pajek"),
        ("sndlib.txt", "( 2 3 )", "( 2 4 )", "a link ends at '4'"),
        ("sndlib.txt", "( )\n  L3", "( ) L3", "line 9 .* is no entry of LINKS"),
        ("case.m", "(:, [BR_R BR_X]) =", "(2, BR_STATUS) =", "code is not run"),
        ("case.m", "1 3 0.1 0.2", "1 3 1/3 0.2", "row 4 of mpc.branch"),
        ("case.m", "%}\n", "%}\nmpc.branch = other;\n", "set mpc.branch once"),
        ("net.gml", "id 3", "id 3 " + "a [" * 300 + "]" * 300, "more than 200 levels"),
        ("net.graphml", '<node id="1"/>', "<a>" * 300 + "</a>" * 300, "more than 200 levels"),
    ],
    ids=lambda value: value[:25],
)
def test_faults_are_named(write, name, old, new, message):
    assert old in NETWORKS[name]
    with pytest.raises(ss.InputError, match=f"{name}: .*{message}"):
        ss.read_system(write(name, NETWORKS[name].replace(old, new, 1)), (1, 3), "links")


@pytest.mark.parametrize(("limit", "what"), [("FILE_BYTES", "bytes"), ("ROWS", "rows"), ("CELLS", "cells")])
def test_a_table_past_a_limit_is_refused(write, monkeypatch, limit, what):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(ss.TooLargeError, match=f"a.csv: it has more than 10 {what}"):
        ss.read_system(write("a.csv", "s,t\n" * 20))


def test_a_huge_file_is_refused_unread(tmp_path):
    with (path := tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(ss.TooLargeError, match="more than 500,000,000 bytes"):
        ss.read_lifetimes(path)
