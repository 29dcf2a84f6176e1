"""Bayesian curves beside an installed ReliabilityTheory, and the cost of importance: python -m benchmarks.inference"""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

import survsig as ss
from benchmarks.cases import grid
from benchmarks.measure import best_seconds, print_header, print_row, verdict, warm_up

_FORMULA = "s -- 1 -- 2:4:5, 2 -- 3 -- t, 4:5 -- 6 -- t, s -- 7 -- 8 -- t, s -- 9 -- 10 -- 11 -- t, 7 -- 10 -- 8"
_TYPES = {"T1": [1, 6, 11], "T2": [2, 3, 9], "T3": [4, 5, 10], "T4": [7, 8]}
_LIVES = [
    stats.expon(scale=1 / 0.55),
    stats.weibull_min(2.2, scale=1.8),
    stats.lognorm(0.9, scale=1.5),
    stats.gamma(3.2, scale=0.9),
]
_TIMES = np.linspace(0, 5, 300)
_TARGETS = {"Bayes": 100, "PriorSet": 20}
_TARGET_EVALUATIONS, _REPEATS = 5, 20


def _bayesian_curves() -> None:
    signature, rng = ss.survival_signature(ss.System.from_formula(_FORMULA, _TYPES)), np.random.default_rng(0)
    data = {kind: life.rvs(100, random_state=rng) for kind, life in zip(_TYPES, _LIVES, strict=True)}
    curves: dict[str, Callable[[], ss.Curve]] = {
        "Bayes": lambda: ss.reliability(signature, {kind: ss.Bayes(data[kind]) for kind in data}, _TIMES),
        "PriorSet": lambda: ss.reliability(
            signature, {k: ss.PriorSet(data[k], (1, 4), (0.1, 0.9)) for k in data}, _TIMES
        ),
    }
    seconds = {name: best_seconds(curve, _REPEATS) for name, curve in curves.items()}
    with tempfile.TemporaryDirectory() as folder:
        for name, table in [
            ("signature", signature.to_frame()),
            ("data", pd.DataFrame(data)),
            ("times", pd.DataFrame({"time": _TIMES})),
        ]:
            table.to_csv(Path(folder, f"{name}.csv"), index=False)
        peer = ["Rscript", str(Path(__file__).with_name("reliability_theory_peer.R"))]
        if not shutil.which("Rscript") or subprocess.run(peer, cwd=folder, check=False).returncode:
            print(f"ReliabilityTheory did not run, so there are no ratios. survsig's seconds: {seconds}")
            return
        theirs = pd.read_csv(Path(folder, "results.csv"))
    np.testing.assert_allclose(curves["Bayes"]().sf, theirs.bayes, rtol=1e-10)
    bounds = curves["PriorSet"]()
    np.testing.assert_array_less([bounds.lower - theirs.lower, theirs.upper - bounds.upper], 1e-12)
    print_header("model", "survsig s", "ReliabilityTheory s", "speed-up", "target")
    for name, target in _TARGETS.items():
        ratio = theirs[name][0] / seconds[name]
        print_row([name, seconds[name], theirs[name][0], ratio, f"{target}: {verdict(ratio >= target)}"])


def _importance(name: str, system: ss.System, has_target: bool = True) -> None:
    life, times = stats.expon(), np.linspace(0, 1, 100)
    curve = best_seconds(lambda: ss.reliability(system, life, times), _REPEATS)
    birnbaum = best_seconds(lambda: ss.importance(system, life, times), _REPEATS)
    ratio = birnbaum / curve
    print_row([name, curve, birnbaum, ratio, verdict(ratio <= _TARGET_EVALUATIONS) if has_target else "no target"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--network", nargs=3, metavar=("FILE", "A", "B"), help="a network and two terminals")
    options = parser.parse_args()
    warm_up()
    _bayesian_curves()
    print()
    print_header("failing links, 100 times", "curve s", "Birnbaum of all s", "ratio", f"within {_TARGET_EVALUATIONS}")
    _importance("6x6 grid", grid(6, 6, 1).system(), has_target=False)
    _importance("8x8 grid", grid(8, 8, 1).system(), has_target=False)
    if options.network:
        path, *pair = options.network
        _importance(f"{Path(path).stem}, two terminals", ss.read_system(path, pair, "links"))
        _importance(f"{Path(path).stem}, all terminals", ss.read_system(path, "all", "links"))


if __name__ == "__main__":
    main()
