"""A system without a graph, such as a fault tree, as plain vectors. R users may save these, so they have a version."""

from typing import Any

import numpy as np

from survsig.engine.circuits.circuit import FIRST_COMPONENT, AtLeast, Choice, Circuit
from survsig.errors import InputError
from survsig.structure.components import Directory, typed_components
from survsig.structure.gate_logic import GateLogic
from survsig.structure.system import System
from survsig.util.names import distinct_names

_VERSION = 1
_CHOICE = -1


def gates_record(system: System) -> dict[str, Any]:
    if not isinstance(logic := system._logic, GateLogic):
        raise InputError("only a system made from a graph, blocks, sets or a fault tree can cross to R")
    gates = logic.circuit.gates
    return {
        "version": _VERSION,
        "components": np.array(system.components, object),
        "types": {kind: np.array(members, object) for kind, members in system.types.items()},
        "needed": np.array([gate.needed if isinstance(gate, AtLeast) else _CHOICE for gate in gates], np.int64),
        "lengths": np.array([len(gate.inputs) for gate in gates], np.int64),
        "inputs": np.array([signal for gate in gates for signal in gate.inputs], np.int64),
        "top": logic.circuit.top,
    }


def gates_system(record: dict[str, Any]) -> System:
    if list(record["version"]) != [_VERSION]:
        raise InputError(f"this system was saved in version {record['version'][0]} of its format: update survsig")
    names = distinct_names(record["components"], "component")
    lengths = record["lengths"]
    inputs = record["inputs"]
    top = int(record["top"][0])
    signals = FIRST_COMPONENT + len(names) + np.arange(len(lengths) + 1)
    is_whole = len(inputs) == lengths.sum() and len(lengths) == len(record["needed"]) and 0 <= top < signals[-1]
    if not is_whole or ((inputs < 0) | (inputs >= signals[:-1].repeat(lengths))).any():
        raise InputError("the system's gates are damaged: read it from its file again")
    gates = [
        Choice(tuple(own.tolist())) if needed == _CHOICE else AtLeast(int(needed), tuple(own.tolist()))
        for needed, own in zip(record["needed"], np.split(inputs, lengths.cumsum())[:-1], strict=True)
    ]
    types = {kind: list(members) for kind, members in record["types"].items()}
    return System(typed_components(Directory(names), types), GateLogic(Circuit(len(names), gates, top)))
