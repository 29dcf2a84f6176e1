"""Read the buses, branches and DC lines of a MATPOWER case. The file is a program, and is not run."""

import re
from collections.abc import Iterator
from dataclasses import replace

from survsig.errors import InputError
from survsig.structure.graphs.plain_graph import PlainGraph, from_named

_BUS_TYPES = {1: "PQ", 2: "PV", 3: "reference", 4: "isolated"}
_BUS_COLUMNS = {"area": 6, "baseKV": 9, "zone": 10}
_ISOLATED = 4
_REACTANCE, _RATIO, _STATUS, _DC_STATUS = 3, 8, 10, 2
_READ = ("bus", "branch", "dcline")
# Generation, costs, limits and names: none of these joins or parts two buses.
_HARMLESS = re.compile(
    r"gen\w*|\w*cost|areas|\w*names?|reserves|if|softlims|load\w*|shunt\w*|storage|order|[AluNH]|Cw|fparm|z[0lu]"
)
_JOINS_BUSES = re.compile(r"(?i)branch|line|link|switch|breaker|conv|xfmr|trafo|transformer|cable")
_TABLE = re.compile(r"(?<![\w.])(?:\w+\.)?(\w+)((?:\.\w+)*)\s*=\s*\[([^\[\]]*)\](?=[ \t]*(?:[;,\n]|$))")
# Published cases convert the units of these after the tables, which leaves the network as it is.
_CONVERTED = re.compile(r"\(\s*:\s*,[\s\[]*(?:(?:BR_[RXB]|RATE_[ABC]|[PQ]D|[GB]S|V(?:M|A|MAX|MIN))[\s,\]]*)+\)")
_ASSIGNMENT = re.compile(r"(.*?)(?<![=<>~!])=(?!=)")
_KEYWORDS = ("table", "end", "endif", "endfor", "endfunction", "else", "return", "define_constants")
_SAVE_AGAIN = "save the case again with savecase"


def read_matpower(text: str) -> PlainGraph:
    code = re.sub(r"(?ms)^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$", "", text) if "%{" in text else text
    tables, statements = _tables_and_statements(re.sub(r"\.\.\..*\n", " ", re.sub(r"[%#].*", "", code)))
    for name in ("bus", "branch"):
        if name not in tables:
            raise _not_set_once(name)
    _refuse_changes(statements)
    nodes = [(row[0], _of_bus(row)) for row in _matrix(tables, "bus", max(_BUS_COLUMNS.values()) + 1)]
    links = [(row[0], row[1], _of_branch(row)) for row in _matrix(tables, "branch", _STATUS + 1)]
    for row in _matrix(tables, "dcline", _DC_STATUS + 1):
        links.append((row[0], row[1], {"kind": "dc line", "status": int(row[_DC_STATUS] > 0)}))
    buses = {number for number, _ in nodes}
    leftovers = {
        name: f"mpc.{name} may join or part buses, and is not read: write any links in it as branches"
        for name, table in tables.items()
        if name not in _READ and not _HARMLESS.fullmatch(name) and _may_hold_links(name, table, buses)
    }
    return replace(from_named(nodes, links), leftovers=leftovers)


def _of_bus(row: list[float]) -> dict[str, object]:
    columns = {name: row[place] for name, place in _BUS_COLUMNS.items()}
    return {"bus_type": _BUS_TYPES.get(int(row[1])), **columns, "isolated": row[1] == _ISOLATED}


def _of_branch(row: list[float]) -> dict[str, object]:
    return {"kind": "transformer" if row[_RATIO] else "line", "x": row[_REACTANCE], "status": int(row[_STATUS] != 0)}


def _not_set_once(name: str) -> InputError:
    return InputError(f"it must set mpc.{name} once, to a plain table of numbers: {_SAVE_AGAIN}")


def _tables_and_statements(code: str) -> tuple[dict[str, str], list[str]]:
    """The tables by name, and the rest of the program, in which "table" marks where the buses or branches stood."""
    tables: dict[str, str] = {}

    def taken(table: re.Match[str]) -> str:
        if table[1] in _READ and (table[1] in tables or table[2]):
            raise _not_set_once(table[1])
        tables[table[1]] = table[3]
        return "table" if table[1] in _READ else ""

    rest = _TABLE.sub(taken, code)
    rest = re.sub(r"\{[^{}]*\}|(?<![\w)\]])'[^'\n]*'", "''", rest)
    return tables, list(filter(None, _statements(rest)))


def _statements(code: str) -> Iterator[str]:
    depth = start = 0
    for mark in re.finditer(r"[][();,\n]", code):
        depth += (mark[0] in "[(") - (mark[0] in "])")
        if depth <= 0 and mark[0] in ";,\n":
            yield " ".join(code[start : mark.start()].split())
            depth, start = 0, mark.end()
    if depth > 0:
        raise InputError("a bracket is never closed: the file may be cut short")
    yield code[start:].strip()


def _refuse_changes(statements: list[str]) -> None:
    """Every statement is shown to leave the network as its tables give it."""
    case = next((found[1] for own in statements if (found := re.match(r"function\s+(\w+)\s*=", own))), "mpc")
    has_begun = False
    for statement in statements:
        has_begun |= statement == "table"
        if statement.startswith("function"):
            continue
        if not (assignment := _ASSIGNMENT.match(statement)):
            # A bare word may be a script, which can change anything.
            is_call = re.fullmatch(r"\w+|(eval\w*|run|load|assignin)\b.*", statement)
            is_harmless = not (is_call and has_begun) or statement in _KEYWORDS
        elif target := re.search(rf"(?<![\w.])(?:\w+\.)?({'|'.join(_READ)})\s*(\(.*|)$", assignment[1].strip()):
            if not target[2]:
                raise _not_set_once(target[1])
            is_harmless = bool(_CONVERTED.fullmatch(target[2]))
        else:
            is_harmless = not (has_begun and re.match(rf"(\[[^\]]*)?\b({case}|mpc)\b(?!\.\w)", assignment[1]))
        if not is_harmless:
            raise InputError(f"{statement!r:.60} may change the network, and code is not run: {_SAVE_AGAIN}")


def _may_hold_links(name: str, table: str, buses: set[float]) -> bool:
    rows = _rows(table)
    if not rows or _JOINS_BUSES.search(name):
        return bool(rows)
    numbers = {str(int(bus)) for bus in buses}
    return any(all(len(row) > at + 1 and numbers.issuperset(row[at : at + 2]) for row in rows) for at in (0, 1))


def _rows(table: str) -> list[list[str]]:
    return list(filter(None, map(str.split, table.replace(",", " ").replace(";", "\n").split("\n"))))


def _matrix(tables: dict[str, str], name: str, least_columns: int) -> list[list[float]]:
    written = _rows(tables.get(name, ""))
    rows = []
    for number, entries in enumerate(written, 1):
        try:
            row = list(map(float, entries[:least_columns]))
            int(sum(row[:2]))
        except (ValueError, OverflowError):
            row = []
        if len(row) < least_columns or len(entries) != len(written[0]):
            raise InputError(
                f"row {number} of mpc.{name} needs as many plain numbers as the others, {least_columns} or more"
            )
        rows.append(row)
    return rows
