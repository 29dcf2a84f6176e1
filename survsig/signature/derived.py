"""Make a signature from others by a rule that is linear in each, keeping their bounds and their exact counts."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from survsig.engine.counting.counting import require_table
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature import cells
from survsig.signature.bounded import BoundedSignature
from survsig.signature.exact import exact_signature
from survsig.signature.sampling.signature import SampledSignature
from survsig.signature.survival import Learnt, SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Cells, Exact

# The table of failing, and that of working: both as shares of states, or both as counts.
Pair: TypeAlias = tuple[Cells, Cells]
Rule: TypeAlias = Callable[[Sequence[Pair]], Pair]
_FROM_SUREST = ("exact", "bounds", "given")


def as_signature(given: Any, what: str) -> SurvivalSignature:
    if isinstance(given, SampledSignature):
        raise InputError(
            f"{what} is a sampled signature, whose error would be lost: sample the whole system, "
            "or pass BoundedSignature(signature.types, signature.lower, signature.upper)"
        )
    if isinstance(given, System):
        return exact_signature(given, Job())
    if not isinstance(given, SurvivalSignature):
        raise InputError(f"{what} is a {type(given).__name__}: give a SurvivalSignature or a System")
    return given


def derived(
    parts: Sequence[SurvivalSignature], rule: Rule, sizes: dict[str, int], is_monotone: bool
) -> SurvivalSignature:
    """If any part has bounds, the rule must never do worse for a better part."""
    require_table(list(sizes.values()), Job(), tables=8)
    ends = ([part.pessimistic for part in parts], [part.optimistic for part in parts])
    if all(part.is_precise for part in parts):
        return _one_end(ends[0], rule, sizes, is_monotone, None)
    bounded = BoundedSignature._between(
        *(_one_end(ends[upper], rule, sizes, is_monotone, upper) for upper in (False, True))
    )
    # The bounds of any learned part may fail, and a part that is used twice fails once.
    tails = {id(part): part._learnt.tail for part in parts if part._learnt is not None}
    if tails:
        bounded._learnt = Learnt(min(sum(tails.values()), 0.5))
    return bounded


def _one_end(
    parts: Sequence[SurvivalSignature], rule: Rule, sizes: dict[str, int], is_monotone: bool, upper: bool | None
) -> SurvivalSignature:
    def counts() -> Exact:
        working = [part.counts() for part in parts]
        return rule([(cells.all_states(own.shape) - own, own) for own in working])[1]

    tables = np.array(rule([(part.failure, part.values) for part in parts]))
    tables /= tables.sum(axis=0)
    method = max((part.method for part in parts), key=_FROM_SUREST.index, default="exact")
    exact = counts if all(part._counts is not None for part in parts) else None
    if upper is not None and exact is None:
        tables = cells.rounded_outwards(tables, sum(sizes.values()), upper)
    return SurvivalSignature._unchecked(sizes, tables[1], tables[0], exact, is_monotone, method)
