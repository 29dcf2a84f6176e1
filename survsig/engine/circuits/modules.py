"""Find the parts of a circuit that can be solved apart."""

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
    independent = independent_signals(circuit)
    for top in sorted(signal for signal in independent if signal >= circuit.first_gate):
        met, waiting = {top: None}, list(circuit.gate(top).inputs[::-1])
        while waiting:
            if (signal := waiting.pop()) > WORKS and signal not in met:
                met[signal] = None
                waiting += () if signal in independent else circuit.gate(signal).inputs[::-1]
        parts = [signal for signal in met if signal in independent and signal != top]
        own = sorted(met.keys() - set(parts))
        new = {FAILS: FAILS, WORKS: WORKS} | {old: place for place, old in enumerate(parts + own, FIRST_COMPONENT)}
        gates = [gate.rewired(new) for gate in map(circuit.gate, own)]
        yield Module(top, parts, Circuit(len(parts), gates, new[top]))


def independent_signals(circuit: Circuit) -> set[int]:
    """The components, and the modules: gates that share nothing below them with the rest (Dutuit and Rauzy, 1996)."""
    first: dict[int, int] = {}
    last: dict[int, int] = {}
    left: dict[int, int] = {}
    clock, waiting = 0, [circuit.top]
    while waiting:
        signal, clock = waiting.pop(), clock + 1
        if signal < 0:
            left[~signal] = clock
        elif signal > WORKS:
            last[signal] = clock
            if first.setdefault(signal, clock) == clock and signal >= circuit.first_gate:
                waiting += [~signal, *circuit.gate(signal).inputs]
    found = {signal for signal in first if signal < circuit.first_gate}
    earliest, latest = dict(first), dict(last)
    for signal, leaving in left.items():  # each after its inputs
        inputs = [part for part in circuit.gate(signal).inputs if part > WORKS]
        low, high = min(earliest[part] for part in inputs), max(latest[part] for part in inputs)
        if first[signal] < low and high < leaving:
            found.add(signal)
        earliest[signal], latest[signal] = min(low, first[signal]), max(high, last[signal])
    return found
