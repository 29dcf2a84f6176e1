"""The definitions of an Open-PSA model, found by the rules for its public and private names."""

from typing import NamedTuple
from xml.etree.ElementTree import Element

from survsig.errors import InputError, suggestion


class Definition(NamedTuple):
    name: str
    path: str
    element: Element

    @property
    def kind(self) -> str:
        return self.element.tag.removeprefix("define-")

    @property
    def owner(self) -> str:
        return f"the {self.kind.replace('-', ' ')} {self.name!r}"

    def body(self) -> Element:
        if len(parts := content(self.element)) != 1:
            raise InputError(f"{self.owner} holds {len(parts)} formulas or expressions: give it one")
        return parts[0]


class Names:
    """A private definition is named by its path, such as ``tree.part.valve``."""

    def __init__(self, what: str) -> None:
        self._what = what
        self._by_name: dict[str, Definition] = {}
        self._by_path: dict[str, Definition] = {}

    def add(self, element: Element, path: str, is_private: bool) -> None:
        if not (own := element.get("name", "").strip()):
            raise InputError(f"a <{element.tag}> has no name: give it one")
        definition = Definition(path + own if is_private else own, path, element)
        if definition.name in self._by_name or path + own in self._by_path:
            raise InputError(f"the {self._what} {definition.name!r} is defined twice: keep one definition")
        self._by_name[definition.name] = self._by_path[path + own] = definition

    def of_kind(self, kind: str) -> dict[str, Definition]:
        return {name: own for name, own in self._by_name.items() if own.kind == kind}

    def find(self, reference: Element, user: Definition) -> Definition:
        name = reference.get("name", "").strip()
        found = self._by_path.get(user.path + name) or self._by_name.get(name) or self._by_path.get(name)
        if found is None:
            remedy = f"define it in this file, or {suggestion(name, self._by_name)}" if self._by_name else "define it"
            raise InputError(f"{user.owner} refers to the {self._what} {name!r}, which is not defined: {remedy}")
        return found


def content(element: Element) -> list[Element]:
    return [part for part in element if part.tag not in ("label", "attributes")]


def truth(element: Element, owner: str) -> bool:
    value = element.get("value", "").strip().lower()
    if element.tag not in ("constant", "bool") or value not in ("true", "false", "1", "0"):
        raise InputError(f'{owner} has <{element.tag} value="{value}">: write <constant value="true"/> or "false"')
    return value in ("true", "1")
