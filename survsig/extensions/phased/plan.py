"""The phases of a mission, checked against each other, and the diagram of how far it gets."""

import itertools
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from survsig.engine.graded import Graded
from survsig.engine.graded_product import product
from survsig.engine.job import Job
from survsig.errors import InputError, TooLargeError, listing
from survsig.extensions.phased.phase import Phase
from survsig.extensions.systems import graded_diagram, pooled_types, require_monotone, type_of_each
from survsig.names import distinct_names, is_collection

_MOST_TRIALS = 5000


class _Running(NamedTuple):
    """A mission that has passed so many checks. ``moved`` pairs each place with its part, if that is not its own."""

    passed: int
    moved: frozenset[tuple[str, str]]


class Plan:
    def __init__(self, phases: Any, job: Job) -> None:
        self.phases: Sequence[Phase] = list(phases) if is_collection(phases) else [phases]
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
        speeds, self.choices = [], []
        for owner, phase in owners.items():
            try:
                speeds.append(phase._speeds(self.types))
                self.choices.append(phase._choices(self.types))
            except InputError as error:
                raise type(error)(f"{owner}: {error}") from None
        self.speeds = {name: tuple(own[name] for own in speeds) for name in self.kinds}
        self.has_swaps = any(len(choices) > 1 for choices in self.choices)
        self._check_swaps()
        self._known: dict[bool, Graded] = {}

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
            names += [f"{kind} like {own[0]}" for own in alike.values()] if len(alike) > 1 else [kind]
            groups += list(alike.values()) or [[]]
        return dict(zip(distinct_names(names, "group"), map(tuple, groups), strict=True))

    def diagram(self, job: Job, with_starts: bool = False) -> Graded:
        """The outcome is the number of phases completed, and a part's state the number of phases that it outlives.

        ``with_starts``, the start of each phase counts in the outcome too, and that of the mission in the state.
        """
        if with_starts not in self._known:
            checks = self._checks_passed(job, with_starts)
            self._known[with_starts] = checks if with_starts else checks.relabelled(lambda passed: passed // 2)
        return self._known[with_starts]

    def _checks_passed(self, job: Job, with_starts: bool) -> Graded:
        """Each phase is checked at its start and at its end. A mission that fails a check becomes a plain number."""
        mission, states = Graded.constant(_Running(0, frozenset())), len(self.phases) + 1 + with_starts
        for number, phase in enumerate(self.phases):
            structure = graded_diagram(phase.system, job)
            for is_end in (False, True):
                least, choices = number + is_end + with_starts, [{}] if is_end else self.choices[number]
                running = [outcome for outcome in mission.outcomes if isinstance(outcome, _Running)]
                if not is_end and not with_starts and len(choices) == 1:  # the check at the end implies this one
                    mission = mission.relabelled(lambda o: _Running(o[0] + 1, o[1]) if isinstance(o, _Running) else o)
                    continue
                if (trials := len(running) * len(choices)) > _MOST_TRIALS:
                    raise TooLargeError(f"phase {self.names[number]!r} has {trials:,} arrangements: allow fewer swaps")
                check = structure.graded(dict.fromkeys(structure.order, least).__getitem__, lambda _: states)
                for before, choice in itertools.product(running, choices):
                    if before in mission.outcomes:
                        after = _Running(before.passed + 1, _swapped(dict(before.moved), choice))
                        mission = product(mission, check.renamed(dict(after.moved)), partial(_step, before, after), job)
                mission = mission.relabelled(partial(_stopped, 2 * number + is_end))
        return mission.relabelled(partial(_stopped, 2 * len(self.phases)))


def _swapped(parts: dict[str, str], choice: dict[str, str]) -> frozenset[tuple[str, str]]:
    moved = parts | {place: parts.get(other, other) for place, other in choice.items()}
    return frozenset((place, part) for place, part in moved.items() if place != part)


def _step(before: _Running, after: _Running, outcome: _Running | int, works: bool) -> _Running | int:
    return after if works and outcome == before else outcome


def _stopped(passed: int, outcome: _Running | int) -> _Running | int:
    return passed if isinstance(outcome, _Running) and outcome.passed == passed else outcome
