"""The probability of conditions on systems that share components."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import partial

import numpy as np

from survsig.analysis.system_lives import batch_sizes
from survsig.arrays import Floats, Ints
from survsig.components.model import Model
from survsig.engine.graded import Graded
from survsig.engine.graded_chances import outcome_chances
from survsig.engine.graded_product import Joining, joined
from survsig.engine.job import Job
from survsig.extensions import histories
from survsig.extensions.shared.conditions import EVENT_FAILS, HOLDS, Condition
from survsig.extensions.systems import graded_diagram, pooled_types, type_of_each
from survsig.structure.system import System


class JointChances:
    def __init__(self, systems: Mapping[str, System]) -> None:
        self.systems = systems
        self.types = pooled_types({f"the system {name!r}": own.types for name, own in systems.items()})
        self._known: dict[tuple[Condition, ...], Graded] = {}

    def users(self, systems: Iterable[str]) -> dict[str, tuple[int, ...]]:
        """For each component, the places in this list of the systems that have it."""
        users: dict[str, tuple[int, ...]] = {}
        for place, name in enumerate(systems):
            users |= {own: (*users.get(own, ()), place) for own in self.systems[name].components}
        return users

    def diagram(self, in_order: tuple[Condition, ...], job: Job) -> Graded:
        """A component's state is the number of its own systems' moments that it lives to see."""
        if in_order not in self._known:
            parts = [graded_diagram(self.systems[condition.system], job) for condition in in_order]
            self._known[in_order] = self.joined(in_order, parts, job)
        return self._known[in_order]

    def joined(self, in_order: Sequence[Condition], parts: Sequence[Graded], job: Job) -> Graded:
        return joined(parts, partial(self._all_of, in_order), job, "give samples=")

    def _all_of(self, in_order: Sequence[Condition], parts: Sequence[Graded], joining: Joining) -> Graded:
        users, seen = self.users(condition.system for condition in in_order), Counter[str]()
        joint = Graded.constant(HOLDS)
        for condition, part in zip(in_order, parts, strict=True):
            seen.update(self.systems[condition.system].components)
            own = part.graded(seen.__getitem__, lambda name: len(users[name]) + 1)
            joint = joining.join(joint, own.relabelled(condition.outcome), min)
        return joint

    def exactly(
        self, models: Mapping[str, Model], conditions: Sequence[Condition], times: Floats, upper: bool, job: Job
    ) -> Floats:
        """``[whether the event holds, row]``, from ``times[condition, row]``."""
        histories.require_independent(models, "give samples=, or ask about one time with to_system()")
        result, kinds = np.empty((2, times.shape[1])), type_of_each(self.types)
        hazards = {kind: histories.hazards_at(model, times, upper) for kind, model in models.items()}
        orders, cases = np.unique(np.argsort(times, axis=0, kind="stable").T, axis=0, return_inverse=True)
        for case, order in enumerate(orders):
            rows, in_order = np.flatnonzero(cases == case), tuple(conditions[place] for place in order)
            weights = {}
            for name, places in self.users(condition.system for condition in in_order).items():
                own = np.vstack([np.zeros(len(rows)), hazards[kinds[name]][np.ix_(order[list(places)], rows)]])
                weights[name] = histories.state_chances(histories.rise(own[:-1], own[1:]))
            result[:, rows] = outcome_chances(
                self.diagram(in_order, job), (EVENT_FAILS, HOLDS), weights, len(rows), job
            )
        return _shares(result)

    def by_trials(
        self, models: Mapping[str, Model], conditions: Sequence[Condition], times: Floats, samples: int,
        rng: np.random.Generator, job: Job,
    ) -> list[Floats]:  # fmt: skip
        """The same, with the shortest and with the longest lives that the models allow."""
        diagrams = [graded_diagram(self.systems[own.system], job).relabelled(own.outcome) for own in conditions]
        counts = np.zeros((2, 2, times.shape[1]), np.int64)
        batches = batch_sizes(samples, 2 * len(type_of_each(self.types)))
        for systems in job.track(batches, len(batches), "Simulating"):
            lives = histories.drawn_lives(models, self.types, systems, rng)
            for row, moments in enumerate(times.T.clip(max=np.finfo(float).max)):
                outcomes = np.full((2, systems), HOLDS)
                for diagram, moment in zip(diagrams, moments, strict=True):
                    states = {name: (lives[name] > moment).view(np.int8) for name in diagram.order}
                    outcomes = np.minimum(outcomes, np.array(diagram.outcomes)[diagram.walk(states)])
                counts[..., row] += np.transpose([(outcomes == own).sum(axis=1) for own in (EVENT_FAILS, HOLDS)])
        return list(map(_shares, counts))


def _shares(amounts: Floats | Ints) -> Floats:
    with np.errstate(invalid="ignore"):
        return np.asarray(amounts / amounts.sum(axis=0))
