"""Gates that count their working inputs. With cycles allowed, a directed network is such a circuit too.

The state holds, for each signal, how many inputs it still lacks. The system has the place of the constant FAILS.
"""

from collections.abc import Sequence

import numpy as np

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT, AtLeast, Circuit
from survsig.engine.networks.network import PERFECT, Network
from survsig.engine.runtime.jit import helper
from survsig.engine.sampling.wiring import MISSING, Wiring, by_source
from survsig.util.arrays import NodeIds


def wire_gates(circuit: Circuit, working: Sequence[int]) -> Wiring:
    """Every gate must be an `AtLeast` that needs one input or more."""
    rows = [(circuit.top, MISSING)]
    state = [1] * circuit.first_gate
    for gate in circuit.gates:
        assert isinstance(gate, AtLeast)
        rows += [(signal, len(state)) for signal in gate.inputs]
        state.append(gate.needed)
    starts, entries = by_source([row for row in rows if row[0] != FAILS], len(state), 1)
    given = np.array([WORKS - FIRST_COMPONENT, *working], np.int32)
    return Wiring(False, starts, entries, np.array(state, np.int32), given)


def reach_circuit(network: Network, components: int) -> Circuit:
    """A node is reached if it works and a working link leads to it from one that is reached."""
    gates: list[AtLeast] = []
    first_gate = FIRST_COMPONENT + components
    reached_terminals = []

    def signal(component: int) -> int:
        return WORKS if component == PERFECT else FIRST_COMPONENT + component

    for backwards in range(1 + network.mutual):
        first_node = first_gate + len(gates)
        count = len(network.node_components)
        # The gates "reached" of all nodes come first, then their gates "a link arrives", then those of failing links.
        first_arrival = first_node + count
        first_arc = first_arrival + count
        for node, component in enumerate(network.node_components):
            gates.append(AtLeast(2, (signal(component), first_arrival + node)))
        arrivals: list[list[int]] = [[] for _ in range(count)]
        arrivals[network.terminals[0]].append(WORKS)
        arcs: list[AtLeast] = []
        for link in network.links:
            tail, head = (link.head, link.tail) if backwards else (link.tail, link.head)
            if link.component == PERFECT:
                arrivals[head].append(first_node + tail)
            else:
                arrivals[head].append(first_arc + len(arcs))
                arcs.append(AtLeast(2, (signal(link.component), first_node + tail)))
        gates += [AtLeast(1, tuple(inputs)) for inputs in arrivals] + arcs
        reached_terminals += [first_node + node for node in network.terminals]
    top = first_gate + len(gates)
    gates.append(AtLeast(len(reached_terminals), tuple(reached_terminals)))
    return Circuit(components, gates, top)


@helper
def propagate(starts: NodeIds, entries: NodeIds, state: NodeIds, log: NodeIds, logged: int, component: int) -> int:
    # The log is the queue as well: a record is complemented if its signal began to work.
    waiting = logged
    log[logged] = ~(FIRST_COMPONENT + component)
    state[FIRST_COMPONENT + component] -= 1
    logged += 1
    while waiting < logged and state[MISSING] > 0:
        if log[waiting] < 0:
            for entry in range(starts[~log[waiting]], starts[~log[waiting] + 1]):
                user = entries[entry, 0]
                state[user] -= 1
                log[logged] = ~user if state[user] == 0 else user
                logged += 1
        waiting += 1
    return logged


@helper
def undo_propagation(state: NodeIds, record: int) -> None:
    state[max(record, ~record)] += 1
