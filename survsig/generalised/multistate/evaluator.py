"""The evaluator of a multi-state system or signature: it works while it is in a given state or a higher one."""

import copy
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.analysis.monte_carlo import Averages, batch_sizes
from survsig.components.counts import summing_to_one
from survsig.components.model import Model
from survsig.components.trials import Trials
from survsig.dependence.frailty_copula import hidden_variables
from survsig.dependence.hazards import Exposure, rises_to_states, state_probabilities
from survsig.dependence.scenarios import Group, Source, Task, by_latent, mean_over_sources
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.generalised.multistate.models import state_models
from survsig.numerics.quantiles import quantiles
from survsig.util.arrays import Floats

if TYPE_CHECKING:
    from survsig.generalised.multistate.structure import MultiStateStructure


class StateEvaluator(Evaluator):
    subject = "a multi-state system"

    def __init__(self, structure: "MultiStateStructure", models: Any, state: int, job: Job) -> None:
        self._structure = structure
        self.state = state
        self.job = job
        self._latents, models = hidden_variables(models, list(structure._sizes))
        if not all(latent.keeps_margins for latent in self._latents):
            raise InputError("a multi-state component has no one hazard for a Frailty to multiply: use a Copula")
        self._sources = []
        for latent, kinds in self._latents.items():
            size = sum(structure._sizes[kind] for kind in kinds)
            self._sources.append(Source(kinds, partial(by_latent, latent, size)))
        self._models = state_models(models, structure._sizes, structure._component_states)
        self._forced: Mapping[str, bool] = {}
        if not (self.is_precise or structure.is_monotone):
            raise InputError("an imprecise model needs a monotone system, and a component's decline can raise this one")

    def models_in_use(self) -> Sequence[tuple[str, Model]]:
        return [(kind, life) for kind, model in self._models.items() for life in model._lives]

    @property
    def depends_on_time(self) -> bool:
        return any(model._depends_on_time for model in self._models.values())

    @property
    def is_monotone(self) -> bool:
        return self._structure.is_monotone

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        return summing_to_one(self._below_and_above(self.states(times, upper)))

    def states(self, times: Floats, upper: bool) -> Floats:
        """``[system's state, time]``."""
        outcomes = partial(self._structure._outcomes, forced=self._forced, job=self.job)
        return self.mean(outcomes, self._structure._work, times, upper)

    def mean(
        self, evaluate: Callable[[Mapping[str, Floats], int], Floats], work: float, times: Floats, upper: bool
    ) -> Floats:
        """``[figure, time]``. ``evaluate`` is for independent components, with ``[state, column]`` by type."""
        probabilities = {kind: model._probabilities(times, upper) for kind, model in self._models.items()}
        if not self._sources:
            return evaluate(probabilities, len(times))

        def by_rises(rises: Mapping[Group, Floats], columns: int) -> Floats:
            return evaluate({group.kind: state_probabilities(own) for group, own in rises.items()}, columns)

        # A component is in a state or above as a binary one would live to see so many moments.
        exposures: dict[Group, Exposure] = {
            Group(kind): Exposure(times[None], rises_to_states(own)) for kind, own in probabilities.items()
        }
        return mean_over_sources(self._sources, exposures, len(times), Task(by_rises, work), self.job, "use one Copula")

    def require_precise(self, method: str) -> None:
        if imprecise := [kind for kind, model in self._models.items() if not model._is_precise]:
            raise InputError(f"{method} needs precise models, and that of {listing(imprecise)} is not: use reliability")

    def require_lifetime(self, method: str) -> None:
        if rising := [kind for kind, model in self._models.items() if model._may_improve]:
            raise InputError(
                f"{method} needs lifetimes, and {listing(rising)} can move up: read the curve at given times"
            )
        if not self.is_monotone:
            raise InputError(f"{method} needs a monotone system, and a component's decline can raise this one")

    def components_by_type(self) -> Mapping[str, Sequence[str]]:
        return self._structure._components_by_type()

    def forced(self, components: Sequence[str], work: bool) -> Self:
        other = copy.copy(self)
        other._forced = dict.fromkeys(components, work)
        return other

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        """Each component keeps one rank among its kind at all times, and is in the state that has that rank."""
        found = Averages(len(times))
        ends = [self._marks(times, upper) for upper in (False, True)]
        batches = batch_sizes(samples, 4 * (sum(self._structure._sizes.values()) + len(times)))
        for systems in self.job.track(batches, len(batches), "Simulating"):
            withstood = self._withstood(systems, rng)
            outcomes = np.empty((2, 2, systems, len(times)))
            for end, time in np.ndindex(2, len(times)):
                marks = {kind: own[:, [time]] for kind, own in ends[end].items()}
                outcomes[end, :, :, time] = self._outcomes(withstood, marks, systems)
            found.add(outcomes)
        return found

    def lifetimes(self, size: int, rng: np.random.Generator) -> Floats:
        def drawn(systems: int) -> Floats:
            withstood = self._withstood(systems, rng)
            levels = 1 - rng.random(systems)
            return quantiles(lambda times: self._outcomes(withstood, self._marks(times, False), systems), levels)

        batches = batch_sizes(size, 4 * sum(self._structure._sizes.values()))
        return np.concatenate([np.empty(0), *map(drawn, batches)])

    def _marks(self, times: Floats, upper: bool) -> dict[str, Floats]:
        """``[state above 0, time]`` by type: the hazard that a component must withstand to be so high."""
        states = {kind: model._probabilities(times, upper) for kind, model in self._models.items()}
        return {kind: rises_to_states(own).cumsum(axis=0) for kind, own in states.items()}

    def _outcomes(self, withstood: Mapping[str, Floats], marks: Mapping[str, Floats], systems: int) -> Floats:
        """``[failed or working, system]``, from one time's marks for each system, or for all."""
        states = {kind: (withstood[kind] > own[:, :, None]).sum(axis=0) for kind, own in marks.items()}
        return self._below_and_above(self._structure._outcomes_in(states, systems))

    def _below_and_above(self, states: Floats) -> Floats:
        return np.array([states[: self.state].sum(axis=0), states[self.state :].sum(axis=0)])

    def _withstood(self, systems: int, rng: np.random.Generator) -> dict[str, Floats]:
        """``[system, component]`` by type."""
        sizes = self._structure._sizes
        drawn = {kind: rng.standard_exponential((systems, size)) for kind, size in sizes.items()}
        for latent, kinds in self._latents.items():
            ends = np.cumsum([sizes[kind] for kind in kinds])
            drawn |= zip(kinds, np.hsplit(latent.withstood(systems, ends[-1], rng), ends[:-1]), strict=True)
        return {kind: own.clip(np.finfo(float).tiny, np.finfo(float).max) for kind, own in drawn.items()}

    def in_trials(self, trials: Trials) -> Self:
        other = copy.copy(self)
        other._models = {kind: model._in_trials(trials) for kind, model in self._models.items()}
        return other
