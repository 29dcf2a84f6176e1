"""Hidden variables, given which components are independent, and the rules that integrate over them.

A *score* is a component's own probability on the variable's scale. The trapezoid rule converges geometrically for these
integrands, and each step is set by the sharpest that a cell of the distribution can be, for about twelve digits in
every cell.
"""

import math
from functools import partial

import numpy as np

from survsig.components.far_hazards import unknown_hazard
from survsig.components.independent import cumulative_hazard, probabilities_of_hazard, rises_between
from survsig.components.model import Model
from survsig.dependence.far_tail import FAR, times_of_hazards
from survsig.dependence.hazards import plain_hazards
from survsig.errors import InputError
from survsig.numerics.trapezoid import even_grid, log_gamma_rule
from survsig.util.arrays import Floats

_LEAST_VARIANCE = 1e-20
# A density is taken at this probability where the true one is 0, so that its limit is found.
_NEARLY_ZERO = 1e-200
# The score of a frailty past which that would be done.
_UNDERFLOWING_SLOPE = math.log(400)


class Latent:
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


class Gamma(Latent):
    """The logarithm of a gamma variable with mean 1, which multiplies a cumulative hazard. A score is the hazard's."""

    def __init__(self, variance: float) -> None:
        self._variance = variance if variance > _LEAST_VARIANCE else 0.0

    def nodes(self, scores: Floats, size: int) -> tuple[Floats, Floats]:
        if not self._variance:
            return np.zeros(1), np.ones(1)
        return log_gamma_rule(1 / self._variance, scores, size)

    def scores(self, probabilities: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(cumulative_hazard(probabilities))

    def given(self, scores: Floats, nodes: Floats) -> Floats:
        hazards = np.exp((scores[:, None] + nodes).clip(max=700))
        return np.stack([-np.expm1(-hazards), np.exp(-hazards)], axis=1)

    def log_slopes(self, score: float, nodes: Floats) -> Floats:
        logs = (score + nodes).clip(max=700)
        return np.asarray(logs - np.exp(logs))

    def log_stretch(self, probabilities: Floats) -> Floats:
        return np.asarray(-np.log(probabilities[1]) - self.scores(probabilities))

    def _drawn_scores(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """The scores at which components fail. In logarithms, since a gamma variable of large variance underflows."""
        scores = np.log(rng.standard_exponential((systems, size)))
        if self._variance:
            larger = rng.gamma(1 + 1 / self._variance, self._variance, (systems, 1))
            scores -= np.log(larger) - self._variance * rng.standard_exponential((systems, 1))
        return np.asarray(scores)


class HazardFactor(Gamma):
    """A frailty. The lucky few live on where the model's own survival has long underflowed."""

    def scores_at(self, model: Model, times: Floats, upper: bool) -> Floats:
        scores = super().scores_at(model, times, upper)
        if self._matters_far_out and (far := scores > FAR).any():
            if model._is_precise:
                scores[far] = model._far_log_hazards(times[far], scores[far])
            else:  # all that is known of the members is that their scores lie between these
                scores[far] = FAR if upper else np.inf
        return scores

    def hazards_at(self, model: Model, times: Floats, upper: bool) -> Floats:
        hazards = plain_hazards(model, times, upper)
        if (far := hazards > math.exp(FAR)).any():
            with np.errstate(over="ignore"):
                hazards[far] = np.exp(self.scores_at(model, times[far], upper))
        return hazards

    def scores_of_hazards(self, hazards: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(hazards)

    def rises_given(self, rises: Floats, nodes: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(self.scores_of_hazards(rises)[:, None] + nodes)

    def _drawn_hazards(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(self._drawn_scores(systems, size, rng))

    def require_exact_scores(self, times: Floats, probabilities: Floats) -> None:
        if self._matters_far_out and (far := self.scores(probabilities) > FAR).any():
            raise unknown_hazard(times[far].min())

    def threshold(self, model: Model, times: Floats) -> tuple[Floats, Floats]:
        scores = self.scores_at(model, times, False)
        is_far = (scores > _UNDERFLOWING_SLOPE) & np.isfinite(scores)
        if self._matters_far_out and is_far.any():
            raise InputError(
                f"under this Frailty some components outlive the age {times[is_far].min():g}, by which the "
                "derivatives of their model's survival have underflowed: give earlier times"
            )
        return super().threshold(model, times)

    def motion(self, model: Model, times: Floats) -> tuple[Floats, Floats]:
        scores, speeds = super().motion(model, times)
        true_scores = self.scores_at(model, times, False)
        if self._matters_far_out and (far := (true_scores > _UNDERFLOWING_SLOPE) & np.isfinite(true_scores)).any():
            # The density has underflowed too, but the score is all but straight in the logarithm of time.
            nearby = (times[far] * math.exp(step / 1000) for step in (-2, -1, 1, 2))
            slopes = np.array([1, -8, 8, -1]) @ [self.scores_at(model, own, False) for own in nearby]
            speeds[far] = np.log(slopes * 1000 / 12) - np.log(times[far])
        return np.maximum(scores, true_scores), speeds

    @property
    def _matters_far_out(self) -> bool:
        """Whether the share that outlives the hazard `FAR` is large enough for a float."""
        return self._variance > 0 and math.log1p(self._variance * math.exp(FAR)) / self._variance < 590


class Clayton(Gamma):
    """Scores that leave each component its own model: the variable acts on survival, or with ``early`` on failure."""

    def __init__(self, parameter: float, early: bool) -> None:
        super().__init__(parameter)
        self._is_early = early
        self._states = slice(None, None, -1 if early else 1)

    def scores(self, probabilities: Floats) -> Floats:
        if not self._variance:
            return super().scores(probabilities[self._states])
        scaled = self._variance * cumulative_hazard(probabilities[self._states])
        with np.errstate(divide="ignore"):
            return np.asarray(scaled + np.log(-np.expm1(-scaled)) - math.log(self._variance))

    def given(self, scores: Floats, nodes: Floats) -> Floats:
        return super().given(scores, nodes)[:, self._states]

    def log_stretch(self, probabilities: Floats) -> Floats:
        return (1 + self._variance) * cumulative_hazard(probabilities[self._states]) - self.scores(probabilities)

    def _drawn_hazards(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        scores = self._drawn_scores(systems, size, rng)
        theta = self._variance
        hazards = np.logaddexp(0, scores + math.log(theta)) / theta if theta else np.exp(scores)
        return cumulative_hazard(probabilities_of_hazard(hazards)[::-1]) if self._is_early else hazards
