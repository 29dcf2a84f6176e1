"""Bounds on a circuit, from BDDs of limited size, which lose their least likely nodes whenever they grow too large.

Each signal is split in two: "surely works" and "surely fails". Both are built from such signals by "and" and "or"
alone, so turning any node to "not sure" is safe, with or without negation in the circuit.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.bounds.limited_width import Enclosure, heaviest
from survsig.engine.bounds.node_weights import node_weights
from survsig.engine.circuits import to_bdd
from survsig.engine.circuits.circuit import FIRST_COMPONENT, Circuit, instructions
from survsig.engine.circuits.ite import LOW, ITEMachine
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, NodeIds

_SHARE_KEPT = 0.4


def pruned(circuit: Circuit, order: Sequence[int], most_nodes: int, failed: Floats, job: Job) -> Enclosure:
    ends: list[BDD] = []
    for works in (True, False):
        program, result = _sure_instructions(circuit, order, works, job)
        machine = _PruningMachine(program, result, order, circuit.components, most_nodes, failed, job)
        nodes, root = machine.finish(result, job, f"Bounds of {most_nodes:,} nodes")
        diagram = to_bdd.quasi_reduced(order, nodes, root, job, None)
        ends.append(diagram if works else diagram.negated())
        if not machine.has_pruned:
            return Enclosure.exact(ends[-1])
    return Enclosure(*ends)


def _sure_instructions(circuit: Circuit, order: Sequence[int], works: bool, job: Job) -> tuple[NodeIds, int]:
    """Instructions for "the system surely works", or "surely fails", and the register of the answer."""
    program, top = instructions(circuit, order, job)
    # The instructions of counting gates never do better for a failed input, and so need only one of its two signals.
    may_negate = not circuit.is_surely_monotone
    rows: list[tuple[int, int, int]] = []

    def emit(condition: int, then: int, otherwise: int) -> int:
        rows.append((condition, then, otherwise))
        return circuit.first_gate + len(rows) - 1

    inputs = range(FIRST_COMPONENT, circuit.first_gate)
    negated_inputs = [emit(signal, FAILS, WORKS) for signal in inputs]
    # ``sure[side][register]`` is the new register for "it surely works" (True) or "it surely fails" (False).
    sure = {True: [FAILS, WORKS, *inputs], False: [WORKS, FAILS, *negated_inputs]}
    sides = (True, False) if may_negate else (works,)
    for condition, then, otherwise in program.tolist():
        for side in sides:
            near = sure[side][then if side else otherwise]  # the branch taken if the condition is on this side
            far = sure[side][otherwise if side else then]
            if may_negate and far != FAILS and near != WORKS:
                far = emit(sure[not side][condition], far, FAILS)
            sure[side].append(emit(sure[side][condition], near, far))
    return np.array(rows, np.int32).reshape(-1, 3), sure[works][top]


class _PruningMachine(ITEMachine):
    def __init__(
        self,
        program: NodeIds,
        result: int,
        order: Sequence[int],
        components: int,
        most_nodes: int,
        failed: Floats,
        job: Job,
    ) -> None:
        self._result = result
        # Those that ask a single component are never pruned.
        self._spare = 2 * len(order) + 8
        self._most_nodes = most_nodes
        self._failed = np.ascontiguousarray(failed[list(order)].T)
        self._pruned_at = -1
        super().__init__(program, order, components, lambda size: job.require(2 * size, "the diagram of bounds"))

    @property
    def has_pruned(self) -> bool:
        return self._pruned_at >= 0

    def _move_to_new_tables(self, nodes: NodeIds, least_capacity: int) -> None:
        if len(nodes) > self._most_nodes + self._spare:
            instruction = self._restart_instruction()
            # An instruction that overflows again is itself the trouble, and its operands are halved.
            if instruction == self._pruned_at:
                nodes = self._pruned(nodes, self.registers[self._program[instruction]], 0.5, len(nodes))
            nodes = self._pruned(nodes, self.registers, 1, int(_SHARE_KEPT * self._most_nodes))
            self._pruned_at = instruction
        super()._move_to_new_tables(nodes, least_capacity)

    def _pruned(self, nodes: NodeIds, roots: NodeIds, most_share: float, most_nodes: int) -> NodeIds:
        remaining = self._program[self._restart_instruction() :]
        weights_at = partial(node_weights, nodes, roots, self.registers, remaining, self._result)
        masses = np.array([weights_at(failed) for failed in self._failed])
        is_used = np.zeros(len(nodes), np.int32)
        is_used[roots] = 1
        self._mark_descendants(nodes, is_used)
        candidates = np.flatnonzero((is_used > 0) & (nodes[:, LOW:].max(axis=1) > WORKS))
        kept = min(most_nodes, int(most_share * len(candidates)))
        dropped = candidates[~heaviest(masses[:, candidates], kept)]
        nodes[dropped, LOW:] = FAILS
        return self._reduced(nodes)
