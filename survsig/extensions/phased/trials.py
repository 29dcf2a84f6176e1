"""Missions flown with drawn lives. Each phase is judged by its own diagram, so no joint one is needed."""

from collections.abc import Mapping, Sequence

import numpy as np

from survsig.analysis.system_lives import batch_sizes
from survsig.arrays import Flags, Floats, Ints
from survsig.components.model import Model
from survsig.engine.graded import Graded
from survsig.engine.job import Job
from survsig.errors import InputError
from survsig.extensions.histories import drawn_lives
from survsig.extensions.phased.plan import Plan
from survsig.extensions.phased.wear import ages, require_monotone_mission


def failures_in_trials(
    plan: Plan, structures: Sequence[Graded], models: Mapping[str, Model], times: Floats, phases: Ints, samples: int,
    rng: np.random.Generator, job: Job,
) -> Ints:  # fmt: skip
    """``[end, time]``: how many missions have failed, with the shortest and the longest lives that the models allow."""
    require_monotone_mission(plan, [kind for kind, model in models.items() if not model._is_precise])
    for kind, members in plan.types.items():
        if hasattr(models[kind], "_fails_together") and len({plan.speeds[name] for name in members}) > 1:
            raise InputError(f"a common cause strikes components of one age, and those of {kind!r} age differently")
    failures = np.zeros((2, len(times)), np.int64)
    moments = np.append(times, plan.changes[-1])
    reached = {speeds: ages(plan, speeds, moments) for speeds in set(plan.speeds.values())}

    def works(phase: int, lives: Mapping[str, Floats], passed: int, moment: int = -1) -> Flags:
        """With the ages after so many phases, or at the moment if that is earlier."""
        structure = structures[phase]
        states = {n: (lives[n] > reached[plan.speeds[n]][passed, moment]).view(np.int8) for n in structure.order}
        return np.asarray(np.array(structure.outcomes)[structure.walk(states)])

    batches = batch_sizes(samples, 2 * len(plan.kinds))
    for systems in job.track(batches, len(batches), "Simulating"):
        lives, goes_on = drawn_lives(models, plan.types, systems, rng), np.ones((2, systems), bool)
        for phase in range(phases.max(initial=-1) + 1):
            if len(plan.choices[phase]) > 1:
                before, is_stuck = lives, goes_on
                for choice in plan.choices[phase]:
                    moved = {place: before[other] for place, other in choice.items()}
                    starts = is_stuck & works(phase, before | moved, phase)
                    lives = lives | {place: np.where(starts, own, lives[place]) for place, own in moved.items()}
                    is_stuck = is_stuck & ~starts
            for moment in np.flatnonzero(phases == phase).tolist():
                failures[:, moment] += (~(goes_on & works(phase, lives, phase + 1, moment))).sum(axis=1)
            goes_on = goes_on & works(phase, lives, phase + 1)
    return failures
