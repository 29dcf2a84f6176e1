"""The arrays of a monotone system to which components can be added, and taken back in reverse order."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from survsig.util.arrays import NodeIds

# The system works once this place of the state is 0 or less.
MISSING = 0


class Wiring(NamedTuple):
    """``entries[starts[source]:starts[source + 1]]`` say what a component or gate acts on."""

    joins_nodes: bool
    starts: NodeIds
    entries: NodeIds
    state: NodeIds
    # To be added before any other.
    given: NodeIds


def by_source(rows: Sequence[Sequence[int]], sources: int, columns: int) -> tuple[NodeIds, NodeIds]:
    """The starts and the entries, from rows that begin with their source."""
    table = np.array(rows, np.int32).reshape(-1, 1 + columns)
    table = table[table[:, 0].argsort(kind="stable")]
    starts = table[:, 0].searchsorted(np.arange(sources + 1))
    return starts.astype(np.int32), np.ascontiguousarray(table[:, 1:])
