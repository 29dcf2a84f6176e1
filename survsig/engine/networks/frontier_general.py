"""Frontier search for any network: directed or not, with failing nodes or links, of any width.

A state is a list of bit sets over the rows of ``frontier_program``. First comes one set for each column: the
rows that reach its vertex. Then come the *needs*: for each terminal met but not yet reached, the rows that
reach it. A set that holds the source holds nothing else, because nothing else matters any more.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from survsig.engine.bdd.builder import UNDECIDED, Search
from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.networks.frontier_program import (
    ARC,
    ARC_IF_WORKS,
    CLOSE_COLUMN,
    CLOSE_ROW,
    FORGET,
    OPEN,
    REQUIRE,
    SOURCE_ROW,
    write_program,
)
from survsig.engine.networks.network import Link, Network, Node
from survsig.engine.runtime.jit import Kernel, helper
from survsig.engine.runtime.threads import in_shares
from survsig.util.arrays import Ints, NodeIds

_ROWS_PER_WORD = 63
_SOURCE_BIT = 1 << SOURCE_ROW


def frontier_search(network: Network, steps: Sequence[Link | Node], backwards: bool) -> Search:
    program = write_program(network, steps, backwards)
    words = -(-program.rows // _ROWS_PER_WORD)

    def expand(index: int, states: Ints, outcomes: NodeIds) -> Ints:
        instructions = program.steps[index]
        sets = states.reshape(len(states), states.shape[1] // words, words)
        used = sets.shape[1]
        while used > program.columns and not sets[:, used - 1].any():
            used -= 1
        room = used + int((instructions[:, 0] == REQUIRE).sum())
        successors = np.empty((len(outcomes), room, words), np.int64)
        work = successors.size * (len(instructions) + 4)
        settings = (program.columns, used, index >= program.all_required_at)
        in_shares(partial(_expand.for_work(work), instructions, *settings, sets, successors, outcomes), work)
        return successors.reshape(len(outcomes), room * words)

    start = np.zeros(program.columns * words, np.int64)
    return Search([step.component for step in steps], start, expand)


@helper
def _is_empty(sets: Ints, which: int) -> bool:
    bits = 0
    for word in range(sets.shape[1]):
        bits |= sets[which, word]
    return bits == 0


@helper
def _clear(sets: Ints, which: int) -> None:
    for word in range(sets.shape[1]):
        sets[which, word] = 0


@helper
def _add_arc(sets: Ints, count: int, tail: int, head_word: int, head_bit: int) -> None:
    """Whatever the head reaches is now reached by whatever reaches the tail."""
    from_source = sets[tail, 0] & _SOURCE_BIT
    for which in range(count):
        if sets[which, head_word] & head_bit:
            for word in range(sets.shape[1]):
                sets[which, word] = sets[tail, word] | (0 if from_source else sets[which, word])


@helper
def _run(instructions: Ints, works: int, sets: Ints, count: int) -> int:
    for index in range(len(instructions)):
        operation = instructions[index, 0]
        column = instructions[index, 1]
        row = instructions[index, 2]
        word = row // _ROWS_PER_WORD
        bit = 1 << row % _ROWS_PER_WORD
        if operation == ARC or (operation == ARC_IF_WORKS and works):
            _add_arc(sets, count, column, word, bit)
        elif operation == OPEN:
            sets[column, word] = bit
        elif operation == REQUIRE:
            sets[count, word] = bit
            count += 1
        elif operation == CLOSE_ROW:
            for which in range(count):
                sets[which, word] &= ~bit
        elif operation == CLOSE_COLUMN:
            _clear(sets, column)
        elif operation == FORGET:
            sets[column, word] &= ~bit
    return count


@helper
def _is_subset(sets: Ints, small: int, large: int) -> bool:
    extra = 0
    for word in range(sets.shape[1]):
        extra |= sets[small, word] & ~sets[large, word]
    return extra == 0


@helper
def _precedes(sets: Ints, one: int, other: int) -> bool:
    for word in range(sets.shape[1]):
        if sets[one, word] != sets[other, word]:
            return bool(sets[one, word] < sets[other, word])
    return False


@helper
def _swap(sets: Ints, one: int, other: int) -> None:
    for word in range(sets.shape[1]):
        sets[one, word], sets[other, word] = sets[other, word], sets[one, word]


@helper
def _canonical_needs(sets: Ints, columns: int, count: int) -> int:
    """Sort the needs, and drop those that are met or that another implies. Return where they end."""
    for need in range(columns + 1, count):
        while need > columns and _precedes(sets, need, need - 1):
            _swap(sets, need, need - 1)
            need -= 1
    end = columns
    for need in range(columns, count):
        spare = sets[need, 0] & _SOURCE_BIT != 0
        for earlier in range(columns, end):  # a subset sorts before its supersets
            spare |= _is_subset(sets, earlier, need)
        if spare:
            _clear(sets, need)
        else:
            _swap(sets, end, need)
            end += 1
    return end


@helper
def _outcome(sets: Ints, columns: int, count: int, all_required: bool) -> int:
    end = _canonical_needs(sets, columns, count)
    if all_required and end == columns:
        return WORKS
    reached = 0
    for column in range(columns):
        reached |= sets[column, 0] & _SOURCE_BIT
    if not reached or (end > columns and _is_empty(sets, columns)):
        return FAILS
    if all_required and end == columns + 1:
        # Reaching a row of the last need ends the search, so what else that row reaches is of no account.
        for column in range(columns):
            for word in range(sets.shape[1]):
                sets[column, word] &= ~sets[columns, word]
    return UNDECIDED


@Kernel
def _expand(
    instructions: Ints,
    columns: int,
    used: int,
    all_required: bool,
    states: Ints,
    successors: Ints,
    outcomes: NodeIds,
    share: int,
    shares: int,
) -> None:
    for state in range(len(states) * share // shares, len(states) * (share + 1) // shares):
        count = used
        while count > columns and _is_empty(states[state], count - 1):
            count -= 1
        for works in range(2):
            sets = successors[2 * state + works]
            for which in range(len(sets)):
                for word in range(sets.shape[1]):
                    sets[which, word] = states[state, which, word] if which < count else 0
            in_use = _run(instructions, works, sets, count)
            outcomes[2 * state + works] = _outcome(sets, columns, in_use, all_required)
