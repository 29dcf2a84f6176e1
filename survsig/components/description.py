"""Make a registered model from its description, which is a table of a study or a call in R."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any, NamedTuple

from survsig.components.families.named import SHIFT, NamedFamily, Spelling
from survsig.components.families.priors import ScipyPrior
from survsig.components.families.table import FAMILIES, find_family
from survsig.components.registry import MODELS, Kind, ModelEntry, Need
from survsig.errors import InputError, suggestion

_FAMILY_KINDS = (Kind.FAMILY_WITH_RANGES, Kind.FAMILY_WITH_PRIORS)


class Description(ABC):
    """What a front end must do: hand over checked values, with errors in its own words."""

    data_keys: Collection[str]

    @abstractmethod
    def __iter__(self) -> Iterator[str]:
        """The keys that were given."""

    @abstractmethod
    def path(self, key: str) -> str:
        """How an error names this key."""

    @abstractmethod
    def allow(self, keys: Sequence[str]) -> None:
        """Refuse any other."""

    @abstractmethod
    def value(self, key: str, kind: Kind) -> Any:
        """Refuses a key that is missing. It is never asked for a seed or a family."""

    @abstractmethod
    def prior(self, key: str, is_positive: bool) -> Any:
        """A known number, or a frozen scipy distribution."""

    @abstractmethod
    def data(self, is_required: bool) -> Any:
        """Anything that `as_lifetimes` takes."""

    @abstractmethod
    def spellings(self, family: NamedFamily) -> list[Spelling]:
        """The one that was given for each parameter."""

    def word(self, spelling: Spelling) -> str:
        """The key that stands for this spelling here."""
        return spelling.name

    @abstractmethod
    def making(self) -> AbstractContextManager[None]:
        """Says where an error of the model itself arose."""


class FamilyWith(NamedTuple):
    """The ``parameters`` have scipy's names. Each is a range; or else a prior or a known number."""

    family: NamedFamily
    parameters: dict[str, Any]


class Layer(NamedTuple):
    """A model, and what it was made from."""

    entry: ModelEntry
    model: Any
    arguments: dict[str, Any]
    data: Any


def built_on_others(keys: Collection[str], named: ModelEntry | None = None) -> list[ModelEntry]:
    """The models with a base that these keys ask for, in the order of applying them. ``named`` is asked for anyway."""
    candidates = [entry for entry in MODELS.values() if entry.base is not Need.NO]
    asked = [entry for entry in candidates if entry is named or set(entry.choosing_keys) & set(keys)]

    def is_part_of(entry: ModelEntry, other: ModelEntry) -> bool:
        """As a repair time is part of a proof-tested model, and does not then ask for a repaired one too."""
        return set(entry.choosing_keys) & set(keys) <= set(other.parameters)

    def gives_way(entry: ModelEntry) -> bool:
        if entry is named:
            return False
        if named is not None and is_part_of(entry, named):
            return True
        return any(is_part_of(entry, other) and not is_part_of(other, entry) for other in asked)

    return sorted((entry for entry in asked if not gives_way(entry)), key=lambda entry: entry.order)


def make_layers(
    description: Description, entries: Sequence[ModelEntry], other_keys: Sequence[str] = (), base: Any = None
) -> list[Layer]:
    """Each of the ``entries`` is built on the one before. The last layer has the whole model."""
    _check_keys(description, entries, other_keys)
    layers = []
    for entry in entries:
        data = None
        leading = []
        if entry.data is not Need.NO:
            data = description.data(entry.data is Need.REQUIRED)
            leading.append(data)
        if entry.base is not Need.NO:
            leading.append(base)
        arguments = _arguments(description, entry)
        with description.making():
            base = entry.make(*leading, **arguments)
        layers.append(Layer(entry, base, arguments, data))
    return layers


def _check_keys(description: Description, entries: Sequence[ModelEntry], other_keys: Sequence[str]) -> None:
    given = set(description)
    for entry in entries:
        for key in sorted(given.intersection(entry.excludes)):
            raise InputError(
                f"{description.path(key)} cannot go with {entry.choosing_keys[0]}, as {entry.excludes[key]}"
            )
    owners: dict[str, ModelEntry] = {}
    for entry in entries:
        for key in _keys_of(description, entry):
            if owners.setdefault(key, entry) is not entry and key in given:
                raise InputError(
                    f"{description.path(key)} could belong to {owners[key].name!r} or to {entry.name!r}, "
                    "so these two cannot be described together: leave one out"
                )
    further = [entry for entry in MODELS.values() if entry.base is not Need.NO and entry not in entries]
    allowed = [*other_keys, *owners]
    # These are offered for a misspelt key. One that was given, and has no owner, would go unread.
    allowed += [key for entry in further for key in entry.choosing_keys if key not in given]
    choosing = {key for entry in further for key in entry.choosing_keys}
    # Of those that share a key, the one that is applied last is its likelier owner.
    for entry in sorted(further, key=lambda entry: -entry.order):
        strays = sorted(given.intersection(entry.parameters).difference(allowed, choosing))
        if strays and given.isdisjoint(entry.choosing_keys):
            needed = " or ".join(entry.choosing_keys)
            raise InputError(f"{description.path(strays[0])} goes with {needed}: add that, or leave it out")
    for entry in entries:
        _refuse_other_spellings(description, entry, given.difference(allowed))
    description.allow(list(dict.fromkeys(allowed)))


def _refuse_other_spellings(description: Description, entry: ModelEntry, unknown: set[str]) -> None:
    """Another family's parameter is no slip of the pen, and the nearest word would be wrong: a mean is no median."""
    strays = sorted(unknown.intersection(own.name for family in FAMILIES.values() for own in family.spellings))
    for key, kind in entry.parameters.items():
        if strays and kind in _FAMILY_KINDS:
            family = _family(description, key, kind)
            wanted = family.wanted(description.word)
            raise InputError(f"{description.path(strays[0])} is not known for the {family.name}: give {wanted}")


def _keys_of(description: Description, entry: ModelEntry) -> list[str]:
    keys = [] if entry.data is Need.NO else list(description.data_keys)
    for key, kind in entry.parameters.items():
        keys.append(key)
        if kind in _FAMILY_KINDS:
            family = _family(description, key, kind)
            keys += map(description.word, family.spellings)
            if kind is Kind.FAMILY_WITH_RANGES and family.starts_at_zero:
                keys.append(SHIFT.name)
    return keys


def _arguments(description: Description, entry: ModelEntry) -> dict[str, Any]:
    given = set(description)
    arguments: dict[str, Any] = {}
    for key, kind in entry.parameters.items():
        if kind is Kind.SEED:
            arguments[key] = description.value(key, Kind.WHOLE) if key in given else 0
        elif key not in given and key in entry.optional:
            continue
        elif kind in _FAMILY_KINDS:
            arguments[key] = family_with(description, key, kind)
        else:
            arguments[key] = description.value(key, kind)
    return arguments


def family_with(description: Description, key: str, kind: Kind) -> FamilyWith:
    family = _family(description, key, kind)
    spellings = description.spellings(family)
    read: Callable[[Description, Spelling], Any] = _prior
    if kind is Kind.FAMILY_WITH_RANGES:
        read = _range
        if family.starts_at_zero and SHIFT.name in set(description):
            spellings.append(SHIFT)
    return FamilyWith(family, {spelling.scipy_name: read(description, spelling) for spelling in spellings})


def _family(description: Description, key: str, kind: Kind) -> NamedFamily:
    # A posterior would give negative lives some weight, and nothing would warn of it.
    known = [name for name, family in FAMILIES.items() if kind is Kind.FAMILY_WITH_RANGES or family.starts_at_zero]
    name = description.value(key, Kind.TEXT)
    family = find_family(name)
    if family is None or family.name not in known:
        fault = "is not known" if family is None else "allows negative lives"
        raise InputError(f"{description.path(key)} = {name!r} {fault}: {suggestion(name, known)}")
    return family


def _range(description: Description, spelling: Spelling) -> tuple[float, float]:
    key = description.word(spelling)
    ends = description.value(key, Kind.POSITIVE_RANGE if spelling.is_positive else Kind.RANGE)
    return spelling.scipy_range(ends, description.path(key))


def _prior(description: Description, spelling: Spelling) -> Any:
    key = description.word(spelling)
    prior = description.prior(key, spelling.is_positive)
    if isinstance(prior, float):
        return spelling.scipy_range((prior, prior), description.path(key))[0]
    if spelling.is_positive and prior.support()[0] < 0:
        raise InputError(
            f"{description.path(key)} must be positive, and its prior allows negative values: give one that does not, "
            "such as a lognormal"
        )
    return ScipyPrior(prior, spelling)
