"""A network that works while its global efficiency stays above a share of its intact value."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from survsig.engine.bdd.builder import Watch
from survsig.engine.bdd.diagram import BDD
from survsig.engine.bdd.from_oracle import monotone_search
from survsig.engine.networks.efficiency import efficiency
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError, suggestion
from survsig.structure.components import ComponentTable, TypeMap
from survsig.structure.graphs.link_columns import matching
from survsig.structure.graphs.plain_graph import PlainGraph
from survsig.structure.logic import Drawn
from survsig.structure.networks import failing_parts
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import exact_probability

# An efficiency that equals the threshold must not pass it by rounding.
_ROUNDING = 1e-12
# The exact method tries nearly every state on the border between working and failing.
_MOST_COMPONENTS_EXACTLY = 24


@dataclass(frozen=True, eq=False)
class EfficiencyLogic:
    """``needs[link]`` are the components that the link and its two nodes are."""

    components: int
    nodes: int
    links: Ints
    needs: Ints
    lengths: Floats | None
    directed: bool
    share: float
    drawn: Drawn
    surely_monotone = True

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


def efficiency_system(
    graph: PlainGraph, share: Any, failing: str, types: TypeMap | str | None, lengths: str | None
) -> tuple[ComponentTable, EfficiencyLogic]:
    if (threshold := float(exact_probability(share, "the share of the efficiency"))) * (1 + _ROUNDING) >= 1:
        raise InputError("the share of the efficiency is 1, which not even the intact network is above: give less")
    component_table, of_nodes, of_links = failing_parts(graph, failing, types, set())
    links = np.array(graph.links, np.int64).reshape(-1, 2)
    if (links[:, 0] == links[:, 1]).all():
        raise InputError("no link joins two nodes, so the network has no efficiency: check the links")
    needs = np.column_stack([of_links, np.array(of_nodes)[links]])
    measured = None if lengths is None else _lengths(graph, lengths)
    parts = (len(component_table.component_types), len(graph.nodes), links, needs, measured, graph.directed, threshold)
    return component_table, EfficiencyLogic(*parts, (of_nodes, of_links, ()))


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
