"""Read the formats that give a node or a link to a line, and are no tables: TGF, networkx's lists, neighbours."""

import re
from collections.abc import Iterator
from dataclasses import replace

from survsig.errors import InputError
from survsig.io.tables.delimited import split_text
from survsig.structure.graphs.plain_graph import Origin, PlainGraph, as_columns, from_named, from_pairs
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util.names import distinct_names

NETWORKX_NEIGHBOURS = r"#[^\n]*\n# GMT "
_NODE = r"""(\([^()\n]*\)|[^\s,;{}()]+(?:\([^\s()]*\)[^\s,;{}]*)?)"""
_WITH_ATTRIBUTES = re.compile(rf"{_NODE}[\s,;]+{_NODE}(?:[\s,;]+(\{{.*\}}|[-+.0-9eE]+))?")
_DELIMITED = re.compile(r"([^\t,;{}]+)[\t,;] *([^\t,;{}]+)[\t,;] *(\{.*\})")
_ATTRIBUTE = re.compile(
    r"""(['"])(.*?)\1: *(?:'([^']*)'|"([^"]*)"|np\.\w+\('?([^()']*)'?\)|(\[.*?\]|\(.*?\)|[^,{}]*))"""
)


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith("#"):
            yield number, line


def read_edge_list(text: str) -> PlainGraph:
    """What networkx's ``write_edgelist`` writes: two nodes and then a dict."""
    pairs, attributes = [], []
    for number, line in _lines(text):
        if not (link := _WITH_ATTRIBUTES.fullmatch(line) or _DELIMITED.fullmatch(line)):
            raise InputError(
                f"line {number} ({line!r:.60}) is not two nodes and their attributes: if names hold blanks, write the "
                "file with delimiter=','"
            )
        pairs.append((link[1], link[2]))
        found = {key: _value(parts) for _, key, *parts in _ATTRIBUTE.findall(link[3] or "")}
        attributes.append(found if not link[3] or link[3][0] == "{" else {"weight": link[3]})
    graph = replace(from_pairs(pairs), link_attributes=as_columns(attributes))
    warn_of_near_twins(graph.nodes, "nodes", from_cells=True)
    return graph


def _value(parts: list[str]) -> str | None:
    return None if parts[-1] in ("None", "nan") else "".join(parts).removeprefix("np.").removesuffix("_")


def read_neighbours(text: str, header: bool | None) -> PlainGraph:
    """Each line names a node, and then the nodes that it is linked to."""
    lines = [line for _, line in _lines(text)]
    if any(line.endswith("}") for line in lines):
        raise InputError("networkx's lists of several lines to a node are not read: save the network as GraphML")
    if lines and all(line.startswith("(") for line in lines):
        rows = [re.findall(r"\([^()]*\)", line) or [""] for line in lines]
    else:
        # The first node may be set off by a colon, and one cell may hold all its neighbours.
        body = re.sub(r"(?m)^([^:,;\t\n]+):(?:[ \t]+|$)", r"\1,", "\n".join(lines))
        rows = [row.cells for row in split_text(body, next((mark for mark in "\t,;| " if mark in body), ""))[0]]
        nodes = {row[0] for row in rows}
        rows = [[row[0], *(name for cell in row[1:] for name in _names_in(cell, nodes))] for row in rows]
    if header is None and rows:
        header = any(re.search(r"(?i)neighbou?r|adjacent|connect|^(node|from)$", cell) for cell in rows[0])
    rows = rows[1:] if header else rows
    if not all(row[0] for row in rows):
        raise InputError("a line begins with no node: name the node, and then its neighbours")
    firsts = {row[0] for row in rows}
    if re.match(NETWORKX_NEIGHBOURS, text) and (len(firsts) < len(rows) or not all(map(firsts.issuperset, rows))):
        raise InputError("networkx gives each node one line, so names here hold blanks: write it with delimiter=','")
    graph = from_pairs(((row[0], other) for row in rows for other in row[1:]), (row[0] for row in rows))
    warn_of_near_twins(graph.nodes, "nodes", from_cells=True)
    return graph


def _names_in(cell: str, nodes: set[str]) -> list[str]:
    if cell in nodes:
        return [cell]
    names = [name.strip(" '") for name in re.split(r"[,;|]", cell.strip("[]"))]
    if len(names) == 1 and not nodes.isdisjoint(cell.split()):
        return cell.split()
    return list(filter(None, names))


def tgf_parts(text: str) -> tuple[list[list[str]], list[list[str]]] | None:
    """The lines above and below the one that holds only #, each split into its ids and its label."""
    parts = re.split(r"(?m)^[ \t]*#[ \t]*$", text)
    if len(parts) != 2:
        return None
    nodes = [line.split(None, 1) for _, line in _lines(parts[0])]
    return nodes, [line.split(None, 2) for _, line in _lines(parts[1])]


def is_tgf(text: str) -> bool:
    if not (parts := tgf_parts(text)) or not all(parts):
        return False
    ids = {node[0] for node in parts[0]}
    are_links = all(len(node) > 1 and node[1].split()[0] in ids for node in parts[0])
    return len(ids) == len(parts[0]) and not are_links and all(ids.issuperset(link[:2]) for link in parts[1])


def read_tgf(text: str) -> PlainGraph:
    """The Trivial Graph Format does not say whether its links are directed."""
    if not (parts := tgf_parts(text)):
        raise InputError("TGF needs its nodes, one line that holds only #, and then its links")
    nodes, links = parts
    if short := [link for link in links if len(link) < 2]:
        raise InputError(f"the link {short[0][0]!r:.40} has only one end: give each link the ids of two nodes")
    distinct_names((node[0] for node in nodes), "node")
    graph = from_named(
        [(node[0], {"label": "".join(node[1:]) or None}) for node in nodes],
        [(link[0], link[1], {"label": "".join(link[2:]) or None}) for link in links],
    )
    return replace(graph, origin=Origin.ROWS)
