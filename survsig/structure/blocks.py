"""Series, parallel and k-out-of-n blocks, and cut and path sets, as circuits."""

import numbers
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from survsig.engine.circuits.circuit import FIRST_COMPONENT, AtLeast, Circuit
from survsig.errors import InputError, listing
from survsig.structure.incidence import named_sets
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util.names import as_name, distinct_names, is_collection, one_or_many


@dataclass(frozen=True, eq=False, repr=False)
class Block:
    """Works while at least ``needed`` of its ``parts`` work. Made by `series`, `parallel` and `k_out_of_n`."""

    needed: int
    parts: tuple["Block | str", ...]

    def __repr__(self) -> str:
        return f"<Block: works while at least {self.needed} of its {len(self.parts)} parts work>"


def series(*parts: Any) -> Block:
    """Works while all its parts work. A part is a component's name or a block; one name is one component."""
    checked = _parts(parts, "series")
    return Block(len(checked), checked)


def parallel(*parts: Any) -> Block:
    """Works while any of its parts works."""
    return Block(1, _parts(parts, "parallel"))


def k_out_of_n(*parts: Any, working: int | None = None, failed: int | None = None) -> Block:
    """Works while at least ``working`` parts work, or fails once ``failed`` parts have failed. Give one of the two.

    >>> k_out_of_n("a", "b", "c", "d", failed=2)
    <Block: works while at least 3 of its 4 parts work>
    """
    if (working is None) == (failed is None):
        raise InputError("k_out_of_n needs either working=k (works while k parts work) or failed=k (fails once k fail)")
    checked = _parts(parts, "k_out_of_n")
    keyword, count = ("working", working) if failed is None else ("failed", failed)
    if not isinstance(count, numbers.Integral) or isinstance(count, bool) or not 1 <= int(count) <= len(checked):
        raise InputError(f"{keyword}={count!r} must be a whole number from 1 to the {len(checked)} parts of the block")
    return Block(int(count) if failed is None else len(checked) - int(count) + 1, checked)


def _parts(parts: Sequence[Any], function: str) -> tuple[Block | str, ...]:
    if len(parts) == 1:
        parts = one_or_many(parts[0])
    if not parts:
        raise InputError(f"{function}() has no parts: give it components or blocks")
    nested = next(filter(is_collection, parts), None)
    if len(parts) > 1 and nested is not None:
        raise InputError(f"a part of {function}() is {nested!r:.60}: unpack it with *, or make it a block")
    return tuple(part if isinstance(part, Block) else as_name(part, f"a part of {function}()") for part in parts)


def block_of_sets(sets: Iterable[Any], are_cuts: bool, components: Iterable[Any] | None) -> tuple[Block, Any]:
    """The block, and the components if they are listed or are the columns of an incidence matrix."""
    noun = "cut set" if are_cuts else "path set"
    if not is_collection(sets):
        raise InputError(f"the {noun}s are {sets!r:.60}: give a list of sets, as in [[1], [2, 3]]")
    is_unordered = isinstance(sets, set | frozenset)
    sets, components = named_sets(sets, components, noun)
    blocks = []
    for number, members in enumerate(sets, 1):
        if not is_collection(members):
            raise InputError(f"{noun} {number} is {members!r:.60}: give each as a list, as in [[1], [2, 3]]")
        names = [as_name(member, f"a member of {noun} {number}") for member in members]
        # Python orders a set of strings differently in every process.
        names = sorted(names) if isinstance(members, set | frozenset) else names
        blocks.append(Block(1 if are_cuts else len(names), tuple(names)))
    if is_unordered:
        blocks.sort(key=lambda block: str(block.parts))
    return Block(len(blocks) if are_cuts else 1, tuple(blocks)), components


def block_circuit(top: Block, components: Iterable[Any] | None) -> tuple[list[str], Circuit]:
    """The components, in order of first appearance unless they are listed, and the circuit over them."""
    finished: dict[Block, None] = {}
    met: dict[str, None] = {}
    stack = [(top, iter(top.parts))]  # blocks may nest deeper than Python recurses
    while stack:
        part = next(stack[-1][1], None)
        if part is None:
            finished[stack.pop()[0]] = None
        elif isinstance(part, str):
            met[part] = None
        elif part not in finished:
            stack.append((part, iter(part.parts)))
    names = list(met) if components is None else distinct_names(one_or_many(components), "component")
    if unlisted := sorted(met.keys() - names):
        raise InputError(f"components= leaves out {listing(unlisted)}: list every component")
    if components is None:
        warn_of_near_twins(names, "components", are_typed=True)
    signals = {part: place for place, part in enumerate([*names, *finished], FIRST_COMPONENT)}
    gates = [AtLeast(block.needed, tuple(signals[part] for part in block.parts)) for block in finished]
    return names, Circuit(len(names), gates, signals[top])
