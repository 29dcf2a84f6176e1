"""How the state of a system follows from those of its subsystems."""

import math
import numbers
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from operator import add
from typing import Any, NamedTuple

import numpy as np

from survsig.errors import InputError, TooLargeError, listing, suggestion
from survsig.util.checks import whole_number
from survsig.util.names import by_name

_NAMED: dict[str, Callable[[int, int], int]] = {"min": min, "series": min, "max": max, "parallel": max, "sum": add}
_MOST_STATES = 10_000
_MOST_CASES = 10**6


class Rule(NamedTuple):
    """Subsystems join one at a time: from the first one's state, through each further one, to the system's state."""

    start: Callable[[int], Any]
    join: Callable[[Any, int], Any]
    finish: Callable[[Any], int]

    def next(self, so_far: Any, state: int) -> Any:
        """``so_far`` is None before the first."""
        return self.start(state) if so_far is None else self.join(so_far, state)


def as_rule(rule: Any, states: Sequence[int]) -> Rule:
    """For parts that have these numbers of states."""
    if rule in (min, max):
        rule = rule.__name__
    if callable(rule) and rule is not sum:
        if (cases := math.prod(states)) > _MOST_CASES:
            raise TooLargeError(f"the rule has 10^{math.log10(cases):.1f} cases: combine fewer parts at a time")
        return Rule(lambda a: (a,), lambda a, b: (*a, b), lambda states: as_state(rule(*states), states))
    if (name := "sum" if rule is sum else str(rule)) not in _NAMED:
        raise InputError(f"rule={rule!r:.60} is not a function of the parts' states: {suggestion(name, _NAMED)}")
    return Rule(int, _NAMED[name], int)


def as_state(value: Any, given: object) -> int:
    if not isinstance(value, numbers.Real | np.bool_) or value % 1 != 0 or not 0 <= float(value) < _MOST_STATES:
        raise InputError(
            f"the function gives {value!r:.40} for {given!r:.80}: a state is a whole number below {_MOST_STATES}"
        )
    return int(float(value))


def pooled_states(parts: Iterable[Mapping[str, int]]) -> dict[str, int]:
    states: dict[str, int] = {}
    for own in parts:
        for kind, count in own.items():
            if states.setdefault(kind, count) != count:
                raise InputError(f"the type {kind!r} has {states[kind]} states in one part and {count} in another")
    return states


def states_by_type(states: Any, types: Collection[str]) -> dict[str, int]:
    named = by_name(states, "type") if isinstance(states, Mapping) else dict.fromkeys(types, states)
    if wrong := sorted(named.keys() ^ set(types)):
        raise InputError(f"the numbers of states must be given for just the types {listing(types)}: check {wrong[0]!r}")
    return {kind: whole_number(named[kind], "states", 2) for kind in types}
