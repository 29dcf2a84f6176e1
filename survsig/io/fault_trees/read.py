"""Read a fault tree, with the models of its events."""

import numbers
import os
import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from survsig.errors import InputError, listing, suggestion, warn
from survsig.io.fault_trees.galileo import read_galileo
from survsig.io.fault_trees.open_psa import read_open_psa
from survsig.io.fault_trees.parsed_tree import EventModel, WrittenTree
from survsig.structure.components import Directory, TypeMap, typed_components
from survsig.structure.fault_tree import tree_logic
from survsig.structure.system import System
from survsig.structure.system_like import SystemLike
from survsig.util.files import PathLike, as_path, decoded, naming_the_file, read_bytes
from survsig.util.names import by_name, is_collection
from survsig.util.xml_text import declared_encoding

TREE_READERS = {"open-psa": read_open_psa, "galileo": read_galileo}
_GROUPINGS = ("model", "event")


class FaultTree(SystemLike):
    """A ``system``, and the ``models`` of its types as the file gives them. Made by `read_fault_tree`.

    It goes wherever a System does, and brings its models. A mapping of models replaces those that it names.
    """

    def __init__(self, system: System, models: dict[str, Any], time_unit: str | None = None) -> None:
        self._system, self._models, self._time_unit = system, models, time_unit

    @property
    def system(self) -> System:
        return self._system

    @property
    def models(self) -> dict[str, Any]:
        return dict(self._models)

    def _as_system(self, models: Any) -> tuple[System, Any]:
        if models is None or isinstance(models, Mapping):
            return self._system, self._models | by_name(models or {}, "model")
        if isinstance(models, numbers.Number) or (is_collection(models) and not hasattr(models, "to_dict")):
            raise InputError(
                f"a FaultTree brings its own models, so {models!r:.40} may be meant for times: give times= or time= "
                "by name, or pass tree.system with other models"
            )
        return self._system, models

    def __repr__(self) -> str:
        return f"<FaultTree of {len(self._system.components)} basic events; types {listing(self._models)}>"


def read_fault_tree(
    path: PathLike, types: TypeMap | str = "model", *, top: Any = None,
    format: str | None = None, encoding: str | None = None,
) -> FaultTree:  # fmt: skip
    """An Open-PSA or a static Galileo file, ready for ``reliability(tree, times=8760)``.

    types
        "model" makes one type of the events with equal models, and "event" a type of each event. A mapping from
        each type to its events must join only events with equal models.
    top
        The gate to analyse, where the file has several or a part of the tree is wanted.
    format, encoding
        "open-psa" or "galileo", and the encoding of the text, where the file does not show them.
    """
    content = read_bytes(path)
    text = decoded(content, path, encoding or declared_encoding(content))
    if format not in (None, *TREE_READERS):
        raise InputError(f"format={format!r} is not known: {suggestion(str(format), TREE_READERS)}")
    with naming_the_file(path):
        if not text.strip():
            raise InputError("it is empty")
        format = format or tree_format(text, path) or ("open-psa" if text.lstrip().startswith("<") else "galileo")
        tree = TREE_READERS[format](text)
        system = tree_system(tree, "model" if types is None else types, top)
        models = {kind: _shared(tree, kind, events) for kind, events in system.types.items() if events}
        return FaultTree(system, models, tree.time_unit)


def tree_format(text: str, path: str | os.PathLike[str]) -> str | None:
    if text.lstrip().startswith("<"):
        return "open-psa" if re.search(r"<(\w+:)?(opsa-mef|open-psa)\b", text) else None
    names_a_top = re.search(r"""(?im)(^|;)\s*toplevel\s+("[^"\n]*"|[^\s;,]+)\s*;(?!\w)""", text)
    return "galileo" if names_a_top or as_path(path).suffix.lower() == ".dft" else None


def tree_system(tree: WrittenTree, types: TypeMap | str | None, top: Any) -> System:
    events, logic = tree_logic(tree.gates, tree.top if top is None else top, tree.house_events)
    if top is None and tree.top is not None:
        _warn_of_loose_gates(tree)
    if types is None:
        if len(models := {tree.events[name] for name in events if isinstance(tree.events[name], EventModel)}) > 1:
            warn(
                f"the events have {len(models)} different models and are all given one type: keep them apart with "
                "types='model' (--types model), or use read_fault_tree"
            )
    elif isinstance(types, str):
        if types not in _GROUPINGS:
            raise InputError(f"types={types!r} is not known for a fault tree: {suggestion(types, _GROUPINGS)}")
        members = defaultdict(list)
        for name in events:
            members[name if types == "event" else _model(tree, name).label].append(name)
        types = members
    return System(typed_components(Directory(events, {}, _left_out(tree, events)), types), logic)


def _warn_of_loose_gates(tree: WrittenTree) -> None:
    """In a file that names its top, a gate that was never attached would drop out unseen."""
    used = {part for gate in tree.gates.values() for part in (gate[1:] if isinstance(gate, tuple) else [gate])}
    if loose := [name for name in tree.gates if name not in used and name != tree.top]:
        warn(
            f"the gates {listing(loose)} are inputs to no other gate, and are left out: attach them, "
            f"or confirm with top={tree.top!r} (--top)"
        )


def _left_out(tree: WrittenTree, events: list[str]) -> dict[str, str]:
    return {
        **dict.fromkeys(tree.events.keys() - set(events), "the top event does not depend on it"),
        **dict.fromkeys(tree.gates, "it is a gate"),
        **dict.fromkeys(tree.house_events, "it is a house event"),
    }


def _model(tree: WrittenTree, event: str) -> EventModel:
    if isinstance(model := tree.events[event], EventModel):
        return model
    reason = model or f"the event {event!r} has no probability or rate: give it one"
    raise InputError(f"{reason}; or read the structure alone, with read_system and types of your own")


def _shared(tree: WrittenTree, kind: str, events: tuple[str, ...]) -> Any:
    first = _model(tree, events[0])
    if other := next((name for name in events if _model(tree, name) != first), None):
        raise InputError(
            f"the type {kind!r} joins {events[0]!r} ({first.label}) and {other!r} ({_model(tree, other).label}): "
            "give events with different models different types"
        )
    return first.as_model()
