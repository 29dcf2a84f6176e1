"""The chance that a component lives to see each of several moments."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from survsig.arrays import Floats
from survsig.components.independent import cumulative_hazard
from survsig.components.model import Model
from survsig.components.models import models_by_type
from survsig.errors import InputError


def named_models(models: Any, types: Mapping[str, Sequence[str]]) -> dict[str, Model]:
    if hasattr(models, "_prediction"):
        raise InputError(
            f"{type(models).__name__} ties the types together at one time only: give a model for each type"
        )
    return dict(zip(types, models_by_type(models, list(types), list(map(len, types.values()))), strict=True))


def require_independent(models: Mapping[str, Model], remedy: str) -> None:
    for kind, model in models.items():
        if not model._is_independent:
            raise InputError(
                f"the model of {kind!r}, {model!r}, ties its components together, and has no exact law over several "
                f"times: give a distribution or a PBox, or {remedy}"
            )


def drawn_lives(
    models: Mapping[str, Model], types: Mapping[str, Sequence[str]], systems: int, rng: np.random.Generator
) -> dict[str, Floats]:
    """``[end, system]`` for each component: the shortest and the longest that its life can be."""
    lives: dict[str, Floats] = {}
    for kind, members in types.items():
        try:
            drawn = models[kind]._sample_life_bounds(systems, len(members), rng)
        except InputError as error:
            raise InputError(f"type {kind!r} has no lives to draw: {error}") from None
        lives |= zip(members, np.moveaxis(drawn, 2, 0), strict=True)
    return lives


def hazards_at(model: Model, ages: Floats, upper: bool) -> Floats:
    distinct, places = np.unique(ages, return_inverse=True)
    return cumulative_hazard(model._chances(distinct, upper))[places].reshape(ages.shape)


def rise(earlier: Floats, later: Floats) -> Floats:
    """Of a cumulative hazard. Who cannot have lived to the earlier age does not live on."""
    with np.errstate(invalid="ignore"):
        return np.where(np.isinf(later), np.inf, np.maximum(later - earlier, 0))


def state_chances(rises: Floats) -> Floats:
    """``[moments seen, row]``, from the hazard ``[moment, row]`` that is added on the way to each moment."""
    reached: Floats = np.exp(-np.vstack([np.zeros(rises.shape[1]), rises.cumsum(axis=0)]))
    reached[:-1] *= -np.expm1(-rises)
    return reached
