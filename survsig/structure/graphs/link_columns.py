"""Find the columns of a table of links."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from survsig.errors import InputError, listing, suggestion
from survsig.util.names import as_name, is_missing, one_or_many

_END_HEADINGS = (
    ("from", "to"), ("source", "target"), ("source", "destination"), ("origin", "destination"), ("src", "dst"),
    ("src", "dest"), ("tail", "head"), ("start", "end"), ("node1", "node2"), ("nodea", "nodeb"),
    ("fromnode", "tonode"), ("frombus", "tobus"), ("u", "v"), ("bus0", "bus1"), ("fbus", "tbus"),
    ("von", "nach"), ("van", "naar"), ("origen", "destino"), ("origine", "destination"),
)  # fmt: skip
# No two nodes are likely to be named by these, so they show a header too.
_PLAIN_END_WORDS = (
    ("from", "to"), ("von", "nach"), ("upstream", "downstream"), ("sending", "receiving"), ("local", "remote"),
    ("a end", "z end"), ("a end", "b end"),
)  # fmt: skip
_END_WORDS = (*_PLAIN_END_WORDS[:-1], ("source", "target"), ("start", "end"), ("a", "b"), ("1", "2"))
_YES_AND_NO = (
    ("1", "0"), ("true", "false"), ("yes", "no"), ("y", "n"), ("t", "f"), ("ja", "nein"), ("ja", "nee"), ("ja", "nej"),
    ("ja", "nei"), ("wahr", "falsch"), ("oui", "non"), ("vrai", "faux"), ("si", "no"), ("sí", "no"), ("sì", "no"),
    ("sim", "não"), ("tak", "nie"), ("kyllä", "ei"), ("да", "нет"), ("是", "否"),
)  # fmt: skip
TRUE = frozenset(yes for yes, _ in _YES_AND_NO)
FALSE = frozenset(no for _, no in _YES_AND_NO)
_PORT = re.compile(r"\b(port|interface|intf)\b")
_NEVER_AN_END = re.compile(r"|unnamed\d+|(link|edge|row)?(id|name|no|number)|index|link|edge|row|type")


def bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def words(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).casefold().strip()


def _is_blank(cell: Any) -> bool:
    return is_missing(cell) or type(cell).__name__ == "NaTType"


def cell_text(cell: Any) -> str:
    """As a file would hold it."""
    return "" if _is_blank(cell) else as_name(cell, "a cell") if isinstance(cell, float) else str(cell)


def cell_words(cell: Any) -> str:
    """A cell in the form in which it is compared, however it was typed or stored.

    >>> [cell_words(cell) for cell in ("Out_of_Service", 1.0, -1, False, None, "<->")]
    ['out of service', '1', '-1', 'false', '', '<->']
    """
    return "" if _is_blank(cell) else _text_words(str(cell).strip())


@functools.lru_cache(maxsize=1024)
def _text_words(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"[01](\.0*)?[eE][-+]?0+", text):  # as numpy saves 0 and 1
        return text[0]
    return re.sub(r"\.0+$", "", text) if re.fullmatch(r"[-\d.]+", text) else words(text) or text


def usual_ends(headings: Collection[str]) -> tuple[str, str] | None:
    """
    >>> usual_ends(["length", "Node 2", "Node 1"])
    ('Node 1', 'Node 2')
    """
    spelt = {bare(heading): heading for heading in headings}
    return next(((spelt[tail], spelt[head]) for tail, head in _END_HEADINGS if tail in spelt and head in spelt), None)


def matching(wanted: str, headings: Collection[str]) -> str | None:
    """The heading as it is spelt in the table, whatever its letter case."""
    alike = [heading for heading in headings if heading.strip().casefold() == wanted.strip().casefold()]
    return wanted if wanted in headings else alike[0] if len(alike) == 1 else None


def end_columns(
    columns: Mapping[str, Sequence[Any]], ends: Sequence[Any] | None, type_column: str | None
) -> tuple[str, str]:
    if ends is not None:
        return _named_ends(columns, ends)
    usual = usual_ends(columns)
    # Start and end may as well be dates or distances along a route.
    if usual and bare(usual[0]) != "start":
        return usual
    paired = _paired_ends(columns, usual)
    typed = type_column and matching(type_column, columns)
    free = [name for name in columns if name != typed and not _NEVER_AN_END.fullmatch(bare(name))]
    if paired:
        return _ends_or_their_properties(columns, paired, free)
    # The two ends of links share nodes, which tells them from a running number or a length.
    values = [set(map(str, columns[name])) for name in free[:3]]
    first_is_key = len(free) > 2 and len(values[0]) == len(columns[free[0]])
    # Without a header, a small number in the third column is a weight more often than a node.
    is_open = first_is_key or (len(free) > 2 and not free[0].isdigit() and len(values[2]) > 1)
    if len(free) < 2 or (is_open and len(values[1] & values[2]) >= len(values[0] & values[1]) / 2):
        raise _unknown_ends(columns)
    if len(free) > 2 and _has_tags(*values):
        raise _unknown_ends(columns)
    return free[0], free[1]


def _ends_or_their_properties(
    columns: Mapping[str, Sequence[Any]], paired: tuple[str, str], free: list[str]
) -> tuple[str, str]:
    """Paired headings may be those of ports or voltages, beside two columns of names such as "device" and "peer"."""
    cells = {name: set(map(str, columns[name])) for name in (*free, *paired)}
    named = [name for name in free if name not in paired and all(map(_is_a_name, cells[name]))]
    are_ports = bool(_PORT.search(words(paired[0])))
    fewest = 2 if are_ports else len(cells[paired[0]] | cells[paired[1]])
    for one, other in itertools.combinations(named, 2):
        if cells[one] & cells[other] and len(cells[one] | cells[other]) > fewest:
            if are_ports and [one, other] == free[:2]:
                return one, other
            raise _unknown_ends(columns)
    return paired


def _is_a_name(cell: str) -> bool:
    return any(map(str.isalpha, cell))


def _has_tags(first: set[str], second: set[str], third: set[str]) -> bool:
    """Whether one of the first two columns says what a row is, as in "e 1 2" or "a feeds b"."""
    if first & second:
        return False
    are_letters = len(first) < 4 and all(len(tag) == 1 and tag.isalpha() for tag in first)
    return (are_letters and len(second & third) > 1) or any(name[:1].isalpha() for name in third & (first | second))


def plainly_name_ends(headings: Collection[str]) -> bool:
    return bool(paired_headings(headings, _PLAIN_END_WORDS))


def paired_headings(
    headings: Collection[str], wordings: Sequence[tuple[str, str]] = _END_WORDS
) -> list[list[tuple[str, str]]]:
    """Such as "From Bus Number" and "To Bus Number", or "Bus A" and "Bus B"; the likeliest wordings first."""
    spelt = {words(name): name for name in headings}
    found = []
    for one, other in wordings:
        twins = ((own, re.sub(rf"\b{one}\b", other, own)) for own in spelt if not own.isdigit())
        found.append([(spelt[own], spelt[twin]) for own, twin in twins if twin != own and twin in spelt])
    return [pairs for pairs in found if pairs]


def _paired_ends(columns: Mapping[str, Sequence[Any]], usual: tuple[str, str] | None) -> tuple[str, str] | None:
    # The ports at the two ends of a cable are not its nodes.
    by_wording = paired_headings([name for name in columns if not _PORT.search(words(name))])
    by_wording = by_wording or paired_headings(columns)
    chosen = usual or next((pairs[0] for pairs in by_wording if len(pairs) == 1), None)
    others = [pair for pairs in by_wording for pair in pairs if pair != chosen]
    if chosen is None or not (rivals := [pair for pair in others if _share_nodes(columns, pair)]):
        return chosen
    is_weak = "start" in words(chosen[0]).split()
    if not _share_nodes(columns, chosen) or (is_weak and any("from" in words(tail).split() for tail, _ in rivals)):
        raise _unknown_ends(columns)
    return chosen


def _share_nodes(columns: Mapping[str, Sequence[Any]], pair: tuple[str, str]) -> bool:
    return not set(map(str, columns[pair[0]])).isdisjoint(map(str, columns[pair[1]]))


def _unknown_ends(headings: Collection[str]) -> InputError:
    return InputError(
        f"cannot tell which two of the columns {listing(headings)} hold the ends of the links: "
        "call them 'from' and 'to', or name them with ends= (--ends). If each row lists a node's neighbours, "
        "read it from a file with format='neighbours' (--format neighbours)"
    )


def _named_ends(headings: Collection[str], ends: Sequence[Any]) -> tuple[str, str]:
    found = []
    for end in (as_name(end, "a column in ends=") for end in one_or_many(ends)):
        if (heading := matching(end, headings)) is None:
            raise InputError(f"there is no column {end!r} for the ends of the links: {suggestion(end, headings)}")
        found.append(heading)
    if len(found) != 2 or found[0] == found[1]:
        raise InputError(f"ends={ends!r} must name two different columns")
    return found[0], found[1]
