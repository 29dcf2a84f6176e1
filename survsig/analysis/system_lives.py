"""The lives of whole systems, from those of their components."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from survsig.engine.bdd.diagram import BDD, WORKS
from survsig.util.arrays import Flags, Floats

if TYPE_CHECKING:
    from survsig.analysis.system_evaluator import SystemEvaluator


def system_lives(evaluator: "SystemEvaluator", lives: Sequence[Floats], levels: Floats, upper: bool) -> Floats:
    """From ``lives[type][system, component]``. A signature fails where its failure probability passes the level."""
    systems = len(levels)
    works = _working_test(evaluator, lives, levels, upper)
    # The system fails at the start, at one of its components' failures, or never.
    moments = np.sort(np.column_stack([np.zeros(systems), *lives, np.full(systems, np.inf)]))
    early = np.full(systems, -1)
    late = np.full(systems, moments.shape[1] - 1)
    while (is_open := late - early > 1).any():
        middle = (early + late) // 2
        survives = works(np.take_along_axis(moments, middle[:, None], axis=1))
        early = np.where(is_open & survives, middle, early)
        late = np.where(is_open & ~survives, middle, late)
    return np.asarray(moments[np.arange(systems), late])


def _working_test(
    evaluator: "SystemEvaluator", lives: Sequence[Floats], levels: Floats, upper: bool
) -> Callable[[Floats], Flags]:
    """Tells for a column of times whether each system still works."""
    if (system := evaluator.system) is None:
        failure = evaluator.tables(upper)[0]
        return lambda times: failure[tuple((own > times).sum(axis=1) for own in lives)] <= levels
    diagram = system._diagram(evaluator.job)
    by_component = np.empty((sum(evaluator.sizes), len(lives[0])))
    by_component[np.argsort(system._component_types, kind="stable")] = np.hstack(lives).T
    return lambda times: works_in(diagram, by_component > times[:, 0])


def works_in(diagram: BDD, states: Flags) -> Flags:
    """For each column of ``states[component, case]``, which is True where the component works."""
    nodes = np.full(states.shape[1], diagram.root)
    for component, level in zip(diagram.order, diagram.levels, strict=True):
        nodes = level[nodes, states[component].astype(np.int8)]
    return np.asarray(nodes == WORKS)
