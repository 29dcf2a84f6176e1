"""Missions, shared systems and multi-state systems, each in a process of its own: python -m benchmarks.generalised

The baseline is a plain simulation of the same probability, timed to a standard error of 1% of the risk.
"""

import random
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import survsig as ss
from benchmarks.cases import grid_links
from benchmarks.measure import print_header, print_row, run_command, verdict, warm_up
from survsig.analysis.monte_carlo import batch_sizes
from survsig.util.arrays import Flags, Floats

_TARGET_MEGABYTES, _TRIALS, _RELATIVE_ERROR = 2000, 200_000, 0.01
_SHAPE = 1.5


class Problem(NamedTuple):
    signature: Callable[[], Any]
    risk: Callable[[], float]
    # From each component's life, whether the whole has failed.
    fails: Callable[[Mapping[str, Floats]], Flags]
    types: Mapping[str, tuple[str, ...]]
    frailty: float = 0


def _life(kind: str) -> Any:
    return stats.weibull_min(_SHAPE, scale=12 + 2 * int(kind))


def _mesh(numbers: list[int], types: int, seed: int) -> tuple[ss.System, Callable[[Mapping[str, Flags]], Flags]]:
    """Four rows of five failing nodes from side to side, with the components dealt to them at random."""
    names = [str(number) for number in random.Random(seed).sample(numbers, len(numbers))]
    links = [(names[one], names[other]) for one, other in grid_links(4, 5)]
    ends = [("s", name) for name in names[::5]] + [(name, "t") for name in names[4::5]]

    def works(up: Mapping[str, Flags]) -> Flags:
        reached = {name: up[name] & (name in names[::5]) for name in names}
        for _ in range(4):  # a path in this mesh turns back fewer times
            for one, other in links + [link[::-1] for link in links[::-1]]:
                reached[other] |= reached[one] & up[other]
        return np.asarray(np.any([reached[name] for name in names[4::5]], axis=0))

    dealt = {kind: [name for name in names if int(name) % types == kind] for kind in range(types)}
    return ss.System.from_graph(links + ends, types=dealt), works


def _mission(types: int, frailty: float = 0) -> Problem:
    meshes = [_mesh(list(range(20)), types, seed) for seed in range(3)]
    mission = ss.PhasedMission([ss.Phase(system, 1) for system, _ in meshes])

    def fails(lives: Mapping[str, Floats]) -> Flags:
        phases = [works({name: own > end for name, own in lives.items()}) for end, (_, works) in enumerate(meshes, 1)]
        return np.asarray(~np.all(phases, axis=0))

    alone = {kind: _life(kind) for kind in mission.types}
    models = ss.Frailty(alone, frailty) if frailty else alone
    return Problem(mission.signature, lambda: mission.reliability(models, 3).failure[0], fails, mission.types, frailty)


def _shared(types: int) -> Problem:
    meshes = {"A": _mesh(list(range(20)), types, 0), "B": _mesh(list(range(12, 32)), types, 1)}
    shared, times = ss.SharedSystems({name: system for name, (system, _) in meshes.items()}), {"A": 2, "B": 3}

    def fails(lives: Mapping[str, Floats]) -> Flags:
        each = [meshes[system][1]({name: own > end for name, own in lives.items()}) for system, end in times.items()]
        return np.asarray(~np.all(each, axis=0))

    models = {kind: _life(kind) for kind in shared.types}
    return Problem(
        shared.signature, lambda: shared.probability(models, working=times, complement=True), fails, shared.types
    )


def _plant(types: int, by_tables: bool) -> Problem:
    """Two lines of five stages, each of three units whose outputs add up. A unit is whole for half of its life."""
    units = [ss.MultiStateSystem.component(number, number % types, states=3) for number in range(30)]

    def built(kind: Any, parts: list[Any]) -> Any:
        stages = [kind.combine(parts[at : at + 3], lambda *own: min(sum(own) // 2, 2)) for at in range(0, 30, 3)]
        return kind.combine([kind.combine(stages[:5], "min"), kind.combine(stages[5:], "min")], "max")

    def fails(lives: Mapping[str, Floats]) -> Flags:
        states = np.array([(lives[str(number)] > 2) * 1 + (lives[str(number)] > 4) for number in range(30)])
        return np.asarray(states.reshape(2, 5, 3, -1).sum(axis=2).min(axis=1).max(axis=0) < 4)

    plant = built(ss.MultiStateSystem, units)
    lives = {
        kind: [_life(kind), stats.weibull_min(_SHAPE, scale=_life(kind).kwds["scale"] / 2)] for kind in plant.types
    }
    models = {kind: ss.StateModel.from_lifetimes(own) for kind, own in lives.items()}
    tables = (
        (lambda: built(ss.MultiStateSignature, [unit.signature() for unit in units])) if by_tables else plant.signature
    )
    return Problem(tables, lambda: plant.reliability(models, 2, state=2).failure[0], fails, plant.types)


PROBLEMS: dict[str, Callable[[], Problem]] = {
    "3 phases, 20 components of 2 types": lambda: _mission(2),
    "3 phases, 20 components of 3 types": lambda: _mission(3),
    "the same under a frailty": lambda: _mission(3, 0.5),
    "2 systems of 20 that share 8, 2 types": lambda: _shared(2),
    "2 systems of 20 that share 8, 3 types": lambda: _shared(3),
    "3 states, 30 components of 3 types, from systems": lambda: _plant(3, False),
    "3 states, 30 components of 3 types, from signatures": lambda: _plant(3, True),
}


def _run(name: str) -> None:
    warm_up()
    _plant(2, True).signature()
    start = time.perf_counter()
    problem = PROBLEMS[name]()
    risk, exact = problem.risk(), time.perf_counter()
    cells, counted = problem.signature().values.size, time.perf_counter()
    rng, failures = np.random.default_rng(0), 0
    for trials in batch_sizes(_TRIALS, 32):
        lives = {n: _life(kind).rvs(trials, random_state=rng) for kind, names in problem.types.items() for n in names}
        if variance := problem.frailty:
            stretch = rng.gamma(1 / variance, variance, trials) ** (-1 / _SHAPE)
            lives = {name: own * stretch for name, own in lives.items()}
        failures += int(problem.fails(lives).sum())
    simulating = (time.perf_counter() - counted) * (1 - risk) / risk / _RELATIVE_ERROR**2 / _TRIALS
    errors = (failures - _TRIALS * risk) / (_TRIALS * risk * (1 - risk)) ** 0.5
    print(exact - start, simulating / (exact - start), errors, cells, counted - exact)


def main() -> None:
    figures = (
        "risk, s",
        "times as fast as simulation",
        "simulation's distance, standard errors",
        "values",
        "signature, s",
    )
    print_header("problem", *figures, "whole process, MB", f"within {_TARGET_MEGABYTES} MB")
    for name in PROBLEMS:
        output, megabytes = run_command([sys.executable, "-m", "benchmarks.generalised", name])
        print_row([name, *map(float, output.split()), megabytes, verdict(megabytes <= _TARGET_MEGABYTES)])


if __name__ == "__main__":
    _run(sys.argv[1]) if sys.argv[1:] else main()
