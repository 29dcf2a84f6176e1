"""From the values of a row to a registered model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from survsig.components.description import Description, built_on_others, make_layers
from survsig.components.families.named import NamedFamily, Spelling
from survsig.components.families.table import FAMILIES
from survsig.components.registry import MODELS, Kind, Need
from survsig.errors import InputError, listing, warn
from survsig.io.parts.rows import Part
from survsig.util.checks import exact_probability, interval

_CONSTANTS = ("probability", "failure_probability")
_RANGES = (Kind.RANGE, Kind.POSITIVE_RANGE, Kind.PROBABILITY_RANGE)
# A sheet with a column for these has 0 in it for the parts that have none.
_ZERO_IS_NONE = ("spares", "common_cause", "load_sharing", "detected_rate", "diagnostic_coverage")
# Certificates give it in whole percent.
_ROUNDED_COVERAGE = 0.01


def completed(part: Part, values: Mapping[str, Any]) -> dict[str, Any]:
    """A study's keys for a row, whose own ``values`` may have been added to. A bare rate or MTBF is constant."""
    of_lives = {spelling.name for family in FAMILIES.values() for spelling in family.spellings}
    of_lives |= {"mtbf", "distribution", "inference", *_CONSTANTS}
    has_life = not of_lives.isdisjoint(values)
    is_constant = any(key in values for key in _CONSTANTS)
    for key, heading in part.blanks.items():
        if key not in values and not (has_life and key in of_lives) and not is_constant:
            remedy = "" if key in of_lives else ", or write - if it does not apply"
            raise InputError(f"{part.where} has no figure under {heading!r}: fill it in{remedy}")
    if not has_life:
        raise InputError(f"{part.where} does not say how {part.name!r} fails: give an MTBF, a rate or a distribution")
    if part.needs_tests and "test_interval" not in values:
        raise InputError(f"{part.where} has undetected failures, and no test to find them: give its test interval")
    lives = [key for key in ("mtbf", "rate", "mean", "inference", *_CONSTANTS) if key in values]
    lives += ["scale"] if "scale" in values else []
    if len(lives) > 1 and "inference" not in lives:
        raise InputError(
            f"{part.where} gives its life twice, as {listing(lives)}: keep one, or dismiss one with ignore="
        )
    values = {key: value for key, value in values.items() if not (key in _ZERO_IS_NONE and value == 0)}
    if isinstance(mtbf := values.get("mtbf"), float) and isinstance(mttr := values.get("mttr"), float) and mttr > mtbf:
        warn(f"{part.where} has an MTTR above its MTBF, so it is mostly down: check their order and their units")
    return _with_family(part, _with_all_dangerous(part, values))


def _with_all_dangerous(part: Part, values: dict[str, Any]) -> dict[str, Any]:
    """A certificate splits the dangerous rate into undetected and detected. The model takes their sum, and a share."""
    detected = values.pop("detected_rate", None)
    coverage = values.get("diagnostic_coverage")
    if detected is not None and not part.needs_tests:
        raise InputError(f"{part.where} has detected failures, and no undetected ones: head that rate 'Lambda DU'")
    if not part.needs_tests or (detected is None and coverage is None):
        return values
    undetected = values["rate"]
    if any(isinstance(value, list) for value in (undetected, detected, coverage)):
        raise InputError(f"{part.where} splits a range of rates: give the whole 'Lambda D', with a range for its 'DC'")
    if "mttr" not in values:
        raise InputError(f"{part.where} has detected failures, which count while they are repaired: give its MTTR")
    if detected is None:
        if coverage is None or coverage >= 1:
            raise InputError(f"{part.where} has undetected failures, and a diagnostic coverage of 100%: correct one")
        return {**values, "rate": undetected / (1 - coverage)}
    share = detected / (undetected + detected)
    if coverage is not None and abs(coverage - share) > _ROUNDED_COVERAGE:
        raise InputError(
            f"{part.where} has a diagnostic coverage of {coverage:.1%}, and rates that give {share:.1%}: correct one"
        )
    return {**values, "rate": undetected + detected, "diagnostic_coverage": share}


def _with_family(part: Part, values: dict[str, Any]) -> dict[str, Any]:
    if "mtbf" in values:
        if values.get("distribution", "exponential") != "exponential" or "shape" in values:
            raise InputError(f"{part.where} has an MTBF, which means a constant rate, and another life too: keep one")
        values.pop("distribution", None)
        further = built_on_others(list(values))
        if further[0].base is Need.OPTIONAL and {"mttr", "repair"} & set(values) and "test_interval" not in values:
            return values
        values["mean"] = values.pop("mtbf")
    if not any(key in values for key in ("distribution", "inference", *_CONSTANTS)):
        if not {"rate", "mean"} & set(values) or {"shape", "sd"} & set(values):
            raise InputError(f"{part.where} names no distribution: add a column 'Distribution', with such as 'weibull'")
        return {"distribution": "exponential", **values}
    return values


def row_model(values: Mapping[str, Any]) -> Any:
    named = [MODELS[key] for key in ("distribution", *_CONSTANTS) if key in values]
    entries = [*named[:1], *built_on_others(list(values), *named[:1])]
    return make_layers(_Row(values), entries)[-1].model


class _Row(Description):
    data_keys = ()

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = values

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def path(self, key: str) -> str:
        return key

    def allow(self, keys: Sequence[str]) -> None:
        if strays := [key for key in self._values if key not in keys]:
            raise InputError(f"{strays[0]} does not go with its other figures: write - there")

    def value(self, key: str, kind: Kind) -> Any:
        if key not in self._values:
            raise InputError(f"its {key} is missing: add it")
        value = self._values[key]
        if kind in _RANGES:
            ends = interval(value if isinstance(value, list) else [value, value], key, kind is Kind.POSITIVE_RANGE)
            return tuple(exact_probability(end, key) for end in ends) if kind is Kind.PROBABILITY_RANGE else ends
        if kind is Kind.NUMBERS:
            return value if isinstance(value, list) else [value]
        if isinstance(value, list) or (kind is Kind.POSITIVE and value <= 0):
            raise InputError(f"{key} is {value}: give one {'positive ' * (kind is Kind.POSITIVE)}number")
        return value

    def spellings(self, family: NamedFamily) -> list[Spelling]:
        given = [spelling.name for spelling in family.spellings if spelling.name in self._values]
        return family.spelled(given, self.word)

    def making(self) -> AbstractContextManager[None]:
        return nullcontext()

    def prior(self, key: str, is_positive: bool) -> Any:
        raise InputError(f"a cell cannot hold the prior of {key}: give it under [models] in a study")

    def data(self, is_required: bool) -> Any:
        raise InputError("a cell cannot hold lifetimes: give them under [models] in a study")
