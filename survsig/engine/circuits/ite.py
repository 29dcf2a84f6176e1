"""If-then-else (ITE) on a reduced BDD, with a unique table and a computed cache (Brace, Rudell and Bryant, 1990).

The recursion lives in an array, so the kernel can stop at any step: for Ctrl-C, or to have garbage collected.
"""

from collections.abc import Callable, Sequence

import numpy as np

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.circuits.circuit import FIRST_COMPONENT
from survsig.engine.runtime.jit import Kernel, helper
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Ints, NodeIds

FIRST_TURN_STEPS = 200
LONGEST_TURN_STEPS = 1_000_000
LEVEL, LOW, HIGH = range(3)
# Columns of a stack frame. The first five are nodes; the phase counts the branches entered.
_IF, _THEN, _ELSE, _FIRST_RESULT, _SECOND_RESULT, _TOP_LEVEL, _PHASE = range(7)
_INSTRUCTION, _DEPTH, _COUNT = range(3)
_UNKNOWN = -1
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# Its row, two places in the unique table, a row of the cache, and copies during a collection.
_BYTES_PER_NODE = 64
_MOST_NODES = 2**30
# Many steps on small tables are a sign that results drop out of the cache before they are used again.
_MOST_STEPS_PER_NODE = 64


class ITEMachine:
    """``require`` is told the bytes that the tables are about to take, and may raise."""

    def __init__(
        self, program: NodeIds, order: Sequence[int], components: int, require: Callable[[float], None]
    ) -> None:
        self._program = program
        self._require = require
        self.registers = np.zeros(FIRST_COMPONENT + components + len(program), np.int32)
        self.registers[WORKS] = WORKS
        self.registers[FIRST_COMPONENT + np.array(order, np.int64)] = FIRST_COMPONENT + np.arange(len(order))
        self._last_use = np.full(len(self.registers), -1, np.int64)
        np.maximum.at(self._last_use, program.ravel(), np.arange(len(program)).repeat(3))
        self._stack = np.zeros((len(order) + 2, 7), np.int64)
        sinks = [(len(order), sink, sink) for sink in (FAILS, WORKS)]
        nodes = np.array([*sinks, *((level, FAILS, WORKS) for level in range(len(order)))], np.int32)
        self._cursor = np.array([0, -1, len(nodes)], np.int64)
        self._move_to_new_tables(nodes, 256)

    @property
    def is_done(self) -> bool:
        return bool(self._cursor[_INSTRUCTION] == len(self._program))

    def run(self, steps: int, keep: int) -> None:
        """Take up to this many steps. The register ``keep`` outlives its last use."""
        kernel = _run.for_work(10 * steps)
        while steps and not self.is_done:
            if self._steps_on_these_tables > _MOST_STEPS_PER_NODE * len(self.nodes):
                self._move_to_new_tables(self._live_nodes(keep), 2 * len(self.nodes))
            elif self._cursor[_COUNT] == len(self.nodes):
                self._move_to_new_tables(self._live_nodes(keep), len(self.nodes))
            tables = (self.nodes, self._unique, self._cache)
            taken = kernel(self._program, self.registers, *tables, self._stack, self._cursor, steps)
            self._steps_on_these_tables += taken
            steps -= taken

    def finish(self, keep: int, job: Job, label: str) -> tuple[NodeIds, int]:
        """Run to the end, and give the `result`."""
        steps = FIRST_TURN_STEPS
        for _ in job.track(iter(lambda: self.is_done, True), None, label):
            self.run(steps, keep)
            steps = min(2 * steps, LONGEST_TURN_STEPS)
        return self.result(keep)

    def result(self, register: int) -> tuple[NodeIds, int]:
        """Once done: the nodes that this register needs, children first, and its own. This ends the machine's use."""
        return self._live_nodes(register), int(self.registers[register])

    def _live_nodes(self, keep: int) -> NodeIds:
        instruction, depth, count = self._cursor
        frames = self._stack[: depth + 1, :_TOP_LEVEL]
        self._last_use[keep] = len(self._program)
        self.registers[self._last_use < instruction] = FAILS
        live = np.zeros(count, np.int32)
        for roots in ([FAILS, WORKS], self.registers, frames):
            live[roots] = 1
        self._mark_descendants(self.nodes, live)
        renumbered = np.cumsum(live, dtype=np.int32) - 1
        nodes = self.nodes[:count][live > 0]
        for references in (nodes[:, LOW:], self.registers, frames):
            references[...] = renumbered[references]
        return nodes

    @staticmethod
    def _mark_descendants(nodes: NodeIds, marks: NodeIds) -> None:
        _mark.for_work(len(marks))(nodes, marks)

    def _restart_instruction(self) -> int:
        self._cursor[_DEPTH] = -1
        return int(self._cursor[_INSTRUCTION])

    def _reduced(self, nodes: NodeIds) -> NodeIds:
        """Between instructions: make nodes whose arcs were changed reduced again, and drop those of no register."""
        unique = np.full(1 << (2 * len(nodes)).bit_length(), _UNKNOWN, np.int32)
        live, new = np.zeros((2, len(nodes)), np.int32)
        live[self.registers] = 1
        self._mark_descendants(nodes, live)
        count = _reduce.for_work(6 * len(nodes))(nodes, live, unique, new)
        self.registers[:] = new[self.registers]
        return nodes[:count]

    def _move_to_new_tables(self, nodes: NodeIds, least_capacity: int) -> None:
        capacity = max(least_capacity, 1 << (2 * len(nodes)).bit_length())
        self._require(_BYTES_PER_NODE * capacity if capacity <= _MOST_NODES else 2.0**70)
        self.nodes: NodeIds = np.empty((capacity, 3), np.int32)
        self.nodes[: len(nodes)] = nodes
        self._unique = np.full(2 * capacity, _UNKNOWN, np.int32)
        self._cache = np.zeros((capacity, 4), np.int32)  # no row matches, as a constant "if" is never looked up
        self._cursor[_COUNT] = len(nodes)
        self._steps_on_these_tables = 0
        _enter_all.for_work(5 * len(nodes))(self.nodes, len(nodes), self._unique)


@helper
def _hash(one: int, two: int, three: int, size: int) -> int:
    mixed = ((np.uint64(one) * _MIXER + np.uint64(two)) * _MIXER + np.uint64(three)) * _MIXER
    return int(np.int64(mixed >> np.uint64(32))) & (size - 1)


@helper
def _place(nodes: NodeIds, unique: NodeIds, level: int, low: int, high: int) -> int:
    """Where the unique table has this node, or has room for it."""
    place = _hash(level, low, high, len(unique))
    while unique[place] != _UNKNOWN:
        node = unique[place]
        if nodes[node, LOW] == low and nodes[node, HIGH] == high and nodes[node, LEVEL] == level:
            break
        place = (place + 1) & (len(unique) - 1)
    return place


@helper
def _known(cache: NodeIds, condition: int, then: int, otherwise: int) -> int:
    if condition == WORKS or then == otherwise:
        return then
    if condition == FAILS:
        return otherwise
    if then in (WORKS, condition) and otherwise in (FAILS, condition):
        return condition
    row = _hash(condition, then, otherwise, len(cache))
    found = cache[row, _IF] == condition and cache[row, _THEN] == then and cache[row, _ELSE] == otherwise
    return int(cache[row, _FIRST_RESULT]) if found else _UNKNOWN


@Kernel
def _mark(nodes: NodeIds, live: NodeIds) -> None:
    for node in range(len(live) - 1, WORKS, -1):  # children are older than their parents
        if live[node]:
            live[nodes[node, LOW]] = live[nodes[node, HIGH]] = 1


@Kernel
def _enter_all(nodes: NodeIds, count: int, unique: NodeIds) -> None:
    for node in range(WORKS + 1, count):
        unique[_place(nodes, unique, nodes[node, LEVEL], nodes[node, LOW], nodes[node, HIGH])] = node


@Kernel
def _reduce(nodes: NodeIds, live: NodeIds, unique: NodeIds, new: NodeIds) -> int:
    count = WORKS + 1
    new[WORKS] = WORKS
    for node in range(WORKS + 1, len(nodes)):
        level = nodes[node, LEVEL]
        low = new[nodes[node, LOW]]
        high = new[nodes[node, HIGH]]
        new[node] = low
        if live[node] and low != high:
            place = _place(nodes, unique, level, low, high)
            if unique[place] == _UNKNOWN:
                nodes[count, LEVEL] = level
                nodes[count, LOW] = low
                nodes[count, HIGH] = high
                unique[place] = count
                count += 1
            new[node] = unique[place]
    return count


@Kernel
def _run(
    program: NodeIds,
    registers: NodeIds,
    nodes: NodeIds,
    unique: NodeIds,
    cache: NodeIds,
    stack: Ints,
    cursor: Ints,
    steps: int,
) -> int:
    instruction = cursor[_INSTRUCTION]
    depth = cursor[_DEPTH]
    count = cursor[_COUNT]
    taken = 0
    while taken < steps and instruction < len(program) and count < len(nodes):
        taken += 1
        if depth < 0:
            depth = 0
            for operand in range(3):
                stack[0, operand] = registers[program[instruction, operand]]
            stack[0, _FIRST_RESULT] = stack[0, _SECOND_RESULT] = stack[0, _PHASE] = 0
        condition = stack[depth, _IF]
        then = stack[depth, _THEN]
        otherwise = stack[depth, _ELSE]
        phase = stack[depth, _PHASE]
        result = _UNKNOWN
        if phase == 0:
            result = _known(cache, condition, then, otherwise)
            stack[depth, _TOP_LEVEL] = min(nodes[condition, LEVEL], nodes[then, LEVEL], nodes[otherwise, LEVEL])
        level = stack[depth, _TOP_LEVEL]
        if phase == 2:
            result = low = stack[depth, _FIRST_RESULT]
            high = stack[depth, _SECOND_RESULT]
            if low != high:
                place = _place(nodes, unique, level, low, high)
                if unique[place] == _UNKNOWN:
                    nodes[count, LEVEL] = level
                    nodes[count, LOW] = low
                    nodes[count, HIGH] = high
                    unique[place] = count
                    count += 1
                result = unique[place]
            row = _hash(condition, then, otherwise, len(cache))
            cache[row, _IF] = condition
            cache[row, _THEN] = then
            cache[row, _ELSE] = otherwise
            cache[row, _FIRST_RESULT] = result

        if result == _UNKNOWN:
            for operand in range(3):
                node = stack[depth, operand]
                is_asked = nodes[node, LEVEL] == level
                stack[depth + 1, operand] = nodes[node, LOW + phase] if is_asked else node
            stack[depth, _PHASE] += 1
            depth += 1
            stack[depth, _FIRST_RESULT] = stack[depth, _SECOND_RESULT] = stack[depth, _PHASE] = 0
        elif depth > 0:
            depth -= 1
            stack[depth, _FIRST_RESULT + stack[depth, _PHASE] - 1] = result
        else:
            registers[len(registers) - len(program) + instruction] = result
            instruction = instruction + 1
            depth = -1
    cursor[_INSTRUCTION] = instruction
    cursor[_DEPTH] = depth
    cursor[_COUNT] = count
    return taken
