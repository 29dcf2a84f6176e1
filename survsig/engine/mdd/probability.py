"""Probabilities and Birnbaum importance on an MDD, by bottom-up and top-down passes, for independent components.

Only sums and products are used.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from survsig.engine.bdd.node_pairs import pair_levels
from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.early_refusal import with_forecast
from survsig.engine.probability.level_passes import bottom_up, column_batches, top_down
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints, NodeIds

# Rows are taken in batches whose layer stays near the cache, but which still fill a cache line.
_LAYER_CELLS = 2**19
_LEAST_BATCH = 8
_BYTES_PER_ARC = 56
_WHAT = "the diagram of the critical states"
_REMEDY = "join fewer or smaller structures"

# For each component, ``[state, row]``: the probability of each of its states in each of several cases.
Weights: TypeAlias = Mapping[str, Floats]


def outcome_probabilities(diagram: MDD, outcomes: Sequence[Any], weights: Weights, rows: int, job: Job) -> Floats:
    """``[outcome, row]``."""
    result = np.empty((len(outcomes), rows))
    last = np.array([[own == outcome for outcome in outcomes] for own in diagram.outcomes], float)
    for batch in _batches(rows, max(diagram.widths) * len(outcomes), job):
        layer = last.repeat(batch.stop - batch.start, axis=1)
        for name, level in zip(diagram.order[::-1], diagram.levels[::-1], strict=True):
            layer = bottom_up(level, np.tile(weights[name][:, batch], len(outcomes)), layer)
        result[:, batch] = layer[0].reshape(len(outcomes), -1)
    return result


class _PairMDD(NamedTuple):
    """For each level, where its pairs of nodes lead and which pairs its nodes open."""

    onward: list[NodeIds]
    opened: list[NodeIds]
    # ``[pair, 1]`` past the last level: by how much its second outcome is above its first.
    gains: Floats


class MDDBirnbaum:
    """How much likelier a true outcome is if a component is one state higher.

    With ``all_pairs`` there is a gain for each pair of states, in the order of `numpy.triu_indices`.
    Each pair of nodes that such a step leads to carries the probability that they end differently, so a gain keeps its
    digits however small it is beside the risk.
    """

    def __init__(self, diagram: MDD, job: Job, all_pairs: bool = False) -> None:
        self.diagram = diagram
        self._job = job
        self.all_pairs = all_pairs

    @property
    def work(self) -> int:
        """Roughly the products for one row: there are some ten pairs for each node."""
        return 20 * self.diagram.arcs

    @cached_property
    def _pairs(self) -> _PairMDD:
        return _pair_mdd(self.diagram, self._job, self.all_pairs)

    def at(self, weights: Weights, rows: int) -> dict[str, Floats]:
        """``[move, row]`` for each component."""
        diagram = self.diagram
        onward, opened, last_gains = self._pairs
        gains = {name: np.empty((own.shape[1], rows)) for name, own in zip(diagram.order, opened, strict=True)}
        most_arcs = max(map(np.size, onward + opened), default=0)
        for batch in _batches(rows, sum(diagram.widths) + most_arcs, self._job):
            columns = batch.stop - batch.start
            reach = [np.ones((1, columns))]
            for name, level, width in zip(diagram.order, diagram.levels, diagram.widths[1:], strict=True):
                reach.append(top_down(level, weights[name][:, batch], reach[-1], width))
            layer = last_gains.repeat(columns, axis=1)
            for index, name in reversed(list(enumerate(diagram.order))):
                gains[name][:, batch] = np.einsum("nr,nsr->sr", reach[index], layer[opened[index]])
                layer = bottom_up(onward[index], weights[name][:, batch], layer)
        return gains


def is_monotone(diagram: MDD, job: Job) -> bool:
    """Whether a higher state of a component never lowers the outcome."""
    return bool((_pair_mdd(diagram, job).gains >= 0).all())


def _pair_mdd(diagram: MDD, job: Job, all_pairs: bool = False) -> _PairMDD:
    job = with_forecast(job, [diagram], lambda own, pilot: _pair_mdd(own[0], pilot, all_pairs), _WHAT, _REMEDY)
    held = 0

    def require(arcs: int) -> None:
        job.require(held + _BYTES_PER_ARC * arcs, _WHAT, _REMEDY)

    onward = []
    opened = []
    last_pairs = np.empty((0, 2), np.int32)
    for level in pair_levels(diagram.levels, partial(_moves, all_pairs), require):
        onward.append(level.onward)
        opened.append(level.opened)
        last_pairs = level.pairs
        held += level.onward.nbytes + level.opened.nbytes
    outcomes = np.array(diagram.outcomes, float)
    return _PairMDD(onward, opened, np.diff(outcomes[last_pairs]))


def _moves(all_pairs: bool, states: int) -> Ints:
    """Rows of a lower and a higher state."""
    moves = np.column_stack(np.triu_indices(states, 1))
    return moves if all_pairs else moves[moves[:, 1] == moves[:, 0] + 1]


def _batches(rows: int, cells_per_row: int, job: Job) -> Iterator[slice]:
    wanted = max(_LAYER_CELLS // cells_per_row, _LEAST_BATCH)
    return column_batches(rows, wanted, 32 * cells_per_row, 0, job, "evaluating the diagram")
