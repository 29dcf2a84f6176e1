"""Each component's share of a system's downtime.

While the system is down, imagine its failed components restored one by one in a random order. That moment of downtime
goes to the component whose return brings the system up. This is the Shapley value of the outage: a component that
fails the system alone has all of it, and two that fail it together have half each. Unlike criticality importance, it
also accounts for the outages that no single repair would end, as those of a common cause often are.
"""

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from survsig.analysis.availability.period import Period
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.engine.counting.counting import count_shares
from survsig.engine.probability import events
from survsig.errors import InputError
from survsig.numerics.mean_rule import mean_rule
from survsig.signature.cells import rise
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

_CELLS_AT_ONCE = 2**22
_TOLERANCE = 1e-9


def share_frame(period: Period) -> "pd.DataFrame":
    import pandas as pd

    evaluator = period.evaluator.binary
    if evaluator is None:
        period.evaluator.refuse("gives no states of its components, which the shares of the downtime need")
    evaluator.require_monotone("a share of the downtime")
    signature = evaluator.given_signature
    if not evaluator.is_precise or (signature is not None and signature.method == "sample"):
        raise InputError(
            "the shares of the downtime need one value in place of each range, and the system or its exact signature"
        )
    if not period.bounds[0, 0]:
        raise InputError("the system is never down, and so no component has a share of the downtime")
    if (system := evaluator.system) is None:
        labels = {"type": evaluator.types}
    else:
        labels = {"component": system.components, "type": tuple(evaluator.types[k] for k in system._component_types)}
    found = _on_diagram(period, evaluator) if evaluator.is_on_diagram else _by_signature(period, evaluator)
    if not found.any():
        raise InputError("the system is down even if all its components work, and so none has a share of the downtime")
    shares = found / found.sum()
    frame = pd.DataFrame({**labels, "share": shares, "unavailability": shares * period.bounds[0, 0]})
    # Equal shares keep their order, whatever the rounding.
    return frame.iloc[np.argsort(-shares.astype(np.float32), kind="stable")].reset_index(drop=True)


def _on_diagram(period: Period, evaluator: SystemEvaluator) -> Floats:
    """``[component]``: its probability of having failed, times its Birnbaum importance as the others are restored."""
    kinds = list(evaluator.bdd_probability.component_types)
    step = max(_CELLS_AT_ONCE // len(kinds), 1)

    def blame(times: Floats, still_failed: Floats) -> Floats:
        """``[component, time]``, where each failed component is still so with the probability ``still_failed``."""
        failed, works = evaluator.component_probabilities(times, False).swapaxes(0, 1)
        thinned = np.stack([failed * still_failed, works + failed * (1 - still_failed)], axis=1)
        return np.asarray(failed[kinds] * evaluator.bdd_probability.birnbaum(thinned))

    moments = period.rule(lambda times: blame(times, np.ones(len(times))), _TOLERANCE)
    # The outages that no single repair ends may vary in another way.
    moments = max(moments, period.rule(evaluator.bounds, _TOLERANCE), key=lambda rule: len(rule.times))

    def mean_blame(still_failed: Floats) -> Floats:
        sums = np.zeros((len(still_failed), len(kinds)))
        pairs = np.arange(len(still_failed) * len(moments.times))
        for first in range(0, len(pairs), step):
            rows, places = np.divmod(pairs[first : first + step], len(moments.times))
            np.add.at(sums, rows, (blame(moments.times[places], still_failed[rows]) * moments.weights[places]).T)
        return sums.T

    return mean_rule(mean_blame, np.array([0.0, 1.0]), _TOLERANCE).mean


def _by_signature(period: Period, evaluator: SystemEvaluator) -> Floats:
    """``[component]``, or ``[type]`` if only the signature is known."""
    failure, values = evaluator.tables(False)
    failed = [
        size - working for size, working in zip(evaluator.sizes, np.indices(values.shape, sparse=True), strict=True)
    ]
    # In each cell that the restoration passes through, each failed component is the next with this probability.
    chances = _passing(_mean_counts(period, evaluator), failed) / np.maximum(sum(failed), 1)
    if (system := evaluator.system) is None:
        gains = (np.insert(rise(values, failure, axis), size, 0, axis) for axis, size in enumerate(evaluator.sizes))
        return np.array([(chances * own * gain).sum() for own, gain in zip(failed, gains, strict=True)])
    job = evaluator.job
    works = system._diagram(job, reduced=True)
    found = []
    for component in job.track(range(len(system.components)), len(system.components), "Shares of the downtime"):
        decides = events.both(events.forced(works, [component], True, job), works.negated(), job)
        found.append((chances * count_shares(decides, system._component_types, values.ndim, job)[0]).sum())
    return np.array(found)


def _mean_counts(period: Period, evaluator: SystemEvaluator) -> Floats:
    """The share of the time that is spent in each cell of the signature."""
    shape = tuple(size + 1 for size in evaluator.sizes)
    evaluator.job.require(64 * math.prod(shape), "the shares of the downtime")
    cells = evaluator.merged(np.arange(math.prod(shape), dtype=float).reshape(shape))
    rule = period.rule(partial(evaluator.probabilities, upper=False))
    step = max(_CELLS_AT_ONCE // cells.size, 1)
    mean = np.zeros(cells.size)
    for batch in (slice(first, first + step) for first in range(0, len(rule.times), step)):
        joint = rule.weights[batch, None]
        for own, length in zip(evaluator.distributions(rule.times[batch], evaluator.sizes), cells.shape, strict=True):
            joint = (joint[:, :, None] * own.at(length - 1)[:, None]).reshape(len(joint), -1)
        mean[cells.ravel().astype(np.int64)] += joint.sum(axis=0)
    return mean.reshape(shape)


def _passing(counts: Floats, failed: list[Floats]) -> Floats:
    """The probability that restoring the failed components in a random order passes through each cell."""
    total = np.broadcast_to(sum(failed), counts.shape).ravel()
    order = np.argsort(-total, kind="stable")
    passing = counts.ravel().copy()
    for layer in np.split(order, np.flatnonzero(np.diff(total[order])) + 1)[:-1]:
        for axis, working in enumerate(np.unravel_index(layer, counts.shape)):
            own = counts.shape[axis] - 1 - working
            cells = layer[own > 0]
            passing[cells + math.prod(counts.shape[axis + 1 :])] += passing[cells] * own[own > 0] / total[cells]
    return passing.reshape(counts.shape)
