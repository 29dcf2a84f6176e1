"""What the order of the input costs: python -m benchmarks.shuffles"""

import numpy as np

import survsig as ss
from benchmarks.cases import CASES, Case
from benchmarks.measure import best_seconds, print_header, print_row, verdict, warm_up

_SEEDS, _REPEATS, _TARGET = 4, 3, 2


def _timed(case: Case) -> tuple[float, ss.SurvivalSignature]:
    return best_seconds(lambda: ss.survival_signature(case.system()), _REPEATS), ss.survival_signature(case.system())


def main() -> None:
    warm_up()
    print_header("case", "in order, s", "links shuffled, worst ratio", "nodes renumbered too", f"within {_TARGET}")
    for case in CASES:
        seconds, signature = _timed(case)
        worst = []
        for rename in (False, True):
            runs = [_timed(case.shuffled(seed, rename)) for seed in range(_SEEDS)]
            for _, other in runs:
                np.testing.assert_allclose(other.values, signature.values, rtol=1e-13 if rename else 0)
            worst.append(max(taken for taken, _ in runs) / seconds)
        print_row([case.name, seconds, *worst, verdict(max(worst) <= _TARGET)])


if __name__ == "__main__":
    main()
