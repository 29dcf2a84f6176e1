"""Load sharing and cascades: the failure of one component ages or fails others."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from survsig.analysis.prediction import Prediction
from survsig.arrays import Floats, Ints
from survsig.checks import exact_probability, flat_numbers
from survsig.errors import InputError, suggestion
from survsig.extensions.arguments import labelled
from survsig.names import as_name, by_name
from survsig.structure.system import System

_Load: TypeAlias = Callable[[Mapping[str, Ints]], Any]


class Interactions:
    """Components are numbered type by type."""

    def __init__(self, prediction: Prediction, load: Any, cascade: Any) -> None:
        self._types, self._sizes = prediction.types, prediction.sizes
        self._kinds = np.arange(len(self._types)).repeat(self._sizes)
        self._starts = np.cumsum([0, *self._sizes])
        self._loads = self._checked_loads(labelled(load))
        self._cascade = None if cascade is None else self._checked_cascade(cascade, prediction)

    def _checked_loads(self, load: Any) -> dict[int, _Load]:
        named = by_name(load, "type") if isinstance(load, Mapping) else dict.fromkeys(self._types, load)
        loads: dict[int, _Load] = {}
        for name, given in ({} if load is None else named).items():
            if name not in self._types:
                raise InputError(f"load names {name!r}, which is no type: {suggestion(name, self._types)}")
            kind = self._types.index(name)
            if not callable(given):
                if len(power := flat_numbers(given, f"load[{name!r}]")) != 1 or not np.isfinite(power[0]):
                    raise InputError(f"load[{name!r}] is {given!r:.60}: give an exponent or a function")
                given = partial(_equal_shares, name, self._sizes[kind], power[0])
            loads[kind] = given
        return loads

    def _checked_cascade(self, cascade: Any, prediction: Prediction) -> Floats:
        """``[failed, other]``. A pair that names a component overrides one that names its type."""
        if not isinstance(cascade, Mapping) or not all(isinstance(key, tuple) and len(key) == 2 for key in cascade):
            raise InputError(f"cascade={cascade!r:.60} must map pairs (failed, other) to probabilities")
        prediction.job.require(8 * len(self._kinds) ** 2, "the table of cascades")
        types = prediction.structure.types if isinstance(prediction.structure, System) else {}
        components = [name for members in types.values() for name in members]
        chances = np.zeros((len(self._kinds), len(self._kinds)))
        pairs = {key: [as_name(end, "an end of a cascade") for end in key] for key in cascade}
        for key in sorted(pairs, key=lambda key: sum(name not in self._types for name in pairs[key])):
            ends = [self._members(name, components) for name in pairs[key]]
            chances[np.ix_(*ends)] = float(exact_probability(cascade[key], f"cascade[{key!r}]"))
        return chances

    def _members(self, name: str, components: Sequence[str]) -> list[int]:
        as_component = [components.index(name)] if name in components else None
        if name not in self._types:
            if as_component is None:
                raise InputError(
                    f"cascade names {name!r}, which is no type, nor a component of a System: "
                    + suggestion(name, [*self._types, *components])
                )
            return as_component
        members: list[int] = np.flatnonzero(self._kinds == self._types.index(name)).tolist()
        if as_component not in (None, members):
            raise InputError(f"cascade names {name!r}, which is both a type and a component: rename one")
        return members

    def failure_times(self, lives: Floats, horizon: float, rng: np.random.Generator) -> list[Floats]:
        """``[system, component]`` for each type, from the lives under the starting load; infinite past the horizon."""
        failed_at, rows = np.full(lives.shape, np.inf), np.arange(len(lives))
        left, now, is_working = lives.copy(), np.zeros(len(lives)), np.ones(lives.shape, bool)
        for _ in range(lives.shape[1]):
            speeds = self._speeds(is_working)
            with np.errstate(divide="ignore", invalid="ignore"):
                waits = np.where(is_working, np.where(left > 0, left / speeds, 0), np.inf)
            first, wait = waits.argmin(axis=1), waits.min(axis=1)
            goes_on = (now + wait <= horizon) & np.isfinite(wait)
            rows, first, wait, now = rows[goes_on], first[goes_on], wait[goes_on], (now + wait)[goes_on]
            if not len(rows):
                break
            left, is_working = left[goes_on] - wait[:, None] * speeds[goes_on], is_working[goes_on]
            failed_at[rows, first], is_working[np.arange(len(rows)), first] = now, False
            if self._cascade is not None:
                left[rng.random(left.shape) < self._cascade[first]] = 0
        return np.split(failed_at, self._starts[1:-1], axis=1)

    def _speeds(self, is_working: Any) -> Floats:
        parts = np.split(is_working, self._starts[1:-1], axis=1)
        working = {name: part.sum(axis=1) for name, part in zip(self._types, parts, strict=True)}
        speeds = np.ones((len(is_working), len(self._types)))
        for kind, load in self._loads.items():
            name = self._types[kind]
            with np.errstate(divide="ignore", invalid="ignore"):  # where none of the type is left
                speeds[:, kind] = np.where(working[name] > 0, load(working), 0)
            if not (is_valid := (speeds[:, kind] >= 0) & (speeds[:, kind] < np.inf)).all():
                wrong = speeds[~is_valid, kind][0]
                raise InputError(f"the load of {name!r} gives the speed {wrong:g}: it must be finite, and 0 or more")
        return speeds[:, self._kinds]


def _equal_shares(name: str, size: int, power: float, working: Mapping[str, Ints]) -> Floats:
    return np.asarray((size / working[name]) ** power)
