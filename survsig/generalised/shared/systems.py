"""Systems that share components, each looked at at a time of its own (Coolen-Maturi, Coolen and Balakrishnan)."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from survsig.dependence.histories import Histories
from survsig.engine.bdd.diagram import BDD
from survsig.engine.mdd.apply import apply_all, fold
from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, suggestion
from survsig.generalised.joint_signature import JointSignature
from survsig.generalised.shared.conditions import HOLDS, Condition, Question, as_question
from survsig.generalised.shared.probability import JointProbabilities
from survsig.signature.pooled_systems import (
    DerivedLogic,
    mdd_of,
    pooled_directory,
    require_monotone,
    type_of_each,
)
from survsig.structure.components import Directory, typed_components
from survsig.structure.system import System
from survsig.structure.system_like import SystemLike
from survsig.util.arguments import in_order
from survsig.util.arrays import Floats
from survsig.util.checks import generator, whole_number
from survsig.util.names import by_name, distinct_names

_REMEDY = "give samples=, or ask about one time with to_system()"


class SharedSystems(SystemLike):
    """Monotone systems by name. A component that has the same name in several is one component.

    Wherever a System is asked for, they stand for the one that works while all of them do.

    >>> from scipy import stats
    >>> both = SharedSystems({"A": System.from_formula("s -- a:x -- t"), "B": System.from_formula("s -- x -- t")})
    >>> both.probability(stats.uniform(0, 4), working={"A": 2}, given_failed={"B": 1})
    0.5
    """

    def __init__(
        self, systems: Mapping[Any, System], *, memory: float | str | None = None, progress: bool | None = None
    ) -> None:
        if not isinstance(systems, Mapping) or not systems:
            raise InputError(f"systems={systems!r:.60} must map a name to each System")
        self._job = Job(memory, progress)
        named = by_name(systems, "system")
        self._systems = {name: require_monotone(own, f"the system {name!r}", self._job) for name, own in named.items()}
        self._joint = JointProbabilities(self._systems)
        self._types = self._joint.types

    @property
    def types(self) -> dict[str, tuple[str, ...]]:
        """The components of each type, in all the systems."""
        return dict(self._types)

    @property
    def shared(self) -> tuple[str, ...]:
        """The components of more than one system."""
        return tuple(name for name, users in self._joint.users(self._systems).items() if len(users) > 1)

    def __repr__(self) -> str:
        return f"<SharedSystems {listing(self._systems)} with {len(self.shared)} shared components>"

    def signature(self, order: Iterable[Any] | None = None) -> JointSignature:
        """The joint signature, for systems looked at in this ``order`` of time; by default all, as they were given."""
        names = list(self._systems) if order is None else distinct_names(in_order(order, "order"), "system in order")
        if not names:
            raise InputError("order is empty: name at least one system")
        if unknown := [name for name in names if name not in self._systems]:
            raise InputError(f"there is no system {unknown[0]!r}: {suggestion(unknown[0], self._systems)}")
        users = self._joint.users(names)
        alike: dict[tuple[str, tuple[int, ...]], list[str]] = {}
        for component, kind in type_of_each(self._types).items():
            if component in users:
                alike.setdefault((kind, users[component]), []).append(component)
        moments = [[names[place] for place in places] for _, places in alike]
        labels = [f"{kind} of {' and '.join(own)}" for (kind, _), own in zip(alike, moments, strict=True)]
        groups = dict(zip(distinct_names(labels, "group"), map(tuple, alike.values()), strict=True))
        seen_at = dict(zip(groups, moments, strict=True))
        job = self._job.again()
        JointSignature._require(groups, seen_at, job)

        def all_work(parts: Sequence[MDD], job: Job) -> MDD:
            conditions = [Condition(name, True, False) for name in names]
            return self._joint.joined(conditions, parts, job).relabelled(lambda outcome: outcome == HOLDS)

        parts = [mdd_of(self._systems[name], job) for name in names]
        return JointSignature._counted(parts, all_work, groups, seen_at, job)

    def probability(
        self,
        models: Any,
        *,
        working: Mapping[Any, Any] | None = None,
        failed: Mapping[Any, Any] | None = None,
        given_working: Mapping[Any, Any] | None = None,
        given_failed: Mapping[Any, Any] | None = None,
        complement: bool = False,
        samples: int | None = None,
        rng: Any = None,
    ) -> Any:
        """The probability that the ``working`` systems work and the ``failed`` have failed, each at its own time.

        Each keyword maps systems to a time, or to arrays of equally many, which give an array. The result is NaN if
        what is given has a probability below 1e-290. ``complement`` gives 1 minus the probability, with all its digits.
        With ``samples`` it is estimated from so many draws.
        """
        histories = Histories(models, self._types, _REMEDY)
        if histories.imprecise:
            raise InputError(f"the model of {listing(histories.imprecise)} is imprecise: use probability_bounds")
        question = as_question(self._systems, working, failed, given_working, given_failed)
        probabilities = self._ends(histories, question, samples, rng)[0][int(not complement)]
        return float(probabilities[0]) if question.is_one else probabilities

    def probability_bounds(
        self,
        models: Any,
        *,
        working: Mapping[Any, Any] | None = None,
        failed: Mapping[Any, Any] | None = None,
        complement: bool = False,
        samples: int | None = None,
        rng: Any = None,
    ) -> tuple[Any, Any]:
        """A lower and an upper `probability` that systems work, or else that they have failed."""
        question = as_question(self._systems, working, failed, None, None)
        if len({condition.works for condition in question.conditions}) > 1:
            raise InputError(
                "the ends of a model bound the probability that all work or that all have failed, not a mix"
            )
        histories = Histories(models, self._types, _REMEDY)
        ends = np.array(self._ends(histories, question, samples, rng))[[0, -1], int(not complement)]
        lower, upper = np.sort(ends, axis=0)
        return (float(lower[0]), float(upper[0])) if question.is_one else (lower, upper)

    def to_system(self, working: int | None = None) -> System:
        """The System that works while at least this many of the systems do, by default all. It takes any model."""
        needed = len(self._systems) if working is None else whole_number(working, "working", 1)
        if needed > len(self._systems):
            raise InputError(f"working={working!r} is more than the {len(self._systems)} systems")
        directory = pooled_directory(self._systems.values(), self._types)
        logic = DerivedLogic(partial(self._at_least, needed, directory))
        return System(typed_components(directory, self._types), logic)

    def _as_system(self, models: Any) -> tuple[System, Any]:
        return self._all_working, models

    @cached_property
    def _all_working(self) -> System:
        return self.to_system()

    def _at_least(self, needed: int, directory: Directory, job: Job) -> BDD:
        parts = [mdd_of(system, job) for system in self._systems.values()]
        count = apply_all(parts, fold(0, lambda a, b: min(a + b, needed)), job, "join fewer or smaller systems")
        enough = count.relabelled(lambda found: found == needed)
        return enough.to_bdd({name: directory.numbers[name] for name in count.order})

    def _ends(self, histories: Histories, question: Question, samples: int | None, rng: Any) -> list[Floats]:
        """``[end, whether the event holds, row]``."""
        conditions = question.conditions
        times = question.times
        job = self._job.again()
        if samples is not None:
            samples = whole_number(samples, "samples", 1)
            return self._joint.simulated(histories, conditions, times, samples, generator(rng), job)
        ends = {False, bool(histories.imprecise)}
        return [self._joint.exactly(histories, conditions, times, upper, job) for upper in sorted(ends)]
