"""A hidden gamma variable: a frailty, and the Clayton copulas."""

import math

import numpy as np

from survsig.components.far_hazards import unknown_hazard
from survsig.components.independent import cumulative_hazard, probabilities_of_hazard
from survsig.components.model import Model
from survsig.dependence.far_tail import FAR
from survsig.dependence.hazards import plain_hazards
from survsig.dependence.latent import Latent
from survsig.errors import InputError
from survsig.numerics.trapezoid import log_gamma_rule
from survsig.util.arrays import Floats

_LEAST_VARIANCE = 1e-20
# The score of a frailty past which its model's density is too small to rely on.
_UNDERFLOWING_SLOPE = math.log(400)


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

    keeps_margins = False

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
