"""How the curve depends on the models: on their parameters, on their imprecision, and on priors at odds with data."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.binary import Structure
from survsig.analysis.density import type_criticality
from survsig.analysis.frames import long_frame, range_frame
from survsig.analysis.structures import binary_evaluator
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import drop
from survsig.components.models import as_model
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.cells import rise
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times
from survsig.util.names import by_name

if TYPE_CHECKING:
    import pandas as pd


def sensitivity(
    structure: Structure,
    models: Any = None,
    times: Any = None,
    *,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """The derivative of the system's reliability by each parameter of each type: its lowest and highest value.

    Plain probabilities, frozen scipy distributions, fits and p-boxes of a family have parameters.
    """
    evaluator = binary_evaluator(structure, models, Job(memory, progress), "sensitivity")
    evaluator.require_monotone("sensitivity")
    checked = evaluator.times_for(times)
    slopes = []
    for axis, model in enumerate(evaluator.models):
        by_parameter = model._parameter_slopes(checked)
        if evaluator.sizes[axis]:
            slopes += [(axis, name, distributions) for name, distributions in by_parameter.items()]
    if not slopes:
        raise InputError("no model has parameters: give a probability, a frozen scipy distribution, a fit or a PBox")
    ranges = []
    if evaluator.is_independent and evaluator.is_precise:
        critical = type_criticality(evaluator, checked)
        for axis, _, distributions in slopes:
            slope = critical[axis] * distributions.at(0)[:, 0]
            ranges.append(np.tile(slope, (2, 1)))
    else:
        values = evaluator.signature.values
        failure = evaluator.signature.failure
        for axis, _, distributions in slopes:
            table = evaluator.sizes[axis] * rise(values, failure, axis)
            ranges.append(evaluator.slope_range(checked, axis, distributions, table))
    types = [evaluator.types[axis] for axis, _, _ in slopes]
    parameters = [name for _, name, _ in slopes]
    labels = {"type": types, "parameter": parameters}
    return range_frame(labels, checked, ranges)


def imprecision(
    structure: Structure,
    models: Any = None,
    times: Any = None,
    *,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """For each type and time: the ``width`` of the system's bounds, and the ``widening`` that is due to the type.

    That is what the bounds would narrow by if the type's model were the one in the middle of its set. ``widest``
    marks the type with the most at each time.
    """
    evaluator = binary_evaluator(structure, models, Job(memory, progress), "imprecision")
    checked = evaluator.times_for(times)
    width = _width(evaluator, checked)
    widening = np.zeros((len(evaluator.types), len(checked)))
    for axis, model in enumerate(evaluator.models):
        if not model._is_precise:
            widening[axis] = (width - _width(evaluator.at_middle(axis), checked)).clip(min=0)
    widest = (widening == widening.max(axis=0)) & (widening > 0)
    columns = {"width": np.tile(width, len(evaluator.types)), "widening": widening, "widest": widest}
    return long_frame({"type": evaluator.types}, checked, columns)


def _width(evaluator: SystemEvaluator, times: Floats) -> Floats:
    worst, best = evaluator.bounds(times)
    return drop(best, worst)


def prior_conflict(models: Mapping[Any, Any], times: Any) -> "pd.DataFrame":
    """For each type with a range of priors, and each time: whether the data lie wholly outside what it expects.

    Both are given as the share of units that work; censoring makes the observed share a range too.
    """
    if not isinstance(models, Mapping):
        raise InputError("prior_conflict needs a mapping from each type to its model")
    checked = checked_times(times)
    named = {name: as_model(model, f"the model of {name!r}") for name, model in by_name(models, "model").items()}
    found = {name: model._expectation(checked) for name, model in named.items() if model._has_prior_range}
    if not found:
        raise InputError("prior_conflict needs a range of priors, a PriorSet or a WeibullBayes, among the models")
    (seen_low, seen_high), (low, high) = np.array(list(found.values())).transpose(1, 2, 0, 3)
    columns = {
        "conflict": (seen_high < low - 1e-12) | (seen_low > high + 1e-12),
        "observed_lower": seen_low,
        "observed_upper": seen_high,
        "prior_lower": low,
        "prior_upper": high,
    }
    return long_frame({"type": list(found)}, checked, columns)
