"""Modular decomposition: one small BDD for each module of a circuit, in which its submodules count as components."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.circuits import to_bdd
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Circuit
from survsig.engine.circuits.ite import HIGH, LEVEL, LOW, ITEMachine
from survsig.engine.circuits.modules import modules
from survsig.engine.circuits.simplify import needs_all, simplified
from survsig.engine.circuits.variable_orders import candidate_orders
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints, NodeIds

_FEW_CHOICES = 64
_CELLS_AT_ONCE = 2**22


@dataclass(frozen=True, eq=False)
class ModularBDD:
    """``choices`` are rows of (if, then, else) signals, each of which is the next signal after the components."""

    components: int
    choices: NodeIds
    top: int
    order: Sequence[int]

    def outcomes(self, probabilities: Floats, component_types: Sequence[int], job: Job) -> Floats:
        """``[state, time]`` from ``probabilities[type, state, time]``. Only sums and products are used."""
        first_choice = FIRST_COMPONENT + self.components
        times = probabilities.shape[2]
        signals = first_choice + len(self.choices)
        batch = max(min(_CELLS_AT_ONCE // signals, times), 1)
        job.again().require(self.choices.nbytes + 16 * signals * batch, "the curve")
        result = np.empty((2, times))
        kinds = np.array(component_types, np.int64)
        starts = range(0, times, batch)
        for start in job.track(starts, len(starts), "Evaluating"):
            given = probabilities[:, :, start : start + batch]
            table = np.empty((signals, *given.shape[1:]))
            table[:FIRST_COMPONENT] = np.eye(2)[:, :, None]
            table[FIRST_COMPONENT:first_choice] = given[kinds]
            if len(self.choices) <= min(given.shape[2], _FEW_CHOICES):
                _bottom_up_by_rows(self.choices, table)
            else:
                _bottom_up.for_work(len(self.choices) * given[0].size)(self.choices, table)
            result[:, start : start + batch] = table[self.top]
        return result

    def flattened(self, job: Job, watch: Watch | None) -> BDD:
        """One diagram of all the components, with each module written out wherever it is asked."""
        machine = ITEMachine(self.choices, self.order, self.components, lambda size: job.require(size, to_bdd.WHAT))
        nodes, root = machine.finish(self.top, job, "Joining the modules")
        return to_bdd.quasi_reduced(self.order, nodes, root, job, watch)


def compile_modules(circuit: Circuit, job: Job) -> ModularBDD:
    circuit = simplified(circuit)
    signals = {signal: signal for signal in range(circuit.first_gate)}
    orders: dict[int, list[int]] = {}
    blocks = [np.empty((0, 3), np.int32)]
    used = circuit.first_gate
    for module in modules(circuit):
        order, nodes, root = _solved(module.circuit, job)
        orders[module.signal] = [module.parts[place] for place in order]
        asked: Ints = np.array([signals[part] for part in orders[module.signal]])
        new = np.concatenate([[FAILS, WORKS], used + np.arange(len(nodes) - 2)])
        levels, lows, highs = (nodes[2:, column] for column in (LEVEL, LOW, HIGH))
        blocks.append(np.column_stack([asked[levels], new[highs], new[lows]]))
        signals[module.signal] = int(new[root])
        used = used + len(nodes) - 2
        job.require(40 * used, to_bdd.WHAT)
    choices = np.vstack(blocks).astype(np.int32)
    return ModularBDD(circuit.components, choices, signals[circuit.top], _nested(orders, circuit.top))


def _solved(circuit: Circuit, job: Job) -> tuple[list[int], NodeIds, int]:
    in_series = needs_all(circuit.gates[0]) if len(circuit.gates) == 1 else None
    if in_series is None:
        return to_bdd.race(circuit, candidate_orders(circuit), job)
    # Most modules are one plain gate, whose diagram is a chain.
    size = circuit.components
    nodes = [(size, FAILS, FAILS), (size, WORKS, WORKS)]
    following = WORKS if in_series else FAILS
    for level in reversed(range(size)):
        nodes.append((level, FAILS, following) if in_series else (level, following, WORKS))
        following = len(nodes) - 1
    return list(range(size)), np.array(nodes, np.int32), following


def _nested(orders: dict[int, list[int]], top: int) -> list[int]:
    components = []
    waiting = [top]
    while waiting:
        signal = waiting.pop()
        if signal in orders:
            waiting += reversed(orders[signal])
        elif signal >= FIRST_COMPONENT:
            components.append(signal - FIRST_COMPONENT)
    return components


def _bottom_up_by_rows(choices: NodeIds, table: Floats) -> None:
    """For a small system at several times, this is quick enough to save the start of numba."""
    for row, (asked, then, otherwise) in enumerate(choices.tolist(), len(table) - len(choices)):
        table[row] = table[asked, FAILS] * table[otherwise] + table[asked, WORKS] * table[then]


@Kernel
def _bottom_up(choices: NodeIds, table: Floats) -> None:
    first = len(table) - len(choices)
    for row in range(len(choices)):
        asked = choices[row, 0]
        then = choices[row, 1]
        otherwise = choices[row, 2]
        for state in range(2):
            for time in range(table.shape[2]):
                table[first + row, state, time] = (
                    table[asked, FAILS, time] * table[otherwise, state, time]
                    + table[asked, WORKS, time] * table[then, state, time]
                )
