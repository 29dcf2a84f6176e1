"""The logic of a network that works while its terminals are connected."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.bounds.limited_width import conjunction_bounds
from survsig.engine.networks.connectivity import compile_network, frontier_searches, unreached_terminals
from survsig.engine.networks.network import PERFECT, Network
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.grid import Grid, Sweep
from survsig.engine.sampling.propagation import reach_circuit, wire_gates
from survsig.engine.sampling.staircase import WiredSweep
from survsig.engine.sampling.union_find import wire_forest
from survsig.structure.logic import Compiled, Encloser, GraphParts, Logic
from survsig.util.arrays import Floats


@dataclass(frozen=True)
class NetworkLogic(Logic):
    network: Network
    parts: GraphParts
    surely_monotone = True
    is_opaque = False

    def evaluate(self, working: Sequence[bool]) -> bool:
        return not unreached_terminals(self.network, working)

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        return compile_network(replace(self.network, type_sizes=type_sizes), job, watch)

    def encloser(self, compiled: Compiled, failed: Floats) -> Encloser:
        searches = frontier_searches(replace(self.network, type_sizes=compiled.type_sizes))
        return partial(conjunction_bounds, searches, failed)

    def sweep(self, grid: Grid, components: int, working: Sequence[int], job: Job) -> Sweep:
        if self.network.directed:
            return WiredSweep(grid, wire_gates(reach_circuit(self.network, components), working))
        return WiredSweep(grid, wire_forest(self.network, components, working))

    def canonical_form(self, kinds: Mapping[int, str], names: Mapping[int, str]) -> object:
        """Nodes are numbered in the order of their names, and so alike in every listing."""
        network = self.network
        nodes = [kinds[component] for component in network.node_components]
        links = [(canonical_ends(tail, head, network.directed), kinds[own]) for tail, head, own in network.links]
        source = network.terminals[:1] if network.directed and not network.mutual else None
        return ["network", nodes, sorted(links), sorted(network.terminals), source, network.directed, network.mutual]

    def listed_form(self) -> object:
        network = self.network
        return [[network.node_components, network.links, network.terminals], network.directed, network.mutual]

    @property
    def graph_parts(self) -> GraphParts:
        return self.parts

    @property
    def is_block_diagram(self) -> bool:
        return all(link.component == PERFECT for link in self.network.links)


def canonical_ends(tail: int, head: int, directed: bool) -> list[int]:
    return [tail, head] if directed else sorted([tail, head])
