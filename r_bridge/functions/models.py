"""Component models from the descriptions that R's model functions make, with R's names for distributions."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

import survsig as ss
from r_bridge.callbacks import of_time
from r_bridge.functions.arguments import number
from r_bridge.wire.values import Classed
from survsig.components.family import parameter_names
from survsig.errors import InputError, listing, suggestion
from survsig.util.checks import exact_probability, flat_numbers, interval


class _Parameter(NamedTuple):
    scipy_name: str
    convert: Callable[[Any], Any] = np.asarray


MODEL_CLASS = "survsig_model"
_SCALE, _RATE = _Parameter("scale"), _Parameter("scale", np.reciprocal)
# For each of R's families, scipy's name and parameters.
_FAMILIES = {
    "exp": ("expon", {"rate": _RATE}),
    "weibull": ("weibull_min", {"shape": _Parameter("c"), "scale": _SCALE}),
    "gamma": ("gamma", {"shape": _Parameter("a"), "rate": _RATE, "scale": _SCALE}),
    "lnorm": ("lognorm", {"meanlog": _Parameter("scale", np.exp), "sdlog": _Parameter("s")}),
    "norm": ("norm", {"mean": _Parameter("loc"), "sd": _SCALE}),
    "logis": ("logistic", {"location": _Parameter("loc"), "scale": _SCALE}),
}
_LONG_NAMES = {"exponential": "exp", "lognormal": "lnorm", "normal": "norm", "logistic": "logis"}
_OF_ANY_SIGN = ("meanlog", "mean", "location")


def model_from_r(record: dict[str, Any]) -> Any:
    name = record.pop("model")
    try:
        return _MAKERS[name](**record)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def model_to_r(model: Any) -> Classed:
    """For the models of a fault tree's events: an exact probability of working, or a frozen scipy distribution."""
    if isinstance(model, Fraction):
        return Classed(MODEL_CLASS, {"model": "modelFailure", "probability": float(1 - model)})
    family, known = next((name, known) for name, (own, known) in _FAMILIES.items() if own == model.dist.name)
    values = dict(zip(parameter_names(model.dist), model.args, strict=False)) | model.kwds
    # Of these families' conversions, each is its own inverse.
    parameters = {
        key: float(one.convert(float(values.pop(one.scipy_name))))
        for key, one in known.items()
        if one.scipy_name in values
    }
    shift = {"shift": values["loc"]} if values.get("loc") else {}
    return Classed(MODEL_CLASS, {"model": "modelDistribution", "family": family, "parameters": parameters | shift})


def as_models(given: Any) -> Any:
    """An R function of the time is a survival function."""
    if isinstance(given, Mapping):
        return {kind: as_models(model) for kind, model in given.items()}
    return SimpleNamespace(sf=of_time(given)) if hasattr(given, "for_all_systems") else given


def _ranges(family: Any, parameters: Any) -> tuple[Any, dict[str, tuple[float, float]]]:
    from scipy import stats

    if (name := _LONG_NAMES.get(str(family), str(family))) not in _FAMILIES:
        raise InputError(f"the family {family!r} is not known: {suggestion(str(family), _FAMILIES)}")
    scipy_name, known = _FAMILIES[name]
    given = parameters if isinstance(parameters, Mapping) else {}
    ranges = {}
    if "shift" in given and not any(parameter.scipy_name == "loc" for parameter in known.values()):
        given = dict(given)
        ranges["loc"] = interval(given.pop("shift"), "shift")
    covered = sorted(known[key].scipy_name if key in known else "" for key in given)
    if covered != sorted({parameter.scipy_name for parameter in known.values()}):
        wanted = "'shape', and 'rate' or 'scale'" if name == "gamma" else listing(known)
        raise InputError(f"{family} takes {wanted} by name, and has {listing(given)}")
    for key, value in given.items():
        ends = known[key].convert(np.array(interval(value, key, positive=key not in _OF_ANY_SIGN)))
        ranges[known[key].scipy_name] = float(ends.min()), float(ends.max())
    return getattr(stats, scipy_name), ranges


def _distribution(family: Any, parameters: Any) -> Any:
    source, ranges = _ranges(family, parameters)
    if any(low < high for low, high in ranges.values()):
        raise InputError("each parameter is one number: modelPBox takes ranges")
    return source(**{name: low for name, (low, _) in ranges.items()})


def _box(family: Any, parameters: Any) -> ss.PBox:
    source, ranges = _ranges(family, parameters)
    return ss.PBox(source, **ranges)


def _prior_set(data: Any, strength: Any, mean: Any) -> ss.PriorSet:
    def ends(given: Any, keyword: str) -> Any:
        if isinstance(given, Mapping):  # names are for the reader, and are not times
            given = list(given.values())
        if isinstance(given, list):
            return [of_time(end) if callable(end) else flat_numbers(end, keyword).squeeze()[()] for end in given]
        return of_time(given) if callable(given) else interval(given, keyword)

    return ss.PriorSet(data, ends(strength, "strength"), ends(mean, "mean"))


def _fit(data: Any, family: Any) -> ss.Fit:
    return ss.fit(data, {"exp": "exponential", "lnorm": "lognormal"}.get(str(family), family))


_MAKERS: dict[str, Callable[..., Any]] = {
    "modelBayes": lambda data, alpha, beta: ss.Bayes(data, of_time(alpha), of_time(beta)),
    "modelDistribution": _distribution,
    "modelFailure": lambda probability: 1 - exact_probability(number(probability, "probability"), "probability"),
    "modelFit": _fit,
    "modelNPI": ss.NPI,
    "modelPBox": _box,
    "modelPriorSet": _prior_set,
}
