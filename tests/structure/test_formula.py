import igraph
import pytest

import survsig as ss


def links_of(formula, terminals=("s", "t"), **options):
    graph = ss.System.from_formula(formula, terminals=terminals, **options).to_igraph()
    return named_links(graph)


def named_links(graph):
    pairs = ([graph.vs[end]["name"] for end in link] for link in graph.get_edgelist())
    return sorted(tuple(pair if graph.is_directed() else sorted(pair)) for pair in pairs)


@pytest.mark.parametrize(
    "formula",
    ["s--a:b--c:d--t", "s - a ---- t, lone", "s:a:t -- s:a:t", "s --> a:b --> t, a <-- b", "s <-> a -> t"],
)
def test_agrees_with_igraph(formula):
    assert links_of(formula) == named_links(igraph.Graph.Formula(formula))


def test_a_plus_is_an_arrowhead_as_in_r():
    assert links_of("s +-+ t") == [("s", "t"), ("t", "s")]
    expected = [("a", "b"), ("b", "a"), ("b", "c"), ("c", "b"), ("c", "t"), ("s", "a")]
    assert links_of("s --+ a ++ b + c, t +- c") == expected


def test_quoted_names_may_hold_anything():
    system = ss.System.from_formula("""s -- "pump 1, a--b":'it\\'s':`x:y` -- Überdruck.2 -- "t" """)
    assert system.components == ("pump 1, a--b", "it's", "x:y", "Überdruck.2")


def test_lines_and_comments():
    assert links_of("# a bridge\ns -- a --\r\n  t  # on\n\ns -- b\n -- t,\n") == links_of("s -- a:b -- t")


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "the formula is empty"),
        ("s -- 1 --", "column 10.*missing at the end"),
        ("-- s -- t", "column 1.*missing before '--'"),
        ("s -- 1,, 1 -- t", "column 8.*missing before ','"),
        ("s -- :2 -- t", "missing before ':'"),
        ("s -- a\na -- -- t", "line 2, column 6"),
        ("s -- pump 1 -- t", "two names in a row.*quote"),
        ("s -- 'a -- t", "quote is never closed"),
        ("s -- '' -- t", "name is empty"),
        ("s -- (a:b) -- t", r"'\(' may stand only in a quoted name"),
        ("s \u2013 a \u2013 t", "links are written --"),
        ("s -+ a -- t", "directed and undirected links are mixed"),
        (None, "a formula is text"),
    ],
)
def test_malformed(formula, message):
    with pytest.raises(ss.InputError, match=message):
        ss.System.from_formula(formula)


def test_a_hyphen_in_a_name_is_pointed_out():
    with pytest.warns(ss.SurvsigWarning, match='write "CB-1" for one name'):
        ss.System.from_formula("s -- CB-1 -- t")


def test_a_repeated_link_is_never_settled_silently():
    def reliability(**options):
        return ss.reliability(ss.System.from_formula("s -- t, t -- s", failing="links", **options), 0.9).sf[0]

    assert (reliability(simplify=False), reliability(simplify=True)) == pytest.approx((0.99, 0.9))
    with pytest.warns(ss.SurvsigWarning, match="links 't' and 's' more than once"):
        assert reliability() == pytest.approx(0.99)
