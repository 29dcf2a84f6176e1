"""The probability that a repairable system has not yet failed, from a sparse chain.

By uniformisation: the chain tries to move at one rate, and the answer is a Poisson mixture over the number of tries.
Once the surviving probability keeps its shape from one try to the next, the hazard is constant and the rest of the
mixture has a closed form. So the cost follows the time that repairs take, and not the length of the mission.
"""

from typing import NamedTuple

import numpy as np

from survsig.analysis.repair.chain import Chain
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats

_SETTLED = 1e-12
_FIRST_CHECK = 16


class Tries(NamedTuple):
    """``outcomes[state, tries]``. From the last of these on, a try fails the system with the probability ``risk``."""

    outcomes: Floats
    risk: float
    rate: float


def follow(chain: Chain, until: float, most_tries: float, job: Job) -> Tries | None:
    """None if more tries would be needed to reach that time."""
    rate = 1.05 * float(chain.leaving.max())  # some probability of staying put, or odd and even tries would never agree
    return _follow(chain, rate, _far_above(min(rate * float(until), 1e300)), most_tries, job)


def probabilities_after(tries: Tries, times: Floats) -> Floats:
    """``[state, time]``."""
    with np.errstate(over="ignore"):
        means = np.minimum(tries.rate * times, 1e300)
    return np.array([_mixed(tries, mean) for mean in means]).reshape(-1, 2).T


def _far_above(mean: float) -> float:
    return float(mean + 40 * np.sqrt(mean) + 200)


def _follow(chain: Chain, rate: float, needed: float, most_tries: float, job: Job) -> Tries | None:
    from scipy import sparse

    step = ((chain.failures + chain.repairs + sparse.diags_array(rate - chain.leaving)) / rate).T.tocsr()
    shape = np.eye(1, len(chain.exits))[0]
    risks = chain.exits / rate
    outcomes = [(0.0, 1.0)]
    earlier = shape
    check = _FIRST_CHECK
    for count in job.track(range(1, int(most_tries)), None, "Following repairs"):
        failed, works = outcomes[-1]
        risk = shape @ risks
        shape = step @ shape
        shape /= shape.sum()
        outcomes.append((failed + works * risk, works * (1 - risk)))
        # Shapes far apart are compared, since a slow drift does not show between neighbours.
        is_settled = count == check and np.allclose(shape, earlier, rtol=_SETTLED, atol=1e-300)
        if is_settled or count >= needed or outcomes[-1][1] < 1e-300:
            return Tries(np.array(outcomes).T, float(shape @ risks), rate)
        if count == check:
            earlier = shape
            check = check * 3 // 2
    return None


def _mixed(tries: Tries, mean: float) -> Floats:
    from scipy import stats

    last = tries.outcomes.shape[1] - 1
    failed, works = tries.outcomes[:, -1]
    if mean * (1 - tries.risk) - 40 * np.sqrt(mean) > last:
        decay = -tries.risk * mean - last * np.log1p(-tries.risk)
        return np.array([failed - works * np.expm1(decay), works * np.exp(decay)])
    counts = np.arange(int(_far_above(mean)))
    decays = np.maximum(counts - last, 0) * np.log1p(-tries.risk)
    known = tries.outcomes[:, counts.clip(max=last)]
    weights = stats.poisson.pmf(counts, mean)
    failure = known[0] - known[1] * np.expm1(decays)
    survival = known[1] * np.exp(decays)
    outcomes = np.array([failure, survival])
    return np.asarray(outcomes @ (weights / weights.sum()))
