"""Match the rows of a parts sheet to the components of a system, and find the types that result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.io.parts.rows import Part, PartsSheet
from survsig.structure.components import DEFAULT_TYPE, complete_components
from survsig.structure.system import System

# Through these keys the components of one type act on each other.
_COUPLING = ("crews", "common_cause", "load_sharing", "alpha_factors")
# What a system calls its types if it was given none.
_UNTYPED = ({DEFAULT_TYPE}, {"node", "link"})


@dataclass
class Placed:
    """A component. ``kind`` is its type by the sheet, or else by the system. ``values`` are its model's, once known."""

    name: str
    kind: str
    has_chosen_type: bool
    part: Part | None = None
    values: Any = None

    @property
    def where(self) -> str:
        return f"the component {self.name!r}" if self.part is None else self.part.where


def placed_parts(sheet: PartsSheet | None, system: System | None, skip_others: bool) -> list[Placed]:
    """In the order of the system's components."""
    placed: dict[str, Placed] = {}
    types = {} if system is None else system.types
    if system is not None:
        is_typed = set(types) not in _UNTYPED
        kinds = {name: kind for kind, names in types.items() for name in names}
        placed = {name: Placed(name, kinds[name], is_typed) for name in system.components}
    for part in sheet.parts if sheet else ():
        assert sheet is not None
        is_type = not sheet.layout.tag
        names: Sequence[str]
        if system is None:
            names = [part.name if isinstance(part.name, str) else "--".join(part.name)]
            placed.setdefault(names[0], Placed(names[0], names[0], is_type))
        else:
            names = _components(part, is_type, system, types, skip_others)
        if names and not (system is None and is_type):
            _check_quantity(part, len(names))
        for name in names:
            _place(placed[name], part, is_type or (name != part.name and part.name in types))
    return list(placed.values())


def _components(
    part: Part, is_type: bool, system: System, types: Mapping[str, Sequence[str]], skip_others: bool
) -> Sequence[str]:
    directory = system._directory
    if isinstance(part.name, str) and part.name in types and (is_type or part.name not in directory.numbers):
        return types[part.name]
    names = directory.aliases.get(part.name, ())
    is_known = part.name in directory.numbers or any(name in directory.numbers for name in names)
    if not is_known and (skip_others or part.is_bare):
        return []
    try:
        return [directory.names[number] for number in directory.find(part.name, "type" if is_type else "component")]
    except InputError as error:
        reason = f"its types are {listing(types)}" if is_type else error
        raise InputError(
            f"{part.where} has {part.name!r}, which is not in the system ({reason}). Correct it, or pass over all such "
            "rows with skip_others=True"
        ) from None


def _check_quantity(part: Part, count: int) -> None:
    if part.quantity not in (None, count):
        raise InputError(
            f"{part.where} has the quantity {part.quantity}, and {part.name!r} stands for {count} in the system. A "
            "quantity does not say whether all are needed: give each its own name in the system, and its own row or a "
            "row for their type"
        )


def _place(component: Placed, part: Part, is_type: bool) -> None:
    if component.part is not None:
        raise InputError(f"{part.where} gives {part.name!r} again, after {component.part.where}: keep one row for it")
    component.part = part
    component.has_chosen_type |= is_type
    if part.kind is None or is_type:
        return
    is_coupled = any(part.values.get(key) for key in _COUPLING)
    if component.has_chosen_type and part.kind.casefold() != component.kind.casefold() and is_coupled:
        raise InputError(
            f"{part.where} gives {component.name!r} the type {part.kind!r}, and the system gives it "
            f"{component.kind!r}: make them agree, or give the types in one place"
        )
    if not component.has_chosen_type:
        component.kind = part.kind
        component.has_chosen_type = True


def resulting_types(components: Sequence[Placed], are_types: bool = False) -> dict[str, list[Placed]]:
    """A type stays whole if all its components have one model. Otherwise each is a type, under its own name."""
    groups: dict[str, list[Placed]] = {}
    for component in components:
        groups.setdefault(component.kind, []).append(component)
    _refuse_near_twins(groups)
    types: dict[str, list[Placed]] = {}
    for kind, members in groups.items():
        odd = next((member for member in members if member.values != members[0].values), None)
        _check_coupling(kind, members, odd, are_types)
        for name, own in ({kind: members} if odd is None else {member.name: [member] for member in members}).items():
            if types.setdefault(name, own) is not own:
                raise InputError(f"{name!r} would name both a type and a component with a model of its own: rename one")
    return types


def retyped(system: System, types: Mapping[str, Sequence[Placed]]) -> System:
    assigned = {member.name: kind for kind, members in types.items() for member in members}
    return System(complete_components(system._directory, list(types), assigned), system._logic, system._graph)


def _coupling_key(member: Placed) -> str | None:
    return next((key for key in _COUPLING if isinstance(member.values, dict) and member.values.get(key)), None)


def _refuse_near_twins(groups: Mapping[str, Sequence[Placed]]) -> None:
    spelt: dict[str, str] = {}
    for kind, (first, *_) in groups.items():
        if _coupling_key(first) and (twin := spelt.setdefault(" ".join(kind.casefold().split()), kind)) != kind:
            raise InputError(f"{first.where} has the type {kind!r}, and others have {twin!r}: spell them alike")


def _check_coupling(kind: str, members: Sequence[Placed], odd: Placed | None, are_types: bool) -> None:
    coupled = next((member for member in members if _coupling_key(member)), None)
    if coupled is None:
        return
    key = _coupling_key(coupled)
    if coupled.values.get("spares") and coupled.values.get("crews") and coupled.has_chosen_type and len(members) > 1:
        warn(
            f"{coupled.where} has spares and crews, so each group of the type {kind!r} has that many crews of its "
            "own. If they share the crews, draw their units as parts without spares"
        )
    if odd is None and key == "crews" and coupled.values.get("spares") and not coupled.values.get("common_cause"):
        return
    is_from_sheet = coupled.part is not None and key in coupled.part.values
    if is_from_sheet and not coupled.has_chosen_type:
        raise InputError(
            f"{coupled.where} has {key}, which acts among the parts of one type, and {coupled.name!r} has no type: "
            "add a column 'Type' with one name for the parts that share it"
        )
    if odd is not None:
        raise InputError(
            f"{odd.where} differs from {members[0].where}, though both are of the type {kind!r}, whose {key} needs "
            "parts that are alike: give them the same figures, or different types. For crews that serve different "
            "types, use SharedCrews, or [crews] in a study"
        )
    if is_from_sheet and len(members) == 1 and not are_types and not coupled.values.get("spares"):
        warn(
            f"{coupled.where} has {key}, which has no effect, as no other part is of the type {kind!r}: give the "
            "parts that share it one type, or write - there"
        )
