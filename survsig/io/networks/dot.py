"""Read Graphviz's DOT. igraph only writes it, and pydot leaves defaults, groups and `strict` to its caller."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

from survsig import limits
from survsig.errors import InputError, listing, warn
from survsig.structure.plain_graph import PlainGraph, from_named

_TOKEN = re.compile(
    r"""(?P<blank>\s+|//[^\n]*|/\*.*?\*/|(?<![^\n])\#[^\n]*) | (?P<mark>--|->|[{}\[\];,=:+])
    | "(?P<quoted>(?:[^"\\]|\\.)*+)" | <(?P<html>(?:[^<>]|<[^<>]*+>)*+)>
    | (?P<word>-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?![\w.])|[A-Za-z_\x80-\U0010ffff][\w\x80-\U0010ffff]*)
    | (?P<other>\S+)""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_NAME, _END = "a name", "the end of the file"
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
    ways = {attributes.get("dir", "").lower() for _, attributes in parser.links}
    ways = {"none" if way == "both" else way or ("forward" if parser.arrow == "->" else "none") for way in ways}
    if len(ways) > 1 or not ways <= {"none", "forward"}:
        raise InputError("dir= turns some links round or both ways: write each way that a link leads as a -> b")
    links = [(*ends, attributes) for ends, attributes in parser.links]
    return from_named(list(parser.nodes.items()), links, ways == {"forward"})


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
        self._groups: dict[str, list[str]] = {}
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
                nodes = self._groups[name.text] = list(dict.fromkeys(self._groups.get(name.text, []) + nodes))
            return nodes
        nodes = []
        while not nodes or self._takes(","):
            nodes.append(self._name())
            self.nodes.setdefault(nodes[-1], dict(defaults["node"]))
            while self._takes(":"):  # a port only places the line
                self._name()
        return nodes
