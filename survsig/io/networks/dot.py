"""Read Graphviz's DOT. igraph only writes it, and pydot leaves defaults, groups and `strict` to its caller."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple, NoReturn

from survsig.errors import InputError, listing, warn
from survsig.structure.graphs.plain_graph import PlainGraph, Way, from_named
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util import limits

_TOKEN = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|/\*.*?\*/|(?<![^\n])\#[^\n]*) | (?P<mark>--|->|[{}\[\];,=:+])
    | "(?P<quoted>(?:[^"\\]|\\.)*+)" | <(?P<html>(?:[^<>]|<[^<>]*+>)*+)>
    | (?P<word>-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?![\w.])|[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*)
    | (?P<other>\S+)""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "a name", "the end of the file"
_WAYS = {"forward": Way.FORWARD, "back": Way.BACKWARD, "both": Way.BOTH, "none": Way.BOTH}
Attributes = dict[str, str]


class _Token(NamedTuple):
    kind: str
    text: str
    line: int


def read_dot(text: str) -> PlainGraph:
    parser = _Parser(list(_tokens(text)))
    if hidden := [parser.arrow.join(ends) for ends, own in parser.links if "invis" in own.get("style", "")]:
        warn(f"the invisible links {listing(hidden)} only shape the picture, and are left out")
        parser.links = [link for link in parser.links if "invis" not in link[1].get("style", "")]
    warn_of_near_twins(parser.nodes, "nodes")
    is_digraph = parser.arrow == "->"
    written = [own.get("dir", "").lower() or ("forward" if is_digraph else "none") for _, own in parser.links]
    if unknown := [way for way in written if way not in _WAYS]:
        raise InputError(f"dir={unknown[0]!r:.40} is not known: choose from {listing(_WAYS)}")
    ways = [_WAYS[way] for way in written]
    graph = from_named(
        list(parser.nodes.items()), [(*ends, own) for ends, own in parser.links], set(ways) == {Way.FORWARD}
    )
    return replace(
        graph,
        ways=ways if any("dir" in own for _, own in parser.links) else None,
        direction_doubt=_doubt_of_arrows(parser, written),
        leftovers=_links_to_clusters(parser),
    )


def _doubt_of_arrows(parser: "_Parser", ways: list[str]) -> str | None:
    """``arrowhead`` changes how a link looks, and not where it leads."""
    headless = [
        parser.arrow.join(ends)
        for (ends, own), way in zip(parser.links, ways, strict=True)
        if way == "forward" and own.get("arrowhead") == "none"
    ]
    if not headless:
        return None
    return (
        f"the links {listing(headless)} are drawn with no arrow, but are read as one-way: give them dir=none, say "
        "directed=False (--no-directed) if all links lead both ways, or confirm with directed=True (--directed)"
    )


def _links_to_clusters(parser: "_Parser") -> dict[str, str]:
    found = {}
    for ends, own in parser.links:
        for key in own.keys() & {"lhead", "ltail"}:
            found[key] = (
                f"{parser.arrow.join(ends)!r} is drawn to the cluster {own[key]!r}, but is read as a link between "
                "just those two nodes: write a link for each node that it reaches"
            )
    for name in (name for name in parser.groups if name.startswith("cluster") and name in parser.nodes):
        found[name] = f"{name!r} is read as a node, and not as the cluster of that name: link the nodes in the cluster"
    return found


def _tokens(text: str) -> Iterator[_Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        if kind == "other":
            raise InputError(
                f"line {line}: {match[0]!r:.40} is not valid DOT: put such a name in quotes, and close them"
            )
        if kind == "mark" or (kind == "word" and match[0].lower() in _KEYWORDS):
            yield _Token(match[0].lower(), match[0], line)
        elif kind != "blank":
            yield _Token(_NAME, match[kind].replace("\\\n", "").replace('\\"', '"'), line)
        line += match[0].count("\n")
    yield _Token(_END, "", line)


class _Parser:
    def __init__(self, tokens: list[_Token]) -> None:
        self._waiting = tokens[::-1]
        self.nodes: dict[str, Attributes] = {}
        self.links: list[tuple[tuple[str, str], Attributes]] = []
        self._strict: dict[object, Attributes] | None = {} if self._takes("strict") else None
        self.groups: dict[str, list[str]] = {}
        self.arrow = "--" if self._expected("graph", "digraph").kind == "graph" else "->"
        self._takes(_NAME)
        self._body({"node": {}, "edge": {}}, 0)
        self._expected(_END)

    def _is_next(self, *kinds: str) -> bool:
        return self._waiting[-1].kind in kinds

    def _takes(self, *kinds: str) -> _Token | None:
        return self._waiting.pop() if self._is_next(*kinds) else None

    def _expected(self, *kinds: str) -> _Token:
        return self._takes(*kinds) or self._refuse(" or ".join(kinds))

    def _refuse(self, wanted: str) -> NoReturn:
        token = self._waiting[-1]
        raise InputError(f"line {token.line}: DOT needs {wanted} where it has {token.text or token.kind!r:.40}")

    def _name(self) -> str:
        text = self._expected(_NAME).text
        while self._takes("+"):
            text += self._expected(_NAME).text
        return text

    def _attributes(self) -> Attributes:
        found = {}
        while self._takes("["):
            while not self._takes("]"):
                key = self._name()
                self._expected("=")
                found[key] = self._name()
                self._takes(",", ";")
        return found

    def _body(self, inherited: dict[str, Attributes], depth: int) -> list[str]:
        """The nodes that it mentions."""
        limits.require_at_most(depth, limits.NESTING, "levels of nesting")
        defaults, mentioned = {kind: dict(own) for kind, own in inherited.items()}, []
        self._expected("{")
        while not self._takes("}"):
            if token := self._takes("graph", "node", "edge"):
                defaults.get(token.kind, {}).update(self._attributes())
            elif self._is_next(_NAME) and self._waiting[-2].kind == "=":
                del self._waiting[-2:]
                self._name()
            else:
                mentioned += self._chain(defaults, depth)
            self._takes(";")
        return list(dict.fromkeys(mentioned))

    def _chain(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        groups = [self._group(defaults, depth)]
        while self._is_next("--", "->"):
            self._expected(self.arrow)
            groups.append(self._group(defaults, depth))
        own = self._attributes()
        for node in groups[0] if len(groups) == 1 else ():
            self.nodes[node].update(own)
        for tails, heads in itertools.pairwise(groups):
            limits.require_at_most(len(self.links) + len(tails) * len(heads), limits.ROWS, "links")
            for ends in itertools.product(tails, heads):
                self._link(ends, defaults["edge"], own)
        return [node for group in groups for node in group]

    def _link(self, ends: tuple[str, str], defaults: Attributes, own: Attributes) -> None:
        attributes = {**defaults, **own}
        if self._strict is not None:
            earlier = self._strict.setdefault(ends if self.arrow == "->" else frozenset(ends), attributes)
            if earlier is not attributes:
                earlier.update(own)
                return
        self.links.append((ends, attributes))

    def _group(self, defaults: dict[str, Attributes], depth: int) -> list[str]:
        if self._is_next("subgraph", "{"):
            name = self._takes("subgraph") and self._takes(_NAME)
            nodes = self._body(defaults, depth + 1)
            if name:  # a subgraph may be opened again
                nodes = self.groups[name.text] = list(dict.fromkeys(self.groups.get(name.text, []) + nodes))
            return nodes
        nodes = []
        while not nodes or self._takes(","):
            nodes.append(self._name())
            self.nodes.setdefault(nodes[-1], dict(defaults["node"]))
            while self._takes(":"):  # a port only places the line
                self._name()
        return nodes
