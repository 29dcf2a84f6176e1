"""Design decisions, dependence and private evaluation, beside plainer ways: python -m benchmarks.design"""

import random
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import survsig as ss
from benchmarks.cases import grid
from benchmarks.measure import best_seconds, print_header, print_row, warm_up

_LIFE, _TIMES, _PROBLEMS = stats.weibull_min(1.5, scale=10), np.linspace(0, 10, 21), 10
_ELEVEN = "s -- 1 -- 2:4:5, 2 -- 3 -- t, 4:5 -- 6 -- t, s -- 7 -- 8 -- t, s -- 9 -- 10 -- 11 -- t, 7 -- 10 -- 8"


def _compare(name: str, task: Callable[[], object], baseline_name: str, baseline: Callable[[], object]) -> None:
    own, other = best_seconds(task, 2), best_seconds(baseline, 2)
    print_row([name, own, baseline_name, other, own / other])


def _speeds() -> None:
    print_header("task", "s", "baseline", "s", "time over the baseline's")
    system, tested = grid(6, 6, 2).system(), ss.NPI(range(1, 30))
    links = next(iter(system.types.values()))

    def each_copy(model: Any) -> object:
        return [ss.reliability(ss.with_redundancy(system, name), model, _TIMES) for name in system.components]

    for name, model in (("a distribution", _LIFE), ("NPI", tested)):
        ranking = partial(ss.redundancy_gain, system, model, _TIMES)
        _compare(
            f"rank 60 links, {name}",
            ranking,
            "a curve for each copy, which gives no bounds on the gain" if model is tested else "a curve for each copy",
            partial(each_copy, model),
        )
    for name, swaps in (("5 pairs", list(zip(links[:10:2], links[1:10:2], strict=True))), ("a pool of 30", [links])):
        swapped = partial(lambda own: ss.survival_signature(ss.with_swaps(grid(6, 6, 2).system(), own)), swaps)
        _compare(f"signature, swaps in {name}", swapped, "no swaps", partial(swapped.func, []))
    signature = ss.survival_signature(system)
    for models in (ss.Frailty(_LIFE, 0.5), ss.Copula(_LIFE, "gaussian", 0.5), ss.BetaFactor(_LIFE, 0.1)):
        curve, plain = (partial(ss.reliability, signature, own, _TIMES) for own in (models, _LIFE))
        _compare(f"curve of 60 links, {type(models).__name__}", curve, "independence", plain)


def _allocation(types: int, seed: int, method: str) -> tuple[float, Any]:
    """A grid of 24 links, with 3 grades and up to 3 copies for each type, under limits that bind."""
    rng, system = random.Random(seed), grid(4, 4, types).system()
    grades = {
        kind: [ss.Grade(1 - rng.uniform(0.1, 0.3) / q, q * rng.uniform(0.7, 1.3), rng.uniform(1, 2)) for q in (1, 2, 4)]
        for kind in system.types
    }
    start = time.perf_counter()
    front = ss.allocate(system, grades, cost=100, weight=65, method=method).to_frame()
    return time.perf_counter() - start, front


def _heuristic() -> None:
    print_header("allocation", "exact, s", "heuristic, s", "optimum found", "share of the front found")
    exact, rough = ([_allocation(7, seed, method) for seed in range(_PROBLEMS)] for method in ("exact", "heuristic"))
    found = [np.isin(a["cost"].round(9), b["cost"].round(9)) for (_, a), (_, b) in zip(exact, rough, strict=True)]
    seconds = [float(np.mean([own for own, _ in runs])) for runs in (exact, rough)]
    optima = f"{sum(own[-1] for own in found)} of {_PROBLEMS}"
    print_row(["7 types, 9^7 designs", *seconds, optima, float(np.concatenate(found).mean())])
    print_row(["24 types, 9^24 designs", "refused", _allocation(24, 0, "heuristic")[0], "", ""])


def _private() -> None:
    print_header("private evaluation", "s", "largest file, MB", "largest distance from the plain curve")
    system = ss.System.from_formula(_ELEVEN, {1: [1, 6, 11], 2: [2, 3, 9], 3: [4, 5, 10], 4: [7, 8]})
    with tempfile.TemporaryDirectory() as name:
        folder, start = Path(name), time.perf_counter()
        ss.private_start(system, _TIMES, key=folder / "key", output=folder / "0")
        for kind in range(1, 5):
            ss.private_contribute(folder / str(kind - 1), {kind: _LIFE}, output=folder / str(kind))
        curve = ss.private_finish(folder / "4", key=folder / "key")
        seconds, megabytes = time.perf_counter() - start, (folder / "0").stat().st_size / 1e6
    distance = np.abs(np.array([curve.lower, curve.upper]) - ss.reliability(system, _LIFE, _TIMES).sf).max()
    print_row(["11 components of 4 types", seconds, megabytes, float(distance)])


def main() -> None:
    warm_up()
    for table in (_speeds, _heuristic, _private):
        table()
        print()


if __name__ == "__main__":
    main()
