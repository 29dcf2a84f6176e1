"""What a study's ``[models]`` add to the rows of its parts sheet."""

from collections.abc import Mapping, Sequence
from typing import Any

from survsig.errors import InputError, listing, suggestion
from survsig.io.parts.placing import Placed
from survsig.io.parts.row_model import completed
from survsig.structure.system import System
from survsig.study.schema import StudyTable

_LIFE_KEYS = ("mtbf", "rate", "distribution", "inference", "probability", "failure_probability")


def add_models(components: Sequence[Placed], given: StudyTable, system: System) -> None:
    """What a row leaves open comes from the entry for its component, then for its type in the sheet or the system."""
    kinds = {name: kind for kind, names in system.types.items() for name in names}
    known = {*kinds, *system.types, *(component.kind for component in components)}
    for name in given:
        if name not in known:
            raise InputError(f"there is a model for {name!r}, but no such type: {suggestion(name, sorted(known))}")
    entries = {name: _entry(given, name) for name in given}
    idle = {(name, key): "" for name, entry in entries.items() for key in entry}
    for component in components:
        values = dict(component.part.values) if component.part else {}
        struck_out = component.part.struck_out - set(_LIFE_KEYS) if component.part else set()
        for name in dict.fromkeys((component.name, component.kind, kinds[component.name])):
            for key, value in entries.get(name, {}).items():
                if key not in values and key not in struck_out:
                    values[key] = value
                    idle.pop((name, key), None)
                elif (name, key) in idle:
                    idle[name, key] = component.where
        component.values = values
    if missing := [own.name for own in components if own.part is None and not own.values]:
        raise InputError(f"the component {listing(missing)} has no row and no model: add one")
    for (name, key), where in idle.items():
        raise InputError(f"models.{name}.{key} is not used, as {where} has its own: give it in one place")
    has_rows = any(component.part for component in components)
    for component in components:
        if component.part is not None:
            component.values = completed(component.part, component.values)
        elif has_rows and not _has_life(component.values):
            raise InputError(f"the component {component.name!r} has no row, and [models] gives it no life: add one")


def _has_life(values: Mapping[str, Any]) -> bool:
    return any(key in values for key in _LIFE_KEYS)


def _entry(given: StudyTable, name: str) -> dict[str, Any]:
    entry = given.get(name, dict, int, float, list)
    return entry if isinstance(entry, dict) else {"probability": entry}


def refuse_split_inference(types: Mapping[str, Sequence[Placed]], given: StudyTable, system: System) -> None:
    """Components that learn from the same data share what it leaves open. Only a fit carries that between types."""
    kinds = {name: kind for kind, names in system.types.items() for name in names}
    takers: dict[str, str] = {}
    for kind, members in types.items():
        inference = str(members[0].values.get("inference", "fit"))
        if inference.strip().lower() == "fit":
            continue
        for member in members:
            names = (member.name, member.kind, kinds[member.name])
            owner = next(name for name in names if name in given and "inference" in _entry(given, name))
            if takers.setdefault(owner, kind) != kind:
                raise InputError(
                    f"the components of {owner!r} differ, and inference = {inference!r} is for components that are "
                    'alike: use inference = "fit"'
                )
