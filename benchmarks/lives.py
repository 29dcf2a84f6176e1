"""What a B-life costs, in curves of 201 times, for 1,000 components in 500 types.

Run: python -m benchmarks.lives
"""

from functools import partial

import numpy as np
from scipy import stats

import survsig as ss
from benchmarks.measure import best_seconds, print_header, print_row

TYPES = 500


def main() -> None:
    rng = np.random.default_rng(0)
    types = {f"T{number}": [f"a{number}", f"b{number}"] for number in range(TYPES)}
    system = ss.System.from_blocks(ss.series(*(ss.parallel(*pair) for pair in types.values())), types)
    models = {name: stats.weibull_min(rng.uniform(0.8, 3), scale=rng.uniform(1e4, 1e5)) for name in types}
    times = np.linspace(0, 5000, 201)
    curve = ss.reliability(system, models, times)
    one_curve = best_seconds(lambda: ss.reliability(system, models, times), 3)
    print(f"A curve takes {one_curve:.2f} s.")
    print_header("life", "curves")
    for percent in (0.1, 10, 50, 90):
        seconds = best_seconds(partial(curve.b_life, percent), 3)
        print_row([f"B{percent:g}", f"{seconds / one_curve:.1f}"])


if __name__ == "__main__":
    main()
