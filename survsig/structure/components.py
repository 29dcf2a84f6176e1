"""The components of a system, their types, and the ways in which users refer to them."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

from survsig.errors import InputError, listing, suggestion, warn
from survsig.util.names import as_name, by_name, is_collection, one_or_many

DEFAULT_TYPE = "component"
TypeMap: TypeAlias = Mapping[Any, Any]


@dataclass(frozen=True)
class Directory:
    """Finds components by name.

    ``aliases`` gives the names that a label or a pair of nodes stands for. A pair means all the links between
    its nodes; a label must mean one. ``non_components`` says why a name from the input is no component.
    A reference that is ``left_out`` is accepted, and finds nothing.
    """

    names: Sequence[str]
    aliases: Mapping[str | tuple[str, str], Sequence[str]] = field(default_factory=dict)
    non_components: Mapping[str, str] = field(default_factory=dict)
    left_out: Collection[str | tuple[str, str]] = ()

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    def find(self, reference: object, what: str = "component") -> list[int]:
        parts = tuple(one_or_many(reference))
        is_pair = len(parts) == 2
        name = as_name(parts if is_pair else reference, f"a {what}")
        if name in self.numbers:
            labelled = self.aliases.get(name, ())
            if len(labelled) == 1 and labelled[0] != name:
                warn(
                    f"{name!r} is taken as the id of a {what}, but is also the label of {labelled[0]!r}: "
                    "say which is meant with read_system's node_names='id' or 'label' (--node-names)"
                )
            return [self.numbers[name]]
        key = (as_name(parts[0], "a node"), as_name(parts[1], "a node")) if is_pair else name
        meant = self.aliases.get(key, self.aliases.get(name, ()))
        if not meant and key in self.left_out:
            return []
        if len(meant) > 1 and not is_pair:
            raise InputError(f"the {what} {name!r} is ambiguous: use one of {listing(meant)}")
        for other in meant or [name]:
            if other in self.non_components:
                raise InputError(f"{name!r} is not a {what}: {self.non_components[other]}")
        if not meant and is_pair and all(part in self.numbers or part in self.non_components for part in key):
            raise InputError(f"no failing link joins {key[0]!r} and {key[1]!r}: check the pair, and failing=")
        if not meant:
            labels = (alias for alias in self.aliases if isinstance(alias, str))
            raise InputError(f"there is no {what} {name!r}: {suggestion(name, [*self.names, *labels])}")
        return [self.numbers[other] for other in meant]

    def find_all(self, references: object) -> list[int]:
        """A collection of references, or a lone one."""
        if isinstance(references, tuple) and not any(map(is_collection, references)):
            names = tuple(as_name(part, "a component") for part in references)
            is_lone = (
                as_name(references, "a component") in self.numbers or names in self.aliases or names in self.left_out
            )
            if is_lone and not all(name in self.numbers for name in names):
                return self.find(references)
        return [number for reference in one_or_many(references) for number in self.find(reference)]


@dataclass(frozen=True)
class ComponentTable:
    directory: Directory
    types: tuple[str, ...]
    component_types: tuple[int, ...]

    @cached_property
    def members(self) -> dict[str, tuple[str, ...]]:
        members: list[list[str]] = [[] for _ in self.types]
        for name, kind in zip(self.directory.names, self.component_types, strict=True):
            members[kind].append(name)
        return dict(zip(self.types, map(tuple, members), strict=True))

    @property
    def sizes(self) -> tuple[int, ...]:
        return tuple(map(len, self.members.values()))

    def without(self, numbers: set[int], reason: str) -> "ComponentTable":
        old = self.directory
        kept = [number for number in range(len(old.names)) if number not in numbers]
        gone = {**old.non_components, **{old.names[number]: reason for number in numbers}}
        directory = Directory([old.names[number] for number in kept], old.aliases, gone)
        return ComponentTable(directory, self.types, tuple(self.component_types[number] for number in kept))


def typed_components(directory: Directory, types: TypeMap | None) -> ComponentTable:
    if types is None:
        return ComponentTable(directory, (DEFAULT_TYPE,), (0,) * len(directory.names))
    return complete_components(directory, *assigned_types(directory, types))


def assigned_types(directory: Directory, types: TypeMap) -> tuple[list[str], dict[str, str]]:
    """The names of the types, and the type of each component that the mapping lists."""
    if not isinstance(types, Mapping):
        raise InputError(f"types={types!r:.60} must map each type to its components, as in {{'pump': [1, 2]}}")
    members = by_name(types, "type")
    assigned: dict[str, str] = {}
    for kind, references in members.items():
        try:
            numbers = directory.find_all(references)
        except InputError as error:
            if kind in directory.numbers and not is_collection(references):
                raise InputError(
                    f"types gives {kind!r} the value {references!r}: map each type to its components instead, "
                    f"as in {{{references!r}: [{kind!r}]}}"
                ) from None
            raise InputError(f"type {kind!r}: {error}") from None
        for name in (directory.names[number] for number in numbers):
            if assigned.setdefault(name, kind) != kind:
                raise InputError(
                    f"component {name!r} has two types, {assigned[name]!r} and {kind!r}: list it under one"
                )
    return list(members), assigned


def complete_components(directory: Directory, types: Sequence[str], assigned: Mapping[str, str]) -> ComponentTable:
    if untyped := [name for name in directory.names if name not in assigned]:
        noun, verb = ("component", "has") if len(untyped) == 1 else ("components", "have")
        raise InputError(f"{noun} {listing(untyped)} {verb} no type: give every component one")
    numbers = {kind: number for number, kind in enumerate(types or [DEFAULT_TYPE])}
    return ComponentTable(directory, tuple(numbers), tuple(numbers[assigned[name]] for name in directory.names))
