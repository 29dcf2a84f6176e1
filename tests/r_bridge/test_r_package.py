import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import r_bridge
import survsig as ss
from r_bridge import dispatch
from r_bridge.functions import FUNCTIONS
from r_bridge.functions.data_sets import DATA_SETS
from tests.vignette_blocks import FOLDER, blocks

PACKAGE = Path(r_bridge.__file__).with_name("rpackage")


def test_the_two_sides_match():
    code = "".join(path.read_text() for path in PACKAGE.glob("R/*.R"))
    exports = set(re.findall(r"export\((\w+)\)", (PACKAGE / "NAMESPACE").read_text()))
    assert set(re.findall(r'call_python\("(\w+)"', code)) == set(FUNCTIONS) - {"createSystem"}
    assert len(exports & set(r_bridge.__all__)) == 16
    assert set((PACKAGE / "data" / "datalist").read_text().split()) == set(DATA_SETS) <= set(r_bridge.__all__)
    assert f"protocol <- {dispatch.PROTOCOL}L" in code
    assert f"Version: {ss.__version__}\n" in (PACKAGE / "DESCRIPTION").read_text()


@pytest.mark.usefixtures("r_with_packages")
@pytest.mark.slow
@pytest.mark.first
def test_r_cmd_check_with_the_examples_and_the_testthat_suite(tmp_path):
    # An empty repository, so that the check asks no server about other packages.
    (contrib := tmp_path / "src" / "contrib").mkdir(parents=True)
    (contrib / "PACKAGES").touch()
    (profile := tmp_path / "profile.R").write_text(f'options(repos = c(CRAN = "{tmp_path.as_uri()}"))\n')
    settings = {
        "RETICULATE_PYTHON": sys.executable,
        "PYTHONPATH": str(PACKAGE.parents[1]),
        "R_PROFILE_USER": str(profile),
        "R_USER_CONFIG_DIR": str(tmp_path / "config"),
    }
    for command in (["build", str(PACKAGE)], ["check", "--no-manual", f"survsig_{ss.__version__}.tar.gz"]):
        run = subprocess.run(
            ["R", "CMD", *command], cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True, timeout=900
        )
        assert run.returncode == 0, run.stdout + run.stderr
    assert "Status: OK" in run.stdout, run.stdout
    log = (tmp_path / "survsig.Rcheck" / "tests" / "testthat.Rout").read_text()
    assert re.search(r"FAIL 0 \| WARN 0 \| SKIP 0 \| PASS \d{3}", log), log


@pytest.mark.usefixtures("r_with_packages")
@pytest.mark.slow
def test_the_vignette_runs_on_the_package_from_its_tarball(tmp_path):
    (library := tmp_path / "library").mkdir()
    code = "".join(text for *_, text in blocks(FOLDER / "from-reliabilitytheory.md"))
    (tmp_path / "vignette.R").write_text(code)
    settings = {"RETICULATE_PYTHON": sys.executable, "PYTHONPATH": str(PACKAGE.parents[1]), "R_LIBS": str(library)}
    for command in (
        ["R", "CMD", "build", str(PACKAGE)],
        ["R", "CMD", "INSTALL", f"--library={library}", f"survsig_{ss.__version__}.tar.gz"],
        ["Rscript", "vignette.R"],
    ):
        run = subprocess.run(
            command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True, timeout=300
        )
        assert run.returncode == 0, run.stdout + run.stderr
    assert run.stdout.splitlines() == re.findall(r"(?m)^#> (.*)", code)
