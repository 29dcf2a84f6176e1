"""A study's block diagram: series, parallel and k-out-of-n blocks, as nested lists."""

import graphlib
import re
from collections.abc import Iterator, Mapping
from typing import Any

from survsig.errors import InputError, listing
from survsig.structure.blocks import Block, k_out_of_n, parallel, series
from survsig.study.schema import StudyTable
from survsig.util.names import as_name

_VOTE = re.compile(r"(\d{1,6}) ?(?:oo|out of) ?(\d{1,6})")


def read_blocks(table: StudyTable) -> Block:
    """``blocks`` is one list, or a table of named ones, of which just one is part of no other."""
    given = table.get("blocks", list, dict)
    if isinstance(given, list):
        return _block(given, {}, table.path("blocks"))
    named = table.table("blocks")
    uses = {name: [part for part in _names(named.get(name, list)) if part in given] for name in named}
    try:
        order = list(graphlib.TopologicalSorter(uses).static_order())
    except graphlib.CycleError as error:
        raise InputError(f"the blocks {listing(error.args[1][1:])} are parts of themselves: break the loop") from None
    inner = {part for parts in uses.values() for part in parts}
    if len(tops := [name for name in given if name not in inner]) != 1:
        raise InputError(f"{named.name} needs one block that holds all the others, and has {listing(tops)}: join them")
    made: dict[str, Block] = {}
    for name in order:
        made[name] = _block(given[name], made, named.path(name))
    return made[tops[0]]


def _names(block: list[Any]) -> Iterator[str]:
    for part in block[1:]:
        yield from _names(part) if isinstance(part, list) else [str(part)]


def _block(given: list[Any], made: Mapping[str, Block], path: str) -> Block:
    kind = str(given[0]).strip().lower() if given else ""
    vote = _VOTE.fullmatch(kind)
    if len(given) < 2 or not (vote or kind in ("series", "parallel")):
        raise InputError(
            f'{path} has {given!r:.60}: begin a block with "series", "parallel" or a vote such as "2oo3" (two of three '
            "must work), and then list its parts"
        )
    parts: list[Block | str] = []
    for part in given[1:]:
        if isinstance(part, list):
            parts.append(_block(part, made, path))
        else:
            name = as_name(part, f"a part of {path}")
            parts.append(made.get(name, name))
    if vote is None:
        return series(*parts) if kind == "series" else parallel(*parts)
    if not 1 <= int(vote[1]) <= int(vote[2]) == len(parts) == len(set(parts)):
        raise InputError(
            f"{path} has a {given[0]!r} block of {len(set(parts))} different parts: give the number that must work, "
            "from 1 up, out of the number listed"
        )
    return k_out_of_n(*parts, working=int(vote[1]))
