"""Tables of links and matrices as utilities and their tools write them. All are the ring of four."""

import pytest

import survsig as ss
from tests.io.advice import CHAIN, RING, followed, question, works


@pytest.mark.parametrize(
    "header", ["Leitung,Von,Nach", "Pipe,Upstream MH,Downstream MH", "Circuit ID,A End,Z End", "Line,Sending,Receiving"]
)
def test_headings_of_the_two_ends(write, header):
    path = write("a.csv", f"{header}\nL1,a,b\nL2,b,c\nL3,c,d\nL4,d,a\n")
    assert works(ss.read_system(path, "all", "links")) == RING


def test_a_word_above_numbers_is_a_heading(write):
    path = write("a.csv", "Amont,Aval,Longueur\na,b,1.5\nb,c,2\nc,d,7\nd,a,3\n")
    assert works(ss.read_system(path, "all", "links")) == RING


def test_neighbours_as_switches_report_them(write):
    pairs = ["ab", "ba", "bc", "cb", "cd", "dc", "da", "ad"]
    rows = "".join(f"{here},to-{there},{there},to-{here}\n" for here, there in pairs)
    path = write("a.csv", f"Local device,Local port,Remote device,Remote port\n{rows}")
    assert followed(path, "both_ends='merge'") == RING


def test_a_row_that_is_repeated_with_its_id(write):
    rows = "from,to,id\na,b,L1\nb,c,L2\nc,d,L3\nd,a,L4\na,b,"
    assert followed(write("a.csv", rows + "L1"), "simplify=True") == RING
    assert len(ss.read_system(write("a.csv", rows + "L5"), "all", "links").components) == 5


@pytest.mark.parametrize(
    "content",
    [
        "0,1,0,1|,0,1,0|,,0,1|,,,0",
        "# Links|0,1,0,1,|,0,1,0,|,,0,1,|,,,0,",
        "0,12,0,7|,0,30,0|,,0,9|,,,0",
        ",1,,1|,,1,|,,,1|,,,",
        ",,1,1|,,1,1|,,,|,,,",
        "a,b,c,d|,1,,1|,,1,|,,,1|,,,",
        "0,1,2,3|,1,0,1|,,1,0|,,,1",
        "0|1,0|0,1,0|1,0,1,0",
        "0,,,|1,0,,|0,1,0,|1,0,1,0",
        "0 1 0 1|0 1 0|0 1|0",
    ],
)
def test_half_of_a_matrix(write, content):
    path = write("a.csv", content.replace("|", "\n"))
    assert "not symmetric" in question(lambda: ss.read_system(path, "all", "links"))
    assert followed(path, "directed=False") == RING


@pytest.mark.parametrize("flags", [("n/a", 1, 1, 0), ("1.0e+00", "1.0e+00", "1.0e+00", "0.0e+00")])
def test_flags_that_are_written_untidily(write, flags):
    rows = "".join(f"{link},{flag}\n" for link, flag in zip(("a,b", "b,c", "c,d", "d,a"), flags, strict=True))
    assert followed(write("a.csv", f"from,to,ST\n{rows}"), "out_of_service") == CHAIN
