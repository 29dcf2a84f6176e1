"""Probabilities on a graded diagram, for independent components. Only sums and products are used."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.early_refusal import rehearsed
from survsig.engine.mdd.reduce import distinct_rows
from survsig.engine.probability.level_passes import bottom_up, column_batches, top_down
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, NodeIds

# Rows are taken in batches whose layer stays near the cache, but which still fill a cache line.
_LAYER_CELLS, _LEAST_BATCH = 2**19, 8
_WHAT, _REMEDY = "the diagram of the critical states", "join fewer or smaller structures"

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


class MDDBirnbaum:
    """How much likelier a true outcome is if a component is one state higher.

    With ``all_pairs`` there is a gain for each pair of states, in the order of `numpy.triu_indices`.
    Each pair of nodes that such a step leads to carries the probability that they end differently, so a gain keeps its
    digits however small it is beside the risk.
    """

    def __init__(self, diagram: MDD, job: Job, all_pairs: bool = False) -> None:
        self.diagram, self._job, self.all_pairs = diagram, job, all_pairs

    @property
    def work(self) -> int:
        """Roughly the products for one row: there are some ten pairs for each node."""
        return 20 * self.diagram.arcs

    @cached_property
    def _pairs(self) -> tuple[list[NodeIds], list[NodeIds], NodeIds]:
        return _step_pairs(self.diagram, self._job, self.all_pairs)

    def at(self, weights: Weights, rows: int) -> dict[str, Floats]:
        """``[state, row]`` for each component."""
        diagram, job, (onward, steps, pairs) = self.diagram, self._job, self._pairs
        ends = np.array(diagram.outcomes, float)[pairs]
        gains = {name: np.empty((own.shape[1], rows)) for name, own in zip(diagram.order, steps, strict=True)}
        for batch in _batches(rows, sum(diagram.widths) + max(map(np.size, onward + steps), default=0), job):
            reach = [np.ones((1, batch.stop - batch.start))]
            for name, level, width in zip(diagram.order, diagram.levels, diagram.widths[1:], strict=True):
                reach.append(top_down(level, weights[name][:, batch], reach[-1], width))
            layer = np.diff(ends).repeat(reach[0].shape[1], axis=1)
            for index, name in reversed(list(enumerate(diagram.order))):
                gains[name][:, batch] = np.einsum("nr,nsr->sr", reach[index], layer[steps[index]])
                layer = bottom_up(onward[index], weights[name][:, batch], layer)
        return gains


def is_monotone(diagram: MDD, job: Job) -> bool:
    """Whether a higher state of a component never lowers the outcome."""
    return bool((np.diff(np.array(diagram.outcomes, float)[_step_pairs(diagram, job)[2]]) >= 0).all())


def _step_pairs(diagram: MDD, job: Job, all_pairs: bool = False) -> tuple[list[NodeIds], list[NodeIds], NodeIds]:
    """For each level, where its pairs lead and which pairs its own steps open; and the pairs of outcomes."""
    job = rehearsed(job, [diagram], lambda own, trial: _step_pairs(own[0], trial, all_pairs), _WHAT, _REMEDY)
    pairs, onward, steps, held = np.empty((0, 2), np.int32), [], [], 0
    for level in diagram.levels:
        moves = np.transpose(np.triu_indices(level.shape[1], 1))
        moves = moves if all_pairs else moves[moves[:, 1] == moves[:, 0] + 1]
        job.require(held + 56 * (len(pairs) * level.shape[1] + len(level) * len(moves)), _WHAT, _REMEDY)
        old, new = level[pairs].transpose(0, 2, 1), level[:, moves]
        pairs, places = distinct_rows(np.vstack([old.reshape(-1, 2), new.reshape(-1, 2)]))
        onward.append(places[: old.size // 2].reshape(old.shape[:2]))
        steps.append(places[old.size // 2 :].reshape(new.shape[:2]))
        held += places.nbytes
    return onward, steps, pairs


def _batches(rows: int, cells_per_row: int, job: Job) -> Iterator[slice]:
    wanted = max(_LAYER_CELLS // cells_per_row, _LEAST_BATCH)
    return column_batches(rows, wanted, 32 * cells_per_row, 0, job, "evaluating the diagram")
