"""Draw the lifetimes of whole systems."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from survsig.analysis.system_evaluator import Structure, SystemEvaluator
from survsig.engine.bdd.diagram import WORKS
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.structure.system import System
from survsig.util.arrays import Flags, Floats
from survsig.util.checks import generator, whole_number

_BATCH_CELLS = 2**21


def sample_lifetimes(
    structure: Structure,
    models: Any,
    size: int,
    *,
    rng: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Floats:
    """Draw the lives of ``size`` separate systems. A system that never fails gives infinity."""
    size, source = whole_number(size, "size", 0), generator(rng)
    evaluator = SystemEvaluator(structure, models, Job(memory, progress))
    evaluator.require_monotone("sample_lifetimes")
    if not evaluator.is_precise:
        raise InputError("sample_lifetimes needs precise models and an exact signature: simulate takes any")
    evaluator.job.require(16 * size, f"a sample of {size:,} lifetimes", "ask for fewer")
    found = [np.empty(0)]
    for systems in batch_sizes(size, sum(evaluator.sizes)):
        pairs = zip(evaluator.models, evaluator.sizes, strict=True)
        lives = [model._sample_lives(systems, components, source) for model, components in pairs]
        found.append(system_lives(evaluator, lives, source.random(systems), upper=False))
    return np.concatenate(found)


def batch_sizes(systems: int, components: int) -> list[int]:
    step = max(_BATCH_CELLS // (components + 1), 1)
    return [min(step, systems - start) for start in range(0, systems, step)]


def system_lives(evaluator: SystemEvaluator, lives: Sequence[Floats], levels: Floats, upper: bool) -> Floats:
    """From ``lives[type][system, component]``. A signature fails where its probability of failure passes the level."""
    systems, works = len(levels), _working_test(evaluator, lives, levels, upper)
    # The system fails at the start, at one of its components' failures, or never.
    moments = np.sort(np.column_stack([np.zeros(systems), *lives, np.full(systems, np.inf)]))
    early, late = np.full(systems, -1), np.full(systems, moments.shape[1] - 1)
    while (is_open := late - early > 1).any():
        middle = (early + late) // 2
        survives = works(np.take_along_axis(moments, middle[:, None], axis=1))
        early, late = np.where(is_open & survives, middle, early), np.where(is_open & ~survives, middle, late)
    return np.asarray(moments[np.arange(systems), late])


def _working_test(
    evaluator: SystemEvaluator, lives: Sequence[Floats], levels: Floats, upper: bool
) -> Callable[[Floats], Flags]:
    """Tells for a column of times whether each system still works."""
    if not isinstance(system := evaluator.structure, System):
        failure = evaluator.tables(upper)[0]
        return lambda times: failure[tuple((own > times).sum(axis=1) for own in lives)] <= levels
    diagram, by_component = system._diagram(evaluator.job), np.empty((sum(evaluator.sizes), len(lives[0])))
    by_component[np.argsort(system._component_types, kind="stable")] = np.hstack(lives).T

    def works(times: Floats) -> Flags:
        nodes = np.full(len(times), diagram.root)
        for component, level in zip(diagram.order, diagram.levels, strict=True):
            nodes = level[nodes, (by_component[component] > times[:, 0]).view(np.int8)]
        return np.asarray(nodes == WORKS)

    return works
