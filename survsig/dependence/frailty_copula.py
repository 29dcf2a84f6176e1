"""Frailties and copulas: one hidden variable that all the components of some types share."""

from collections.abc import Mapping, Sequence
from typing import Any

from survsig.analysis.factor import Factor
from survsig.components.model import Model
from survsig.components.models import require_unrestored
from survsig.dependence.base import DependenceModel, unwrapped
from survsig.dependence.gamma_latent import Clayton, HazardFactor
from survsig.dependence.latent import Latent, Normal
from survsig.dependence.mixture_counts import MixedFactor
from survsig.errors import InputError, suggestion
from survsig.util.checks import flat_numbers

_FAMILIES = ("gaussian", "clayton", "survival_clayton")


class _Shared(DependenceModel):
    _latent: Latent

    def _hidden_variable(self) -> Latent:
        return self._latent

    def _factor(self, axes: list[int], names: Sequence[str], models: Sequence[Model]) -> Factor:
        require_no_dependence(dict(zip(names, models, strict=True)))
        return MixedFactor(axes, self._latent, models)


def require_no_dependence(dependent: Mapping[str, Model]) -> None:
    for name, model in dependent.items():
        require_unrestored(model, f"the model of {name!r}", "a Frailty or a Copula")
        if not model._is_independent:
            raise InputError(
                f"a Frailty or a Copula cannot cover {name!r}, whose model {model!r} has a dependence of its own: "
                "give it a probability, a distribution or a PBox, or leave it out of types="
            )


def hidden_variables(models: Any, types: Sequence[str]) -> tuple[dict[Latent, Sequence[str]], Any]:
    """The types that share each, and the models within the dependence models."""
    dependences, inner = unwrapped(models, types)
    return {dependence._hidden_variable(): names for dependence, names in dependences.items()}, inner


class Frailty(_Shared):
    """One gamma variable with mean 1 and this ``variance`` multiplies the hazard of every component of the ``types``.

    ``models`` are as in `reliability`, and hold where the variable is 1; so a component's own survival becomes
    ``(1 + variance * H(t)) ** (-1 / variance)``. By default it covers all types. For separate variables, nest.

    >>> from scipy import stats
    >>> from survsig import System, reliability
    >>> reliability(System.from_formula("s -- a -- b -- t"), Frailty(stats.expon(), 1), 2)
    <Curve at time 2: works 0.2, failed 0.8>
    """

    def __init__(self, models: Any, variance: float, *, types: Any = None) -> None:
        super().__init__(models, types)
        self._latent = HazardFactor(_strength(variance, "variance", float("inf")))


class Copula(_Shared):
    """The lifetimes of all components of the ``types`` keep their ``models``, and are joined by a symmetric copula.

    family, parameter
        "gaussian" with the correlation, from 0 to below 1. "clayton", under which early failures come together, and
        "survival_clayton", under which long lives do, with theta from 0 up; Kendall's tau is ``theta / (theta + 2)``.
    """

    def __init__(self, models: Any, family: str, parameter: float, *, types: Any = None) -> None:
        super().__init__(models, types)
        if (name := str(family).lower().replace("-", "_").replace(" ", "_")) not in _FAMILIES:
            raise InputError(f"family={family!r} is not known: {suggestion(name, _FAMILIES)}")
        if name == "gaussian":
            self._latent = Normal(_strength(parameter, "the correlation", 1))
        else:
            self._latent = Clayton(_strength(parameter, "theta", float("inf")), early=name == "clayton")


def _strength(given: Any, what: str, limit: float) -> float:
    values = flat_numbers(given, what)
    if len(values) != 1 or not 0 <= values[0] < limit:
        raise InputError(f"{what} is {given!r:.60}: give one number from 0, for independence, to below {limit:g}")
    return float(values[0])
