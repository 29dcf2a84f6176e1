"""Standby groups: python -m benchmarks.standby [PYTHON COMMAND THAT HAS REPYABILITY]

It times a curve of 201 times from the description on, by the best CPU time of five runs, beside RePyability if that is
given. Then it counts how often the confidence limits of a fitted group miss the truth.
"""

import json
import subprocess
import sys
import timeit
from functools import partial
from time import process_time

import numpy as np
from scipy import stats

import survsig as ss
from survsig.util.arrays import Floats

_ONE = ss.System.from_formula("s -- pumps -- t")
_TIMES = np.linspace(0, 4000, 201)
# The Weibull shape, spares, needed, dormancy and switch_failure. The scale is 1,000.
_CASES = [
    (2.5, 1, 1, 0, 0),
    (0.6, 1, 1, 0, 0),
    (2.5, 3, 1, 0, 0.02),
    (2.5, 2, 3, 0, 0),
    (2.5, 1, 1, 0.3, 0),
    (2.5, 2, 1, 0.3, 0),
]
_PEER = """
import json, sys, time, timeit, numpy, repyability, surpyval
shape, spares, needed, dormancy, sticks = json.loads(sys.argv[1])
def curve():
    units = [surpyval.Weibull.from_params([1000, shape])] * (spares + needed)
    group = repyability.StandbyModel(units, k=needed, dormancy_factor=dormancy, switching_probability=1 - sticks)
    return group.sf(numpy.linspace(0, 4000, 201))
print(json.dumps([min(timeit.repeat(curve, timer=time.process_time, number=1)), curve().tolist()]))
"""
_DATA_SETS = 200
_UNITS = 15
_END_OF_TEST = 1100


def _curve(shape: float, spares: int, needed: int, dormancy: float, switch_failure: float) -> Floats:
    life = stats.weibull_min(shape, scale=1000)
    group = ss.Standby(life, spares, needed=needed, dormancy=dormancy, switch_failure=switch_failure)
    return ss.reliability(_ONE, group, _TIMES).sf


def speed(peer: list[str]) -> None:
    for case in _CASES:
        seconds = min(timeit.repeat(partial(_curve, *case), timer=process_time, number=1))
        line = f"{case}: {1000 * seconds:.0f} ms"
        if peer:
            answer = subprocess.run([*peer, "-c", _PEER, json.dumps(case)], capture_output=True, check=True)
            theirs, values = json.loads(answer.stdout)
            gap = abs(_curve(*case) - values).max()
            line += f"; RePyability {1000 * theirs:.0f} ms, {theirs / seconds:.1f} times as long, within {gap:.0e}"
        print(line, flush=True)


def coverage() -> None:
    rng = np.random.default_rng(0)
    life = stats.weibull_min(2.5, scale=1000)
    times = [500, 1000, 2000]
    truth = ss.reliability(_ONE, ss.Standby(life), times).failure
    misses = np.zeros((2, len(times)), int)
    for lives in life.rvs((_DATA_SETS, _UNITS), random_state=rng):
        has_failed = lives < _END_OF_TEST
        data = ss.Lifetimes(lives[has_failed], censored=np.full((~has_failed).sum(), _END_OF_TEST))
        band = ss.reliability(_ONE, ss.Standby(ss.fit(data)), times).confidence_band(0.9)
        misses += [band.failure_upper < truth, band.failure_lower > truth]
    print(f"Of {_DATA_SETS} 90% limits at {times}, too hopeful: {misses[0]}; too gloomy: {misses[1]}")


if __name__ == "__main__":
    speed(sys.argv[1:])
    coverage()
