"""Signatures of structure functions that give a probability of working, or an interval for it."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import numpy as np

from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.bounded import BoundedSignature
from survsig.signature.cells import all_states
from survsig.signature.survival import SurvivalSignature
from survsig.structure.components import TypeMap, typed_components
from survsig.structure.function import DEFAULT_MAX_CALLS, StructureFunction, checked_function
from survsig.util.checks import exact_probability
from survsig.util.names import one_or_many


def probabilistic_signature(
    function: StructureFunction,
    components: Iterable[Any],
    types: TypeMap | None = None,
    *,
    max_calls: int = DEFAULT_MAX_CALLS,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> SurvivalSignature:
    """As `System.from_function`, but ``function(state)`` gives the probability of working, or (lowest, highest).

    >>> switched = lambda state: 1 if state["main"] else 0.9 * state["spare"]
    >>> probabilistic_signature(switched, ["main", "spare"]).values
    array([0.  , 0.95, 1.  ])
    """
    explorer = checked_function(function, components, max_calls)
    job = Job(memory, progress)
    component_table = typed_components(explorer.directory, types)
    require_table(component_table.sizes, job)
    # A call settles all states that agree on what it looked at, so only its numbers of working and failed matter.
    totals: defaultdict[tuple[tuple[int, ...], ...], list[Fraction]] = defaultdict(lambda: [Fraction(0)] * 2)
    for result, asked in explorer.leaves(job):
        ends = [exact_probability(end, "the structure function's result") for end in one_or_many(result)]
        if len(ends) not in (1, 2) or ends[0] > ends[-1]:
            raise InputError(f"the structure function gives {result!r:.60}: return a probability, or (lowest, highest)")
        seen = [[0] * len(component_table.types), [0] * len(component_table.types)]
        for component, works in asked.items():
            seen[works][component_table.component_types[component]] += 1
        key = tuple(map(tuple, seen))
        totals[key] = [totals[key][0] + ends[0], totals[key][1] + ends[-1]]
    counts = np.zeros((2, *(size + 1 for size in component_table.sizes)), object) * Fraction(0)
    for (failed, working), sums in totals.items():
        box = tuple(
            slice(up, size + 1 - down) for up, down, size in zip(working, failed, component_table.sizes, strict=True)
        )
        counts[:, *box] += np.multiply.outer(np.array(sums, object), all_states(counts[0][box].shape))
    lower, upper = counts / all_states(counts.shape[1:])
    if (lower == upper).all():
        return SurvivalSignature(component_table.types, lower)
    return BoundedSignature(component_table.types, lower, upper)
