"""The logic of a system over numbered components, without their names and types."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.bdd.operations import restriction
from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.circuits.circuit import Circuit
from survsig.engine.circuits.modular import ModularBDD
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.grid import Grid, Sweep
from survsig.engine.sampling.oracle import OracleSweep
from survsig.util.arrays import Floats

# Gives a lower and an upper BDD of about the width that it is passed.
Encloser: TypeAlias = Callable[[int, Job], Enclosure]


class GraphParts(NamedTuple):
    """In the order of the caller's own graph: the component that each node is and each link is, and the terminals."""

    node_components: Sequence[int]
    link_components: Sequence[int]
    terminals: Sequence[int]


class NamedGates(NamedTuple):
    circuit: Circuit
    names: Mapping[int, str]


class Logic(ABC):
    """A structure function. `evaluate` and `compile` are required, and the defaults of the rest need nothing more.

    A logic whose form allows better bounds, faster sampling or a picture overrides the method in question.
    """

    @abstractmethod
    def evaluate(self, working: Sequence[bool]) -> bool:
        """Whether the system works in this state of its components."""

    @abstractmethod
    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        """The BDD, which may leave out components that do not matter."""

    @property
    def surely_monotone(self) -> bool:
        """True if the form alone shows it. Otherwise the BDD has to tell."""
        return False

    def modular(self, job: Job) -> ModularBDD | None:
        """A BDD for each module, if the form has modules. Independent components then need no BDD of the whole."""
        return None

    # Bounds.

    def encloser(self, compiled: "Compiled", failed: Floats) -> Encloser:
        """The bounds should be close at the probabilities ``failed[component, setting]``. By default they are exact."""
        return lambda _, job: Enclosure.exact(compiled.diagram(job))

    # Sampling.

    def sweep(self, grid: Grid, components: int, working: Sequence[int], job: Job) -> Sweep:
        """Of the components outside the grid, just those in ``working`` work. By default it calls `evaluate`."""
        given = np.isin(np.arange(components), working)
        return OracleSweep(grid, self.evaluate, given, self.surely_monotone)

    @property
    def suits_threads(self) -> bool:
        """Whether several threads may sample it at once."""
        return True

    def require_evaluations(self, cells: int, samples: float) -> None:
        """Refuse, if evaluating every cell of so many replications is over a limit of this logic's own."""
        return

    # Checkpoints hold hashes of the two forms below, so neither may ever change.

    @property
    def is_opaque(self) -> bool:
        """Whether `canonical_form` leaves out how the system works."""
        return True

    def canonical_form(self, kinds: Mapping[int, str], names: Mapping[int, str]) -> object:
        """JSON data that is equal for one system, in whatever order its links, sets or inputs were listed.

        ``kinds`` describes every component, and ``names`` names those whose state is not fixed.
        """
        return sorted((name, kinds[component]) for component, name in names.items())

    def listed_form(self) -> object:
        """JSON data of the structure as it was listed, which the first checkpoints recorded."""
        return None

    # Pictures.

    @property
    def graph_parts(self) -> GraphParts | None:
        """For a logic that is drawn on its graph."""
        return None

    @property
    def is_block_diagram(self) -> bool:
        """Whether it is a network of terminals in which only nodes fail."""
        return False

    @property
    def named_gates(self) -> NamedGates | None:
        """For a logic that is drawn as a fault tree."""
        return None


class Compiled:
    """A logic that keeps its BDD, so that every question about a system shares one."""

    def __init__(self, logic: Logic, components: int, type_sizes: Sequence[int]) -> None:
        self.logic = logic
        self.components = components
        self.type_sizes = type_sizes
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
class DualLogic(Logic):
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
class ConditionedLogic(Logic):
    original: Compiled
    fixed: Mapping[int, bool]

    @property
    def surely_monotone(self) -> bool:
        return self.original.logic.surely_monotone

    def evaluate(self, working: Sequence[bool]) -> bool:
        free = iter(working)
        components = range(self.original.components)
        state = [self.fixed[number] if number in self.fixed else next(free) for number in components]
        return self.original.logic.evaluate(state)

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        return restriction(self.original.diagram(job), self.fixed, job).reduced()
