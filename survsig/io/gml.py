"""Read GML, through igraph."""

import re
import tempfile
import warnings
from pathlib import Path

from survsig.errors import InputError
from survsig.structure.plain_graph import PlainGraph, from_igraph


def read_gml(text: str) -> PlainGraph:
    import igraph

    if len(re.findall(r"(?<!\w)graph\s*\[", re.sub(r'"[^"]*"|(?m:^#.*)', "", text))) > 1:
        raise InputError("it holds more than one graph: keep one to a file")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # about nested attributes, such as graphics
        path = Path(folder, "graph.gml")
        path.write_bytes(text.encode())
        try:
            graph = igraph.Graph.Read_GML(str(path))
        except igraph.InternalError as error:
            reason = re.sub(r"^Error at \S+: | -- .*$", "", str(error), flags=re.S)
            raise InputError(f"it is not valid GML: {reason}") from None
    return from_igraph(graph, naming="id")
