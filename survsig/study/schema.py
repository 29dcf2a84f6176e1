"""A table of a study file, whose errors name the key at fault."""

import datetime
import difflib
import re
import sys
import tomllib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from survsig.errors import InputError, listing, suggestion
from survsig.io.lifetimes.time_units import Unit, is_known, named_unit
from survsig.util import limits
from survsig.util.checks import interval
from survsig.util.files import PathLike, as_path

VERSION = 1
_KINDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
    datetime.date: "a date",
    datetime.datetime: "a date with a time",
}
_REQUIRED = object()


class Sources:
    """The files of a study, which are found beside it, and what was read from each."""

    def __init__(self, study: PathLike) -> None:
        self.paths = [as_path(study)]
        self.readings = [(as_path(study).name, "the study itself")]
        self.time_unit: str | None = None
        self._units: dict[Unit, str] = {}

    def found(self, name: str) -> Path:
        self.paths.append(self.paths[0].parent / as_path(name))
        return self.paths[-1]

    def note(self, name: str, content: str, unit: Unit | str | None = None) -> None:
        self.readings.append((name, content))
        self.note_unit(name, unit)

    def set_time_unit(self, label: str | None) -> None:
        """Lifetimes are converted to it. A label that names no known unit can disagree with nothing."""
        self.time_unit = label or None
        if label and is_known(named_unit(label)):
            self.note_unit("time_unit", label)

    def note_unit(self, owner: str, unit: Unit | str | None) -> None:
        if unit is not None:
            self._units.setdefault(named_unit(unit) if isinstance(unit, str) else unit, owner)
        if len(self._units) > 1:
            found = ", and ".join(f"{name} is in {unit}" for unit, name in self._units.items())
            if self.time_unit is None:
                raise InputError(f"{found}: give the study a time_unit, to which lifetimes are converted")
            raise InputError(f'{found}: {owner} is not converted, so give all times in its unit: time_unit = "{unit}"')


def versioned_toml(text: str) -> "StudyTable":
    limits.require_shallow(re.sub(r'''(?s)""".*?"""|"[^"\n]*"|'[^'\n]*'|#[^\n]*''', "", text), "[]{}")
    try:
        document = StudyTable(tomllib.loads(text), "")
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid TOML: {error}") from None
    if "version" not in document:
        raise InputError(f"it names no format version: begin it with `version = {VERSION}`")
    if (version := document.get("version", int)) != VERSION:
        raise InputError(f"its format version is {version}, and this survsig reads {VERSION}: upgrade it")
    return document


class StudyTable:
    def __init__(self, entries: Mapping[Any, Any], name: str) -> None:
        self._entries = entries
        self.name = name

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def path(self, key: str | int) -> str:
        if isinstance(key, int):
            return f"{self.name}[{key}]"
        return f"{self.name}.{key}" if self.name else key

    def allow(self, *keys: str) -> None:
        for key in self._entries:
            if key not in keys:
                raise InputError(f"the key {self.path(key)!r} is not known: {suggestion(key, keys)}")

    def one_of(self, *keys: str) -> str:
        found = [key for key in keys if key in self._entries]
        if not found:
            for key in self._entries:
                if close := difflib.get_close_matches(str(key), keys, 1, 0.7):
                    raise InputError(f"the key {self.path(key)!r} is not known: did you mean {close[0]!r}?")
        if len(found) != 1:
            raise InputError(f"{self.name} needs exactly one of the keys {listing(keys)}, and has {listing(self)}")
        return found[0]

    def get(self, key: str, *kinds: type, default: Any = _REQUIRED) -> Any:
        if key not in self._entries:
            if default is _REQUIRED:
                raise InputError(f"the key {self.path(key)!r} is missing: add it")
            return default
        if type(value := self._entries[key]) not in kinds:
            wanted = " or ".join(_KINDS[kind] for kind in kinds if kind is not int or float not in kinds)
            raise InputError(f"{self.path(key)} is {value!r:.60}: give {wanted}")
        return value

    def number(self, key: str, default: Any = _REQUIRED, positive: bool = False) -> float:
        value = self.get(key, int, float, default=default)
        if not abs(value) <= sys.float_info.max or (positive and value <= 0):
            raise InputError(f"{self.path(key)} is {value}: give a {'positive' if positive else 'finite'} number")
        return float(value)

    def range(self, key: str, positive: bool = False) -> tuple[float, float]:
        """One number, or [lowest, highest]."""
        if not isinstance(self.get(key, int, float, list), list):
            return self.number(key, positive=positive), self.number(key, positive=positive)
        return interval(self.numbers(key), self.path(key), positive)

    def numbers(self, key: str) -> list[float]:
        listed = StudyTable(dict(enumerate(self.get(key, list, default=[]))), self.path(key))
        return [listed.number(place) for place in listed]

    def choice(self, key: str, choices: Collection[str], default: Any = _REQUIRED) -> str:
        if (chosen := str(self.get(key, str, default=default)).strip().lower()) not in choices:
            raise InputError(f"{self.path(key)} = {chosen!r} is not known: {suggestion(chosen, choices)}")
        return chosen

    def entry(self, key: str) -> Any:
        return self._entries[key]

    def table(self, key: Any, optional: bool = False) -> "StudyTable":
        return StudyTable(self.get(key, dict, default={} if optional else _REQUIRED), self.path(key))

    def present(self, kinds: Mapping[str, tuple[type, ...]]) -> dict[str, Any]:
        return {key: self.get(key, *kinds[key]) for key in kinds if key in self._entries}
