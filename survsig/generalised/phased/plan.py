"""The phases of a mission, checked against each other."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.generalised.phased.phase import Phase
from survsig.signature.pooled_systems import pooled_directory, pooled_types, require_monotone, type_of_each
from survsig.util.arguments import in_order
from survsig.util.arrays import Floats, Ints
from survsig.util.names import distinct_names

_ROUNDING = 1e-14


class Plan:
    def __init__(self, phases: Any, job: Job) -> None:
        self.phases: Sequence[Phase] = in_order(phases, "phases")
        if not self.phases or not all(isinstance(phase, Phase) for phase in self.phases):
            raise InputError(f"phases={phases!r:.60} must be a list of Phase(system, duration), with at least one")
        given = (number if phase.name is None else phase.name for number, phase in enumerate(self.phases, 1))
        self.names = distinct_names(given, "phase")
        owners = {f"phase {name!r}": phase for name, phase in zip(self.names, self.phases, strict=True)}
        self.types = pooled_types({o: require_monotone(phase.system, o, job).types for o, phase in owners.items()})
        self.kinds = type_of_each(self.types)
        # Added as decimals, so that phases of 0.1 and 0.2 end at the 0.3 that a user would write.
        lengths = (Fraction(str(phase.duration)) for phase in self.phases)
        self.changes = np.array([0, *itertools.accumulate(lengths)], float)
        if lost := [name for name, length in zip(self.names, np.diff(self.changes), strict=True) if length == 0]:
            raise InputError(f"phase {lost[0]!r} is so short that it ends at the time at which it starts: lengthen it")
        speeds = []
        self.choices = []
        directory = pooled_directory((phase.system for phase in self.phases), self.types)
        for owner, phase in owners.items():
            try:
                speeds.append(phase._speeds(self.types))
                self.choices.append(phase._choices(directory, self.kinds))
            except InputError as error:
                raise type(error)(f"{owner}: {error}") from None
        self.speeds = {name: tuple(own[name] for own in speeds) for name in self.kinds}
        self.has_swaps = any(len(choices) > 1 for choices in self.choices)
        self._check_swaps()

    def phases_at(self, times: Floats) -> Ints:
        """A change of phase belongs to the later one."""
        inner = self.changes[1:-1]
        end = self.changes[-1]
        if len(late := times[times > end * (1 + 1e-12)]):
            raise InputError(f"the time {late[0]:g} is after the mission's end at {end:g}: check the durations")
        phases = np.searchsorted(inner, times, side="right")
        # Whoever adds up the durations may land just short of a change, and must not miss its jump.
        is_short = (times >= np.append(inner, np.inf)[phases] * (1 - _ROUNDING)) & ~np.isin(times, inner)
        return np.asarray(phases + is_short)

    def instants_before_changes(self) -> Floats:
        return np.asarray(self.changes[1:-1] * (1 - 2 * _ROUNDING))

    def _check_swaps(self) -> None:
        if len(self.choices[0]) > 1:
            raise InputError(f"phase {self.names[0]!r} has swaps, but no phase before it: see with_swaps")
        for choice in itertools.chain(*self.choices):
            for one, other in choice.items():
                if self.speeds[one] != self.speeds[other]:
                    raise InputError(
                        f"{one!r} and {other!r} may be swapped, but age at the speeds {listing(self.speeds[one])} and "
                        f"{listing(self.speeds[other])}: swapped components must age alike, in use or idle"
                    )

    def groups(self) -> dict[str, tuple[str, ...]]:
        """Each type, split where its components age differently."""
        names, groups = [], []
        for kind, members in self.types.items():
            alike: dict[tuple[float, ...], list[str]] = {}
            for name in members:
                alike.setdefault(self.speeds[name], []).append(name)
            if len(alike) > 1:
                names += [f"{kind} like {own[0]}" for own in alike.values()]
            else:
                names.append(kind)
            groups += list(alike.values()) or [[]]
        return dict(zip(distinct_names(names, "group"), map(tuple, groups), strict=True))
