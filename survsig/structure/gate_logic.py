"""The logic of a circuit of gates: a fault tree, nested blocks, or cut or path sets."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.bounds.pruning import pruned
from survsig.engine.circuits.circuit import AtLeast, Circuit
from survsig.engine.circuits.modular import ModularBDD, compile_modules
from survsig.engine.circuits.simplify import simplified
from survsig.engine.circuits.variable_orders import candidate_orders
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.every_cell import CircuitSweep
from survsig.engine.sampling.grid import Grid, Sweep
from survsig.engine.sampling.propagation import wire_gates
from survsig.engine.sampling.staircase import WiredSweep
from survsig.errors import TooLargeError
from survsig.structure.logic import Compiled, Encloser, Logic, NamedGates
from survsig.util.arrays import Floats
from survsig.util.digest import digest

# From this size on, the exact method may succeed where pruning cannot, since it splits the circuit into modules.
_LEAST_NODES_FOR_MODULES = 5_000
_BYTES_PER_NODE = 256
_MOST_NODES_TO_COMPARE_ORDERS = 10_000


@dataclass(frozen=True)
class GateLogic(Logic):
    circuit: Circuit
    gate_names: Mapping[int, str] = field(default_factory=dict)
    _solved: list[ModularBDD] = field(default_factory=list, init=False, repr=False, compare=False)
    is_opaque = False

    @property
    def surely_monotone(self) -> bool:
        return self.circuit.is_surely_monotone

    def evaluate(self, working: Sequence[bool]) -> bool:
        return self.circuit.evaluate(working)

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        return self.modular(job).flattened(job, watch)

    def modular(self, job: Job) -> ModularBDD:
        if not self._solved:
            self._solved.append(compile_modules(self.circuit, job))
        return self._solved[0]

    def encloser(self, compiled: Compiled, failed: Floats) -> Encloser:
        return _CircuitEncloser(self, failed)

    def sweep(self, grid: Grid, components: int, working: Sequence[int], job: Job) -> Sweep:
        circuit = simplified(self.circuit)
        if circuit.is_surely_monotone:
            return WiredSweep(grid, wire_gates(circuit, working))
        return CircuitSweep.of(grid, circuit, working, job)

    def canonical_form(self, kinds: Mapping[int, str], names: Mapping[int, str]) -> object:
        """Each signal's hash is made of its inputs' hashes."""
        components = [[kinds[number], names.get(number)] for number in range(self.circuit.components)]
        hashes = [digest(leaf) for leaf in (False, True, *components)]
        for gate in self.circuit.gates:
            inputs = [hashes[signal] for signal in gate.inputs]
            if isinstance(gate, AtLeast):
                hashes.append(digest([gate.needed, sorted(inputs)]))
            else:
                hashes.append(digest(["choice", inputs]))
        return hashes[self.circuit.top]

    def listed_form(self) -> object:
        return [self.circuit.gates, self.circuit.top]

    @property
    def named_gates(self) -> NamedGates:
        return NamedGates(self.circuit, self.gate_names)


class _CircuitEncloser:
    """While it is cheap, several orders are tried, and the worse half of them is dropped each time."""

    def __init__(self, logic: GateLogic, failed: Floats) -> None:
        self._logic = logic
        self._failed = failed
        self._circuit = simplified(logic.circuit)
        self._orders = list(dict.fromkeys(map(tuple, candidate_orders(self._circuit))))

    def __call__(self, width: int, job: Job) -> Enclosure:
        nodes = width * self._circuit.components
        if nodes >= _LEAST_NODES_FOR_MODULES:
            with contextlib.suppress(TooLargeError):
                modular = self._logic.modular(job.within(_BYTES_PER_NODE * nodes))
                return Enclosure.exact(modular.flattened(job, None))
        found = {order: pruned(self._circuit, order, nodes, self._failed, job) for order in self._orders}
        self._orders.sort(key=lambda order: self._gap(found[order], job))
        if nodes > _MOST_NODES_TO_COMPARE_ORDERS:
            kept = max(len(self._orders) // 2, 1)
            del self._orders[kept:]
        return found[self._orders[0]]

    def _gap(self, enclosure: Enclosure, job: Job) -> float:
        if enclosure.is_exact or len(self._orders) == 1:
            return -np.inf
        probabilities = np.stack([self._failed, 1 - self._failed], axis=1)
        components = range(len(self._failed))
        worst, best = (BDDProbability(end, components, job).outcomes(probabilities) for end in enclosure)
        return float(np.log((worst[0] - best[0]).clip(min=1e-300)).sum())
