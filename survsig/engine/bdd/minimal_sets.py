"""List the minimal cut or path sets of a monotone diagram, smallest first, without storing them."""

from collections.abc import Iterator

import numpy as np

from survsig.engine.bdd.diagram import BDD

_UNREACHABLE = 2**30


def minimal_sets(diagram: BDD, sink: int, max_size: int) -> Iterator[tuple[int, ...]]:
    """The minimal sets that lead to ``sink``: failures for FAILS, working components for WORKS.

    A depth-first walk is repeated for each size. For every member chosen so far it follows a witness, the
    node that would be reached without that member. The set is minimal if no witness ever meets the walk.
    """
    diagram = diagram.reduced()
    # ``fewest[level][node]``: the fewest members on any way from that node to the sink.
    fewest = [np.where(np.arange(2) == sink, 0, _UNREACHABLE).astype(np.int32)]
    for level in reversed(diagram.levels):
        with_member = fewest[-1][level[:, sink]] + 1
        without_member = fewest[-1][level[:, 1 - sink]]
        fewest.append(np.minimum(with_member, without_member))
    fewest.reverse()

    size = int(fewest[0][diagram.root])
    while size <= max_size:
        next_size = _UNREACHABLE
        stack: list[tuple[int, int, tuple[int, ...], set[int]]] = [(0, diagram.root, (), set())]
        while stack:
            index, node, members, witnesses = stack.pop()
            least = len(members) + fewest[index].item(node)
            if node in witnesses:
                continue
            if least > size:
                next_size = min(next_size, least)
            elif node == sink:
                # By monotonicity a witness that is not this sink misses it when no more members join.
                if len(members) == size:
                    yield tuple(sorted(members))
            else:
                child = diagram.levels[index].item
                without = child(node, 1 - sink)
                stack.append((index + 1, without, members, {child(w, 1 - sink) for w in witnesses}))
                chosen = {without, *(child(w, sink) for w in witnesses)}
                stack.append((index + 1, child(node, sink), (*members, diagram.order[index]), chosen))
        size = next_size
