"""The density of a system's lifetime: for each type, the rate at which one of its components fails while critical."""

import numpy as np

from survsig.analysis.frequency import critical_counts
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.signature.cells import rise
from survsig.util.arrays import Flags, Floats

_NEAR_ZERO = np.array([1e-200, 1e-100])


def lifetime_density(evaluator: SystemEvaluator, times: Floats) -> Floats:
    """For a precise evaluator of a monotone system."""
    if not evaluator.is_independent:
        failure, values = evaluator.tables(False)
        parts = [np.zeros(len(times))]
        for axis, size in enumerate(evaluator.sizes):
            if size:
                parts.append(evaluator.failure_rate(times, axis, rise(values, failure, axis)))
        return np.asarray(np.sum(parts, axis=0))
    densities = _densities(evaluator, times)
    critical = type_criticality(evaluator, times)
    is_infinite = np.isinf(densities)
    density: Floats = (np.where(is_infinite, 0, densities) * critical).sum(axis=0)
    for place in np.flatnonzero(is_infinite.any(axis=0)):
        if critical[is_infinite[:, place], place].any():
            density[place] = np.inf
        else:
            density[place] += _limit_at_zero(evaluator, is_infinite[:, place]) if times[place] == 0 else np.nan
    return density


def type_criticality(evaluator: SystemEvaluator, times: Floats) -> Floats:
    """``[type, time]``: the mean number of critical components, if all are independent."""
    return critical_counts(evaluator, evaluator.component_probabilities(times, False))


def _densities(evaluator: SystemEvaluator, times: Floats) -> Floats:
    return np.array([model._density(times) for model in evaluator.models])


def _limit_at_zero(evaluator: SystemEvaluator, types: Flags) -> float:
    """Infinite densities times a Birnbaum importance of 0. Near zero their product is a power of the time."""
    terms = _densities(evaluator, _NEAR_ZERO)[types] * type_criticality(evaluator, _NEAR_ZERO)[types]
    nearer, farther = terms.sum(axis=0)
    if np.isclose(nearer, farther, rtol=1e-9, atol=0):
        return float(nearer)
    if nearer > farther:
        return np.inf
    return 0.0 if nearer < farther / 2 else np.nan
