"""The lifetimes of the observed systems."""

from typing import Any, NamedTuple

import numpy as np

from survsig.components.lifetimes import Lifetimes, right_censored
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times


class Observations(NamedTuple):
    """The first ``failures`` times are failures, and the rest censored. ``counts`` systems share each."""

    times: Floats
    counts: Floats
    failures: int


def observations(data: Any, one_each: bool, job: Job) -> Observations:
    """With ``one_each`` every system has an entry, and a plain list keeps its order."""
    if one_each and data is not None and not isinstance(data, Lifetimes):
        data = checked_times(data, "failures")
    lifetimes = right_censored(data, "infer_masked")
    if not len(lifetimes):
        raise InputError("there are no lifetimes: give those of one or more systems")
    if not one_each:
        failed = lifetimes._failed
        censored = lifetimes._censored
        counts = np.append(failed.counts, censored.counts).astype(float)
        return Observations(np.append(failed.times, censored.times), counts, len(failed.times))
    job.require(64 * len(lifetimes), "a parameter for each system", "let the systems share their parameters")
    times = np.append(lifetimes.failures, lifetimes.censored) if isinstance(data, Lifetimes) else data
    return Observations(times, np.ones(len(times)), lifetimes._failed.total)
