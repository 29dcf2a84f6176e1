"""The univariate models of surpyval."""

import inspect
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
from survsig.errors import InputError, warn

_FORMS: dict[str, Callable[..., ScipyForm]] = {
    "Exponential": lambda rate: ("expon", {"scale": 1 / rate}),
    "Weibull": lambda scale, shape: ("weibull_min", {"c": shape, "scale": scale}),
    "Rayleigh": lambda sigma: ("weibull_min", {"c": 2, "scale": math.sqrt(2) * sigma}),
    "Gamma": lambda shape, rate: ("gamma", {"a": shape, "scale": 1 / rate}),
    "LogNormal": lambda mu, sigma: ("lognorm", {"s": sigma, "scale": math.exp(mu)}),
    "LogLogistic": lambda scale, shape: ("fisk", {"c": shape, "scale": scale}),
    "Gompertz": lambda growth, rate: ("gompertz", {"c": rate / growth, "scale": 1 / growth}),
    "Normal": lambda mean, sigma: ("norm", {"loc": mean, "scale": sigma}),
    "Logistic": lambda mean, sigma: ("logistic", {"loc": mean, "scale": sigma}),
    "Gumbel": lambda mode, sigma: ("gumbel_l", {"loc": mode, "scale": sigma}),
}
_OTHER_NAMES = {"Galton": "LogNormal", "Gauss": "Normal"}
# The place among the parameters of the one that is scipy's shape.
_SHAPES = {"Weibull": 1, "Gamma": 0, "LogNormal": 1, "LogLogistic": 1}
_LEFT_CENSORED = -1
_RIGHT_CENSORED = 1
_ITS_DATA = 'Lifetimes.from_flags(model.data["x"], model.data["c"], failed=0, counts=model.data["n"])'


def read(model: Any, what: str) -> Reading:
    _require_one_lifetime(model, what)
    if type(model).__name__ == "NonParametric":
        is_plain = hasattr(model, "data") and model.model != "Turnbull" and np.isinf(model.data["t"]).all()
        warn(nonparametric_advice(what, _ITS_DATA if is_plain else "Lifetimes(failures, censored)"))
        return Reading(distribution_of(sf=model.sf), False)
    is_fitted = getattr(model, "method", None) != "given parameters"
    if (form := _scipy_form(model)) is None:
        has_density = not getattr(getattr(model, "dist", None), "discrete", False) and not getattr(model, "f0", 0)
        cdf = getattr(model, "ff", None)
        pdf = getattr(model, "df", None) if has_density else None
        return Reading(distribution_of(sf=model.sf, cdf=cdf, pdf=pdf), is_fitted)
    fixed = list(getattr(model, "fitting_info", {}).get("fixed_idx", ()))
    if model.offset or getattr(model, "weighted", False) or fixed not in ([], [_SHAPES.get(_name(model))]):
        return Reading(frozen(form), is_fitted)
    shape = None
    if _name(model) == "Rayleigh":
        shape = 2.0
    elif fixed:
        shape = float(model.params[fixed[0]])
    data = None if model.data is None else partial(_data, model.data)
    return Reading(frozen(form), is_fitted, fitted_name(form[0]), data, shape)


def _require_one_lifetime(model: Any, what: str) -> None:
    arguments = list(inspect.signature(model.sf).parameters.values()) if hasattr(model, "sf") else []
    if "Z" in [argument.name for argument in arguments]:
        refuse_regression(what)
    needed = [own for own in arguments if own.default is own.empty and own.kind == own.POSITIONAL_OR_KEYWORD]
    if len(needed) != 1:
        raise InputError(f"{what} is not one lifetime distribution: give the result of a fit or of from_params")


def _name(model: Any) -> str:
    return _OTHER_NAMES.get(model.dist.name, str(model.dist.name))


def _scipy_form(model: Any) -> ScipyForm | None:
    """None for other families, and for models in which some units never fail or are dead on arrival."""
    if type(model).__name__ != "Parametric" or _name(model) not in _FORMS or model.lfp or model.zi:
        return None
    with np.errstate(all="ignore"):
        family, parameters = _FORMS[_name(model)](*np.asarray(model.params, float))
    if model.offset:
        parameters["loc"] = parameters.get("loc", 0) + model.gamma
    return (family, parameters) if has_survival(frozen((family, parameters)), model.sf) else None


def _data(data: Any) -> Lifetimes:
    flags = np.asarray(data["c"])
    ends = np.asarray(data["x"], float).reshape(len(flags), -1)
    lower = np.where(flags == _LEFT_CENSORED, 0, ends[:, 0])
    upper = np.where(flags == _RIGHT_CENSORED, np.inf, ends[:, -1])
    entry, cutoff = np.asarray(data["t"], float).T
    return Lifetimes.from_intervals(lower, upper, data["n"], entry=entry, cutoff=cutoff)
