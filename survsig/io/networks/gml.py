"""Read GML. igraph's reader drops nested attributes, where yEd keeps its arrows, and the order of a link's ends."""

import html
import re
from dataclasses import replace
from typing import Any, NoReturn

from survsig.errors import InputError
from survsig.io.networks.arrows import way_of_arrows
from survsig.structure.graphs.plain_graph import PlainGraph, Way, from_named
from survsig.util import limits

# A key with its value, a closing bracket, a comment, or anything else.
_ITEM = re.compile(r'\s*(?:([A-Za-z_]\w*)\s*(\[|"[^"]*"|(?<=\s)[^\s\[\]"]+)|(\])|#[^\n]*|(\S+))')
_ENTITY = re.compile(r"&#?\w{1,8};")
_ENDS = ("id", "source", "target")
Record = dict[str, Any]


def read_gml(text: str) -> PlainGraph:
    document = _parsed(text)
    if len(graphs := document.get("graph", [])) != 1:
        raise InputError(f"it holds {'more than one' if graphs else 'no'} graph: keep one to a file")
    graph = graphs[0]
    nodes, edges = graph.get("node", []), graph.get("edge", [])
    _refuse_strays(document, graph)
    if (directed := graph.get("directed", 0)) not in (0, 1):
        _refuse(f"directed is {directed!r:.40}, and must be 0 or 1")
    if any("source" not in edge or "target" not in edge for edge in edges):
        _refuse("an edge has no source or no target")
    ways = _drawn_ways(edges, str(document.get("Creator", "")))
    # A group of yEd is a box around nodes, unless a link ends at it.
    ends = {edge[end] for edge in edges for end in ("source", "target")} if any("isGroup" in n for n in nodes) else ()
    named = [(node.get("id"), _flat(node)) for node in nodes if not node.get("isGroup") or node.get("id") in ends]
    links = [(edge.pop("source"), edge.pop("target"), _flat(edge)) for edge in edges]
    try:
        plain = from_named(named, links, bool(directed))
    except InputError as error:
        _refuse(str(error))
    return replace(plain, ways=ways if directed else None)


def _refuse(reason: str) -> NoReturn:
    raise InputError(f"it is not valid GML: {reason}") from None


def _parsed(text: str) -> Record:
    """Each bracket becomes a record, in a list under its key."""
    record: Record = {}
    outer: list[Record] = []
    for key, value, closing, other in _ITEM.findall(text.rstrip()):
        if value == "[":
            limits.require_at_most(len(outer) + 1, limits.NESTING, "levels of nesting")
            outer.append(record)
            if not isinstance(record.setdefault(key, []), list):
                record[key] = []
            record[key].append(record := {})
        elif key:
            if key in record and (
                isinstance(record[key], list) or (key in _ENDS and record[key] != _value(key, value))
            ):
                _refuse(f"{key} is given twice in one bracket")
            record[key] = _value(key, value)
        elif closing and outer:
            record = outer.pop()
        elif closing or other:
            _refuse(f"{closing or other!r:.40} is out of place")
    if outer:
        _refuse("a bracket is never closed, so the file may be cut short")
    return record


def _value(key: str, text: str) -> str | float:
    if key in ("graph", "node", "edge"):
        _refuse(f"{key} needs a bracket, and has {text:.40}")
    if text[0] == '"':
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text[1:-1]) if "&" in text else text[1:-1]
    try:
        return float(text)
    except ValueError:
        _refuse(f"{key} is {text:.40}, which is neither a number nor in quotes")


def _refuse_strays(document: Record, graph: Record) -> None:
    """Nodes and edges count only directly inside the graph, and in lower case."""
    waiting = [document]
    for record in waiting:
        for key, value in record.items():
            if isinstance(value, list):
                is_edge = any("source" in part and "target" in part for part in value)
                is_stray = key.lower() in ("node", "edge") or (is_edge and (record is graph or record is document))
                if is_stray and not (record is graph and key in ("node", "edge")):
                    _refuse(f"{key} [ ... ] would be passed over: write node and edge directly inside graph [ ... ]")
                waiting += value


def _flat(record: Record) -> Record:
    """With the values of nested brackets, except for those that only draw it."""
    for key in [key for key, value in record.items() if isinstance(value, list)]:
        parts = record.pop(key)
        for name, value in parts[0].items() if "graphics" not in key.lower() else ():
            if not isinstance(value, list):
                record[f"{key}.{name}"] = value
    return record


def _drawn_ways(edges: list[Record], creator: str) -> list[Way] | None:
    """yEd calls every graph directed, and shows by its arrows what was meant."""
    if "yfiles" not in creator.lower() or not any("graphics" in edge for edge in edges):
        return None
    ways = []
    for edge in edges:
        drawn = edge["graphics"][0] if isinstance(edge.get("graphics"), list) else {}
        at_source = "sourceArrow" in drawn or drawn.get("arrow") in ("first", "both")
        at_target = "targetArrow" in drawn or drawn.get("arrow") in ("last", "both")
        ways.append(way_of_arrows(at_source, at_target))
    return ways
