import os
import shutil
import subprocess

import pytest

import r_bridge
import survsig as ss


def missing(reason):
    (pytest.fail if os.environ.get("SURVSIG_REQUIRE_R") else pytest.skip)(reason)


@pytest.fixture(scope="session")
def r_with_packages():
    check = 'quit(status = any(!nzchar(sapply(c("igraph", "reticulate", "survival", "testthat"), find.package))))'
    if not shutil.which("Rscript") or subprocess.run(["Rscript", "-e", check], capture_output=True).returncode:
        missing("the R package's testthat suite and R CMD check need R with igraph, reticulate, survival and testthat")


@pytest.fixture(scope="session")
def r():
    """Evaluates R source in the embedded R, which has the exposed functions."""
    try:
        r_bridge.expose()
    except ss.SurvsigError:
        missing("the rpy2 tests need R and the extra r")
    from rpy2 import robjects

    if not robjects.r('requireNamespace("igraph", quietly = TRUE) && requireNamespace("survival", quietly = TRUE)')[0]:
        missing("the rpy2 tests need R's igraph and survival")
    return robjects.r
