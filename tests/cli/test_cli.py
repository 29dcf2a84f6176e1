import io
import math
import os
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.image import imread
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import survsig as ss
from survsig.cli import main
from tests.published import HYDRO_MODELS, SIX, hydro_plant, six_components

STUDY_VERSION_1 = Path(__file__).parents[1] / "fixtures" / "study-version-1"
STUDY = """version = 1
[system]
formula = "s -- a -- t"
[models]
component = { distribution = "weibull", shape = 2, scale = 3 }
[times]
stop = 2
"""


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_command(*arguments, status=0):
        assert main(list(map(str, arguments))) == status
        output = capsys.readouterr()
        if status:
            assert not output.out
            assert output.err.startswith("survsig: error: ")
            assert output.err.count("\n") == 1
        return output.err if status else output.out

    return run_command


def test_signature_as_csv(run, write):
    types = write("types.csv", "1,pump\n2,pump\n3,valve\n4,valve\n5,pump\n6,valve\n")
    table = pd.read_csv(io.StringIO(run("signature", write("six.txt", SIX), "--types", types)))
    pd.testing.assert_frame_equal(table, ss.survival_signature(six_components()).to_frame())


def test_fractions_and_failure(run, write):
    path = write("ring.csv", "from,to,kind\n1,2,x\n2,3,x\n3,1,x\n")
    options = ["--failing", "links", "--types", "kind", "--fractions"]
    assert run("signature", path, "--all-terminals", *options) == "x,Probability\n0,0\n1,0\n2,1\n3,1\n"
    assert "\n1,1/3,2/3\n" in run("signature", path, "--terminals", 1, 2, "--failure", *options)
    assert "\n2,2/3\n" in run("signature", path, "--terminals", 1, 2, "--directed", *options)


def test_output_files(run, write):
    path = write("six.txt", SIX)
    assert run("signature", path, "-o", "out.csv") == run("signature", path, "-o", "out.json") == ""
    assert Path("out.csv").read_text() == run("signature", path)
    assert ss.SurvivalSignature.load("out.json").counts().tolist() == [0, 0, 0, 2, 8, 5, 1]  # Feng's Table 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required"),
        ("signature absent.csv", "cannot read absent.csv"),
        ("signature six.txt --terminals s x", "no node 'x'"),
        ("signature six.txt --terminals s t --all-terminals", "not allowed with"),
        ("signature six.txt --failing edges", "invalid choice"),
        ("signature six.txt --types absent.csv", "cannot read absent.csv"),
        ("signature six.txt --types kind", "no attribute or column 'kind'"),
        ("signature six.txt --memory 10", "--memory"),
        ("signature six.txt -o absent/out.csv", "there is no folder absent"),
        ("signature six.txt -o ./six.txt", "is an input, and would be overwritten"),
        ("example hydra", "did you mean 'hydro'"),
    ],
)
def test_bad_input_exits_2_with_one_line(run, write, arguments, message):
    path = write("six.txt", SIX)
    assert message in run(*arguments.split(), status=2)
    assert path.read_text() == SIX


def test_warnings_go_to_standard_error(write):
    command = [sys.executable, "-m", "survsig", "signature", write("apart.txt", "s -- a, t")]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert done.stdout == "component,Probability\n0,0.0\n1,0.0\n"
    assert done.stderr.startswith("survsig: warning: no path joins 's' and 't'")


def test_names_reach_standard_output_in_any_locale(write):
    command = [sys.executable, "-m", "survsig", "signature", write("a.csv", "s,t,Öl"), "--failing=links", "--types=3"]
    done = subprocess.run(command, capture_output=True, check=True, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert done.stdout.decode().startswith("Öl,Probability")


def test_the_shipped_study(run):
    run("example", "hydro", "-o", "plant")
    assert "Mean life: 0.41" in run("run", "plant/hydro.toml")
    results, expected = Path("plant/hydro-results"), ss.survival_signature(hydro_plant())
    assert_array_equal(ss.SurvivalSignature.load(results / "signature.json").counts(), expected.counts())
    assert_array_equal(
        ss.SurvivalSignature.from_frame(pd.read_csv(results / "signature.csv")).counts(), expected.counts()
    )
    curve = pd.read_csv(results / "curve.csv")
    assert_allclose(curve.lower, ss.reliability(hydro_plant(), HYDRO_MODELS, curve.time).sf, rtol=1e-12)
    assert imread(results / "curve.png").std() > 0


def test_an_edited_example_is_not_overwritten(run, write):
    path = write("hydro.toml", "# mine")
    assert "exists and differs" in run("example", "hydro", status=2)
    assert path.read_text() == "# mine"


def test_study_format_version_1_runs(run):
    run("run", STUDY_VERSION_1 / "study.toml", "-o", "out")
    curve = pd.read_csv("out/curve.csv")
    lives = [
        stats.expon(scale=4),
        stats.gamma(2, scale=2),
        stats.lognorm(0.5, scale=math.e),
        stats.weibull_min(2, 0, 3),
    ]
    assert_allclose(curve.upper[1], 0.9 * 0.8 * math.prod(life.sf(1.5) for life in lives), rtol=1e-13)


def test_a_tiny_failure_probability_in_a_study(run, write):
    study = STUDY.replace('distribution = "weibull", shape = 2, scale = 3', "failure_probability = 1e-20")
    assert "has failed with 1e-20" in run("run", write("study.toml", study))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1", "", "begin it with `version = 1`"),
        ("version = 1", "version = 7", "format version is 7"),
        ("[times]", "[time]", "'time' is not known: did you mean 'times'"),
        ("[times]", "[times", "not valid TOML"),
        ("stop = 2", "values = [1, -1]", "times.values[1] = -1 is negative"),
        ("stop = 2", "stop = inf", "times.stop is inf"),
        ("stop = 2", "stop = 2\ncount = 1.5", "times.count is 1.5: give a whole number"),
        ("shape", "shap", "did you mean 'shape'"),
        ("shape = 2, ", "", "'models.component.shape' is missing"),
        ("scale = 3", "scale = -3", "models.component.scale is -3: give a positive number"),
        ("weibull", "weibul", "did you mean 'weibull'"),
        ("component =", "pump =", "a model for 'pump', but no such type"),
        ("formula", "fromula", "did you mean 'formula'"),
        ("-- t", "--", "malformed formula"),
    ],
)
def test_bad_studies(run, write, old, new, message):
    assert message in run("run", write("study.toml", STUDY.replace(old, new)), status=2)
    assert not Path("study-results").exists()
