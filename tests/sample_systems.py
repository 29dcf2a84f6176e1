"""Systems that several test modules use."""

import survsig as ss


def six_components():
    return ss.System.from_formula("s -- 1 -- 2:3 -- 4 -- 5:6 -- t, 2 -- 5, 3 -- 6", {"a": [1, 2, 5], "b": [3, 4, 6]})


def square_links(side):
    across = [(node, node + 1) for node in range(side * side) if (node + 1) % side]
    return across + [(node, node + side) for node in range(side * side - side)]


def grid_of_nodes(side, types, directed=False):
    inner = range(1, side * side - 1)
    dealt = {kind: inner[kind::types] for kind in range(types)}
    return ss.System.from_graph(square_links(side), (0, side * side - 1), types=dealt, directed=directed)
