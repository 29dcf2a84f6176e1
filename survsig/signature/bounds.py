"""Guaranteed bounds on a signature, from diagrams of limited width."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.counting.counting import count_shares, require_table
from survsig.engine.runtime.job import Job
from survsig.signature.bounded import BoundedSignature
from survsig.signature.cells import rounded_outwards
from survsig.signature.exact import exact_signature
from survsig.signature.refinement import Budget, refinements, tightest
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats

# A signature serves all probabilities of failure, but reliable components most often.
_FAILURE_PROBABILITIES = (0.02, 0.15, 0.5, 0.9)


def enclosing_signatures(system: System, budget: Budget, job: Job) -> Iterator[SurvivalSignature]:
    """Each within the one before. The last is exact if the budget suffices."""
    require_table(system._sizes, job, tables=12)
    failed = np.tile(_FAILURE_PROBABILITIES, (len(system.components), 1))
    is_monotone = system._logic.surely_monotone
    tables = None
    for found in refinements(system, failed, budget, job, partial(_counted, system)):
        if isinstance(found, SurvivalSignature):
            yield found
            return
        closed = _closed(found) if is_monotone else found
        tables = closed if tables is None else tightest(tables, closed)
        types = system._type_names
        worst, best = (
            SurvivalSignature._unchecked(types, values, failure, None, is_monotone, "bounds")
            for failure, values in tables
        )
        yield BoundedSignature._between(worst, best)


def _counted(system: System, enclosure: Enclosure, job: Job) -> SurvivalSignature | Floats:
    """The exact signature, or else ``[end, state, cell...]``."""
    if enclosure.is_exact:
        system._adopt(enclosure.lower)
        return exact_signature(system, job)
    ends = []
    for upper, diagram in enumerate(enclosure):
        job.require(4 * diagram.nbytes, "the diagram of bounds")
        shares = count_shares(diagram.reduced(), system._component_types, len(system._type_names), job)
        ends.append(rounded_outwards(np.array(shares[::-1]), len(system._component_types), bool(upper)))
    return np.array(ends)


def _closed(tables: Floats) -> Floats:
    """In a monotone system, a cell is no worse than those below it and no better than those above."""
    for axis in range(tables.ndim - 2):
        failure, values = tables[0]
        np.minimum.accumulate(failure, axis, out=failure)
        np.maximum.accumulate(values, axis, out=values)
        failure, values = np.flip(tables[1], axis + 1)
        np.maximum.accumulate(failure, axis, out=failure)
        np.minimum.accumulate(values, axis, out=values)
    return tables
