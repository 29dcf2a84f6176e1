"""The failure probability that data show by themselves, with no family assumed."""

from collections.abc import Callable

import numpy as np

from survsig.components.lifetimes import Lifetimes
from survsig.util.arrays import Flags, Floats, Ints

_MOST_ROUNDS, _SETTLED = 5000, 1e-9


def plotting_positions(data: Lifetimes, cdf: Callable[[Floats], Floats]) -> tuple[Floats, Floats]:
    """Ages, and the share failed by each. An exact failure is put halfway up its step.

    Truncated data say nothing of the share that fails before the first entry or after the last cutoff, so ``cdf`` does.
    """
    windows = data._windows
    is_product = not data._between.total and (windows.upper == np.inf).all()
    ages, is_exact, shares = _product_limit(data) if is_product else _turnbull(data)
    shares = shares - np.where(is_exact, np.diff(shares, prepend=0) / 2, 0)
    if windows.total == len(data):
        before, within = cdf(np.array([windows.lower.min(), windows.upper.max()]))
        shares = before + (within - before) * shares
    is_shown = (shares > 1e-12) & (shares < 1 - 1e-9) & (ages > 0) & (ages < np.inf)
    return ages[is_shown], shares[is_shown]


def _product_limit(data: Lifetimes) -> tuple[Floats, Flags, Floats]:
    """Kaplan and Meier's (1958), with each unit at risk from its entry on."""
    failed, windows = data._failed, data._windows
    entered_later = np.append(windows.counts[::-1].cumsum()[::-1], 0)[np.searchsorted(windows.lower, failed.times)]
    at_risk = np.maximum(data._known_working(failed.times) + failed.counts - entered_later, failed.counts)
    return failed.times, np.ones(len(at_risk), bool), 1 - np.cumprod(1 - failed.counts / at_risk)


def _turnbull(data: Lifetimes) -> tuple[Floats, Flags, Floats]:
    """The self-consistent estimate (Turnbull, 1976). Its mass lies on the gaps that an upper end closes."""
    failed, censored, between, windows = data._failed, data._censored, data._between, data._windows
    lower = np.concatenate([np.nextafter(failed.times, -1), censored.times, between.lower])
    upper = np.concatenate([failed.times, np.full(len(censored.times), np.inf), between.upper])
    counts = np.concatenate([failed.counts, censored.counts, between.counts])
    ends = np.unique(np.append(upper, windows.upper[windows.upper < np.inf]))

    def weights(low: Floats, high: Floats, units: Ints, masses: Floats) -> Floats:
        """For each gap, the sum of 1 / probability over the units whose interval holds it."""
        first, last = np.searchsorted(ends, low, side="right"), np.searchsorted(ends, high, side="right")
        totals = np.append(0, masses.cumsum())
        shares = units / np.maximum(totals[last] - totals[first], 1e-12)
        return (np.bincount(first, shares, len(totals)) - np.bincount(last, shares, len(totals))).cumsum()[:-1]

    masses = np.full(len(ends), 1 / len(ends))
    for _ in range(_MOST_ROUNDS):
        seen = weights(lower, upper, counts, masses)
        could_be_seen = len(data) - windows.total + weights(*windows, masses)
        earlier, masses = masses, masses * seen / np.maximum(could_be_seen, 1e-12)
        masses /= masses.sum()
        if np.abs(masses - earlier).max() < _SETTLED:
            break
    has_mass = masses > 1e-4 / len(data)
    return ends[has_mass], np.isin(ends, failed.times)[has_mass], masses.cumsum()[has_mass]
