"""What is harmless raises no question, and its look-alike that changes the answer does."""

import pandas as pd
import pytest

import survsig as ss
from tests.io.advice import CHAIN, RING, followed, works
from tests.io.lifetimes.records import assert_advised, question, read

LIVES, THREE = "Hours,Status|100,failed|200,failed|300,running", "100 200 300+"
LINKS = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a")]


def beside(heading, *cells):
    return "|".join(f"{cell},{row}" for cell, row in zip((heading, *cells), LIVES.split("|"), strict=True))


def ring(heading, usual, last):
    return pd.DataFrame(LINKS, columns=["from", "to"]).assign(**{heading: [usual] * 3 + [last]})


def network(write, content, **options):
    return works(ss.read_system(write("a.csv", content.replace("|", "\n")), "all", "links", **options))


@pytest.mark.parametrize(
    ("content", "right"),
    [
        ("Pump test 2021|" + LIVES, THREE),
        ("Seal lives, plant B||" + LIVES, THREE),
        ("Report of 2024-03-01 14:02|Plant: North|" + LIVES, THREE),
        (beside("Position", 2, 1, 2), THREE),
        (beside("Year", 2019, 2022, 2020), THREE),
        (beside("Week reported", 14, 32, 51), THREE),
        (beside("Subset ID", *["Data 1"] * 3), THREE),
        (beside("Oil", *["Total"] * 3), THREE),
        ("Grade,Hours|STD,100|STD,200", "100 200"),
        ("Nf,Outcome|100,fracture|300,run-out", "100 300+"),
        ("Week,No. failed,No. censored|1,1,0|2,2,1|3,0,2", "1 2*2 2+ 3+*2"),
        ("Inspection (months),Found failed,Still working|6,1,4|12,2,2", "12+*2 0..6 6..12*2"),
        ("Age,Status,Age when first observed|100,failed,20|300,running,0", "100 300+ (20,inf)"),
        ("Odometer at fitting,Odometer at failure,Current odometer|1000,1100,|500,700,|50,,350", THREE),
    ],
)
def test_lives_that_need_no_question(write, content, right):
    assert read(write, content) == right


@pytest.mark.parametrize(
    ("content", "cause", "advice", "right"),
    [
        ("Units on test: 3|" + LIVES, "skipped as a title", {"header": True}, THREE),
        ("Days to failure|Time|1|2", "speaks of days", {"written_in": "days"}, "24 48"),
        ("Pos,Hours,Status|1,1,failed|1,3,failed|1,7,ok|2,3,failed|2,8,ok", "totals", {"gaps": "Pos"}, "1 2 3 4+ 5+"),
        ("X,Hours,Status|G1,3,failed|G2,8,ok|G1,7,ok|G1,1,failed|G2,3,failed", "totals", {"gaps": "X"}, "1 2 3 4+ 5+"),
        (
            "Called,Hours,Status|Anna,3,failed|Bo,19,ok|Anna,7,ok|Anna,1,failed|Bo,5,failed|Bo,11,failed",
            "totals",
            {"gaps": "Called"},
            "1 2 5 6 4+ 8+",
        ),
        ("Hours,Status,Still fine at|100,failed,50|300,ok,300", "worked", {"lower": "Still fine at"}, "300+ 50..100"),
        (
            "born,died|2020-01-01,2020-01-11|2020-01-01,",
            "nothing shows",
            {"start": "born", "end": "died"},
            "10 30+",
        ),
    ],
)
def test_lives_that_need_one(write, content, cause, advice, right):
    options = {"as_of": "2020-01-31"} if "start" in advice else {"unit": "hours"}
    assert_advised(question(lambda: read(write, content, **options)), cause, advice)
    assert read(write, content, **options | advice) == right


def test_a_heading_above_a_damaged_first_time_is_no_plain_title(write):
    assert "skipped as a title" in question(lambda: read(write, "Hours|twelve|30|40"))


@pytest.mark.parametrize(
    "column",
    [
        ("Insured", "Y", "N"),
        ("PoE", "yes", "no"),
        ("Painted", 1, 0),
        ("Lining", "lined", "unlined"),
        ("Scope", "internal", "external"),
        ("Path", "direct", "indirect"),
        ("Contractor", "Acme", "Bolt"),
    ],
)
def test_what_a_link_is_like_is_harmless(column):
    assert works(ss.System.from_graph(ring(*column), "all", "links")) == RING


@pytest.mark.parametrize(
    "column",
    [
        ("Provoz", "zapnuto", "vypnuto"),
        ("Esercizio", "attivo", "inattivo"),
        ("Bedrijf", "in bedrijf", "buiten bedrijf"),
        ("Chave", "ligado", "desligado"),
        ("运行", "投运", "未投运"),
        ("Tila", "käytössä", "poistettu"),
        ("Scrapped", "no", "yes"),
        ("Powered", "yes", "no"),
        ("Drift", 1, 0),
    ],
)
def test_whether_a_link_is_there_is_asked(write, column):
    assert followed(write("a.csv", ring(*column).to_csv(index=False)), "out_of_service") == CHAIN


def test_one_reversed_pair_is_parallel_unless_described_as_one_link(write):
    assert network(write, "from,to|a,b|b,a|b,c|c,d") == round(0.99 * 0.81, 9)
    assert followed(write("b.csv", "from,to,km\na,b,3.2\nb,a,3.2\nb,c,1\nc,d,2\n"), "both_ends='merge'") == CHAIN


@pytest.mark.parametrize(
    "content",
    [
        "Substation links, rev 3||from,to|a,b|b,c|c,d",
        "Site A,Site B,Provider|a,b,x|b,c,y|c,d,x",
        "device,peer,local port,remote port|a,b,1,2|b,c,1,2|c,d,1,2",
    ],
)
def test_the_ends_are_found(write, content):
    assert network(write, content) == CHAIN


@pytest.mark.parametrize(
    "content",
    [
        "station,peer,kV 1,kV 2|a,b,110,220|b,c,220,110|c,d,110,110",
        "local port,station,remote port,peer|1,a,2,b|1,b,2,c|1,c,2,d",
    ],
)
def test_paired_properties_are_not_taken_for_the_ends(write, content):
    assert "ends=" in question(lambda: network(write, content))
    assert network(write, content, ends=["station", "peer"]) == CHAIN


@pytest.mark.parametrize(
    "names", [("Kühlung", "Kuehlung"), ("Kühlung", "Kuhlung"), ("Größe", "Groesse"), ("réseau", "reseau")]
)
def test_a_name_with_and_without_its_accents(names):
    with pytest.warns(ss.SurvsigWarning, match="are read as different events"):
        ss.System.from_fault_tree({"top": ("and", *names)})


def test_accented_letters_alone_are_names_of_their_own():
    assert works(ss.System.from_fault_tree({"top": ("or", "A", "Ä", "Å")})) == CHAIN
