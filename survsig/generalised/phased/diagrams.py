"""Diagrams of how far a mission gets. A part's state is the number of phases that it outlives."""

import itertools
from collections.abc import Sequence
from functools import partial
from operator import and_
from typing import NamedTuple

from survsig.engine.mdd.apply import Apply, apply_all
from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.generalised.phased.plan import Plan
from survsig.signature.pooled_systems import mdd_of

FAILED_BEFORE, FAILS_NOW, GOES_ON = range(3)
_MOST_ARRANGEMENTS = 5000
_REMEDY = "use simulate"


class _Running(NamedTuple):
    """A mission that has passed so many checks. ``moved`` pairs each place with its part, if that is not its own."""

    passed: int
    moved: frozenset[tuple[str, str]]


class Progress:
    def __init__(self, plan: Plan, structures: Sequence[MDD] = ()) -> None:
        self._plan = plan
        self._structures = structures
        self._passing: dict[tuple[int, ...], MDD] = {}
        self._checks: dict[bool, list[MDD]] = {}

    def structures(self, job: Job) -> Sequence[MDD]:
        self._structures = self._structures or [mdd_of(phase.system, job) for phase in self._plan.phases]
        return self._structures

    def completes(self, last: int, job: Job) -> MDD:
        """Whether the mission completes the phases up to this one."""
        if self._plan.has_swaps:
            return self.checks(job, from_start=False)[2 * last + 1].relabelled(lambda outcome: outcome == GOES_ON)
        # A structure that works in a later phase has worked all along.
        structures = self.structures(job)
        last_uses = {own.fingerprint: phase for phase, own in enumerate(structures[: last + 1])}
        needed = tuple(sorted(last_uses.values()))
        if needed not in self._passing:
            parts = [structures[phase] for phase in needed]
            self._passing |= apply_all(parts, partial(self._all_of, needed), job, _REMEDY)
        return self._passing[needed]

    def checks(self, job: Job, from_start: bool) -> list[MDD]:
        """For the start and the end of each phase, whether the mission has failed before, fails now or goes on.

        ``from_start`` adds a lowest state, that of having failed before the mission.
        """
        if from_start not in self._checks:
            one_by_one = partial(self._one_by_one, from_start)
            self._checks[from_start] = apply_all(self.structures(job), one_by_one, job, _REMEDY)
        return self._checks[from_start]

    def _all_of(self, phases: tuple[int, ...], structures: Sequence[MDD], apply: Apply) -> dict[tuple[int, ...], MDD]:
        """For the first of these phases, the first two, and so on."""
        found: dict[tuple[int, ...], MDD] = {(): MDD.constant(True)}
        for count, (phase, structure) in enumerate(zip(phases, structures, strict=True)):
            check = self._check(structure, phase + 1, False)
            found[phases[: count + 1]] = apply(found[phases[:count]], check, and_)
        return found

    def _one_by_one(self, from_start: bool, structures: Sequence[MDD], apply: Apply) -> list[MDD]:
        mission = MDD.constant(_Running(0, frozenset()))
        verdicts = []
        for passed, (phase, is_end) in enumerate(itertools.product(range(len(self._plan.names)), (0, 1))):
            running = list(filter(None, mission.outcomes))
            choices = [{}] if is_end else self._plan.choices[phase]
            if (count := len(running) * len(choices)) > _MOST_ARRANGEMENTS:
                raise TooLargeError(
                    f"phase {self._plan.names[phase]!r} has {count:,} arrangements: allow fewer swaps, or {_REMEDY}"
                )
            check = self._check(structures[phase], phase + is_end + from_start, from_start)
            for before, choice in itertools.product(running, choices):
                if before in mission.outcomes:
                    after = _Running(passed + 1, _swapped(dict(before.moved), choice))
                    mission = apply(mission, check.renamed(dict(after.moved)), partial(_step, before, after))
            verdicts.append(mission.relabelled(partial(_verdict, passed)))
            # To remember when it failed would keep every earlier phase in the diagram.
            mission = mission.relabelled(partial(_if_going_on, passed))
        return verdicts

    def _check(self, structure: MDD, least: int, from_start: bool) -> MDD:
        return structure.multi_valued(lambda _: least, lambda _: len(self._plan.names) + 1 + from_start)


def _swapped(parts: dict[str, str], choice: dict[str, str]) -> frozenset[tuple[str, str]]:
    moved = parts | {place: parts.get(other, other) for place, other in choice.items()}
    return frozenset((place, part) for place, part in moved.items() if place != part)


def _step(before: _Running, after: _Running, outcome: _Running | None, works: bool) -> _Running | None:
    return after if works and outcome == before else outcome


def _verdict(passed: int, outcome: _Running | None) -> int:
    if outcome is None:
        return FAILED_BEFORE
    return GOES_ON if outcome.passed > passed else FAILS_NOW


def _if_going_on(passed: int, outcome: _Running | None) -> _Running | None:
    return outcome if _verdict(passed, outcome) == GOES_ON else None
