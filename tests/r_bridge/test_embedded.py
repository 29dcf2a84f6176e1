import datetime
import doctest
import re
import subprocess
import sys
from pathlib import Path

import igraph
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import survsig as ss
from r_bridge import from_r, to_r
from survsig.cli import main
from survsig.components.families.named import NamedFamily, Spelling
from survsig.components.families.table import FAMILIES
from survsig.components.registry import MODELS, Kind, ModelEntry, Need
from tests.published import grid, six_components

DOCS = Path(__file__).parents[2] / "docs"

R_VALUES = [
    "NULL",
    "1",
    "1L",
    "NA",
    "NA_character_",
    "character()",
    "integer()",
    "list()",
    "setNames(list(), character())",
    "as.raw(0:4)",
    "c(1.5, NA, NaN, Inf, -0, 2^31, 2^40 + 5, 5e-324)",
    "c(.Machine$integer.max, NA, -.Machine$integer.max)",
    "c(TRUE, NA, FALSE)",
    r'c("NA", NA, "", "pompe \u00e0 eau", "\u6cf5")',
    "c(a = 1, b = NA)",
    'c(a = "x")',
    'factor(c("b", NA, "a"), levels = c("b", "unused", "a"))',
    "ordered(c(2, 1))",
    "matrix(1:6, 2)",
    'matrix(c("a", NA), 1)',
    'as.Date(c("2020-02-29", NA))',
    'as.POSIXct(c("2020-06-01 12:00:00.25", NA), "Europe/Oslo")',
    'list(`two words` = 1, none = NULL, inner = list(1, "a", list(x = NA)), many = 1:3)',
    "list(NULL, NULL)",
    'data.frame(i = c(1L, NA), l = c(NA, TRUE), x = c(NA, 2^31), s = c(NA, "NA"), f = factor(c("a", NA)))',
    'data.frame(`a b` = 1:2, `a b` = c(NA_character_, NA), row.names = c("x", "y"), check.names = FALSE)',
    "data.frame(a = 1)",
    "data.frame(a = 1:5)[c(4, 2), , drop = FALSE]",
    "data.frame(a = numeric(), b = character())",
    "datasets::iris",
    "survival::Surv(c(1, 2, 1), c(1, 1, 0))",
]


@pytest.mark.parametrize("source", R_VALUES)
def test_r_values_come_back_identical(r, source):
    value = r(source)
    assert r["identical"](to_r(from_r(value)), value)[0]


def test_a_frame_comes_back_equal(r):
    frame = pd.DataFrame(
        {
            "count": pd.array([1, None], "Int64"),
            "works": pd.array([None, True], "boolean"),
            "débit max": [0.1, np.nan],
            "name": pd.Series([None, "é"], dtype=object),
            "kind": pd.Categorical(["b", None], ["b", "a"], ordered=True),
            "day": [datetime.date(2020, 1, 2), None],
            "whole": [1, 2],
        }
    ).set_axis(["x", "y"])
    pd.testing.assert_frame_equal(from_r(to_r(frame)), frame)
    assert list(r["rowSums"](r["is.na"](to_r(frame)))) == [2, 4]


def test_large_counts_are_exact_or_refused(r):
    counts = pd.DataFrame({"n": [2**31, 2**40 + 5, -(2**31)], "text": pd.array(["a", None, "c"], "str")})
    assert r("function(x) identical(x$n, c(2^31, 2^40 + 5, -2^31)) && is.na(x$text[2])")(to_r(counts))[0]
    for large in (2**53 + 1, np.array([2**63], np.uint64), [10**30, 0.5]):
        with pytest.raises(ss.InputError, match=r"past 2\^53"):
            to_r(large)


@pytest.mark.parametrize(
    "source",
    [
        'createSystem(s -- 2 -- "pompe à eau":1 -- t, types = list(`Type 1` = 1:2, a = "pompe à eau"))',
        'createNetwork(data.frame(from = c(1, 1, 2), to = c(2, 2, 3), km = c(1L, NA, 3L)), "all")',
        'igraph::set_graph_attr(igraph::make_graph(c(1, 2, 2, 1, 1, 1), n = 4), "notes", list(a = 1, b = 1:2))',
        'igraph::set_graph_attr(createSystem(s -+ 1 -+ t), "title", "plant")',
    ],
)
def test_graphs_come_back_with_all_their_parts(r, source):
    parts = r("""function(g) list(class(g), igraph::is_directed(g), igraph::as_edgelist(g, FALSE), igraph::vcount(g),
        c(graph = igraph::graph_attr(g), v = igraph::vertex_attr(g), e = igraph::edge_attr(g)))""")
    graph = r(source)
    assert isinstance(from_r(graph), ss.System if "system" in graph.rclass else igraph.Graph)
    assert r["identical"](parts(to_r(from_r(graph))), parts(graph))[0]


@pytest.mark.parametrize(
    "system",
    [
        six_components(),
        grid(3, 2),
        ss.System.from_formula("z -+ b -+ a, z -+ a", terminals=("z", "a"), failing="both"),
        ss.System.from_formula("a -+ b -+ c -+ a, b -+ a", terminals="all", failing="links"),
        ss.System.from_formula("s -- 1:2 -- t", {"a": ["s", 1], "b": 2}),
        ss.System.from_blocks(ss.series(ss.k_out_of_n(1, 2, 3, working=2), 4), {"a": [1, 4], "b": [2, 3]}),
    ],
)
def test_systems_mean_the_same_in_r(r, system):
    models = dict(zip(system.types, (0.9, 0.6), strict=False))
    expected = ss.reliability(system, models).sf
    assert_allclose(from_r(r["systemReliability"](to_r(system), to_r(models))).lower, expected)
    assert_allclose(ss.reliability(from_r(to_r(system)), models).sf, expected)


def test_what_cannot_cross_is_refused(r):
    for source in ("globalenv()", "sum", "1i", "list(a = 1, 2)", "data.frame(a = I(diag(2)))"):
        with pytest.raises(ss.InputError):
            from_r(r(source))
    for value in ({1, 2}, "a\0b", six_components().dual(), pd.DataFrame({"a": [1, 2]}, index=[0, 0])):
        with pytest.raises(ss.InputError):
            to_r(value)


def test_failures_are_r_errors(r):
    from rpy2.rinterface_lib.embedded import RRuntimeError

    caught = r("tryCatch(expectedSignatureLifetimeExp(c(0.5, 0.2)), survsig_input_error = conditionMessage)")
    assert "sums to 0.7" in caught[0]
    with pytest.raises(RRuntimeError, match="from the closure"):
        r('simulateSystem(c(0, 1), 2, function(n) stop("from the closure"))')


def test_python_can_still_start_another_python(r):
    found = subprocess.run(
        [sys.executable, "-c", "import ssl, sys; print(sys.version)"], capture_output=True, text=True
    )
    assert found.stdout.strip() == sys.version


def test_closures_and_seeds(r):
    r("gc()")
    assert_allclose(r("set.seed(1); simulateSystem(c(0, 0, 1), 3, rexp)"), [2.894969, 1.229562, 1.390735], rtol=1e-6)
    assert_allclose(r("sccsO3[[2]]$signature"), [1 / 3, 2 / 3, 0])


def test_the_page_on_rpy2(r):
    results = doctest.testfile(str(DOCS / "rpy2.md"), module_relative=False, encoding="utf-8")
    assert results.attempted > 5
    assert results.failed == 0


def test_the_output_shown_on_the_page_for_r(r):
    blocks = [block for block in re.findall(r"```r\n(.*?)```", (DOCS / "r.md").read_text(), re.S) if "#>" in block]
    run = r("function(code, env) capture.output(source(exprs = parse(text = code), local = env, print.eval = TRUE))")
    shared = r("new.env()")
    assert blocks
    for block in blocks:
        assert [line.rstrip() for line in run(block, shared)] == re.findall(r"(?m)^#> (.*)$", block)


@pytest.mark.parametrize(
    "masked",
    [
        np.ma.masked_equal([4.0, -999.0], -999.0),
        np.ma.masked_equal([4, -999], -999),
        np.ma.masked_equal([[4, -999]], -999),
        np.ma.array([True, True], mask=[0, 1]),
        np.ma.array(["a", "b"], mask=[0, 1]),
        np.ma.array(np.array(["2020-01-01", "2021-01-01"], "datetime64[s]"), mask=[0, 1]),
        list(np.ma.masked_equal([4.0, -999.0], -999.0)),
    ],
)
def test_masked_entries_cross_as_na(r, masked):
    assert list(r["is.na"](to_r(masked))) == [False, True]


def test_a_registered_family_and_model_reach_r_and_a_study_with_no_other_edit(r, monkeypatch, write, tmp_path):
    def worn(life, wear):
        return life.dist(c=life.kwds["c"] * wear, scale=life.kwds["scale"])

    pareto = NamedFamily("pareto", "lomax", (Spelling("shape", "c"), Spelling("scale", "scale")))
    monkeypatch.setitem(FAMILIES, "pareto", pareto)
    monkeypatch.setitem(MODELS, "worn", ModelEntry("worn", "Worn", worn, {"wear": Kind.POSITIVE}, base=Need.REQUIRED))
    model = 'componentModel("worn", of = modelDistribution("pareto", shape = 1, scale = 4), wear = 2)'
    assert r(f"systemReliability(createSystem(s -- a -- t), {model}, 4)$lower")[0] == pytest.approx(0.25)
    study = 'version = 1\n[system]\nformula = "s -- a -- t"\n[times]\nvalues = [4]\n[models.component]\n'
    path = write("study.toml", study + 'distribution = "pareto"\nshape = 1\nscale = 4\nwear = 2')
    assert main(["run", str(path), "-o", str(tmp_path / "out")]) == 0
    assert pd.read_csv(tmp_path / "out" / "curve.csv")["lower"].item() == pytest.approx(0.25)
