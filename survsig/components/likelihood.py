"""The likelihood of lifetimes under any censoring and truncation."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from survsig.components.family import Family
from survsig.components.lifetimes import Lifetimes
from survsig.util.arrays import Floats, Ints

_BATCH_CELLS = 2**19


def log_likelihood(family: Family, parameters: Mapping[str, Floats], data: Lifetimes) -> Floats:
    """One value for each set of parameters; minus infinity where they are invalid."""
    total = np.zeros(max(map(len, parameters.values())))
    step = max(_BATCH_CELLS // len(total), 1)
    total[np.isnan(family.evaluate("sf", np.ones(1), parameters))] = -np.inf
    between = data._between
    windows = data._windows
    terms: list[tuple[Callable[..., Floats], list[Floats], Ints]] = [
        (partial(family.evaluate, "logpdf"), [data._failed.times], data._failed.counts),
        (family.logsf, [data._censored.times], data._censored.counts),
        (partial(_log_probability_between, family), [between.lower, between.upper], between.counts),
        (partial(_log_probability_between, family), [windows.lower, windows.upper], -windows.counts),
    ]
    for term, ages, counts in terms:
        for start in range(0, len(counts), step):
            logs = term(*(own[start : start + step, None] for own in ages), parameters=parameters)
            with np.errstate(invalid="ignore", over="ignore"):
                total += (counts[start : start + step, None] * logs).sum(axis=0)
    return np.where(total < np.inf, total, -np.inf)


def _log_probability_between(family: Family, lower: Floats, upper: Floats, parameters: Mapping[str, Floats]) -> Floats:
    """From whichever tail has the digits for it."""
    with np.errstate(all="ignore"):
        failed_before = np.where(lower > 0, family.evaluate("cdf", lower, parameters), 0)
        failed_after = family.evaluate("cdf", upper, parameters)
        log_before = np.where(lower > 0, family.logsf(lower, parameters), 0)
        by_survival = log_before + np.log(-np.expm1(family.logsf(upper, parameters) - log_before))
        return np.where(failed_after < 0.5, np.log(failed_after - failed_before), by_survival)
