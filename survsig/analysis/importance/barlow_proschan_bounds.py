"""The extremes of the Barlow-Proschan measure over the parameters of p-boxes.

The measure is an integral over time, so the search runs over whole lifetime distributions, not time by time. A coarse
sum guides it, and the measure is then computed in full for the members that it found.
"""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import cast

import numpy as np

from survsig.analysis.importance.barlow_proschan import shares_of_failures
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import drop
from survsig.components.pbox import PBox
from survsig.errors import InputError
from survsig.numerics.box_search import maximisers
from survsig.numerics.log_time import END_OF_TIME
from survsig.numerics.quantiles import quantiles
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints

_GUIDING_QUANTILES = 1 / (1 + np.exp(np.linspace(-12, 12, 60)))
_BATCH_CELLS = 2**20


def share_bounds(evaluator: SystemEvaluator, system: System, times: Floats, groups: Sequence[list[int]]) -> Floats:
    """``[group, end, time]``: the probability that a component of the group causes the system's failure."""
    membership = np.array([np.isin(range(len(system.components)), group) for group in groups], float)
    if evaluator.is_precise:
        return np.asarray(membership @ shares_of_failures(evaluator, system, times))[:, None].repeat(2, axis=1)
    search = _Search(evaluator, system, times, membership)
    functions = np.arange(2 * len(groups) * len(times))
    best = maximisers(search.line, len(functions), search.dimensions)
    in_full = cache(search.in_full)
    found = [in_full(tuple(point))[function // 2] for function, point in zip(functions, best, strict=True)]
    return np.sort(np.reshape(found, (len(groups), len(times), 2)), axis=2).transpose(0, 2, 1)


class _Search:
    """Its functions are numbered by group, time and end."""

    def __init__(self, evaluator: SystemEvaluator, system: System, times: Floats, membership: Floats) -> None:
        self._evaluator = evaluator
        self._system = system
        self._times = times
        self._membership = membership
        self._boxes: dict[int, tuple[PBox, slice]] = {}
        self.dimensions = 0
        for axis, (name, model) in enumerate(zip(evaluator.types, evaluator.models, strict=True)):
            if model._is_parametric_box:
                box = cast(PBox, model)
                self._boxes[axis] = box, slice(self.dimensions, self.dimensions + len(box._open))
                self.dimensions += len(box._open)
            elif not (model._is_precise and model._is_independent):
                raise InputError(
                    f"bounds on barlow_proschan need a distribution or a PBox of a family for each type, and {name!r} "
                    f"has {model!r}: use the measure 'criticality', which needs no density"
                )
        spread = [quantiles(partial(evaluator.probabilities, upper=end), _GUIDING_QUANTILES) for end in (False, True)]
        nodes = np.concatenate([[0], *spread, times, times / 2, times / 8]).clip(max=END_OF_TIME)
        self._nodes = np.unique(nodes[nodes <= times.max(initial=0)])
        self._stops = np.searchsorted(self._nodes, times.clip(max=END_OF_TIME))

    def line(self, functions: Ints, points: Floats, dimension: int) -> Callable[[Floats], Floats]:
        def scores(positions: Floats) -> Floats:
            moved = points.repeat(positions.shape[1], axis=0)
            owners = functions.repeat(positions.shape[1])
            moved[:, dimension] = positions.ravel()
            distinct, rows = np.unique(moved, axis=0, return_inverse=True)  # most functions peak at the same corners
            found = np.empty(len(moved))
            step = max(_BATCH_CELLS // (len(self._nodes) * self._membership.shape[1]), 1)
            for start in range(0, len(distinct), step):
                asking = (rows >= start) & (rows < start + step)
                batch = self._roughly(distinct[start : start + step])
                found[asking] = batch[rows[asking] - start, owners[asking] // 2]
            return np.reshape(np.where(owners % 2, found, -found), positions.shape)

        return scores

    def _roughly(self, points: Floats) -> Floats:
        """``[point, group and time]``."""
        probabilities = np.empty((len(self._evaluator.models), 2, len(points), len(self._nodes)))
        for axis, model in enumerate(self._evaluator.models):
            if axis in self._boxes:
                box, columns = self._boxes[axis]
                own, rows = np.unique(points[:, columns], axis=0, return_inverse=True)
                parameters = box._parameters(box._open, own[:, None])
                nodes = np.tile(self._nodes, (len(own), 1))
                probabilities[axis] = box._member_probabilities(nodes, parameters)[:, rows]
            else:
                probabilities[axis] = model._probabilities(self._nodes, False)[:, None]
        critical = self._evaluator.bdd_probability.birnbaum(probabilities.reshape(len(probabilities), 2, -1))
        critical = critical.reshape(-1, *probabilities.shape[2:])
        falls = np.array([drop(own[..., :-1], own[..., 1:]) for own in probabilities])
        parts = falls[list(self._system._component_types)] * (critical[..., :-1] + critical[..., 1:])
        caused = np.pad(parts.cumsum(axis=2), [(0, 0), (0, 0), (1, 0)])[..., self._stops]
        with np.errstate(invalid="ignore"):
            shares: Floats = np.einsum("gc,cpt->pgt", self._membership, caused / caused.sum(axis=0))
        return shares.reshape(len(points), -1)

    def in_full(self, point: tuple[float, ...]) -> Floats:
        models = dict(zip(self._evaluator.types, self._evaluator.models, strict=True))
        for axis, (box, columns) in self._boxes.items():
            models[self._evaluator.types[axis]] = box._member(np.array(point)[columns])
        member = SystemEvaluator(self._system, models, self._evaluator.job)
        return np.ravel(self._membership @ shares_of_failures(member, self._system, self._times))
