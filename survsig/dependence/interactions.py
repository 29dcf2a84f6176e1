"""Load sharing and cascades: the failure of one component ages or fails others."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.errors import InputError, suggestion
from survsig.structure.system import System
from survsig.util.arguments import labelled
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability, flat_numbers
from survsig.util.names import as_name, by_name

_Load: TypeAlias = Callable[[Mapping[str, Ints]], Any]
_LOAD_HINT = "it gets an array of counts for each type, one for each history, and must give as many speeds"


class Interactions:
    """Components are numbered type by type."""

    def __init__(self, evaluator: SystemEvaluator, load: Any, cascade: Any) -> None:
        self._types = evaluator.types
        self._sizes = evaluator.sizes
        self._kinds = np.arange(len(self._types)).repeat(self._sizes)
        self._starts = np.cumsum([0, *self._sizes])
        self._loads = self._checked_loads(labelled(load))
        self._cascade = None if cascade is None else self._checked_cascade(cascade, evaluator)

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

    def _checked_cascade(self, cascade: Any, evaluator: SystemEvaluator) -> Floats:
        """``[failed, other]``. A pair that names a component overrides one that names its type."""
        if not isinstance(cascade, Mapping) or not all(isinstance(key, tuple) and len(key) == 2 for key in cascade):
            raise InputError(f"cascade={cascade!r:.60} must map pairs (failed, other) to probabilities")
        evaluator.job.require(40 * len(self._kinds) ** 2, "the table of cascades")
        types = evaluator.structure.types if isinstance(evaluator.structure, System) else {}
        components = [name for members in types.values() for name in members]
        probabilities = np.zeros((len(self._kinds), len(self._kinds)))
        pairs = {key: [as_name(end, "an end of a cascade") for end in key] for key in cascade}
        ranks = {key: sum(name not in self._types for name in pairs[key]) for key in pairs}
        keys = sorted(pairs, key=ranks.__getitem__, reverse=True)
        ruled_by = np.full(probabilities.shape, -1, np.int32)
        for number, key in enumerate(keys):
            box = np.ix_(*(self._members(name, components) for name in pairs[key]))
            probability = float(exact_probability(cascade[key], f"cascade[{key!r}]"))
            earlier = ruled_by[box]
            disagrees = (earlier >= 0) & (probabilities[box] != probability) & (box[0] != box[1])
            for rival in np.unique(earlier[disagrees]):
                if ranks[keys[rival]] == ranks[key]:
                    raise InputError(
                        f"cascade has different probabilities for {keys[rival]!r} and {key!r}, which overlap: "
                        "settle it with the pair of components"
                    )
            probabilities[box] = np.where(earlier < 0, probability, probabilities[box])
            ruled_by[box] = np.where(earlier < 0, number, earlier)
        return probabilities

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
        failed_at = np.full(lives.shape, np.inf)
        rows = np.arange(len(lives))
        is_working = np.ones(lives.shape, bool)
        speeds = np.ones(lives.shape)
        now = np.zeros((len(lives), 1))
        # A time is worked out anew only where a speed changes, so that rounding cannot move a life off its exact value.
        due = lives.copy()
        left = lives.copy()
        for _ in range(lives.shape[1]):
            earlier, speeds = speeds, self._speeds(is_working)
            with np.errstate(divide="ignore", invalid="ignore"):
                left = np.where(due <= now, 0, np.where(earlier > 0, (due - now) * earlier, left))
                due = np.where(speeds == earlier, due, now + np.where(left > 0, left / speeds, 0))
            waiting = np.where(is_working, due, np.inf)
            first = waiting.argmin(axis=1)
            now = waiting.min(axis=1, keepdims=True)
            goes_on = (now[:, 0] <= horizon) & np.isfinite(now[:, 0])
            if not goes_on.any():
                break
            rows, first, now, is_working = rows[goes_on], first[goes_on], now[goes_on], is_working[goes_on]
            due, left, speeds = due[goes_on], left[goes_on], speeds[goes_on]
            failed_at[rows, first] = now[:, 0]
            is_working[np.arange(len(rows)), first] = False
            if self._cascade is not None:
                due = np.where(rng.random(due.shape) < self._cascade[first], now, due)
        return np.split(failed_at, self._starts[1:-1], axis=1)

    def _speeds(self, is_working: Any) -> Floats:
        parts = np.split(is_working, self._starts[1:-1], axis=1)
        working = {name: part.sum(axis=1) for name, part in zip(self._types, parts, strict=True)}
        speeds = np.ones((len(is_working), len(self._types)))
        for kind, load in self._loads.items():
            name = self._types[kind]
            try:
                with np.errstate(divide="ignore", invalid="ignore"):  # where none of the type is left
                    given = np.asarray(load(working), float)
            except (TypeError, ValueError, KeyError) as error:
                raise InputError(f"the load of {name!r} fails with {error!r:.80}: {_LOAD_HINT}") from error
            if given.shape not in ((), working[name].shape):
                raise InputError(f"the load of {name!r} gives an array of the shape {given.shape}: {_LOAD_HINT}")
            speeds[:, kind] = np.where(working[name] > 0, given, 0)
            if not (is_valid := (speeds[:, kind] >= 0) & (speeds[:, kind] < np.inf)).all():
                wrong = speeds[~is_valid, kind][0]
                raise InputError(f"the load of {name!r} gives the speed {wrong:g}: it must be finite, and 0 or more")
        return speeds[:, self._kinds]


def _equal_shares(name: str, size: int, power: float, working: Mapping[str, Ints]) -> Floats:
    return np.asarray((size / working[name]) ** power)
