"""Read a network of SNDlib, in its native format or as XML. Demands are traffic, and no links."""

import re
from dataclasses import replace

from survsig.errors import InputError
from survsig.structure.graphs.plain_graph import PlainGraph, from_named
from survsig.util.xml_text import parse_xml, tag

_NAME = r"([^\s()]+)"
_HARMLESS = ("META", "DEMANDS", "ADMISSIBLE_PATHS")
_ENTRIES = {
    "NODES": re.compile(rf"{_NAME}(?:\s*\(\s*{_NAME}\s+{_NAME}\s*\))?"),
    "LINKS": re.compile(rf"{_NAME}\s*\(\s*{_NAME}\s+{_NAME}\s*\)[-+.\deE\s]*(?:\([^()]*\))?"),
}


def read_sndlib(text: str) -> PlainGraph:
    nodes, links, unknown = _from_xml(text) if text.lstrip().startswith("<") else _from_native(text)
    of_nodes = [(name, {"longitude": x, "latitude": y}) for name, x, y in nodes]
    graph = from_named(of_nodes, [(tail, head, {"name": name}) for name, tail, head in links])
    reason = "the section {} is not part of SNDlib, and is not read: move any links in it to the others"
    return replace(graph, leftovers={name: reason.format(name) for name in unknown})


_Entries = list[tuple[str | None, ...]]


def _from_xml(text: str) -> tuple[_Entries, _Entries, list[str]]:
    root = parse_xml(text)

    def entries(kind: str, *parts: str) -> _Entries:
        elements = root.findall(f"{{*}}networkStructure/{{*}}{kind}s/{{*}}{kind}")
        if len(elements) < sum(tag(own).lower() == kind for own in root.iter()):
            raise InputError(f"a <{kind}> would be passed over: write each inside <networkStructure> and <{kind}s>")
        return [(own.get("id"), *(own.findtext(f".//{{*}}{part}", "").strip() for part in parts)) for own in elements]

    unknown = [tag(part) for part in root.iterfind("{*}networkStructure/*") if tag(part) not in ("nodes", "links")]
    unknown += [tag(part) for part in root.iterfind("{*}networkStructure/{*}links/*") if tag(part) != "link"]
    return entries("node", "x", "y"), entries("link", "source", "target"), unknown


def _from_native(text: str) -> tuple[_Entries, _Entries, list[str]]:
    found: dict[str, _Entries] = {}
    unknown = []
    section, depth = None, 0
    for number, line in enumerate((line.partition("#")[0].strip() for line in text.split("\n")), 1):
        if not line or line.startswith("?"):
            continue
        if depth > 0:
            depth += line.count("(") - line.count(")")
        elif section is None and (opening := re.match(r"(NODES|LINKS)\s*\(", line)):
            if (section := opening[1]) in found or line[opening.end() :]:
                raise InputError(f"line {number}: {section} must open once, on a line of its own")
            found[section] = []
        elif section is None and (opening := re.fullmatch(rf"({'|'.join(_HARMLESS)})\s*\(.*|(\w+)\s*\(", line)):
            unknown += [opening[2]] if opening[2] else []
            depth = line.count("(") - line.count(")")
        elif section is None:
            if "(" in line:
                raise InputError(f"line {number} ({line!r:.60}) stands in no section: move it into one, or remove it")
        elif line == ")":
            section = None
        elif entry := _ENTRIES[section].fullmatch(line):
            found[section].append(entry.groups())
        else:
            raise InputError(f"line {number} ({line!r:.60}) is no entry of {section}: write one to a line")
    if section is not None or len(found) < len(_ENTRIES):
        raise InputError("it needs the sections NODES ( ... ) and LINKS ( ... ), each closed: it may be cut short")
    return found["NODES"], found["LINKS"], unknown
