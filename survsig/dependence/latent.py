"""Hidden variables, given which components are independent, and the rules that integrate over them.

A *score* is a component's own probability on the variable's scale. The trapezoid rule converges geometrically for these
integrands, and each step is set by the sharpest that a cell of the distribution can be, for about twelve digits in
every cell.
"""

import math
from functools import partial

import numpy as np

from survsig.components.independent import cumulative_hazard, probabilities_of_hazard, rises_between
from survsig.components.model import Model
from survsig.dependence.far_tail import FAR, times_of_hazards
from survsig.dependence.hazards import plain_hazards
from survsig.numerics.trapezoid import even_grid
from survsig.util.arrays import Floats

# A density is taken at this probability where the true one is 0, so that its limit is found.
_NEARLY_ZERO = 1e-200


class Latent:
    # Each component keeps its own model. Otherwise the variable multiplies the hazard of that model.
    keeps_margins = True

    def nodes(self, scores: Floats, size: int) -> tuple[Floats, Floats]:
        """Values of the variable and their weights, for so many components with these scores."""
        raise NotImplementedError

    def scores(self, probabilities: Floats) -> Floats:
        raise NotImplementedError

    def given(self, scores: Floats, nodes: Floats) -> Floats:
        """``[score, state, node]``."""
        raise NotImplementedError

    def log_slopes(self, score: float, nodes: Floats) -> Floats:
        """How fast the probabilities `given` each node change with the score."""
        raise NotImplementedError

    def log_stretch(self, probabilities: Floats) -> Floats:
        """How fast the score changes with the probability."""
        raise NotImplementedError

    def _drawn_hazards(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        raise NotImplementedError

    def withstood(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """``[system, component]``: draws of the cumulative hazard of its own model at which each fails."""
        return self._drawn_hazards(systems, size, rng).clip(np.finfo(float).tiny, np.finfo(float).max)

    def lives(self, model: Model, withstood: Floats, upper: bool) -> Floats:
        """The times at which the model's cumulative hazard reaches each of these."""
        lives = np.empty(len(withstood))
        # The model's own inverse is quicker than a search, but takes a survival probability that has not underflowed.
        is_near = (withstood < math.exp(FAR)) & model._is_precise
        lives[is_near] = model._lives(np.exp(-withstood[is_near]))
        hazards_at = partial(self.hazards_at, model, upper=upper)
        lives[~is_near] = times_of_hazards(hazards_at, withstood[~is_near], is_smooth=model._has_far_hazards)
        return lives

    def threshold(self, model: Model, times: Floats) -> tuple[Floats, Floats]:
        """The scores, and the `log_stretch` there."""
        probabilities = model._probabilities(times, False).clip(min=_NEARLY_ZERO)
        return self.scores(probabilities), self.log_stretch(probabilities)

    def scores_of_hazards(self, hazards: Floats) -> Floats:
        return self.scores(probabilities_of_hazard(hazards))

    def rises_given(self, rises: Floats, nodes: Floats) -> Floats:
        """``[moment, node]``: the hazard added on the way to each moment, from that of the component's own model."""
        probabilities = self.given(self.scores_of_hazards(rises.cumsum()), nodes)
        return rises_between(cumulative_hazard(probabilities.swapaxes(0, 1)))

    def scores_at(self, model: Model, times: Floats, upper: bool) -> Floats:
        return self.scores(model._probabilities(times, upper))

    def hazards_at(self, model: Model, times: Floats, upper: bool) -> Floats:
        """The model's own cumulative hazard, as far into its tail as matters."""
        return plain_hazards(model, times, upper)

    def require_exact_scores(self, times: Floats, probabilities: Floats) -> None:
        """Refuse where the `scores` of these probabilities would not be the true ones."""

    def motion(self, model: Model, times: Floats) -> tuple[Floats, Floats]:
        """The scores, and the logarithm of their speed in time."""
        scores, log_stretch = Latent.threshold(self, model, times)
        density = model._density(times)
        with np.errstate(divide="ignore"):
            log_density = np.log(np.where(np.isinf(density), np.nan, density))
            return scores, log_density + log_stretch


class Normal(Latent):
    def __init__(self, correlation: float) -> None:
        self._common = math.sqrt(correlation)
        self._own = math.sqrt(1 - correlation)

    def nodes(self, scores: Floats, size: int) -> tuple[Floats, Floats]:
        nodes = even_grid(-38.5, 38.5, 0.75 / math.sqrt(1 + size * (self._common / self._own) ** 2))
        weights = np.exp(-(nodes**2) / 2)
        return nodes, weights / weights.sum()

    def scores(self, probabilities: Floats) -> Floats:
        from scipy.special import ndtri

        return np.asarray(np.where(probabilities[0] < 0.5, ndtri(probabilities[0]), -ndtri(probabilities[1])))

    def given(self, scores: Floats, nodes: Floats) -> Floats:
        from scipy.special import ndtr

        own = (scores[:, None] - self._common * nodes) / self._own
        return np.stack([ndtr(own), ndtr(-own)], axis=1)

    def log_slopes(self, score: float, nodes: Floats) -> Floats:
        return -(((score - self._common * nodes) / self._own) ** 2) / 2 - math.log(self._own)

    def log_stretch(self, probabilities: Floats) -> Floats:
        return self.scores(probabilities) ** 2 / 2

    def _drawn_hazards(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        from scipy.special import log_ndtr

        common = rng.standard_normal((systems, 1))
        own = rng.standard_normal((systems, size))
        return np.asarray(-log_ndtr(self._common * common + self._own * own))
