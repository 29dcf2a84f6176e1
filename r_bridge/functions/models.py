"""Component models from the records that R's model functions make, by way of the registry."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from r_bridge.functions.model_call import ModelCall, as_models
from r_bridge.wire.values import Classed
from survsig.components.description import built_on_others, family_with, make_layers
from survsig.components.families.named import SHIFT
from survsig.components.families.table import FAMILIES, find_family
from survsig.components.family import parameter_names
from survsig.components.pbox import PBox
from survsig.components.registry import MODELS, Kind, Need
from survsig.components.standard_models import distribution_or_box
from survsig.errors import InputError, suggestion

MODEL_CLASS = "survsig_model"
# R's functions whose arguments are those of an entry. A new model needs none, since componentModel takes its name.
_ENTRIES = {"modelBayes": "bayes", "modelFit": "fit", "modelNPI": "npi", "modelPriorSet": "prior_set"}


def model_from_r(record: dict[str, Any]) -> Any:
    function = record.pop("model")
    try:
        if function == "componentModel":
            return _registered(record["name"], record["parameters"])
        if function in ("modelDistribution", "modelPBox"):
            return _of_family(record["family"], record["parameters"], is_box=function == "modelPBox")
        if function == "modelFailure":
            call = ModelCall({"failure_probability": record["probability"]}, {"failure_probability": "probability"})
            return make_layers(call, [MODELS["failure_probability"]])[0].model
        return _registered(_ENTRIES[function], record)
    except InputError as error:
        raise InputError(f"{function}: {error}") from None


def model_to_r(model: Any) -> Classed:
    """For the models of a fault tree's events: an exact probability of working, or a frozen scipy distribution."""
    if isinstance(model, Fraction):
        return Classed(MODEL_CLASS, {"model": "modelFailure", "probability": float(1 - model)})
    family = find_family(model.dist)
    if family is None:
        raise InputError(f"R has no name for the family {model.dist.name!r}")
    values = {"loc": 0, "scale": 1} | dict(zip(parameter_names(model.dist), model.args, strict=False)) | model.kwds
    spellings = [alternatives[0] for alternatives in family.alternatives]
    if family.starts_at_zero and values["loc"]:
        spellings.append(SHIFT)
    parameters = {own.r_name or own.name: float(own.from_scipy(values[own.scipy_name])) for own in spellings}
    record = {"model": "modelDistribution", "family": family.r_name or family.name, "parameters": parameters}
    return Classed(MODEL_CLASS, record)


def _registered(name: Any, parameters: Any) -> Any:
    if parameters and not isinstance(parameters, Mapping):
        raise InputError("give each argument after the first by name")
    arguments = dict(parameters)
    aliases = {}
    if str(name) not in MODELS:
        if find_family(name) is None:
            raise InputError(f"the model {name!r:.60} is not known: {suggestion(str(name), [*MODELS, *FAMILIES])}")
        if "distribution" in arguments:
            raise InputError(f"{name!r} is a distribution already: leave out the argument 'distribution'")
        arguments["distribution"] = name
        aliases = {"distribution": "name"}
        name = "distribution"
    entry = MODELS[name]
    entries = built_on_others(arguments, entry)
    base = None
    if entry.base is Need.NO:
        entries.insert(0, entry)
    else:
        if "of" in arguments and arguments["of"] is None:
            raise InputError("of is NULL: give it a model")
        base = as_models(arguments.pop("of", None))
        if base is None and entries[0].base is Need.REQUIRED:
            raise InputError(f"{entries[0].name!r} is built on another model: give that as of = ...")
    return make_layers(ModelCall(arguments, aliases), entries, base=base)[-1].model


def _of_family(name: Any, parameters: Any, is_box: bool) -> Any:
    given = parameters if isinstance(parameters, Mapping) else {}
    family = find_family(name)
    if family is None:
        known = dict.fromkeys(own.r_name or own.name for own in FAMILIES.values())
        raise InputError(f"the family {name!r} is not known: {suggestion(str(name), known)}")
    call = ModelCall({**given, "family": name})
    family.spelled([key for key in given if key != SHIFT.name or not family.starts_at_zero], call.word)
    distribution = family_with(call, "family", Kind.FAMILY_WITH_RANGES)
    if is_box:
        return PBox(family.scipy_family, **distribution.parameters)
    if any(low < high for low, high in distribution.parameters.values()):
        raise InputError("each parameter is one number: modelPBox takes ranges")
    return distribution_or_box(distribution)
