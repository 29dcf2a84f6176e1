"""What the extensions need of the systems and signatures that they are given."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.mdd.diagram import MDD
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.sampling.signature import SampledSignature
from survsig.structure.components import Directory
from survsig.structure.logic import Logic
from survsig.structure.system import System


def require_monotone(system: object, owner: str, job: Job) -> System:
    if not isinstance(system, System):
        raise InputError(f"{owner} needs a System, to tell its components apart, not a {type(system).__name__}")
    if (harmful := system._harmful_component(job)) is not None:
        raise InputError(f"{owner} needs a monotone system, and repairing {harmful!r} can fail this one")
    return system


def refuse_sampled(structure: object, owner: str) -> None:
    if isinstance(structure, SampledSignature):
        raise InputError(f"{owner} would hide the error of a sampled signature: give an exact or a bounded one")


def mdd_of(system: System, job: Job) -> MDD:
    return MDD.from_bdd(system._diagram(job), system.components)


def pooled_types(owners: Mapping[str, Mapping[str, Sequence[str]]]) -> dict[str, tuple[str, ...]]:
    """The components of each type in several systems, where one name is one component."""
    first_seen: dict[str, tuple[str, str]] = {}
    members: dict[str, dict[str, None]] = {}
    for owner, types in owners.items():
        for kind, names in types.items():
            members.setdefault(kind, {}).update(dict.fromkeys(names))
            for name in names:
                earlier_kind, earlier_owner = first_seen.setdefault(name, (kind, owner))
                if earlier_kind != kind:
                    raise InputError(
                        f"component {name!r} has the type {earlier_kind!r} in {earlier_owner} and {kind!r} in {owner}: "
                        "one name is one component, so rename one or give both one type"
                    )
    _refuse_reversed_links({name: owner for name, (_, owner) in first_seen.items()})
    return {kind: tuple(names) for kind, names in members.items()}


def pooled_directory(systems: Iterable[System], types: Mapping[str, Sequence[str]]) -> Directory:
    """Knows the labels and the pairs of nodes that any of the systems does."""
    names = type_of_each(types)
    aliases: dict[Any, dict[str, None]] = {}
    for system in systems:
        for alias, meant in system._directory.aliases.items():
            aliases.setdefault(alias, {}).update(dict.fromkeys(name for name in meant if name in names))
    return Directory(list(names), {alias: list(meant) for alias, meant in aliases.items()})


def _refuse_reversed_links(owners: Mapping[str, str]) -> None:
    """A link's name depends on which end its network lists first, so one link could pass for two."""
    for name, owner in owners.items():
        if link := re.fullmatch(r"(.+)--(.+?)(#\d+)?", name):
            reverse = f"{link[2]}--{link[1]}{link[3] or ''}"
            if owners.get(reverse, owner) != owner:
                raise InputError(
                    f"{owner} has the link {name!r} and {owners[reverse]} has {reverse!r}, which would count as two "
                    "components: list its ends in one order, or give the links a name attribute"
                )


def type_of_each(types: Mapping[str, Sequence[str]]) -> dict[str, str]:
    return {name: kind for kind, names in types.items() for name in names}


class DerivedLogic(Logic):
    """The logic of a monotone system whose diagram is made from other diagrams, on first use."""

    surely_monotone = True

    def __init__(self, build: Callable[[Job], BDD]) -> None:
        self._build = build
        self._diagram: BDD | None = None

    def evaluate(self, working: Sequence[bool]) -> bool:
        return self.compile(Job(), None, ()).evaluate(working)

    def compile(self, job: Job, watch: Watch | None, type_sizes: Any) -> BDD:
        self._diagram = self._diagram or self._build(job)
        return self._diagram
