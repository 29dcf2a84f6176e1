"""One R script under survsig and under an installed ReliabilityTheory: python -m benchmarks.r_users"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import r_bridge
from benchmarks.measure import print_header, print_row, verdict
from survsig.inference.diagnostics import effective_size

_GRID_TARGET, _SAMPLER_TARGET = 1000, 50
_REPEATS = {"survsig": 10, "ReliabilityTheory": 1}


def _results(package: str, folder: str) -> tuple[pd.DataFrame, pd.DataFrame] | None:
    libraries = os.pathsep.join(filter(None, [folder, os.environ.get("R_LIBS")]))
    settings = os.environ | {"R_LIBS": libraries, "RETICULATE_PYTHON": sys.executable}
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), package, str(_REPEATS[package])]
    if (run := subprocess.run(command, cwd=folder, env=settings, capture_output=True, text=True)).returncode:
        print(f"{package} did not run, so there are no ratios: {run.stderr.strip()[-300:]}")
        return None
    return pd.read_csv(Path(folder, "grid.csv")), pd.read_csv(Path(folder, "chain.csv"))


def main() -> None:
    if not shutil.which("Rscript"):
        print("R is not installed, so there are no ratios.")
        return
    with tempfile.TemporaryDirectory() as folder:
        source = Path(r_bridge.__file__).with_name("rpackage")
        subprocess.run(["R", "CMD", "INSTALL", "-l", folder, str(source)], capture_output=True, check=False)
        if (ours := _results("survsig", folder)) is None or (theirs := _results("ReliabilityTheory", folder)) is None:
            return
    grids, chains = zip(ours, theirs, strict=True)
    np.testing.assert_allclose(grids[0].Probability, grids[1].Probability, rtol=1e-12)
    print_header("from R", "survsig", "ReliabilityTheory", "ratio", "target")
    here, there = (grid.seconds[0] for grid in grids)
    print_row(["4x4 grid, s", here, there, there / here, f"{_GRID_TARGET}: {verdict(there / here >= _GRID_TARGET)}"])
    here, there = (chain.seconds[0] for chain in chains)
    print_row(["2,000 draws, s", here, there, there / here, ""])
    for name in ("rate", "topology"):
        here, there = (effective_size(chain[name].to_numpy(float)[None]) / chain.seconds[0] for chain in chains)
        target = f"{_SAMPLER_TARGET}: {verdict(here / there >= _SAMPLER_TARGET)}"
        print_row([f"effective draws of the {name} per s", here, there, here / there, target])


if __name__ == "__main__":
    main()
