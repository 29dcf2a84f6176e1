"""The first failure of a small system with repaired standby groups: a chain on the state of every block."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from survsig.analysis.repair.chain import count_states
from survsig.analysis.repair.explored import _MOST_STATES, Explored, _explored
from survsig.analysis.repair.type_rates import TypeRates
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.model import Model
from survsig.components.service.standby import Standby
from survsig.components.service.standby_repair import GroupChain

States = tuple[int, ...]


def chain_of_groups(point: SystemEvaluator, rates: Sequence[TypeRates | None], upper: bool) -> Explored | None:
    """None unless it is small, and each block is such a group or is independent with constant rates."""
    if point.system is None or point.has_joint_distributions:
        return None
    of_types = [_block_chain(model, own, upper) for model, own in zip(point.models, rates, strict=True)]
    blocks = [chain for kind in point.system._component_types if (chain := of_types[kind]) is not None]
    if len(blocks) < sum(point.sizes):
        return None
    diagram = point.system._diagram(point.job, reduced=True)
    if count_states(diagram, [bool(block.moves[0].any()) for block in blocks]) > _MOST_STATES:
        return None
    onward = [[np.flatnonzero(row).tolist() for row in block.moves] for block in blocks]

    @cache
    def works(states: States) -> bool:
        return diagram.evaluate([bool(block.works[state]) for block, state in zip(blocks, states, strict=True)])

    def moves(states: States) -> Iterator[tuple[States, float]]:
        for place, state in enumerate(states):
            for after in onward[place][state]:
                yield (*states[:place], after, *states[place + 1 :]), float(blocks[place].moves[state, after])

    def faults(states: States) -> int:
        return sum(int(block.faults[state]) for block, state in zip(blocks, states, strict=True))

    return _explored((0,) * len(blocks), moves, works, faults, point.job)


def _block_chain(model: Model, rates: TypeRates | None, upper: bool) -> GroupChain | None:
    if isinstance(model, Standby) and model._repaired is not None:
        return model._repaired.group_chain(upper)
    if rates is None or rates.moves is not None:
        return None
    return GroupChain(np.array([[0, rates.failure], [rates.repair, 0]]), np.array([True, False]), np.arange(2))
