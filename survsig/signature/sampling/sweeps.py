"""Choose how a system is swept, and pack that for workers."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from survsig.engine.bdd.diagram import WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Choice, instructions
from survsig.engine.circuits.simplify import simplified
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.every_cell import CircuitSweep
from survsig.engine.sampling.grid import Grid, Steps
from survsig.engine.sampling.oracle import OracleSweep
from survsig.engine.sampling.propagation import reach_circuit, wire_gates
from survsig.engine.sampling.shuffles import random_orders
from survsig.engine.sampling.staircase import WiredSweep
from survsig.engine.sampling.tally import Tally
from survsig.engine.sampling.union_find import wire_forest
from survsig.errors import SurvsigError
from survsig.structure.function import FunctionLogic
from survsig.structure.logic import GateLogic, NetworkLogic
from survsig.structure.system import System
from survsig.structure.unwrapping import Unwrapped
from survsig.util.arrays import NodeIds
from survsig.version import __version__

_NUMBERS_IN_A_BLOCK = 2**21
_FROM_THE_SYSTEM = "_raised_in_a_block"


@dataclass(frozen=True, eq=False)
class Sampler:
    grid: Grid
    members: NodeIds
    sweep: Callable[[NodeIds], Steps]
    is_monotone: bool
    is_dual: bool
    version: str = __version__

    @property
    def largest_block(self) -> int:
        dense_cells = 0 if isinstance(self.sweep, WiredSweep) else self.grid.cells
        return max(_NUMBERS_IN_A_BLOCK // (len(self.members) + len(self.grid.planes) + dense_cells), 1)

    def replications(self, seed: int, first: int, count: int) -> Steps:
        orders = random_orders(self.grid, self.members, seed, first, count)
        if not self.is_dual:
            return self.sweep(orders)
        # What works last in the dual fails last in the original.
        backwards = np.concatenate(
            [np.arange(start, start + size)[::-1] for start, size, _ in sorted(self.grid.axes.tolist())]
        )
        return self.grid.of_dual(self.sweep(np.ascontiguousarray(orders[:, backwards])))


def run_block(sampler: Sampler, seed: int, first: int, count: int, keep: bool) -> tuple[Tally, float]:
    """What a worker does, and the seconds that it took."""
    if sampler.version != __version__:
        raise SurvsigError(f"a worker has survsig {__version__} and the caller {sampler.version}: install one version")
    start = time.perf_counter()
    try:
        replications = sampler.replications(seed, first, count)
    except Exception as error:
        vars(error)[_FROM_THE_SYSTEM] = True
        raise
    return Tally.of(sampler.grid, replications, keep), time.perf_counter() - start


def is_from_the_system(error: BaseException) -> bool:
    """Whether a block itself raised this, as a user's function may, and not the executor that ran it."""
    return isinstance(error, SurvsigError) or hasattr(error, _FROM_THE_SYSTEM)


def sampler_of(system: System, job: Job, types: Sequence[str] = (), order: Sequence[int] = ()) -> Sampler:
    """The table's axes are the ``types``, and each type's shuffle starts from this ``order`` of the components.

    By default both are in the system's own order.
    """
    inner = system._unwrapped
    types, order = types or system._type_names, order or range(len(system._component_types))
    grid = Grid(tuple(len(system.types[name]) for name in types))
    axes = [types.index(name) for name in system._type_names]
    by_type = sorted(order, key=lambda component: axes[system._component_types[component]])
    members = np.array([inner.numbers[component] for component in by_type], np.int32)
    return Sampler(grid, members, *_sweep(grid, inner, job), inner.is_dual)


def _sweep(grid: Grid, inner: Unwrapped, job: Job) -> tuple[Callable[[NodeIds], Steps], bool]:
    logic, components = inner.base.logic, inner.base.components
    working = sorted(number for number, works in inner.fixed.items() if works)
    if isinstance(logic, NetworkLogic):
        if logic.network.directed:
            return WiredSweep(grid, wire_gates(reach_circuit(logic.network, components), working)), True
        return WiredSweep(grid, wire_forest(logic.network, components, working)), True
    if isinstance(logic, GateLogic):
        circuit = simplified(logic.circuit)
        if not any(isinstance(gate, Choice) for gate in circuit.gates):
            return WiredSweep(grid, wire_gates(circuit, working)), True
        program, result = instructions(circuit, range(components), job)
        registers = np.zeros(circuit.first_gate + len(program), np.int64)
        registers[[WORKS, *(FIRST_COMPONENT + number for number in working)]] = -1
        return CircuitSweep(grid, program, registers, result), False
    is_monotone = logic.said_monotone if isinstance(logic, FunctionLogic) else logic.surely_monotone
    return OracleSweep(grid, logic.evaluate, np.isin(np.arange(components), working), is_monotone), is_monotone
