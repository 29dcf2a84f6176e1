"""The registry's entries for dependence within a type."""

from typing import Any

from survsig.components.model import Model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.dependence.common_cause import AlphaFactor, BetaFactor


def _beta_factor(model: Any, common_cause: float) -> Model:
    if isinstance(model, Model) and model._is_restored:
        return model._with_common_cause(common_cause)
    return BetaFactor(model, common_cause)


# It is applied late, since what it makes is no longer the model of one component.
register_model(
    ModelEntry(
        "beta_factor", "Beta factor", _beta_factor, {"common_cause": Kind.PROBABILITY}, base=Need.REQUIRED, order=100
    )
)
register_model(
    ModelEntry(
        "alpha_factor",
        "Alpha factors",
        lambda model, alpha_factors, staggered=False: AlphaFactor(model, alpha_factors, staggered=staggered),
        {"alpha_factors": Kind.NUMBERS, "staggered": Kind.FLAG},
        optional=("staggered",),
        base=Need.REQUIRED,
        order=100,
    )
)
