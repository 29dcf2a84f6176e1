"""Missions flown with drawn lives. Each phase is judged by its own diagram, so no joint one is needed."""

from collections.abc import Mapping, Sequence

import numpy as np

from survsig.analysis.monte_carlo import batch_sizes
from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import Job
from survsig.generalised.phased.exposure import CumulativeExposure
from survsig.generalised.phased.plan import Plan
from survsig.util.arrays import Flags, Floats, Ints


def simulated_failures(
    plan: Plan,
    structures: Sequence[MDD],
    exposure: CumulativeExposure,
    times: Floats,
    phases: Ints,
    samples: int,
    rng: np.random.Generator,
    job: Job,
) -> Ints:
    """``[end, time]``: how many missions have failed, with the shortest and the longest lives that the models allow."""
    failures = np.zeros((2, len(times)), np.int64)
    marks = exposure.marks(np.append(times, plan.changes[-1]))

    def works(phase: int, lives: Mapping[str, Floats], passed: int, moment: int = -1) -> Flags:
        """With the ages after so many phases, or at the moment if that is earlier."""
        structure = structures[phase]
        states = {}
        for name in structure.order:
            is_working = lives[name] > marks[name][:, passed, moment, None]
            states[name] = is_working.view(np.int8)
        return np.asarray(np.array(structure.outcomes)[structure.walk(states)])

    batches = batch_sizes(samples, 2 * len(plan.kinds))
    for systems in job.track(batches, len(batches), "Simulating"):
        lives = exposure.drawn(systems, rng)
        goes_on = np.ones((2, systems), bool)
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
