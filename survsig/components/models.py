"""Match models to types, by name."""

from collections.abc import Mapping, Sequence
from typing import Any

from survsig.components.model import Model
from survsig.components.precise import Constant, precise_model
from survsig.errors import InputError, listing, suggestion
from survsig.util.names import by_name, is_collection, series_as_dict

# A type whose components have all been conditioned away needs no model.
_UNUSED = Constant(0.0, 1.0)


def as_model(model: Any, owner: str) -> Model:
    return model if isinstance(model, Model) else precise_model(model, owner)


def require_unrestored(model: Model, owner: str, method: str) -> Model:
    """Otherwise the ``method`` would pass an availability off as a reliability."""
    if model._is_restored:
        raise InputError(
            f"{method} takes each failure to be final, and {owner} is restored after it fails: give its life alone, "
            "or use availability or reliability on a System"
        )
    return model


def models_by_type(models: Any, types: Sequence[str], sizes: Sequence[int]) -> list[Model]:
    models = series_as_dict(models)
    if not isinstance(models, Mapping):
        if is_collection(models) and not hasattr(models, "sf"):
            raise InputError(f"models are matched by name, not by position: give a dict for {listing(types)}")
        return [as_model(models, "the model")] * len(types)
    named = by_name(models, "model")
    known = set(types)
    for name in named:
        if name not in known:
            raise InputError(f"there is a model for {name!r}, but no such type: {suggestion(name, types)}")
    if missing := [name for name, size in zip(types, sizes, strict=True) if size and name not in named]:
        raise InputError(f"there is no model for the type {listing(missing)}: add it to the models")
    return [as_model(named[name], f"the model of {name!r}") if name in named else _UNUSED for name in types]
