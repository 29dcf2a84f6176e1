"""Gates over components, and their translation to if-then-else instructions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.runtime.job import Job
from survsig.util.arrays import NodeIds

# Signals are numbered: the constants FAILS and WORKS, then the components, then the gates.
FIRST_COMPONENT = 2
_BYTES_PER_INSTRUCTION = 160


class AtLeast(NamedTuple):
    """Works if at least ``needed`` of its inputs work."""

    needed: int
    inputs: tuple[int, ...]

    def rewired(self, new: Mapping[int, int]) -> "AtLeast":
        return AtLeast(self.needed, tuple(new[signal] for signal in self.inputs))


class Choice(NamedTuple):
    """Follows its second input if its first works, and its third if not."""

    inputs: tuple[int, int, int]

    def rewired(self, new: Mapping[int, int]) -> "Choice":
        return Choice((new[self.inputs[0]], new[self.inputs[1]], new[self.inputs[2]]))


@dataclass(frozen=True, eq=False)
class Circuit:
    """Each gate comes after its inputs. ``top`` is the signal of the system."""

    components: int
    gates: Sequence[AtLeast | Choice]
    top: int

    @property
    def first_gate(self) -> int:
        return FIRST_COMPONENT + self.components

    @property
    def is_surely_monotone(self) -> bool:
        """Only a `Choice` can negate."""
        return all(isinstance(gate, AtLeast) for gate in self.gates)

    def gate(self, signal: int) -> AtLeast | Choice:
        return self.gates[signal - self.first_gate]

    def evaluate(self, working: Sequence[bool]) -> bool:
        signals = [False, True, *working]
        for gate in self.gates:
            inputs = [signals[signal] for signal in gate.inputs]
            if isinstance(gate, AtLeast):
                signals.append(sum(inputs) >= gate.needed)
            else:
                condition, then, otherwise = inputs
                signals.append(then if condition else otherwise)
        return signals[self.top]


def instructions(circuit: Circuit, order: Sequence[int], job: Job) -> tuple[NodeIds, int]:
    """Rows of (if, then, else) registers, and the register of the system.

    Registers are numbered like signals: each instruction's result takes the next one after the components.
    """
    rows: list[tuple[int, int, int]] = []
    registers = list(range(circuit.first_gate))
    first_levels = [len(order)] * circuit.first_gate
    for level, component in enumerate(order):
        first_levels[FIRST_COMPONENT + component] = level

    def emit(condition: int, then: int, otherwise: int) -> int:
        rows.append((condition, then, otherwise))
        return circuit.first_gate + len(rows) - 1

    def all_or_any(inputs: list[int], needs_all: bool) -> int:
        # Combining neighbours in pairs keeps most of the operands small.
        while len(inputs) > 1:
            pairs = zip(inputs[::2], inputs[1::2], strict=False)
            combined = [emit(a, b, FAILS) if needs_all else emit(a, WORKS, b) for a, b in pairs]
            inputs = combined + inputs[2 * len(combined) :]
        return inputs[0]

    def at_least(needed: int, inputs: list[int]) -> int:
        if not 0 < needed <= len(inputs):
            return FAILS if needed > 0 else WORKS
        if needed in (1, len(inputs)):
            return all_or_any(inputs, needed > 1)
        size = _BYTES_PER_INSTRUCTION * (len(rows) + needed * (len(inputs) - needed + 1))
        job.require(size, f"the {needed}-out-of-{len(inputs)} block")
        reaching = [WORKS] + [FAILS] * needed  # at least so many of the inputs from here on
        for place in reversed(range(len(inputs))):
            most = min(needed, len(inputs) - place)
            least = max(needed - place, 1)
            for count in range(most, least - 1, -1):
                reaching[count] = emit(inputs[place], reaching[count - 1], reaching[count])
        return reaching[needed]

    for gate in circuit.gates:
        if isinstance(gate, Choice):
            registers.append(emit(*(registers[signal] for signal in gate.inputs)))
        else:
            by_level = sorted(gate.inputs, key=first_levels.__getitem__)
            registers.append(at_least(gate.needed, [registers[signal] for signal in by_level]))
        first_levels.append(min((first_levels[signal] for signal in gate.inputs), default=len(order)))
    return np.array(rows, np.int32).reshape(-1, 3), registers[circuit.top]
