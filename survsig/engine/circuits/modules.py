"""Module detection: the gates of a circuit that can be solved apart, by the visit times of a depth-first walk."""

from collections.abc import Iterator
from typing import NamedTuple

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Circuit


class Module(NamedTuple):
    """The gate ``signal`` as a circuit of its own, whose components are the signals ``parts``."""

    signal: int
    parts: list[int]
    circuit: Circuit


def modules(circuit: Circuit) -> Iterator[Module]:
    """Each after those within it. Every gate must have an input that is no constant."""
    modular = detect_modules(circuit)
    for top in sorted(signal for signal in modular if signal >= circuit.first_gate):
        met = {top: None}
        waiting = list(circuit.gate(top).inputs[::-1])
        while waiting:
            signal = waiting.pop()
            if signal > WORKS and signal not in met:
                met[signal] = None
                if signal not in modular:
                    waiting += circuit.gate(signal).inputs[::-1]
        parts = [signal for signal in met if signal in modular and signal != top]
        own = sorted(met.keys() - set(parts))
        new = {FAILS: FAILS, WORKS: WORKS} | {old: place for place, old in enumerate(parts + own, FIRST_COMPONENT)}
        gates = [gate.rewired(new) for gate in map(circuit.gate, own)]
        yield Module(top, parts, Circuit(len(parts), gates, new[top]))


def detect_modules(circuit: Circuit) -> set[int]:
    """The components, and the modules: gates that share nothing below them with the rest (Dutuit and Rauzy, 1996)."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    clock = 0
    waiting = [circuit.top]
    while waiting:
        signal = waiting.pop()  # complemented when the walk leaves that gate
        clock += 1
        if signal < 0:
            left[~signal] = clock
        elif signal > WORKS:
            last[signal] = clock
            if first.setdefault(signal, clock) == clock and signal >= circuit.first_gate:
                waiting += [~signal, *circuit.gate(signal).inputs]
    found = {signal for signal in first if signal < circuit.first_gate}
    earliest = dict(first)
    latest = dict(last)
    for signal, leaving in left.items():  # each after its inputs
        inputs = [part for part in circuit.gate(signal).inputs if part > WORKS]
        low = min(earliest[part] for part in inputs)
        high = max(latest[part] for part in inputs)
        if first[signal] < low and high < leaving:
            found.add(signal)
        earliest[signal] = min(low, first[signal])
        latest[signal] = max(high, last[signal])
    return found
