"""Compile a circuit to a BDD by ITE. If the first variable order proves slow, a portfolio of others races it."""

import contextlib
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from survsig.engine.bdd.builder import Watch, search
from survsig.engine.bdd.diagram import BDD, WORKS, constant
from survsig.engine.bdd.operations import follow
from survsig.engine.circuits.circuit import Circuit, instructions
from survsig.engine.circuits.ite import FIRST_TURN_STEPS, LEVEL, LONGEST_TURN_STEPS, LOW, ITEMachine
from survsig.engine.circuits.variable_orders import candidate_orders
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Ints, NodeIds

WHAT = "the decision diagram"
# The first order runs alone for this many steps, and this many more for each instruction.
HEAD_START = 20_000
_HEAD_START_PER_INSTRUCTION = 30
# Each further order joins when the race has lasted this many times as long again.
_WAIT_FOR_NEXT_ORDER = (20, 4)


class _Racer:
    def __init__(self, circuit: Circuit, order: list[int], job: Job, field: Sequence["_Racer"]) -> None:
        self.order = order
        self.nbytes = 0.0
        program, self.result = instructions(circuit, order, job)
        self.instructions = len(program)

        def require(size: float) -> None:
            job.require(size + sum(rival.nbytes for rival in field if rival is not self), WHAT)
            self.nbytes = size

        self.machine = ITEMachine(program, order, circuit.components, require)


def compile_circuit(circuit: Circuit, job: Job, watch: Watch | None = None, order: Sequence[int] | None = None) -> BDD:
    """The diagram of the components that the circuit's top depends on, in the order given or else in a good one."""
    orders = candidate_orders(circuit) if order is None else iter([list(order)])
    return quasi_reduced(*race(circuit, orders, job), job, watch)


def quasi_reduced(order: Sequence[int], nodes: NodeIds, root: int, job: Job, watch: Watch | None) -> BDD:
    """From the nodes of a machine, whose arcs may skip levels."""
    if root <= WORKS:
        return constant(root == WORKS)

    def expand(index: int, states: Ints, outcomes: NodeIds) -> Ints:
        rows = nodes[states[:, 0]]
        is_asked = rows[:, [LEVEL]] == index
        return follow(np.where(is_asked, rows[:, LOW:], states).ravel(), outcomes)

    return replace(search(order, np.array([root], np.int64), expand, job, watch), is_reduced=True)


def race(circuit: Circuit, orders: Iterator[list[int]], job: Job) -> tuple[list[int], NodeIds, int]:
    """Racers take turns of equal numbers of steps, so that one circuit always gets one order."""
    field: list[_Racer] = []
    field.append(_Racer(circuit, next(orders), job, field))
    tried = [field[0].order]
    head_start = HEAD_START + _HEAD_START_PER_INSTRUCTION * field[0].instructions
    steps = FIRST_TURN_STEPS
    taken = 0
    refusal = None
    for _ in job.track(itertools.count(), None, "Combining the blocks"):
        for racer in list(field):
            try:
                racer.machine.run(steps, keep=racer.result)
            except TooLargeError as error:
                field.remove(racer)
                refusal = str(error)
            if racer.machine.is_done:
                return racer.order, *racer.machine.result(racer.result)
        taken += steps
        steps = min(2 * steps, LONGEST_TURN_STEPS)
        while taken > head_start or not field:
            order = next(orders, None)
            if order is None:
                break
            if order not in tried:
                head_start *= _WAIT_FOR_NEXT_ORDER[len(tried) > 1]
                tried.append(order)
                with contextlib.suppress(TooLargeError):  # those who are running may still finish
                    field.append(_Racer(circuit, order, job, field))
        if not field:
            break
    raise TooLargeError(refusal)
