"""Rewrite a circuit as an equal one with fewer gates and more modules."""

from collections import defaultdict
from collections.abc import Iterable

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, AtLeast, Choice, Circuit
from survsig.engine.circuits.modules import detect_modules


def simplified(circuit: Circuit) -> Circuit:
    return _grouped(_flattened(_flattened(circuit)))  # merging equal gates leaves others with one parent


def needs_all(gate: AtLeast | Choice) -> bool | None:
    """True for a series gate, False for a parallel one, and None for any other."""
    if isinstance(gate, AtLeast) and gate.needed in (1, len(gate.inputs)):
        return gate.needed == len(gate.inputs)
    return None


class Rewriter:
    """Collects gates. Constants are folded, and equal gates become one."""

    def __init__(self, components: int) -> None:
        self._components = components
        self._signals: dict[tuple[object, ...], int] = {}
        self._gates: list[AtLeast | Choice] = []

    def series_or_parallel(self, inputs: Iterable[int], in_series: bool) -> int:
        unique = list(dict.fromkeys(inputs))
        return self.at_least(len(unique) if in_series else 1, unique)

    def at_least(self, needed: int, inputs: list[int]) -> int:
        needed -= inputs.count(WORKS)
        inputs = [signal for signal in inputs if signal > WORKS]
        if not 0 < needed <= len(inputs):
            return FAILS if needed > 0 else WORKS
        if len(inputs) == 1:
            return inputs[0]
        return self._added((needed, tuple(sorted(inputs))), AtLeast(needed, tuple(inputs)))

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        if condition <= WORKS or then == otherwise:
            return otherwise if condition == FAILS else then
        if (then, otherwise) == (WORKS, FAILS):
            return condition
        return self._added((condition, then, otherwise), Choice((condition, then, otherwise)))

    def copied(self, gate: AtLeast | Choice, inputs: list[int]) -> int:
        if (in_series := needs_all(gate)) is not None:
            return self.series_or_parallel(inputs, in_series)
        return self.at_least(gate.needed, inputs) if isinstance(gate, AtLeast) else self.choice(*inputs)

    def _added(self, key: tuple[object, ...], gate: AtLeast | Choice) -> int:
        if key not in self._signals:
            self._signals[key] = FIRST_COMPONENT + self._components + len(self._gates)
            self._gates.append(gate)
        return self._signals[key]

    def circuit(self, top: int) -> Circuit:
        return Circuit(self._components, self._gates, top)


def users_of(circuit: Circuit) -> dict[int, list[int]]:
    """Of every signal that the top depends on."""
    parents: dict[int, list[int]] = defaultdict(list, {circuit.top: []})
    for signal in range(circuit.top, circuit.first_gate - 1, -1):
        if signal in parents:
            for part in circuit.gate(signal).inputs:
                parents[part].append(signal)
    return parents


def _flattened(circuit: Circuit) -> Circuit:
    """A series gate takes over the inputs of a series gate that nothing else uses, and so does a parallel one."""
    parents = users_of(circuit)
    kinds = {signal: needs_all(circuit.gate(signal)) for signal in parents if signal >= circuit.first_gate}
    absorbed = {
        signal
        for signal, kind in kinds.items()
        if kind is not None and len(parents[signal]) == 1 and kinds[parents[signal][0]] == kind
    }
    rewriter = Rewriter(circuit.components)
    new = {s: s for s in range(circuit.first_gate)}
    for signal in sorted(kinds.keys() - absorbed):
        inputs = []
        waiting = list(circuit.gate(signal).inputs[::-1])
        while waiting:
            if (part := waiting.pop()) in absorbed:
                waiting += circuit.gate(part).inputs[::-1]
            else:
                inputs.append(new[part])
        new[signal] = rewriter.copied(circuit.gate(signal), inputs)
    return rewriter.circuit(new[circuit.top])


def _grouped(circuit: Circuit) -> Circuit:
    """Inputs that always appear together, in gates of one kind, get a gate of their own."""
    parents = users_of(circuit)
    kinds = {signal: needs_all(circuit.gate(signal)) for signal in parents if signal >= circuit.first_gate}
    alone = detect_modules(circuit)
    company = {
        signal: (tuple(users), signal in alone)
        for signal, users in parents.items()
        if {kinds[user] for user in users} in ({True}, {False}) and (len(users) > 1 or signal in alone)
    }
    rewriter = Rewriter(circuit.components)
    new = {s: s for s in range(circuit.first_gate)}
    for signal in sorted(kinds):
        gate = circuit.gate(signal)
        if (in_series := kinds[signal]) is None:
            new[signal] = rewriter.copied(gate, [new[part] for part in gate.inputs])
            continue
        groups = defaultdict(list)
        for part in gate.inputs:
            groups[company.get(part, part)].append(new[part])
        inputs = [rewriter.series_or_parallel(group, in_series) for group in groups.values()]
        new[signal] = rewriter.series_or_parallel(inputs, in_series)
    return rewriter.circuit(new[circuit.top])
