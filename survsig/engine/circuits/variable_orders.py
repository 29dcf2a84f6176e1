"""Static variable orders for a circuit: depth-first ones, and a sweep of its graph. None suits every circuit."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from survsig.engine.circuits.circuit import FIRST_COMPONENT, Circuit
from survsig.engine.ordering.edge_order import order_edges

# The search for a sweep is quadratic in the size of the graph.
_MOST_SWEPT_INPUTS = 30_000
# On industrial fault trees a longer search finds no better order.
_SWEEP_NANOSECONDS = 1e7


def candidate_orders(circuit: Circuit) -> Iterator[list[int]]:
    """The likeliest first. Each lists the components that the top depends on."""
    as_written = _depth_first(circuit, list)
    yield as_written
    yield _swept(circuit, as_written)
    uses = Counter(signal for gate in circuit.gates for signal in gate.inputs)
    yield _depth_first(circuit, lambda inputs: sorted(inputs, key=lambda signal: -uses[signal]))
    weights = [1.0] * circuit.first_gate
    for gate in circuit.gates:
        weights.append(sum(weights[signal] for signal in gate.inputs))
    yield _depth_first(circuit, lambda inputs: sorted(inputs, key=lambda signal: -weights[signal]))
    yield sorted(as_written)


def _depth_first(circuit: Circuit, arranged: Callable[[Sequence[int]], list[int]]) -> list[int]:
    met: dict[int, None] = {}
    stack = [circuit.top]
    while stack:
        signal = stack.pop()
        if signal not in met and signal >= circuit.first_gate:
            stack += reversed(arranged(circuit.gates[signal - circuit.first_gate].inputs))
        met[signal] = None
    return [signal - FIRST_COMPONENT for signal in met if FIRST_COMPONENT <= signal < circuit.first_gate]


def _swept(circuit: Circuit, as_written: list[int]) -> list[int]:
    """Along the graph of gates and inputs, so that few gates are half decided at any time."""
    if not circuit.gates or sum(len(gate.inputs) for gate in circuit.gates) > _MOST_SWEPT_INPUTS:
        return as_written
    neighbours: list[set[int]] = [set() for _ in range(circuit.first_gate + len(circuit.gates))]
    for output, gate in enumerate(circuit.gates, circuit.first_gate):
        for signal in gate.inputs:
            if signal >= FIRST_COMPONENT:
                neighbours[output].add(signal)
                neighbours[signal].add(output)
    edges = order_edges([sorted(others) for others in neighbours], (), (), False, _SWEEP_NANOSECONDS)
    swept = dict.fromkeys(signal for edge in edges for signal in edge)
    turns = {signal: turn for turn, signal in enumerate(swept)}
    return sorted(as_written, key=lambda component: turns.get(FIRST_COMPONENT + component, 0))
