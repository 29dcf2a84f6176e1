"""The joint distribution of the working counts of types that share a hidden variable."""

import copy
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np

from survsig.analysis.factor import Factor
from survsig.components.counts import working_counts
from survsig.components.independent import given_survival
from survsig.components.mixture import Cases, Mixture, cell_count, mixed_joint_counts
from survsig.components.model import CountDistributions, Member, Model
from survsig.components.trials import FitUse, Trials
from survsig.dependence.latent import Latent
from survsig.dependence.running_system import History
from survsig.errors import InputError
from survsig.util.arrays import Floats, Ints


class MixedFactor(Factor):
    is_mixture = True

    def __init__(self, axes: list[int], latent: Latent, models: Sequence[Model]) -> None:
        self.axes = axes
        self.is_precise = all(model._is_precise for model in models)
        self.depends_on_time = any(model._depends_on_time for model in models)
        self._latent = latent
        self._models = models
        self._history: History | None = None

    @property
    def _age(self) -> float:
        return self._history.age if self._history else 0.0

    def steps(self) -> Floats:
        steps = np.concatenate([model._steps() for model in self._models]) - self._age
        return steps[steps > 0]

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        def at_scores(scores: Floats) -> Floats:
            found = [mixed_joint_counts(self._mixture(own, sum(sizes))[1], sizes) for own in scores]
            return np.reshape(found, (len(scores), cell_count(sizes)))

        if self.is_precise or upper is not None:
            found = cache(lambda: at_scores(self._scores(times, bool(upper))))
            return CountDistributions.on_box(lambda _, rows, __: found()[rows], times, False)
        worst = np.array([model._probabilities(times, False) for model in self._models])
        best = np.array([model._probabilities(times, True) for model in self._models])
        for probabilities in worst:
            self._latent.require_exact_scores(times, probabilities)

        def counts(_: int, rows: Ints, points: Floats) -> Floats:
            shares = points.T[:, None]
            probabilities = (1 - shares) * worst[..., rows] + shares * best[..., rows]
            return at_scores(np.transpose(list(map(self._latent.scores, probabilities))))

        return CountDistributions.on_box(counts, times, *(worst != best).any(axis=1))

    def cases(self, times: Floats, size: int, upper: bool) -> Callable[[int], Cases]:
        scores = self._scores(times, upper)

        def cases_at(row: int) -> Cases:
            _, mixture = self._mixture(scores[row], size)
            return Cases.listed(mixture.weights, [mixture.probabilities])

        return cases_at

    def failure_intensity(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        others = [size - (own == place) for own, size in enumerate(sizes)]
        scores, speeds = zip(*(self._latent.motion(model, self._age + times) for model in self._models), strict=True)
        return sizes[place] * self._crossing_rates(np.transpose(scores), speeds[place], others, place)

    def others_at_threshold(self, times: Floats, sizes: Sequence[int], place: int) -> Floats:
        scores = self._scores(times, False)
        scores[:, place], log_stretch = self._latent.threshold(self._models[place], times)
        return self._crossing_rates(scores, log_stretch, sizes, place)

    def _crossing_rates(self, scores: Floats, log_speeds: Floats, others: Sequence[int], place: int) -> Floats:
        """``[time, cell of the others]``: the rate at which one component fails, if its score moves so fast."""
        found = np.empty((len(scores), cell_count(others)))
        for row, (own, log_speed) in enumerate(zip(scores, log_speeds, strict=True)):
            nodes, (weights, probabilities) = self._mixture(own, sum(others) + 1)
            with np.errstate(divide="ignore", invalid="ignore"):
                logs = np.log(weights) + self._latent.log_slopes(own[place], nodes) + log_speed
                if self._history:
                    logs -= np.log(self._latent.given(self._history.scores, nodes)[place, 1].clip(min=1e-300))
                found[row] = mixed_joint_counts(Mixture(np.exp(logs), probabilities), others)
        return found

    def parameter_slopes(self, times: Floats, place: int) -> dict[str, CountDistributions]:
        if not self.is_precise:
            raise InputError(
                "under a frailty or a copula, the ends of a p-box do not bound a derivative: give one of its members"
            )
        return self._models[place]._parameter_slopes(times)

    def at_middle(self, place: int) -> Factor:
        models = list(self._models)
        if not models[place]._is_precise:
            models[place] = Member(models[place], 0.5)
        return MixedFactor(list(self.axes), self._latent, models)

    def count_sampler(
        self, times: Floats, sizes: Sequence[int], rng: np.random.Generator
    ) -> Callable[[int], list[Ints]]:
        if self._history:
            return super().count_sampler(times, sizes, rng)
        met = [[self._latent.hazards_at(model, times, upper) for upper in (False, True)] for model in self._models]

        def draw(systems: int) -> list[Ints]:
            pairs = zip(self._withstood(systems, sizes, rng), met, strict=True)
            return [np.array([working_counts(withstood, own) for own in ends]) for withstood, ends in pairs]

        return draw

    def life_bounds(self, systems: int, sizes: Sequence[int], rng: np.random.Generator) -> list[Floats]:
        assert self._history is None
        found = []
        for model, withstood in zip(self._models, self._withstood(systems, sizes, rng), strict=True):
            shortest = self._latent.lives(model, withstood.ravel(), False)
            longest = shortest if model._is_precise else self._latent.lives(model, withstood.ravel(), True)
            found.append(np.reshape([shortest, longest], (2, *withstood.shape)))
        return found

    def _withstood(self, systems: int, sizes: Sequence[int], rng: np.random.Generator) -> list[Floats]:
        return np.split(self._latent.withstood(systems, sum(sizes), rng), np.cumsum(sizes)[:-1], axis=1)

    def aged(self, age: float, working: Sequence[int], failure_times: Sequence[Floats]) -> Factor:
        if not self.is_precise:
            raise InputError("under a frailty or a copula, the ends of a p-box do not bound the further life")
        aged = copy.copy(self)
        aged._history = History(self._latent, self._models, age, working, failure_times)
        return aged

    def fits(self, place: int) -> Sequence[FitUse]:
        return self._models[place]._fits()

    def in_trials(self, trials: Trials) -> Factor:
        if self._history is None:
            return MixedFactor(list(self.axes), self._latent, [model._in_trials(trials) for model in self._models])
        if any(model._fits() for model in self._models):
            raise InputError(
                "the further life under a frailty or a copula cannot carry the error of a dependent type's fit: "
                "give the fit's distribution, to take it as exact"
            )
        return super().in_trials(trials)

    def _scores(self, times: Floats, upper: bool) -> Floats:
        """``[time, type]``."""
        return np.transpose([self._latent.scores_at(model, self._age + times, upper) for model in self._models])

    def _mixture(self, scores: Floats, size: int) -> tuple[Floats, Mixture]:
        """The nodes of the hidden variable at one time, and the types' probabilities at each."""
        history = self._history
        if history is None:
            nodes, weights = self._latent.nodes(scores, size)
            return nodes, Mixture(weights, self._latent.given(scores, nodes))
        every = np.concatenate([scores, history.scores, history.seen])
        nodes, weights = self._latent.nodes(every, 2 * size + sum(history.unseen) + 2 * len(history.seen))
        earlier = self._latent.given(history.scores, nodes)
        later = np.array(list(map(given_survival, self._latent.given(scores, nodes), earlier)))
        return nodes, Mixture(history.posterior(nodes, weights, earlier), later)
