"""Carry the error of fitted models to the system: weigh it under each of many draws, and take a quantile.

Fits to different data are drawn independently. Types that rest on the same data share their draws. With one fit, the
quantile at the limit's own tail is exact. With several that back each other up it would be too hopeful, so the tail is
narrowed; docs/fits.md gives the method, and benchmarks/confidence.py checks it.
"""

import time
from collections.abc import Callable

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.components.trials import Trials
from survsig.numerics.even_draws import draw_count, place_of, tail_limit, tail_rank
from survsig.numerics.mean_limits import ranked_mean
from survsig.util.arrays import Floats, Ints

_TRIALS_AT_ONCE, _CELLS_AT_ONCE = 2**16, 2**22
# The first draws are spread evenly by themselves, and are enough to find the bias.
_PILOT_DRAWS = 256
# Draws that others bound need no weighing. Finding them pays for a few fits, where a trial takes this long.
_MOST_FITS_SEARCHED, _SECONDS_WORTH_A_SEARCH, _DRAWS_A_ROUND = 4, 1e-5, 24


class FittedLimit:
    """One confidence limit of an evaluator with fitted models: the upper, or the lower.

    Within it, a *score* is the log-odds of the system's state that grows towards this limit.
    """

    def __init__(self, evaluator: Evaluator, tail: float, upper: bool) -> None:
        self._evaluator, self._tail, self._upper, self._count = evaluator, tail, upper, draw_count(tail)
        self._sign = 1 if upper else -1
        self._uses = list({use.key: use for use in evaluator.fits}.values())
        # In an order of their own, so that the limits do not depend on that of the types.
        self._evidence = sorted({use.fit._evidence for use in self._uses})
        self._choose_draws(optimistic=upper)
        self._seconds_a_trial = 0.0

    def _choose_draws(self, optimistic: bool) -> None:
        fits, place = len(self._evidence), self._evidence.index
        self._draws = [
            fit._error.even_draws(self._tail, optimistic, place(fit._evidence), fits) for fit, *_ in self._uses
        ]

    def probabilities(self, times: Floats) -> Floats:
        """``[state, time]``."""
        from scipy.special import expit

        step = max(_TRIALS_AT_ONCE // self._count, 1)
        batches = [times[start : start + step] for start in range(0, len(times), step)]
        if not self._evaluator.is_monotone:
            scores = list(map(self._scores_of_either_sense, batches))
        elif len(self._uses) == 1 and self._evaluator.looks_at_one_time:
            # The system is at its limit under the draw that puts a component at its own.
            chosen = [self._at_rank(self._strengths(batch), tail_rank(self._tail)) for batch in batches]
            return self._outcomes(times, np.hstack([np.empty((1, 0), np.int64), *chosen]))
        else:
            tracked = self._evaluator.job.again().track(batches, len(batches), "Confidence limits")
            scores = list(map(self._scores_of_several, tracked))
        log_odds = self._sign * np.concatenate([np.empty(0), *scores])
        return np.array([expit(-log_odds), expit(log_odds)])

    def mean_life(self, median_life: float) -> float:
        """The tail is narrowed as for the curve at the median life."""
        rank = tail_rank(self._tail)
        if len(self._uses) > 1 and median_life < np.inf:
            moment = np.array([median_life])
            rank = max(int(self._narrowed_ranks(moment, self._strengths(moment))[0]), 1)
        return ranked_mean(lambda times: self._every_draw(times)[1], median_life, place_of(rank, self._upper))

    def _scores_of_either_sense(self, times: Floats) -> Floats:
        """Where a repair can fail the system, its worst case may be a component's best."""
        found = []
        for optimistic in (not self._upper, self._upper):
            self._choose_draws(optimistic)
            found.append(tail_limit(self._scores(self._every_draw(times)), self._tail, upper=True))
        return np.maximum(*found)

    def _scores_of_several(self, times: Floats) -> Floats:
        strengths = self._strengths(times)
        ranks = np.full(len(times), tail_rank(self._tail))
        if len(self._uses) > 1:
            ranks = self._narrowed_ranks(times, strengths)
        is_searchable = len(self._uses) <= _MOST_FITS_SEARCHED and self._evaluator.looks_at_one_time
        if is_searchable and self._seconds_a_trial > _SECONDS_WORTH_A_SEARCH:
            scores = np.array(list(map(self._searched, times, strengths.swapaxes(0, 1), ranks.clip(min=1))))
        else:
            every = np.sort(self._scores(self._every_draw(times)))
            scores = every[np.arange(len(times)), -ranks.clip(min=1)]
        if (is_beyond := ranks < 1).any():  # of all the draws, so every fit goes to its own limit at once
            corners = self._at_rank(strengths[:, is_beyond], tail_rank(self._tail))
            scores[is_beyond] = np.maximum(scores[is_beyond], self._scores(self._outcomes(times[is_beyond], corners)))
        return scores

    def _narrowed_ranks(self, times: Floats, strengths: Floats) -> Ints:
        """For each time, the rank of the draw that is the limit.

        Any fit that can pass the system by itself takes a share of the tail, as far as its failures are few. And the
        draws lie to one side of the system with every fit at its median, which Efron's (1982) correction undoes.
        """
        from scipy.special import ndtr, ndtri

        medians, fits = self._at_rank(strengths, self._count // 2), len(self._uses)
        # The first case has all at their medians. Each further one has one fit as far from this limit as it gets.
        cases = np.repeat(medians[:, None], fits + 1, axis=1)
        cases[np.arange(fits), np.arange(fits) + 1] = strengths.argmin(axis=2)
        outcomes = self._outcomes(np.tile(times, fits + 1), cases.reshape(fits, -1)).reshape(2, fits + 1, -1)
        feared = outcomes[int(self._upper)]
        decisive = (1 - feared[1:] / np.where(feared[0] > 0, feared[0], np.inf)).sum(axis=0) * (feared[0] > 0)
        sharers = 1 + (decisive - 1).clip(min=0) * max(use.fit._error.scarcity for use in self._uses)

        start = time.perf_counter()  # the clock only chooses between two ways to the same number
        pilot = self._scores(self._every_draw(times, _PILOT_DRAWS))
        self._seconds_a_trial = (time.perf_counter() - start) / pilot.size
        below = (pilot < self._scores(outcomes[:, 0])[:, None]).mean(axis=1)
        bias = ndtri(below.clip(0.5, 1 - 1 / _PILOT_DRAWS))
        tails = ndtr(ndtri(self._tail / sharers) - 2 * bias)
        return np.asarray(np.floor(self._count * tails + 0.5), np.int64)

    def _searched(self, moment: float, strengths: Floats, rank: int) -> float:
        def scores(chosen: Ints) -> Floats:
            return self._scores(self._outcomes(np.full(len(chosen), moment), chosen[None]))

        return _ranked_score(strengths, scores, rank)

    def _strengths(self, times: Floats) -> Floats:
        """``[use, time, draw]``: numbers with which the score grows."""
        pairs = zip(self._uses, self._draws, strict=True)
        return -self._sign * np.array([use.log_hazards(draws, times[:, None]) for use, draws in pairs])

    def _at_rank(self, strengths: Floats, rank: int) -> Ints:
        """``[use, time]``: the draw at this rank from the top."""
        return np.argpartition(strengths, -rank)[..., -rank]

    def _scores(self, outcomes: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(self._sign * (np.log(outcomes[1]) - np.log(outcomes[0])))

    def _every_draw(self, times: Floats, count: int | None = None) -> Floats:
        """``[state, time, draw]``, for the first ``count`` draws."""
        count = count or self._count
        outcomes = self._outcomes(times.repeat(count), np.tile(np.arange(count), len(times))[None])
        return outcomes.reshape(2, len(times), count)

    def _outcomes(self, times: Floats, chosen: Ints) -> Floats:
        """``[state, trial]``, under the draws ``chosen[use, trial]``. One row of those serves all uses."""
        outcomes, chosen = np.empty((2, len(times))), np.broadcast_to(chosen, (len(self._uses), len(times)))
        step = max(min(_TRIALS_AT_ONCE, _CELLS_AT_ONCE // len(self._evaluator.models_in_use())), 1)
        for batch in (slice(start, start + step) for start in range(0, len(times), step)):
            taken = zip(self._uses, self._draws, chosen[:, batch], strict=True)
            trials = Trials(times[batch], {use.key: draws.taken(own) for use, draws, own in taken})
            outcomes[:, batch] = self._evaluator.in_trials(trials).probabilities(trials.numbers, self._upper)
        return outcomes


def _ranked_score(points: Floats, scores: Callable[[Ints], Floats], rank: int) -> float:
    """The score at this rank from the top, among ``points[coordinate, point]``. Scores rise with each coordinate."""
    low, high = np.full(points.shape[1], -np.inf), np.full(points.shape[1], np.inf)
    while True:
        least, most = (np.partition(bounds, -rank)[-rank] for bounds in (low, high))
        undecided = np.flatnonzero((low < high) & (high > least) & (low < most))
        if not len(undecided):
            return float(least)
        chosen = undecided[:_DRAWS_A_ROUND]
        found, others, own = scores(chosen), points[:, None, undecided], points[:, chosen, None]
        floors = np.where((others >= own).all(axis=0), found[:, None], -np.inf).max(axis=0)
        ceilings = np.where((others <= own).all(axis=0), found[:, None], np.inf).min(axis=0)
        low[undecided], high[undecided] = np.maximum(low[undecided], floors), np.minimum(high[undecided], ceilings)
        low[chosen] = high[chosen] = found
