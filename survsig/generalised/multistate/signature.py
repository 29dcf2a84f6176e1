"""The MultiStateSignature class (Qin and Coolen)."""

import itertools
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.contraction import contracted, time_batches
from survsig.engine.mdd.cells import cell_count, cell_numbers, cells, in_each_state
from survsig.engine.mdd.compose_tables import compose_tables, log_ways
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, suggestion
from survsig.generalised.joint_signature import cell_frame
from survsig.generalised.multistate.rules import as_rule, pooled_states, states_by_type
from survsig.generalised.multistate.structure import MultiStateStructure
from survsig.signature.cells import probabilities
from survsig.signature.sampling.signature import SampledSignature
from survsig.signature.survival import SurvivalSignature
from survsig.util.arguments import in_order
from survsig.util.arrays import Floats, Ints, read_only
from survsig.util.checks import whole_number
from survsig.util.names import as_name, by_name

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = 1e-11


class MultiStateSignature(MultiStateStructure):
    """``values[state, cell of each type...]`` is the probability of that state; `cells` lists a type's cells.

    ``sizes`` maps each type to its number of components, and ``component_states`` to their number of states.
    """

    def __init__(self, sizes: Mapping[Any, int], component_states: Any, values: Any) -> None:
        if not isinstance(sizes, Mapping) or not sizes:
            raise InputError(f"sizes={sizes!r:.60} must map each type to its number of components")
        named = {kind: whole_number(size, f"sizes[{kind!r}]", 0) for kind, size in by_name(sizes, "type").items()}
        states = states_by_type(component_states, named)
        shares = probabilities(values, "values").astype(float)
        shape = tuple(map(cell_count, named.values(), states.values()))
        if shares.shape[1:] != shape or len(shares) < 2:
            raise InputError(f"values has the shape {shares.shape}: give an array of {shape} for each system state")
        if len(wrong := np.argwhere(np.abs(shares.sum(axis=0) - 1) > 1e-9)):
            raise InputError(
                f"the probabilities of the system's states do not sum to 1 in the cell {wrong[0].tolist()}"
            )
        self._fill(named, states, shares)

    def _fill(self, sizes: Mapping[str, int], states: Mapping[str, int], shares: Floats) -> None:
        self._sizes = dict(sizes)
        self._component_states = {kind: states[kind] for kind in sizes}
        self._values = read_only(np.ascontiguousarray(shares))
        self._states = len(shares)
        self._job = Job()

    @classmethod
    def _unchecked(cls, sizes: Mapping[str, int], states: Mapping[str, int], shares: Floats) -> "MultiStateSignature":
        signature = cls.__new__(cls)
        signature._fill(sizes, states, shares)
        return signature

    @classmethod
    def combine(
        cls, parts: Iterable[Any], rule: Any, *, memory: float | str | None = None, progress: bool | None = None
    ) -> "MultiStateSignature":
        """As `MultiStateSystem.combine`, from the signatures alone. Each part has components of its own."""
        given = [cls._of_part(part) for part in in_order(parts, "parts")]
        job = Job(memory, progress)
        if not given:
            raise InputError("parts is empty: give at least one signature")
        states = pooled_states(part._component_states for part in given)
        steps = as_rule(rule, [part.states for part in given])
        sizes, table = given[0]._spread(states)
        labels = list(map(steps.start, range(given[0].states)))
        for part in given[1:]:
            own_sizes, own_table = part._spread(states)
            joined = list(itertools.starmap(steps.join, itertools.product(labels, range(part.states))))
            numbers = {label: number for number, label in enumerate(dict.fromkeys(joined))}
            places = np.reshape([numbers[label] for label in joined], (len(labels), -1))
            table = compose_tables([table, own_table], [sizes, own_sizes], list(states.values()), places, job)
            sizes = np.add(sizes, own_sizes).tolist()
            labels = list(numbers)
        final = list(map(steps.finish, labels))
        job.require(table.nbytes + (max(final) + 2) * table[0].nbytes, "the combined signature")
        shares = np.zeros((max(*final, 1) + 1, *table.shape[1:]))
        for state, own in zip(final, table, strict=True):
            shares[state] += own
        return cls._unchecked(dict(zip(states, sizes, strict=True)), states, shares.clip(max=1, out=shares))

    @classmethod
    def _of_part(cls, part: object) -> "MultiStateSignature":
        if isinstance(part, SurvivalSignature):
            if isinstance(part, SampledSignature):
                raise InputError("combine would hide the error of a sampled signature: give an exact one")
            if not part.is_precise:
                raise InputError("a part is known only within bounds, which combine cannot carry: give an exact one")
            sizes = dict(zip(part.types, part.sizes, strict=True))
            return cls._unchecked(sizes, dict.fromkeys(sizes, 2), np.array([part.failure, part.values]))
        if not isinstance(part, MultiStateSignature):
            raise InputError(f"a part is a {type(part).__name__}: give signatures, or use MultiStateSystem.combine")
        return part

    def _spread(self, types: Iterable[str]) -> tuple[list[int], Floats]:
        """The sizes and the table, with an axis for each of these types."""
        names = [*self._sizes, *(kind for kind in types if kind not in self._sizes)]
        table = self._values.reshape(*self._values.shape, *[1] * (len(names) - len(self._sizes)))
        sizes = [self._sizes.get(kind, 0) for kind in types]
        axes = [1 + names.index(kind) for kind in types]
        return sizes, table.transpose(0, *axes)

    @property
    def types(self) -> tuple[str, ...]:
        return tuple(self._sizes)

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(self._sizes.values())

    @property
    def values(self) -> Floats:
        return self._values

    def cells(self, type_name: Any) -> Ints:
        """``[cell, state]``: how many of the type's components are in each state, for each entry of its axis."""
        if (kind := as_name(type_name, "the type")) not in self._sizes:
            raise InputError(f"there is no type {kind!r}: {suggestion(kind, self._sizes)}")
        return in_each_state(self._sizes[kind], self._component_states[kind])

    def to_frame(self) -> "pd.DataFrame":
        """A column for each type and state of its components, and one for each system state's probability."""
        headings = [[f"{kind} in {state}" for state in range(own)] for kind, own in self._component_states.items()]
        tables = {f"Probability of {state}": table for state, table in enumerate(self._values)}
        return cell_frame(headings, list(map(self.cells, self._sizes)), tables)

    @property
    def is_monotone(self) -> bool:
        """Whether no state of the system or above gets less likely as a component moves up."""
        at_least = self._values[::-1].cumsum(axis=0)
        for axis, (kind, states) in enumerate(self._component_states.items(), 1):
            own = cells(self._sizes[kind], states)
            for state, step in enumerate(np.eye(states - 1, dtype=np.int64)):
                able = np.flatnonzero(self.cells(kind)[:, state])
                if (at_least.take(cell_numbers(own[able] + step), axis) < at_least.take(able, axis) - _ROUNDING).any():
                    return False
        return True

    @property
    def _work(self) -> int:
        return int(self._values.size)

    def _at_or_above(self, state: int) -> SurvivalSignature:
        failure, values = (part.sum(axis=0).clip(max=1) for part in np.split(self._values, [state]))
        return SurvivalSignature._unchecked(self._sizes, values, failure, None, True, "given")

    def _outcomes_in(self, states: Mapping[str, Ints], cases: int) -> Floats:
        places = []
        for kind, count in self._component_states.items():
            own = states.get(kind, np.empty((cases, 0), np.int64))
            places.append(cell_numbers((own[:, :, None] >= np.arange(1, count)).sum(axis=1)))
        return np.array([table[tuple(places)] for table in self._values])

    def _outcomes(self, probabilities: Mapping[str, Floats], rows: int, forced: Mapping[str, bool], job: Job) -> Floats:
        result = np.empty((self._states, rows))
        for batch in time_batches(rows, self._values.shape):
            weights = []
            for size, (kind, states) in zip(self.sizes, self._component_states.items(), strict=True):
                own = probabilities[kind] if kind in probabilities else np.ones((states, rows))
                weights.append(_multinomial(size, own[:, batch]))
            result[:, batch] = [contracted(table, weights)[:, 0] for table in self._values]
        return result.clip(max=1)


def _multinomial(size: int, probabilities: Floats) -> Floats:
    """``[row, cell]``."""
    logs = np.log(probabilities, out=np.full(probabilities.shape, -1e300 / (size + 1)), where=probabilities > 0)
    return np.asarray(np.exp(logs.T @ in_each_state(size, len(probabilities)).T + log_ways(size, len(probabilities))))
