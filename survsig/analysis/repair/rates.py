"""Constant rates of failure and of repair, given as numbers or as exponential distributions."""

import numbers
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from survsig.analysis.joint_models import JointModels
from survsig.components.independent import cumulative_hazard
from survsig.components.model import Model
from survsig.components.models import as_model
from survsig.components.service.repaired import Repaired
from survsig.components.trials import Trials
from survsig.errors import InputError, listing, suggestion
from survsig.numerics.quantiles import quantiles
from survsig.structure.system import System
from survsig.util.arrays import Floats
from survsig.util.checks import flat_numbers
from survsig.util.names import by_name, is_collection, series_as_dict

_PROBED_SHARES = np.array([1e-6, 0.1, 0.5, 0.9, 0.9999])


class Rates(NamedTuple):
    """By the number of the type. ``lives`` has the failure rates that were given as distributions, by its name."""

    types: tuple[str, ...]
    failure: Floats
    repair: Floats
    lives: dict[str, Model]

    def failure_in_trials(self, trials: Trials) -> Floats:
        """``[trial, type]``."""
        rates = np.tile(self.failure, (len(trials.times), 1))
        for name, life in self.lives.items():
            for use in life._fits():
                with np.errstate(over="ignore"):
                    rates[:, self.types.index(name)] = np.exp(trials.draws[use.key].log_hazards(np.ones(1)))
        return rates

    def as_models(self) -> dict[str, Any]:
        from scipy import stats

        models: dict[str, Any] = {}
        for name, failure, repair in zip(self.types, self.failure, self.repair, strict=True):
            if not failure:
                models[name] = 1.0
            elif name in self.lives and self.lives[name]._fits():
                models[name] = Repaired(self.lives[name], mttr=1 / repair) if repair else self.lives[name]
            else:
                models[name] = Repaired(mtbf=1 / failure, mttr=1 / repair) if repair else stats.expon(scale=1 / failure)
        return models


def read_rates(system: System, failure: Any, repair: Any) -> Rates:
    failure_rates, lives = _by_type(failure, "failure_rate", system)
    repair_rates, repairs = _by_type(repair, "repair_rate", system)
    if fitted := [name for name, model in repairs.items() if model._fits()]:
        raise InputError(
            f"repair_rate is a fit for {listing(fitted)}, and only the error of a fitted life is carried: give the "
            "fit's distribution, or the rate at one of its limits"
        )
    return Rates(system._type_names, failure_rates, repair_rates, lives)


def _by_type(given: Any, keyword: str, system: System) -> tuple[Floats, dict[str, Model]]:
    members = system.types
    given = series_as_dict(given)
    named = by_name(given, "type") if isinstance(given, Mapping) else dict.fromkeys(members, given)
    if missing := [name for name in members if members[name] and name not in named]:
        raise InputError(f"{keyword} has no rate for the type {listing(missing)}: add it")
    rates = dict.fromkeys(members, 0.0)
    models = {}
    for name, rate in named.items():
        if name not in members:
            raise InputError(
                f"{keyword} has a rate for {name!r}, but there is no such type: {suggestion(name, members)}"
            )
        if rate is None or isinstance(rate, numbers.Number | str | np.ndarray) or is_collection(rate):
            rates[name] = _number(rate, keyword, name)
        elif isinstance(rate, JointModels):
            raise _not_constant(keyword)
        else:
            models[name] = as_model(rate, f"{keyword} for {name!r}")
            rates[name] = _constant_hazard(models[name], f"{keyword} for {name!r}")
    return np.array(list(rates.values())), models


def _number(rate: Any, keyword: str, name: str) -> float:
    values = flat_numbers(rate, keyword)
    if len(values) != 1 or not 0 <= values[0] < np.inf:
        raise InputError(f"{keyword} is {rate!r:.60} for {name!r}: give one finite rate, 0 or more, for each type")
    return float(values[0])


def _constant_hazard(model: Model, owner: str) -> float:
    if not model._is_precise or (rate := constant_hazard(model, False)) is None:
        raise _not_constant(owner)
    return rate


def constant_hazard(model: Model, upper: bool) -> float | None:
    """The rate of a life at its worst or at its best, if that is exponential."""
    has_one_shape = all(use.fit.family == "exponential" or use.fit.has_fixed_shape for use in model._fits())
    if model._is_restored or not (model._is_independent and has_one_shape):
        return None
    times = quantiles(lambda own: model._probabilities(own, upper), _PROBED_SHARES)
    with np.errstate(all="ignore"):
        rates = cumulative_hazard(model._probabilities(times, upper)) / times
    is_constant = 0 < rates[2] < np.inf and np.allclose(rates, rates[2], rtol=1e-9, atol=0)
    return float(rates[2]) if is_constant else None


def _not_constant(owner: str) -> InputError:
    return InputError(
        f"{owner} is not one exponential distribution, and only a constant rate makes the system a Markov chain: "
        "give a rate, or stats.expon(scale=mean)"
    )
