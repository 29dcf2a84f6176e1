"""The exact signature of a system."""

import math
from functools import partial

from survsig.engine.bdd.diagram import BDD
from survsig.engine.counting.counting import count_exactly, count_shares, require_table, watch_counting
from survsig.engine.runtime.job import Job
from survsig.signature.cells import all_states, most_states, rounded_counts
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Exact

# Merging equal nodes shrinks a network's diagram by a few per cent, which pays once their tables are this large.
_LEAST_CELLS_TO_REDUCE = 1000
_MOST_STATES_EXACT_IN_FLOATS = 2**50


def exact_signature(system: System, job: Job) -> SurvivalSignature:
    require_table(system._sizes, job)
    kinds = (system._component_types, len(system._type_names))
    reduced = math.prod(size + 1 for size in system._sizes) >= _LEAST_CELLS_TO_REDUCE
    diagram = system._diagram(job, watch_counting(*kinds, job), reduced)
    values, failure = count_shares(diagram, *kinds, job)
    is_small = most_states(system._sizes) <= _MOST_STATES_EXACT_IN_FLOATS
    counts = partial(rounded_counts, values) if is_small else partial(_counted, diagram, *kinds, job)
    return SurvivalSignature._unchecked(
        system._type_names, values, failure, counts, system._harmful_component(job) is None
    )


def _counted(diagram: BDD, component_types: tuple[int, ...], types: int, job: Job) -> Exact:
    counts, are_working = count_exactly(diagram, component_types, types, job.again())
    return counts if are_working else all_states(counts.shape) - counts
