"""Missions flown with drawn lives."""

from collections.abc import Mapping

import numpy as np

from survsig.analysis.system_lives import batch_sizes
from survsig.arrays import Floats, Ints
from survsig.components.model import Model
from survsig.engine.job import Job
from survsig.errors import InputError
from survsig.extensions.phased.plan import Plan
from survsig.extensions.phased.wear import ages, require_monotone_mission


def failures_in_trials(
    plan: Plan, models: Mapping[str, Model], times: Floats, phases: Ints, samples: int, rng: np.random.Generator,
    job: Job,
) -> Ints:  # fmt: skip
    """``[end, time]``: how many missions have failed, with the shortest and the longest lives that the models allow."""
    require_monotone_mission(plan, [kind for kind, model in models.items() if not model._is_precise])
    diagram, failures = plan.diagram(job), np.zeros((2, len(times)), np.int64)
    completed = np.array(diagram.outcomes)
    reached = {speeds: ages(plan, speeds, times)[1:].T for speeds in set(plan.speeds.values())}
    batches = batch_sizes(samples, 2 * len(plan.kinds))
    for systems in job.track(batches, len(batches), "Simulating"):
        lives: dict[str, Floats] = {}
        for kind, members in plan.types.items():
            try:
                drawn = models[kind]._sample_life_bounds(systems, len(members), rng)
            except InputError as error:
                raise InputError(f"type {kind!r} has no lives to draw: {error}") from None
            lives |= zip(members, np.moveaxis(drawn, 2, 0), strict=True)
        for place, phase in enumerate(phases):
            states = {name: np.searchsorted(reached[plan.speeds[name]][place], own) for name, own in lives.items()}
            failures[:, place] += np.broadcast_to(completed[diagram.walk(states)] <= phase, (2, systems)).sum(axis=1)
    return failures
