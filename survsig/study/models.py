"""The component models of a study file. Every parameter is named, since books order them differently."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from survsig.components.bayes import Bayes, PriorSet
from survsig.components.families.table import FAMILIES
from survsig.components.fitting import fit
from survsig.components.lifetimes import Lifetimes
from survsig.components.npi import NPI
from survsig.components.pbox import PBox
from survsig.components.posterior import Posterior
from survsig.components.weibull_bayes import WeibullBayes
from survsig.dependence.common_cause import BetaFactor
from survsig.errors import InputError, warn
from survsig.study.data import DATA_KEYS, read_data
from survsig.study.schema import Sources, StudyTable
from survsig.util.checks import exact_probability
from survsig.util.files import naming_the_file

_PARAMETERS = {
    "exponential": ("mean", "rate"),
    "weibull": ("shape", "scale"),
    "gamma": ("shape", "scale", "rate"),
    "lognormal": ("mu", "sigma"),
}
_INFERENCES = {
    "npi": ("Nonparametric predictive inference", ()),
    "bayes": ("Nonparametric Bayes", ("alpha", "beta")),
    "prior_set": ("Nonparametric Bayes with a set of priors", ("strength", "mean")),
    "weibull_bayes": ("Bayesian Weibull", ("shape", "scale", "strength")),
    "fit": ("Maximum likelihood", ("family", "shape")),
    "posterior": ("Bayesian", ("family", "draws", "seed")),
}
# For each family of a posterior: its parameters, with scipy's names for them.
_UNKNOWNS = {
    "exponential": {"mean": "scale"},
    "weibull": {"shape": "c", "scale": "scale"},
    "gamma": {"shape": "a", "scale": "scale"},
    "lognormal": {"sigma": "s", "median": "scale"},
    "loglogistic": {"shape": "c", "scale": "scale"},
    "gompertz": {"shape": "c", "scale": "scale"},
}
_NORMAL_RANGE_OF_95 = 2 * 1.959964
# No component is fitted that works so seldom.
_IMPLAUSIBLE = Fraction(1, 100)
_LARGEST_MU = 700


class StudyModel(NamedTuple):
    model: Any
    description: str
    data: Lifetimes | None = None
    # Of the draws of a posterior.
    seed: int | None = None


def read_model(models: StudyTable, name: str, sources: Sources) -> StudyModel:
    if not isinstance(models.get(name, dict, int, float, list), dict):
        return StudyModel(_probability(models, name, False), f"Works with probability {_shown(models.entry(name))}")
    table = models.table(name)
    kind = table.one_of("distribution", "probability", "failure_probability", "inference")
    data = seed = None
    if kind == "inference":
        model, description, data, seed = _learnt(table, sources)
    elif kind == "distribution":
        model, description = _distribution(table), _described(table.choice(kind, _PARAMETERS).title(), table, kind)
    else:
        table.allow(kind, "common_cause")
        model, description = _probability(table, kind, kind != "probability"), _described("Constant", table)
    if "common_cause" in table:
        model = BetaFactor(model, float(exact_probability(table.number("common_cause"), table.path("common_cause"))))
    return StudyModel(model, description, data, seed)


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return f"with the prior ({', '.join(f'{key} {_shown(entry)}' for key, entry in value.items())})"
    if isinstance(value, list):
        return "varying over time" if any(isinstance(part, dict) for part in value) else " to ".join(map(str, value))
    return str(value)


def _described(title: str, table: StudyTable, *left_out: str) -> str:
    return ", ".join([title, *(f"{k.replace('_', ' ')} {_shown(table.entry(k))}" for k in table if k not in left_out)])


def _probability(table: StudyTable, key: str, of_failure: bool) -> Fraction | PBox:
    ends = [exact_probability(end, table.path(key)) for end in table.range(key)]
    low, high = sorted(1 - end if of_failure else end for end in ends)
    if not of_failure and 0 < high <= _IMPLAUSIBLE:
        warn(
            f"{table.path(key)} = {_shown(table.entry(key))} is the probability of working, so these components have "
            "nearly always failed. If it is that of failure, give it as failure_probability; else give 1 minus it"
        )
    return low if low == high else PBox.between(low, high)


def _distribution(table: StudyTable) -> Any:
    from scipy import stats

    family = table.choice("distribution", _PARAMETERS)
    table.allow("distribution", "common_cause", *_PARAMETERS[family])

    def positive(key: str) -> tuple[float, float]:
        return table.range(key, positive=True)

    def scale(key: str) -> tuple[float, ...]:
        return positive(key) if table.one_of(key, "rate") == key else tuple(1 / end for end in positive("rate")[::-1])

    def median() -> tuple[float, ...]:
        if max(map(abs, mu := table.range("mu"))) > _LARGEST_MU:
            raise InputError(f"{table.path('mu')} is {table.entry('mu')}: give the mean of the logarithm of the life")
        return tuple(map(math.exp, mu))

    forms: dict[str, Callable[[], tuple[Any, dict[str, tuple[float, ...]]]]] = {
        "exponential": lambda: (stats.expon, {"scale": scale("mean")}),
        "weibull": lambda: (stats.weibull_min, {"c": positive("shape"), "scale": positive("scale")}),
        "gamma": lambda: (stats.gamma, {"a": positive("shape"), "scale": scale("scale")}),
        "lognormal": lambda: (stats.lognorm, {"s": positive("sigma"), "scale": median()}),
    }
    source, ranges = forms[family]()
    if all(low == high for low, high in ranges.values()):
        return source(**{key: ends[0] for key, ends in ranges.items()})
    return PBox(source, **ranges)


def _learnt(table: StudyTable, sources: Sources) -> StudyModel:
    kind = table.choice("inference", _INFERENCES)
    title, keys = _INFERENCES[kind]
    unknowns = _UNKNOWNS[table.choice("family", _UNKNOWNS)] if kind == "posterior" else {}
    table.allow("inference", *DATA_KEYS, *keys, *unknowns, *(["common_cause"] if kind == "fit" else []))
    data = read_data(table, sources, may_lack=kind not in ("npi", "fit"))
    # A prior is the author's own statement, and so has no default here, except the flat one of plain Bayes.
    make: Callable[[], Any] = partial(NPI, data)
    seed = table.get("seed", int, default=0) if kind == "posterior" else None
    if kind == "bayes":
        make = partial(Bayes, data, **{key: _over_time(table, key, False) for key in keys if key in table})
    elif kind == "prior_set":
        make = partial(PriorSet, data, **{key: _over_time(table, key, True) for key in keys})
    elif kind == "weibull_bayes":
        ranges = {key: table.range(key, positive=True) for key in keys[1:]}
        make = partial(WeibullBayes, data, table.number("shape", positive=True), **ranges)
    elif kind == "fit":
        shape = table.number("shape", positive=True) if "shape" in table else None
        make = partial(fit, data, table.get("family", str), shape=shape)
    elif kind == "posterior":
        family = FAMILIES[table.choice("family", _UNKNOWNS)].scipy_family
        priors = {name: _prior(table, key) for key, name in unknowns.items()}
        make = partial(Posterior.fit, data, family, rng=seed, **table.present({"draws": (int,)}), **priors)
    with naming_the_file(table.name):
        model = make()
    description = _described(title, table, "inference", *DATA_KEYS)
    if kind == "fit":
        description += f" ({', '.join(f'{key} = {value:.5g}' for key, value in model.parameters.items())})"
    return StudyModel(model, f"{description}; {data._totals()}", data, seed)


def _prior(owner: StudyTable, key: str) -> Any:
    """A known number, a distribution, or ``{ between = [low, high] }``, which holds 95% of a lognormal."""
    from scipy import stats

    if isinstance(owner.get(key, int, float, dict, list), list):
        raise InputError(f"{owner.path(key)} is a range, and no prior: give {key} = {{ between = {owner.entry(key)} }}")
    if not isinstance(owner.entry(key), dict):
        return owner.number(key, positive=True)
    table = owner.table(key)
    if table.one_of("between", "distribution") == "distribution":
        table.allow("distribution", *_PARAMETERS[table.choice("distribution", _PARAMETERS)])
        if isinstance(prior := _distribution(table), PBox):
            raise InputError(f"{table.name} has a range for a parameter: a posterior takes one prior, so give numbers")
        return prior
    table.allow("between")
    low, high = table.range("between", positive=True)
    return (
        low if low == high else stats.lognorm(math.log(high / low) / _NORMAL_RANGE_OF_95, scale=math.sqrt(low * high))
    )


def _over_time(table: StudyTable, key: str, may_be_range: bool) -> Any:
    """One value, or a list such as ``[{from = 0, value = 0.9}, {from = 500, value = 0.5}]``."""

    def value(owner: StudyTable, name: str) -> Any:
        return owner.range(name) if may_be_range else owner.number(name)

    if not isinstance(steps := table.get(key, int, float, list), list) or not any(type(s) is dict for s in steps):
        return value(table, key)
    values = {}
    for step in map(StudyTable(dict(enumerate(steps, 1)), table.path(key)).table, range(1, len(steps) + 1)):
        step.allow("from", "value")
        if step.number("from") in values:
            raise InputError(f"{table.path(key)} has two values from the time {step.number('from'):g}: keep one")
        values[step.number("from")] = value(step, "value")
    return values
