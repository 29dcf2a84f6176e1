"""The ``from_`` methods of `System`: from each kind of description to a component table and a logic."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from survsig.errors import InputError
from survsig.structure.blocks import Block, block_circuit, block_of_sets
from survsig.structure.components import ComponentTable, Directory, TypeMap, typed_components
from survsig.structure.efficiency import efficiency_system
from survsig.structure.fault_tree import tree_logic, warn_of_misspelt_gates
from survsig.structure.function import DEFAULT_MAX_CALLS, StructureFunction, checked_function
from survsig.structure.gate_logic import GateLogic
from survsig.structure.graphs.formula import parse_formula
from survsig.structure.graphs.graph_input import settled_graph
from survsig.structure.graphs.graph_options import GraphOptions
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.logic import Compiled, Logic
from survsig.structure.networks import network_system
from survsig.util.names import as_name, is_collection


class Constructors:
    """The base of `System`, which answers the questions about what is made here."""

    def __init__(self, component_table: ComponentTable, logic: Logic, graph: PlainGraph | None = None) -> None:
        if not isinstance(component_table, ComponentTable):
            raise InputError("make a System with System.from_formula, System.from_graph or another from_ method")
        self._component_table = component_table
        self._graph = graph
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
    ) -> Self:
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
    ) -> Self:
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
    ) -> Self:
        """A network that works while its global efficiency is above this ``share`` of its intact value.

        The efficiency is the mean of 1 / distance over all pairs of the intact network's nodes. A distance counts
        links, or sums their attribute ``lengths``. The other arguments are those of `from_graph`.

        >>> from survsig import System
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
    ) -> Self:
        """Nested `series`, `parallel` and `k_out_of_n` blocks. ``components`` may add some that are in no block."""
        if is_collection(block):
            raise InputError(f"the block is {block!r:.60}: make one with series(), parallel() or k_out_of_n()")
        top = block if isinstance(block, Block) else Block(1, (as_name(block, "the block"),))
        names, circuit = block_circuit(top, components)
        return cls(typed_components(Directory(names), types), GateLogic(circuit))

    @classmethod
    def from_cut_sets(
        cls, sets: Iterable[Any], types: TypeMap | None = None, *, components: Iterable[Any] | None = None
    ) -> Self:
        """Fails once all the components of any one set have failed. The sets need not be minimal.

        They may also be rows of 0 and 1, with a column for each of the ``components`` (by default 1, 2, ...).
        """
        block, components = block_of_sets(sets, True, components)
        return cls.from_blocks(block, types, components=components)

    @classmethod
    def from_path_sets(
        cls, sets: Iterable[Any], types: TypeMap | None = None, *, components: Iterable[Any] | None = None
    ) -> Self:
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
    ) -> Self:
        """Fails when the top event occurs. Each basic event is the failure of the component of that name.

        ``gates`` maps names to ``("or", "a", "b")``, ``("atleast", 2, "a", "b", "c")`` (two or more occur) and
        likewise "and", "not" and "xor". An input is a basic event, a house event, a gate's name or a gate in place.

        >>> from survsig import System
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
    ) -> Self:
        """Works where ``function(state)`` is true; ``state[name]`` is True while that component works.

        The function is called once for each way through it, up to ``max_calls`` times. It need not be monotone.
        If it is, ``monotone=True`` lets sampling infer most cells from a few.
        """
        logic = checked_function(function, components, max_calls, monotone)
        return cls(typed_components(logic.directory, types), logic)


def _plain(graph: Any, options: GraphOptions) -> PlainGraph:
    # Only the package's own readers make a PlainGraph, and they have asked their questions already.
    return graph if isinstance(graph, PlainGraph) else settled_graph(graph, options)
