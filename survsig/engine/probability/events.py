"""Diagrams of events about a system, from which importance measures are made. All share the system's order."""

from collections.abc import Collection
from functools import reduce

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, SINKS, WORKS
from survsig.engine.bdd.operations import conjunction
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Choice, Circuit
from survsig.engine.circuits.to_bdd import compile_circuit
from survsig.engine.runtime.job import Job


def both(one: BDD, other: BDD, job: Job) -> BDD:
    return conjunction(one, other, job).reduced()


def either(diagrams: list[BDD], job: Job) -> BDD:
    return reduce(lambda one, other: both(one, other, job), map(BDD.negated, diagrams)).negated()


def forced(diagram: BDD, components: Collection[int], works: bool, job: Job) -> BDD:
    """The system as if these components worked, or had failed, whatever their own states."""
    arcs = [int(works), int(works)]
    pairs = zip(diagram.order, diagram.levels, strict=True)
    levels = tuple(level[:, arcs] if component in components else level for component, level in pairs)
    dependent = BDD(diagram.order, levels, diagram.root)
    return both(dependent, dependent, job)  # drops the nodes that are now out of reach


def critical(diagram: BDD, component: int, job: Job) -> BDD:
    """The system works with this component and fails without it."""
    return both(forced(diagram, [component], True, job), forced(diagram, [component], False, job).negated(), job)


def any_failed(diagram: BDD, components: Collection[int]) -> BDD:
    levels = []
    for index, component in enumerate(diagram.order):
        onward = FAILS if index == len(diagram.order) - 1 else len(SINKS)
        if_failed = WORKS if component in components else onward
        levels.append(np.vstack([SINKS, np.array([[if_failed, onward]], np.int32)]))
    return BDD(diagram.order, tuple(levels), len(SINKS))


def failed_cut_through(diagram: BDD, components: Collection[int], job: Job) -> BDD:
    """Some minimal cut set that holds one of these components has failed. No cut set is listed.

    That is so where repairing some components would leave one of these both failed and critical.
    """
    pivotal = either([both(critical(diagram, c, job), any_failed(diagram, [c]), job) for c in components], job)
    job.require(400 * pivotal.nbytes / SINKS[0].nbytes, "the cut sets through a component")
    gates: list[Choice] = []
    first_gate = FIRST_COMPONENT + len(diagram.order)
    below = [FAILS, WORKS]
    for component, level in zip(pivotal.order[::-1], pivotal.levels[::-1], strict=True):
        signals = [FAILS, WORKS]
        for low, high in level[len(SINKS) :].tolist():
            if low == high:
                signals.append(below[low])
                continue
            either_child = first_gate + len(gates)
            gates.append(Choice((below[low], WORKS, below[high])))
            gates.append(Choice((FIRST_COMPONENT + component, below[high], either_child)))
            signals.append(either_child + 1)
        below = signals
    circuit = Circuit(len(diagram.order), gates, below[pivotal.root])
    return compile_circuit(circuit, job, order=diagram.order).padded(len(diagram.order))
