"""From a study file to its tables and its page."""

import html
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from survsig.cli import main
from survsig.examples import example_names
from survsig.util import files
from tests.io.fault_trees.test_fault_trees import COOLING
from tests.io.spellings import workbook
from tests.published import grid, grid_links

PAIR = 'version = 1\n[system]\nformula = "s -- a:b -- t"\n[times]\nvalues = [1.5, 4]\n[models.component]\n'
DATA = ss.Lifetimes([1, 2, 5], [3])
INLINE = "failures = [1, 2, 5]\ncensored = [3]\n"


@pytest.fixture
def study(write, tmp_path, capsys):
    """Gives what the command printed, both streams together."""

    def run(text, status=0):
        assert main(["run", str(write("study.toml", text)), "-o", str(tmp_path / "out")]) == status
        return "".join(capsys.readouterr())

    run.table = lambda name: pd.read_csv(tmp_path / "out" / f"{name}.csv")
    run.page = lambda: html.unescape(re.sub(r'src="[^"]*"', "", (tmp_path / "out" / "report.html").read_text()))
    run.folder = tmp_path / "out"
    return run


@pytest.mark.parametrize(
    ("text", "model"),
    [
        ("probability = [0.8, 0.9]", ss.PBox.between(0.8, 0.9)),
        ("failure_probability = [0.1, 0.2]", ss.PBox.between(0.8, 0.9)),
        ('distribution = "exponential"\nrate = [0.1, 0.5]', ss.PBox(stats.expon, scale=(2, 10))),
        ('distribution = "weibull"\nshape = [1, 2]\nscale = 3', ss.PBox(stats.weibull_min, c=(1, 2), scale=3)),
        ('distribution = "lognormal"\nmu = [0, 1]\nsigma = 2', ss.PBox(stats.lognorm, s=2, scale=(1, np.e))),
        ('distribution = "exponential"\nmean = 9\ncommon_cause = 0.1', ss.BetaFactor(stats.expon(scale=9), 0.1)),
        ('inference = "npi"\n' + INLINE, ss.NPI(DATA)),
        ('inference = "npi"\ndata = { file = "lives.xlsx", failed = 0 }', ss.NPI(DATA)),
        ('inference = "fit"\nfamily = "exponential"\n' + INLINE, stats.expon(scale=11 / 3)),
        ('inference = "bayes"\nalpha = 3\n' + INLINE, ss.Bayes(DATA, 3)),
        (
            'inference = "prior_set"\nstrength = [1, 3]\n'
            "mean = [{from = 0, value = [0.7, 1]}, {from = 2, value = 0.4}]\n" + INLINE,
            ss.PriorSet(DATA, (1, 3), {0: (0.7, 1), 2: 0.4}),
        ),
        (
            'inference = "weibull_bayes"\nshape = 2\nscale = [3, 4]\nstrength = 2\n' + INLINE,
            ss.WeibullBayes(DATA, 2, scale=(3, 4), strength=2),
        ),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_every_kind_of_model(study, write, text, model):
    write("lives.xlsx", workbook(tests=[["hours", "status"], [1, 0], [2, 0], [3, 1], [5, 0]]))
    study(PAIR + text)
    expected = ss.reliability(ss.System.from_formula("s -- a:b -- t"), model, [1.5, 4])
    assert_allclose(study.table("curve")[["lower", "upper"]].T, [expected.lower, expected.upper], rtol=1e-9)


@pytest.mark.parametrize(("required", "status"), [(0.96, "met"), (0.97, "undecided"), (0.995, "not met")])
def test_the_verdict_comes_first(study, required, status):
    printed = study(PAIR + f"probability = [0.8, 0.9]\n[requirement]\ntime = 2\nprobability = {required}")
    assert f"Requirement {status}.\nAt time 2 the system works with probability 0.96 to 0.99," in printed
    assert study.table("verdict").status.item() == status
    assert re.search("<h2>(.*?)</h2>", study.page())[1] == f"Requirement {status}"


def test_rounding_never_flatters(study):
    assert "probability 0.5554 to 1 \u2212 1e-20," in study(PAIR + "failure_probability = [1e-10, 0.66671]")


def test_the_page_says_what_was_read_and_what_was_skipped(study, write):
    write("lives.csv", "Trial of 9 pumps\nhours,status\n1,failed\n-,failed\n3,ok\n")
    study(PAIR + 'inference = "prior_set"\ndata = "lives.csv"\nstrength = 2\nmean = [0.9, 1]')
    for phrase in [
        "1 failures and 1 censored in 2 rows; time from 'hours', status from 'status'",
        "line 1 ('Trial of 9 pumps') is skipped as a title",
        "line 4: no time",
        "conflict with its prior: fewer units",
        "lets units work for ever",
        "Read the 4 warnings",
        f"survsig {ss.__version__}",
    ]:
        assert phrase in study.page()


@pytest.mark.parametrize("method", ['name = "sample"\nsamples = 2000', 'name = "bounds"\nwidth = 16'])
def test_methods_for_large_systems(study, write, method):
    write("grid.csv", "".join(f"{u},{v}\n" for u, v in grid_links(6, 6)))
    system = 'file = "grid.csv"\nterminals = [0, 35]\nfailing = "links"'
    text = PAIR.replace('formula = "s -- a:b -- t"', system) + 'distribution = "exponential"\nmean = 20\n'
    text += f"[requirement]\ntime = 1.5\nprobability = 0.5\n[method]\n{method}\n"
    assert "Requirement met" in study(text + "seed = 5")
    curve, truth = study.table("curve"), ss.reliability(grid(6), stats.expon(scale=20), [1.5, 4]).sf
    prefix = "confidence_" * ("sample" in method)
    assert ((curve[f"{prefix}lower"] < truth) & (truth < curve[f"{prefix}upper"])).all()
    assert ("<th>Seed</th><td>5<" in study.page()) == ("sample" in method)
    assert "ask for it with importance = true" in study.page()


def test_gates_in_the_study_and_further_analyses(study):
    gates = '[system.gates]\ntop = ["or", "a", "both"]\nboth = ["and", "b", "c"]\n'
    wanted = 'importance = ["fussell_vesely", "criticality"]\ncut_sets = 2\nredundancy = true\nsensitivity = true'
    study(f"version = 1\n{gates}[models]\ncomponent = 0.9\n[analyses]\nsignature = false\n{wanted}")
    assert study.table("importance").upper[1] == pytest.approx(0.01 / 0.109)
    assert study.table("cut_sets").components.tolist() == ["a", "b, c"]
    assert study.table("redundancy").upper[0] == pytest.approx(0.09 * 0.99)
    assert study.table("sensitivity").upper.item() == pytest.approx(0.99 + 2 * 0.09)
    assert not (study.folder / "signature.csv").exists()


def test_an_analysis_that_cannot_be_had(study):
    text = 'version = 1\n[system.gates]\ntop = ["xor", "a", "b"]\n[models]\ncomponent = 0.9\n'
    study(text)
    assert "Left out: the measure 'birnbaum' needs a monotone system" in study.page()
    assert "analyses.importance: the measure" in study(text + "[analyses]\nimportance = true", status=2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('inferense = "npi"', "did you mean 'inference'"),
        ('inference = "npi"', "has no test data"),
        ('inference = "npi"\nfailures = [1, "2"]', "models.component.failures[1] is '2'"),
        ('inference = "npi"\nfailures = [-1]', "models.component: failures[0] = -1 is negative"),
        ('inference = "npi"\nfailures = [1]\ndata = "a.csv"', "exactly one of the keys 'data', 'failures'"),
        ('inference = "npi"\ndata = { file = "a.csv", fialed = 1 }', "did you mean 'failed'"),
        ('inference = "npi"\ndata = "absent.csv"', "cannot read"),
        ('inference = "prior_set"\nmean = 0.5', "'models.component.strength' is missing"),
        ("probability = [0.9, 0.8]", "(lowest, highest)"),
        ("distribution = \"__import__('os')\"", "is not known"),
        ("probability = 1\n[requirement]\ntime = 1\nprobability = 95", "requirement.probability is 95"),
        ('probability = 1\n[analyses]\nimportance = "birnbam"', "did you mean 'birnbaum'"),
        ("probability = 1\n[method]\nsamples = 5", "samples= is for the method 'sample'"),
        ("probability = " + "[" * 300 + "]" * 300, "more than 200 levels"),
    ],
    ids=lambda value: value[:30],
)
def test_mistakes_are_named(study, text, message):
    assert message in study(PAIR + text, status=2)


def test_a_failed_run_leaves_the_earlier_one_whole(study, monkeypatch):
    study(PAIR + "probability = 0.9")
    before, write = {path: path.read_bytes() for path in study.folder.iterdir()}, files._write

    def on_a_full_disk(path, content):
        if isinstance(content, bytes):
            raise OSError(28, "No space left on device")
        write(path, content)

    monkeypatch.setattr(files, "_write", on_a_full_disk)
    assert "curve.png: No space left" in study(PAIR + "probability = 0.5", status=2)
    assert {path: path.read_bytes() for path in study.folder.iterdir()} == before


@pytest.mark.slow
def test_a_table_of_an_earlier_run_is_pointed_out(study):
    study(PAIR + "probability = 0.9\n[requirement]\ntime = 1\nprobability = 0.5")
    assert re.search("'verdict.csv' in .* came from an earlier run", study(PAIR + "probability = 0.1"))


@pytest.mark.parametrize("name", example_names())
@pytest.mark.slow
def test_the_examples_run_as_shipped(name, tmp_path, capsys):
    assert main(["example", name, "-o", str(tmp_path)]) == main(["run", str(tmp_path / f"{name}.toml")]) == 0
    printed = capsys.readouterr()
    assert ("The worst of" if name == "backbone" else "Requirement met.") in printed.out
    assert printed.err.count("warning") == (name == "brakes")
    assert Path(tmp_path, f"{name}-results", "report.html").read_text().count("<img") >= 4


def test_digits_are_added_until_a_miss_shows(study):
    text = PAIR + 'distribution = "exponential"\nmean = 1000\n[requirement]\ntime = 105.3606\nprobability = 0.99'
    works = re.search(r"Requirement not met.\n.* probability ([\d.]+),", study(text))[1]
    assert 0.9899999 < float(works) < 0.99


def test_a_study_without_time(study):
    printed = study(
        PAIR.replace("[times]\nvalues = [1.5, 4]\n", "")
        + "probability = 0.9\n[requirement]\ntime = 0\nprobability = 0.99"
    )
    assert "2 components, 1 type\nRequirement met.\nThe system works with probability 0.99," in printed
    assert "warning" not in printed


def test_units_that_disagree(study, write):
    write("lives.csv", "Hours\n1\n2\n")
    write("tree.xml", COOLING.replace('name="rate">', 'name="rate" unit="hours-1">'))
    years = 'time_unit = "years"\n'
    cycles = 'time_unit = "cycles"\n' + PAIR + 'inference = "npi"\ndata = "lives.csv"'
    assert "'Hours' is in hours, which cannot be converted to cycles" in study(cycles, status=2)
    assert "tree.xml is in hours" in study(years + 'version = 1\n[system]\nfile = "tree.xml"', status=2)


FITTED = PAIR + 'inference = "fit"\nfamily = "weibull"\nshape = 2\nfailures = [2, 3, 7]\n'


def test_a_fit_gives_a_verdict_lives_and_parameters_with_limits(study):
    printed = study(FITTED + "[requirement]\ntime = 1\nprobability = 0.997\nlevel = 0.9")
    scales = np.sqrt(62 / stats.gamma.ppf([0.95, 0.05], 3))
    limits = ["confidence_lower", "confidence_upper"]
    verdict = study.table("verdict").iloc[0]
    assert (verdict["status"], verdict["kind"], verdict["level"]) == ("undecided", "confidence", 0.9)
    assert verdict["failure_upper"] == pytest.approx(stats.weibull_min.cdf(1 / scales[0], 2) ** 2, rel=1e-3)
    assert study.table("curve")["confidence_failure_upper"][0] == pytest.approx(
        stats.weibull_min.cdf(1.5 / scales[0], 2) ** 2, rel=1e-3
    )
    assert list(study.table("fits")[limits].iloc[1]) == pytest.approx(scales, rel=1e-3)
    longer_of_two = np.sqrt(np.pi) / 2 * (2 - 2**-0.5)
    assert list(study.table("lives")[limits].iloc[2]) == pytest.approx(scales * longer_of_two, rel=1e-3)
    assert "These are 90% confidence limits, for the fit of 'component'." in printed
    assert "Fitted lifetimes" in study.page()


def test_a_posterior_in_a_study(study):
    text = 'inference = "posterior"\nfamily = "weibull"\nshape = { between = [1, 4] }\nseed = 5\n'
    assert "predictive" in study(PAIR + text + 'scale = { distribution = "gamma", shape = 2, scale = 3 }\n' + INLINE)
    shape = stats.lognorm(np.log(2) / stats.norm.ppf(0.975), scale=2)
    model = ss.Posterior.fit(DATA, stats.weibull_min, c=shape, scale=stats.gamma(2, scale=3), rng=5)
    expected = ss.reliability(ss.System.from_formula("s -- a:b -- t"), model, [1.5, 4]).sf
    assert list(study.table("curve")["lower"]) == pytest.approx(expected, rel=1e-4)
    assert "5 for the posterior of 'component'" in study.page()
    assert "scale = { between = [1, 2] }" in study(PAIR + text + "scale = [1, 2]\n" + INLINE, status=2)


def test_open_questions_stand_beside_the_verdict(write, tmp_path, capsys):
    path = write("study.toml", PAIR + "probability = 0.9\n[requirement]\ntime = 1\nprobability = 1e-3")
    assert main(["run", str(path), "-o", str(tmp_path)]) == 0
    lines, question = capsys.readouterr().out.splitlines(), "You may mean requirement.failure_probability = 0.001"
    assert lines[1:3] == ["Requirement met.", "Read the 1 warning before relying on this:"]
    assert question in lines[3]
    assert question in pd.read_csv(tmp_path / "verdict.csv")["open_questions"].item()
    assert question in re.search(r'(?s)<section id="verdict".*?</section>', (tmp_path / "report.html").read_text())[0]


def test_a_component_that_nearly_never_works_is_questioned(study):
    assert "give it as failure_probability" in study(PAIR + "probability = 1e-3")
    assert "warning" not in study(PAIR + "failure_probability = 0.999")
