"""The rate of pairs of outages at a given lag, for independent components with constant rates.

A walk down the BDD *marks* the component whose failure starts an outage. From there it follows two nodes, for that
component working and failed, and counts if the first ends as working and the second as failed. Two such walks, one for
each outage, are weighed together. Only sums and products are used.
"""

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.runtime.job import Job
from survsig.util.arrays import Floats, Ints

_UNMARKED = -1
_MOST_CELLS = 2e7
_CELLS_AT_ONCE = 2e6
_MOST_STATES = 400


class OutagePairs:
    """``steps[level][state]`` has the next state if the component has failed, works or is marked. State 0 is lost."""

    def __init__(self, order: tuple[int, ...], steps: list[Ints], is_outage: Floats) -> None:
        self._order = order
        self._steps = steps
        self._is_outage = is_outage
        # The work for each lag.
        self.cells = sum(step.size**2 for step in steps)

    def rates(self, failure: Floats, repair: Floats, before: Floats, lags: Floats, job: Job) -> Floats:
        """The components have the probabilities ``before[state, component]`` when the first outage starts."""
        size = max(int(_CELLS_AT_ONCE / max(step.size**2 for step in self._steps)), 1)
        batches = [lags[start : start + size] for start in range(0, len(lags), size)]
        tracked = job.track(batches, len(batches), "Counting repeated outages")
        return np.concatenate([self._weighed(_weights(failure, repair, before, batch)) for batch in tracked])

    def _weighed(self, weights: Floats) -> Floats:
        layer = np.outer(self._is_outage, self._is_outage)[:, :, None].repeat(weights.shape[-1], axis=2)
        for component, step in zip(self._order[::-1], self._steps[::-1], strict=True):
            halfway = np.einsum("iajt,abt->ijbt", layer[step], weights[component])
            layer = halfway[:, step[:, 0], 0] + halfway[:, step[:, 1], 1] + halfway[:, step[:, 2], 2]
        return np.asarray(layer[1, 1])


def outage_pairs(diagram: BDD) -> OutagePairs | None:
    """None if the diagram, which is reduced and monotone, is too wide."""
    lost = (FAILS, FAILS)
    states = {lost: 0, (diagram.root, _UNMARKED): 1}
    steps = []
    cells = 0
    for level in diagram.levels:
        if len(level) > _MOST_STATES:
            return None
        children = level.tolist()
        onward = {lost: 0}
        rows = []
        for high, low in states:
            if low == _UNMARKED:
                reached = [(children[high][0], low), (children[high][1], low), (children[high][1], children[high][0])]
            else:
                reached = [*zip(children[high], children[low], strict=True), lost]
            rows.append([0 if _is_lost(*pair) else onward.setdefault(pair, len(onward)) for pair in reached])
        steps.append(np.array(rows))
        states = onward
        cells += steps[-1].size ** 2
        if cells > _MOST_CELLS or len(states) > _MOST_STATES:
            return None
    return OutagePairs(diagram.order, steps, np.array([pair == (WORKS, FAILS) for pair in states], float))


def _is_lost(high: int, low: int) -> bool:
    return high in (low, FAILS) or (high, low) == (WORKS, _UNMARKED)


def two_state_moves(failure: Floats, repair: Floats, times: Floats) -> Floats:
    """``[component, state at first, state later, time]``."""
    total = (failure + repair)[:, None]
    divisor = np.where(total > 0, total, 1)
    with np.errstate(over="ignore", invalid="ignore"):
        decay = np.where(total > 0, -total * times, 0)
    down, up = failure[:, None] / divisor, np.where(total > 0, repair[:, None] / divisor, 1)
    kept, moved = np.exp(decay), -np.expm1(decay)
    return np.array([[down + up * kept, up * moved], [down * moved, up + down * kept]]).transpose(2, 0, 1, 3)


def _weights(failure: Floats, repair: Floats, before: Floats, lags: Floats) -> Floats:
    """``[component, first, second, lag]``: at each of the two outages it has failed, works, or is marked."""
    moves = two_state_moves(failure, repair, lags)
    first = np.column_stack([before[0], before[1], before[1] * failure])
    second = np.column_stack([np.ones((len(failure), 2)), failure])
    # A marked component works up to its outage, and has failed after it.
    return np.asarray(first[:, :, None, None] * moves[:, [0, 1, 0]][:, :, [0, 1, 1]] * second[:, None, :, None])
