"""Compile a circuit to a diagram, racing several orders of its components if the first proves slow."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from survsig.arrays import Ints, NodeIds
from survsig.engine.circuit import Circuit, instructions
from survsig.engine.diagram import WORKS, Diagram, constant
from survsig.engine.gate_orders import candidate_orders
from survsig.engine.if_then_else import LEVEL, LOW, Machine
from survsig.engine.job import Job
from survsig.engine.search import Watch, search
from survsig.engine.transform import follow
from survsig.errors import TooLargeError

_FIRST_TURN_STEPS, _LONGEST_TURN_STEPS = 200, 1_000_000
# The first order runs alone for this many steps, and this many more for each instruction.
HEAD_START, _HEAD_START_PER_INSTRUCTION = 1_000_000, 30


class _Racer:
    def __init__(self, circuit: Circuit, order: list[int], job: Job, field: Sequence["_Racer"]) -> None:
        self.order, self.nbytes = order, 0.0
        program, self.result = instructions(circuit, order, job)
        self.instructions = len(program)

        def require(size: float) -> None:
            job.require(size + sum(rival.nbytes for rival in field if rival is not self), "the decision diagram")
            self.nbytes = size

        self.machine = Machine(program, order, circuit.components, require)


def compile_circuit(
    circuit: Circuit, job: Job, watch: Watch | None = None, order: Sequence[int] | None = None
) -> Diagram:
    """The diagram of the components that the circuit's top depends on, in the order given or else in a good one."""
    order, nodes, root = _race(circuit, candidate_orders(circuit) if order is None else iter([list(order)]), job)
    if root <= WORKS:
        return constant(root == WORKS)

    def expand(index: int, states: Ints, outcomes: NodeIds) -> Ints:
        rows = nodes[states[:, 0]]
        return follow(np.where(rows[:, [LEVEL]] == index, rows[:, LOW:], states).ravel(), outcomes)

    return replace(search(order, np.array([root], np.int64), expand, job, watch), is_reduced=True)


def _race(circuit: Circuit, orders: Iterator[list[int]], job: Job) -> tuple[list[int], NodeIds, int]:
    """Racers take turns of equal numbers of steps, so that one circuit always gets one order."""
    field: list[_Racer] = []
    field.append(_Racer(circuit, next(orders), job, field))
    tried = [field[0].order]
    head_start = HEAD_START + _HEAD_START_PER_INSTRUCTION * field[0].instructions
    steps, taken = _FIRST_TURN_STEPS, 0
    refusal = None
    for _ in job.track(itertools.count(), None, "Combining the blocks"):
        for racer in list(field):
            try:
                racer.machine.run(steps, keep=racer.result)
            except TooLargeError as error:
                field.remove(racer)
                refusal = str(error)
            if racer.machine.is_done:
                return racer.order, racer.machine.nodes, int(racer.machine.registers[racer.result])
        taken += steps
        steps = min(2 * steps, _LONGEST_TURN_STEPS)
        for order in orders if taken > head_start or not field else ():
            if order not in tried:
                tried.append(order)
                with contextlib.suppress(TooLargeError):  # those who are running may still finish
                    field.append(_Racer(circuit, order, job, field))
        if not field:
            break
    raise TooLargeError(refusal)
