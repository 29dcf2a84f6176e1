"""What a sampled signature records of its system, so that it is only ever extended with the same one."""

from collections.abc import Sequence

from survsig.engine.networks.network import PERFECT
from survsig.structure.system import System
from survsig.util.digest import digest

_SCHEME = "2"


def fingerprint(system: System) -> str:
    """Equal for one system, in whatever order its types, links, sets or inputs were listed.

    An opaque system is known by doing its replications again, so the order of its components follows the hash.
    """
    inner = system._unwrapped
    names = system.components
    kinds = {PERFECT: "perfect"} | {number: f"fixed {works}" for number, works in inner.fixed.items()}
    for number, kind in zip(inner.numbers, system._component_types, strict=True):
        kinds[number] = f"type {system._type_names[kind]}"
    form = inner.base.logic.canonical_form(kinds, dict(zip(inner.numbers, names, strict=True)))
    sizes = sorted(zip(system._type_names, system._sizes, strict=True))
    parts = [_SCHEME, digest([sizes, form, inner.is_dual])]
    if is_opaque(system):
        ranks = {name: rank for rank, name in enumerate(sorted(names))}
        parts.append(",".join(str(ranks[name]) for name in names))
    return ":".join(parts)


def is_opaque(system: System) -> bool:
    """Whether the fingerprint leaves out how it works, as for a function or a system with swaps."""
    return system._unwrapped.base.logic.is_opaque


def is_same_system(saved: str, own: str) -> bool:
    return saved.split(":")[:2] == own.split(":")[:2]


def component_order(saved: str, names: Sequence[str]) -> list[int]:
    """The places among ``names`` of an opaque system's components, in the order that they had in the saved run."""
    by_rank = sorted(range(len(names)), key=names.__getitem__)
    places = {str(rank): place for rank, place in enumerate(by_rank)}
    ranks = saved.split(":")[-1].split(",")
    return [places[rank] for rank in ranks] if sorted(ranks) == sorted(places) else list(range(len(names)))


def first_fingerprint(system: System) -> str:
    """As survsig first wrote it. It does not say which place in the structure each component has."""
    inner = system._unwrapped
    form = inner.base.logic.listed_form()
    return digest([list(system.types.items()), form, sorted(inner.fixed.items()), inner.is_dual])
