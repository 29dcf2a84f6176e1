"""The diagram of a monotone system in which a part may serve in any one of several places."""

from collections.abc import Mapping

import numpy as np

from survsig.arrays import Ints, NodeIds
from survsig.engine.circuit import FIRST_COMPONENT, Choice, Circuit
from survsig.engine.diagram import FAILS, SINKS, WORKS, Diagram
from survsig.engine.gates import compile_circuit
from survsig.engine.graded_growth import Growth
from survsig.engine.job import Job
from survsig.engine.search import UNDECIDED, search, working_bytes
from survsig.engine.transform import restriction

_BYTES_PER_GATE = 400
_WHAT, _REMEDY = "the diagram with swaps", "allow fewer swaps"


def _gate_bytes(diagram: Diagram, most_per_node: int) -> int:
    return _BYTES_PER_GATE * most_per_node * sum(map(len, diagram.levels))


class _Gates:
    """Writes a circuit of choices, each only once."""

    def __init__(self, variables: int, most_per_node: int, diagram: Diagram, job: Job) -> None:
        job.require(_gate_bytes(diagram, most_per_node), _WHAT, _REMEDY)
        self._variables, self._signals = variables, dict[tuple[int, int, int], int]()

    def choice(self, condition: int, then: int, otherwise: int) -> int:
        if condition in (FAILS, WORKS) or then == otherwise:
            return otherwise if condition == FAILS else then
        next_signal = FIRST_COMPONENT + self._variables + len(self._signals)
        return self._signals.setdefault((condition, then, otherwise), next_signal)

    def circuit(self, top: int) -> Circuit:
        return Circuit(self._variables, list(map(Choice, self._signals)), top)


def with_stand_ins(diagram: Diagram, places: Mapping[int, set[int]], job: Job) -> Diagram:
    """Works if the working parts can be so placed that the system does. ``places`` includes each part's own."""
    order, pools = diagram.order, list[set[int]]()
    for own in places.values():
        pools = [own.union(*(pool for pool in pools if pool & own)), *(pool for pool in pools if not pool & own)]
    growth = Growth(len(pools), _WHAT, _REMEDY, job)
    for pool in job.track(pools, len(pools), "Placing the parts"):
        if diagram.root in (FAILS, WORKS):
            break
        is_free = all(places[part] == pool for part in pool)
        if is_free and len(pool) == 2:
            growth.after_step(diagram.nbytes, 2 * diagram.nbytes + diagram.width * working_bytes(24))
        else:
            growth.after_step(diagram.nbytes, _gate_bytes(diagram, len(pool) + 1 if is_free else 3))
        if not is_free:
            diagram = _part_by_part(diagram, {part: places[part] for part in pool}, job)
        elif len(pool) == 2:
            diagram = _either_way(diagram, pool, job)
        else:
            diagram = compile_circuit(_anywhere(diagram, pool, job), job, order=order)
    return diagram


def _either_way(diagram: Diagram, pair: set[int], job: Job) -> Diagram:
    """The commonest rule, on whole levels at once. A state is a node for each placing, and whether the first works."""
    first, second = sorted(map(diagram.order.index, pair))

    def expand(index: int, states: Ints, outcomes: NodeIds) -> Ints:
        one, other, parts = diagram.levels[index][states[:, 0]], diagram.levels[index][states[:, 1]], states[:, [2, 2]]
        if index == first:
            one, other, parts = one[:, [0, 0]], one[:, [1, 1]], parts + np.arange(2)
        elif index == second:
            parts, placings = parts + np.arange(2), (one[:, :1], one[:, 1:], other[:, :1], other[:, 1:])
            one, other = (np.choose(parts, (placings[0], lone, placings[3])) for lone in placings[1:3])
            parts = np.zeros_like(parts)
        is_decided = (np.maximum(one, other) <= WORKS) & ((one == other) | (index >= second))
        outcomes[:] = np.where(is_decided, np.maximum(one, other), UNDECIDED).ravel()
        return np.column_stack([one.ravel(), other.ravel(), parts.ravel()])

    return search(diagram.order, np.array([diagram.root, diagram.root, 0], np.int64), expand, job).reduced()


def _anywhere(diagram: Diagram, pool: set[int], job: Job) -> Circuit:
    """If every part fits every place, all that matters is how many work."""
    gates = _Gates(len(diagram.order), len(pool) + 1, diagram, job)
    # For each node and number of parts at hand: whether they are enough for the places from here on.
    below = [[sink] * (len(pool) + 1) for sink in (FAILS, WORKS)]
    for variable, level in zip(diagram.order[::-1], diagram.levels[::-1], strict=True):
        signals = below[: len(SINKS)]
        for low, high in level[len(SINKS) :].tolist():
            if low == high:
                signals.append(below[low])
            elif variable in pool:
                either = zip(below[low], [FAILS, *below[high]], strict=False)
                signals.append([gates.choice(empty, WORKS, filled) for empty, filled in either])
            else:
                pairs = zip(below[high], below[low], strict=True)
                signals.append([gates.choice(FIRST_COMPONENT + variable, *pair) for pair in pairs])
        below = signals
    enough = below[diagram.root]
    for part in (FIRST_COMPONENT + variable for variable in diagram.order[::-1] if variable in pool):
        enough = [gates.choice(part, enough[count + 1], enough[count]) for count in range(len(enough) - 1)]
    return gates.circuit(enough[0])


def _part_by_part(diagram: Diagram, places: Mapping[int, set[int]], job: Job) -> Diagram:
    """Each place gets a variable of its own, which says that it is filled. Then the parts join one at a time: with
    a part that works, the system works if it would with one more of that part's places filled."""
    count, parts = len(diagram.order), [component for component in diagram.order if component in places]
    slots = {part: count + number for number, part in enumerate(parts)}
    last_use = {slots[place]: turn for turn, part in enumerate(parts) for place in places[part]}
    order = [own for c in diagram.order for own in ((slots[c], c) if c in slots else (c,))]
    current = Diagram(tuple(slots.get(c, c) for c in diagram.order), diagram.levels, diagram.root)
    growth = Growth(len(parts), _WHAT, _REMEDY, job)
    for turn, part in enumerate(parts):
        growth.after_step(current.nbytes, _gate_bytes(current, 3))
        closed = {slot for slot, last in last_use.items() if last == turn}
        gates = _Gates(len(order), 3, current, job)
        without, helped = _with_part(current, {slots[place] for place in places[part]}, closed, gates)
        circuit = gates.circuit(gates.choice(FIRST_COMPONENT + part, helped, without))
        current = compile_circuit(circuit, job, order=order)
    return restriction(current, dict.fromkeys(slots.values(), False), job).reduced()


def _with_part(diagram: Diagram, open_to_it: set[int], closed: set[int], gates: _Gates) -> tuple[int, int]:
    """The signals without the part and with it. No later part can fill the ``closed`` places, so they stay empty."""
    below = [(FAILS, FAILS), (WORKS, WORKS)]
    for variable, level in zip(diagram.order[::-1], diagram.levels[::-1], strict=True):
        signals, signal = below[: len(SINKS)], FIRST_COMPONENT + variable
        for low, high in level[len(SINKS) :].tolist():
            (empty, helped), (filled, filled_and_helped) = below[low], below[high]
            if variable in open_to_it and low != high:
                helped = gates.choice(filled, WORKS, helped)
            if variable not in closed:
                empty, helped = gates.choice(signal, filled, empty), gates.choice(signal, filled_and_helped, helped)
            signals.append((empty, helped))
        below = signals
    return below[diagram.root]
