"""Small Markov chains that are found by following their moves: on the types' counts, or on their repair queues."""

import math
from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import cache, cached_property
from typing import TypeVar

import numpy as np

from survsig.analysis.repair.chain import Chain, count_states
from survsig.analysis.repair.chain_life import ChainLife
from survsig.analysis.repair.mttf import by_inversion
from survsig.analysis.repair.type_rates import TypeRates
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Flags

_MOST_STATES = 2000
_MOST_CELLS = 100_000

State = TypeVar("State", bound=Hashable)
Counts = tuple[int, ...]
# For each type its failed components: those under repair, sorted, and then those that wait, in their order.
Queues = tuple[tuple[int, ...], ...]


class Explored(ChainLife):
    def __init__(self, chain: Chain, job: Job) -> None:
        self.lumped_chain = chain
        self.job = job

    @cached_property
    def mean(self) -> float:
        return by_inversion(self.lumped_chain)


class _NotFollowed(Exception):
    """The order of a queue is left open."""


def working_counts(point: SystemEvaluator) -> Flags | None:
    """Whether it works with so many components of each type. None if it also matters which they are."""
    if point.system is not None:
        cells = math.prod(size + 1 for size in point.sizes)
        # A function of the counts has no more nodes in a level than there are counts.
        if cells > _MOST_CELLS or point.system._diagram(point.job, reduced=True).width > cells + 2:
            return None
    elif not point.has_known_structure or point.signature.method == "sample":
        return None
    fails, works = point.tables(False)
    return works > 0 if ((fails == 0) | (works == 0)).all() else None


def count_chain(works: Flags, rates: Sequence[TypeRates], job: Job) -> Explored | None:
    sizes = tuple(length - 1 for length in works.shape)

    def moves(counts: Counts) -> Iterator[tuple[Counts, float]]:
        for kind, own in enumerate(rates):
            for after, rate in own.moves_from(counts[kind], sizes[kind]).items():
                yield (*counts[:kind], after, *counts[kind + 1 :]), rate

    return _explored(sizes, moves, lambda counts: bool(works[counts]), lambda counts: sum(sizes) - sum(counts), job)


def queue_chain(point: SystemEvaluator, rates: Sequence[TypeRates]) -> Explored | None:
    """Each type's crews take its failures in their order, and finish one repair before they start the next."""
    assert point.system is not None
    kinds = point.system._component_types
    diagram = point.system._diagram(point.job, reduced=True)
    if count_states(diagram, [bool(rates[kind].failure) for kind in kinds]) > _MOST_STATES:
        return None
    members: list[list[int]] = [[] for _ in rates]
    for component, kind in enumerate(kinds):
        members[kind].append(component)
    crews = [_crews(own, len(group)) for own, group in zip(rates, members, strict=True)]

    @cache
    def works_without(failed: frozenset[int]) -> bool:
        return diagram.evaluate([component not in failed for component in range(len(kinds))])

    def works(queues: Queues) -> bool:
        return works_without(frozenset().union(*queues))

    def moves(queues: Queues) -> Iterator[tuple[Queues, float]]:
        for kind, queue in enumerate(queues):
            busy = crews[kind]
            for after, rate in _queue_moves(queue, members[kind], rates[kind], busy):
                reached = (*queues[:kind], (*sorted(after[:busy]), *after[busy:]), *queues[kind + 1 :])
                if len(after) > max(len(queue) + 1, busy) and works(reached):
                    raise _NotFollowed
                yield reached, rate

    start: Queues = ((),) * len(rates)
    try:
        return _explored(start, moves, works, lambda queues: sum(map(len, queues)), point.job)
    except _NotFollowed:
        return None


def _crews(rates: TypeRates, size: int) -> int:
    return size if rates.moves is None else round(rates.moves[0, 1] / rates.moves[size - 1, size])


def _queue_moves(
    queue: tuple[int, ...], members: Sequence[int], rates: TypeRates, crews: int
) -> Iterator[tuple[tuple[int, ...], float]]:
    working = [component for component in members if component not in queue]
    for after, rate in rates.moves_from(len(working), len(members)).items():
        if after > len(working):
            under_repair = min(crews, len(queue))
            yield from (((*queue[:place], *queue[place + 1 :]), rate / under_repair) for place in range(under_repair))
        elif after == len(working) - 1:
            yield from (((*queue, component), rate / len(working)) for component in working)
        else:
            yield (*queue, *working), rate


def _explored(
    start: State,
    moves: Callable[[State], Iterator[tuple[State, float]]],
    works: Callable[[State], bool],
    failed_count: Callable[[State], int],
    job: Job,
) -> Explored | None:
    """None if there are too many states."""
    from scipy import sparse

    states = [start]
    numbers = {start: 0}
    exits = np.zeros(_MOST_STATES)
    found = []
    for source, state in enumerate(states):
        for reached, rate in moves(state):
            if not works(reached):
                exits[source] += rate
                continue
            if reached not in numbers:
                numbers[reached] = len(states)
                states.append(reached)
            found.append((source, numbers[reached], rate))
        if len(states) > _MOST_STATES:
            return None
    count = len(states)
    table = np.reshape(found, (-1, 3))
    sources, targets = table[:, :2].T.astype(np.int64)
    failed = np.array([failed_count(state) for state in states])
    is_failure = failed[targets] > failed[sources]
    failures, repairs = (
        sparse.csr_array((table[own, 2], (sources[own], targets[own])), (count, count))
        for own in (is_failure, ~is_failure)
    )
    return Explored(Chain(failures, repairs, exits[:count], failed), job)
