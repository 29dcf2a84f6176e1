"""Nonparametric Bayesian curves, with priors laid out along the times as ReliabilityTheory takes them."""

import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from survsig.errors import InputError, listing, suggestion
from survsig.util.arrays import Floats
from survsig.util.checks import checked_times, flat_numbers
from survsig.util.names import by_name


@for_r
def nonParBayesSystemInference(
    at_times: Any, survival_signature: Any, test_data: Any, alpha: Any = 1, beta: Any = 1
) -> Floats:
    """The predictive probability that the system works at each time, from failure times of each type and beta priors.

    A prior's parameter is one number, one for each time, or a table with a column for each type.

    >>> nonParBayesSystemInference([0.5, 2.5], {"pump": [0, 1], "Probability": [0, 1]}, {"pump": [1, 2, 3]})
    array([0.8, 0.4])
    """
    lower, upper = _bounds(at_times, survival_signature, test_data, ss.Bayes, alpha=alpha, beta=beta)
    if not np.array_equal(lower, upper):
        raise InputError(
            "censored data, or a signature that is only bounded, give a lower and an upper curve: use "
            "nonParBayesSystemInferencePriorSets or systemReliability"
        )
    return np.asarray(lower)


@for_r
def nonParBayesSystemInferencePriorSets(
    at_times: Any,
    survival_signature: Any,
    test_data: Any,
    nLower: Any = 2,
    nUpper: Any = 2,
    yLower: Any = 0.5,
    yUpper: Any = 0.5,
    cores: Any = None,
) -> dict[str, Floats]:
    """The ``lower`` and ``upper`` probability over priors with strength n and mean y. ``cores`` is unused."""

    def model(data: ss.Lifetimes, **ends: Any) -> ss.PriorSet:
        return ss.PriorSet(data, (ends["nLower"], ends["nUpper"]), (ends["yLower"], ends["yUpper"]))

    priors = {"nLower": nLower, "nUpper": nUpper, "yLower": yLower, "yUpper": yUpper}
    lower, upper = _bounds(at_times, survival_signature, test_data, model, **priors)
    return {"lower": lower, "upper": upper}


def as_signature(table: Any) -> ss.SurvivalSignature:
    import pandas as pd

    if isinstance(table, ss.SurvivalSignature):
        return table
    if not isinstance(table, Mapping | pd.DataFrame):
        raise InputError("the survival signature must be a data frame, as computeSystemSurvivalSignature gives it")
    return ss.SurvivalSignature.from_frame(pd.DataFrame(table))


def _bounds(at_times: Any, table: Any, test_data: Any, model: Callable[..., Any], **priors: Any) -> Floats:
    times = checked_times(at_times, "at.times")
    with warnings.catch_warnings():  # these functions give no probability of failure whose digits could be lost
        warnings.filterwarnings("ignore", "floats near 1", ss.SurvsigWarning)
        signature = as_signature(table)
    data = {kind: _lifetimes(given, kind) for kind, given in _by_type(test_data, "test.data", signature).items()}
    columns = {name: _columns(given, name, signature, len(times)) for name, given in priors.items()}
    bounds = np.empty((2, len(times)))
    left = np.arange(len(times))
    while len(left):  # a time that is listed twice may have two priors
        rows = left[np.unique(times[left], return_index=True)[1]]
        models = {}
        for kind in data:
            try:
                models[kind] = model(
                    data[kind], **{k: _over_time(times[rows], v[kind][rows]) for k, v in columns.items()}
                )
            except InputError as error:
                raise InputError(f"the prior of type {kind!r} ({', '.join(priors)}): {error}") from None
        curve = ss.reliability(signature, models, times[rows])
        bounds[:, rows] = (curve.lower, curve.upper)
        left = np.setdiff1d(left, rows)
    return bounds


def _over_time(times: Floats, values: Floats) -> Any:
    """The times are in order."""
    if (values == values[0]).all():
        return values[0]
    return {0.0: values[0], **dict(zip(times.tolist(), values.tolist(), strict=True))}


def _by_type(given: Any, keyword: str, signature: ss.SurvivalSignature) -> dict[str, Any]:
    if not hasattr(given, "keys"):
        raise InputError(f"{keyword} must be a list with the names {listing(signature.types)}")
    if getattr(given.keys(), "has_duplicates", False):
        raise InputError(f"{keyword} names a type twice: give a list with one entry for each")
    named = by_name(dict(given.items()), f"entry of {keyword}")
    for name in named:
        if name not in signature.types:
            raise InputError(f"{keyword} has {name!r}, which is no type: {suggestion(name, signature.types)}")
    if missing := [name for name in signature.types if name not in named]:
        raise InputError(f"{keyword} has nothing for the type {listing(missing)}: add it")
    return named


def _lifetimes(given: Any, kind: str) -> ss.Lifetimes:
    if isinstance(given, ss.Lifetimes):
        return given
    times = flat_numbers(() if given is None else given, f"test.data of type {kind!r}")
    if len(wrong := np.flatnonzero(~(times >= 0))):
        found = "NA" if np.isnan(times[wrong[0]]) else f"{times[wrong[0]]:g}"
        raise InputError(f"test.data of type {kind!r} has {found} as entry {wrong[0] + 1}: give times, 0 or more")
    return ss.Lifetimes(np.minimum(times, np.finfo(float).max))  # Inf is a unit that never failed


def _columns(given: Any, keyword: str, signature: ss.SurvivalSignature, times: int) -> dict[str, Floats]:
    labels = set(map(str, getattr(given, "index", ()))) if getattr(given, "ndim", 0) == 1 else set()
    is_by_type = isinstance(given, Mapping) or hasattr(given, "columns") or bool(labels & set(signature.types))
    columns = {}
    for kind, values in (
        _by_type(given, keyword, signature) if is_by_type else dict.fromkeys(signature.types, given)
    ).items():
        numbers = flat_numbers(values, keyword)
        if len(numbers) not in (1, times):
            raise InputError(f"{keyword} has {len(numbers)} values for {times} times: give one, or one for each")
        columns[kind] = np.broadcast_to(numbers, times)
    return columns
