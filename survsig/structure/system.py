"""The System class, and what can be asked of a system without its signature."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bdd.minimal_sets import minimal_sets
from survsig.engine.bdd.monotonicity import harmful_component
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.structure.bounds import encloser
from survsig.structure.components import Directory, typed_components
from survsig.structure.constructors import Constructors
from survsig.structure.drawing.system import draw_system, picture_size
from survsig.structure.logic import ConditionedLogic, DualLogic, Encloser, Logic
from survsig.structure.unwrapping import Unwrapped, unwrapped
from survsig.util.arrays import Floats
from survsig.util.checks import whole_number
from survsig.util.figures import axes_or_current, notebook_html
from survsig.util.names import is_collection

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class System(Constructors):
    """Components, their types, and the states of them in which the whole works. Made by the ``from_`` methods.

    >>> system = System.from_formula("s -- a -- b:c -- t", types={"pump": "a", "valve": ["b", "c"]})
    >>> system.evaluate(failed="b")
    True
    >>> [sorted(cut) for cut in system.minimal_cut_sets()]
    [['a'], ['b', 'c']]
    """

    @property
    def components(self) -> tuple[str, ...]:
        return tuple(self._component_table.directory.names)

    @property
    def types(self) -> dict[str, tuple[str, ...]]:
        """The components of each type."""
        return dict(self._component_table.members)

    # What the rest of the package may ask. Components and types are numbered in the order of `components` and `types`.

    @property
    def _type_names(self) -> tuple[str, ...]:
        return self._component_table.types

    @property
    def _sizes(self) -> tuple[int, ...]:
        """The number of components of each type."""
        return self._component_table.sizes

    @property
    def _component_types(self) -> tuple[int, ...]:
        """The number of each component's type."""
        return self._component_table.component_types

    @property
    def _directory(self) -> Directory:
        """Finds components by any name that a user may give them."""
        return self._component_table.directory

    @property
    def _logic(self) -> Logic:
        return self._compiled.logic

    def _diagram(self, job: Job, watch: Watch | None = None, reduced: bool = False) -> BDD:
        """Built on first use, and shared by every later question."""
        return self._compiled.diagram(job, watch, reduced)

    @property
    def _unwrapped(self) -> Unwrapped:
        """The logic behind any duals and conditions."""
        return unwrapped(self._compiled)

    def _encloser(self, failed: Floats) -> Encloser:
        return encloser(self._compiled, failed)

    def _with_logic(self, logic: Logic) -> "System":
        """Another system of the same components."""
        return System(self._component_table, logic)

    def _with_types(self, types: Mapping[str, Sequence[str]]) -> "System":
        """The same components, typed anew."""
        return System(typed_components(self._directory, types), self._logic, self._graph)

    def _adopt(self, diagram: BDD) -> None:
        """Keep an exact diagram that was found by other means."""
        self._compiled.adopt(diagram)

    def __repr__(self) -> str:
        return f"<System of {len(self.components)} components; types {listing(self._component_table.types)}>"

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw it as a block diagram, a network or a fault tree, with the components coloured by type."""
        return draw_system(
            axes_or_current(ax, self._picture_size()), self._component_table, self._compiled.logic, self._graph
        )

    def _picture_size(self) -> tuple[float, float]:
        return picture_size(self._compiled.logic, self._graph)

    def _repr_html_(self) -> str:
        return notebook_html(self, self.plot, self._picture_size())

    def to_igraph(self) -> Any:
        """The graph of a system that was made from one, with its attributes and the names of its nodes."""
        import igraph

        if (graph := self._graph) is None:
            raise InputError("only a system made from a formula or a graph has a graph")
        of_nodes = {**graph.node_attributes, "name": graph.nodes}
        of_links = dict(graph.link_attributes)
        return igraph.Graph(len(graph.nodes), graph.links, graph.directed, {}, of_nodes, of_links)

    def prepare(self, *, memory: float | str | None = None, progress: bool | None = None) -> "System":
        """Build the decision diagram now, for the questions that take no ``memory`` of their own."""
        self._compiled.diagram(Job(memory, progress), reduced=True)
        return self

    def evaluate(self, working: Any = None, *, failed: Any = None) -> bool:
        """Whether the system works if just these components work, or if just these have failed.

        ``working`` may also map every component to True or False.
        """
        if (working is None) == (failed is None):
            raise InputError("evaluate needs either the working components or failed=, and not both")
        if isinstance(working, Mapping):
            state = self._fixed(*self._split(working))
            missing = [name for number, name in enumerate(self.components) if number not in state]
            if missing:
                raise InputError(f"the state leaves out {listing(missing)}: give True or False for every component")
        elif working is None:
            state = self._fixed((), failed)
        else:
            state = self._fixed(working, ())
        others_work = working is None
        return self._logic.evaluate([state.get(number, others_work) for number in range(len(self.components))])

    @staticmethod
    def _split(state: Mapping[Any, Any]) -> tuple[list[Any], list[Any]]:
        for name, works in state.items():
            if is_collection(works) or works not in (0, 1):
                raise InputError(f"the state of {name!r} is {works!r}: give True (works) or False")
        return [name for name in state if state[name]], [name for name in state if not state[name]]

    def _fixed(self, working: Any, failed: Any) -> dict[int, bool]:
        if isinstance(working, Mapping) or isinstance(failed, Mapping):
            raise InputError("list the names of the working or the failed components, not a mapping")
        up, down = (self._component_table.directory.find_all(references) for references in (working, failed))
        if both := sorted(set(up) & set(down)):
            raise InputError(f"{listing(self.components[c] for c in both)} cannot both work and have failed")
        return dict.fromkeys(up, True) | dict.fromkeys(down, False)

    def condition(self, *, working: Any = (), failed: Any = ()) -> "System":
        """The system of the other components, given that these work and these have failed."""
        fixed = self._fixed(working, failed)
        component_table = self._component_table.without(set(fixed), "its state is already fixed")
        return System(component_table, ConditionedLogic(self._compiled, fixed))

    def dual(self) -> "System":
        """The system whose path sets are this one's cut sets."""
        return System(self._component_table, DualLogic(self._compiled))

    def minimal_cut_sets(self, max_size: int | None = None) -> Iterator[frozenset[str]]:
        """The least sets of failures that fail the system, smallest first and one at a time."""
        return self._minimal_sets(FAILS, max_size, "minimal_cut_sets")

    def minimal_path_sets(self, max_size: int | None = None) -> Iterator[frozenset[str]]:
        """The least sets of working components that make the system work, smallest first and one at a time."""
        return self._minimal_sets(WORKS, max_size, "minimal_path_sets")

    def _minimal_sets(self, sink: int, max_size: int | None, method: str) -> Iterator[frozenset[str]]:
        names = self.components
        limit = len(names) if max_size is None else min(whole_number(max_size, "max_size", 0), len(names))
        if (harmful := self._harmful_component(Job())) is not None:
            raise InputError(f"{method} needs a monotone system, and repairing {harmful!r} can fail this one")
        found = minimal_sets(self._compiled.diagram(Job(), reduced=True), sink, limit)
        return (frozenset(names[number] for number in members) for members in found)

    def _harmful_component(self, job: Job) -> str | None:
        if self._compiled.logic.surely_monotone:
            return None
        number = harmful_component(self._compiled.diagram(job, reduced=True), job)
        return None if number is None else self.components[number]

    @property
    def irrelevant_components(self) -> tuple[str, ...]:
        """Those whose state never changes the system's."""
        names = self.components
        return tuple(names[number] for number in self._compiled.diagram(Job(), reduced=True).irrelevant())

    @property
    def is_monotone(self) -> bool:
        """Whether repairing a component can never fail the system."""
        return self._harmful_component(Job()) is None

    @property
    def is_coherent(self) -> bool:
        """Whether the system is monotone and has components, all of them relevant."""
        return bool(self.components) and self.is_monotone and not self.irrelevant_components
