"""Our if-then-else machine beside OxiDD and CUDD: python -m benchmarks.diagram_libraries FILE...

All three run the same instructions in the same order of events, on the largest module of each fault tree.
"""

import sys
from collections.abc import Sequence
from functools import partial
from typing import Any

import dd.cudd
import oxidd.bcdd

import survsig as ss
from benchmarks.measure import best_seconds, print_header, print_row
from survsig.engine.circuits.circuit import instructions
from survsig.engine.circuits.ite import ITEMachine
from survsig.engine.circuits.modules import modules
from survsig.engine.circuits.simplify import simplified
from survsig.engine.circuits.variable_orders import candidate_orders
from survsig.engine.runtime.job import Job
from survsig.structure.gate_logic import GateLogic
from survsig.util.arrays import NodeIds

_OXIDD_NODES, _OXIDD_CACHE = 2**24, 2**20


def _ours(order: Sequence[int], program: NodeIds, result: int) -> None:
    ITEMachine(program, order, len(order), lambda _: None).finish(result, Job(progress=False), "")


def _oxidd(order: Sequence[int], program: NodeIds, _: int) -> None:
    manager = oxidd.bcdd.BCDDManager(_OXIDD_NODES, _OXIDD_CACHE, 1)
    manager.add_vars(len(order))
    registers: list[Any] = [manager.false(), manager.true(), *(manager.var(order.index(c)) for c in sorted(order))]
    for condition, then, otherwise in program.tolist():
        registers.append(registers[condition].ite(registers[then], registers[otherwise]))


def _cudd(order: Sequence[int], program: NodeIds, _: int) -> None:
    manager = dd.cudd.BDD()
    manager.configure(reordering=False)
    manager.declare(*map(str, order))
    registers = [manager.false, manager.true, *(manager.var(str(component)) for component in sorted(order))]
    for row in program.tolist():
        registers.append(manager.ite(*(registers[place] for place in row)))


def main(paths: list[str]) -> None:
    totals = [0.0, 0.0, 0.0]
    for path in paths:
        logic = ss.read_system(path, types="model")._logic
        assert isinstance(logic, GateLogic)
        largest = max((module.circuit for module in modules(simplified(logic.circuit))), key=lambda c: len(c.gates))
        order = next(candidate_orders(largest))
        for place, library in enumerate((_ours, _oxidd, _cudd)):
            totals[place] += best_seconds(partial(library, order, *instructions(largest, order, Job())), 3)
    print_header("trees", "survsig, s", "OxiDD, s", "CUDD through dd, s")
    print_row([len(paths), *totals])


if __name__ == "__main__":
    main(sys.argv[1:])
