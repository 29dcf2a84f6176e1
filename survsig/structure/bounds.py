"""Two BDDs of limited size that enclose a system, through any duals and conditions."""

import numpy as np

from survsig.engine.bdd.diagram import BDD
from survsig.engine.bdd.operations import restriction
from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.runtime.job import Job
from survsig.structure.logic import Compiled, Encloser
from survsig.structure.unwrapping import unwrapped
from survsig.util.arrays import Floats


def encloser(compiled: Compiled, failed: Floats) -> Encloser:
    """``failed[component, setting]`` are the probabilities of failure at which the bounds should be close."""
    inner = unwrapped(compiled)
    of_base = np.empty((inner.base.components, failed.shape[1]))
    of_base[inner.numbers] = 1 - failed if inner.is_dual else failed
    for number, works in inner.fixed.items():
        of_base[number] = not works
    enclose_base = inner.base.logic.encloser(inner.base, of_base)

    def outer(diagram: BDD, job: Job) -> BDD:
        diagram = diagram.padded(inner.base.components)
        if inner.fixed:
            diagram = restriction(diagram, inner.fixed, job)
        return diagram.dual() if inner.is_dual else diagram

    def enclosure(width: int, job: Job) -> Enclosure:
        found = enclose_base(width, job)
        if found.is_exact:
            return Enclosure.exact(outer(found.lower, job))
        if inner.is_dual:
            return Enclosure(outer(found.upper, job), outer(found.lower, job))
        return Enclosure(outer(found.lower, job), outer(found.upper, job))

    return enclosure
