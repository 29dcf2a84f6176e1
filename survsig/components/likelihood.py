"""The likelihood of right-censored lifetimes."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from survsig.arrays import Floats
from survsig.components.family import Family
from survsig.components.lifetimes import Lifetimes

_BATCH_CELLS = 2**19


def log_likelihood(family: Family, parameters: Mapping[str, Floats], data: Lifetimes) -> Floats:
    """One value for each set of parameters; minus infinity where they are invalid."""
    total = np.zeros(max(map(len, parameters.values())))
    step = max(_BATCH_CELLS // len(total), 1)
    total[np.isnan(family.evaluate("sf", np.ones(1), parameters))] = -np.inf
    for term, (times, counts, _) in (
        (partial(family.evaluate, "logpdf"), data._failed),
        (family.logsf, data._censored),
    ):
        for start in range(0, len(times), step):
            terms = term(times[start : start + step, None], parameters)
            with np.errstate(invalid="ignore", over="ignore"):
                total += (counts[start : start + step, None] * terms).sum(axis=0)
    return np.where(total < np.inf, total, -np.inf)
