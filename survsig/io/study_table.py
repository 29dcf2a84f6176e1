"""A table of a study file, whose errors name the key at fault."""

import sys
from collections.abc import Iterator, Mapping
from typing import Any

from survsig.errors import InputError, listing, suggestion

_KINDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a table",
}
_REQUIRED = object()


class StudyTable:
    def __init__(self, entries: Mapping[str, Any], name: str) -> None:
        self._entries, self.name = entries, name

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def path(self, key: str) -> str:
        return f"{self.name}.{key}" if self.name else key

    def allow(self, *keys: str) -> None:
        for key in self._entries:
            if key not in keys:
                raise InputError(f"the key {self.path(key)!r} is not known: {suggestion(key, keys)}")

    def one_of(self, *keys: str) -> str:
        found = [key for key in keys if key in self._entries]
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

    def table(self, key: str) -> "StudyTable":
        return StudyTable(self.get(key, dict), self.path(key))

    def present(self, kinds: Mapping[str, tuple[type, ...]]) -> dict[str, Any]:
        return {key: self.get(key, *kinds[key]) for key in kinds if key in self._entries}
