"""Tell parallel links from one link that is listed twice, and merge or keep them as the user says."""

import re
import shlex
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from survsig.errors import InputError, listing, warn
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.link_columns import bare, cell_words, matching
from survsig.structure.graphs.plain_graph import Origin, PlainGraph
from survsig.structure.graphs.service_status import without_links
from survsig.util import limits

# The places of two links that may be one.
Twins = tuple[int, int]
_ROW_NUMBER = re.compile(r"|unnamed\d+|index|row(no|number)?")
_CIRCUIT = re.compile(r"(circuit|ckt)(id|no|number|name)?")
_IDENTIFIER = re.compile(r"(link|line|edge|branch|pipe|cable|asset)(id|no|number)|id")
_HOW_MANY = re.compile(
    r"(n|no|nr|num|number)?(of)?(circuits|parallel(links|lines|circuits)?|links|lines)|(circuit|link|line)count"
    r"|multiplicity|quantity|qty"
)
_MOST_PARALLEL = 4


def with_settled_repeats(graph: PlainGraph, options: GraphOptions) -> PlainGraph:
    if graph.origin is Origin.MATRIX:
        return _counted(graph, options)
    if options.links_fail:
        _warn_of_counts(graph, options)
    may_ask = options.links_fail and options.simplify is None and options.both_ends is None
    if not (may_ask or options.simplify or options.both_ends == "merge"):
        return graph
    groups = _parallel_groups(graph)
    if options.simplify:
        return _merged(graph, [(group[0], place) for group in groups for place in group[1:]], options)
    if not groups:
        return graph
    if may_ask and graph.origin is Origin.FORMULA:
        tail, head = (graph.nodes[node] for node in graph.links[min(group[1] for group in groups)])
        warn(
            f"the formula links {tail!r} and {head!r} more than once, which is read as parallel links: "
            "confirm with simplify=False (--no-simplify), or merge them with simplify=True (--simplify)"
        )
        return graph
    if _has_lost_its_order(graph, groups):
        graph = replace(graph, origin=Origin.UNORDERED)
    twins = [_twins(graph, group) for group in groups]
    if may_ask:
        _ask(graph, twins)
        _ask_of_copies(graph, groups)
        return graph
    if not any(twins) and options.links_fail and options.simplify is None:
        names = listing(graph.link_text(group[0]) for group in groups)
        warn(
            f"no link is listed from both ends, and the repeated links {names} "
            "stay parallel: confirm with simplify=False (--no-simplify), or merge them with simplify=True (--simplify)"
        )
    return _merged(graph, [pair for pairs in twins for pair in pairs], options)


def _parallel_groups(graph: PlainGraph) -> list[list[int]]:
    """The places of the links, for each pair of nodes that has several."""
    keys = graph.links if graph.directed else [(u, v) if u < v else (v, u) for u, v in graph.links]
    counts = Counter(keys)
    groups = defaultdict(list)
    for place, key in enumerate(keys if len(counts) < len(keys) else ()):
        if counts[key] > 1:
            groups[key].append(place)
    return list(groups.values())


def _has_lost_its_order(graph: PlainGraph, groups: list[list[int]]) -> bool:
    """Whether a library wrote the file, from a graph that held every link twice."""
    if graph.origin is not Origin.DECLARED or graph.directed or any(len(group) % 2 for group in groups):
        return False
    return sum(map(len, groups)) == len(graph.links) and len({tail < head for tail, head in graph.links}) == 1


def _description(graph: PlainGraph, place: int) -> tuple[str, ...]:
    """Sorted, since the other end may list the same values, such as two ports, the other way round."""
    columns = graph.link_attributes.items()
    return tuple(sorted(str(cells[place]) for name, cells in columns if not _ROW_NUMBER.fullmatch(bare(name))))


def _twins(graph: PlainGraph, group: list[int]) -> list[Twins]:
    """Each link with one from the other end, those that are described alike first."""
    tail, head = graph.links[group[0]]
    if tail == head:
        return []
    if graph.origin is Origin.UNORDERED:
        ordered = sorted(group, key=lambda place: _description(graph, place))
        return list(zip(ordered[::2], ordered[1::2], strict=False))
    returning = defaultdict(list)
    for place in group:
        if graph.links[place] != (tail, head):
            returning[_description(graph, place)].append(place)
    twins, unmatched = [], []
    for place in group if returning else ():
        if graph.links[place] == (tail, head):
            if alike := returning.get(_description(graph, place)):
                twins.append((place, alike.pop(0)))
            else:
                unmatched.append(place)
    return twins + list(zip(unmatched, sorted(p for places in returning.values() for p in places), strict=False))


def _ask(graph: PlainGraph, twins: list[list[Twins]]) -> None:
    circuits = [cells for name, cells in graph.link_attributes.items() if _CIRCUIT.fullmatch(bare(name))]
    doubled = [pairs[0] for pairs in twins if pairs and all(own[pairs[0][0]] == own[pairs[0][1]] for own in circuits)]
    if not doubled:
        return
    alike = [(one, other) for one, other in doubled if _description(graph, one) == _description(graph, other)]
    joined = len({frozenset(link) for link in graph.links if link[0] != link[1]})
    if graph.origin is Origin.UNORDERED:
        # Here a parallel link looks the same, so only the doubling of most links is a sign.
        is_doubtful = joined > 2 and (2 * len(alike) > joined or len(doubled) == joined)
    else:
        is_common = len(doubled) > 1 and 3 * len(doubled) >= joined
        # Links that are repeated the same way round show that this network does have parallel ones.
        plainly_parallel = sum(not pairs for pairs in twins)
        least = plainly_parallel + (1 if graph.origin is Origin.ROWS else 2)
        is_doubtful = is_common or (joined > 1 and len(alike) >= least)
        if is_doubtful and len(doubled) == 1 and joined > 2:
            is_doubtful = _is_singled_out(graph, doubled[0][0])
    if is_doubtful:
        how = "twice, as if from both ends" if graph.origin is Origin.UNORDERED else "in both directions"
        one_way = "; or say directed=True (--directed) if each leads one way" if graph.origin is Origin.ROWS else ""
        warn(
            f"the links {listing(graph.link_text(one) for one, _ in doubled)} are listed {how}, and each is read as "
            "two parallel links: merge them with both_ends='merge' (--both-ends merge), or confirm with "
            f"both_ends='keep' (--both-ends keep){one_way}"
        )


def _is_singled_out(graph: PlainGraph, place: int) -> bool:
    """One reversed pair is no sign of a list from both ends, unless it shares a description that no other link has."""
    ends, description = set(graph.links[place]), _description(graph, place)
    others = (other for other, link in enumerate(graph.links) if set(link) != ends)
    return all(_description(graph, other) != description for other in others)


def _ask_of_copies(graph: PlainGraph, groups: list[list[int]]) -> None:
    """Parallel links have ids of their own. A row that repeats another, id and all, is likely the same link."""
    identifiers = [cells for name, cells in graph.link_attributes.items() if _IDENTIFIER.fullmatch(bare(name))]
    if graph.origin is not Origin.ROWS or not identifiers:
        return
    ids = list(map(cell_words, identifiers[0]))
    # An id that many links share is that of a circuit or a route.
    if len(set(ids)) < len({frozenset(link) for link in graph.links}):
        return
    copied = []
    for group in groups:
        rows = [(graph.links[place], _description(graph, place)) for place in group if ids[place]]
        if len(set(rows)) < len(rows):
            copied.append(graph.link_text(group[0]))
    if copied:
        warn(
            f"the links {listing(copied)} are listed twice with the same id, and are read as parallel links: remove "
            "the copies, merge all parallel links with simplify=True (--simplify), or confirm with simplify=False "
            "(--no-simplify)"
        )


def _merged(graph: PlainGraph, twins: list[Twins], options: GraphOptions) -> PlainGraph:
    used = [options.lengths, options.type_column if options.links_fail else None]
    for heading in filter(None, (name and matching(name, graph.link_attributes) for name in used)):
        cells = graph.link_attributes[heading]
        for one, other in twins:
            if str(cells[one]) != str(cells[other]):
                raise InputError(
                    f"the link {graph.link_text(one)!r} has {cells[one]!r} and {cells[other]!r} under {heading!r}, "
                    "and cannot be merged: make the two agree"
                )
    return without_links(graph, {max(pair) for pair in twins})


def _are_small_counts(values: Sequence[Any]) -> bool:
    return 1 in values and set(values) != {1} and set(values) <= set(range(1, _MOST_PARALLEL + 1))


def _counted(graph: PlainGraph, options: GraphOptions) -> PlainGraph:
    """An entry of a matrix is the weight of one link, or the number of parallel ones."""
    entries = graph.link_attributes["weight"]
    if options.simplify is None and options.links_fail and options.lengths is None and _are_small_counts(entries):
        warn(
            f"an entry such as {max(entries):g} in the matrix is read as the weight of one link: confirm with "
            "simplify=True (--simplify), or read it as so many parallel links with simplify=False (--no-simplify)"
        )
    if options.simplify is None or options.simplify:
        return graph
    if odd := [entry for entry in entries if entry % 1 or entry < 1]:
        raise InputError(f"simplify=False reads the matrix as numbers of parallel links, but it holds {odd[0]:g}")
    limits.require_at_most(int(sum(entries)), limits.ROWS, "links")
    return graph.with_links([place for place, entry in enumerate(entries) for _ in range(int(entry))])


def _warn_of_counts(graph: PlainGraph, options: GraphOptions) -> None:
    for heading, cells in graph.link_attributes.items():
        if _HOW_MANY.fullmatch(bare(heading)) and not matching(heading, [*options.ignored, options.type_column or ""]):
            counts = map(cell_words, cells)
            if several := [place for place, count in enumerate(counts) if count.isdigit() and count not in ("0", "1")]:
                warn(
                    f"{heading!r} may count parallel links, but {listing(map(graph.link_text, several))} are read as "
                    f"one link each: list each parallel link, or confirm with "
                    f"ignore={heading!r} (--ignore {shlex.quote(heading)})"
                )
