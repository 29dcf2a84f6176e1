"""The component models of a study file. Every parameter is named, since books order them differently."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from survsig.components.description import Layer, built_on_others, make_layers
from survsig.components.lifetimes import Lifetimes
from survsig.components.registry import MODELS, Kind, ModelEntry, Need
from survsig.components.standard_models import constant_of_working
from survsig.errors import warn
from survsig.study.data import DATA_KEYS
from survsig.study.lengths import with_length
from survsig.study.model_table import ModelTable, probability_range
from survsig.study.schema import Sources, StudyTable
from survsig.study.service_slips import question_short_life, refuse_slips

# No component is fitted that works so seldom.
_IMPLAUSIBLE = Fraction(1, 100)


class StudyModel(NamedTuple):
    model: Any
    description: str
    data: Lifetimes | None = None
    # Of the draws of a posterior.
    seed: int | None = None


def read_models(study: StudyTable, sources: Sources) -> dict[str, StudyModel]:
    models = study.table("models")
    return {name: read_model(models, name, sources) for name in models}


def read_model(
    models: StudyTable,
    name: str,
    sources: Sources,
    per: tuple[str, float] | None = None,
    learnt: dict[str, Layer] | None = None,
    is_from_sheet: bool = False,
) -> StudyModel:
    """``per`` is a column, and its figure, by which the hazard is multiplied.

    ``learnt`` keeps the fits, so that all the types that have the same data share one.
    """
    given = models.get(name, dict, int, float, list)
    if not isinstance(given, dict):
        _question_probability(models, name)
        model = constant_of_working(probability_range(models, name))
        return StudyModel(model, f"Works with probability {_shown(given)}")

    def read_inner(owner: StudyTable, key: str) -> Any:
        owner.get(key, dict)  # a bare number could be a time as well as a probability
        return read_model(owner, key, sources).model

    table = models.table(name)
    refuse_slips(table)
    entries = _entries(table)
    values, entries = (given, entries) if per is None else with_length(table, entries, per[1])
    layers = _layers(values, entries, lambda own: ModelTable(StudyTable(own, table.name), sources, read_inner), learnt)
    first = layers[0]
    if first.entry.name == "probability":
        _question_probability(table, "probability")
    seeds = (layer.arguments[key] for layer in layers for key in _keys_of_kind(layer.entry, Kind.SEED))
    is_restored = getattr(layers[-1].model, "_is_restored", False)
    if is_restored and not is_from_sheet and per is None:
        question_short_life(table)
    description = _described(table, layers, _rounded if is_from_sheet or is_restored else str)
    if per is not None:
        description += f"; its failure rate is multiplied by {per[1]:g} ({per[0]})"
    return StudyModel(layers[-1].model, description, first.data, next(seeds, None))


def _layers(
    values: dict[str, Any],
    entries: list[ModelEntry],
    described: Callable[[dict[str, Any]], ModelTable],
    learnt: dict[str, Layer] | None,
) -> list[Layer]:
    other_keys = [] if entries[0].data is Need.NO else ["inference"]
    if learnt is None or entries[0].name != "fit":
        return make_layers(described(values), entries, other_keys)
    own = {key: values[key] for key in (*other_keys, *DATA_KEYS, *entries[0].parameters) if key in values}
    if repr(own) not in learnt:
        (learnt[repr(own)],) = make_layers(described(own), entries[:1], other_keys)
    fitted = learnt[repr(own)]
    others = {key: value for key, value in values.items() if key not in own}
    return [fitted, *make_layers(described(others), entries[1:], base=fitted.model)]


def _entries(table: StudyTable) -> list[ModelEntry]:
    """The model that the table names, and then those that are built on it."""
    further = built_on_others(list(table))
    by_key = {key: entry for entry in MODELS.values() if entry.base is Need.NO for key in entry.choosing_keys}
    # A key of a model that is asked for in another way does not ask for a model of its own.
    owned = {key for entry in further for key in entry.parameters}
    learning = {name: entry for name, entry in MODELS.items() if entry.data is not Need.NO}
    if str(table.get("inference", str, default="")).strip().lower() in learning:
        owned.update(learning[table.choice("inference", learning)].parameters)
    keys = [*(key for key in by_key if key not in owned), "inference"]
    if not any(key in table for key in keys):
        if further and further[0].base is Need.OPTIONAL:
            return further
        baseless = [entry for entry in MODELS.values() if entry.base is Need.OPTIONAL and entry not in further]
        keys += [key for entry in baseless for key in entry.choosing_keys if key not in table]
    named = {by_key[key].name if key in by_key else key: key for key in keys if key in table}
    key = next(iter(named.values())) if len(named) == 1 else table.one_of(*keys)
    first = learning[table.choice(key, learning)] if key == "inference" else by_key[key]
    return [first, *built_on_others(list(table), first)]


def _question_probability(table: StudyTable, key: str) -> None:
    if 0 < probability_range(table, key)[1] <= _IMPLAUSIBLE:
        warn(
            f"{table.path(key)} = {_shown(table.entry(key))} is the probability of working, so these components have "
            "nearly always failed. If it is that of failure, give it as failure_probability; else give 1 minus it"
        )


def _keys_of_kind(entry: ModelEntry, kind: Kind) -> list[str]:
    return [key for key, own in entry.parameters.items() if own is kind]


def _described(table: StudyTable, layers: list[Layer], written: Callable[[Any], str]) -> str:
    first = layers[0]
    parts = [first.entry.title]
    left_out = [] if first.data is None else ["inference", *DATA_KEYS]
    if first.entry.name == "distribution":
        parts = [first.arguments["distribution"].family.name.title()]
        left_out = ["distribution"]
    inner_models = [key for layer in layers for key in _keys_of_kind(layer.entry, Kind.MODEL)]
    for key in table:
        if key not in left_out:
            is_prior = isinstance(table.entry(key), dict) and key not in inner_models
            shown = _shown(table.entry(key), written, " and " if key == "first_test" else " to ")
            parts.append(f"{key.replace('_', ' ')} {'with the prior ' * is_prior}{shown}")
    text = ", ".join(parts)
    for layer in layers:
        if layer.entry.summary is not None:
            text += f" ({layer.entry.summary(layer.model)})"
    return text if first.data is None else f"{text}; {first.data._totals()}"


def _rounded(value: Any) -> str:
    """A sheet's figures have been converted, and their last digits mean nothing."""
    return f"{value:,.10g}" if type(value) in (int, float) else str(value)


def _shown(value: Any, written: Callable[[Any], str] = str, between_two: str = " to ") -> str:
    if isinstance(value, dict):
        return f"({', '.join(f'{key} {_shown(entry, written)}' for key, entry in value.items())})"
    if not isinstance(value, list):
        return written(value)
    if any(isinstance(part, dict) for part in value):
        return "varying over time"
    return (between_two if len(value) == 2 else ", ").join(map(written, value))
