"""A posterior over the parameters of any family, held as draws."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from survsig.components.family import Family
from survsig.components.independent import cumulative_hazard, given_survival, rises_between
from survsig.components.lifetimes import as_lifetimes
from survsig.components.likelihood import log_likelihood
from survsig.components.mixture import Cases, Exposure, Mixture, SharedCause, mixed_counts
from survsig.components.model import CountDistributions, Model
from survsig.errors import InputError, warn
from survsig.numerics.tempering import tempered_draws
from survsig.util.arrays import Floats, Ints, read_only
from survsig.util.checks import flat_numbers, generator, whole_number

_LEAST_DRAWS, _LEAST_EFFECTIVE_DRAWS = 100, 50


class Posterior(Model):
    """Draws of a family's parameters, from `Posterior.fit` or any other sampler. The components share each draw.

    Each keyword is an array of draws, or one number: ``Posterior(stats.weibull_min, c=2, scale=[9.1, 10.4, 9.8])``.
    """

    _is_precise = _is_predictive = True

    def __init__(self, family: Any, /, **draws: Any) -> None:
        self._family = Family(family, draws)
        arrays = {name: flat_numbers(values, name) for name, values in draws.items()}
        lengths = {len(values) for values in arrays.values()}
        if not lengths or 0 in lengths or len(lengths - {1}) > 1:
            found = ", ".join(f"{len(values)} of {name}" for name, values in arrays.items()) or "none"
            raise InputError(f"the draws are {found}: give equally many of each parameter, or one number")
        self._draws = {name: np.broadcast_to(read_only(values), max(lengths)) for name, values in arrays.items()}
        self._weights = np.full(max(lengths), 1 / max(lengths))
        self._age = 0.0
        self._has_ties = self._family.is_discrete or bool(self._draw_probabilities(np.array([0.0, 1.0]))[0, 0].any())

    @classmethod
    def fit(cls, data: Any, family: Any, /, *, draws: int = 4000, rng: Any = None, **priors: Any) -> "Posterior":
        """Sample the posterior given any `Lifetimes`. Each keyword is a scipy distribution, or a known value."""
        from scipy import special

        lifetimes, kind = as_lifetimes(data), Family(family, priors)
        unknown = {name: prior for name, prior in priors.items() if hasattr(prior, "ppf")}
        if not unknown:
            raise InputError("no parameter has a prior: give one, as in scale=stats.lognorm(1, scale=1000)")
        known = {name: flat_numbers(value, name)[:1] for name, value in priors.items() if name not in unknown}
        if several := [name for name in known if np.size(priors[name]) != 1]:
            raise InputError(f"{several[0]}={priors[several[0]]!r:.60} must be one number or a scipy distribution")

        def parameters(scores: Floats) -> dict[str, Floats]:
            """Each parameter from its normal score, so that the sampler sees one prior on one scale."""
            tails = special.ndtr(-np.abs(scores))
            drawn = (
                np.where(score < 0, prior.ppf(tail), prior.isf(tail))
                for prior, score, tail in zip(unknown.values(), scores.T, tails.T, strict=True)
            )
            return {**known, **dict(zip(unknown, drawn, strict=True))}

        def likelihood(scores: Floats) -> Floats:
            return log_likelihood(kind, parameters(scores), lifetimes)

        scores = tempered_draws(likelihood, len(unknown), whole_number(draws, "draws", _LEAST_DRAWS), generator(rng))
        for name, score in zip(unknown, np.abs(np.median(scores, axis=0)), strict=True):
            if score > 4:
                warn(f"the data push {name} {score:.0f} standard deviations into its prior's tail: check the units")
        return cls(family, **parameters(scores))

    @property
    def draws(self) -> Mapping[str, Floats]:
        return dict(self._draws)

    def __repr__(self) -> str:
        return f"<Posterior: {len(self._weights):,} draws of {self._family.name}>"

    def _draw_probabilities(self, times: Floats) -> Floats:
        """``[state, time, draw]``."""
        probabilities = self._family.probabilities(self._age + times[:, None], self._draws)
        if self._age:
            return given_survival(probabilities, self._family.probabilities(np.full((1, 1), self._age), self._draws))
        return probabilities

    def _count_distributions(self, times: Floats) -> CountDistributions:
        found: dict[int, Floats] = {}

        def mixture_for(batch: Ints) -> Mixture:
            return Mixture(self._weights[None], self._draw_probabilities(times[batch]))

        def counts(size: int, rows: Ints, _: Floats) -> Floats:
            if size not in found:
                found[size] = mixed_counts(mixture_for, len(times), len(self._weights), size)
            return found[size][rows]

        return CountDistributions.on_box(counts, times, False)

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        reached = self._family.evaluate("sf", np.full(1, self._age), self._draws) if self._age else 1

        def mixture_for(batch: Ints) -> Mixture:
            probabilities = self._draw_probabilities(times[batch])
            densities = self._family.evaluate("pdf", self._age + times[batch, None], self._draws)
            weights = size * self._weights / np.maximum(reached, 1e-300) * np.where(probabilities[1] > 0, densities, 0)
            return Mixture(weights, probabilities)

        return mixed_counts(mixture_for, len(times), len(self._weights), size - 1)

    def _shared_cause(self) -> SharedCause:
        return _SharedDraw(self)

    def _members(self, count: int, rng: np.random.Generator) -> Sequence[Model]:
        return [self]

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        chosen = rng.integers(len(self._weights), size=(systems, 1))
        parameters = {name: values[chosen] for name, values in self._draws.items()}
        return self._family.evaluate("isf", 1 - rng.random((systems, size)), parameters).clip(min=0)

    def _sample_probabilities(self, time: float, samples: int, upper: bool, rng: np.random.Generator) -> Floats:
        chosen = rng.choice(len(self._weights), samples, p=self._weights)
        return self._draw_probabilities(np.array([time]))[:, 0, chosen]

    def _aged(self, age: float, working: int, failure_times: Floats) -> Model:
        known = failure_times[~np.isnan(failure_times)]
        failed, works = self._draw_probabilities(np.array([age]))[:, 0]
        with np.errstate(divide="ignore"):
            logs = working * np.log(works) + log_likelihood(self._family, self._draws, as_lifetimes(known))
            logs += (len(failure_times) - len(known)) * np.log(failed) if len(known) < len(failure_times) else 0
        if not np.isfinite(logs.max()):
            raise InputError(f"no draw of {self!r} allows what the components have done by the age {age:g}")
        aged, weights = copy.copy(self), np.exp(logs - logs.max())
        aged._age, aged._weights = age, weights / weights.sum()
        if (effective := 1 / (aged._weights**2).sum()) < min(_LEAST_EFFECTIVE_DRAWS, len(weights) / 10):
            warn(f"the system's own history leaves only about {effective:.0f} of the draws in play: take more draws")
        return aged


class _SharedDraw(SharedCause):
    """A case is one draw of the parameters."""

    def __init__(self, model: Posterior) -> None:
        self._model = model

    def cases(self, exposures: Sequence[Exposure]) -> Cases:
        hazards = [cumulative_hazard(self._model._draw_probabilities(own.ages)) for own in exposures]
        return Cases.listed(self._model._weights, list(map(rises_between, hazards)))
