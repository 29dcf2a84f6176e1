"""Text that splits into rows like a list of links, but is more likely something else."""

import re
from collections.abc import Sequence

from survsig.errors import InputError
from survsig.io.tables.delimited import Row
from survsig.structure.graphs.link_columns import usual_ends

_CONFIRM = "confirm that it lists links with header=False (--no-header)"
_HEADING = re.compile(r"(?i)from|source|src|origin|node ?(1|a)|from.?(node|bus)")


def refuse_other_layouts(rows: Sequence[Row], delimiter: str | None) -> None:
    """For a table that shows no header, and whose caller has not said header=False."""
    first, links = rows[0], rows[1:]
    if len(links) > 1 and all(map(str.isdigit, first.cells[:2])) and _counts_the_rest(first, links):
        raise InputError(
            f"line {first.line} could count the nodes and the links: say header=True (--header) or header=False "
            "(--no-header). If the other lines list neighbours, as in METIS, save the network as a list of links"
        )
    if len(first.cells) == 2:
        return
    nodes = {cell for row in rows for cell in row.cells[:2]}
    beyond = {cell for row in rows for cell in row.cells[2:]}
    further = beyond - {""}
    is_named = any(not cell.isdigit() for cell in further & nodes)
    has_lone_nodes = any(row.filled == 1 for row in rows)
    if ("" in beyond and further and (further <= nodes or is_named or has_lone_nodes)) or first.cells[0].endswith(":"):
        blanks = "; put quotes around names that hold blanks" if delimiter == " " else ""
        raise InputError(
            "its rows could each list a node's neighbours: say so with format='neighbours' (--format neighbours)"
            f"{blanks}; or {_CONFIRM}"
        )
    if delimiter == " " and "" in beyond and any(not re.search(r"[0-9]", cell) for cell in further):
        short = next(row for row in rows if not row.cells[-1])
        long = next(row for row in rows if row.cells[-1])
        if not _is_joined(rows):
            raise InputError(
                f"line {long.line} has more words than line {short.line}: put quotes around names that hold blanks, "
                f"or {_CONFIRM}"
            )


def _counts_the_rest(first: Row, links: Sequence[Row]) -> bool:
    sizes = [cell for cell in first.cells if cell]
    if str(len(links)) not in sizes:
        return False
    nodes = {cell for row in links for cell in row.cells[:2]} - {""}
    if len(links) > 2 and sizes[:2] == [str(len(nodes)), str(len(links))]:
        return True
    if all(row.filled != len(sizes) for row in links):
        return True
    # Matrix Market gives rows, columns and entries. METIS gives nodes and links, and then a line for each node.
    is_metis = sizes[0] == str(len(links)) and 2 * int(sizes[1]) == sum(row.filled for row in links)
    return (sizes[0] == sizes[1] and sizes[2:] == [str(len(links))]) or (
        is_metis and len(links) > 2 and _is_mutual(links)
    )


def _is_mutual(rows: Sequence[Row]) -> bool:
    pairs = {(str(node), other) for node, row in enumerate(rows, 1) for other in row.cells if other}
    return all((other, node) in pairs for node, other in pairs)


def _is_joined(rows: Sequence[Row]) -> bool:
    import igraph

    return bool(igraph.Graph.TupleList(row.cells[:2] for row in rows).is_connected())


def refuse_second_table(rows: Sequence[Row]) -> None:
    """Such as a table of nodes and then one of links."""
    headings = {cell for cell in {cell for row in rows for cell in row.cells[:2]} if _HEADING.fullmatch(cell)}
    for row in rows if headings else ():
        if not headings.isdisjoint(row.cells[:2]) and (ends := usual_ends(row.cells)):
            uses = [sum(end in other.cells for other in rows) for end in ends]
            if uses == [1, 1] and len(rows) > 1:
                raise InputError(
                    f"line {row.line} looks like the header of a second table: keep just the table of links"
                )
