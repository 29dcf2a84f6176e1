"""Frontier search for undirected networks with failing links, a few instructions to a state.

A state says which frontier nodes are joined. It is two words of one nibble per place on the frontier.
``labels`` holds the lowest place in the same block, which makes equal partitions equal words. ``flags`` holds
one bit for "this block contains a terminal" and one for "this node has failed". A free place is a block of
its own with no flag.
"""

import itertools
from collections.abc import Sequence
from functools import partial

import numpy as np

from survsig.engine.bdd.builder import UNDECIDED, Search
from survsig.engine.bdd.diagram import FAILS, WORKS
from survsig.engine.networks.network import Link, Network, Node, Slots
from survsig.engine.runtime.jit import Kernel, helper
from survsig.engine.runtime.threads import in_shares
from survsig.util.arrays import Ints, NodeIds

_PLACES = 15
_LOW_BITS = 0x111111111111111
_ALL_APART = 0xEDCBA9876543210
_FAILED_FLAG = 2
_NANOSECONDS_PER_STATE = 12
# Columns of the plan. A node's step has no second place.
_FIRST, _SECOND, _FIRST_LEAVES, _SECOND_LEAVES, _NEW_TERMINALS, _ALL_TERMINALS_MET = range(6)
_NO_PLACE = -1


def plan(network: Network, steps: Sequence[Link | Node]) -> Ints | None:
    """One row of instructions for each step, or None if the frontier does not fit a word."""
    last_step = {node: index for index, step in enumerate(steps) for node in step[:-1]}
    unmet = set(network.terminals)
    slots = Slots()
    rows = []
    for index, step in enumerate(steps):
        nodes = step[:-1]
        places = [slots.of[node] if node in slots.of else slots.take(node) for node in nodes]
        if slots.most > _PLACES:
            return None
        new_terminals = sum(1 << 4 * slots.of[node] for node in nodes if node in unmet)
        unmet.difference_update(nodes)
        leaving = [last_step[node] == index for node in nodes]
        for node in itertools.compress(nodes, leaving):
            slots.release(node)
        if len(nodes) == 1:
            places.append(_NO_PLACE)
            leaving.append(False)
        rows.append([*places, *leaving, new_terminals, not unmet])
    return np.array(rows, np.int64)


def frontier_search(order: Sequence[int], instructions: Ints) -> Search:
    def expand(index: int, states: Ints, outcomes: NodeIds) -> Ints:
        successors = np.empty((len(outcomes), 2), np.int64)
        kernel = _expand.for_work(15 * len(states))
        task = partial(kernel, instructions[index], states, successors, outcomes)
        in_shares(task, _NANOSECONDS_PER_STATE * len(states))
        return successors

    return Search(order, np.array([_ALL_APART, 0], np.int64), expand, is_lean=True)


@helper
def _block(labels: int, place: int) -> int:
    """The low bit of every nibble in the block of ``place``."""
    differs = labels ^ (((labels >> 4 * place) & 15) * _LOW_BITS)
    differs |= differs >> 2
    return ~(differs | differs >> 1) & _LOW_BITS


@helper
def _relabelled(labels: int, block: int) -> int:
    # Multiplying by the lowest bit shifts the nibble that holds its own place to the top of the word.
    top = (np.uint64(block & -block) * np.uint64(0x0123456789ABCDEF)) >> np.uint64(60)
    return (labels & ~(block * 15)) | block * int(np.int64(top))


@helper
def _leave(labels: int, flags: int, place: int) -> tuple[int, int, bool]:
    """Take a node off the frontier, and say whether that strands a terminal."""
    bit = 1 << 4 * place
    others = _block(labels, place) & ~bit
    stranded = (others == 0) & (flags & bit != 0)
    labels = (_relabelled(labels, others) & ~(bit * 15)) | bit * place
    return labels, flags & ~(bit * 15), stranded


@Kernel
def _expand(step: Ints, states: Ints, successors: Ints, outcomes: NodeIds, share: int, shares: int) -> None:
    first, second = step[_FIRST], step[_SECOND]
    first_leaves = step[_FIRST_LEAVES]
    second_leaves = step[_SECOND_LEAVES]
    new_terminals = step[_NEW_TERMINALS]
    all_terminals_met = step[_ALL_TERMINALS_MET]
    for state in range(len(states) * share // shares, len(states) * (share + 1) // shares):
        for works in range(2):
            labels = states[state, 0]
            flags = states[state, 1] | new_terminals
            outcome = UNDECIDED
            if second == _NO_PLACE:
                if not works:
                    flags |= _FAILED_FLAG << 4 * first
                    outcome = FAILS if new_terminals else UNDECIDED
            elif works and not (flags >> 4 * first | flags >> 4 * second) & _FAILED_FLAG:
                joined = _block(labels, first) | _block(labels, second)
                labels = _relabelled(labels, joined)
                flags |= joined if flags & joined else 0
                if all_terminals_met and flags & _LOW_BITS == joined:
                    outcome = WORKS
            first_stranded = second_stranded = False
            if first_leaves:
                labels, flags, first_stranded = _leave(labels, flags, first)
            if second_leaves:
                labels, flags, second_stranded = _leave(labels, flags, second)
            if (first_stranded | second_stranded) & (outcome == UNDECIDED):
                outcome = FAILS
            successors[2 * state + works, 0] = labels
            successors[2 * state + works, 1] = flags
            outcomes[2 * state + works] = outcome
