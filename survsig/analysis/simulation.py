"""Simulation by the signature (Feng, Patelli, Beer and Coolen, 2016, section 3.3)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.confidence.sampling_error import sampling_deviations
from survsig.analysis.reliability import given_or_default
from survsig.analysis.system_evaluator import Structure, SystemEvaluator
from survsig.components.model import Model
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints, read_only
from survsig.util.checks import generator, whole_number

_BATCH_CELLS = 2**21


class Simulation(Band):
    """Estimated bounds, with their standard errors. Made by `simulate`."""

    def __init__(self, times: Floats, bounds: Floats, errors: Floats) -> None:
        super().__init__(times, bounds)
        self._errors = read_only(errors)

    @property
    def lower_error(self) -> Floats:
        return self._errors[0, :]

    @property
    def upper_error(self) -> Floats:
        return self._errors[1, :]

    @property
    def standard_error(self) -> Floats:
        """Of `sf`."""
        self._require_one("standard_error", "lower_error and upper_error")
        return self.lower_error

    def _columns(self) -> dict[str, Floats]:
        return {**super()._columns(), "lower_error": self.lower_error, "upper_error": self.upper_error}


def simulate(
    structure: Structure,
    models: Any,
    times: Any = None,
    *,
    samples: int = 10_000,
    members: int = 50,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Simulation:
    """Estimate the curve: draw the components' lives ``samples`` times, and average the signature along each history.

    The outer loop tries this many ``members`` of each imprecise model, the corners of its ranges first, and keeps the
    worst and the best at each time. It can miss an extreme inside the ranges; `reliability` does not.

    The standard error includes that of a sampled signature. A fit is taken at its estimate.
    """
    samples, members = whole_number(samples, "samples", 2), whole_number(members, "members", 2)
    evaluator, source = SystemEvaluator(structure, models, Job(memory, progress)), generator(rng)
    checked = given_or_default(times, evaluator)
    chosen = [_extreme_members(model._members(members, source), checked) for model in evaluator.models]
    sums, squares = np.zeros((2, 2, 2, len(checked)))
    step = max(_BATCH_CELLS // (len(checked) * len(chosen) + max(evaluator.sizes) + 1), 1)
    for start in evaluator.job.track(range(0, samples, step), -(-samples // step), "Simulating"):
        systems, seeds = min(step, samples - start), source.integers(2**63, size=len(chosen))
        counts = [
            _counts(*own, checked, systems, size, seed)
            for own, size, seed in zip(chosen, evaluator.sizes, seeds, strict=True)
        ]
        for end in (0, 1):
            outcomes = np.array([table[tuple(own[end] for own in counts)] for table in evaluator.tables(bool(end))])
            sums[end] += outcomes.sum(axis=1)
            squares[end] += (outcomes**2).sum(axis=1)
    means = sums / samples
    spreads = (squares / samples - means**2).clip(min=0)
    variances = np.where(means[:, 0] < 0.5, spreads[:, 0], spreads[:, 1])
    # Seeing no spread does not show that there is none.
    errors = np.maximum(np.sqrt(variances / (samples - 1)), 1 / samples)
    return Simulation(checked, means, np.hypot(errors, sampling_deviations(evaluator, checked)))


def _extreme_members(members: Sequence[Model], times: Floats) -> tuple[Sequence[Model], Ints]:
    """The members, and ``[end, time]``: which of them keeps the fewest components working, and the most."""
    working = np.array([member._probabilities(times, False)[1] for member in members])
    return members, np.array([working.argmin(axis=0), working.argmax(axis=0)])


def _counts(members: Sequence[Model], choices: Ints, times: Floats, systems: int, size: int, seed: int) -> Ints:
    """``[end, system, time]``. All members use the same random numbers, so that their differences are not noise."""
    counts = np.empty((2, systems, len(times)), np.int64)
    for choice in np.unique(choices):
        drawn = members[choice]._sample_counts(times, systems, size, np.random.default_rng(seed))
        np.copyto(counts, drawn, where=(choices == choice)[:, None])
    return counts
