"""Invert a failure probability, and find where it jumps."""

from collections.abc import Callable

import numpy as np

from survsig.numerics.log_time import END_OF_TIME
from survsig.util.arrays import Flags, Floats

_PROBES = 1024
_MOST_ROUNDS = 30
_LEAST_JUMP = 1e-8


def has_reached(probabilities: Floats, shares: Floats) -> Flags:
    """Judged by the smaller of the two probabilities, which has the digits."""
    failed, works = probabilities
    return np.asarray(np.where(shares <= 0.5, failed >= shares, works <= 1 - shares))


def quantiles(probabilities: Callable[[Floats], Floats], shares: Floats) -> Floats:
    """The first times at which the failure probability reaches each of these; infinite if it never does."""

    def reached(times: Floats) -> Flags:
        return has_reached(probabilities(times), shares)

    # Positive floats are ordered like their bits, so 63 halvings find the last digit on any scale.
    end = np.full(len(shares), END_OF_TIME)
    early = np.zeros(len(end), np.int64)
    late = np.where(reached(np.zeros(len(end))), 0, end.view(np.int64))
    while (late - early > 1).any():
        middle = early + (late - early) // 2
        is_late = reached(middle.view(float))
        early = np.where(is_late, early, middle)
        late = np.where(is_late, middle, late)
    late[late == 1] = 0  # a jump right after time 0
    return np.where(late.view(float) < END_OF_TIME, late.view(float), np.inf)


def jumps(probabilities: Callable[[Floats], Floats]) -> Floats:
    """The times after 0 at which a failure probability jumps: those that quantiles land on, and their neighbours."""
    found = np.empty(0)
    shares = np.linspace(0, 1, _PROBES + 2)
    for _ in range(_MOST_ROUNDS):
        times = np.setdiff1d(quantiles(probabilities, shares[(shares > 0) & (shares < 1)]), found)
        times = times[(times > 0) & (times < np.inf)]
        before = probabilities(np.nextafter(times, 0))[0]
        after = probabilities(times)[0]
        if not (is_jump := after - before > _LEAST_JUMP).any():
            break
        found = np.union1d(found, times[is_jump])
        shares = np.append(before[is_jump] - _LEAST_JUMP / 2, after[is_jump] + _LEAST_JUMP / 2)
    return found
