"""Tables that parse as a list of links, but are more likely something else."""

from collections import Counter
from collections.abc import Sequence

from survsig.errors import InputError, listing, warn
from survsig.io.numerals import PLACEHOLDERS
from survsig.io.rows import Row
from survsig.structure.link_columns import bare
from survsig.structure.plain_graph import PlainGraph

_SERVICE_HEADINGS = ("status", "state", "inservice", "active", "enabled")
_OUT_OF_SERVICE = {"0", "false", "no", "off", "out", "open", "inactive", "planned"}


def refuse_other_layouts(rows: Sequence[Row]) -> None:
    """For a table that shows no header, and whose caller has not said header=False."""
    first, links = rows[0], rows[1:]
    if len(first.cells) == len(rows) > 2 and {cell for row in rows for cell in row.cells} <= {"0", "1"}:
        raise InputError("it looks like an adjacency matrix: list one link to a row, or confirm with header=False")
    nodes = {cell for row in links for cell in row.cells[:2]}
    if len(links) > 2 and first.cells[:2] == [str(len(nodes)), str(len(links))]:
        raise InputError(
            f"line {first.line} could count the nodes and the links: say header=True (--header) or header=False"
        )
    beyond = {cell for row in rows for cell in row.cells[2:]}
    if "" in beyond and len(beyond) > 1 and beyond - {""} <= nodes | set(first.cells[:2]):
        raise InputError(
            "its rows could each list a node's neighbours: list one link to a row, or confirm with header=False"
        )


def weigh_links(graph: PlainGraph, directed: bool | None) -> None:
    if blank := [node for node in graph.nodes if node.casefold() in PLACEHOLDERS]:
        warn(f"{listing(blank)} is read as a node: if it stands for a missing end, remove its rows")
    for name, entries in graph.link_attributes.items():
        values = {str(entry).casefold() for entry in entries}
        if directed is None and "directed" in values and values <= {"directed", "undirected"}:
            raise InputError(
                f"the column {name!r} calls links directed: say directed=True (--directed) or directed=False"
            )
        if bare(name) in _SERVICE_HEADINGS and (idle := sorted(values & _OUT_OF_SERVICE)):
            warn(f"links with {listing(idle)} in the column {name!r} count like all others: remove idle ones")
    counts = Counter(link for link in graph.links if link[0] != link[1])
    if (
        directed is None
        and len(counts) > 2
        and all(counts[head, tail] == count for (tail, head), count in counts.items())
    ):
        warn(
            "every link is listed in both directions, which is read as two parallel links: list each once, or say "
            "directed=True (--directed); confirm with directed=False"
        )
