"""Draw from a posterior by sequential Monte Carlo (Del Moral, Doucet and Jasra, 2006).

Draws from a standard normal prior are weighted by ever higher powers of the likelihood, resampled and moved. That
needs no starting point, step size or burn-in from the user.
"""

from collections.abc import Callable

import numpy as np

from survsig.errors import InputError
from survsig.util.arrays import Floats

_KEPT_SHARE = 0.6
_MOVES = 3
_LAST_MOVES = 8
_PROPOSAL_FREEDOM = 6
_LEAST_POSSIBLE_DRAWS = 20


def tempered_draws(
    log_likelihood: Callable[[Floats], Floats], dimensions: int, count: int, rng: np.random.Generator
) -> Floats:
    """``[draw, dimension]``."""
    draws = rng.standard_normal((count, dimensions))
    scores = log_likelihood(draws)
    remaining = 1.0
    if np.isfinite(scores).sum() < _LEAST_POSSIBLE_DRAWS:
        raise InputError("the data are impossible under nearly all of the prior: check the units, or widen the priors")
    while remaining > 0:
        step = _largest_step(scores[np.isfinite(scores)], remaining)
        remaining -= step
        shares = np.cumsum(np.exp(step * (scores - scores.max())))
        kept = np.searchsorted(shares, (np.arange(count) + rng.random()) * shares[-1] / count, side="right")
        draws = draws[kept.clip(max=count - 1)]
        scores = scores[kept.clip(max=count - 1)]
        for _ in range(_MOVES if remaining > 0 else _LAST_MOVES):
            for propose in (_from_fitted_t, _by_differences):
                proposed, log_odds = propose(draws, rng)
                proposed_scores = log_likelihood(proposed)
                log_odds += (1 - remaining) * (proposed_scores - scores) + (draws**2 - proposed**2).sum(axis=1) / 2
                accepted = -rng.standard_exponential(count) < log_odds
                draws[accepted] = proposed[accepted]
                scores[accepted] = proposed_scores[accepted]
    return draws


def _largest_step(scores: Floats, step: float) -> float:
    while True:
        weights = np.exp(step * (scores - scores.max()))
        if weights.sum() ** 2 >= _KEPT_SHARE * len(scores) * (weights**2).sum():
            return step
        step /= 1.3


def _from_fitted_t(draws: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    from scipy import stats

    fitted = stats.multivariate_t(draws.mean(axis=0), np.cov(draws.T), df=_PROPOSAL_FREEDOM, allow_singular=True)
    proposed = np.reshape(fitted.rvs(len(draws), random_state=rng), draws.shape)
    return proposed, np.asarray(fitted.logpdf(draws) - fitted.logpdf(proposed))


def _by_differences(draws: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Short steps along the cloud follow a curved ridge that a fitted ellipse cannot."""
    differences = rng.permutation(draws) - rng.permutation(draws)
    return draws + differences * 10 ** rng.uniform(-1.5, 0, (len(draws), 1)), np.zeros(len(draws))
