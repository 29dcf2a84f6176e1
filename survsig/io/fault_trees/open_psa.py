"""Read the fault trees of an Open-PSA model. Whatever else could change the answer is refused by name."""

from typing import Any
from xml.etree.ElementTree import Element

from survsig.errors import InputError
from survsig.io.fault_trees.open_psa_expressions import Expressions
from survsig.io.fault_trees.open_psa_names import Definition, Names, content, truth
from survsig.io.fault_trees.parsed_tree import WrittenTree
from survsig.io.xml_text import parse_xml, tag
from survsig.structure.fault_tree import OPERATORS

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENTS = ("gate", "basic-event", "house-event")


def read_open_psa(text: str) -> WrittenTree:
    root = parse_xml(text)
    if tag(root) not in ("opsa-mef", "open-psa"):
        raise InputError(f"its root element is <{tag(root)}>, and that of an Open-PSA model is <opsa-mef>")
    events, parameters = Names("event"), Names("parameter")
    containers = [(root, "", False)]
    for container, path, is_private in containers:
        for element in content(container):
            kind, private = tag(element), element.get("role", "private" if is_private else "") == "private"
            if kind in _CONTAINERS:
                containers.append((element, f"{path}{element.get('name', '')}." * (kind != "model-data"), private))
            elif kind == "define-parameter" or kind in (f"define-{event}" for event in _EVENTS):
                (parameters if kind == "define-parameter" else events).add(element, path, private)
            else:
                raise InputError(f"<{kind}> is not supported: only fault trees with independent events are read")
    expressions = Expressions(parameters)
    gates = {name: _formula(own.body(), own, events) for name, own in events.of_kind("gate").items()}
    if not gates:
        raise InputError("it defines no gate: give the file that holds the fault tree")
    models = {name: expressions.model(own) for name, own in events.of_kind("basic-event").items()}
    houses = {name: _state(own) for name, own in events.of_kind("house-event").items()}
    return WrittenTree(gates, models, houses, time_unit=expressions.time_unit)


def _state(house: Definition) -> bool:
    return bool(content(house.element)) and truth(house.body(), house.owner)


def _formula(element: Element, gate: Definition, events: Names) -> Any:
    kind = tag(element)
    if kind in (*_EVENTS, "event"):
        found = events.find(element, gate)
        if (wanted := element.get("type", kind).strip()) not in ("event", found.kind):
            raise InputError(f"{gate.owner} refers to {found.owner} as a {wanted}: correct one of the two")
        return found.name
    if kind == "constant":
        return truth(element, gate.owner)
    if kind not in OPERATORS:
        raise InputError(f"<{kind}> in {gate.owner} is not supported: use {', '.join(OPERATORS)}")
    limits = [element.get(key, "").strip() for key in ("min", "max")[: OPERATORS[kind][0]]]
    parts = [_formula(part, gate, events) for part in content(element)]
    return (kind, *(int(limit) if limit.isdecimal() and len(limit) < 10 else limit for limit in limits), *parts)
