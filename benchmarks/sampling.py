"""Sampling beside igraph, and its growth with size: python -m benchmarks.sampling [FILE TERMINAL TERMINAL]

With a network file, it also times a curve with its band when both nodes and links fail, in a process of its own.
"""

import random
import sys
import time
from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import igraph
import numpy as np
from scipy import stats

import survsig as ss
from benchmarks.cases import grid_links, grid_of_failing_nodes
from benchmarks.measure import best_seconds, print_header, print_row, run_command, verdict

_SAMPLES, _SIDE, _TIMED_CELLS = 10_000, 15, 12
_TARGET_SPEED_UP, _TARGET_GROWTH, _TARGET_MEGABYTES = 1000, 15, 2000
# Each has ten times the components of the one before.
_SIDES, _COMPONENTS_SAMPLED = (10, 32, 100, 316), 2 * 10**8


def _igraph_seconds_per_cell(system: ss.System) -> float:
    """The mean over a random subset of the cells. Drawing the states is not timed."""
    rng, graph = random.Random(0), igraph.Graph(grid_links(_SIDE, _SIDE))
    groups = [list(map(int, members)) for members in system.types.values()]

    def connected(states: list[list[int]]) -> int:
        left = (graph.induced_subgraph(working) for working in states)
        return sum(part.vcount() - 1 in part.subcomponent(0) for part in left)

    def drawn(counts: list[int]) -> list[int]:
        chosen = (node for group, count in zip(groups, counts, strict=True) for node in rng.sample(group, count))
        return [0, *sorted(chosen), _SIDE**2 - 1]

    cells = ([rng.randint(0, len(group)) for group in groups] for _ in range(_TIMED_CELLS))
    states = ([drawn(counts) for _ in range(_SAMPLES)] for counts in cells)
    return sum(best_seconds(partial(connected, own), 1) for own in states) / _TIMED_CELLS


def _sampling_seconds(system: ss.System, samples: int) -> float:
    return best_seconds(partial(ss.survival_signature, system, "sample", samples=samples, rng=0), 3)


def _beside_igraph() -> None:
    system = grid_of_failing_nodes(_SIDE, 2)
    cells = int(np.prod([len(members) + 1 for members in system.types.values()]))
    ours, theirs = _sampling_seconds(system, _SAMPLES), cells * _igraph_seconds_per_cell(system)
    heading = f"igraph, s, from {_TIMED_CELLS} of {cells} cells"
    print_header(f"{_SAMPLES} replications, s", heading, "times as fast", f"at least {_TARGET_SPEED_UP}")
    print_row([ours, theirs, theirs / ours, verdict(theirs / ours >= _TARGET_SPEED_UP)])


def _growth() -> None:
    counts = {side: _COMPONENTS_SAMPLED // side**2 for side in _SIDES}
    each = {side: _sampling_seconds(grid_of_failing_nodes(side, 1), count) / count for side, count in counts.items()}
    print_header(
        "components", "microseconds a replication", "growth for ten times as many", f"at most {_TARGET_GROWTH}"
    )
    for small, large in pairwise(_SIDES):
        growth = each[large] / each[small] * 10 / ((large**2 - 2) / (small**2 - 2))
        print_row([large**2 - 2, 1e6 * each[large], growth, verdict(growth <= _TARGET_GROWTH)])


def _curve_with_band(path: str, terminals: Sequence[str]) -> None:
    start = time.perf_counter()
    signature = ss.survival_signature(ss.read_system(path, terminals, "both"), "sample", samples=_SAMPLES, rng=0)
    band = ss.reliability(signature, stats.expon()).confidence_band()
    print(sum(signature.sizes), time.perf_counter() - start, (band.upper - band.lower).max())


def main(network: Sequence[str]) -> None:
    _beside_igraph()
    print()
    _growth()
    if network:
        output, megabytes = run_command([sys.executable, "-m", "benchmarks.sampling", "--alone", *network])
        print()
        print_header("components", "seconds", "widest band", "whole process, MB", f"within {_TARGET_MEGABYTES} MB")
        print_row([*map(float, output.split()), megabytes, verdict(megabytes <= _TARGET_MEGABYTES)])


if __name__ == "__main__":
    _curve_with_band(sys.argv[2], sys.argv[3:]) if sys.argv[1:2] == ["--alone"] else main(sys.argv[1:])
