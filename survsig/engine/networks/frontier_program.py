"""Turn any network into instructions for the reachability search.

A failing node becomes a failing arc from its entrance to its exit, and an undirected link two arcs. That
leaves a directed graph of perfect vertices in which only arcs fail. While a vertex is on the frontier it has
a *column* for as long as arcs are still to leave it, and a *row* for as long as arcs are still to enter it.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsig.engine.networks.network import PERFECT, Link, Network, Node, Slots
from survsig.util.arrays import Ints

# An instruction is (operation, column, row).
OPEN, REQUIRE, ARC, ARC_IF_WORKS, CLOSE_ROW, CLOSE_COLUMN, FORGET = range(7)
SOURCE_ROW = 0


class _Arc(NamedTuple):
    tail: int
    head: int
    operation: int


@dataclass(frozen=True, eq=False)
class Program:
    steps: list[Ints]
    columns: int
    rows: int
    # The step from which on every terminal has been required.
    all_required_at: int


def write_program(network: Network, steps: Sequence[Link | Node], backwards: bool) -> Program:
    def entrance(node: int) -> int:
        return 2 * node

    def exit_of(node: int) -> int:
        return 2 * node + (network.node_components[node] != PERFECT)

    def arcs_of(link: Link, operation: int) -> list[_Arc]:
        both = [(link.tail, link.head), (link.head, link.tail)]
        ways = [both[backwards]] if network.directed else both
        return [_Arc(exit_of(tail), entrance(head), operation) for tail, head in ways]

    arcs = [
        arcs_of(step, ARC_IF_WORKS)
        if isinstance(step, Link)
        else [_Arc(entrance(step.node), exit_of(step.node), ARC_IF_WORKS)]
        for step in steps
    ]
    # A perfect link is crossed with the first of its ends, which can then leave the frontier at once.
    turn = {step.node: index for index, step in enumerate(steps) if isinstance(step, Node)}
    for link in network.links:
        if link.component == PERFECT:
            index = min((turn[node] for node in link[:2] if node in turn), default=0)
            arcs[index] += arcs_of(link, ARC)

    source = entrance(network.terminals[0])
    targets = {exit_of(node) for node in network.terminals} - {source}
    return _assign_slots([[arc for arc in step if arc.head != source] for step in arcs], source, targets)


def _assign_slots(arcs: list[list[_Arc]], source: int, targets: set[int]) -> Program:
    leaving = Counter(arc.tail for step in arcs for arc in step)
    entering = Counter(arc.head for step in arcs for arc in step)
    columns = Slots()
    rows = Slots(reserved=SOURCE_ROW + 1)
    met = {source}
    instructions = [(OPEN, columns.take(source), SOURCE_ROW)]
    steps = []
    all_required_at = 0
    for index, step in enumerate(arcs):
        for tail, head, operation in step:
            for vertex in (tail, head):
                if vertex in met:
                    continue
                met.add(vertex)
                column = columns.take(vertex) if leaving[vertex] else None
                row = rows.take(vertex) if entering[vertex] else None
                if column is not None and row is not None:
                    instructions.append((OPEN, column, row))
                if vertex in targets:
                    instructions.append((REQUIRE, 0, rows.of[vertex]))
                    all_required_at = index
            instructions.append((operation, columns.of[tail], rows.of[head]))
            leaving[tail] -= 1
            entering[head] -= 1
            if not leaving[tail]:
                instructions.append((CLOSE_COLUMN, columns.release(tail), 0))
            if not entering[head]:
                instructions.append((CLOSE_ROW, 0, rows.release(head)))
        # A way from a node's exit back to its own entrance helps nothing, and would tell equal states apart.
        for vertex, column in columns.of.items():
            if vertex % 2 == 0 and vertex + 1 in rows.of:
                instructions.append((FORGET, column, rows.of[vertex + 1]))
        steps.append(np.array(instructions, np.int64).reshape(-1, 3))
        instructions = []
    return Program(steps, columns.most, rows.most, all_required_at)
