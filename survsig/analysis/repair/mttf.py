"""The mean time to a repairable system's first failure.

Repairs are often a million times as quick as failures, and then a general solver returns noise. Neither method here
subtracts, so both keep their digits.
"""

import itertools
from typing import Any

import numpy as np

from survsig.analysis.repair.chain import Chain
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats

_TOLERANCE = 1e-13
# Roughly what one sparse product costs for each of its entries, in dense operations.
_SPARSE_COST = 200
_LEAST_SWEEPS = 20
_MOST_SWEEPS = 20_000
_REMEDY = "give Repaired models to survsig.reliability, and use its mean_life_bounds"


def mean_first_failure(chain: Chain, job: Job) -> float:
    """The states are ordered by the number of failed components."""
    if not chain.exits.any():
        return np.inf
    edges = np.searchsorted(chain.failed_counts, np.arange(chain.failed_counts[-1] + 2))
    levels = [slice(start, stop) for start, stop in itertools.pairwise(edges)]
    widths = np.diff(edges).astype(float)
    sweeps = min(int((widths**3).sum() / (_SPARSE_COST * (chain.failures.nnz + 1))), _MOST_SWEEPS)
    if sweeps >= _LEAST_SWEEPS and (mean := by_cycles(chain, levels, sweeps, job)) is not None:
        return mean
    job.require(40 * widths.max() ** 2, "the mean time to failure", _REMEDY)
    return by_elimination(chain, levels, job)


def by_inversion(chain: Chain) -> float:
    """For a small chain, whose moves may skip levels."""
    if not chain.exits.any():
        return np.inf
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):  # a mean beyond the range of floats
        mean = float(_mean_stays((chain.failures + chain.repairs).toarray(), chain.exits)[0].sum())
    return np.inf if np.isnan(mean) else mean


def by_cycles(chain: Chain, levels: list[slice], sweeps: int, job: Job) -> float | None:
    """A cycle ends when all is repaired or the system fails. The mean is a cycle's length over its risk.

    No state has a longer life ahead of it than state 0, so the share of cycles still open bounds the error.
    """
    leaving = chain.leaving
    failing_into, repaired_into = (chain.failures.T.tocsr(), chain.repairs.T.tocsr())
    inflows = [failing_into[level] for level in levels]
    arrived = np.eye(1, len(leaving))[0]
    length = 0.0
    risk = 0.0
    for _ in job.track(range(sweeps), None, "Following repairs"):
        stays = np.zeros(len(leaving))
        for level, inflow in zip(levels, inflows, strict=True):
            stays[level] = (arrived[level] + inflow @ stays) / leaving[level]
        length = length + stays.sum()
        risk = risk + float(stays @ chain.exits)
        arrived = repaired_into @ stays
        arrived[0] = 0
        if arrived.sum() <= _TOLERANCE * risk:
            return _ratio(length, risk)
    return None


def by_elimination(chain: Chain, levels: list[slice], job: Job) -> float:
    """Take the levels out from the deepest up, and charge what happens in each to the level above."""
    width = levels[-1].stop - levels[-1].start
    returns = np.zeros((width, width))
    exits = chain.exits[levels[-1]]
    costs = np.ones(width)
    for deep, shallow in job.track(itertools.pairwise(levels[::-1]), len(levels) - 1, "Eliminating states"):
        repairs = chain.repairs[deep, shallow]
        stays = chain.failures[shallow, deep] @ _mean_stays(returns, exits + repairs.sum(axis=1))
        returns = stays @ repairs
        exits = chain.exits[shallow] + stays @ exits
        costs = 1 + stays @ costs
    return _ratio(costs[0], exits[0])


def _mean_stays(rates: Floats, exits: Floats) -> Floats:
    """``[start, state]``: the mean time spent before an exit. The diagonal of the rates is ignored.

    This is the elimination of Grassmann, Taksar and Heyman, on halves so that matrix products do the work.
    """
    if len(exits) == 1:
        return 1 / exits[:, None]
    half = len(exits) // 2
    across = rates[:half, half:]
    back = rates[half:, :half]
    first = _mean_stays(rates[:half, :half], exits[:half] + across.sum(axis=1))
    onward, detour = first @ across, back @ first
    rates_with_detours = rates[half:, half:] + back @ onward
    exits_with_detours = exits[half:] + detour @ exits[:half]
    second = _mean_stays(rates_with_detours, exits_with_detours)
    returned = second @ detour
    return np.block([[first + onward @ returned, onward @ second], [returned, second]])


def _ratio(length: Any, risk: Any) -> float:
    with np.errstate(divide="ignore", over="ignore"):  # a mean beyond the range of floats
        return float(np.float64(length) / risk)
