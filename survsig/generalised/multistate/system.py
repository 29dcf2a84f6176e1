"""The MultiStateSystem class."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from operator import le
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.frames import long_frame
from survsig.engine.bdd.diagram import BDD
from survsig.engine.mdd import probability
from survsig.engine.mdd.apply import Apply, apply_all, fold
from survsig.engine.mdd.counting import outcome_shares
from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError, listing
from survsig.generalised.forcing import forced_weights
from survsig.generalised.multistate.evaluator import StateEvaluator
from survsig.generalised.multistate.rules import as_rule, as_state, pooled_states, states_by_type
from survsig.generalised.multistate.signature import MultiStateSignature
from survsig.generalised.multistate.structure import MultiStateStructure
from survsig.signature.pooled_systems import DerivedLogic, mdd_of, pooled_types, type_of_each
from survsig.structure.components import DEFAULT_TYPE, Directory, TypeMap, typed_components
from survsig.structure.function import DEFAULT_MAX_CALLS
from survsig.structure.system import System
from survsig.util.arguments import in_order
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import whole_number
from survsig.util.names import as_name, by_name, distinct_names, one_or_many

if TYPE_CHECKING:
    import pandas as pd

_REMEDY = "join fewer or smaller structures"


class MultiStateSystem(MultiStateStructure):
    """Components with states from 0 up, and the system's state in each case. Made by the class methods.

    >>> pumps = [MultiStateSystem.component(name, "pump", states=3) for name in "ab"]
    >>> station = MultiStateSystem.combine(pumps, lambda a, b: min(a + b, 2))
    >>> station.reliability([0.1, 0.2, 0.7], state=2)
    <Curve at time 0: works 0.95, failed 0.05>
    """

    def __init__(self, diagram: MDD, types: Mapping[str, tuple[str, ...]], states: Mapping[str, int], job: Job) -> None:
        if not isinstance(diagram, MDD):
            raise InputError("make a MultiStateSystem with from_system, from_function, component or combine")
        self._diagram = diagram
        self._types = dict(types)
        self._component_states = dict(states)
        self._job = job
        self._sizes = {kind: len(names) for kind, names in types.items()}
        self._states = max(*diagram.outcomes, 1) + 1

    @classmethod
    def component(cls, name: Any, type_name: Any = DEFAULT_TYPE, *, states: int) -> "MultiStateSystem":
        """The system whose state is that of its one component."""
        name = as_name(name, "the component")
        kind = as_name(type_name, "its type")
        count = whole_number(states, "states", 2)
        return cls(MDD.component(name, count), {kind: (name,)}, {kind: count}, Job())

    @classmethod
    def from_system(
        cls, system: Any, states: int | None = None, *, memory: float | str | None = None, progress: bool | None = None
    ) -> "MultiStateSystem":
        """In state ``j`` or above if the binary ``system`` works on the components that are in ``j`` or above.

        That is the best path's worst component. A list gives a System for each state from 1 up, and a state then
        needs its own and all the earlier ones to work.
        """
        levels = in_order(system, "system")
        job = Job(memory, progress)
        if not levels or not all(isinstance(level, System) for level in levels):
            raise InputError(f"system={system!r:.60} must be a System, or a list of one for each state from 1 up")
        if isinstance(system, System):
            count = whole_number(states, "states", 2)
            levels = levels * (count - 1)
        elif states is None:
            count = len(levels) + 1
        else:
            count = whole_number(states, "states", 2)
        if len(levels) != count - 1:
            raise InputError(f"states={states!r} needs a list of {count - 1} systems, not {len(levels)}")
        types = pooled_types({f"the system of state {state}": own.types for state, own in enumerate(levels, 1)})
        parts = [mdd_of(level, job) for level in levels]
        built = cls(apply_all(parts, _highest_reached, job, _REMEDY), types, dict.fromkeys(types, count), job)
        built._states = count
        return built

    @classmethod
    def from_function(
        cls,
        function: Callable[[Mapping[str, int]], Any],
        components: Iterable[Any],
        types: TypeMap | None = None,
        *,
        states: Any,
        max_calls: int = DEFAULT_MAX_CALLS,
    ) -> "MultiStateSystem":
        """In the state ``function(state)``, where ``state[name]`` is that component's. Every case is tried.

        ``states`` is how many the components have: one number, or a mapping by type.
        """
        if not callable(function):
            raise InputError(f"function={function!r:.60} must be a function of the components' states")
        names = distinct_names(one_or_many(components), "component")
        members = typed_components(Directory(names), types).members
        counts = states_by_type(states, members)
        kinds = type_of_each(members)
        shape = [counts[kinds[name]] for name in names]
        if (calls := math.prod(shape)) > whole_number(max_calls, "max_calls", 1):
            raise TooLargeError(
                f"the function would be called 10^{math.log10(calls):.1f} times, over max_calls={max_calls:,}: "
                "build the system from subsystems with combine"
            )
        cases = (_States(zip(names, case, strict=True)) for case in itertools.product(*map(range, shape)))
        table = np.fromiter((as_state(function(case), case) for case in cases), np.int32, calls)
        return cls(MDD.from_table(names, table.reshape(shape)), members, counts, Job())

    @classmethod
    def combine(
        cls, parts: Iterable[Any], rule: Any, *, memory: float | str | None = None, progress: bool | None = None
    ) -> "MultiStateSystem":
        """In the state ``rule(first's state, second's, ...)``, or the "min", "max" or "sum" of them.

        The parts are multi-state or binary systems. One name is one component, so they may share some.
        """
        given = [cls.from_system(part, 2) if isinstance(part, System) else part for part in in_order(parts, "parts")]
        if not given or not all(isinstance(part, MultiStateSystem) for part in given):
            raise InputError(f"parts={parts!r:.60} must be a list of systems: see also MultiStateSignature.combine")
        types = pooled_types({f"part {number}": part._types for number, part in enumerate(given, 1)})
        states = pooled_states(part._component_states for part in given)
        job = Job(memory, progress)
        steps = as_rule(rule, [part.states for part in given])
        diagram = apply_all([part._diagram for part in given], fold(None, steps.next), job, _REMEDY)
        return cls(diagram.relabelled(steps.finish), types, states, job)

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(type_of_each(self._types))

    @property
    def types(self) -> dict[str, tuple[str, ...]]:
        """The components of each type."""
        return dict(self._types)

    @property
    def is_monotone(self) -> bool:
        return probability.is_monotone(self._diagram, self._job.again())

    def evaluate(self, state: Mapping[Any, int]) -> int:
        """The system's state, given that of every component."""
        kinds = type_of_each(self._types)
        given = by_name(state, "component") if isinstance(state, Mapping) else {}
        if wrong := sorted(given.keys() ^ kinds.keys()):
            raise InputError(f"the state must map just the system's components to their states: check {listing(wrong)}")
        found = {name: whole_number(own, f"state[{name!r}]", 0) for name, own in given.items()}
        if high := [name for name, own in found.items() if own >= self._component_states[kinds[name]]]:
            raise InputError(f"{high[0]!r} has no state {found[high[0]]}: states are numbered from 0")
        return int(self._diagram.outcomes[self._diagram.walk(found)])

    def signature(self, *, memory: float | str | None = None, progress: bool | None = None) -> MultiStateSignature:
        """The probability of each system state, given how many components of each type are in each of theirs."""
        job = Job(memory, progress)
        states = [self._component_states[kind] for kind in self._types]
        remedy = "use fewer types; the system's own methods need no table"
        groups = list(self._types.values())
        outcomes = range(self._states)
        shares = outcome_shares([self._diagram], lambda own, _: own[0], outcomes, groups, states, job, remedy)
        return MultiStateSignature._unchecked(self._sizes, self._component_states, shares)

    def importance(self, models: Any, times: Any = None, *, state: int = 1) -> "pd.DataFrame":
        """Birnbaum's measure: how much likelier the system is to be in ``state`` or above, if a component is in
        ``component_state`` and not in the one below."""
        level = StateEvaluator(self, models, self._checked_state(state), self._job.again())
        checked = level.times_for(times)
        level.require_precise("importance")
        steps = probability.MDDBirnbaum(self._diagram.relabelled(partial(le, state)), level.job)
        kinds = type_of_each(self._types)
        rows = [(name, own) for name, kind in kinds.items() for own in range(1, self._component_states[kind])]

        def figures(probabilities: Mapping[str, Floats], columns: int) -> Floats:
            gains = steps.at(self._weights(probabilities), columns)
            found = [gains[name][own - 1] if name in gains else np.zeros(columns) for name, own in rows]
            return np.reshape(found, (len(rows), columns))

        values = level.mean(figures, steps.work, checked, False).clip(-1, 1)
        labels: dict[str, list[Any]] = {
            "component": [name for name, _ in rows],
            "component_state": [own for _, own in rows],
        }
        return long_frame(labels, checked, {"birnbaum": values})

    def _weights(self, probabilities: Mapping[str, Floats]) -> dict[str, Floats]:
        return {name: probabilities[kind] for name, kind in type_of_each(self._types).items()}

    @property
    def _work(self) -> int:
        return self._states * self._diagram.arcs

    def _outcomes(self, probabilities: Mapping[str, Floats], rows: int, forced: Mapping[str, bool], job: Job) -> Floats:
        weights = forced_weights(self._weights(probabilities), forced)
        return probability.outcome_probabilities(self._diagram, range(self._states), weights, rows, job.again())

    def _outcomes_in(self, states: Mapping[str, Ints], cases: int) -> Floats:
        named: dict[str, Ints] = {}
        for kind, own in states.items():
            named.update(zip(self._types[kind], own.T, strict=True))
        reached = np.array(self._diagram.outcomes)[self._diagram.walk(named)]
        return np.eye(self._states)[:, np.broadcast_to(reached, cases)]

    def _at_or_above(self, state: int) -> System:
        directory = Directory(list(self.components))
        level = self._diagram.relabelled(partial(le, state))
        logic = DerivedLogic(partial(_as_binary, level, directory))
        return System(typed_components(directory, self._types), logic)

    def _components_by_type(self) -> Mapping[str, Sequence[str]]:
        return self._types


def _as_binary(level: MDD, directory: Directory, job: Job) -> BDD:
    return level.to_bdd({name: directory.numbers[name] for name in level.order})


class _States(dict[str, int]):
    def __missing__(self, key: object) -> int:
        if (name := as_name(key, "a component")) not in self:
            raise InputError(f"the function asks for {name!r}, which is none of the components {listing(self)}")
        return self[name]


def _highest_reached(parts: Sequence[MDD], apply: Apply) -> MDD:
    diagram = MDD.constant(0)
    for state, part in enumerate(parts, 1):
        own = part.multi_valued(dict.fromkeys(part.order, state).__getitem__, lambda _: len(parts) + 1)
        diagram = apply(diagram, own, partial(_reached, state))
    return diagram


def _reached(state: int, so_far: int, works: bool) -> int:
    return state if works and so_far == state - 1 else so_far
