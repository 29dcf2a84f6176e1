"""Each component's share of a system's downtime.

While the system is down, imagine its failed components restored one by one in a random order. That moment of downtime
goes to the component whose return brings the system up. This is the Shapley value of the outage: a component that
fails the system alone has all of it, and two that fail it together have half each. Unlike criticality importance, it
also accounts for the outages that no single repair would end, as those of a common cause often are.
"""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from survsig.analysis.availability.period import Period
from survsig.analysis.grouped import grouped_diagram, precise_counts
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import binomial
from survsig.components.model import Model
from survsig.engine.bdd.diagram import BDD
from survsig.engine.counting.counting import count_shares
from survsig.engine.probability import events
from survsig.errors import InputError
from survsig.numerics.mean_rule import mean_rule
from survsig.signature.cells import rise
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    import pandas as pd

# ``[component, time]``, given times and the probability that each failed component has yet to be restored: that of
# having failed and of being critical then.
Blame: TypeAlias = Callable[[Floats, Floats], Floats]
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
    if evaluator.is_on_diagram:
        found = _along_restoration(period, partial(_independent_blame, evaluator), sum(evaluator.sizes))
    elif evaluator.is_grouped_on_diagram:
        found = _along_restoration(period, _grouped_blame(evaluator), sum(evaluator.sizes))
    else:
        found = _by_signature(period, evaluator)
    if not found.any():
        raise InputError("the system is down even if all its components work, and so none has a share of the downtime")
    labels, rows = _rows(evaluator)
    shares = np.bincount(rows, found) / found.sum()
    frame = pd.DataFrame({**labels, "share": shares, "unavailability": shares * period.bounds[0, 0]})
    # Equal shares keep their order, whatever the rounding.
    return frame.iloc[np.argsort(-shares.astype(np.float32), kind="stable")].reset_index(drop=True)


def is_staggered(model: Model) -> bool:
    """Whether its components differ, though its count distributions do not tell them apart."""
    return bool(model._symmetric_size)


def _rows(evaluator: SystemEvaluator) -> tuple[dict[str, list[str]], list[int]]:
    """The labels of the rows, and the row of each component. Those of a staggered type share one."""
    if (system := evaluator.system) is None:
        return {"type": list(evaluator.types)}, list(range(len(evaluator.types)))
    members = system.types
    places: dict[tuple[str, str], int] = {}
    rows = []
    for name, kind in zip(system.components, system._component_types, strict=True):
        own_type = evaluator.types[kind]
        label = ", ".join(members[own_type]) if is_staggered(evaluator.models[kind]) else name
        rows.append(places.setdefault((label, own_type), len(places)))
    return {"component": [label for label, _ in places], "type": [own_type for _, own_type in places]}, rows


def _along_restoration(period: Period, blame: Blame, components: int) -> Floats:
    """``[component]``: the mean of the ``blame`` over the period, and over the course of the restoration."""
    # The outages that no single repair ends may vary in another way than the others.
    moments = period.rule(
        lambda times: np.vstack([blame(times, np.full(len(times), left)) for left in (1.0, 0.5)]), _TOLERANCE
    )
    step = max(_CELLS_AT_ONCE // components, 1)

    def mean_blame(still_failed: Floats) -> Floats:
        sums = np.zeros((len(still_failed), components))
        pairs = np.arange(len(still_failed) * len(moments.times))
        for first in range(0, len(pairs), step):
            rows, places = np.divmod(pairs[first : first + step], len(moments.times))
            np.add.at(sums, rows, (blame(moments.times[places], still_failed[rows]) * moments.weights[places]).T)
        return sums.T

    return mean_rule(mean_blame, np.array([0.0, 1.0]), _TOLERANCE).mean


def _independent_blame(evaluator: SystemEvaluator, times: Floats, still_failed: Floats) -> Floats:
    distinct, places = np.unique(times, return_inverse=True)
    failed, works = evaluator.component_probabilities(distinct, False)[..., places].swapaxes(0, 1)
    thinned = np.stack([failed * still_failed, works + failed * (1 - still_failed)], axis=1)
    diagram = evaluator.bdd_probability
    return np.asarray(failed[list(diagram.component_types)] * diagram.birnbaum(thinned))


def _grouped_blame(evaluator: SystemEvaluator) -> Blame:
    diagrams = [grouped_diagram(evaluator, event) for event in _deciding_events(evaluator)]

    def blame(times: Floats, still_failed: Floats) -> Floats:
        distinct, places = np.unique(times, return_inverse=True)
        thinned = {
            axis: _thinned(own[places], still_failed) for axis, own in precise_counts(evaluator, distinct).items()
        }
        return np.asarray([diagram.outcomes(thinned, len(times))[1] / still_failed for diagram in diagrams])

    return blame


def _thinned(counts: Floats, still_failed: Floats) -> Floats:
    """``[time, working]``, once each failed component has been restored or not."""
    thinned = np.zeros_like(counts)
    states = np.array([still_failed, 1 - still_failed])
    for working in range(counts.shape[1]):
        thinned[:, working:] += counts[:, working, None] * binomial(counts.shape[1] - 1 - working, states)
    return thinned


def _deciding_events(evaluator: SystemEvaluator) -> Iterator[BDD]:
    """For each component: the system is down, and its return alone would bring it up."""
    system, job = evaluator.system, evaluator.job
    assert system is not None
    works = system._diagram(job, reduced=True)
    for component in job.track(range(len(system.components)), len(system.components), "Shares of the downtime"):
        yield events.both(events.forced(works, [component], True, job), works.negated(), job)


def _by_signature(period: Period, evaluator: SystemEvaluator) -> Floats:
    """``[component]``, or ``[type]`` if only the signature is known."""
    failure, values = evaluator.tables(False)
    failed: list[Any] = list(np.ix_(*(np.arange(size, -1, -1) for size in evaluator.sizes)))
    # In each cell that the restoration passes through, each failed component is the next with this probability.
    chances = _passing(_mean_counts(period, evaluator), failed) / np.maximum(sum(failed), 1)
    if (system := evaluator.system) is None:
        gains = (np.insert(rise(values, failure, axis), size, 0, axis) for axis, size in enumerate(evaluator.sizes))
        return np.array([(chances * own * gain).sum() for own, gain in zip(failed, gains, strict=True)])
    kinds = system._component_types
    tables = (count_shares(event, kinds, values.ndim, evaluator.job)[0] for event in _deciding_events(evaluator))
    return np.array([(chances * table).sum() for table in tables])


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
