"""Plant in service beside RePyability: python -m benchmarks.plant [PYTHON COMMAND THAT HAS REPYABILITY]

Each plant is a series of stages, with like units in parallel at each. Both sides go from the description to the
answer, and are timed by CPU time: the best of many runs, so without imports or compilation. Each makes its
distributions once for each type. That is the work of scipy or of SurPyval, so the times without it are given too.
"""

import importlib.util
import json
import math
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import survsig as ss
from benchmarks.measure import print_header, print_row, verdict

_TARGET_SPEED_UP = 100
# Half the width of a 95% interval by the standard error, as a share of the unavailability.
_PRECISION = 0.01
_NORMAL_QUANTILE = 1.96
_PILOT_SAMPLES = 1000
# The peer solves general lives on a grid of times.
_AGREEMENT = 1e-3
_TEN_YEARS = 87_600.0


class Case(NamedTuple):
    name: str
    parts: Sequence[dict[str, float]]
    width: int
    question: str = "long run"
    times: Sequence[float] = ()
    crews: int | None = None
    samples: int = 0
    repeats: int = 50


class Timed(NamedTuple):
    seconds: float
    given_distributions: float
    values: list[float]


def _parts(count: int, mtbf: float = 1000.0, **figures: float) -> list[dict[str, float]]:
    return [{"mtbf": mtbf * (1 + kind / count), **figures} for kind in range(count)]


_HOURS = np.linspace(10, 2000, 200).tolist()
_EXACT = [
    Case("40 repaired, long run", _parts(20, mttr=20), 2),
    Case("40 repaired, 200 times", _parts(20, mttr=20), 2, "curve", _HOURS),
    Case("6 repaired, Weibull lives, long run", _parts(3, mttr=20, shape=2), 2),
    Case("6 repaired, Weibull lives, 200 times", _parts(3, mttr=20, shape=2), 2, "curve", _HOURS),
    Case("6 of one type, 2 crews, long run", _parts(1, mttr=100), 6, crews=2),
    Case("6 of three types, 2 crews, long run", _parts(3, mttr=20), 2, crews=2),
    Case("6 of one type, 2 crews, 200 times", _parts(1, mttr=100), 6, "curve", _HOURS, crews=2),
    Case("6 proof-tested, PFDavg", _parts(3, 2e5, interval=8760), 2),
    Case("6 proof-tested, 200 times", _parts(3, 2e5, interval=730.5), 2, "curve", _HOURS),
    Case("3 groups with 2 cold spares, 200 times", _parts(3, spares=2), 1, "reliability", _HOURS),
    Case("the same with Weibull lives", _parts(3, spares=2, shape=2), 1, "reliability", _HOURS),
]
_TWENTY = Case("20 of ten types, 2 crews", _parts(10, mttr=20), 2, crews=2, repeats=5)


def _life(part: dict[str, float]) -> Any:
    """None where the means say it all."""
    if "shape" in part:
        return stats.weibull_min(part["shape"], scale=part["mtbf"] / math.gamma(1 + 1 / part["shape"]))
    return None if "mttr" in part else stats.expon(scale=part["mtbf"])


def _model(part: dict[str, float], life: Any, crews: int | None) -> Any:
    if life is None:
        return ss.Repaired(mtbf=part["mtbf"], mttr=part["mttr"], crews=crews)
    if "spares" in part:
        return ss.Standby(life, int(part["spares"]))
    if "interval" in part:
        return ss.ProofTested(life, part["interval"])
    return ss.Repaired(life, mttr=part["mttr"], crews=crews)


def _solve(case: Case, lives: Sequence[Any]) -> list[float]:
    types = {f"type{kind}": [f"u{kind}_{unit}" for unit in range(case.width)] for kind in range(len(case.parts))}
    system = ss.System.from_blocks(ss.series(*(ss.parallel(*units) for units in types.values())), types=types)
    own_crews = case.crews if len(types) == 1 else None
    models: Any = {
        name: _model(part, life, own_crews) for name, part, life in zip(types, case.parts, lives, strict=True)
    }
    if case.crews and not own_crews:
        models = ss.SharedCrews(models, case.crews, queue="first_come")
    if case.question == "reliability":
        return list(ss.reliability(system, models, case.times).failure)
    if case.question == "simulation":
        found = ss.simulate_availability(system, models, case.times, samples=case.samples, rng=1)
        return [found.unavailability, found.standard_error]
    return list(ss.availability(system, models, case.times or None).failure)


def _ours(case: Case) -> Timed:
    seconds = []
    for _ in range(case.repeats):
        start = time.process_time()
        lives = [_life(part) for part in case.parts]
        made = time.process_time()
        values = _solve(case, lives)
        stop = time.process_time()
        seconds.append([stop - start, stop - made])
    whole, given_distributions = np.min(seconds, axis=0).tolist()
    return Timed(whole, given_distributions, values)


def _theirs(python: Sequence[str], case: Case) -> Timed:
    command = [*python, str(Path(__file__).with_name("repyability_peer.py")), json.dumps(case._asdict())]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return Timed(*json.loads(output.splitlines()[-1]))


def _to_precision(run: Callable[[Case], Timed], case: Case) -> tuple[float, float, float]:
    """The seconds, the estimate and its standard error. A pilot run, which is not timed, chooses the samples."""
    pilot = case._replace(question="simulation", times=[_TEN_YEARS], samples=_PILOT_SAMPLES, repeats=1)
    mean, error = run(pilot).values
    samples = math.ceil(_PILOT_SAMPLES * (_NORMAL_QUANTILE * error / (_PRECISION * mean)) ** 2)
    seconds, _, (mean, error) = run(pilot._replace(samples=samples))
    return seconds, mean, error


def _compare_exact(python: Sequence[str]) -> None:
    print_header(
        "model",
        "survsig, ms",
        "RePyability, ms",
        "times as fast",
        "given the distributions",
        "relative difference",
        "faster, and alike",
    )
    for case in _EXACT:
        ours, ours_given, values = _ours(case)
        theirs, theirs_given, expected = _theirs(python, case)
        difference = float(np.abs(np.subtract(values, expected)).max() / max(expected))
        is_met = ours < theirs and difference < _AGREEMENT
        speed_ups = theirs / ours, theirs_given / ours_given
        print_row([case.name, 1000 * ours, 1000 * theirs, *speed_ups, difference, verdict(is_met)])


def _compare_with_simulation(python: Sequence[str]) -> None:
    print_header(_TWENTY.name, "seconds", "unavailability", "standard error", "times as fast")
    theirs, mean, error = _to_precision(partial(_theirs, python), _TWENTY)
    print_row(["RePyability, simulated to 1%", theirs, f"{mean:.6f}", error, 1.0])
    seconds, own_mean, own_error = _to_precision(_ours, _TWENTY)
    print_row(["survsig, simulated to 1%", seconds, f"{own_mean:.6f}", own_error, theirs / seconds])
    seconds, _, (exact,) = _ours(_TWENTY)
    print_row(["survsig, exact", seconds, f"{exact:.6f}", 0.0, theirs / seconds])
    is_met = theirs > _TARGET_SPEED_UP * seconds and abs(exact - mean) < 4 * error
    print(f"\n{_TARGET_SPEED_UP} times as fast, with the same value: {verdict(is_met)}")


def main() -> None:
    python = sys.argv[1:]
    if not python and importlib.util.find_spec("repyability") is None:
        sys.exit("RePyability is not installed: install it, or give the command of a Python that has it")
    _compare_exact(python or [sys.executable])
    print()
    _compare_with_simulation(python or [sys.executable])


if __name__ == "__main__":
    main()
