"""Plant with many types, of which some have crews or a common cause, is weighed on its diagram without a signature."""

import math
from typing import TYPE_CHECKING

import numpy as np

from survsig.components.model import Model
from survsig.engine.bdd.diagram import BDD
from survsig.engine.probability.exchangeable import ExchangeableBDD
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    from survsig.analysis.system_evaluator import SystemEvaluator

# Up to this, the signature costs less, as it is found once for all times.
MOST_CELLS_BY_SIGNATURE = 4096


def grouped_diagram(evaluator: "SystemEvaluator", event: BDD | None = None) -> ExchangeableBDD:
    """Of the system's working, or of another ``event``."""
    system, job = evaluator.system, evaluator.job
    assert system is not None
    dependent = {axis for axis, model in enumerate(evaluator.models) if not model._is_independent}
    diagram = system._diagram(job, reduced=True) if event is None else event
    return ExchangeableBDD(diagram, system._component_types, dependent, job)


def is_cheaper_on_diagram(evaluator: "SystemEvaluator") -> bool:
    cells = math.prod(size + 1 for size in evaluator.sizes)
    return cells > MOST_CELLS_BY_SIGNATURE and grouped_diagram(evaluator).cells_per_time < cells


def groups_of(evaluator: "SystemEvaluator") -> list[tuple[int, Model, int]]:
    """For each type in use: its number, its model, and how many of its components are weighed together."""
    pairs = enumerate(zip(evaluator.models, evaluator.sizes, strict=True))
    return [(axis, model, 1 if model._is_independent else size) for axis, (model, size) in pairs if size]


def grouped_counts(evaluator: "SystemEvaluator", times: Floats, upper: bool) -> dict[int, Floats] | None:
    """``[type][time, working]`` at worst or at best; None if that would take a search, and so the signature."""
    counts = {}
    for axis, model, size in groups_of(evaluator):
        if model._is_independent:
            counts[axis] = model._probabilities(times, upper).T
            continue
        candidates = model._extreme_count_distributions(times, size, upper)
        if np.any(candidates.low < candidates.high):
            return None
        counts[axis] = candidates.at(size)
    return counts


def precise_counts(evaluator: "SystemEvaluator", times: Floats) -> dict[int, Floats]:
    counts = grouped_counts(evaluator, times, False)
    assert counts is not None
    return counts
