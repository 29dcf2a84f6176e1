"""Many pairs of terminals in one study."""

import itertools

import numpy as np
import pytest

import survsig as ss
from survsig.study import system

RING = "a -- b -- c -- a, c -- d"


@pytest.fixture
def run(write):
    def run(pairs='"all"', model="0.9", more="", failing="links", formula=RING, **options):
        text = f'[system]\nformula = "{formula}"\nfailing = "{failing}"\npairs = {pairs}\n'
        return ss.run_study(write("study.toml", f"version = 1\n{text}[models]\ncomponent = {model}\n{more}"), **options)

    return run


def failures(result):
    return {(start + end): upper for start, end, _, upper, *_ in result.tables["pairs"].to_numpy()}


def of_the_ring(works):
    within = (1 - works) * (1 - works**2)
    beyond = 1 - (1 - within) * works
    return pytest.approx({"ab": within, "ac": within, "bc": within, "ad": beyond, "bd": beyond, "cd": 1 - works})


def test_all_pairs_and_the_worst_decides(run, tmp_path):
    result = run(more="[requirement]\ntime = 0\nprobability = 0.89", output=tmp_path / "out")
    assert failures(result) == of_the_ring(0.9)
    assert list(result.tables["pairs"]["status"]).count("met") == 4
    assert (result.verdict.status, result.verdict.lower) == ("not met", pytest.approx(0.981 * 0.9))
    assert "met for 4 of 6 pairs" in str(result)
    assert "Pairs of terminals" in (tmp_path / "out" / "report.html").read_text()


def test_lives_are_compared_at_the_last_time(run):
    life = '{ distribution = "exponential", mean = 10 }'
    assert failures(run(model=life, more="[times]\nstop = 2")) == of_the_ring(np.exp(-0.2))
    with pytest.raises(ss.InputError, match=r"give \[times\]"):
        run(model=life)


def test_repaired_links_are_compared_in_the_long_run(run):
    assert failures(run(model="{ mtbf = 80, mttr = 20 }")) == of_the_ring(0.8)


def test_each_pair_spares_its_own_terminals(run):
    result = run(failing="nodes", formula="a -- b -- c -- d")
    expected = {a + b: 1 - 0.9 ** (ord(b) - ord(a) - 1) for a, b in itertools.combinations("abcd", 2)}
    assert failures(result) == pytest.approx(expected)
    assert result.warnings == ()


def test_a_directed_network_has_both_ways(run):
    expected = {"ab": 0.1, "bc": 0.1, "ca": 0.1, "ba": 0.19, "cb": 0.19, "ac": 0.19}
    assert failures(run(formula="a -+ b -+ c -+ a")) == pytest.approx(expected)


def test_a_pair_with_no_path_is_warned_of(run):
    with pytest.warns(ss.SurvsigWarning, match="no path joins 'a' and 'c'"):
        assert failures(run('[["a", "b"], ["a", "c"]]', formula="a -- b, c -- d")) == pytest.approx(
            {"ab": 0.1, "ac": 1}
        )


def test_a_file_with_types_is_read_once(write, monkeypatch):
    write("links.csv", "from,to,kind\na,b,good\nb,c,poor\n")
    calls = []
    monkeypatch.setattr(system, "read_system", lambda *path, **rest: calls.append(1) or ss.read_system(*path, **rest))
    text = 'version = 1\n[system]\nfile = "links.csv"\nfailing = "links"\ntypes = "kind"\npairs = "all"\n'
    result = ss.run_study(write("study.toml", text + "[models]\ngood = 0.9\npoor = 0.5"))
    assert failures(result) == pytest.approx({"ab": 0.1, "ac": 0.55, "bc": 0.5})
    assert len(calls) == 1


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ('"every"', 'give "all"'),
        ("[]", 'give "all"'),
        ('["a", "b"]', "no pair of nodes"),
        ('[["a", "b"], ["a", "x"]]', r"system.pairs has \['a', 'x'\]"),
        ('[["a", "b"], ["c", "c"]]', "two different nodes"),
        ('[["a", "b"], ["b", "a"]]', "listed twice"),
        ('"all"\nterminals = ["a", "b"]', "cannot go with system.terminals"),
    ],
)
def test_bad_pairs(run, pairs, message):
    with pytest.raises(ss.InputError, match=message):
        run(pairs)
