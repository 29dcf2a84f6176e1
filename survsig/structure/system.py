"""The System class."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bdd.minimal_sets import minimal_sets
from survsig.engine.bdd.monotonicity import harmful_component
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.structure.blocks import Block, block_circuit, block_of_sets
from survsig.structure.bounds import encloser
from survsig.structure.components import ComponentTable, Directory, TypeMap, typed_components
from survsig.structure.drawing.system import draw_system, picture_size
from survsig.structure.efficiency import efficiency_system
from survsig.structure.fault_tree import tree_logic, warn_of_misspelt_gates
from survsig.structure.function import DEFAULT_MAX_CALLS, StructureFunction, checked_function
from survsig.structure.gate_logic import GateLogic
from survsig.structure.graphs.formula import parse_formula
from survsig.structure.graphs.graph_input import settled_graph
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.logic import Compiled, ConditionedLogic, DualLogic, Encloser, Logic
from survsig.structure.networks import network_system
from survsig.structure.unwrapping import Unwrapped, unwrapped
from survsig.util.arrays import Floats
from survsig.util.checks import whole_number
from survsig.util.figures import axes_or_current, notebook_html
from survsig.util.names import as_name, is_collection

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def _plain(graph: Any, options: GraphOptions) -> PlainGraph:
    # Only the package's own readers make a PlainGraph, and they have asked their questions already.
    return graph if isinstance(graph, PlainGraph) else settled_graph(graph, options)


class System:
    """Components, their types, and the states of them in which the whole works. Made by the ``from_`` methods.

    >>> system = System.from_formula("s -- a -- b:c -- t", types={"pump": "a", "valve": ["b", "c"]})
    >>> system.evaluate(failed="b")
    True
    >>> [sorted(cut) for cut in system.minimal_cut_sets()]
    [['a'], ['b', 'c']]
    """

    def __init__(self, component_table: ComponentTable, logic: Logic, graph: PlainGraph | None = None) -> None:
        if not isinstance(component_table, ComponentTable):
            raise InputError("make a System with System.from_formula, System.from_graph or another from_ method")
        self._component_table, self._graph = component_table, graph
        self._compiled = Compiled(logic, len(component_table.component_types), component_table.sizes)

    @classmethod
    def from_formula(
        cls,
        formula: str,
        types: TypeMap | None = None,
        *,
        terminals: Any = ("s", "t"),
        failing: str = "nodes",
        simplify: bool | None = None,
        both_ends: str | None = None,
    ) -> "System":
        """A network in igraph's literal notation, such as ``"s -- 1 -- 2:3 -- t"``; see `from_graph`.

        A link written twice is two parallel links, unless ``simplify`` is True.
        """
        graph = settled_graph(parse_formula(formula), GraphOptions(failing, both_ends=both_ends, simplify=simplify))
        return cls.from_graph(graph, terminals, failing, types)

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        terminals: Any = ("s", "t"),
        failing: str = "nodes",
        types: TypeMap | str | None = None,
        *,
        directed: bool | None = None,
        ends: Sequence[Any] | None = None,
        both_ends: str | None = None,
        simplify: bool | None = None,
        out_of_service: Mapping[Any, Any] | None = None,
        ignore: Any = None,
    ) -> "System":
        """A network that works while its terminals are joined by working nodes and links.

        graph
            An igraph or networkx graph, a DataFrame of links, a list of pairs, or an adjacency matrix
            (a DataFrame, a numpy array or a scipy.sparse matrix).
        terminals
            Two or more nodes, or ``"all"``. In a directed graph the first must reach the others, and
            ``"all"`` means that every node reaches every other.
        failing
            ``"nodes"``, ``"links"`` or ``"both"``. Named terminals fail only if they are given a type.
        types
            A mapping from each type to its components, or the attribute or column that holds the types.
            A link is given by its name or as a pair of nodes.
        directed
            Whether links lead one way only. By default a graph says so itself, and a table is undirected.
        ends
            The two columns of a DataFrame that hold the nodes, if their headings do not show it.
        both_ends
            ``"merge"`` reads a link from a to b and one from b to a as the same link, and ``"keep"`` as two.
        simplify
            Whether all links between the same two nodes are one link. With False, the entries of a matrix count
            parallel links.
        out_of_service
            Maps a column or attribute to the values that mark a link or node as absent: ``{"status": "open"}``.
        ignore
            The columns or attributes that do not bear on the network, though they look as if they might.
        """
        options = GraphOptions(failing, types, None, directed, ends, both_ends, simplify, out_of_service, ignore)
        plain = _plain(graph, options)
        return cls(*network_system(plain, terminals, failing, types), plain)

    @classmethod
    def from_efficiency(
        cls,
        graph: Any,
        share: float = 0.5,
        failing: str = "nodes",
        types: TypeMap | str | None = None,
        *,
        lengths: str | None = None,
        directed: bool | None = None,
        ends: Sequence[Any] | None = None,
        both_ends: str | None = None,
        simplify: bool | None = None,
        out_of_service: Mapping[Any, Any] | None = None,
        ignore: Any = None,
    ) -> "System":
        """A network that works while its global efficiency is above this ``share`` of its intact value.

        The efficiency is the mean of 1 / distance over all pairs of the intact network's nodes. A distance counts
        links, or sums their attribute ``lengths``. The other arguments are those of `from_graph`.

        >>> line = System.from_efficiency([("a", "b"), ("b", "c")], 0.3)
        >>> line.evaluate(failed="a"), line.evaluate(failed="b")
        (True, False)
        """
        options = GraphOptions(failing, types, lengths, directed, ends, both_ends, simplify, out_of_service, ignore)
        plain = _plain(graph, options)
        return cls(*efficiency_system(plain, share, failing, types, lengths), plain)

    @classmethod
    def from_blocks(
        cls, block: Block, types: TypeMap | None = None, *, components: Iterable[Any] | None = None
    ) -> "System":
        """Nested `series`, `parallel` and `k_out_of_n` blocks. ``components`` may add some that are in no block."""
        if is_collection(block):
            raise InputError(f"the block is {block!r:.60}: make one with series(), parallel() or k_out_of_n()")
        top = block if isinstance(block, Block) else Block(1, (as_name(block, "the block"),))
        names, circuit = block_circuit(top, components)
        return cls(typed_components(Directory(names), types), GateLogic(circuit))

    @classmethod
    def from_cut_sets(
        cls, sets: Iterable[Any], types: TypeMap | None = None, *, components: Iterable[Any] | None = None
    ) -> "System":
        """Fails once all the components of any one set have failed. The sets need not be minimal.

        They may also be rows of 0 and 1, with a column for each of the ``components`` (by default 1, 2, ...).
        """
        block, components = block_of_sets(sets, True, components)
        return cls.from_blocks(block, types, components=components)

    @classmethod
    def from_path_sets(
        cls, sets: Iterable[Any], types: TypeMap | None = None, *, components: Iterable[Any] | None = None
    ) -> "System":
        """Works while all the components of any one set work. The sets are given as in `from_cut_sets`."""
        block, components = block_of_sets(sets, False, components)
        return cls.from_blocks(block, types, components=components)

    @classmethod
    def from_fault_tree(
        cls,
        gates: Mapping[Any, Any],
        types: TypeMap | None = None,
        *,
        top: Any = None,
        house_events: Mapping[Any, bool] | None = None,
    ) -> "System":
        """Fails when the top event occurs. Each basic event is the failure of the component of that name.

        ``gates`` maps names to ``("or", "a", "b")``, ``("atleast", 2, "a", "b", "c")`` (two or more occur) and
        likewise "and", "not" and "xor". An input is a basic event, a house event, a gate's name or a gate in place.

        >>> System.from_fault_tree({"top": ("or", "a", ("and", "b", "c"))}).evaluate(failed=["b", "c"])
        False
        """
        names, logic = tree_logic(gates, top, house_events)
        warn_of_misspelt_gates(gates, house_events, names)
        return cls(typed_components(Directory(names), types), logic)

    @classmethod
    def from_function(
        cls,
        function: StructureFunction,
        components: Iterable[Any],
        types: TypeMap | None = None,
        *,
        max_calls: int = DEFAULT_MAX_CALLS,
        monotone: bool = False,
    ) -> "System":
        """Works where ``function(state)`` is true; ``state[name]`` is True while that component works.

        The function is called once for each way through it, up to ``max_calls`` times. It need not be monotone.
        If it is, ``monotone=True`` lets sampling infer most cells from a few.
        """
        logic = checked_function(function, components, max_calls, monotone)
        return cls(typed_components(logic.directory, types), logic)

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
        of_nodes, of_links = {**graph.node_attributes, "name": graph.nodes}, dict(graph.link_attributes)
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
            if missing := [name for number, name in enumerate(self.components) if number not in state]:
                raise InputError(f"the state leaves out {listing(missing)}: give True or False for every component")
        else:
            state = self._fixed(() if working is None else working, () if failed is None else failed)
        return self._compiled.logic.evaluate([state.get(c, working is None) for c in range(len(self.components))])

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
