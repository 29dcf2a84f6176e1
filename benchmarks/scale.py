"""The largest systems, each in a process of its own: python -m benchmarks.scale"""

import sys
import time
from collections.abc import Callable

import survsig as ss
from benchmarks.cases import grid, grid_of_failing_nodes
from benchmarks.measure import print_header, print_row, run_command, verdict, warm_up

_TARGET_MEGABYTES = 8000


def _series_of_parallel_pairs(stages: int) -> ss.System:
    types = {kind: [f"{kind}{stage}" for stage in range(stages)] for kind in "ab"}
    return ss.System.from_blocks(ss.series(map(ss.parallel, *types.values())), types)


SYSTEMS: dict[str, Callable[[], ss.System]] = {
    "10x10 grid, failing nodes of 2 types": lambda: grid_of_failing_nodes(10, 2),
    "12x12 grid, 264 failing links of 1 type": lambda: grid(12, 12, 1).system(),
    "series of 1,000 parallel pairs, 2 types": lambda: _series_of_parallel_pairs(1000),
}


def _run(name: str) -> None:
    warm_up()
    start = time.perf_counter()
    signature = ss.survival_signature(SYSTEMS[name](), memory=_TARGET_MEGABYTES * 1e6)
    middle = time.perf_counter()
    signature.counts()
    print(middle - start, time.perf_counter() - middle)


def main() -> None:
    print_header("system", "signature, s", "exact counts, s", "whole process, MB", f"within {_TARGET_MEGABYTES} MB")
    for name in SYSTEMS:
        output, megabytes = run_command([sys.executable, "-m", "benchmarks.scale", name])
        print_row([name, *map(float, output.split()), megabytes, verdict(megabytes <= _TARGET_MEGABYTES)])


if __name__ == "__main__":
    _run(sys.argv[1]) if sys.argv[1:] else main()
