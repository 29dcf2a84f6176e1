"""Systems that several test modules use."""

import survsig as ss
from tests.published import SIX, grid_links


def six_components():
    """With the names of types that the stored checkpoint has."""
    return ss.System.from_formula(SIX, {"a": [1, 2, 5], "b": [3, 4, 6]})


def grid_of_nodes(side, types, directed=False):
    inner = range(1, side * side - 1)
    dealt = {kind: inner[kind::types] for kind in range(types)}
    return ss.System.from_graph(grid_links(side, side), (0, side * side - 1), types=dealt, directed=directed)
