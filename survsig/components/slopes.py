"""The derivative of a component's reliability by each parameter of its model."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from survsig.components.counts import binomial
from survsig.components.family import Family
from survsig.components.independent import cumulative_hazard
from survsig.components.model import CountDistributions
from survsig.util.arrays import Floats, Ints

# A central difference of the fourth order. The step balances its error against rounding.
_STEP = 1e-4
_OFFSETS = np.array([-2, -1, 1, 2])
_WEIGHTS = np.array([1, -8, 8, -1]) / 12


def family_slopes(
    family: Family, parameters_at: Callable[[Floats], Mapping[str, Any]], ranges: int, times: Floats
) -> dict[str, CountDistributions]:
    """As `Model._parameter_slopes`, for so many open ``ranges``, in which ``parameters_at`` places points."""
    if family.is_discrete:
        return {}

    def counts(name: str, size: int, rows: Ints, points: Floats) -> Floats:
        parameters = parameters_at(points[:, :ranges])
        probabilities = family.probabilities(times[rows], parameters)
        slopes = _slope(family, times[rows], parameters, name, probabilities)
        return binomial(size, probabilities) * slopes[:, None]

    is_open = [True] * ranges or [False]
    names = parameters_at(np.zeros((1, ranges)))
    return {name: CountDistributions.on_box(partial(counts, name), times, *is_open) for name in names}


def _slope(family: Family, times: Floats, parameters: Mapping[str, Any], name: str, probabilities: Floats) -> Floats:
    if family.is_classic and name in ("loc", "scale"):
        lever = 1 if name == "loc" else (times - parameters.get("loc", 0)) / parameters["scale"]
        with np.errstate(invalid="ignore"):
            is_flat = (lever == 0) | (probabilities[1] == 0)
            return np.where(is_flat, 0, family.evaluate("pdf", times, parameters) * lever)
    step = _STEP * np.where(parameters[name] == 0, 1, np.abs(parameters[name]))
    moved = partial(_log_hazard, family, times, parameters, name)
    # The logarithm of the cumulative hazard is smooth where the probabilities themselves span many decades.
    with np.errstate(invalid="ignore"):
        terms = (weight * moved(offset * step) for offset, weight in zip(_OFFSETS, _WEIGHTS, strict=True))
        change = sum(terms) / step
        slope = -probabilities[1] * cumulative_hazard(probabilities) * change
        return np.where(probabilities.min(axis=0) > 1e-290, slope, 0)


def _log_hazard(family: Family, times: Floats, parameters: Mapping[str, Any], name: str, shift: Any) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(cumulative_hazard(family.probabilities(times, {**parameters, name: parameters[name] + shift})))
