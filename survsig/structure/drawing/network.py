"""Draw a network, with what fails in it coloured by type."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from survsig.structure.drawing.layout import layered, placed
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.util.arrays import Floats
from survsig.util.figures import GREY, INK, label, tint
from survsig.util.names import as_name, is_missing

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_BLOCKS = 40
_MOST_LAYERS = 16
_MOST_NAMED = 40
_MOST_ARROWS = 300


class Parts(NamedTuple):
    """The colour of each node and link, or None if it cannot fail."""

    nodes: Sequence[str | None]
    links: Sequence[str | None]
    terminals: Sequence[int]


def draw_network(ax: "Axes", graph: PlainGraph, parts: Parts) -> None:
    is_plain = len(parts.terminals) == 2 and len(graph.nodes) <= _MOST_BLOCKS and not any(parts.links)
    blocks = layered(graph, *parts.terminals) if is_plain else None
    if blocks is not None and blocks[0][:, 0].max() < _MOST_LAYERS:
        points, ways = blocks
        _draw_links(ax, [points[way] for way in ways], parts, graph.directed)
        _draw_blocks(ax, points, _names(graph), parts)
        across, up = points.T
        ax.set(xlim=(-0.5, across.max() + 0.5), ylim=(up.min() - 0.6, up.max() + 0.6))
        return
    points = placed(graph, parts.terminals)
    _draw_links(ax, _bowed(graph, points), parts, graph.directed)
    _draw_dots(ax, points, _names(graph), parts)
    ax.set_aspect("equal", "datalim")
    ax.margins(0.08)


def _names(graph: PlainGraph) -> list[str]:
    labels = graph.node_attributes.get(str(matching("label", graph.node_attributes)), ())
    if graph.names_are_settled or len(set(map(str, labels))) < len(graph.nodes) or any(map(is_missing, labels)):
        return graph.nodes
    return [as_name(str(own), "a label") for own in labels]


def _bowed(graph: PlainGraph, points: Floats) -> list[Floats]:
    """Parallel links bend apart."""
    totals = Counter(map(frozenset, graph.links))
    seen: Counter[frozenset[int]] = Counter()
    lines = []
    for link in graph.links:
        key = frozenset(link)
        start, end = points[list(link)]
        from_middle = seen[key] - (totals[key] - 1) / 2
        side = 1 if link[0] < link[1] else -1
        bend = 0.6 * from_middle / totals[key] ** 0.5 * side
        seen[key] += 1
        share = np.linspace(0, 1, 17 if bend else 2)[:, None]
        along = end - start
        sideways = along[::-1] * [-1, 1]
        lines.append(start + share * along + bend * share * (1 - share) * sideways)
    return lines


def _draw_links(ax: "Axes", lines: list[Floats], parts: Parts, directed: bool) -> None:
    from matplotlib.collections import LineCollection

    colours = [colour or GREY for colour in parts.links]
    width = float(np.clip(14 / max(len(lines), 1) ** 0.5, 0.4, 2.2 if any(parts.links) else 1.2))
    ax.add_collection(LineCollection(lines, colors=colours, linewidths=width, zorder=1))
    if not directed or len(lines) > _MOST_ARROWS:
        return
    for line, colour in zip(lines, colours, strict=True):
        start, end = line[(len(line) - 1) // 2 :][:2]
        arrow = {"arrowstyle": "-|>", "color": colour, "linewidth": 0, "mutation_scale": 14, "shrinkB": 0}
        ax.annotate("", tuple(0.4 * start + 0.6 * end), tuple(start), arrowprops=arrow, zorder=1)


def _draw_blocks(ax: "Axes", points: Floats, names: list[str], parts: Parts) -> None:
    room = 72 * ax.figure.get_figwidth() * ax.get_position().width / (points[:, 0].max() + 1)  # type: ignore[union-attr]
    longest = max(len(label(name)) for name in names)
    size = float(np.clip(room / (0.62 * longest + 1.6), 5, 11))
    for node, (name, colour) in enumerate(zip(names, parts.nodes, strict=True)):
        box = {"facecolor": tint(colour) if colour else "white", "edgecolor": colour or INK, "linewidth": 1.3}
        shape = "square,pad=0.45" if colour else "round,pad=0.4,rounding_size=0.8"
        weight = "bold" if node in parts.terminals else "normal"
        x, y = points[node]
        ax.text(x, y, label(name), ha="center", va="center", size=size, weight=weight, bbox={"boxstyle": shape, **box})


def _draw_dots(ax: "Axes", points: Floats, names: list[str], parts: Parts) -> None:
    size = float(np.clip(2500 / len(points), 2, 70))
    colours = [colour or "white" for colour in parts.nodes]
    ax.scatter(points[:, 0], points[:, 1], s=size, c=colours, edgecolors=INK, linewidths=min(size / 30, 0.8), zorder=2)
    marked = list(parts.terminals) if len(parts.terminals) < len(points) else []
    ax.scatter(
        points[marked, 0],
        points[marked, 1],
        s=max(2.6 * size, 90),
        marker="s",
        facecolors="none",
        edgecolors=INK,
        zorder=3,
    )
    paper = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.5}
    named = range(len(points)) if len(points) <= _MOST_NAMED else marked[:_MOST_NAMED]
    for node in named:
        is_marked = node in marked
        ax.annotate(
            label(names[node]),
            tuple(points[node]),
            bbox=paper,
            size=9 if is_marked or len(points) <= 25 else 7,
            weight="bold" if is_marked else "normal",
            xytext=(0, 9 if is_marked else 6),
            textcoords="offset points",
            ha="center",
            va="bottom",
        )
