"""The registry's entries for constants, distributions and the models that learn from lifetimes."""

from fractions import Fraction
from typing import Any

from survsig.components.bayes import Bayes, PriorSet
from survsig.components.description import FamilyWith
from survsig.components.fitting import Fit, fit
from survsig.components.npi import NPI
from survsig.components.pbox import PBox
from survsig.components.posterior import Posterior
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.weibull_bayes import WeibullBayes


def constant_of_working(probability: tuple[Fraction, Fraction]) -> Fraction | PBox:
    low, high = probability
    return low if low == high else PBox.between(low, high)


def _constant_of_failure(failure_probability: tuple[Fraction, Fraction]) -> Fraction | PBox:
    low, high = failure_probability
    return constant_of_working((1 - high, 1 - low))


def distribution_or_box(distribution: FamilyWith) -> Any:
    source = distribution.family.scipy_family
    if any(low < high for low, high in distribution.parameters.values()):
        return PBox(source, **distribution.parameters)
    return source(**{name: ends[0] for name, ends in distribution.parameters.items()})


def _posterior(data: Any, family: FamilyWith, seed: int, **options: Any) -> Posterior:
    return Posterior.fit(data, family.family.scipy_family, rng=seed, **options, **family.parameters)


def _estimates(model: Fit) -> str:
    return ", ".join(f"{name} = {value:.5g}" for name, value in model.parameters.items())


register_model(
    ModelEntry("distribution", "Distribution", distribution_or_box, {"distribution": Kind.FAMILY_WITH_RANGES})
)
register_model(ModelEntry("probability", "Constant", constant_of_working, {"probability": Kind.PROBABILITY_RANGE}))
register_model(
    ModelEntry("failure_probability", "Constant", _constant_of_failure, {"failure_probability": Kind.PROBABILITY_RANGE})
)
register_model(ModelEntry("npi", "Nonparametric predictive inference", NPI, {}, data=Need.REQUIRED))
# A prior is the author's own statement, and so has no default here, except the flat one of plain Bayes.
register_model(
    ModelEntry(
        "bayes",
        "Nonparametric Bayes",
        Bayes,
        {"alpha": Kind.OVER_TIME, "beta": Kind.OVER_TIME},
        optional=("alpha", "beta"),
        data=Need.OPTIONAL,
    )
)
register_model(
    ModelEntry(
        "prior_set",
        "Nonparametric Bayes with a set of priors",
        PriorSet,
        {"strength": Kind.RANGE_OVER_TIME, "mean": Kind.RANGE_OVER_TIME},
        data=Need.OPTIONAL,
    )
)
register_model(
    ModelEntry(
        "weibull_bayes",
        "Bayesian Weibull",
        WeibullBayes,
        {"shape": Kind.POSITIVE, "scale": Kind.POSITIVE_RANGE, "strength": Kind.POSITIVE_RANGE},
        data=Need.OPTIONAL,
    )
)
register_model(
    ModelEntry(
        "fit",
        "Maximum likelihood",
        fit,
        {"family": Kind.TEXT, "shape": Kind.POSITIVE},
        optional=("shape",),
        data=Need.REQUIRED,
        summary=_estimates,
    )
)
register_model(
    ModelEntry(
        "posterior",
        "Bayesian",
        _posterior,
        {"family": Kind.FAMILY_WITH_PRIORS, "draws": Kind.WHOLE, "seed": Kind.SEED},
        optional=("draws",),
        data=Need.OPTIONAL,
    )
)
