"""Many pairs of terminals in one network, which is read once."""

import itertools
import warnings
from collections.abc import Sequence

from survsig.errors import InputError, SurvsigWarning
from survsig.structure.graphs.graph_names import node_directory
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.system import System
from survsig.study.plant import Plant, read_plant
from survsig.study.schema import Sources, StudyTable
from survsig.study.system import read_study_system
from survsig.util.files import naming_the_file
from survsig.util.names import natural_key

Pair = tuple[str, str]
_EXAMPLE = 'give "all", or a list such as [["a", "b"], ["a", "c"]]'


class Pairs:
    """A pair's system is made when it is asked for, so that the diagrams of all are never held at once."""

    def __init__(self, study: StudyTable, sources: Sources) -> None:
        table = study.table("system")
        for key in ("terminals", "efficiency", "gates", "blocks", "phases"):
            if key in table:
                raise InputError(f"system.pairs names the terminals of a network, and cannot go with system.{key}")
        given = _given_pairs(table)
        self._study = study
        self._sources = sources
        self._failing = table.get("failing", str, default="nodes")
        self._graph, self._types = _read_network(table, sources, given)
        self.names = _all_pairs(self._graph) if given is None else _found_pairs(self._graph, given)
        self._first_system = self._system(self.names[0])
        self.first = read_plant(study, sources, self._first_system, None)

    def plant(self, pair: Pair) -> Plant:
        system = self._system(pair)
        first = self.first
        if system.components == self._first_system.components == first.system.components:
            system = System(first.system._component_table, system._logic, self._graph)
        elif first.system is not self._first_system or system._type_names != first.system._type_names:
            # Other nodes are spared as terminals, so the models are matched to other components.
            sources = Sources(self._sources.paths[0])
            sources.set_time_unit(self._sources.time_unit)
            return read_plant(self._study, sources, system, None)
        return first._replace(system=system, structure=system)

    def _system(self, pair: Pair) -> System:
        return System.from_graph(self._graph, pair, self._failing, self._types)


def _given_pairs(table: StudyTable) -> list[list[str | int]] | None:
    """None for all."""
    given = table.get("pairs", str, list)
    if given == "all":
        return None
    if isinstance(given, str) or not given:
        raise InputError(f"system.pairs is {given!r:.60}: {_EXAMPLE}")
    for pair in given:
        if not isinstance(pair, list) or len(pair) != 2 or any(type(end) not in (str, int) for end in pair):
            raise InputError(f"system.pairs has {pair!r:.60}, which is no pair of nodes: {_EXAMPLE}")
    return list(given)


def _read_network(
    table: StudyTable, sources: Sources, given: Sequence[Sequence[str | int]] | None
) -> tuple[PlainGraph, dict[str, tuple[str, ...]] | None]:
    """The graph, and the types if the study gives any."""
    entries = {key: table.entry(key) for key in table if key != "pairs"}
    entries["terminals"] = "all" if given is None else given[0]
    with warnings.catch_warnings():
        # These speak of the terminals that stand in for the pairs. Each pair gets its own warning.
        warnings.filterwarnings("ignore", "with all terminals|no path.* joins", SurvsigWarning)
        system, _ = read_study_system(StudyTable(entries, table.name), sources, with_models=False)
    if system._graph is None:
        raise InputError("system.pairs is for a network, and a fault tree has no terminals: leave it out")
    return system._graph, system.types if "types" in table or "types_file" in table else None


def _all_pairs(graph: PlainGraph) -> list[Pair]:
    nodes = sorted(graph.nodes, key=natural_key)
    return list(itertools.permutations(nodes, 2) if graph.directed else itertools.combinations(nodes, 2))


def _found_pairs(graph: PlainGraph, given: Sequence[Sequence[str | int]]) -> list[Pair]:
    nodes = node_directory(graph)
    pairs: dict[Pair | frozenset[str], Pair] = {}
    for pair in given:
        with naming_the_file(f"system.pairs has {pair!r:.60}"):
            ends = [graph.nodes[number] for end in pair for number in nodes.find(end, "node")]
            if len(set(ends)) != 2:
                raise InputError("name two different nodes that are in service")
            found = (ends[0], ends[1])
            if (key := found if graph.directed else frozenset(found)) in pairs:
                raise InputError("that pair is listed twice: keep one")
        pairs[key] = found
    return list(pairs.values())
