"""How often a verdict on fitted models passes a system that just misses its requirement, and one that is good.

Run: python -m benchmarks.confidence [--tests 400] [--families weibull gamma]
"""

import argparse
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import stats

import survsig as ss
from benchmarks.measure import print_header, print_row

TRUTHS: dict[str, Any] = {
    "exponential": stats.expon(scale=1000),
    "weibull": stats.weibull_min(2, scale=1000),
    "lognormal": stats.lognorm(0.6, scale=1000),
    "loglogistic": stats.fisk(3, scale=1000),
    "gamma": stats.gamma(2.5, scale=400),
    "gompertz": stats.gompertz(0.1, scale=400),
}
PLANS = ("complete", "stopped at a failure", "stopped at a time", "withdrawn at random", "inspected", "late entry")
FAILURES = (3, 10, 30)
SYSTEMS = {
    "a pair of one type": ss.System.from_formula("s -- a:b -- t", {"A": ["a", "b"]}),
    "two types in series": ss.System.from_formula("s -- a -- b -- t", {"A": "a", "B": "b"}),
    "two types in parallel": ss.System.from_formula("s -- a:b -- t", {"A": "a", "B": "b"}),
    "three types in parallel": ss.System.from_formula("s -- a:b:c -- t", {"A": "a", "B": "b", "C": "c"}),
    "two of three types": ss.System.from_blocks(
        ss.k_out_of_n("a", "b", "c", working=2), {"A": "a", "B": "b", "C": "c"}
    ),
}
# The requirement's time, as the share of the components that have failed by then: before the data, and among them.
SHARES_FAILED = (0.02, 0.5)
_UNITS_FOR_A_FAILURE, _JUST_MISSED = 5, 1e-6


class Rate(NamedTuple):
    system: str
    share_failed: float
    passes: float


def tested(truth: Any, plan: str, failures: int, rng: np.random.Generator) -> ss.Lifetimes:
    """One simulated test, with this many failures: exactly, or on average."""
    units = failures * (1 if plan in ("complete", "late entry") else _UNITS_FOR_A_FAILURE)
    lives, end = np.sort(truth.ppf(rng.random(units))), truth.ppf(1 / _UNITS_FOR_A_FAILURE)
    if plan == "late entry":
        entries = rng.uniform(0, truth.median(), units)
        lives = truth.isf(truth.sf(entries) * rng.random(units))
        return ss.Lifetimes.from_intervals(lives, lives, entry=entries)
    if plan == "inspected":
        looks = np.append(np.linspace(0, end, 5), np.inf)
        places = np.searchsorted(looks, lives)
        return ss.Lifetimes.from_intervals(looks[places - 1], looks[places])
    if plan == "withdrawn at random":  # such a unit fails first one time in five
        end = truth.isf(rng.random(units) ** (1 / (_UNITS_FOR_A_FAILURE - 1)))
    elif plan != "stopped at a time":
        end = lives[failures - 1]
    return ss.Lifetimes.from_flags(np.minimum(lives, end), lives <= end, failed=True)


def fits(family: str, plan: str, failures: int, tests: int, rng: np.random.Generator) -> list[ss.Fit | None]:
    """None where the data allow no fit, and so no pass."""

    def fitted() -> ss.Fit | None:
        try:
            return ss.fit(tested(TRUTHS[family], plan, failures, rng), family)
        except ss.InputError:
            return None

    return [fitted() for _ in range(tests)]


def pass_rate(system: ss.System, found: Sequence[ss.Fit | None], time: float, allowed: float) -> float:
    """Each test gives the first type its fit, and the following tests give the others theirs."""
    passes = 0
    for first in range(len(found)):
        models = {name: found[(first + place) % len(found)] for place, name in enumerate(system.types)}
        if None not in models.values():
            verdict = ss.check_requirement(system, models, time, 1 - allowed, failure_probability=allowed, level=0.95)
            passes += verdict.status == "met"
    return passes / len(found)


def false_passes(family: str, found: Sequence[ss.Fit | None], systems: Sequence[str]) -> Iterator[Rate]:
    for name, share in itertools.product(systems, SHARES_FAILED):
        time = float(TRUTHS[family].ppf(share))
        truth = float(ss.reliability(SYSTEMS[name], TRUTHS[family], time).failure[0])
        yield Rate(name, share, pass_rate(SYSTEMS[name], found, time, truth * (1 - _JUST_MISSED)))


def true_passes(family: str, tests: int, rng: np.random.Generator) -> float:
    """With 300 failures of each of three types, for a system that fails half as often as it may."""
    system, time = SYSTEMS["two of three types"], float(TRUTHS[family].ppf(0.1))
    truth = float(ss.reliability(system, TRUTHS[family], time).failure[0])
    return pass_rate(system, fits(family, "stopped at a time", 300, tests, rng), time, 2 * truth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tests", type=int, default=400, help="simulated tests for each case")
    parser.add_argument("--families", nargs="+", default=list(TRUTHS), choices=list(TRUTHS))
    parser.add_argument("--plans", nargs="+", default=PLANS, choices=PLANS)
    options = parser.parse_args()
    error = math.sqrt(0.05 * 0.95 / options.tests)
    print(f"False passes at level 0.95. At 5%, each of a row's {2 * len(SYSTEMS)} cases has an error of {error:.1%}.")
    print_header("family", "test", "failures", "mean", "highest", "where")
    for family, plan, failures in itertools.product(options.families, options.plans, FAILURES):
        rng = np.random.default_rng([list(TRUTHS).index(family), PLANS.index(plan), failures])
        rates = list(false_passes(family, fits(family, plan, failures, options.tests, rng), list(SYSTEMS)))
        mean, worst = np.mean([rate.passes for rate in rates]), max(rates, key=lambda rate: rate.passes)
        where = f"{worst.system}, {worst.share_failed:.0%} failed"
        print_row([family, plan, failures, f"{mean:.1%}", f"{worst.passes:.1%}", where])
    for family in options.families:
        print(
            f"A good system with ample {family} data passes in {true_passes(family, 100, np.random.default_rng(0)):.0%}"
        )


if __name__ == "__main__":
    main()
