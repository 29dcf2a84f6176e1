"""The ways to build each type of a system."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from survsig.components.model import Model
from survsig.components.models import as_model, require_unrestored
from survsig.errors import InputError, listing, suggestion
from survsig.util.arguments import labelled
from survsig.util.arrays import Floats
from survsig.util.checks import flat_numbers, whole_number
from survsig.util.names import by_name, one_or_many


@dataclass(frozen=True)
class Grade:
    """A quality of component: its model, and the cost and the weight of one."""

    model: Any
    cost: float
    weight: float = 0

    def __post_init__(self) -> None:
        for keyword in ("cost", "weight"):
            object.__setattr__(self, keyword, amount(getattr(self, keyword), keyword, finite=True))


class Option(NamedTuple):
    """Every place of a type holds so many ``copies`` in parallel. The cost and the weight are those of them all."""

    grade: str
    copies: int
    cost: float
    weight: float
    model: Model


def amount(given: Any, keyword: str, finite: bool = False) -> float:
    values = flat_numbers(given, keyword)
    if len(values) != 1 or not values[0] >= 0 or (finite and np.isinf(values[0])):
        raise InputError(f"{keyword}={given!r:.60} must be one {'finite ' * finite}number, 0 or more")
    return float(values[0])


def options_by_type(grades: Any, copies: Any, types: Sequence[str], sizes: Sequence[int]) -> list[list[Option]]:
    grades, copies = labelled(grades), labelled(copies)
    if not isinstance(grades, Mapping):
        raise InputError(f"grades={grades!r:.60} must map each type to its grades")
    offered = _by_type(grades, "grades", types)
    counts = _by_type(copies, "copies", types) if isinstance(copies, Mapping) else dict.fromkeys(types, copies)
    # A type that has lost all its components, as by `condition`, needs no grade.
    unused = [name for name, size in zip(types, sizes, strict=True) if not size]
    offered = {name: {"none": Grade(1, 0)} for name in unused} | offered
    if missing := [name for name in types if name not in offered]:
        raise InputError(f"there is no grade for the type {listing(missing)}: give each type at least one")
    found = []
    for name, size in zip(types, sizes, strict=True):
        allowed = _copies(counts.get(name, 1), name)
        own = _grades(offered[name], name)
        models = {
            label: as_model(grade.model, f"the model of {name!r}, grade {label!r},") for label, grade in own.items()
        }
        for label, model in models.items():
            owner = f"the model of {name!r}, grade {label!r},"
            require_unrestored(model, owner, "allocate")
            if allowed[-1] > 1 and model._depends_on_size:
                raise InputError(f"{owner} shares a load, which more copies would lighten: give this type copies=1")
        options = []
        for label, grade in own.items():
            for count in allowed:
                units = size * count
                options.append(Option(label, count, units * grade.cost, units * grade.weight, models[label]))
        found.append(options)
    return found


def _by_type(given: Mapping[Any, Any], keyword: str, types: Sequence[str]) -> dict[str, Any]:
    named = by_name(given, "type")
    if unknown := [name for name in named if name not in types]:
        raise InputError(f"{keyword} names {unknown[0]!r}, which is no type: {suggestion(unknown[0], types)}")
    return named


def _grades(given: Any, name: str) -> dict[str, Grade]:
    grades = by_name(given if isinstance(given, Mapping) else dict(enumerate(one_or_many(given), 1)), "grade")
    if not grades or not all(isinstance(grade, Grade) for grade in grades.values()):
        raise InputError(f"the grades of {name!r} are {given!r:.60}: give a list or a mapping of Grade(model, cost)")
    return grades


def _copies(given: Any, name: str) -> range:
    if isinstance(given, range) and given and given.step > 0 and given.start > 0:
        return given
    ends = [whole_number(end, f"the copies of {name!r}", 1) for end in one_or_many(given)]
    if len(ends) not in (1, 2) or ends[0] > ends[-1]:
        raise InputError(f"the copies of {name!r} are {given!r:.60}: give the most, or a pair (fewest, most)")
    return range(ends[0] if len(ends) == 2 else 1, ends[-1] + 1)


def demands(options: Sequence[Option]) -> Floats:
    """``[option, resource]``: the cost and the weight."""
    return np.array([(option.cost, option.weight) for option in options])
