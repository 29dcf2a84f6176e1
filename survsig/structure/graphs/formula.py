"""Read igraph's literal notation for graphs.

Commas and line ends separate chains. In a chain, ``--`` links every node on its left to every node on its
right, ``:`` puts several nodes on one side, and a ``+`` (or ``<``, ``>``) at an end of a link is an arrowhead.
igraph's own Python parser knows no quoted names, reads ``a -+ b`` backwards, and silently drops the undirected
links of a directed formula.
"""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from survsig.errors import InputError, warn
from survsig.structure.graphs.plain_graph import Origin, PlainGraph
from survsig.structure.similar_names import warn_of_near_twins

_TOKEN = re.compile(
    r"""(?P<blank>[^\S\r\n]+|\#[^\r\n]*) | (?P<line_end>\r\n?|\n) | (?P<comma>,) | (?P<colon>:)
    | (?P<link>[+<]?-+[+>]?|[+<][+>]?) | (?P<name>[\w.\u0300-\u036f]+)
    | (?P<quoted>"(?:\\.|[^"\\\r\n])*"|'(?:\\.|[^'\\\r\n])*'|`[^`\r\n]*`) | (?P<other>.)""",
    re.VERBOSE,
)


class _Token(NamedTuple):
    kind: str
    text: str
    offset: int


class _Malformed(Exception):
    """Holds the offset of the fault and its description."""


def parse_formula(text: str) -> PlainGraph:
    """
    >>> graph = parse_formula("s -+ 'pump 1':b")
    >>> graph.nodes, graph.links, graph.directed
    (['s', 'pump 1', 'b'], [(0, 1), (0, 2)], True)
    """
    if not isinstance(text, str):
        raise InputError(f"a formula is text such as 's -- 1:2 -- t', not {type(text).__name__}")
    try:
        tokens = list(_tokens(text))
        graph = _graph(tokens)
    except _Malformed as error:
        offset, problem = error.args
        lines = re.split(r"\r\n?|\n", text[:offset])
        near = " ".join(text[max(offset - 15, 0) : offset + 15].split())
        where = f"line {len(lines)}, column {len(lines[-1]) + 1}"
        raise InputError(f"malformed formula at {where}, near {near!r}: {problem}") from None
    _warn_of_hyphens(tokens)
    warn_of_near_twins(graph.nodes, "nodes", are_typed=True)
    return graph


def _tokens(text: str) -> Iterator[_Token]:
    """A line end counts as a comma between two names, and as a blank anywhere else."""
    previous, line_ended = "comma", False
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match[0]
        if kind == "other":
            problem = "the quote is never closed" if word in "\"'`" else f"{word!r} may stand only in a quoted name"
            raise _Malformed(match.start(), f"{problem}; links are written --, -+, +- or +-+")
        if kind in ("blank", "line_end"):
            line_ended |= kind == "line_end"
            continue
        if kind == "quoted":
            kind, word = "name", re.sub(r"\\([\\'\"])", r"\1", word[1:-1])
            if not word.strip():
                raise _Malformed(match.start(), "the name is empty")
        if kind == previous == "name" and line_ended:
            yield _Token("comma", ",", match.start())
        yield _Token(kind, word, match.start())
        previous, line_ended = kind, False
    if previous != "comma":
        yield _Token("comma", "", len(text.rstrip()))


def _graph(tokens: list[_Token]) -> PlainGraph:
    if not tokens:
        raise InputError("the formula is empty: write one such as 's -- 1:2 -- t'")
    nodes: dict[str, int] = {}
    links: list[tuple[int, int]] = []
    left: list[int] = []
    right: list[int] = []
    arrow = first_arrow = ""
    for name, after in zip(tokens[::2], [*tokens[1::2], None], strict=False):
        if name.kind != "name" or after is None:
            raise _Malformed(name.offset, f"a name is missing {f'before {name.text!r}' if name.text else 'at the end'}")
        if after.kind == "name":
            raise _Malformed(after.offset, "two names in a row; link them, or quote a name that has spaces")
        right.append(nodes.setdefault(name.text, len(nodes)))
        if after.kind == "colon":
            continue
        links += _links(left, arrow, right)
        left, right, arrow = (right if after.kind == "link" else []), [], after.text
        if after.kind == "link":
            first_arrow = first_arrow or arrow
            if _has_head(arrow) != _has_head(first_arrow):
                raise _Malformed(after.offset, "directed and undirected links are mixed; write +-+ for both ways")
    return PlainGraph(list(nodes), links, _has_head(first_arrow), origin=Origin.FORMULA)


def _has_head(arrow: str) -> bool:
    return bool(arrow.strip("-"))


def _links(left: list[int], arrow: str, right: list[int]) -> list[tuple[int, int]]:
    """Each pair once, so that ``a:b:c -- a:b:c`` is a triangle."""
    pairs = [(u, v) for u, v in itertools.product(left, right) if u != v or len(left) == len(right) == 1]
    if not _has_head(arrow):
        return list({frozenset(pair): pair for pair in reversed(pairs)}.values())[::-1]
    forward = pairs if arrow[-1] in "+>" else []
    backward = [(v, u) for u, v in pairs] if arrow[0] in "+<" else []
    return list(dict.fromkeys(forward + backward))


def _warn_of_hyphens(tokens: list[_Token]) -> None:
    arrows = [place for place, token in enumerate(tokens) if token.kind == "link"]
    tight = [
        place
        for place in arrows
        if tokens[place].text == "-"
        and tokens[place - 1].offset + len(tokens[place - 1].text) + 1 == tokens[place + 1].offset
    ]
    if 0 < len(tight) < len(arrows):
        written = "".join(token.text for token in tokens[tight[0] - 1 : tight[0] + 2])
        warn(f'{written} is read as two linked nodes: write "{written}" for one name, or -- for a link')
