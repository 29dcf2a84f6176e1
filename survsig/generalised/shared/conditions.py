"""Statements that a system works, or has failed, at some time."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from survsig.errors import InputError, suggestion
from survsig.util.arguments import labelled
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times
from survsig.util.names import by_name, is_collection

# The outcome of several conditions is the least of theirs.
GIVEN_FAILS, EVENT_FAILS, HOLDS = range(3)
_KEYWORDS = ("working", "failed", "given_working", "given_failed")


class Condition(NamedTuple):
    system: str
    works: bool
    is_given: bool

    def outcome(self, works: bool) -> int:
        if works == self.works:
            return HOLDS
        return GIVEN_FAILS if self.is_given else EVENT_FAILS


class Question(NamedTuple):
    """The times are ``[condition, row]``. ``is_one`` says that each was given as one number."""

    conditions: list[Condition]
    times: Floats
    is_one: bool


def as_question(systems: Collection[str], *mappings: Any) -> Question:
    """From a mapping for each keyword."""
    conditions = []
    times = []
    is_one = True
    for keyword, mapping in zip(_KEYWORDS, map(labelled, mappings), strict=True):
        if mapping is not None and not isinstance(mapping, Mapping):
            raise InputError(f"{keyword}={mapping!r:.60} must map systems to times, as in {{'A': 100}}")
        for name, given in by_name(mapping or {}, "system").items():
            if name not in systems:
                raise InputError(f"{keyword} names {name!r}, which is no system: {suggestion(name, systems)}")
            conditions.append(Condition(name, keyword.endswith("working"), keyword.startswith("given")))
            times.append(checked_times(given, f"{keyword}[{name!r}]"))
            is_one &= not is_collection(given)
    if all(condition.is_given for condition in conditions):
        raise InputError("nothing is asked: give working= or failed=, as in working={'A': 100}")
    lengths = {len(own) for own in times} - {1}
    if len(lengths) > 1:
        raise InputError(f"the arrays of times have the lengths {sorted(lengths)}: give equally many, or one time")
    return Question(conditions, np.array(np.broadcast_arrays(*times)), is_one)
