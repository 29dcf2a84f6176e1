"""Read a network of SNDlib, in its native format or as XML. Demands are traffic, and no links."""

import re

from survsig.errors import InputError
from survsig.io.xml_text import parse_xml
from survsig.structure.plain_graph import PlainGraph, from_named

_NAME = r"([^\s()]+)"
_ENTRIES = {
    "NODES": re.compile(rf"{_NAME}(?:\s*\(\s*{_NAME}\s+{_NAME}\s*\))?"),
    "LINKS": re.compile(rf"{_NAME}\s*\(\s*{_NAME}\s+{_NAME}\s*\)[-+.\deE\s]*(?:\([^()]*\))?"),
}


def read_sndlib(text: str) -> PlainGraph:
    nodes, links = _from_xml(text) if text.lstrip().startswith("<") else _from_native(text)
    of_nodes = [(name, {"longitude": x, "latitude": y}) for name, x, y in nodes]
    return from_named(of_nodes, [(tail, head, {"name": name}) for name, tail, head in links])


_Entries = list[tuple[str | None, ...]]


def _from_xml(text: str) -> tuple[_Entries, _Entries]:
    root = parse_xml(text)

    def entries(kind: str, *parts: str) -> _Entries:
        elements = root.findall(f"{{*}}networkStructure/{{*}}{kind}s/{{*}}{kind}")
        return [(own.get("id"), *(own.findtext(f".//{{*}}{part}", "").strip() for part in parts)) for own in elements]

    return entries("node", "x", "y"), entries("link", "source", "target")


def _from_native(text: str) -> tuple[_Entries, _Entries]:
    found: dict[str, _Entries] = {}
    section = None
    for number, line in enumerate((line.partition("#")[0].strip() for line in text.split("\n")), 1):
        if section is None:
            if opening := re.match(r"(NODES|LINKS)\s*\(", line):
                if (section := opening[1]) in found or line[opening.end() :]:
                    raise InputError(f"line {number}: {section} must open once, on a line of its own")
                found[section] = []
        elif line == ")":
            section = None
        elif entry := _ENTRIES[section].fullmatch(line):
            found[section].append(entry.groups())
        elif line:
            raise InputError(f"line {number} ({line!r:.60}) is no entry of {section}: write one to a line")
    if section is not None or len(found) < len(_ENTRIES):
        raise InputError("it needs the sections NODES ( ... ) and LINKS ( ... ), each closed: it may be cut short")
    return found["NODES"], found["LINKS"]
