"""The joint distribution of the working counts of types that share a hidden variable."""

import copy
import math
from collections.abc import Callable, Sequence
from functools import cache, reduce

import numpy as np

from survsig.analysis.dependent import Factor
from survsig.components.counts import binomial
from survsig.components.independent import given_survival
from survsig.components.mixture import Cases, Mixture
from survsig.components.model import CountDistributions, Model
from survsig.components.trials import FitUse, Trials
from survsig.dependence.latent import Latent
from survsig.errors import InputError
from survsig.util.arrays import Floats, Ints

_BATCH_CELLS = 2**21


class MixedFactor(Factor):
    is_mixture = True

    def __init__(self, axes: list[int], latent: Latent, models: Sequence[Model]) -> None:
        self.axes, self._latent, self._models = axes, latent, models
        self.is_precise = all(model._is_precise for model in models)
        self.depends_on_time = any(model._depends_on_time for model in models)
        self._history: _History | None = None

    def steps(self) -> Floats:
        steps = np.concatenate([model._steps() for model in self._models]) - self._age
        return steps[steps > 0]

    @property
    def _age(self) -> float:
        return self._history.age if self._history else 0.0

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        def distribution(scores: Floats) -> Floats:
            _, (weights, probabilities) = self._cases(scores, sum(sizes))
            return _mixed_distribution(weights, probabilities, sizes)

        if self.is_precise or upper is not None:
            found = cache(lambda: np.array(list(map(distribution, self._scores(times, bool(upper))))))
            return CountDistributions.on_box(
                lambda _, rows, __: found().reshape(len(times), _cells(sizes))[rows], times, False
            )
        worst, best = (np.array([model._probabilities(times, end) for model in self._models]) for end in (False, True))
        for probabilities in worst:
            self._latent.require_exact_scores(times, probabilities)

        def counts(_: int, rows: Ints, points: Floats) -> Floats:
            probabilities = (1 - points.T[:, None]) * worst[..., rows] + points.T[:, None] * best[..., rows]
            scores = np.transpose(list(map(self._latent.scores, probabilities)))
            return np.reshape(list(map(distribution, scores)), (len(rows), _cells(sizes)))

        return CountDistributions.on_box(counts, times, *(worst != best).any(axis=1))

    def cases(self, times: Floats, size: int, upper: bool) -> Callable[[int], Cases]:
        scores = self._scores(times, upper)

        def cases_at(row: int) -> Cases:
            _, (weights, probabilities) = self._cases(scores[row], size)
            return Cases.listed(weights, [probabilities])

        return cases_at

    def failure_intensity(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        others = [size - (own == place) for own, size in enumerate(sizes)]
        scores, speeds = zip(*(self._latent.motion(model, self._age + times) for model in self._models), strict=True)
        found = np.empty((len(times), _cells(others)))
        for row, (own, speed) in enumerate(zip(np.transpose(scores), speeds[place], strict=True)):
            nodes, (weights, probabilities) = self._cases(own, sum(sizes))
            with np.errstate(divide="ignore", invalid="ignore"):
                logs = np.log(weights) + self._latent.log_slopes(own[place], nodes) + speed
                if self._history:
                    logs -= np.log(self._latent.given(self._history.scores, nodes)[place, 1].clip(min=1e-300))
                found[row] = sizes[place] * _mixed_distribution(np.exp(logs), probabilities, others)
        return found

    def aged(self, age: float, working: Sequence[int], failure_times: Sequence[Floats]) -> Factor:
        if not self.is_precise:
            raise InputError("under a frailty or a copula, the ends of a p-box do not bound the further life")
        aged = copy.copy(self)
        aged._history = _History(age, self._scores(np.array([age]), False)[0], working)
        for model, times in zip(self._models, failure_times, strict=True):
            known = times[~np.isnan(times)]
            if len(known) and (len(model._steps()) or model._probabilities(np.zeros(1), False)[0, 0]):
                raise InputError("a model that can fail at one instant cannot weigh a failure time: give None for it")
            aged._history.unseen.append(len(times) - len(known))
            aged._history.seen += self._latent.motion(model, known)[0].tolist() if len(known) else []
        return aged

    def fits(self, place: int) -> Sequence[FitUse]:
        return self._models[place]._fits()

    def in_trials(self, trials: Trials) -> Factor:
        if self._history is None:
            return MixedFactor(list(self.axes), self._latent, [model._in_trials(trials) for model in self._models])
        if any(model._fits() for model in self._models):
            raise InputError(
                "the further life under a frailty or a copula cannot carry the error of a tied type's fit: "
                "give the fit's distribution, to take it as exact"
            )
        return super().in_trials(trials)

    def _scores(self, times: Floats, upper: bool) -> Floats:
        """``[time, type]``."""
        return np.transpose([self._latent.scores_at(model, self._age + times, upper) for model in self._models])

    def _cases(self, scores: Floats, size: int) -> tuple[Floats, Mixture]:
        if (history := self._history) is None:
            nodes, weights = self._latent.nodes(scores, size)
            return nodes, Mixture(weights, self._latent.given(scores, nodes))
        every = np.concatenate([scores, history.scores, history.seen])
        nodes, weights = self._latent.nodes(every, 2 * size + sum(history.unseen) + 2 * len(history.seen))
        earlier = self._latent.given(history.scores, nodes)
        later = map(given_survival, self._latent.given(scores, nodes), earlier)
        return nodes, Mixture(history.posterior(self._latent, nodes, weights, earlier), np.array(list(later)))


class _History:
    """At this age so many of each type work, and so many more failed ``unseen``, or at the scores ``seen``."""

    def __init__(self, age: float, scores: Floats, working: Sequence[int]) -> None:
        self.age, self.scores, self._working = age, scores, working
        self.unseen: list[int] = []
        self.seen: list[float] = []

    def posterior(self, latent: Latent, nodes: Floats, prior: Floats, probabilities: Floats) -> Floats:
        from scipy.special import xlogy

        counts = np.transpose([self.unseen, self._working])[..., None]
        logs = xlogy(1, prior) + xlogy(counts, probabilities).sum(axis=(0, 1))
        logs += sum(latent.log_slopes(score, nodes) for score in self.seen)
        if not logs.max() > -600:
            raise InputError(f"the models give next to no chance to what has happened by the age {self.age:g}")
        weights: Floats = np.exp(logs - logs.max())
        return weights / float(weights.sum())


def _cells(sizes: Sequence[int]) -> int:
    return math.prod(size + 1 for size in sizes)


def _mixed_distribution(weights: Floats, probabilities: Floats, sizes: Sequence[int]) -> Floats:
    """The sum over the cases is a matrix product of the distributions of the first types and those of the rest."""
    half = min(range(len(sizes) + 1), key=lambda cut: _cells(sizes[:cut]) + _cells(sizes[cut:]))
    distribution = np.zeros((_cells(sizes[:half]), _cells(sizes[half:])))
    step = max(_BATCH_CELLS // sum(distribution.shape), 1)
    for start in range(0, len(weights), step):
        own = weights[start : start + step, None]
        distributions = [
            binomial(size, each[:, start : start + step]) for size, each in zip(sizes, probabilities, strict=True)
        ]
        distribution += reduce(_outer, distributions[:half], own).T @ reduce(
            _outer, distributions[half:], np.ones_like(own)
        )
    return distribution.ravel()


def _outer(one: Floats, other: Floats) -> Floats:
    return (one[:, :, None] * other[:, None]).reshape(len(one), -1)
