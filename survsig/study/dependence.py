"""The tables of a study that join types: a frailty, a copula, and shared repair crews."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from survsig.dependence.base import unwrapped
from survsig.dependence.crews.shared import SharedCrews
from survsig.dependence.frailty_copula import Copula, Frailty
from survsig.errors import InputError, suggestion
from survsig.study.models import StudyModel
from survsig.study.schema import StudyTable
from survsig.util.files import naming_the_file
from survsig.util.names import distinct_names, one_or_many


def _frailty(table: StudyTable, models: Any, types: list[str] | None) -> tuple[Any, str]:
    table.allow("types", "variance")
    variance = table.number("variance")
    with naming_the_file(table.name):
        return Frailty(models, variance, types=types), f"shares a frailty of variance {variance:g}"


def _copula(table: StudyTable, models: Any, types: list[str] | None) -> tuple[Any, str]:
    table.allow("types", "family", "parameter")
    family = table.get("family", str)
    parameter = table.number("parameter")
    with naming_the_file(table.name):
        return Copula(models, family, parameter, types=types), f"joined by a {family} copula with {parameter:g}"


def _crews(table: StudyTable, models: Any, types: list[str] | None) -> tuple[Any, str]:
    table.allow("types", "count", "queue")
    count = table.get("count", int)
    options = table.present({"queue": (str,)})
    with naming_the_file(table.name):
        crews = SharedCrews(models, count, types, **options)
    return crews, f"shares {count} repair crew{'s' * (count != 1)}, with the queue {crews._queue!r}"


_READERS: dict[str, Callable[[StudyTable, Any, list[str] | None], tuple[Any, str]]] = {
    "frailty": _frailty,
    "copula": _copula,
    "crews": _crews,
}
DEPENDENCE_KEYS = tuple(_READERS)


def with_dependence(
    study: StudyTable, models: Mapping[str, StudyModel], groups: Mapping[str, Sequence[str]]
) -> tuple[Any, dict[str, StudyModel]]:
    """The joint models, and the types' own with a word on what they share.

    ``groups`` has, for each name that the study may use, the types that it stands for.
    """
    joint: Any = {name: own.model for name, own in models.items()}
    described = dict(models)
    for key, read in _READERS.items():
        for table in _tables(study, key):
            types = _types(table, groups)
            if table.get("queue", str, default=None) == "priority":
                _require_an_order(table, groups)
            joint, remark = read(table, joint, types)
            for name in described.keys() & (types or described):
                own = described[name]
                described[name] = own._replace(description=f"{own.description}; {remark}")
    unwrapped(joint, list(dict.fromkeys(name for own in groups.values() for name in own)))
    return joint, described


def _tables(study: StudyTable, key: str) -> list[StudyTable]:
    """One ``[key]``, or several ``[[key]]``."""
    given = study.get(key, dict, list, default=[])
    if isinstance(given, dict):
        return [study.table(key)]
    listed = StudyTable(dict(enumerate(given, 1)), key)
    return [listed.table(place) for place in listed]


def _types(table: StudyTable, groups: Mapping[str, Sequence[str]]) -> list[str] | None:
    if "types" not in table:
        return None
    names = distinct_names(one_or_many(table.get("types", list, str)), "type")
    for name in names:
        if name not in groups:
            raise InputError(f"{table.path('types')} has {name!r}, which is no type: {suggestion(name, groups)}")
    return list(dict.fromkeys(kind for name in names for kind in groups[name]))


def _require_an_order(table: StudyTable, groups: Mapping[str, Sequence[str]]) -> None:
    if "types" not in table:
        raise InputError(f"{table.name} repairs by priority: list its types, the most urgent first")
    for name in one_or_many(table.entry("types")):
        if len(groups.get(str(name), ())) > 1:
            raise InputError(f"the parts of {name!r} differ, and so need an order of priority: list them one by one")
