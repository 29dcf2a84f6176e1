"""The Markov chain of a monotone system with repairs, up to its first failure."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Cells, Flags, Floats, Ints

_BYTES_PER_MOVE = 64
_REMEDY = "use availability or reliability, which need no list of states"


class Moves(NamedTuple):
    """Every failure of one component in a working state. A target of -1 is the system's failure."""

    sources: Ints
    targets: Ints
    components: Ints


class Chain(NamedTuple):
    """State 0 has everything working. The matrices are sparse, and ``exits`` are the rates of the system's failure."""

    failures: Any
    repairs: Any
    exits: Floats
    failed_counts: Ints

    @property
    def leaving(self) -> Floats:
        return np.asarray(self.failures.sum(axis=1) + self.repairs.sum(axis=1) + self.exits)


def working_states(diagram: BDD, can_fail: Sequence[bool], job: Job) -> Cells:
    """In rising order. A state has a binary digit 1 for each failed component, and the first has the highest."""
    size = len(diagram.order)
    states = np.zeros(1, np.int64 if size < 63 else object)
    nodes = np.array([diagram.root])
    job.require(bytes_of_chain(count_states(diagram, can_fail), size), "the Markov chain", _REMEDY)
    for component, level in zip(diagram.order, diagram.levels, strict=True):
        failed = (level[nodes, 0] != FAILS) & can_fail[component]
        states = np.concatenate([states, states[failed] | 1 << (size - 1 - component)])
        nodes = np.concatenate([level[nodes, 1], level[nodes[failed], 0]])
    return np.sort(states[nodes == WORKS])


def bytes_of_chain(states: float, components: int) -> float:
    return states * (components + 1) * _BYTES_PER_MOVE


def count_states(diagram: BDD, can_fail: Sequence[bool]) -> float:
    counts = np.array([0.0, 1.0])
    for component, level in zip(diagram.order[::-1], diagram.levels[::-1], strict=True):
        counts = np.minimum(counts[level[:, 1]] + can_fail[component] * counts[level[:, 0]], 1e30)
    return float(counts[diagram.root])


def working_flags(states: Cells, size: int) -> Flags:
    """``[state, component]``."""
    shifts = reversed(range(size))
    return np.array([(states >> shift) & 1 == 0 for shift in shifts], bool).T


def single_failures(states: Cells, works: Flags, can_fail: Sequence[bool]) -> Moves:
    sources, components = np.nonzero(works & np.array(can_fail, bool))
    digits = np.array([1 << digit for digit in reversed(range(works.shape[1]))], states.dtype)
    reached = states[sources] | digits[components]
    places = np.searchsorted(states, reached).clip(max=len(states) - 1)
    return Moves(sources, np.where(states[places] == reached, places, -1), components)


def chain_of(moves: Moves, failed_counts: Ints, failure_rates: Floats, repair_rates: Floats) -> Chain:
    from scipy import sparse

    count = len(failed_counts)
    is_fatal = moves.targets < 0
    sources, targets, components = (column[~is_fatal] for column in moves)
    failures = sparse.csr_array((failure_rates[components], (sources, targets)), (count, count))
    repairs = sparse.csr_array((repair_rates[components], (targets, sources)), (count, count))
    exits = np.bincount(moves.sources[is_fatal], failure_rates[moves.components[is_fatal]], count).astype(float)
    return Chain(failures, repairs, exits, failed_counts)


def lumped(chain: Chain, moves: Moves, kinds: Ints) -> Chain:
    """Merge the states whose futures are alike, and order them by the number of failed components.

    Groups are split until all of a group's states have the same moves, by kind of component, into every group. The
    moves are compared by sums of random 64-bit marks, and a second round with new marks has to agree.
    """
    from scipy import sparse

    rng = np.random.default_rng(0)
    groups = chain.failed_counts
    agreements = 0
    is_repairable = moves.targets >= 0
    sources, targets, components = (column[is_repairable] for column in moves)
    while agreements < 2:
        count = groups.max() + 1
        # Kinds have marks of their own, which scramble those of the groups.
        of_groups = rng.integers(2**64, size=count + 1, dtype=np.uint64)
        of_kinds = rng.integers(2**64, size=kinds.max() + 1, dtype=np.uint64)
        marks = np.append(of_groups[groups], of_groups[-1])
        sums = np.zeros(len(groups), np.uint64)
        np.add.at(sums, moves.sources, _scrambled(marks[moves.targets] + of_kinds[kinds[moves.components]]))
        np.add.at(sums, targets, _scrambled(marks[sources] + of_kinds[kinds[components]]))
        ranks = np.unique(sums, return_inverse=True)[1]
        _, firsts, groups = np.unique(groups * len(groups) + ranks, return_index=True, return_inverse=True)
        agreements = agreements + 1 if len(firsts) == count else 0
    members = sparse.csr_array((np.ones(len(groups)), (np.arange(len(groups)), groups)))
    failures, repairs = (matrix[firsts] @ members for matrix in (chain.failures, chain.repairs))
    return Chain(failures, repairs, chain.exits[firsts], chain.failed_counts[firsts])


def _scrambled(marks: Cells) -> Cells:
    for _ in range(2):
        marks = (marks ^ marks >> np.uint64(31)) * np.uint64(0x9E3779B97F4A7C15)
    return marks
