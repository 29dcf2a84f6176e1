"""How soon a job that is out of reach is refused: python -m benchmarks.refusals

The baseline is the same job without forecasts, run until it passes the budget or for at most half a minute.
"""

import math
import random
import signal
import time
from collections.abc import Callable
from typing import Any, NoReturn
from unittest.mock import patch

import survsig as ss
from benchmarks.cases import grid_links
from benchmarks.measure import print_header, print_row
from survsig.engine.mdd import early_refusal

_BUDGET, _PATIENCE_SECONDS = "10GB", 30


def _mesh(side: int, seed: int | None = None, types: int = 1) -> ss.System:
    """Failing nodes, crossed from side to side. A seed deals their names at random."""
    names = list(range(side**2)) if seed is None else random.Random(seed).sample(range(side**2), side**2)
    links: list[tuple[Any, Any]] = [(names[one], names[other]) for one, other in grid_links(side, side)]
    links += [("s", name) for name in names[::side]] + [(name, "t") for name in names[side - 1 :: side]]
    return ss.System.from_graph(links, types={kind: range(kind, side**2, types) for kind in range(types)})


def _mission(side: int, phases: int, memory: str, types: int = 1) -> ss.PhasedMission:
    return ss.PhasedMission([ss.Phase(_mesh(side, seed, types), 1) for seed in range(phases)], memory=memory)


def _shared(side: int, count: int, memory: str) -> object:
    systems = ss.SharedSystems({seed: _mesh(side, seed) for seed in range(count)}, memory=memory)
    return systems.probability(0.9, working={seed: seed for seed in range(count)})


def _swaps(side: int, size: int, stride: int, memory: str) -> object:
    names = random.Random(0).sample(range(side**2), side**2)
    groups = [names[start : start + size] for start in range(0, len(names) - size, stride)]
    return ss.reliability(ss.with_swaps(_mesh(side), groups), 0.9, memory=memory)


JOBS: dict[str, Callable[[str], object]] = {
    "10 unlike phases of 25 components": lambda memory: _mission(5, 10, memory).reliability(0.9),
    "2 unlike phases of 81": lambda memory: _mission(9, 2, memory).reliability(0.9),
    "the signature of 2 unlike phases of 49, 4 types": lambda memory: _mission(7, 2, memory, 4).signature(),
    "4 unlike systems that share all 49": lambda memory: _shared(7, 4, memory),
    "6 states on a 10x10 mesh": lambda memory: ss.MultiStateSystem.from_system(_mesh(10), 6, memory=memory),
    "49 distant pairs of swaps": lambda memory: _swaps(10, 2, 2, memory),
    "20 groups of four swaps": lambda memory: _swaps(9, 4, 4, memory),
    "a chain of 79 swaps": lambda memory: _swaps(9, 2, 1, memory),
}


def _give_up(*_: object) -> NoReturn:
    raise TimeoutError


def _until_refused(job: Callable[[str], object], memory: str) -> tuple[float, str]:
    start, verdict = time.perf_counter(), "it fits"
    signal.alarm(_PATIENCE_SECONDS)
    try:
        job(memory)
    except ss.TooLargeError as error:
        verdict = str(error).split(", over")[0]
    except TimeoutError:
        verdict = "no answer"
    signal.alarm(0)
    return time.perf_counter() - start, verdict


def main() -> None:
    signal.signal(signal.SIGALRM, _give_up)
    _mission(5, 2, _BUDGET, 2).signature()
    print_header("job", "seconds", "times as soon as the baseline", "verdict", "the baseline's")
    for name, job in JOBS.items():
        seconds, verdict = _until_refused(job, _BUDGET)
        with patch.object(early_refusal, "QUIET_SECONDS", math.inf):
            baseline, ending = _until_refused(job, _BUDGET)
        print_row([name, seconds, baseline / seconds, verdict, ending])


if __name__ == "__main__":
    main()
