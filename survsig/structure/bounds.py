"""For each kind of logic, a way to two diagrams of limited size that enclose it."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np

from survsig.engine.bdd.builder import Search
from survsig.engine.bdd.diagram import BDD, constant
from survsig.engine.bdd.from_oracle import monotone_search
from survsig.engine.bdd.operations import conjunction_search, restriction
from survsig.engine.bounds.limited_width import Enclosure, limited_width_bounds
from survsig.engine.bounds.pruning import pruned
from survsig.engine.circuits.simplify import simplified
from survsig.engine.circuits.variable_orders import candidate_orders
from survsig.engine.networks.connectivity import frontier_searches
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.structure.efficiency import EfficiencyLogic
from survsig.structure.function import FunctionLogic
from survsig.structure.logic import Compiled, GateLogic, NetworkLogic
from survsig.structure.partial_tree import PartialTree
from survsig.structure.unwrapping import unwrapped
from survsig.util.arrays import Floats

# Takes a width.
Encloser: TypeAlias = Callable[[int, Job], Enclosure]
# From this size on, the exact method may succeed where pruning cannot, since it splits the circuit into modules.
_LEAST_NODES_FOR_MODULES, _BYTES_PER_NODE = 5_000, 256
_MOST_NODES_TO_COMPARE_ORDERS = 10_000


def encloser(compiled: Compiled, failed: Floats) -> Encloser:
    """``failed[component, setting]`` are the probabilities of failure at which the bounds should be close."""
    inner = unwrapped(compiled)
    of_base = np.empty((inner.base.components, failed.shape[1]))
    of_base[inner.numbers] = 1 - failed if inner.is_dual else failed
    for number, works in inner.fixed.items():
        of_base[number] = not works
    enclose = _base_encloser(inner.base, of_base)

    def outer(diagram: BDD, job: Job) -> BDD:
        diagram = diagram.padded(inner.base.components)
        diagram = restriction(diagram, inner.fixed, job) if inner.fixed else diagram
        return diagram.dual() if inner.is_dual else diagram

    def enclosure(width: int, job: Job) -> Enclosure:
        found = enclose(width, job)
        if found.is_exact:
            return _exactly(outer(found.lower, job))
        return Enclosure(*(outer(end, job) for end in found[:: -1 if inner.is_dual else 1]))

    return enclosure


def _exactly(diagram: BDD) -> Enclosure:
    return Enclosure(diagram, diagram)


def _base_encloser(base: Compiled, failed: Floats) -> Encloser:
    logic = base.logic
    if isinstance(logic, GateLogic):
        return _CircuitEncloser(logic, failed)
    if isinstance(logic, NetworkLogic):
        return partial(_by_searches, frontier_searches(replace(logic.network, type_sizes=base.type_sizes)), failed)
    if isinstance(logic, FunctionLogic) and not logic.said_monotone:
        return PartialTree(logic, failed).enclosure
    if isinstance(logic, EfficiencyLogic | FunctionLogic):
        at_worst, at_best = (logic.evaluate([works] * base.components) for works in (False, True))
        order = logic.order if isinstance(logic, EfficiencyLogic) else range(base.components)
        searches = [monotone_search(logic.evaluate, order)] if at_best > at_worst else at_best
        return partial(_by_searches, searches, failed)
    return lambda _, job: _exactly(base.diagram(job))


def _by_searches(searches: Sequence[Search] | bool, failed: Floats, width: int, job: Job) -> Enclosure:
    if isinstance(searches, bool):
        return _exactly(constant(searches))
    first, *rest = (limited_width_bounds(search, width, failed, job) for search in searches)
    if not rest:
        return first
    lower = limited_width_bounds(conjunction_search(first.lower.reduced(), rest[0].lower.reduced()), width, failed, job)
    if first.is_exact and rest[0].is_exact:
        return lower
    upper = limited_width_bounds(conjunction_search(first.upper.reduced(), rest[0].upper.reduced()), width, failed, job)
    return Enclosure(lower.lower, upper.upper)


class _CircuitEncloser:
    """While it is cheap, several orders are tried, and the worse half of them is dropped each time."""

    def __init__(self, logic: GateLogic, failed: Floats) -> None:
        self._logic, self._failed, self._circuit = logic, failed, simplified(logic.circuit)
        self._orders = list(dict.fromkeys(map(tuple, candidate_orders(self._circuit))))

    def __call__(self, width: int, job: Job) -> Enclosure:
        nodes = width * self._circuit.components
        if nodes >= _LEAST_NODES_FOR_MODULES:
            with contextlib.suppress(TooLargeError):
                return _exactly(self._logic.modular(job.within(_BYTES_PER_NODE * nodes)).flattened(job, None))
        found = {order: pruned(self._circuit, order, nodes, self._failed, job) for order in self._orders}
        self._orders.sort(key=lambda order: self._gap(found[order], job))
        del self._orders[max(len(self._orders) // 2, 1) if nodes > _MOST_NODES_TO_COMPARE_ORDERS else len(found) :]
        return found[self._orders[0]]

    def _gap(self, enclosure: Enclosure, job: Job) -> float:
        if enclosure.is_exact or len(self._orders) == 1:
            return -np.inf
        probabilities, components = np.stack([self._failed, 1 - self._failed], axis=1), range(len(self._failed))
        worst, best = (BDDProbability(end, components, job).outcomes(probabilities) for end in enclosure)
        return float(np.log((worst[0] - best[0]).clip(min=1e-300)).sum())
