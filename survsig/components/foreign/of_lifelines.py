"""The univariate fitters of lifelines."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from survsig.components.families.table import fitted_name
from survsig.components.foreign.reading import (
    Reading,
    ScipyForm,
    distribution_of,
    frozen,
    has_survival,
    nonparametric_advice,
    refuse_regression,
)
from survsig.components.lifetimes import Lifetimes
from survsig.errors import InputError

_FORMS: dict[str, Callable[[Any], ScipyForm]] = {
    "ExponentialFitter": lambda own: ("expon", {"scale": own.lambda_}),
    "WeibullFitter": lambda own: ("weibull_min", {"c": own.rho_, "scale": own.lambda_}),
    "LogNormalFitter": lambda own: ("lognorm", {"s": own.sigma_, "scale": math.exp(own.mu_)}),
    "LogLogisticFitter": lambda own: ("fisk", {"c": own.beta_, "scale": own.alpha_}),
}
_ITS_DATA = "Lifetimes.from_flags(model.durations, model.event_observed, failed=1, counts=model.weights)"


def read(model: Any, what: str) -> Reading:
    kinds = [kind.__name__ for kind in type(model).__mro__]
    if "RegressionFitter" in kinds:
        refuse_regression(what)
    if not hasattr(model, "timeline"):
        raise InputError(f"{what} has not been fitted: call its fit first")
    if "ParametricUnivariateFitter" not in kinds:
        is_plain = _censoring(model) == "right" and not np.any(model.entry) and "AalenJohansenFitter" not in kinds
        raise InputError(nonparametric_advice(what, _ITS_DATA if is_plain else "Lifetimes(failures, censored)"))
    form = next((_FORMS[kind](model) for kind in kinds if kind in _FORMS), None)
    if form is not None and has_survival(frozen(form), model.survival_function_at_times):
        return Reading(frozen(form), True, fitted_name(form[0]), partial(_data, model))
    return Reading(distribution_of(sf=partial(_survival, model), pdf=model.density_at_times), True)


def _survival(model: Any, times: Any) -> Any:
    """Formulas in the log of the time give no number at 0."""
    times = np.atleast_1d(times)
    return np.where(times > 0, model.survival_function_at_times(np.where(times > 0, times, 1)), 1)


def _censoring(model: Any) -> str:
    return str(model._censoring_type.value)


def _data(model: Any) -> Lifetimes:
    if _censoring(model) == "interval":
        lower = model.lower_bound
        upper = model.upper_bound
    else:
        times = np.asarray(model.durations, float)
        is_exact = np.asarray(model.event_observed, bool)
        is_left = _censoring(model) == "left"
        lower = np.where(is_exact | (not is_left), times, 0)
        upper = np.where(is_exact | is_left, times, np.inf)
    return Lifetimes.from_intervals(lower, upper, model.weights, entry=model.entry)
