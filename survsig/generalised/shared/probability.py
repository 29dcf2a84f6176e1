"""The probability of conditions on systems that share components."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from survsig.analysis.monte_carlo import batch_sizes
from survsig.dependence.hazards import Exposure, state_probabilities
from survsig.dependence.histories import Histories
from survsig.dependence.scenarios import Group, Task
from survsig.engine.mdd.apply import Apply, apply_all
from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.probability import outcome_probabilities
from survsig.engine.runtime.job import Job
from survsig.generalised.shared.conditions import EVENT_FAILS, HOLDS, Condition
from survsig.signature.pooled_systems import mdd_of, pooled_types, type_of_each
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints

_LEAST_WITH_DIGITS = 1e-290


class JointProbabilities:
    def __init__(self, systems: Mapping[str, System]) -> None:
        self.systems = systems
        self.types = pooled_types({f"the system {name!r}": own.types for name, own in systems.items()})
        self._known: dict[tuple[Condition, ...], MDD] = {}

    def users(self, systems: Iterable[str]) -> dict[str, tuple[int, ...]]:
        """For each component, the places in this list of the systems that have it."""
        users: dict[str, tuple[int, ...]] = {}
        for place, name in enumerate(systems):
            users |= {own: (*users.get(own, ()), place) for own in self.systems[name].components}
        return users

    def diagram(self, in_order: tuple[Condition, ...], job: Job) -> MDD:
        """A component's state is the number of its own systems' moments that it lives to see."""
        if in_order not in self._known:
            parts = [mdd_of(self.systems[condition.system], job) for condition in in_order]
            self._known[in_order] = self.joined(in_order, parts, job)
        return self._known[in_order]

    def joined(self, in_order: Sequence[Condition], parts: Sequence[MDD], job: Job) -> MDD:
        return apply_all(parts, partial(self._all_of, in_order), job, "give samples=")

    def _all_of(self, in_order: Sequence[Condition], parts: Sequence[MDD], apply: Apply) -> MDD:
        users = self.users(condition.system for condition in in_order)
        seen = Counter[str]()
        joint = MDD.constant(HOLDS)
        for condition, part in zip(in_order, parts, strict=True):
            seen.update(self.systems[condition.system].components)
            own = part.multi_valued(seen.__getitem__, lambda name: len(users[name]) + 1)
            joint = apply(joint, own.relabelled(condition.outcome), min)
        return joint

    def exactly(
        self, histories: Histories, conditions: Sequence[Condition], times: Floats, upper: bool, job: Job
    ) -> Floats:
        """``[whether the event holds, row]``, from ``times[condition, row]``."""
        histories.require_exact()
        result = np.empty((2, times.shape[1]))
        orders, cases = np.unique(np.argsort(times, axis=0, kind="stable").T, axis=0, return_inverse=True)
        for case, order in enumerate(orders):
            rows = np.flatnonzero(cases == case)
            in_order = tuple(conditions[place] for place in order)
            result[:, rows] = self._in_one_order(histories, in_order, times[np.ix_(order, rows)], upper, job)
        return _shares(result)

    def _in_one_order(
        self, histories: Histories, in_order: tuple[Condition, ...], times: Floats, upper: bool, job: Job
    ) -> Floats:
        diagram = self.diagram(in_order, job)
        groups = histories.groups(self.users(own.system for own in in_order))

        def outcomes(rises: Mapping[Group, Floats], columns: int) -> Floats:
            probabilities = {group: state_probabilities(own) for group, own in rises.items()}
            weights = {name: probabilities[group] for name, group in groups.items()}
            return outcome_probabilities(diagram, (EVENT_FAILS, HOLDS), weights, columns, job)

        exposures: dict[Group, Exposure] = {
            group: _exposure(histories, group.kind, times[list(group.setting)], upper)
            for group in dict.fromkeys(groups.values())
        }
        return histories.mean(exposures, times.shape[1], Task(outcomes, 2 * diagram.arcs), job)

    def simulated(
        self,
        histories: Histories,
        conditions: Sequence[Condition],
        times: Floats,
        samples: int,
        rng: np.random.Generator,
        job: Job,
    ) -> list[Floats]:
        """The same, with the shortest and with the longest lives that the models allow."""
        diagrams = [mdd_of(self.systems[own.system], job).relabelled(own.outcome) for own in conditions]
        counts = np.zeros((2, 2, times.shape[1]), np.int64)
        kinds = type_of_each(self.types)
        # ``[end, condition, row]``: what a life must pass.
        marks = dict.fromkeys(self.types, np.array([times.clip(max=np.finfo(float).max)] * 2))
        for kind in histories.dependent:
            ends = [_exposure(histories, kind, times.reshape(1, -1), upper).rises for upper in (False, True)]
            marks[kind] = np.reshape(ends, (2, *times.shape))
        batches = batch_sizes(samples, 2 * len(kinds))
        for systems in job.track(batches, len(batches), "Simulating"):
            lives = histories.drawn(systems, (), rng)
            for row in range(times.shape[1]):
                outcomes = np.full((2, systems), HOLDS)
                for at, diagram in enumerate(diagrams):
                    states = {}
                    for name in diagram.order:
                        is_working = lives[name] > marks[kinds[name]][:, at, row, None]
                        states[name] = is_working.view(np.int8)
                    outcomes = np.minimum(outcomes, np.array(diagram.outcomes)[diagram.walk(states)])
                counts[..., row] += np.transpose([(outcomes == own).sum(axis=1) for own in (EVENT_FAILS, HOLDS)])
        return list(map(_shares, counts))


def _exposure(histories: Histories, kind: str, times: Floats, upper: bool) -> Exposure:
    return histories.exposure(kind, times, np.diff(times.clip(max=np.finfo(float).max), axis=0), upper)


def _shares(amounts: Floats | Ints) -> Floats:
    total = amounts.sum(axis=0)
    return np.asarray(amounts / np.where(total < _LEAST_WITH_DIGITS, np.nan, total))
