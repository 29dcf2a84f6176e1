"""Open-PSA trees beside SCRAM: python -m benchmarks.fault_trees FILE...

SCRAM must be on the path. Both times include reading the file; SCRAM's include starting its process.
"""

import re
import subprocess
import sys
import time
import tracemalloc
from functools import partial
from pathlib import Path

import survsig as ss
from benchmarks.measure import best_seconds, print_header, print_row, verdict

_TARGET_RATIO, _TARGET_BYTES, _AGREEMENT = 3, 4e9, 1e-5
_PATIENCE_SECONDS = 20


def _scram(path: str) -> float:
    command = ["scram", "--bdd", "--probability", "true", "-l", "1", path]
    report = subprocess.run(command, capture_output=True, text=True, check=True, timeout=_PATIENCE_SECONDS).stdout
    return float(re.findall(r'probability="([^"]+)"', report)[0])


def _on_diagram(path: str) -> float:
    tree = ss.read_fault_tree(path)
    return float(ss.reliability(tree.system, tree.models, memory=_TARGET_BYTES).failure[0])


def _by_signature(path: str) -> float:
    tree = ss.read_fault_tree(path)
    return float(ss.reliability(ss.survival_signature(tree.system, memory=_TARGET_BYTES), tree.models).failure[0])


def _report_on_hard_tree(path: str) -> None:
    tree = ss.read_fault_tree(path)
    print(f"\n{Path(path).stem}: SCRAM has no answer in {_PATIENCE_SECONDS} s")
    for method in ("bounds", "sample"):
        start = time.perf_counter()
        if method == "bounds":
            curve = ss.reliability(tree.system, tree.models, method=method, seconds=_PATIENCE_SECONDS / 2)
        else:
            signature = ss.survival_signature(tree.system, method, seconds=_PATIENCE_SECONDS / 2, rng=0)
            curve = ss.reliability(signature, tree.models)
        print(f"{method}, {time.perf_counter() - start:.1f} s: {curve}")


def main(paths: list[str]) -> None:
    print_header("tree", "probability", "SCRAM, s", "survsig, s", "with signature, s", "MB", "agrees to 5 digits")
    totals, hard = [0.0, 0.0], []
    for path in paths:
        try:
            expected = _scram(path)
        except subprocess.TimeoutExpired:
            hard.append(path)
            continue
        seconds = [best_seconds(partial(solve, path), 3) for solve in (_scram, _on_diagram, _by_signature)]
        tracemalloc.start()
        agrees = all(abs(solve(path) / expected - 1) < _AGREEMENT for solve in (_on_diagram, _by_signature))
        megabytes = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        totals = [total + own for total, own in zip(totals, seconds, strict=False)]
        print_row([Path(path).stem, f"{expected:g}", *seconds, megabytes, verdict(agrees)])
    ratio = totals[1] / max(totals[0], 1e-9)
    print(f"\nSCRAM {totals[0]:.2f} s, survsig {totals[1]:.2f} s: {ratio:.2f} of its time")
    print(f"At most {_TARGET_RATIO}: {verdict(ratio <= _TARGET_RATIO)}")
    for path in hard:
        _report_on_hard_tree(path)


if __name__ == "__main__":
    main(sys.argv[1:])
