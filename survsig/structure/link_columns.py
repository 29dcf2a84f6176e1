"""Find the columns of a table of links."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from survsig.errors import InputError, listing, suggestion
from survsig.names import as_name, one_or_many

_END_HEADINGS = (
    ("from", "to"), ("source", "target"), ("source", "destination"), ("origin", "destination"), ("src", "dst"),
    ("src", "dest"), ("tail", "head"), ("start", "end"), ("node1", "node2"), ("nodea", "nodeb"),
    ("fromnode", "tonode"), ("frombus", "tobus"), ("u", "v"),
)  # fmt: skip
_END_WORDS = (("from", "to"), ("source", "target"), ("start", "end"), ("a", "b"), ("1", "2"))
_NEVER_AN_END = re.compile(r"|unnamed\d+|(link|edge|row)?(id|name|no|number)|index|link|edge|row|type")


def bare(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold())


def words(heading: str) -> str:
    return re.sub(r"[\W_]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)).casefold().strip()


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
    if usual := usual_ends(columns):
        return usual
    typed = type_column and matching(type_column, columns)
    free = [name for name in columns if name != typed and not _NEVER_AN_END.fullmatch(bare(name))]
    spelt = {words(name): name for name in columns}
    for one, other in _END_WORDS:  # such as "From Bus Number" and "To Bus Number", or "Bus A" and "Bus B"
        twins = ((own, re.sub(rf"\b{one}\b", other, own)) for own in spelt if not own.isdigit())
        if len(pairs := [(spelt[own], spelt[twin]) for own, twin in twins if twin != own and twin in spelt]) == 1:
            return pairs[0]
    # The two ends of links share nodes, which tells them from a running number or a length.
    values = [set(map(str, columns[name])) for name in free[:3]]
    first_is_key = len(free) > 2 and len(values[0]) == len(columns[free[0]])
    # Without a header, a small number in the third column is a weight more often than a node.
    is_open = first_is_key or (len(free) > 2 and not free[0].isdigit() and len(values[2]) > 1)
    if len(free) < 2 or (is_open and len(values[1] & values[2]) >= len(values[0] & values[1]) / 2):
        raise InputError(
            f"cannot tell which two of the columns {listing(columns)} hold the ends of the links: "
            "call them 'from' and 'to', or name them with ends= (--ends)"
        )
    return free[0], free[1]


def _named_ends(headings: Collection[str], ends: Sequence[Any]) -> tuple[str, str]:
    found = []
    for end in (as_name(end, "a column in ends=") for end in one_or_many(ends)):
        if (heading := matching(end, headings)) is None:
            raise InputError(f"there is no column {end!r} for the ends of the links: {suggestion(end, headings)}")
        found.append(heading)
    if len(found) != 2 or found[0] == found[1]:
        raise InputError(f"ends={ends!r} must name two different columns")
    return found[0], found[1]
