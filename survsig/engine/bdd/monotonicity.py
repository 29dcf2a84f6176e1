"""The check for monotonicity: whether repairing a component can ever fail the system."""

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bdd.node_pairs import REPAIR, pair_levels
from survsig.engine.runtime.job import Job

_BYTES_PER_ARC = 80


def harmful_component(diagram: BDD, job: Job) -> int | None:
    """A component whose repair fails the system in some state, or None if the system is monotone.

    The system is monotone unless some node's child for "failed" reaches WORKS while its sibling reaches FAILS.
    """

    def require(arcs: int) -> None:
        job.require(diagram.nbytes + _BYTES_PER_ARC * arcs, "the check for monotonicity")

    walk = pair_levels(diagram.reduced().levels, lambda _: REPAIR, require, bottom=FAILS, top=WORKS)
    # The pairs in the order of their nodes, which decides among several culprits, and the component that opened each.
    in_order = np.zeros(1, np.int64)
    culprits = np.zeros(1, np.int64)
    for component, (onward, opened, pairs) in zip(diagram.order, walk, strict=True):
        arcs = np.concatenate([onward[in_order].ravel(), opened.ravel()])
        origins = np.concatenate([culprits[in_order].repeat(2), np.full(len(opened), component)])
        if_failed, if_working = pairs.T
        # In a reduced diagram any node but a sink can still reach both sinks.
        is_violated = (if_failed != if_working) & ((if_failed == WORKS) | (if_working == FAILS))
        if is_violated.any():
            return int(origins[is_violated[arcs]][0])
        culprits = np.empty(len(pairs), np.int64)
        culprits[arcs[::-1]] = origins[::-1]  # so the first arc into a pair is written last
        in_order = np.argsort(if_failed.astype(np.int64) << 32 | if_working)
    return None
