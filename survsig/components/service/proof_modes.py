"""Proof-tested components with a constant failure rate.

The rate is split among three failure modes: detected at once, found by any test, and found by a full test only. Each
mode runs by itself, as a basic event of a fault tree does, and each has a part that is common to the whole type.
A component works if none of them holds it down.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from survsig.components.counts import binomial, poisson_binomial
from survsig.components.independent import probabilities_of_hazard
from survsig.components.service.proof_schedule import Schedule
from survsig.util.arrays import Flags, Floats


class Figures(NamedTuple):
    """One value, or one for each time. A component is worse for a rise in the first two, and better for the others."""

    rate: Floats
    mttr: Floats
    test_coverage: Floats
    diagnostic_coverage: Floats


class Modes:
    """At these times, with one of the ``schedules`` for all components or one for each.

    The share ``common`` of each mode strikes all components.
    """

    def __init__(
        self, figures: Figures, common: float, schedules: Sequence[Schedule], full_every: int, times: Floats
    ) -> None:
        self._common = common
        self._figures = figures
        self._times = times
        self._is_long_run = schedules[0].is_endless
        hidden = figures.rate * (1 - figures.diagnostic_coverage)
        # [schedule, time]: the mean number of failures that have been neither found nor put right.
        self._covered = np.array([own.exposure(times, figures.mttr) for own in schedules])
        self._covered *= hidden * figures.test_coverage
        self._uncovered = np.array([own.every(full_every).exposure(times, figures.mttr) for own in schedules])
        self._uncovered *= hidden * (1 - figures.test_coverage)

    def probabilities(self) -> Floats:
        """``[state, schedule, time]`` for one component."""
        return probabilities_of_hazard(self._hazard(self._common) + self._hazard(1 - self._common))

    def counts(self, size: int) -> Floats:
        """``[time, working]``."""
        common = self._common
        own = probabilities_of_hazard(self._hazard(1 - common))
        if len(self._covered) == 1:
            struck, spared = probabilities_of_hazard(self._hazard(common)[0])
            counts = binomial(size, own[:, 0])
        else:
            struck, spared = probabilities_of_hazard(self._detected_hazard(common))
            counts = np.zeros((len(self._times), size + 1))
            for weight, is_clear in _last_shocks(common * self._covered):
                for other_weight, is_also_clear in _last_shocks(common * self._uncovered):
                    left = np.where(is_clear & is_also_clear, own, np.reshape([1.0, 0.0], (2, 1, 1)))
                    counts += (weight * other_weight)[:, None] * poisson_binomial(left)
        counts *= spared[:, None]
        counts[:, 0] += struck
        return counts

    def intensities(self, counts: Floats) -> Floats:
        """``[time, number]``: the rate at which the count of those that work falls to this number or past it."""
        working = counts[:, 1:]
        at_least = working[:, ::-1].cumsum(axis=1)[:, ::-1]
        crossings = (1 - self._common) * np.arange(1, counts.shape[1]) * working + self._common * at_least
        return np.asarray(self._figures.rate[:, None] * crossings)

    def _hazard(self, share: float) -> Floats:
        """``[schedule, time]``: minus the logarithm of the availability under this share of each mode."""
        return share * (self._covered + self._uncovered) + self._detected_hazard(share)

    def _detected_hazard(self, share: float) -> Floats:
        """The detected mode is a Markov chain of two states."""
        rate = share * self._figures.rate * self._figures.diagnostic_coverage
        mttr = self._figures.mttr
        if self._is_long_run:
            return np.log1p(rate * mttr)
        with np.errstate(over="ignore"):
            elapsed = np.where(mttr > 0, self._times * (rate + 1 / np.where(mttr > 0, mttr, 1)), 0)
        return np.log1p(rate * mttr * -np.expm1(-elapsed) / (1 + rate * mttr * np.exp(-elapsed)))


def _last_shocks(hazards: Floats) -> Iterator[tuple[Floats, Flags]]:
    """Where the last common shock fell among the tests: its probability, and ``[component, time]`` who is clear of it.

    The spans over which the components have gathered their ``hazards`` all end now, so each holds the shorter ones.
    """
    shorter = np.zeros(hazards.shape[1])
    for longer in (*np.sort(hazards, axis=0), np.full_like(shorter, np.inf)):
        weight = np.exp(-shorter) * -np.expm1(shorter - longer)
        if weight.any():
            yield weight, hazards <= shorter
        shorter = longer
