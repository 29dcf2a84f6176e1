"""Tables of links and types that could be taken for something else."""

import pytest

import survsig as ss


def links(write, content, name="a.txt", **options):
    return ss.read_system(write(name, content.replace("|", "\n")), "all", "links", **options).components


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("Area,From Bus Number,To Bus Number|1,1,2|1,2,3", {}),
        ("Length,Bus A,Bus B|2,1,2|2,2,3", {}),
        ("1 2|2 3|# removed link", {}),
        ("% sym unweighted|% 3 3|1 2|2 3", {}),
        ("#,from,to|1,1,2|2,2,3", {}),
        ("Source,Target,Type|1,2,Directed|2,3,Directed", {"directed": False}),
    ],
)
def test_the_right_links_are_found(write, content, options):
    assert links(write, content, **options) == ("1--2", "2--3")


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("x,y,z|2,1,2|2,2,3|1,3,4", "a.csv", "name them with ends="),
        ("Source,Target,Type|s,a,Directed|t,a,Directed", "a.csv", "say directed=True"),
        ("s a b|a t|b t", "a.txt", "a node's neighbours"),
        ("0,1,1|1,0,1|1,1,0|0,1,1|1,0,1", "a.csv", "adjacency matrix"),
        ("4 3|1 2|2 3|3 4", "a.txt", "could count the nodes and the links"),
        ("*Vertices 3|*Matrix|0 1 1|1 0 1", "a.net", "must have 9 entries"),
    ],
)
def test_other_layouts_are_refused(write, content, name, message):
    with pytest.raises(ss.InputError, match=message):
        links(write, content, name)


@pytest.mark.parametrize(
    ("content", "message", "count"),
    [
        ("from,to|s,a|a,s|a,t|t,a", "listed in both directions", 4),
        ("from,to,status|s,a,1|a,t,1|s,t,0", "'s--t' are out of service .*and are left out", 2),
        ("from,to|s,NA|NA,t", "'NA' is read as a node", 2),
        ("s a|a t|#s t", "line 3 begins with a mark for comments", 2),
        ("graph { s -- a -- t; s -- t [style=invis] }", "invisible links 's--t'", 2),
    ],
)
def test_what_may_not_be_meant_gives_a_warning(write, content, message, count):
    with pytest.warns(ss.SurvsigWarning, match=message):
        assert len(links(write, content)) == count


@pytest.mark.parametrize(
    "content", ["1,a,x|2,b,y", "Tag,Type,Maker|a,x,m|b,y,n", "Bauteil;Typ|a;x|b;y", "ID,Node name,Type|1,a,x|2,b,y"]
)
def test_the_column_of_components_is_found(write, content):
    types = write("types.csv", content.replace("|", "\n"))
    assert ss.read_system(write("a.formula", "s -- a -- b -- t"), types=types).types == {"x": ("a",), "y": ("b",)}


def test_row_numbers_that_could_be_nodes(write):
    types = write("types.csv", "ID,Node name,Type\n1,3,pump\n2,1,valve\n3,2,valve\n")
    with pytest.raises(ss.InputError, match=r"types\.csv: either 'ID' or the next column"):
        ss.read_system(write("a.formula", "s -- 1 -- 2 -- 3 -- t"), types=types)


def test_a_misspelt_gate():
    with pytest.warns(ss.SurvsigWarning, match="'pump' is never used, and 'pumps' is a basic event"):
        ss.System.from_fault_tree({"top": ("and", "pumps", "valve"), "pump": ("or", "p1", "p2")}, top="top")
