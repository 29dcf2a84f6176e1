"""Fault trees as circuits. An event occurs when its component fails, and the system fails with the top event."""

import difflib
import numbers
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, AtLeast, Choice, Circuit
from survsig.errors import InputError, listing, suggestion, warn
from survsig.structure.gate_logic import GateLogic
from survsig.structure.similar_names import warn_of_near_twins
from survsig.util.names import as_name, by_name, is_collection

# For each operator: how many whole numbers come before its inputs, and the number of inputs if that is fixed.
OPERATORS = {
    "and": (0, None),
    "or": (0, None),
    "atleast": (1, None),
    "not": (0, 1),
    "xor": (0, 2),
    "nand": (0, None),
    "nor": (0, None),
    "iff": (0, 2),
    "imply": (0, 2),
    "cardinality": (2, None),
}


# The signal of an event that always occurs, and of one that never does.
_CONSTANTS = {True: FAILS, False: WORKS}


class _Gate(NamedTuple):
    operator: str
    limits: Sequence[int]
    inputs: Sequence["Input"]


# A named event, a gate written in place (by its number), or a constant.
Input = str | int | bool


def tree_logic(gates: Any, top: Any, house_events: Any) -> tuple[list[str], GateLogic]:
    """The basic events under the top, in order of first appearance, and the gates over them."""
    if not isinstance(gates, Mapping) or not gates:
        raise InputError(f"the gates are {gates!r:.60}: map each name to its gate, as in {{'top': ('or', 'a', 'b')}}")
    written = by_name(gates, "gate")
    houses = _checked_houses(house_events, written)
    defined = _flattened(written)
    inputs_named = [part for gate in defined.values() for part in gate.inputs if isinstance(part, str)]
    warn_of_near_twins(dict.fromkeys([*written, *houses, *inputs_named]), "events", are_typed=True)
    top = _top(defined, top)
    finished, events = _bottom_up(defined, top)
    names = [name for name in events if name not in houses]
    builder = _Builder(len(names))
    signals: dict[Input, int] = {name: place for place, name in enumerate(names, FIRST_COMPONENT)}
    signals |= {name: FAILS if occurs else WORKS for name, occurs in houses.items()}
    for key in finished:
        gate = defined[key]
        inputs = [_CONSTANTS[part] if isinstance(part, bool) else signals[part] for part in gate.inputs]
        signals[key] = builder.signal(gate.operator, gate.limits, inputs)
    gate_names = {signals[key]: key for key in finished if isinstance(key, str)}
    return names, GateLogic(Circuit(len(names), builder.gates, signals[top]), gate_names)


def warn_of_misspelt_gates(gates: Mapping[Any, Any], house_events: Any, events: Sequence[str]) -> None:
    """A name that is no gate's and no house event's is a basic event, so a slip in one would cut that off."""
    defined = _flattened(by_name(gates, "gate"))
    used = {part for gate in defined.values() for part in gate.inputs}
    unused = [name for name in defined if isinstance(name, str) and name not in used]
    kinds = dict.fromkeys(unused if len(unused) > 1 else (), "gate")
    kinds |= {name: "house event" for name in by_name(house_events or {}, "house event") if name not in used}
    for name, kind in kinds.items():
        if alike := difflib.get_close_matches(name, events, 1, 0.85):
            warn(
                f"the {kind} {name!r} is never used, and {alike[0]!r} is a basic event: "
                "spell them alike if they are one"
            )


def _checked_houses(house_events: Any, gates: Mapping[str, Any]) -> dict[str, bool]:
    if house_events is not None and not isinstance(house_events, Mapping):
        raise InputError(f"house_events={house_events!r:.60} must map each name to True (it occurs) or False")
    houses = by_name(house_events or {}, "house event")
    for name, occurs in houses.items():
        if is_collection(occurs) or occurs not in (0, 1):
            raise InputError(f"the house event {name!r} is {occurs!r:.60}: give True (it occurs) or False")
        if name in gates:
            raise InputError(f"{name!r} is both a gate and a house event: give each its own name")
    return {name: bool(occurs) for name, occurs in houses.items()}


def _flattened(written: Mapping[str, Any]) -> dict[Input, _Gate]:
    defined: dict[Input, _Gate] = {}
    waiting: list[tuple[Input, str, Any]] = [(name, name, formula) for name, formula in written.items()]
    for key, owner, formula in waiting:
        operator, limits, parts = _split(formula, f"the gate {owner!r}")
        inputs: list[Input] = []
        an_input = f"an input of the gate {owner!r}"
        for part in parts:
            if isinstance(part, (list, tuple)):
                inputs.append(len(waiting) + 1)  # from 2, since 0 and 1 equal the constants
                waiting.append((inputs[-1], owner, part))
            else:
                inputs.append(part if isinstance(part, bool) else as_name(part, an_input))
        named = [part for part in inputs if isinstance(part, str)]
        if limits and len(set(named)) < len(named):
            repeated = next(name for name in named if named.count(name) > 1)
            raise InputError(f"the gate {owner!r} counts {repeated!r} twice: one name is one event; name it once")
        defined[key] = _Gate(operator, limits, inputs)
    return defined


def _split(formula: Any, owner: str) -> tuple[str, list[int], Sequence[Any]]:
    if not isinstance(formula, list | tuple):
        return "or", [], [formula]
    written = str(formula[0]) if formula else ""
    operator = written.lower().replace("_", "").replace("-", "").replace(" ", "")
    if operator not in OPERATORS:
        raise InputError(
            f"{owner} has the operator {operator!r}, which is not known: {suggestion(operator, OPERATORS)}"
        )
    count, arity = OPERATORS[operator]
    limits = formula[1 : 1 + count]
    parts = formula[1 + count :]
    if not parts or arity not in (None, len(parts)):
        reason = "; with more, some tools mean an odd number and some exactly one" if operator == "xor" else ""
        raise InputError(f"{owner} has {len(parts)} inputs, and {operator} takes {arity or 'one or more'}{reason}")
    least = int(operator == "atleast")
    are_whole = all(isinstance(limit, numbers.Integral) and not isinstance(limit, bool) for limit in limits)
    ordered = [least, *limits, len(parts)]
    if not are_whole or ordered != sorted(ordered):
        raise InputError(
            f"{owner} is {operator} {listing(limits)} of {len(parts)} inputs: before the inputs, give how many of them "
            f"must occur, from {least} to {len(parts)}"
        )
    return operator, [int(limit) for limit in limits], parts


def _top(defined: Mapping[Input, _Gate], top: Any) -> str:
    names = [key for key in defined if isinstance(key, str)]
    if top is not None:
        if (name := as_name(top, "the top event")) not in defined:
            raise InputError(f"top={name!r} is not a gate: {suggestion(name, names)}")
        return name
    used = {part for gate in defined.values() for part in gate.inputs}
    tops = [name for name in names if name not in used]
    if len(tops) > 1:
        raise InputError(f"{listing(tops)} are inputs to no other gate: choose the top event with top= (--top)")
    for name in names if not tops else ():
        _bottom_up(defined, name)  # there is a cycle, and this names it
    return tops[0]


def _bottom_up(defined: Mapping[Input, _Gate], top: str) -> tuple[list[Input], list[str]]:
    """The gates, each after its inputs, and the events. Trees may nest deeper than Python recurses."""
    finished: dict[Input, None] = {}
    events: dict[str, None] = {}
    path: dict[Input, Iterator[Input]] = {top: iter(defined[top].inputs)}
    while path:
        part = next(path[next(reversed(path))], None)
        if part is None:
            finished[path.popitem()[0]] = None
        elif isinstance(part, str) and part not in defined:
            events[part] = None
        elif part in path:
            loop = [key for key in list(path)[list(path).index(part) :] if isinstance(key, str)]
            raise InputError(f"the gate {part!r} depends on itself, through {listing(loop)}: break the cycle")
        elif not isinstance(part, bool) and part not in finished:
            path[part] = iter(defined[part].inputs)
    return list(finished), list(events)


class _Builder:
    """A signal works while its event has not occurred."""

    def __init__(self, components: int) -> None:
        self.gates: list[AtLeast | Choice] = []
        self._first_gate = FIRST_COMPONENT + components

    def signal(self, operator: str, limits: Sequence[int], inputs: list[int]) -> int:
        if operator in ("and", "or", "atleast"):
            occurring = {"and": len(inputs), "or": 1}.get(operator) or limits[0]
            return self._added(AtLeast(len(inputs) - occurring + 1, tuple(inputs)))
        if operator in ("nand", "nor"):
            return self._negated(self.signal(operator[1:], (), inputs))
        if operator == "cardinality":
            least, most = limits
            enough = AtLeast(len(inputs) - least + 1, tuple(inputs))
            too_many = AtLeast(len(inputs) - most, tuple(inputs))
            return self.signal("and", (), [self._added(enough), self._negated(self._added(too_many))])
        if operator == "imply":
            return self.signal("or", (), [self._negated(inputs[0]), inputs[1]])
        if operator == "not":
            return self._negated(inputs[0])
        alike = self._added(Choice((inputs[0], inputs[1], self._negated(inputs[1]))))
        return alike if operator == "xor" else self._negated(alike)

    def _negated(self, signal: int) -> int:
        return self._added(Choice((signal, FAILS, WORKS)))

    def _added(self, gate: AtLeast | Choice) -> int:
        self.gates.append(gate)
        return self._first_gate + len(self.gates) - 1
