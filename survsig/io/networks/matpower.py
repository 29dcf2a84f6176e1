"""Read the buses and branches of a MATPOWER case. The file is a program, and is not run."""

import re

from survsig.errors import InputError, listing, warn
from survsig.names import as_name
from survsig.structure.plain_graph import PlainGraph, from_named

_BUS_TYPES = {1: "PQ", 2: "PV", 3: "reference", 4: "isolated"}
_BUS_COLUMNS = {"area": 6, "baseKV": 9, "zone": 10}
_REACTANCE, _RATIO, _STATUS = 3, 8, 10
# Published cases convert the units of these after the tables, which leaves the network as it is.
_CONVERTED = re.compile(r"\(\s*:\s*,[\s\[]*(?:(?:BR_[RXB]|RATE_[ABC]|[PQ]D|[GB]S|V(?:M|A|MAX|MIN))[\s,\]]*)+\)")


def read_matpower(text: str) -> PlainGraph:
    code = re.sub(r"(?ms)^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$", "", text)
    code = re.sub(r"\.\.\..*\n", " ", re.sub(r"[%#].*", "", code))
    nodes = [
        (row[0], {"bus_type": _BUS_TYPES.get(int(row[1])), **{key: row[at] for key, at in _BUS_COLUMNS.items()}})
        for row in _matrix(code, "bus", max(_BUS_COLUMNS.values()) + 1)
    ]
    branches = _matrix(code, "branch", _STATUS + 1)
    if idle := ["--".join(as_name(bus, "a bus") for bus in row[:2]) for row in branches if not row[_STATUS]]:
        warn(f"the branches {listing(idle)} are out of service, and are left out")
    links = [
        (row[0], row[1], {"kind": "transformer" if row[_RATIO] else "line", "x": row[_REACTANCE]})
        for row in branches
        if row[_STATUS]
    ]
    return from_named(nodes, links)


def _matrix(code: str, name: str, least_columns: int) -> list[list[float]]:
    tables = re.findall(rf"(?<![\w.])(?:\w+\.)?{name}\s*=\s*(?:\[([^\[\]]*)\](?=\s*(?:;|\n|$)))?", code)
    if len(tables) != 1 or not tables[0]:
        raise InputError(f"it must set mpc.{name} once, to a plain table of numbers: save the case again with savecase")
    for change in re.finditer(rf"(?<![\w.])(?:\w+\.)?{name}\s*(\([^=;\n]*\))\s*=(?!=)", code):
        if not _CONVERTED.fullmatch(change[1]):
            raise InputError(
                f"{change[0]!r:.60} changes a table, and code is not run: save the case again with savecase"
            )
    rows: list[tuple[list[float], int]] = []
    for number, entries in enumerate(
        filter(None, (r.replace(",", " ").split() for r in re.split("[;\n]", tables[0]))), 1
    ):
        try:
            row = list(map(float, entries[:least_columns]))
            int(sum(row[:2]))
        except (ValueError, OverflowError):
            row = []
        if len(row) < least_columns or len(entries) != (rows[0][1] if rows else len(entries)):
            raise InputError(
                f"row {number} of mpc.{name} needs as many plain numbers as the others, {least_columns} or more"
            )
        rows.append((row, len(entries)))
    return [row for row, _ in rows]
