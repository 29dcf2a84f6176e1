"""Tell the format of a system's file, by its suffix or else by its content."""

import re

from survsig.errors import InputError
from survsig.io.fault_trees.read import TREE_READERS, tree_format
from survsig.io.networks.dot import read_dot
from survsig.io.networks.gml import read_gml
from survsig.io.networks.graphml import read_graphml
from survsig.io.networks.line_formats import NETWORKX_NEIGHBOURS, is_tgf, read_edge_list, read_tgf
from survsig.io.networks.matpower import read_matpower
from survsig.io.networks.matrix_market import read_matrix_market
from survsig.io.networks.pajek import read_pajek
from survsig.io.networks.sndlib import read_sndlib
from survsig.util.files import PathLike, as_path

GRAPH_READERS = {
    "graphml": read_graphml, "gml": read_gml, "dot": read_dot, "pajek": read_pajek, "sndlib": read_sndlib,
    "matpower": read_matpower, "matrix-market": read_matrix_market, "tgf": read_tgf, "networkx": read_edge_list,
}  # fmt: skip
TABLE_FORMATS = ("links", "matrix")
NETWORK_FORMATS = ("formula", *TABLE_FORMATS, "neighbours", *GRAPH_READERS)
FORMATS = (*NETWORK_FORMATS, *TREE_READERS)
_BY_SUFFIX = {
    ".formula": "formula", ".csv": "links", ".tsv": "links", ".graphml": "graphml", ".gml": "gml", ".dot": "dot",
    ".gv": "dot", ".paj": "pajek", ".m": "matpower", ".tgf": "tgf", ".adjlist": "neighbours",
}  # fmt: skip
# These are known by how they begin, whatever the suffix.
_BY_BEGINNING = {
    "matrix-market": r"(?i:%+\s*MatrixMarket)",
    "networkx": r"""[^\n{}"]+[ \t,;]\{(\}|['"][^\n]*\})[ \t]*(\n|\Z)"""  # a dict, or nodes that are tuples
    r"|(\([^()\n]*,[^()\n]*\)[ \t,;]*){2}[-+.0-9eE]*(\n|\Z)",
}
_BY_CONTENT = {
    "sndlib": r"\A\?SNDlib|^NODES[ \t]*\($|<(\w+:)?networkStructure\b",
    "graphml": r"\A<",
    "dot": r"(?i:(^|\*/)[ \t]*(strict\s+)?(di)?graph\b[^\n{}\[\]]*\n?[ \t]*\{)",
    "gml": r"(?<!\w)graph\s*\[",
    "pajek": r"(?i:^[ \t]*\*vertices\b)",
    "matpower": r"^[ \t]*mpc\.branch\s*=",
}
_FORMULA = r"--|-[+>]|[+<]-|\s[-+]\s|\A[^,;|\t ]*\Z"
# Their lines would split into cells, and some would pass for links.
_NOT_READ = {
    "JSON": r'\{\s*"|\[\s*[\[{]',
    "DIMACS": r"(c\b[^\n]*\n\s*)*p[ \t]+[a-z]{2,}[ \t]+[0-9]+[ \t]+[0-9]+",
    "UCINET's DL": r"(?i:dl[\s,]+n\w?\s*=|dl\s*\n)",
    "LEDA": r"LEDA\.GRAPH",
    "EPANET or SWMM": r"(;[^\n]*\n\s*)*\[(TITLE|JUNCTIONS|OPTIONS|PIPES)\]",
    "SteinLib": r"(?i:33D32945|SECTION[ \t]+(Comment|Graph))",
    "graph6 or sparse6": r">>(graph6|sparse6|digraph6)<<",
    "Mermaid": r"(graph|flowchart)[ \t]+(TB|TD|BT|LR|RL)\b[ \t;]*\n",
    "Tulip": r"\(tlp\b",
    "Netdraw's VNA": r"(?i:\*(node|tie) data)",
    "GUESS's GDF": r"(?i:nodedef>)",
    "TSPLIB": r"NAME[ \t]*:[^\n]*\n(COMMENT|TYPE)",
    "TNTP": r"<NUMBER OF ",
}
_NEIGHBOURS = r"([^\s:,;]+:( [^\n:]*)?(\n\s*|\Z)){2,}+"
_LGL = r"(# \S+\n([^\s#,;:+<>-]+( [0-9]*\.[0-9]+)?\n)++)++(# \S+\n)*"
_HEAD = 10_000


def format_of(text: str, path: PathLike) -> str:
    """A table is "links" until its cells show it to be a matrix."""
    suffix = as_path(path).suffix.lower()
    by_suffix = _BY_SUFFIX.get(suffix)
    if known := (by_suffix != "links" and by_suffix) or (by_suffix is None and tree_format(text, path)):
        return known
    if re.match(NETWORKX_NEIGHBOURS, text):
        return "neighbours"
    bare = re.sub(r"(?m)^[ \t]*#.*", "", text).strip() if "#" in text else text.strip()
    is_dot = re.match(_BY_CONTENT["dot"], bare[:_HEAD])
    if not is_dot and (
        known := next((name for name, sign in _BY_BEGINNING.items() if re.match(sign, bare[:_HEAD])), None)
    ):
        return known
    foreign = next((name for name, sign in _NOT_READ.items() if re.match(sign, bare[:_HEAD])), None)
    if suffix == ".lgl" or foreign or re.fullmatch(_LGL, text):
        raise InputError(
            f"it looks like {foreign or 'LGL'}, which is not read: save the network as GraphML or as a table of links, "
            "or name its format= (--format) if it is one that is read"
        )
    if by_suffix:
        return by_suffix
    if is_tgf(text):
        return "tgf"
    if known := next((name for name, sign in _BY_CONTENT.items() if re.search(sign, bare, re.MULTILINE)), None):
        return known
    if re.search(_FORMULA, bare, re.MULTILINE):
        return "formula"
    return "neighbours" if re.fullmatch(_NEIGHBOURS, bare) else "links"
