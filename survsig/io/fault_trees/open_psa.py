"""Read the fault trees of an Open-PSA model. Whatever else could change the answer is refused by name."""

from typing import Any
from xml.etree.ElementTree import Element

from survsig.errors import InputError, warn
from survsig.io.fault_trees.open_psa_expressions import Expressions
from survsig.io.fault_trees.open_psa_names import Definition, Names, content, truth
from survsig.io.fault_trees.parsed_tree import WrittenTree
from survsig.structure.fault_tree import OPERATORS
from survsig.util.xml_text import parse_xml, tag

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_EVENTS = ("gate", "basic-event", "house-event")
_LEAVES = (*_EVENTS, "event", "parameter", "constant", "bool", "int", "float", "system-mission-time")
_REFERENCES = {*_EVENTS, "event"}
_PLAIN_LEAVES = {*_REFERENCES, "float"}
_DEFINITIONS = {"define-parameter", *(f"define-{event}" for event in _EVENTS)}
_DESCRIPTIVE = {"name", "id", "label", "description", "comment"}
_ATTRIBUTES = {
    **{kind: {*_DESCRIPTIVE, "role"} for kind in (*_CONTAINERS, *(f"define-{event}" for event in _EVENTS))},
    **{kind: {*_DESCRIPTIVE, "type"} for kind in (*_EVENTS, "event")},
    **{kind: {*_DESCRIPTIVE, *("min", "max")[:limits]} for kind, (limits, _) in OPERATORS.items()},
    **{kind: {"value", "unit"} for kind in ("constant", "bool", "int", "float")},
    **{kind: {"unit"} for kind in ("exponential", "Weibull", "system-mission-time")},
    "parameter": {"name", "unit"},
    "define-parameter": {*_DESCRIPTIVE, "role", "unit"},
}


def read_open_psa(text: str) -> WrittenTree:
    root = parse_xml(text)
    if "xmlns" in text:
        for element in root.iter():
            element.tag = tag(element)
    if root.tag not in ("opsa-mef", "open-psa"):
        raise InputError(f"its root element is <{root.tag}>, and that of an Open-PSA model is <opsa-mef>")
    _account_for_markup(root)
    events, parameters = Names("event"), Names("parameter")
    containers = [(root, "", False)]
    for container, path, is_private in containers:
        for element in content(container):
            kind, private = element.tag, element.get("role", "private" if is_private else "") == "private"
            if kind in _CONTAINERS:
                containers.append((element, f"{path}{element.get('name', '')}." * (kind != "model-data"), private))
            elif kind in _DEFINITIONS:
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


def _account_for_markup(root: Element) -> None:
    """The reader looks only for what the format defines, and would pass over anything else."""
    waiting = [root]
    for element in waiting:
        kind = element.tag
        if not len(element) and element.text is None and _is_plain_leaf(element):
            continue
        parts = content(element)
        waiting += parts
        if kind not in _ATTRIBUTES:
            continue  # it is refused by name where it matters
        if parts and kind in _LEAVES:
            raise InputError(f"{_written(element)} holds <{parts[0].tag}>, and can hold nothing: close it first")
        if (role := element.get("role", "public")) not in ("public", "private"):
            raise InputError(f'{_written(element)} has role={role!r:.40}: write "public" or "private"')
        # An attribute in a namespace is another tool's note to itself.
        unused = [
            f"{key}={value!r:.40}" for key, value in element.items() if key not in _ATTRIBUTES[kind] and key[0] != "{"
        ]
        if kind not in _CONTAINERS:
            texts = (element.text, *(part.tail for part in element))
            unused += [f"the text {text.strip()!r:.40}" for text in texts if text and not text.isspace()]
        if unused:
            warn(
                f"{_written(element)} has {unused[0]}, which is not Open-PSA and is not used: "
                "write it as elements, or remove it"
            )


def _is_plain_leaf(element: Element) -> bool:
    """Most elements are a bare reference or number, and need no closer look."""
    return element.keys() == (["value"] if element.tag == "float" else ["name"]) and element.tag in _PLAIN_LEAVES


def _written(element: Element) -> str:
    return f"<{element.tag} name={element.get('name')!r}>" if "name" in element.attrib else f"<{element.tag}>"


def _state(house: Definition) -> bool:
    return bool(content(house.element)) and truth(house.body(), house.owner)


def _formula(element: Element, gate: Definition, events: Names) -> Any:
    kind = element.tag
    if kind in _REFERENCES:
        found = events.find(element, gate)
        if (wanted := element.get("type", kind).strip()) != "event" and wanted != found.kind:
            raise InputError(f"{gate.owner} refers to {found.owner} as a {wanted}: correct one of the two")
        return found.name
    if kind == "constant":
        return truth(element, gate.owner)
    if kind not in OPERATORS:
        raise InputError(f"<{kind}> in {gate.owner} is not supported: use {', '.join(OPERATORS)}")
    limits = [element.get(key, "").strip() for key in ("min", "max")[: OPERATORS[kind][0]]]
    parts = [_formula(part, gate, events) for part in content(element)]
    return (kind, *(int(limit) if limit.isdecimal() and len(limit) < 10 else limit for limit in limits), *parts)
