import contextlib
import warnings

import igraph
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import survsig as ss

LINKS = "from,to,type\ns,Zürich,fibre\nZürich,t,fibre\ns,t,radio\n"
LINK_TYPES = {"fibre": ("s--Zürich", "Zürich--t"), "radio": ("s--t",)}
GML = """graph [
  node [ id 0 label "Oslo" graphics [ x 1 ] ] node [ id 1 label "None" ] node [ id 2 label "None" ] node [ id 3 ]
  edge [ source 0 target 1 ] edge [ source 1 target 0 ] edge [ source 1 target 3 ] edge [ source 2 target 3 ]
]"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="k" for="node" attr.name="id"/><key id="d" for="edge" attr.name="kind"><default>wire</default></key>
  <graph edgedefault="undirected">
    <node id="s"><data key="k">9</data></node><node id="é"/><node id="t"/>
    <edge source="s" target="é"/><edge id="last" source="t" target="é"><data key="d"> pipe </data></edge>
  </graph>
</graphml>"""


def works(path, *arguments, **options):
    return ss.reliability(ss.read_system(path, *arguments, **options), 0.9).sf[0]


@pytest.mark.parametrize(
    "content",
    [
        LINKS,
        LINKS.encode("utf-8-sig"),
        LINKS.encode("utf-16"),
        LINKS.encode("utf-16-be"),
        LINKS.replace("ü", "u\u0308"),
        LINKS.replace("\n", "\r\n"),
        LINKS.replace("\n", "\r"),
        LINKS.replace(",", ";"),
        LINKS.replace(",", "\t"),
        LINKS.replace(",", "  "),
        LINKS.replace(",", " , "),
        LINKS.replace("\n", ",,\n\n,,,,\n"),
        LINKS.replace("s,", '"s" ,'),
        LINKS.replace("from,to,type", "Source,Target, TYPE"),
        LINKS.replace("from,to", "a,b"),
        "sep=;\n" + LINKS.replace(",", ";"),
        "# links, by hand\n" + LINKS,
        '"","from","to","type"\n"1",s,Zürich,fibre\n"2",Zürich,t,fibre\n"3",s,t,radio',
    ],
)
def test_link_lists_however_they_were_saved(write, content):
    assert ss.read_system(write("links.csv", content), failing="links", types="type").types == LINK_TYPES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LINKS.encode("cp1252"), "read as Windows-1252"),
        ("Our directed network,,\n" + LINKS, "line 1 .* is skipped as a title"),
    ],
)
def test_guesses_are_announced(write, content, message):
    with pytest.warns(ss.SurvsigWarning, match=message):
        assert ss.read_system(write("links.csv", content), failing="links", types="type").types == LINK_TYPES


@pytest.mark.parametrize("slip", ["oslo", "Oslo.", "Os lo", "0Oslo", "\uff2fslo"])
def test_names_that_differ_by_a_slip_are_pointed_out(write, slip):
    with pytest.warns(ss.SurvsigWarning, match="'Oslo'.* are read as different nodes"):
        ss.read_system(write("links.csv", f"s,t\ns,Oslo\n{slip},t\n"))


@pytest.mark.parametrize("content", ["1,2\n2,3\n", "1 2\n2.0 3\n", "x,y\n1,2\n2,3\n", "1,2,0.5\n2,3,0.7\n"])
def test_the_first_link_is_neither_lost_nor_invented(write, content):
    assert ss.read_system(write("links.txt", content), (1, 3), "links").components == ("1--2", "2--3")


def test_names_that_look_like_missing_values(write):
    with pytest.warns(ss.SurvsigWarning, match="is read as a node"):
        assert ss.read_system(write("links.csv", "s,NA\nNA,None\nNone,007\n007,t")).components == ("NA", "None", "007")


def test_a_doubtful_header_is_settled_by_the_option(write):
    path = write("links.csv", "source,target\nsource,a\na,target\n")
    with pytest.raises(ss.InputError, match=r"line 1 .* could be a header or a link.*--no-header"):
        ss.read_system(path)
    found = [works(path, ("source", "target"), "links", header=header) for header in (True, False)]
    assert found == pytest.approx([0.81, 0.981])


@pytest.mark.parametrize("content", ["component,type\nb,y\na,x\ns,\n", "a;x\nb;y\n", "Type,Note,Node\nx,new,a\ny,,b\n"])
def test_types_of_nodes_from_a_file(write, content):
    system = ss.read_system(write("plant.txt", "s -- a:b -- t"), types=write("types.csv", content))
    assert list(system.types.items()) == [("x", ("a",)), ("y", ("b",))]


def test_types_of_links_from_a_file(write):
    path = write("plant", "s -- Zürich -- t -- s")
    assert ss.read_system(path, failing="links", types=write("types.csv", LINKS)).types["radio"] == ("t--s",)


def test_gml_by_id_or_by_unique_label(write):
    path = write("net.gml", GML)
    assert works(path, (0, 3), "links") == works(path, ("Oslo", "3"), "links") == pytest.approx(0.99 * 0.9)
    with pytest.raises(ss.InputError, match="'None' is ambiguous: use one of '1', '2'"):
        ss.read_system(path, ("Oslo", "None"))


def test_labels_that_are_the_ids_of_other_nodes(tmp_path):
    nx.write_gml(nx.Graph([(1, 2), (2, 0), (0, 3)]), path := tmp_path / "net.gml")
    with pytest.warns(ss.SurvsigWarning, match="'1' is taken as the id of a node, but is also the label of '0'"):
        ss.read_system(path, (1, 3), "links")
    assert [works(path, (1, 3), "links", node_names=key) for key in ("id", "label")] == pytest.approx([0.81, 0.729])


@pytest.mark.parametrize(
    "content", [GRAPHML, GRAPHML.encode("utf-16"), GRAPHML.replace("UTF-8", "ISO-8859-1").encode("latin-1")]
)
def test_graphml(write, content):
    system = ss.read_system(write("net.xml", content), failing="links", types="kind")
    assert system.types == {"pipe": ("last",), "wire": ("s--é",)}


@pytest.mark.parametrize("suffix", ["graphml", "gml"])
@pytest.mark.parametrize("writer", ["igraph", "networkx"])
def test_files_from_other_libraries(tmp_path, suffix, writer):
    rows, path = [("s", "a", 1), ("a", "t", 2), ("t", "s", 1)], tmp_path / f"net.{suffix}"
    if writer == "igraph":
        igraph.Graph.TupleList(rows, directed=True, edge_attrs="kind").write(str(path))
    else:
        getattr(nx, f"write_{suffix}")(nx.DiGraph((u, v, {"kind": kind}) for u, v, kind in rows), path)
    system = ss.read_system(path, failing="links", types="kind")
    assert ss.reliability(system, {1: 0.5, 2: 0.25}).sf[0] == 0.125


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", "", "it is empty"),
        ("a.csv", "from,to\n", "a header and no links"),
        ("a.csv", "from,to\ns,t\ns\n", "line 3, column 'to', has no name"),
        ("a.csv", "from,to\ns,Rome, Italy\n", "line 2 has more cells than the header"),
        ("a.csv", 'from,to\ns,"a\na,t\n', "line 2 is malformed"),
        ("a.csv", "from,to\ns,t\nfrom,to\n", "could be a header or a link"),
        ("a.csv", b"PK\x03\x04\x00\x00\x00\x00", "not a readable xlsx"),
        ("a.txt", "s -- a\na -- -- t", "malformed formula at line 2"),
        ("a.gml", GML[:-20], "not valid GML"),
        ("a.gml", GML + GML, "more than one graph"),
        ("a.gml", GML.replace("target 3", "target 9"), "not valid GML"),
        ("a.graphml", GRAPHML[:-20], "not valid XML"),
        ("a.graphml", GRAPHML.replace('source="t"', 'source="x"'), "edge 2 ends at 'x'"),
        ("a.graphml", GRAPHML.replace('id="last"', 'directed="maybe"'), "directed='maybe' is not known"),
        ("a.graphml", GRAPHML.replace('<node id="t"/>', '<node id="t"><graph/></node>'), "holds 2 GraphML graphs"),
        ("a.graphml", GRAPHML.replace("</graph>", "<hyperedge/></graph>"), "hyperedges"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "XML entities"),
    ],
)
def test_bad_files(write, name, content, message):
    with pytest.raises(ss.InputError, match=f"{name}.*{message}"):
        ss.read_system(write(name, content))


def test_an_option_of_another_format_is_not_ignored(write):
    with pytest.raises(ss.InputError, match=r"header= is for the format links or .*, not gml"):
        ss.read_system(write("a.gml", GML), header=True)


@pytest.mark.parametrize(
    ("name", "text"),
    [("a.csv", LINKS), ("a.gml", GML), ("a.graphml", GRAPHML), ("a.formula", "s -+ 'a b':c -+ t, c +- d")],
    ids=["links", "gml", "graphml", "formula"],
)
@settings(max_examples=3 * settings().max_examples)
@given(rng=st.randoms(use_true_random=True))
def test_damaged_files_give_a_system_or_our_own_error(write, name, text, rng):
    content = bytearray(text.encode())
    for _ in range(rng.randint(1, 4)):
        place = rng.randrange(len(content) + 1)
        content[place : place + rng.choice([0, 1, 5])] = rng.choice([b"", rng.randbytes(1), *rng.sample(SPLINTERS, 3)])
    with warnings.catch_warnings(), contextlib.suppress(ss.InputError):
        warnings.simplefilter("ignore", ss.SurvsigWarning)
        assert 0 <= works(write(name, bytes(content)), "all", "links") <= 1


SPLINTERS = [bytes([byte]) for byte in b"\"',;\n\t []<>=-+:#0\\"]
