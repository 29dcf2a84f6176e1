"""Evaluate a circuit that need not be monotone in every cell of a replication, 63 cells at a time."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.bdd.diagram import WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Circuit, instructions
from survsig.engine.runtime.jit import Kernel
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.grid import SIZE, START, STRIDE, Grid, Steps
from survsig.util.arrays import Cells, Ints, NodeIds

_BITS = 63


@dataclass(frozen=True, eq=False)
class CircuitSweep:
    """``registers`` hold -1 for whatever always works, and 0 elsewhere."""

    grid: Grid
    program: NodeIds
    registers: Ints
    result: int
    is_monotone = False

    @classmethod
    def of(cls, grid: Grid, circuit: Circuit, working: Sequence[int], job: Job) -> "CircuitSweep":
        """Of the components outside the grid, just those in ``working`` work."""
        program, result = instructions(circuit, range(circuit.components), job)
        registers = np.zeros(circuit.first_gate + len(program), np.int64)
        registers[WORKS] = -1
        registers[[FIRST_COMPONENT + number for number in working]] = -1
        return cls(grid, program, registers, result)

    @property
    def dense_cells(self) -> int:
        return self.grid.cells

    def __call__(self, orders: NodeIds) -> Steps:
        fails = np.empty((len(orders), self.grid.cells), np.int8)
        lines = fails.size / min(self.grid.axes[-1, SIZE] + 1, _BITS)
        kernel = _evaluate.for_work(fails.size + lines * len(self.registers))
        kernel(self.program, self.registers.copy(), self.result, self.grid.axes, orders, fails)
        return self.grid.steps_of(fails)


@Kernel
def _evaluate(program: NodeIds, registers: Ints, result: int, axes: Ints, orders: NodeIds, fails: Cells) -> None:
    first_result = len(registers) - len(program)
    width = axes[-1, SIZE]
    for replication in range(len(orders)):
        for line in range(fails.shape[1] // (width + 1)):
            cell = 0
            rest = line
            for axis in range(len(axes) - 1):
                rest, working = divmod(rest, axes[axis, SIZE] + 1)
                cell += working * axes[axis, STRIDE]
                for rank in range(axes[axis, SIZE]):
                    registers[FIRST_COMPONENT + orders[replication, axes[axis, START] + rank]] = -int(rank < working)
            for column in range(0, width + 1, _BITS):
                for rank in range(width):
                    mask = -1 << min(max(rank + 1 - column, 0), _BITS)
                    registers[FIRST_COMPONENT + orders[replication, axes[-1, START] + rank]] = mask
                for row in range(len(program)):
                    asked = registers[program[row, 0]]
                    registers[first_result + row] = (
                        asked & registers[program[row, 1]] | ~asked & registers[program[row, 2]]
                    )
                for bit in range(min(_BITS, width + 1 - column)):
                    place = cell + (column + bit) * axes[-1, STRIDE]
                    fails[replication, place] = ~registers[result] >> bit & 1
