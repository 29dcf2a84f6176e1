"""Missions flown with drawn lives."""

from collections.abc import Mapping, Sequence

import numpy as np

from survsig.analysis.system_lives import batch_sizes
from survsig.arrays import Floats, Ints
from survsig.components.model import Model
from survsig.engine.graded import Graded
from survsig.engine.job import Job
from survsig.errors import InputError
from survsig.extensions.histories import drawn_lives
from survsig.extensions.phased.plan import Plan
from survsig.extensions.phased.wear import ages, require_monotone_mission


def failures_in_trials(
    plan: Plan, models: Mapping[str, Model], times: Floats, diagrams: Sequence[Graded], samples: int,
    rng: np.random.Generator, job: Job,
) -> Ints:  # fmt: skip
    """``[end, time]``: how many missions have failed, with the shortest and the longest lives that the models allow."""
    require_monotone_mission(plan, [kind for kind, model in models.items() if not model._is_precise])
    for kind, members in plan.types.items():
        if hasattr(models[kind], "_fails_together") and len({plan.speeds[name] for name in members}) > 1:
            raise InputError(f"a common cause strikes components of one age, and those of {kind!r} age differently")
    failures = np.zeros((2, len(times)), np.int64)
    reached = {speeds: ages(plan, speeds, times)[1:].T for speeds in set(plan.speeds.values())}
    batches = batch_sizes(samples, 2 * len(plan.kinds))
    for systems in job.track(batches, len(batches), "Simulating"):
        lives = drawn_lives(models, plan.types, systems, rng)
        for place, diagram in enumerate(diagrams):
            states = {name: np.searchsorted(reached[plan.speeds[name]][place], own) for name, own in lives.items()}
            fails = ~np.array(diagram.outcomes)[diagram.walk(states)]
            failures[:, place] += np.broadcast_to(fails, (2, systems)).sum(axis=1)
    return failures
