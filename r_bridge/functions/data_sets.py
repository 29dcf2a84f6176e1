"""The catalogues, as ReliabilityTheory lists them."""

from typing import Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r

DATA_SETS = {
    **{f"sccsO{order}": (order, "block_diagram") for order in (2, 3, 4, 5)},
    **{f"cnO{order}": (order, "network") for order in (2, 3)},
}


@for_r
def data_set(name: str) -> list[dict[str, Any]]:
    """Each entry has an igraph ``graph``, ``cutsets`` of places among its nodes or links, and the ``signature``."""
    order, kind = DATA_SETS[name]
    entries = []
    for system in ss.catalogue(order, kind):
        graph = system.to_igraph()
        places = list(system.components) if kind == "network" else graph.vs["name"]
        cuts = sorted(sorted(places.index(member) + 1.0 for member in cut) for cut in system.minimal_cut_sets())
        cutsets = [np.array(cut) for cut in sorted(cuts, key=len)]
        entries.append({"graph": graph, "cutsets": cutsets, "signature": ss.survival_signature(system).samaniego()})
    return entries
