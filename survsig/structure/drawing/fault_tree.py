"""Draw gates as a fault tree on its side, so that long names have room."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, AtLeast, Circuit
from survsig.util.figures import GREY, INK, label, tint

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LEAVES = 36
_MOST_DEPTH = 6
INCHES_PER_LEAF = 0.29
_ELBOW = (0, 0.9, 0.9, 1)
_CONSTANTS = {FAILS: "always", WORKS: "never"}


@dataclass
class _Box:
    """With no signal, it stands for inputs that are not drawn."""

    signal: int | None
    depth: int
    note: str = ""
    inputs: list["_Box"] = field(default_factory=list)


def unfolded(circuit: Circuit, most_leaves: int) -> tuple[_Box, int]:
    """The gates nearest to the top, as many as fit, and the number of rows that they take."""
    boxes = [_Box(circuit.top, 0)]
    leaves = 1
    opened = set()
    for box in boxes:
        if box.signal is None or box.signal < circuit.first_gate:
            continue
        inputs = _gate(circuit, box.signal)[1]
        shown = inputs[: most_leaves - 1] if not box.depth else inputs
        if box.signal in opened:
            box.note = "as drawn elsewhere"
        elif box.depth == _MOST_DEPTH or leaves + len(shown) - 1 > most_leaves:
            box.note = f"{len(inputs):,} inputs"
        else:
            opened.add(box.signal)
            box.inputs = [_Box(signal, box.depth + 1) for signal in shown]
            if len(shown) < len(inputs):
                box.inputs.append(_Box(None, 1, f"and {len(inputs) - len(shown):,} more"))
            boxes += box.inputs
            leaves += max(len(box.inputs) - 1, 0)
    return boxes[0], leaves


def _gate(circuit: Circuit, signal: int) -> tuple[str, Sequence[int]]:
    """In terms of failures."""
    gate = circuit.gate(signal)
    if not isinstance(gate, AtLeast):
        if gate.inputs[1:] == (FAILS, WORKS):
            return "NOT", gate.inputs[:1]
        return "XOR", gate.inputs[:2]
    failing = len(gate.inputs) - gate.needed + 1
    if failing == 1:
        return "OR", gate.inputs
    if gate.needed == 1:
        return "AND", gate.inputs
    return f"{failing} of {len(gate.inputs)}", gate.inputs


def draw_tree(
    ax: "Axes", circuit: Circuit, gate_names: Mapping[int, str], names: Sequence[str], colours: Sequence[str]
) -> None:
    inches = ax.bbox.height / ax.figure.dpi
    top, leaves = unfolded(circuit, min(max(int(1.35 * inches / INCHES_PER_LEAF), 3), MOST_LEAVES))
    rows = iter(range(leaves))
    size = 9 if leaves <= 24 else 8
    depths = [0]

    def draw(box: _Box) -> float:
        below = [draw(own) for own in box.inputs]
        row = (below[0] + below[-1]) / 2 if below else next(rows)
        for own in below:
            ax.plot([box.depth + step for step in _ELBOW], [row, row, own, own], color=GREY, linewidth=1, zorder=1)
        depths.append(box.depth)
        text, style = _appearance(box, circuit, gate_names, names, colours)
        ax.text(box.depth, row, text, va="center", size=size, color=INK, bbox=dict(style))
        return row

    draw(top)
    ax.set(xlim=(-0.08, max(depths) + 1), ylim=(leaves - 0.4, -0.6))


def _appearance(
    box: _Box, circuit: Circuit, gate_names: Mapping[int, str], names: Sequence[str], colours: Sequence[str]
) -> tuple[str, Mapping[str, object]]:
    plain = {"boxstyle": "square,pad=0.3", "facecolor": "white", "edgecolor": INK, "linewidth": 0.8}
    if box.signal is None or box.signal in _CONSTANTS:
        return box.note or _CONSTANTS[box.signal or FAILS], {**plain, "edgecolor": "white"}
    if box.signal < circuit.first_gate:
        colour = colours[box.signal - FIRST_COMPONENT]
        style = {"boxstyle": "round,pad=0.3", "facecolor": tint(colour), "edgecolor": colour}
        return label(names[box.signal - FIRST_COMPONENT]), style
    name = f"{label(gate_names[box.signal])}: " if box.signal in gate_names else ""
    text = name + _gate(circuit, box.signal)[0]
    return (f"{text} ({box.note})", {**plain, "linestyle": "--"}) if box.note else (text, plain)
