"""One phase of a mission."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from survsig.errors import InputError, TooLargeError, suggestion
from survsig.signature.pooled_systems import type_of_each
from survsig.structure.components import Directory
from survsig.structure.system import System
from survsig.util.arguments import in_order, labelled
from survsig.util.checks import flat_numbers, one_time
from survsig.util.names import by_name, is_collection

_MOST_CHOICES = 1000


@dataclass(frozen=True)
class Phase:
    """The monotone ``system`` must work for the whole ``duration``. A component that it lacks is idle.

    ageing, idle
        The age that a component in use, or an idle one, gains in a unit of time. Each is a number, or a mapping from
        types and components to numbers; what it leaves out has 1. ``idle=0`` is cold standby.
    swaps
        Pairs of places whose parts may be exchanged as the phase starts, if it could not start otherwise.
    """

    system: System
    duration: float
    name: str | None = None
    _: KW_ONLY
    ageing: Any = 1
    idle: Any = 1
    swaps: Sequence[Any] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "duration", one_time(self.duration, "duration"))
        if self.duration == 0:
            raise InputError("a phase has the duration 0: give a positive one, with ageing=0 and idle=0 for a demand")

    def _speeds(self, types: Mapping[str, Sequence[str]]) -> dict[str, float]:
        """For each of the mission's components."""
        kinds = type_of_each(types)
        in_use = set(self.system.components)
        used = {name: kind for name, kind in kinds.items() if name in in_use}
        unused = {name: kind for name, kind in kinds.items() if name not in in_use}
        return _speeds(self.ageing, "ageing", used, types) | _speeds(self.idle, "idle", unused, types)

    def _choices(self, directory: Directory, kinds: Mapping[str, str]) -> list[dict[str, str]]:
        """What may be done at the start, in order of preference: for each place, the one whose part it gets."""
        pairs = [_pair(given, directory, kinds) for given in in_order(self.swaps, "swaps")]
        choices: list[dict[str, str]] = [{}]
        latest: list[tuple[int, dict[str, str]]] = [(0, {})]
        while latest:
            latest = list(itertools.islice(_with_one_more_swap(latest, pairs), _MOST_CHOICES))
            choices += [choice for _, choice in latest]
            if len(choices) > _MOST_CHOICES:
                raise TooLargeError(f"its swaps can be combined in over {_MOST_CHOICES:,} ways: allow fewer")
        return choices


def _speeds(given: Any, keyword: str, kinds: dict[str, str], types: Mapping[str, Sequence[str]]) -> dict[str, float]:
    if not isinstance(given := labelled(given), Mapping):
        return dict.fromkeys(kinds, _speed(given, keyword))
    named = {key: _speed(speed, f"{keyword}[{key!r}]") for key, speed in by_name(given, f"key of {keyword}").items()}
    everyone = type_of_each(types)
    for key in named:
        if key in types and key in everyone and tuple(types[key]) != (key,):
            raise InputError(f"{keyword} names {key!r}, which is both a type and a component: rename one")
        if key not in types and key not in everyone:
            raise InputError(f"{keyword} names {key!r}, no type or component: {suggestion(key, [*types, *everyone])}")
        if key not in kinds and key not in kinds.values():
            state, other = ("idle", "idle") if keyword == "ageing" else ("in use", "ageing")
            raise InputError(f"{keyword} names {key!r}, which is {state} in this phase: put it in {other}=")
    return {name: named.get(name, named.get(kind, 1.0)) for name, kind in kinds.items()}


def _speed(given: Any, keyword: str) -> float:
    speeds = flat_numbers(given, keyword)
    if len(speeds) != 1 or not 0 <= speeds[0] < float("inf"):
        raise InputError(f"{keyword}={given!r:.60} must be one finite number, 0 or more")
    return float(speeds[0])


def _with_one_more_swap(
    choices: Sequence[tuple[int, dict[str, str]]], pairs: Sequence[Sequence[str]]
) -> Iterator[tuple[int, dict[str, str]]]:
    """Each choice comes with the place of the first pair that it may still take, so that none is made twice."""
    for start, choice in choices:
        for place, (one, other) in enumerate(pairs[start:], start):
            if one not in choice and other not in choice:
                yield place + 1, {**choice, one: other, other: one}


def _pair(given: Any, directory: Directory, kinds: Mapping[str, str]) -> tuple[str, str]:
    numbers = directory.find_all(list(given)) if is_collection(given) else []
    names = [directory.names[number] for number in numbers]
    if len(names) != 2 or names[0] == names[1]:
        raise InputError(f"swaps has {given!r:.60}: give a list of pairs of different components")
    if kinds[names[0]] != kinds[names[1]]:
        raise InputError(f"{names[0]!r} and {names[1]!r} have different types, and so cannot be swapped")
    return names[0], names[1]
