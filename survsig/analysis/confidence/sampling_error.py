"""Confidence limits for a curve whose signature was sampled.

Each replication gives a whole curve of its own, and the estimate is their mean. The limits are Gaffke's (2005) for
the mean of a bounded variable: the sample gets one more member at the end of the range, and is weighted at random.
A beta distribution with the same two moments stands in for the weighted mean. For a single cell that is exact, and
gives the limits of Clopper and Pearson.
"""

import numpy as np

from survsig.analysis.contraction import contracted
from survsig.analysis.evaluator import Evaluator
from survsig.engine.sampling.tally import Tally
from survsig.errors import warn
from survsig.signature.sampling.signature import SampledSignature
from survsig.util.arrays import Floats
from survsig.util.checks import DEFAULT_LEVEL, tail_of

_NUMBERS_AT_ONCE = 2**22
# A replication's probability of working is 1 less that of failing, and is lost in rounding if its range is narrower.
_LEAST_RANGE_BY_SUBTRACTION = 1e-9
# Of so many failures or fewer, the upper limit may be so many times the estimate; it is, with fewer than three.
_RARE_FAILURES, _UNFOUNDED = 10, 3
_NORMAL_LIMIT = 1.96


def sampled_bounds(
    evaluator: Evaluator, times: Floats, bounds: Floats, tail: float, models_end: bool | None = None
) -> Floats:
    """``bounds[end, state, time]``, widened by the error of sampling if there is any.

    Each end has the models at that end of theirs, unless ``models_end`` says which both have.
    """
    binary, signature = evaluator.binary, _sampled_signature(evaluator)
    if binary is None or signature is None:
        return bounds
    tally, widened = signature._run.tally, np.empty_like(bounds)
    step = max(_NUMBERS_AT_ONCE // (tally.kept.nnz + tally.kept.shape[0] + sum(tally.grid.shape)), 1)
    curves = _ReplicationCurves(tally)
    for batch in (slice(start, start + step) for start in range(0, len(times), step)):
        for end in range(2):
            if end == 0 or not evaluator.is_precise:
                estimate = bounds[end, :, batch]
                weights = binary.count_weights(times[batch], end == 1 if models_end is None else models_end)
                state, every = (estimate[1] < estimate[0]).astype(int), np.arange(estimate.shape[1])
                low, high = _sure_range(signature, weights, len(every))[:, state, every]
                span = np.maximum(high - low, np.finfo(float).tiny)
                members = np.empty((0, len(every))) if weights is None else curves.failed(weights)
                members = (np.abs(state - members) - low).clip(0, span) / span
                mean = (estimate[state, every] - low).clip(0, span) / span
                is_lost = (state == 1) & (span < _LEAST_RANGE_BY_SUBTRACTION)
            share = _limit(mean, members, is_lost, tally.samples, state == end, tail)
            limit = estimate[state, every] + (high - low) * (share - mean)
            limit = np.where(share < mean / 2, low + (high - low) * share, limit)
            widened[end, :, batch] = np.where(state == 0, [limit, 1 - limit], [1 - limit, limit])
    return widened


def question_unseen_failures(evaluator: Evaluator, times: Floats) -> None:
    """Warn where the estimate is no guide, since the failures that make up the truth were too rare to be sampled."""
    if (signature := _sampled_signature(evaluator)) is None:
        return
    bounds = evaluator.bounds(times)
    is_rare = bounds[0, 0] < _RARE_FAILURES / signature.samples
    times, bounds = times[is_rare], bounds[:, :, is_rare]
    limits = sampled_bounds(evaluator, times, bounds, tail_of(DEFAULT_LEVEL))[0, 0]
    if not (is_unfounded := limits > _UNFOUNDED * bounds[0, 0]).any():
        return
    last = np.flatnonzero(is_unfounded)[times[is_unfounded].argmax()]
    others = f" and {is_unfounded.sum() - 1} earlier ones" if is_unfounded.sum() > 1 else ""
    warn(
        f"at time {times[last]:g}{others}, the estimate rests on failures that {signature.samples:,} samples never or "
        f"hardly saw: failure is put at {bounds[0, 0, last]:.2g}, and may be as likely as {limits[last]:.2g}. Go by "
        "the confidence band, take more samples, or use method='bounds' on the system"
    )


def sampling_deviations(evaluator: Evaluator, times: Floats) -> Floats:
    """``[end, time]``: standard errors that stretch to the 95% limits of a sampled signature. Any other has none."""
    if _sampled_signature(evaluator) is None:
        return np.zeros((2, len(times)))
    deviations = []
    for upper in (False, True):
        estimates = np.array([evaluator.probabilities(times, upper)] * 2)
        gaps = np.abs(sampled_bounds(evaluator, times, estimates, tail_of(DEFAULT_LEVEL), upper) - estimates)
        deviations.append(np.where(estimates[:, 0] < 0.5, gaps[:, 0], gaps[:, 1]).max(axis=0) / _NORMAL_LIMIT)
    return np.array(deviations)


def _sampled_signature(evaluator: Evaluator) -> SampledSignature | None:
    signature = None if evaluator.binary is None else evaluator.binary.given_signature
    return signature if isinstance(signature, SampledSignature) else None


class _ReplicationCurves:
    def __init__(self, tally: Tally) -> None:
        from scipy.sparse import csr_array

        cells, places = np.unique(tally.kept.indices, return_inverse=True)
        self._steps = csr_array((tally.kept.data, places, tally.kept.indptr), (tally.kept.shape[0], len(cells)))
        self._counts, self._plane = np.unravel_index(cells, tally.grid.shape), tally.grid.plane

    def failed(self, weights: list[Floats]) -> Floats:
        """``[replication, time]``."""
        product = np.ones((self._steps.shape[1], len(weights[0])))
        for axis, (weight, counts) in enumerate(zip(weights, self._counts, strict=True)):
            product *= (weight.cumsum(axis=1) if axis in self._plane else weight).T[counts]
        return np.asarray(self._steps @ product)


def _sure_range(signature: SampledSignature, weights: list[Floats] | None, times: int) -> Floats:
    """``[lowest or highest, state, time]``, from the cells of a single state, which are exact."""
    if weights is None:
        return np.broadcast_to(np.array([0.0, 1.0])[:, None, None], (2, 2, times))
    # Along each axis: none working, some, and all. A type of no components has only the last.
    classes = [np.column_stack([w[:, :-1][:, :1].sum(1), w[:, 1:-1].sum(1), w[:, -1]]) for w in weights]
    kept = [[0, 2] if size < 2 else [0, 1, 2] for size in signature.sizes]
    classes = [own[:, places] for own, places in zip(classes, kept, strict=True)]
    failure_at = []
    for is_worst in (False, True):
        corners = ([0, 0 if is_worst else size, size] for size in signature.sizes)
        table = signature.failure[np.ix_(*(np.take(own, places) for own, places in zip(corners, kept, strict=True)))]
        for axis, places in enumerate(kept if not signature.is_monotone else ()):
            np.moveaxis(table, axis, 0)[1 : len(places) - 1] = is_worst
        failure_at.append(table)
    best, worst = failure_at
    ends = ((best, 1 - worst), (worst, 1 - best))
    return np.array([[contracted(table, classes)[:, 0] for table in end] for end in ends])


def _limit(mean: Floats, members: Floats, is_lost: Floats, samples: int, is_upper: Floats, tail: float) -> Floats:
    """For variables from 0 to 1, of which ``members`` are all the samples or only the first."""
    from scipy.special import betainccinv, betaincinv

    added = [is_upper] if len(members) == samples else [is_upper, 1 - is_upper]
    members = np.vstack([members, *added])
    centre = members.mean(axis=0)
    spread = members.var(axis=0) / np.maximum(centre * (1 - centre), np.finfo(float).tiny)
    strength = (samples + 2) / np.where(is_lost, 1, spread.clip(1e-9, 1)) - 1
    a, b = np.array([samples * mean + is_upper, samples * (1 - mean) + 1 - is_upper]) * strength / (samples + 1)
    upper, lower = np.fmax(betainccinv(a, b, tail), mean), np.fmin(betaincinv(a, b, tail), mean)
    return np.where(is_upper, upper, np.where(a > 1e-3, lower, 0))
