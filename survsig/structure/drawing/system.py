"""The picture of a system."""

from typing import TYPE_CHECKING

from survsig.engine.networks.network import PERFECT
from survsig.structure.components import ComponentTable
from survsig.structure.drawing.fault_tree import INCHES_PER_LEAF, MOST_LEAVES, draw_tree, unfolded
from survsig.structure.drawing.network import Parts, draw_network
from survsig.structure.efficiency import EfficiencyLogic
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.logic import GateLogic, Logic, NetworkLogic
from survsig.util.figures import GREY, colours_of, label, tint

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_LISTED, _COLUMNS = 60, 6


def draw_system(ax: "Axes", component_table: ComponentTable, logic: Logic, graph: PlainGraph | None) -> "Axes":
    from matplotlib.patches import Patch

    by_type = colours_of(component_table.types)
    colours, names = (
        [by_type[component_table.types[kind]] for kind in component_table.component_types],
        component_table.directory.names,
    )
    if graph is not None and isinstance(logic, NetworkLogic | EfficiencyLogic):
        draw_network(ax, graph, _parts(logic, colours))
    elif isinstance(logic, GateLogic):
        draw_tree(ax, logic.circuit, logic.gate_names, names, colours)
    else:
        for place, (name, colour) in enumerate(zip(names[:_MOST_LISTED], colours, strict=False)):
            box = {"boxstyle": "square,pad=0.4", "facecolor": tint(colour), "edgecolor": colour}
            ax.text(place % _COLUMNS, place // _COLUMNS, label(name), ha="center", va="center", size=9, bbox=box)
        ax.set(xlim=(-0.6, _COLUMNS - 0.4), ylim=(min(len(names), _MOST_LISTED) / _COLUMNS + 0.5, -1))
        ax.set_title(f"{len(names):,} components, joined by a rule that has no diagram", size=10)
    shown = {colour: label(name) for name, colour in by_type.items()} | (
        {GREY: "other types"} if GREY in colours else {}
    )
    keys = [
        Patch(facecolor=tint(colour), edgecolor=colour, linewidth=1.5, label=name) for colour, name in shown.items()
    ]
    columns = max(min(80 // (max(map(len, shown.values())) + 6), 7), 1)
    ax.legend(handles=keys, loc="upper center", bbox_to_anchor=(0.5, 0), ncols=columns, frameon=False, fontsize=9)
    ax.set_axis_off()
    return ax


def picture_size(logic: Logic, graph: PlainGraph | None) -> tuple[float, float]:
    """In inches."""
    if isinstance(logic, GateLogic):
        return 9, 1 + INCHES_PER_LEAF * unfolded(logic.circuit, MOST_LEAVES)[1]
    is_block_diagram = isinstance(logic, NetworkLogic) and all(
        link.component == PERFECT for link in logic.network.links
    )
    return 9, 3.4 if graph is None or (is_block_diagram and len(graph.nodes) <= 20) else 5.5


def _parts(logic: NetworkLogic | EfficiencyLogic, colours: list[str]) -> Parts:
    of_nodes, of_links, terminals = logic.drawn
    nodes, links = ([None if own == PERFECT else colours[own] for own in parts] for parts in (of_nodes, of_links))
    return Parts(nodes, links, terminals)
