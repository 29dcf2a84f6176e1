"""Decide from a diagram whether repairing a component can ever fail the system."""

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.runtime.job import Job


def harmful_component(diagram: BDD, job: Job) -> int | None:
    """A component whose repair fails the system in some state, or None if the system is monotone.

    The two children of every node are followed in step through all later decisions. The system is monotone
    unless the child for "failed" reaches WORKS while its sibling reaches FAILS.
    """
    worse = better = culprits = np.empty(0, np.int64)
    for component, level in zip(diagram.order, diagram.reduced().levels, strict=True):
        job.require(diagram.nbytes + 160 * (len(worse) + len(level)), "the check for monotonicity")
        worse = np.concatenate([level[worse].ravel(), level[:, 0]], dtype=np.int64)
        better = np.concatenate([level[better].ravel(), level[:, 1]], dtype=np.int64)
        culprits = np.concatenate([culprits.repeat(2), np.full(len(level), component)])
        doubtful = (worse != better) & (worse != FAILS) & (better != WORKS)
        # In a reduced diagram any node but a sink can still reach both sinks.
        violated = doubtful & ((worse == WORKS) | (better == FAILS))
        if violated.any():
            return int(culprits[violated][0])
        kept = np.flatnonzero(doubtful)
        kept = kept[np.unique(worse[kept] << 32 | better[kept], return_index=True)[1]]
        worse, better, culprits = worse[kept], better[kept], culprits[kept]
    return None
