"""The logic of a system over numbered components, without their names and types."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, TypeAlias

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.bdd.operations import restriction
from survsig.engine.circuits.circuit import AtLeast, Circuit
from survsig.engine.circuits.modular import ModularBDD, compile_modules
from survsig.engine.networks.connectivity import compile_network, unreached_terminals
from survsig.engine.networks.network import Network
from survsig.engine.runtime.job import Job

# In the order of the caller's own graph: the component that each node is and each link is, and the terminals.
Drawn: TypeAlias = tuple[Sequence[int], Sequence[int], Sequence[int]]


class Logic(Protocol):
    @property
    def surely_monotone(self) -> bool:
        """True if the form alone shows it. Otherwise the diagram has to tell."""

    def evaluate(self, working: Sequence[bool]) -> bool: ...

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        """The diagram, which may leave out components that do not matter."""


@dataclass(frozen=True)
class NetworkLogic:
    network: Network
    drawn: Drawn = ((), (), ())
    surely_monotone = True

    def evaluate(self, working: Sequence[bool]) -> bool:
        return not unreached_terminals(self.network, working)

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        return compile_network(replace(self.network, type_sizes=type_sizes), job, watch)


@dataclass(frozen=True)
class GateLogic:
    circuit: Circuit
    gate_names: Mapping[int, str] = field(default_factory=dict)
    _solved: list[ModularBDD] = field(default_factory=list, init=False, repr=False, compare=False)

    @property
    def surely_monotone(self) -> bool:
        return all(isinstance(gate, AtLeast) for gate in self.circuit.gates)

    def evaluate(self, working: Sequence[bool]) -> bool:
        return self.circuit.evaluate(working)

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        return self.modular(job).flattened(job, watch)

    def modular(self, job: Job) -> ModularBDD:
        if not self._solved:
            self._solved.append(compile_modules(self.circuit, job))
        return self._solved[0]


class Compiled:
    """A logic that keeps its diagram, so that every question about a system shares one."""

    def __init__(self, logic: Logic, components: int, type_sizes: Sequence[int]) -> None:
        self.logic, self.components, self.type_sizes = logic, components, type_sizes
        self._diagram: BDD | None = None

    def adopt(self, diagram: BDD) -> None:
        """Keep an exact diagram that was found by other means."""
        self._diagram = self._diagram or diagram

    def diagram(self, job: Job, watch: Watch | None = None, reduced: bool = False) -> BDD:
        if self._diagram is None:
            self._diagram = self.logic.compile(job, watch, self.type_sizes).padded(self.components)
        if reduced and not self._diagram.is_reduced:
            job.require(2 * self._diagram.nbytes + 32 * self._diagram.width, "merging the diagram's equal nodes")
            self._diagram = self._diagram.reduced()
        return self._diagram


@dataclass(frozen=True)
class DualLogic:
    original: Compiled

    @property
    def surely_monotone(self) -> bool:
        return self.original.logic.surely_monotone

    def evaluate(self, working: Sequence[bool]) -> bool:
        return not self.original.logic.evaluate([not works for works in working])

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        diagram = self.original.diagram(job, watch)
        job.require(2 * diagram.nbytes, "the diagram of the dual")
        return diagram.dual()


@dataclass(frozen=True)
class ConditionedLogic:
    original: Compiled
    fixed: Mapping[int, bool]

    @property
    def surely_monotone(self) -> bool:
        return self.original.logic.surely_monotone

    def evaluate(self, working: Sequence[bool]) -> bool:
        free = iter(working)
        every = range(self.original.components)
        return self.original.logic.evaluate([self.fixed[c] if c in self.fixed else next(free) for c in every])

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        return restriction(self.original.diagram(job), self.fixed, job).reduced()
