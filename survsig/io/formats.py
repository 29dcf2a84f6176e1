"""Tell the format of a system's file, by its suffix or else by its content."""

import re

from survsig.files import PathLike, as_path
from survsig.io.fault_trees.read import TREE_READERS, tree_format
from survsig.io.networks.dot import read_dot
from survsig.io.networks.graphml import read_graphml
from survsig.io.networks.igraph_formats import read_gml, read_pajek
from survsig.io.networks.matpower import read_matpower
from survsig.io.networks.sndlib import read_sndlib

GRAPH_READERS = {
    "graphml": read_graphml, "gml": read_gml, "dot": read_dot, "pajek": read_pajek, "sndlib": read_sndlib,
    "matpower": read_matpower,
}  # fmt: skip
NETWORK_FORMATS = ("formula", "links", *GRAPH_READERS)
FORMATS = (*NETWORK_FORMATS, *TREE_READERS)
_BY_SUFFIX = {
    ".formula": "formula", ".csv": "links", ".tsv": "links", ".graphml": "graphml", ".gml": "gml", ".dot": "dot",
    ".gv": "dot", ".paj": "pajek", ".m": "matpower",
}  # fmt: skip
_BY_CONTENT = {
    "sndlib": r"\A\?SNDlib|^NODES[ \t]*\($|<(\w+:)?networkStructure\b",
    "graphml": r"\A<",
    "dot": r"(?i:(^|\*/)[ \t]*(strict\s+)?(di)?graph\b[^\n{}\[\]]*\n?[ \t]*\{)",
    "gml": r"(?<!\w)graph\s*\[",
    "pajek": r"(?i:^[ \t]*\*vertices\b)",
    "matpower": r"^[ \t]*mpc\.branch\s*=",
    "formula": r"--|-[+>]|[+<]-|\s[-+]\s|\A[^,;|\t ]*\Z",
}


def format_of(text: str, path: PathLike) -> str:
    if known := _BY_SUFFIX.get(as_path(path).suffix.lower()) or tree_format(text, path):
        return known
    bare = re.sub(r"(?m)^[ \t]*#.*", "", text).strip()
    return next((name for name, sign in _BY_CONTENT.items() if re.search(sign, bare, re.MULTILINE)), "links")
