"""Find the links and nodes that an attribute marks as out of service, and leave them out or ask."""

import re
import shlex
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from survsig.errors import listing, warn
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.harmless_words import describes_links, negated_value
from survsig.structure.graphs.link_columns import FALSE, TRUE, cell_text, cell_words, matching, words
from survsig.structure.graphs.link_directions import tells_direction
from survsig.structure.graphs.plain_graph import Origin, PlainGraph, picked
from survsig.util.names import as_name, is_missing, one_or_many

# A study may well be about the network as it will be.
_FUTURE = re.compile(r"plann(ed|ing)|proposed|future|under construction|not (yet )?built|normally open")
# These mean the same in any column, and within a sentence.
_PHRASES = (
    "out of service", "out of use", "out of order", "out of operation", "not in service", "not in use",
    "not in operation", "decommissioned", "dismantled", "demolished", "abandoned", "retired", "disused", "mothballed",
    "de energised", "de energized", "disconnected", "planned", "proposed", "under construction", "not built",
    "not yet built", "normally open", "ausser betrieb", "hors service", "fuera de servicio",
)  # fmt: skip
_ABSENT = "|".join(phrase.replace(" ", " ?") for phrase in _PHRASES)
_SIGNS = [phrase.replace(" ", "") for phrase in _PHRASES]
_NO_SEPARATORS = str.maketrans("", "", " -_")
_OUT = re.compile(
    rf"{_ABSENT}|oos|out|off|off ?line|inactive|disabled|down|dead|removed|deleted|future|failed|broken"
    r"|faulty|faulted|outage|unavailable|isolated|planning|cancell?ed|tripped|cut|aus|inaktiv|inactif|inactivo"
)
_IN = re.compile(
    r"|in ?(service|use|operation|betrieb)?|on|on ?line|active|enabled|up|live|ok|exist(s|ing)|operati(onal|ng)|running"
    r"|energi[sz]ed|connected|working|available|built|commissioned|installed|current|normal|healthy|good|fair|poor"
    r"|stand ?by|back ?up|spare|primary|secondary|new|old|lit|used|en service|en servicio|ein|an|aktiv|actif|activo"
)
_PLAINLY_IN = re.compile(r"in (service|use|operation|betrieb)|on ?line|up|operational|energi[sz]ed|en servic(e|io)")
_STATUS_HEADING = re.compile(
    r"stat(us|ut|o)|\b(stat|estado|etat|état|\w*zustand|life ?cycle|sta[vn]|stanje|stare|tila|durumu?|toestand"
    r"|till?st[aå]nd|állapot|situa[cç][aã]o|состояние|статус|κατάσταση)\b|状[态態]|狀態|상태"
)
_WEAK_HEADING = re.compile(r"\b(state|service|condition|switch|breaker|betrieb)\b")
_IN_HEADING = re.compile(
    r"\b(^up|usable|in ?(service|svc|serv|use|operation|betrieb)|active|aktiv|enabled?|operational|energi[sz]ed"
    r"|connected|linked|available|on ?line|exist(s|ing)|present|live|working|built|commissioned|installed|used"
    r"|included?)\b(?=( flag| yn| y n)?$)"
)
_OUT_HEADING = re.compile(rf"\b({_ABSENT}|oos|off ?line|inactive|disabled|removed|deleted|isolated|excluded?)\b")
_UNTIL_HEADING = re.compile(r"\b((valid|effective|service) (to|until|end)|end date|expir\w+|gültig bis)\b")
_EITHER_HEADING = re.compile(r"\b(open(ed)?|closed|failed|broken|faulted|outaged?|blocked|maintenance|out|off|down)\b")
_CAPACITY_HEADING = re.compile(r"^(capacity|bandwidth)\b")
_TICKS = {"x", "\u2713", "\u2714"}
_SWITCHED = {"open", "opened", "closed", "shut", "normally closed", "n o", "n c"}
_MOST_VALUES_ADVISED, _MOST_CODES = 6, 3


class Finding(NamedTuple):
    """Values that mean out of service if ``is_plain``, and otherwise may."""

    values: set[str]
    is_plain: bool
    other_use: str = ""


def finding(heading: str, cells: Sequence[Any]) -> Finding | None:
    """What the heading and the values of a column show together. Values are as `cell_words` gives them."""
    title = words(heading)
    says_status, is_weak = bool(_STATUS_HEADING.search(title)), bool(_WEAK_HEADING.search(title))
    says_out, says_either = _OUT_HEADING.search(title), _EITHER_HEADING.search(title)
    says_in = _IN_HEADING.search(title)
    if _UNTIL_HEADING.search(title) and "" in (dates := set(map(cell_words, cells))):
        return Finding(dates - {""}, False)
    if not (says_status or is_weak or says_out or says_either or says_in):
        return _finding_in_text(cells)
    values = set(map(cell_words, cells))
    if values - {""} <= TRUE | FALSE:
        if says_out:
            marked, is_plain = values & TRUE, says_out[0] == title.removeprefix("is ")
        elif says_either:
            marked, is_plain = values - {""} if len(values) > 1 else set(), False
        else:
            marked = values & FALSE
            is_plain = says_status or (says_in is not None and says_in[0] == title.removeprefix("is "))
            if says_in and not marked and len(values) > 1 and "" in values:  # only those in service are ticked
                return Finding({""}, False)
        return Finding(marked, is_plain and marked != values) if marked else None
    if says_out and "" in values:  # such as the year of removal
        return Finding(values - {""}, False)
    out = {value for value in values if _OUT.fullmatch(value)}
    unknown = {value for value in values - out - TRUE if not _IN.fullmatch(value)}
    if out and not unknown:
        is_about_service = says_status or is_weak or says_in is not None
        return Finding(out, is_about_service and out != values and not any(map(_FUTURE.fullmatch, out)))
    has_codes = "state" in title.split() and len(values) <= _MOST_CODES and all(map(str.isdigit, values))
    if out or (len(values) > 1 and unknown and (says_status or has_codes or not unknown.isdisjoint(_SWITCHED))):
        return Finding(out | unknown, False)
    return _finding_in_text(cells)


def _finding_in_text(cells: Sequence[Any]) -> Finding | None:
    """Under a heading that says nothing, the words must speak for themselves."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    if len(texts) <= _MOST_VALUES_ADVISED:
        values = set(map(cell_words, texts)) - {""}
        out = {value for value in values if _OUT.fullmatch(value) or value in _SWITCHED}
        if out and (len(values) > 1 or out == {"n o"}) and all(map(_IN.fullmatch, values - out)):
            return Finding(out, False)
        # Beside a value that plainly means in service, one that is not known may mean the opposite.
        unknown = {value for value in values if not _IN.fullmatch(value)}
        if unknown and any(map(_PLAINLY_IN.fullmatch, values)):
            return Finding(unknown, False)
    # One search of the whole column clears nearly all, however long.
    letters = "".join(texts).casefold().translate(_NO_SEPARATORS)
    if not any(sign in letters for sign in _SIGNS):
        return None
    marked = {value for value in map(cell_words, texts) if re.search(rf"\b({_ABSENT})\b", value)}
    return Finding(marked, False) if marked else None


def _finding_in_flags(heading: str, cells: Sequence[Any]) -> Finding | None:
    """For a column of links that says nothing known of service: two flags or opposites, or a capacity of 0."""
    title, counts = words(heading), Counter(map(cell_words, cells))
    values = set(counts)
    if _CAPACITY_HEADING.search(title):
        return Finding({"0"}, False) if "0" in values and len(values) > 1 else None
    if (negative := negated_value(values - {""})) and not describes_links(title):
        return Finding({negative}, False)
    flags = values & (TRUE | FALSE)
    # A stray word such as "n/a" leaves it a column of flags. A further number makes it one of measurements.
    strays = values - flags - {""}
    is_clean = len(strays) < 2 and not any(re.fullmatch(r"[-\d.]+|\d+ \d+", stray) for stray in strays)
    is_flag = is_clean and bool(flags & TRUE and flags & FALSE)
    is_ticked = len(values) == 2 and "" in values and bool(values & (_TICKS | TRUE - {"1"}))
    if not (is_flag or is_ticked) or describes_links(title, flags) or tells_direction(heading, cells):
        return None
    rarest = min(sorted(flags if is_flag else values), key=counts.__getitem__)
    return Finding({rarest}, False, ". If it marks one-way links, head it 'oneway'")


def in_service(graph: PlainGraph, options: GraphOptions) -> PlainGraph:
    for heading, values in (options.out_of_service or {}).items():
        _warn_of_absent_values(graph, str(heading), values)
    idle_nodes = _idle(graph, "nodes", graph.node_attributes, options)
    idle_links = _idle(graph, "links", graph.link_attributes, options)
    _warn_of_unlinked_pairs(graph, options)
    if not idle_nodes and not idle_links:
        return graph
    idle_links |= {place for place, link in enumerate(graph.links) if not idle_nodes.isdisjoint(link)}
    return _without_nodes(without_links(graph, idle_links), idle_nodes)


def _idle(graph: PlainGraph, what: str, attributes: Mapping[str, Sequence[Any]], options: GraphOptions) -> set[int]:
    stated = {str(heading): values for heading, values in (options.out_of_service or {}).items()}
    idle: set[int] = set()
    findings = {}
    used = [*options.ignored, options.type_column or "", options.lengths or ""]
    may_be_flagged = what == "links" and graph.origin is not Origin.MATRIX
    for heading, cells in attributes.items():
        key = matching(heading, stated)
        if key and (places := _places(cells, map(cell_words, one_or_many(stated[key])))):
            idle.update(places)
        elif not matching(heading, used):
            found = finding(heading, cells)
            if found is None and may_be_flagged:
                found = _finding_in_flags(heading, cells)
            if found is not None:
                findings[heading] = found
    for heading, found in sorted(findings.items(), key=lambda item: not item[1].is_plain):
        cells = attributes[heading]
        if places := [place for place in _places(cells, found.values) if place not in idle]:
            names = [graph.nodes[place] if what == "nodes" else graph.link_text(place) for place in places]
            marks = [cells[place] for place in places]
            warn(_question(f"the {what} {listing(names)}", heading, marks, found.is_plain) + found.other_use)
            idle.update(places if found.is_plain else ())
    return idle


def _places(cells: Sequence[Any], values: Any) -> list[int]:
    wanted = set(values)
    # One flag has many spellings, and the command line knows only text.
    wanted |= {value for flags in (TRUE, FALSE) if wanted & flags & {"0", "1", "true", "false"} for value in flags}
    return [place for place, cell in enumerate(cells) if cell_words(cell) in wanted]


def _question(subject: str, heading: str, cells: Sequence[Any], is_plain: bool) -> str:
    counts = Counter(map(cell_text, cells))
    values = sorted(counts, key=counts.__getitem__)
    likely = [value for value in values if _OUT.fullmatch(cell_words(value))][:_MOST_VALUES_ADVISED]
    advised = values if is_plain else likely or values[:1]
    flags = " ".join(f"--out-of-service {shlex.quote(f'{heading}={value}')}" for value in advised)
    leave = f"out_of_service={ {heading: advised[0] if len(advised) == 1 else advised} } ({flags})"
    keep = f"ignore={heading!r} (--ignore {shlex.quote(heading)})"
    if is_plain:
        return (
            f"{subject} are out of service ({heading!r} is {listing(values)}), and are left out: "
            f"confirm with {leave}, or count them with {keep}"
        )
    return (
        f"{subject} have {listing(values)} under {heading!r}, and count like all others: say which values mean "
        f"out of service, as in {leave}, or that none does, with {keep}"
    )


def _warn_of_absent_values(graph: PlainGraph, heading: str, values: Any) -> None:
    cells = [
        cell
        for attributes in (graph.node_attributes, graph.link_attributes)
        if (key := matching(heading, attributes))
        for cell in attributes[key]
    ]
    if absent := [value for value in one_or_many(values) if not _places(cells, [cell_words(value)])]:
        found = listing(dict.fromkeys(map(str, cells)))
        warn(f"out_of_service= names {listing(absent)}, but {heading!r} holds only {found}: correct it or leave it out")


def _lists_every_pair(graph: PlainGraph) -> bool:
    pairs = len(graph.nodes) * (len(graph.nodes) - 1) // 2
    if graph.origin is not Origin.ROWS or not 3 <= pairs <= len(graph.links):
        return False
    return len({frozenset(link) for link in graph.links if link[0] != link[1]}) == pairs


def _warn_of_unlinked_pairs(graph: PlainGraph, options: GraphOptions) -> None:
    """A matrix that was stacked into rows lists every pair of nodes, with 0 for those that no link joins."""
    if not _lists_every_pair(graph):
        return
    settled = [*options.ignored, *map(str, options.out_of_service or ()), options.type_column or ""]
    for heading, cells in graph.link_attributes.items():
        zeros = [place for place in _places(cells, ["0"]) if len(set(graph.links[place])) == 2]
        is_asked = finding(heading, cells) or _finding_in_flags(heading, cells)
        if len(zeros) > 1 and not matching(heading, settled) and not is_asked:
            subject = f"every pair of nodes is listed, and the links {listing(map(graph.link_text, zeros))}"
            warn(_question(subject, heading, [cells[zeros[0]]], is_plain=False))


def without_links(graph: PlainGraph, places: Collection[int]) -> PlainGraph:
    """The graph remembers what referred to them."""
    gone = set(graph.left_out)
    column = matching("name", graph.link_attributes)
    for place in places:
        tail, head = (graph.nodes[node] for node in graph.links[place])
        gone |= {(tail, head), (head, tail), f"{tail}--{head}", f"{head}--{tail}", f"{tail}->{head}"}
        if column and not is_missing(name := graph.link_attributes[column][place]):
            gone.add(as_name(name, "a link"))
    return replace(graph.with_links([place for place in range(len(graph.links)) if place not in places]), left_out=gone)


def _without_nodes(graph: PlainGraph, idle: set[int]) -> PlainGraph:
    kept = [place for place in range(len(graph.nodes)) if place not in idle]
    places = {old: new for new, old in enumerate(kept)}
    columns = [graph.node_attributes[key] for key in graph.node_attributes if key.casefold() in ("label", "name")]
    gone = {str(names[place]) for names in (graph.nodes, *columns) for place in idle}
    return replace(
        graph,
        nodes=[graph.nodes[place] for place in kept],
        links=[(places[tail], places[head]) for tail, head in graph.links],
        node_attributes=picked(graph.node_attributes, kept),
        left_out={*graph.left_out, *gone},
    )
