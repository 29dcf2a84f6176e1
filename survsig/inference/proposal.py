"""A mixture of Student's t distributions that imitates a posterior, for a chain to propose from."""

import numpy as np

from survsig.util.arrays import Floats

_FREEDOM = 6
_ROUNDS = 20
_DRAWS_PER_PART_AND_DIMENSION = 30
_MOST_PARTS = 10
# A widened copy of the whole cloud, and one as wide as the prior, keep every importance weight bounded.
_SHARES_OF_GUARDS = (0.05, 0.02)


class Proposal:
    """Fitted to weighted ``draws[draw, dimension]`` by the EM algorithm."""

    def __init__(self, draws: Floats, weights: Floats, rng: np.random.Generator) -> None:
        from scipy import special

        weights = weights / weights.sum()
        dimensions = draws.shape[1]
        effective = 1 / (weights**2).sum()
        centre = weights @ draws
        spread = (draws - centre).T * weights @ (draws - centre) + 1e-14 * np.eye(dimensions)
        affordable = int(effective / (_DRAWS_PER_PART_AND_DIMENSION * dimensions))
        parts = max(min(affordable, 3 * dimensions - 1, _MOST_PARTS), 1)
        self._set(np.ones(parts), rng.choice(draws, parts, p=weights), np.array([spread / parts] * parts))
        for _ in range(_ROUNDS):
            shares = special.softmax(-self._distances(draws) / 2 + self._log_heights[:, None], axis=0) * weights
            totals = shares.sum(axis=1) + 1e-300
            centres = shares @ draws / totals[:, None]
            offsets = draws - centres[:, None]
            # A little of the whole cloud's spread keeps a part from collapsing onto a few draws.
            scatter = (offsets * shares[..., None]).transpose(0, 2, 1) @ offsets + spread / (parts * effective)
            self._set(totals, centres, scatter / (totals + 1 / effective)[:, None, None])
        self._set(
            np.append(totals * (1 - sum(_SHARES_OF_GUARDS)), _SHARES_OF_GUARDS),
            np.vstack([self._centres, centre, np.zeros(dimensions)]),
            np.concatenate([self._roots @ self._roots.transpose(0, 2, 1), [4 * spread, np.eye(dimensions)]]),
        )

    def _set(self, shares: Floats, centres: Floats, spreads: Floats) -> None:
        self._shares = shares / shares.sum()
        self._centres = centres
        self._roots = np.linalg.cholesky(spreads)
        self._log_heights = np.log(self._shares) - np.log(self._roots.diagonal(axis1=1, axis2=2)).sum(axis=1)

    def _distances(self, draws: Floats) -> Floats:
        """``[part, draw]``, squared."""
        standard = (draws - self._centres[:, None]) @ np.linalg.inv(self._roots).transpose(0, 2, 1)
        return np.asarray((standard**2).sum(axis=2))

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        parts = rng.choice(len(self._shares), count, p=self._shares)
        steps = rng.standard_normal((count, self._centres.shape[1]))
        steps *= np.sqrt(_FREEDOM / rng.chisquare(_FREEDOM, (count, 1)))
        return np.asarray(self._centres[parts] + np.einsum("dij,dj->di", self._roots[parts], steps))

    def log_density(self, draws: Floats) -> Floats:
        """Up to a constant."""
        from scipy import special

        falls = (_FREEDOM + draws.shape[1]) / 2 * np.log1p(self._distances(draws) / _FREEDOM)
        return np.asarray(special.logsumexp(self._log_heights[:, None] - falls, axis=0))
