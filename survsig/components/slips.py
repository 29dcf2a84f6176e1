"""Distributions that are valid, but are probably not what was meant."""

from collections.abc import Collection
from typing import Any

import numpy as np

from survsig.components.family import parameter_names
from survsig.errors import warn

_MOST_MASS_BEFORE_TIME_0 = 1e-3
_JUST_BEFORE_0 = -np.finfo(float).tiny


def question_distribution(distribution: Any, owner: str) -> None:
    family = getattr(distribution, "dist", None)
    is_frozen = hasattr(family, "freeze")
    if is_frozen:
        given = dict(zip(parameter_names(family), distribution.args, strict=False)) | distribution.kwds
        question_location(family, given, given.get("loc", 0), owner)
    if is_frozen or type(distribution).__module__.startswith("scipy."):
        with np.errstate(all="ignore"):
            question_negative_times(np.asarray(distribution.cdf(_JUST_BEFORE_0)).item(), owner)


def question_location(family: Any, given: Collection[str], loc: Any, owner: str) -> None:
    """scipy's ``loc`` comes before its ``scale``. Only where a family has no start, as the normal, is it the life."""
    if hasattr(family, "pdf") and family.a > -np.inf and np.any(loc) and "scale" not in given:
        warn(
            f"{owner} is {family.name} with loc={loc} and no scale. In scipy, loc is a shift in time, and the scale is "
            f"then 1: if the scale was meant, write scale={loc}; if a shift was, confirm it with scale=1"
        )


def question_negative_times(mass: float, owner: str) -> None:
    if mass > _MOST_MASS_BEFORE_TIME_0:
        warn(
            f"{owner} gives negative lives the probability {mass:.3g}, and such units count as failed from time 0: "
            "check its parameters, or cut it off at 0, as stats.truncnorm and stats.truncate do"
        )
