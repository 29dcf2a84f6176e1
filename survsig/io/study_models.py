"""The component models of a study file. Every parameter is named, since books order them differently."""

import math
from fractions import Fraction
from typing import Any

from survsig.checks import exact_probability
from survsig.errors import InputError, suggestion
from survsig.io.study_table import StudyTable

_PARAMETERS = {
    "exponential": ("mean", "rate"),
    "weibull": ("shape", "scale"),
    "gamma": ("shape", "scale", "rate"),
    "lognormal": ("mu", "sigma"),
}
_LARGEST_MU = 700


def read_model(models: StudyTable, name: str) -> Any:
    if not isinstance(models.get(name, dict, int, float), dict):
        return _probability(models, name)
    table = models.table(name)
    kind = table.one_of("distribution", "probability", "failure_probability")
    if kind == "distribution":
        return _distribution(table)
    table.allow(kind)
    return _probability(table, kind) if kind == "probability" else 1 - _probability(table, kind)


def _probability(table: StudyTable, key: str) -> Fraction:
    return exact_probability(table.number(key), table.path(key))


def _distribution(table: StudyTable) -> Any:
    from scipy import stats

    family = table.get("distribution", str).strip().lower()
    if family not in _PARAMETERS:
        raise InputError(f"{table.path('distribution')} = {family!r} is not known: {suggestion(family, _PARAMETERS)}")
    table.allow("distribution", *_PARAMETERS[family])

    def positive(key: str) -> float:
        return table.number(key, positive=True)

    def scale(key: str) -> float:
        return positive(key) if table.one_of(key, "rate") == key else 1 / positive("rate")

    if family == "exponential":
        return stats.expon(scale=scale("mean"))
    if family == "weibull":
        return stats.weibull_min(positive("shape"), scale=positive("scale"))
    if family == "gamma":
        return stats.gamma(positive("shape"), scale=scale("scale"))
    if abs(mu := table.number("mu")) > _LARGEST_MU:
        raise InputError(f"{table.path('mu')} is {mu:g}: give the mean of the logarithm of the life")
    return stats.lognorm(positive("sigma"), scale=math.exp(mu))
