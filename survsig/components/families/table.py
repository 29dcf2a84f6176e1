"""The one table of families. A row added here reaches fits, priors, studies and R."""

from typing import Any

from survsig.components.families import formulas
from survsig.components.families.formulas import LifeFamily
from survsig.components.families.named import Logarithm, NamedFamily, Reciprocal, Spelling
from survsig.errors import InputError, suggestion

FAMILIES: dict[str, NamedFamily] = {}


def register_family(family: NamedFamily) -> None:
    """Give a `LifeFamily`, with its formulas, if it is to be fitted too."""
    if any(family.name in other.names or other.name in family.names for other in FAMILIES.values()):
        raise ValueError(f"a name of the family {family.name!r} is taken")
    FAMILIES[family.name] = family


def find_family(given: Any) -> NamedFamily | None:
    """By its own name, by R's or scipy's, or as scipy's object."""
    asked = _asked(given)
    return next((family for family in FAMILIES.values() if asked in family.names), None)


def fitted_families() -> dict[str, LifeFamily]:
    return {name: family for name, family in FAMILIES.items() if isinstance(family, LifeFamily)}


def fitted_family(given: Any) -> LifeFamily:
    if not isinstance(family := find_family(given), LifeFamily):
        asked = _asked(given)
        raise InputError(f"the family {asked!r:.60} cannot be fitted: {suggestion(asked, fitted_families())}")
    return family


def fitted_name(scipy_name: str) -> str | None:
    """The name that `fit` has for a family of scipy's, if it can fit it."""
    return next((name for name, family in fitted_families().items() if family.scipy_name == scipy_name), None)


def _asked(given: Any) -> str:
    return str(getattr(given, "name", given)).strip().lower()


_SHAPE = Spelling("shape", "c")
_SCALE = Spelling("scale", "scale")
_RATE = Reciprocal("rate", "scale")
_OF_LOGNORMAL = (
    Spelling("sigma", "s", r_name="sdlog"),
    Logarithm("mu", "scale", r_name="meanlog", is_positive=False),
    Spelling("median", "scale"),
)
_OF_NORMAL = (Spelling("mean", "loc", is_positive=False), Spelling("sd", "scale"))
_OF_LOGISTIC = (Spelling("location", "loc", is_positive=False), _SCALE)

register_family(formulas.Exponential("exponential", "expon", (_RATE, Spelling("mean", "scale")), r_name="exp"))
register_family(formulas.Weibull("weibull", "weibull_min", (_SHAPE, _SCALE)))
register_family(formulas.Gamma("gamma", "gamma", (Spelling("shape", "a"), _RATE, _SCALE)))
register_family(formulas.Lognormal("lognormal", "lognorm", _OF_LOGNORMAL, r_name="lnorm"))
register_family(formulas.Loglogistic("loglogistic", "fisk", (_SHAPE, _SCALE), r_name="llogis"))
register_family(formulas.Gompertz("gompertz", "gompertz", (_SHAPE, _SCALE)))
register_family(NamedFamily("normal", "norm", _OF_NORMAL, r_name="norm"))
register_family(NamedFamily("logistic", "logistic", _OF_LOGISTIC, r_name="logis"))
