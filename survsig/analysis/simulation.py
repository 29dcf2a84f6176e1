"""Estimate a curve, or draw the lives of whole systems, by simulation."""

from typing import Any

import numpy as np

from survsig.analysis.band import Band
from survsig.analysis.confidence.sampling_error import sampling_deviations
from survsig.analysis.structures import AnyStructure, evaluator_for
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.util.arrays import Floats, read_only
from survsig.util.checks import generator, whole_number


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
    structure: AnyStructure,
    models: Any = None,
    times: Any = None,
    *,
    samples: int = 10_000,
    members: int = 50,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Simulation:
    """Estimate the curve: draw the components' lives ``samples`` times, and average the signature along each history.

    The arguments are as in `reliability`. An outer loop tries this many ``members`` of each imprecise model, the
    corners of its ranges first, and keeps the worst and the best at each time. It can miss an extreme inside the
    ranges; `reliability` does not.

    The standard error includes that of a sampled signature. A fit is taken at its estimate.
    """
    samples, members = whole_number(samples, "samples", 2), whole_number(members, "members", 2)
    evaluator = evaluator_for(structure, models, Job(memory, progress), **options)
    source = generator(rng)
    checked = evaluator.times_for(times)
    found = evaluator.simulated(checked, samples, members, source)
    return Simulation(checked, found.means, np.hypot(found.standard_errors, sampling_deviations(evaluator, checked)))


def sample_lifetimes(
    structure: AnyStructure,
    models: Any = None,
    size: int = 1,
    *,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
    **options: Any,
) -> Floats:
    """Draw the lives of ``size`` separate systems. A system that never fails gives infinity."""
    size = whole_number(size, "size", 0)
    source = generator(rng)
    evaluator = evaluator_for(structure, models, Job(memory, progress), **options)
    evaluator.require_lifetime("sample_lifetimes")
    if not evaluator.is_precise:
        raise InputError(
            "sample_lifetimes needs precise models and an exact signature, as bounds are no one distribution to draw "
            "from: use quantile_bounds"
        )
    evaluator.job.require(16 * size, f"a sample of {size:,} lifetimes", "ask for fewer")
    return evaluator.lifetimes(size, source)
