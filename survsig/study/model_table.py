"""The values in a study's table of one model."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from fractions import Fraction
from functools import partial
from typing import Any

from survsig.components.description import Description, make_layers
from survsig.components.families.named import NamedFamily, Spelling
from survsig.components.families.priors import prior_between
from survsig.components.lifetimes import Lifetimes
from survsig.components.pbox import PBox
from survsig.components.registry import MODELS, Kind
from survsig.errors import InputError
from survsig.study.data import DATA_KEYS, read_data
from survsig.study.schema import Sources, StudyTable
from survsig.util.checks import exact_probability
from survsig.util.files import naming_the_file


class ModelTable(Description):
    data_keys = DATA_KEYS

    def __init__(self, table: StudyTable, sources: Sources, read_inner: Callable[[StudyTable, str], Any]) -> None:
        """``read_inner`` gives the model that stands under a key of a table."""
        self._table = table
        self._sources = sources
        self._read_inner = read_inner

    def __iter__(self) -> Iterator[str]:
        return iter(self._table)

    def path(self, key: str) -> str:
        return self._table.path(key)

    def allow(self, keys: Sequence[str]) -> None:
        self._table.allow(*keys)

    def value(self, key: str, kind: Kind) -> Any:
        read = self._read_inner if kind is Kind.MODEL else _READERS[kind]
        return read(self._table, key)

    def data(self, is_required: bool) -> Lifetimes:
        return read_data(self._table, self._sources, may_lack=not is_required)

    def spellings(self, family: NamedFamily) -> list[Spelling]:
        chosen = []
        for alternatives in family.alternatives:
            by_key = {spelling.name: spelling for spelling in alternatives}
            chosen.append(by_key[self._table.one_of(*by_key)] if len(by_key) > 1 else alternatives[0])
        return chosen

    def making(self) -> AbstractContextManager[None]:
        return naming_the_file(self._table.name)

    def prior(self, key: str, is_positive: bool) -> Any:
        """A known number, a distribution, or ``{ between = [low, high] }``."""
        given = self._table.get(key, int, float, dict, list)
        if isinstance(given, list):
            raise InputError(f"{self.path(key)} is a range, and no prior: give {key} = {{ between = {given} }}")
        if not isinstance(given, dict):
            return self._table.number(key, positive=is_positive)
        table = self._table.table(key)
        if table.one_of("between", "distribution") == "between":
            table.allow("between")
            return prior_between(*table.range("between", positive=is_positive), is_positive)
        inner = ModelTable(table, self._sources, self._read_inner)
        (layer,) = make_layers(inner, [MODELS["distribution"]])
        if isinstance(layer.model, PBox):
            raise InputError(f"{table.name} has a range for a parameter: a posterior takes one prior, so give numbers")
        return layer.model


def probability_range(table: StudyTable, key: str) -> tuple[Fraction, Fraction]:
    low, high = (exact_probability(end, table.path(key)) for end in table.range(key))
    return low, high


def _numbers(table: StudyTable, key: str) -> list[float]:
    if isinstance(table.get(key, int, float, list), list):
        return table.numbers(key)
    return [table.number(key)]


def _over_time(read: Callable[[StudyTable, str], Any], table: StudyTable, key: str) -> Any:
    """One value, or a list such as ``[{from = 0, value = 0.9}, {from = 500, value = 0.5}]``."""
    given = table.get(key, int, float, list)
    if not isinstance(given, list) or not any(isinstance(step, dict) for step in given):
        return read(table, key)
    steps = StudyTable(dict(enumerate(given, 1)), table.path(key))
    values = {}
    for step in map(steps.table, steps):
        step.allow("from", "value")
        start = step.number("from")
        if start in values:
            raise InputError(f"{table.path(key)} has two values from the time {start:g}: keep one")
        values[start] = read(step, "value")
    return values


_READERS: dict[Kind, Callable[[StudyTable, str], Any]] = {
    Kind.NUMBER: StudyTable.number,
    Kind.POSITIVE: partial(StudyTable.number, positive=True),
    Kind.WHOLE: lambda table, key: table.get(key, int),
    Kind.FLAG: lambda table, key: table.get(key, bool),
    Kind.TEXT: lambda table, key: table.get(key, str),
    Kind.NUMBERS: _numbers,
    Kind.PROBABILITY: lambda table, key: float(exact_probability(table.number(key), table.path(key))),
    Kind.RANGE: StudyTable.range,
    Kind.POSITIVE_RANGE: partial(StudyTable.range, positive=True),
    Kind.PROBABILITY_RANGE: probability_range,
    Kind.OVER_TIME: partial(_over_time, StudyTable.number),
    Kind.RANGE_OVER_TIME: partial(_over_time, StudyTable.range),
}
