"""One large type with two crews: python -m benchmarks.crews

The system works while nine tenths of its components do. Each time runs from the description to the answer. The long
run is checked against the product formula of a birth-and-death chain, in exact fractions.
"""

import math
from fractions import Fraction
from functools import partial

import numpy as np

import survsig as ss
from benchmarks.measure import best_seconds, print_header, print_row, verdict

_MTBF = 1000
_CREWS = 2
_TARGET_SIZE = 200
_TARGET_SECONDS = 1.0
_YEAR = np.linspace(0, 8760, 201)


def _mttr(size: int) -> Fraction:
    """It keeps the crews busy for about half of the time."""
    return Fraction(_MTBF, size)


def _unavailability(size: int, times: np.ndarray | None) -> float:
    names = [f"unit{number}" for number in range(size)]
    system = ss.System.from_blocks(ss.k_out_of_n(*names, working=size - size // 10))
    model = ss.Repaired(mtbf=_MTBF, mttr=float(_mttr(size)), crews=_CREWS)
    return float(ss.availability(system, model, times).failure[-1])


def _by_product_formula(size: int) -> float:
    weights = [Fraction(1)]
    for failed in range(size):
        weights.append(weights[-1] * (size - failed) * _mttr(size) / _MTBF / min(failed + 1, _CREWS))
    return float(sum(weights[size // 10 + 1 :]) / sum(weights))


def main() -> None:
    print_header("components", "unavailability", "long run, s", "201 times, s")
    slowest = {}
    for size in (20, _TARGET_SIZE, 500):
        found = _unavailability(size, None)
        if not math.isclose(found, _by_product_formula(size), rel_tol=1e-10):
            raise SystemExit(f"the unavailability of {size} components is wrong")
        seconds = [best_seconds(partial(_unavailability, size, times), 3) for times in (None, _YEAR)]
        slowest[size] = max(seconds)
        print_row([size, found, *seconds])
    print(f"\n{_TARGET_SIZE} components in a second: {verdict(slowest[_TARGET_SIZE] < _TARGET_SECONDS)}")


if __name__ == "__main__":
    main()
