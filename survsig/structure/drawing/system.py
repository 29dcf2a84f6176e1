"""The picture of a system."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from survsig.engine.networks.network import PERFECT
from survsig.structure.components import ComponentTable
from survsig.structure.drawing.fault_tree import INCHES_PER_LEAF, MOST_LEAVES, draw_tree, unfolded
from survsig.structure.drawing.network import Parts, draw_network
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.logic import GraphParts, Logic
from survsig.util.figures import GREY, colours_of, label, tint

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LISTED = 60
_COLUMNS = 6


def draw_system(ax: "Axes", component_table: ComponentTable, logic: Logic, graph: PlainGraph | None) -> "Axes":
    by_type = colours_of(component_table.types)
    colours = [by_type[component_table.types[kind]] for kind in component_table.component_types]
    names = component_table.directory.names
    if graph is not None and logic.graph_parts is not None:
        draw_network(ax, graph, _coloured(logic.graph_parts, colours))
    elif logic.named_gates is not None:
        draw_tree(ax, logic.named_gates.circuit, logic.named_gates.names, names, colours)
    else:
        _list_components(ax, names, colours)
    _draw_legend(ax, by_type, has_others=GREY in colours)
    ax.set_axis_off()
    return ax


def picture_size(logic: Logic, graph: PlainGraph | None) -> tuple[float, float]:
    """In inches."""
    if logic.named_gates is not None:
        _, leaves = unfolded(logic.named_gates.circuit, MOST_LEAVES)
        return 9, 1 + INCHES_PER_LEAF * leaves
    is_flat = graph is None or (logic.is_block_diagram and len(graph.nodes) <= 20)
    return 9, 3.4 if is_flat else 5.5


def _coloured(parts: GraphParts, colours: list[str]) -> Parts:
    def colours_for(components: Sequence[int]) -> list[str | None]:
        return [None if component == PERFECT else colours[component] for component in components]

    return Parts(colours_for(parts.node_components), colours_for(parts.link_components), parts.terminals)


def _list_components(ax: "Axes", names: Sequence[str], colours: Sequence[str]) -> None:
    listed = names[:_MOST_LISTED]
    for place, (name, colour) in enumerate(zip(listed, colours, strict=False)):
        row, column = divmod(place, _COLUMNS)
        box = {"boxstyle": "square,pad=0.4", "facecolor": tint(colour), "edgecolor": colour}
        ax.text(column, row, label(name), ha="center", va="center", size=9, bbox=box)
    ax.set(xlim=(-0.6, _COLUMNS - 0.4), ylim=(len(listed) / _COLUMNS + 0.5, -1))
    ax.set_title(f"{len(names):,} components, joined by a rule that has no diagram", size=10)


def _draw_legend(ax: "Axes", by_type: Mapping[str, str], has_others: bool) -> None:
    from matplotlib.patches import Patch

    shown = {colour: label(name) for name, colour in by_type.items()}
    if has_others:
        shown[GREY] = "other types"
    keys = [
        Patch(facecolor=tint(colour), edgecolor=colour, linewidth=1.5, label=name) for colour, name in shown.items()
    ]
    longest = max(map(len, shown.values()))
    columns = max(min(80 // (longest + 6), 7), 1)
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False, fontsize=9)
