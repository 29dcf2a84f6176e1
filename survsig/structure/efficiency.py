"""A network that works while its global efficiency stays above a share of its intact value."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.bdd.from_oracle import monotone_search
from survsig.engine.bounds.limited_width import conjunction_bounds, oracle_searches
from survsig.engine.networks.efficiency import efficiency
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError, suggestion
from survsig.structure.components import ComponentTable, TypeMap
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.logic import Compiled, Encloser, GraphParts, Logic
from survsig.structure.network_logic import canonical_ends
from survsig.structure.networks import failing_parts
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability

# An efficiency that equals the threshold must not pass it by rounding.
_ROUNDING = 1e-12
# The exact method tries nearly every state on the border between working and failing.
_MOST_COMPONENTS_EXACTLY = 24


@dataclass(frozen=True, eq=False)
class EfficiencyLogic(Logic):
    """``needs[link]`` are the components that the link and its two nodes are."""

    components: int
    nodes: int
    links: Ints
    needs: Ints
    lengths: Floats | None
    directed: bool
    share: float
    parts: GraphParts
    surely_monotone = True
    is_opaque = False

    @cached_property
    def intact(self) -> float:
        return self._efficiency([True] * self.components)

    def _efficiency(self, working: Sequence[bool]) -> float:
        usable = np.array([*working, True])[self.needs].all(axis=1)  # PERFECT takes the last
        return efficiency(self.nodes, self.links, self.lengths, self.directed, np.asarray(usable))

    def evaluate(self, working: Sequence[bool]) -> bool:
        return bool(self._efficiency(working) > self.share * self.intact * (1 + _ROUNDING))

    @property
    def order(self) -> list[int]:
        """The components with most links first, since they decide most."""
        uses = np.bincount(self.needs[self.needs >= 0], minlength=self.components)
        return list(map(int, np.argsort(-uses, kind="stable")))

    def compile(self, job: Job, watch: Watch | None, type_sizes: Sequence[int]) -> BDD:
        if self.components > _MOST_COMPONENTS_EXACTLY:
            raise TooLargeError(
                f"the efficiency criterion is exact for up to {_MOST_COMPONENTS_EXACTLY} components, and this network "
                f"has {self.components}: use survival_signature with method='sample' (--method sample)"
            )
        return monotone_search(self.evaluate, self.order).run(job, watch).reduced()

    def encloser(self, compiled: Compiled, failed: Floats) -> Encloser:
        return partial(conjunction_bounds, oracle_searches(self.evaluate, self.order), failed)

    def canonical_form(self, kinds: Mapping[int, str], names: Mapping[int, str]) -> object:
        lengths = [1.0] * len(self.links) if self.lengths is None else self.lengths.tolist()
        nodes: dict[int, str] = {}
        links = []
        for (tail, head), needed, length in zip(self.links.tolist(), self.needs.tolist(), lengths, strict=True):
            own, of_tail, of_head = needed
            nodes |= {tail: kinds[of_tail], head: kinds[of_head]}
            links.append((canonical_ends(tail, head, self.directed), kinds[own], length))
        return ["efficiency", self.nodes, sorted(nodes.items()), sorted(links), self.directed, self.share]

    def listed_form(self) -> object:
        return [self.links, self.needs, self.lengths, self.directed, self.share]

    @property
    def graph_parts(self) -> GraphParts:
        return self.parts


def efficiency_system(
    graph: PlainGraph, share: Any, failing: str, types: TypeMap | str | None, lengths: str | None
) -> tuple[ComponentTable, EfficiencyLogic]:
    threshold = float(exact_probability(share, "the share of the efficiency"))
    if threshold * (1 + _ROUNDING) >= 1:
        raise InputError("the share of the efficiency is 1, which not even the intact network is above: give less")
    component_table, of_nodes, of_links = failing_parts(graph, failing, types, set())
    links = np.array(graph.links, np.int64).reshape(-1, 2)
    if (links[:, 0] == links[:, 1]).all():
        raise InputError("no link joins two nodes, so the network has no efficiency: check the links")
    logic = EfficiencyLogic(
        components=len(component_table.component_types),
        nodes=len(graph.nodes),
        links=links,
        needs=np.column_stack([of_links, np.array(of_nodes)[links]]),
        lengths=None if lengths is None else _lengths(graph, lengths),
        directed=graph.directed,
        share=threshold,
        parts=GraphParts(of_nodes, of_links, ()),
    )
    return component_table, logic


def _lengths(graph: PlainGraph, attribute: str) -> Floats:
    if (key := matching(str(attribute), graph.link_attributes)) is None:
        known = suggestion(str(attribute), graph.link_attributes)
        raise InputError(f"the links have no attribute or column {attribute!r} to take the lengths from: {known}")
    lengths = np.empty(len(graph.links))
    for place, (link, given) in enumerate(zip(graph.links, graph.link_attributes[key], strict=True)):
        try:
            lengths[place] = float(given)
        except (TypeError, ValueError):
            lengths[place] = np.nan
        if not 0 < lengths[place] < np.inf:
            tail, head = (graph.nodes[node] for node in link)
            raise InputError(f"the link from {tail!r} to {head!r} has the length {given!r}: give a positive number")
    return lengths
