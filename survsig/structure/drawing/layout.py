"""Where the nodes of a network go in its picture."""

import itertools
import random
from collections.abc import Sequence
from typing import Any

import numpy as np

from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.util.arrays import Floats

_COORDINATES = (("longitude", "latitude"), ("lon", "lat"), ("x", "y"))
_MOST_NODES_BY_STRESS = 1000


def placed(graph: PlainGraph, terminals: Sequence[int]) -> Floats:
    """As the file says, if it places every node. Otherwise with the first terminal left of the last."""
    if (given := _given(graph)) is not None:
        return given
    import igraph

    simple = igraph.Graph(len(graph.nodes), graph.links).simplify()
    start = _by_distances(simple).tolist()
    if len(graph.nodes) <= _MOST_NODES_BY_STRESS:
        layout = simple.layout_kamada_kawai(seed=start)
    else:
        layout = simple.layout_fruchterman_reingold(seed=start, grid=False, niter=60)
    points = np.array(layout.coords)
    points -= points.mean(axis=0)
    if len(terminals) == 2:
        along = points[terminals[-1]] - points[terminals[0]]
    else:
        _, _, main_directions = np.linalg.svd(points, full_matrices=False)
        along = main_directions[0]
    angle = np.arctan2(along[1], along[0])
    cosine = np.cos(angle)
    sine = np.sin(angle)
    return np.asarray(points @ [[cosine, -sine], [sine, cosine]])


def _given(graph: PlainGraph) -> Floats | None:
    for names in _COORDINATES:
        try:
            points = np.array([graph.node_attributes[str(matching(n, graph.node_attributes))] for n in names], float).T
        except (KeyError, TypeError, ValueError):
            continue
        if np.isfinite(points).all() and len(np.unique(points, axis=0)) == len(points):
            # A degree of longitude is shorter away from the equator.
            if names[0] != "x":
                points[:, 0] *= max(np.cos(np.radians(points[:, 1].mean())), 0.2)
            return points
    return None


def _by_distances(graph: Any) -> Floats:
    """A start that needs no luck: the two main directions of the distances from some nodes."""
    count = graph.vcount()
    rng = random.Random(0)
    pivots = rng.sample(range(count), min(count, 50))
    squares = np.minimum(graph.distances(pivots), count**0.5 * 4).T ** 2
    squares = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    vectors, strengths, _ = np.linalg.svd(squares, False)
    points = vectors[:, :2] * strengths[:2] ** 0.5
    jitter = np.random.default_rng(0).normal(0, 0.1, points.shape)
    return np.asarray(points / (points.std() or 1) * count**0.5 / 2 + jitter)


def layered(graph: PlainGraph, source: int, target: int) -> tuple[Floats, list[list[int]]] | None:
    """A block diagram from left to right: points, of which the first are the nodes, and each link's way over them."""
    import igraph

    count = len(graph.nodes)
    plain = igraph.Graph(count, graph.links)
    if not plain.is_connected() or not plain.is_simple():
        return None
    # Links are turned along the current that would flow from the source to the target.
    laplacian = np.array(plain.laplacian(), float)
    inner = [n for n in range(count) if n not in (source, target)]
    potential = np.eye(count)[target]
    potential[inner] = np.linalg.solve(laplacian[np.ix_(inner, inner)], -laplacian[inner, target])
    steps = plain.distances(source)[0]
    order = sorted(range(count), key=lambda node: (round(potential[node], 9), node == target, steps[node]))
    forward = [sorted(link, key=order.index) for link in graph.links]
    layers = [0] * count
    for node in order:
        layers[node] = max((layers[tail] + 1 for tail, head in forward if head == node), default=0)
    ways = []
    for (tail, head), link in zip(forward, graph.links, strict=True):
        between = list(range(layers[tail] + 1, layers[head]))
        way = [tail, *range(len(layers), len(layers) + len(between)), head]
        ways.append(way if tail == link[0] else way[::-1])
        layers += between
    pieces = igraph.Graph(len(layers), [pair for way in ways for pair in itertools.pairwise(way)])
    across = np.array(pieces.layout_sugiyama(layers=layers).coords)[: len(layers), 0]
    return np.column_stack([layers, -across]), ways
