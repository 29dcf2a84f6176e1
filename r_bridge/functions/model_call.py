"""The arguments of one of R's model functions."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from fractions import Fraction
from functools import partial
from types import SimpleNamespace
from typing import Any

from r_bridge.callbacks import of_time
from r_bridge.functions.arguments import flag, number
from survsig.components.description import Description
from survsig.components.families.named import NamedFamily, Spelling
from survsig.components.families.priors import prior_between
from survsig.components.lifetimes import Lifetimes
from survsig.components.registry import Kind
from survsig.errors import InputError, suggestion
from survsig.util.checks import exact_probability, flat_numbers, interval


class ModelCall(Description):
    data_keys = ("data",)

    def __init__(self, arguments: Mapping[str, Any], aliases: Mapping[str, str] | None = None) -> None:
        """``aliases`` has the R function's own name for a key, where that differs."""
        self._arguments = arguments
        self._aliases = aliases or {}

    def __iter__(self) -> Iterator[str]:
        return iter(self._arguments)

    def path(self, key: str) -> str:
        return self._aliases.get(key, key)

    def allow(self, keys: Sequence[str]) -> None:
        for key in self._arguments:
            if key not in keys:
                known = [own for own in keys if own not in self._aliases]
                raise InputError(f"there is no argument {key!r}: {suggestion(key, known)}")

    def value(self, key: str, kind: Kind) -> Any:
        return _READERS[kind](self._given(key), self.path(key))

    def data(self, is_required: bool) -> Any:
        if is_required or "data" in self._arguments:
            return self._given("data")
        return Lifetimes([])

    def word(self, spelling: Spelling) -> str:
        """R's own name, unless that of studies was used."""
        return spelling.name if spelling.name in self._arguments else spelling.r_name or spelling.name

    def spellings(self, family: NamedFamily) -> list[Spelling]:
        words = set(map(self.word, family.spellings))
        return family.spelled([key for key in self._arguments if key in words], self.word)

    def making(self) -> AbstractContextManager[None]:
        return nullcontext()

    def prior(self, key: str, is_positive: bool) -> Any:
        given = self._given(key)
        if hasattr(given, "ppf"):
            return given
        if isinstance(given, Mapping) and list(given) == ["between"]:
            return prior_between(*interval(given["between"], key, is_positive), is_positive)
        try:
            return number(given, key, is_positive)
        except InputError:
            known = "a known positive number" if is_positive else "a known number"
            raise InputError(
                f"{key} is no prior: give {known}, a modelDistribution, or list(between = c(lowest, highest))"
            ) from None

    def _given(self, key: str) -> Any:
        if key not in self._arguments:
            raise InputError(f"the argument {self.path(key)!r} is missing: add it")
        # R gives NULL for a misspelt entry of a list, so it never stands for a default. As data it is no units.
        if self._arguments[key] is None and key != "data":
            raise InputError(f"{self.path(key)} is NULL: give it a value")
        return self._arguments[key]


def as_models(given: Any) -> Any:
    """An R function of the time is a survival function."""
    if isinstance(given, Mapping):
        return {kind: as_models(model) for kind, model in given.items()}
    return SimpleNamespace(sf=of_time(given)) if hasattr(given, "for_all_systems") else given


def _whole(given: Any, keyword: str) -> int:
    value = number(given, keyword)
    if not value.is_integer():
        raise InputError(f"{keyword} must be a whole number, not {value:g}")
    return int(value)


def _text(given: Any, keyword: str) -> str:
    if not isinstance(given, str):
        raise InputError(f"{keyword} must be one name, in quotes")
    return given


def _probability_range(given: Any, keyword: str) -> tuple[Fraction, Fraction]:
    low, high = (exact_probability(end, keyword) for end in interval(given, keyword))
    return low, high


def _over_time(given: Any, keyword: str) -> Any:
    if callable(given):
        return of_time(given)
    if isinstance(given, list) or len(flat_numbers(given, keyword)) != 1:
        raise InputError(f"{keyword} must be one number, or a function of the time such as stepfun makes")
    return number(given, keyword)


def _range_over_time(given: Any, keyword: str) -> Any:
    if isinstance(given, Mapping):  # names are for the reader, and are not times
        given = list(given.values())
    if isinstance(given, list):
        return [_over_time(end, f"each end of {keyword}") for end in given]
    return of_time(given) if callable(given) else interval(given, keyword)


def _inner_model(given: Any, keyword: str) -> Any:
    # A bare number could be a time as well as a probability.
    if isinstance(given, int | float | str | list | Mapping) or hasattr(given, "__array__"):
        raise InputError(f"{keyword} must be a model, such as modelDistribution makes")
    return as_models(given)


_READERS: dict[Kind, Callable[[Any, str], Any]] = {
    Kind.NUMBER: number,
    Kind.POSITIVE: partial(number, positive=True),
    Kind.WHOLE: _whole,
    Kind.FLAG: flag,
    Kind.TEXT: _text,
    Kind.NUMBERS: lambda given, keyword: [number(entry, keyword) for entry in flat_numbers(given, keyword)],
    Kind.PROBABILITY: lambda given, keyword: float(exact_probability(number(given, keyword), keyword)),
    Kind.RANGE: interval,
    Kind.POSITIVE_RANGE: partial(interval, positive=True),
    Kind.PROBABILITY_RANGE: _probability_range,
    Kind.OVER_TIME: _over_time,
    Kind.RANGE_OVER_TIME: _range_over_time,
    Kind.MODEL: _inner_model,
}
