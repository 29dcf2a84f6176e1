"""The one registry of component models, from which study files and R are both read.

A new model needs one call of `register_model`, beside its class::

    register_model(
        ModelEntry("standby", "Standby group", Standby, {"spares": Kind.WHOLE}, base=Need.REQUIRED)
    )

A study may then add ``spares = 1`` to any model, and R may call ``componentModel("standby", of = life, spares = 1)``.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any

from survsig.components.families.table import FAMILIES


class Kind(Enum):
    """What a parameter holds. Each front end checks it, and names the culprit in its own way."""

    NUMBER = auto()
    POSITIVE = auto()
    WHOLE = auto()
    FLAG = auto()
    TEXT = auto()
    # A list of floats. One number is a list of one.
    NUMBERS = auto()
    # A float from 0 to 1.
    PROBABILITY = auto()
    # A range comes as (lowest, highest), even if one number was given. That of a probability has exact Fractions.
    RANGE = auto()
    POSITIVE_RANGE = auto()
    PROBABILITY_RANGE = auto()
    # As `OverTime` and `RangeOverTime` take them.
    OVER_TIME = auto()
    RANGE_OVER_TIME = auto()
    # Another model, such as that of a repair time.
    MODEL = auto()
    # A whole number that is 0 if it is left out, so that a description always gives the same model.
    SEED = auto()
    # A family's name, with the family's parameters beside it. Each comes as a `FamilyWith` them.
    FAMILY_WITH_RANGES = auto()
    FAMILY_WITH_PRIORS = auto()


class Need(Enum):
    NO = auto()
    OPTIONAL = auto()
    REQUIRED = auto()


@dataclass(frozen=True)
class ModelEntry:
    """How a model is described and made.

    name, title
        For R's ``componentModel``, and for reports.
    make
        Takes the data or the base, if the model has either, and then the ``parameters`` that were given, by keyword.
    optional
        The parameters that may be left out, for which ``make`` has defaults.
    data
        Whether it learns from lifetimes. If so, a study asks for it by ``inference = name``.
    base
        Whether it is built on another model, whose keys stand beside its own. A base that is left out comes as None.
    chosen_by
        The keys by which a study asks for a model without data: by default its first parameter.
    order
        Of several that are built on one base, the lowest is applied first.
    summary
        What a report should add about the model once it is made.
    excludes
        Keys of other models that may not stand beside its own, each with the reason and the remedy.
    """

    name: str
    title: str
    make: Callable[..., Any]
    parameters: Mapping[str, Kind]
    optional: Collection[str] = ()
    data: Need = Need.NO
    base: Need = Need.NO
    chosen_by: Collection[str] = ()
    order: int = 0
    summary: Callable[[Any], str] | None = None
    excludes: Mapping[str, str] = field(default_factory=dict)

    @property
    def choosing_keys(self) -> list[str]:
        if self.data is not Need.NO:
            return []
        return list(self.chosen_by or list(self.parameters)[:1])


MODELS: dict[str, ModelEntry] = {}


def register_model(entry: ModelEntry) -> None:
    """Refuses an entry that would change the meaning of a description that is valid without it."""
    if entry.name in MODELS or any(entry.name in family.names for family in FAMILIES.values()):
        raise ValueError(f"the name of the model {entry.name!r} is taken")
    if entry.data is not Need.NO and entry.base is not Need.NO:
        raise ValueError(f"{entry.name!r} takes both data and a base: let its base take the data")
    if entry.data is Need.NO and not entry.parameters:
        raise ValueError(f"{entry.name!r} has neither data nor a parameter by which a study could ask for it")
    if strangers := {*entry.optional, *entry.chosen_by} - set(entry.parameters):
        raise ValueError(f"{entry.name!r} has no parameter {min(strangers)!r}")
    taken = {"inference", "data", "of"}
    taken.update(spelling.name for family in FAMILIES.values() for spelling in family.spellings)
    for other in MODELS.values():
        taken.update(other.parameters if other.base is Need.NO else other.choosing_keys)
    if shared := taken.intersection(entry.choosing_keys):
        raise ValueError(f"the key {min(shared)!r} of the model {entry.name!r} is taken: choose it by another")
    MODELS[entry.name] = entry
