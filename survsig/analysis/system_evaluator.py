"""The evaluator of a binary system or of a signature."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from survsig.analysis.binary import BinaryStructure, Structure
from survsig.analysis.contraction import contracted, time_batches
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.extremes import at_extreme, extreme_weights, value_range
from survsig.analysis.frequency import failure_frequency, failure_intensity
from survsig.analysis.grouped import grouped_counts, grouped_diagram, is_cheaper_on_diagram
from survsig.analysis.long_run import long_run_models
from survsig.analysis.monte_carlo import Averages, batch_sizes
from survsig.analysis.system_lives import system_lives
from survsig.components.count_sampler import CountSampler
from survsig.components.counts import summing_to_one
from survsig.components.model import AtTrials, CountDistributions, Member, Model
from survsig.components.models import models_by_type
from survsig.components.trials import Trials
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints


class SystemEvaluator(BinaryStructure, Evaluator):
    """Independent components of a System are weighed on its diagram. Everything else goes through a signature."""

    subject = "a signature"
    # Some types have only a joint distribution, which is found anew for each number of components.
    has_joint_distributions = False
    # Its components are independent given a hidden variable, and `mixed` is cheaper than a table.
    is_mixed_on_diagram = False
    # The models would also serve a system with more components of the same types.
    serves_any_size = True

    def __init__(self, structure: Structure, models: Any, job: Job) -> None:
        super().__init__(structure, job)
        self.models: Sequence[Model] = models_by_type(models, self.types, self.sizes)
        self.is_independent = all(model._is_independent for model in self.models)
        self.has_precise_models = all(model._is_precise for model in self.models)
        # A restored component may have any age, so its fit matters at more than one.
        self.looks_at_one_time = not any(model._is_restored and model._fits() for model in self.models)
        for name, model in zip(self.types, self.models, strict=True):
            if not model._is_precise:
                self.require_monotone(f"the imprecise model of {name!r}, {model!r},")

    @property
    def binary(self) -> Self:
        return self

    @property
    def is_precise(self) -> bool:
        return self.has_precise_models and self.has_known_structure

    @property
    def is_on_diagram(self) -> bool:
        return self.is_independent and self.system is not None

    @property
    def is_grouped_on_diagram(self) -> bool:
        """Whether its dependent types are weighed on the diagram too."""
        return self.system is not None and not self.is_independent and self._prefers_diagram

    @cached_property
    def _prefers_diagram(self) -> bool:
        return self.is_restored and not self.has_joint_distributions and is_cheaper_on_diagram(self)

    @property
    def depends_on_time(self) -> bool:
        return any(model._depends_on_time for model in self.models)

    def models_in_use(self) -> list[tuple[str, Model]]:
        return [(name, model) for name, model, size in zip(self.types, self.models, self.sizes, strict=True) if size]

    def in_trials(self, trials: Trials) -> Self:
        distinct = {id(model): model for _, model in self.models_in_use()}
        found = {key: model._in_trials(trials) for key, model in distinct.items()}
        drawn = copy.copy(self)
        drawn._prefers_diagram = self.is_grouped_on_diagram
        drawn.models = [found.get(id(model)) or AtTrials(model, trials.times) for model in self.models]
        return drawn

    def in_long_run(self) -> "SystemEvaluator":
        if self.has_joint_distributions:
            raise InputError(
                "these models tie the first lives of several types together, and so have no long run: give "
                "common_cause= to Repaired or ProofTested, or ask for given times"
            )
        settled = copy.copy(self)
        settled.models = long_run_models(self.types, self.models, self.sizes)
        settled.is_independent = all(model._is_independent for model in settled.models)
        settled.has_precise_models = all(model._is_precise for model in settled.models)
        return settled

    def failure_frequency(self, times: Floats, upper: bool) -> Floats:
        return failure_frequency(self, times, upper)

    def with_signature(self, signature: SurvivalSignature) -> Self:
        """The same models, on other bounds for the same system."""
        other = copy.copy(self)
        other.structure = other.signature = signature
        other.system = None
        other.has_known_structure = signature.is_precise
        return other

    def at_one_end(self, upper: bool) -> "SystemEvaluator":
        """As if the structure were known to be the lowest, or the highest, that it can be."""
        if (signature := self.given_signature) is None:
            return self
        return self.with_signature(signature.optimistic if upper else signature.pessimistic)

    def require_lifetime(self, method: str) -> None:
        self.require_monotone(method)
        for name, model in zip(self.types, self.models, strict=True):
            if model._is_restored:
                raise InputError(
                    f"{method} needs lifetimes, and the components of {name!r} are restored after they fail: give "
                    "their life alone, or use availability"
                )
            if not model._has_lifetime:
                raise InputError(
                    f"{method} needs lifetimes, and the prior of {name!r} varies over time, so that its curve may "
                    "rise: read the curve itself, or give a constant prior"
                )

    def component_probabilities(self, times: Floats, upper: bool) -> Floats:
        """``[type, state, time]``."""
        distinct = {id(model): model for model in self.models}
        found = {key: model._probabilities(times, upper) for key, model in distinct.items()}
        return np.array([found[id(model)] for model in self.models])

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        if self.is_independent:
            return self.outcomes(self.component_probabilities(times, upper), upper)
        if self.is_grouped_on_diagram and (counts := grouped_counts(self, times, upper)) is not None:
            return summing_to_one(grouped_diagram(self).outcomes(counts, len(times)))
        tables = self.tables(upper)
        result = np.empty((2, len(times)))
        for batch in time_batches(len(times), tables[0].shape):
            distributions = self._candidate_distributions(times[batch], upper)
            # The odds of failure keep both ends' digits.
            result[:, batch] = at_extreme(tables, distributions, largest=not upper)
        return summing_to_one(result)

    def mixed(self, outcomes: Callable[[Floats], Floats], times: Floats, upper: bool) -> Floats:
        """``[state, time]`` for any event, given its ``outcomes`` under independent components."""
        return outcomes(self.component_probabilities(times, upper))

    def merged(self, table: Floats) -> Floats:
        """With one axis for each of the `distributions`."""
        return table

    def distributions(self, times: Floats, sizes: Sequence[int]) -> list[CountDistributions]:
        """For each axis of a `merged` table over so many components of each type."""
        return [model._count_distributions(times) for model in self.models]

    def _candidate_distributions(self, times: Floats, upper: bool) -> list[CountDistributions]:
        return [
            model._extreme_count_distributions(times, size, upper)
            for model, size in zip(self.models, self.sizes, strict=True)
        ]

    def count_weights(self, times: Floats, upper: bool) -> list[Floats] | None:
        """``[type][time, working]`` behind `probabilities`, or None if the types have only a joint distribution."""
        return extreme_weights(self.tables(upper), self._candidate_distributions(times, upper), largest=not upper)

    def slope_range(self, times: Floats, axis: int, slopes: CountDistributions, table: Floats) -> Floats:
        """``[end, time]``: a table over all components but one of this type, weighted by `Model._parameter_slopes`."""
        distributions = [model._count_distributions(times) for model in self.models]
        distributions[axis] = slopes
        return value_range([table], distributions)

    def failure_rate(self, times: Floats, axis: int, table: Floats) -> Floats:
        """The rate at which a component of this type fails, weighted by a table over all the other components."""
        weights = []
        for other, (model, size) in enumerate(zip(self.models, self.sizes, strict=True)):
            if other == axis:
                weights.append(failure_intensity(model, times, size))
            else:
                weights.append(model._count_distributions(times).at(size))
        with np.errstate(invalid="ignore"):  # an infinite density at time 0
            return contracted(table, weights)[:, 0]

    def aged(self, rest: System, age: float, failure_times: Sequence[Floats]) -> "SystemEvaluator":
        """The further life of the ``rest`` of the system, if the others of each type failed at these times (or NaN)."""
        return SystemEvaluator(rest, self._aged_models(range(len(self.types)), age, failure_times), self.job)

    def _aged_models(self, axes: Sequence[int], age: float, failure_times: Sequence[Floats]) -> dict[str, Model]:
        """Of those among these types that have components left."""
        models = {}
        for axis in axes:
            if working := self.sizes[axis] - len(failure_times[axis]):
                try:
                    models[self.types[axis]] = self.models[axis]._aged(age, working, failure_times[axis])
                except InputError as error:
                    raise InputError(f"type {self.types[axis]!r}: {error}") from None
        return models

    def at_middle(self, axis: int) -> Self:
        """With this type's model pinned to the middle of its set."""
        other = copy.copy(self)
        models = list(self.models)
        models[axis] = Member(models[axis], 0.5)
        other.models = models
        return other

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        """The signature is averaged along each history (Feng, Patelli, Beer and Coolen, 2016, section 3.3)."""
        draw = self.drawn_counts(times, members, rng)
        found = Averages(len(times))
        batches = batch_sizes(samples, len(times) * len(self.types) + max(self.sizes))
        for systems in self.job.track(batches, len(batches), "Simulating"):
            counts = draw(systems)
            ends = []
            for upper in (False, True):
                cells = tuple(own[int(upper)] for own in counts)
                ends.append([table[cells] for table in self.tables(upper)])
            found.add(np.array(ends))
        return found

    def drawn_counts(self, times: Floats, members: int, rng: np.random.Generator) -> Callable[[int], list[Ints]]:
        """A function that draws so many systems, and gives how many components work: ``[type][end, system, time]``."""
        pairs = zip(self.models, self.sizes, strict=True)
        samplers = [CountSampler(model, size, times, members, rng) for model, size in pairs]

        def draw(systems: int) -> list[Ints]:
            seeds = rng.integers(2**63, size=len(samplers))
            return [sampler.counts(systems, seed) for sampler, seed in zip(samplers, seeds, strict=True)]

        return draw

    def lifetimes(self, size: int, rng: np.random.Generator) -> Floats:
        found = [np.empty(0)]
        for systems in batch_sizes(size, sum(self.sizes)):
            lives = self.drawn_lives(systems, rng)
            found.append(system_lives(self, lives, rng.random(systems), upper=False))
        return np.concatenate(found)

    def drawn_lives(self, systems: int, rng: np.random.Generator) -> list[Floats]:
        """``[type][system, component]``, for precise models."""
        pairs = zip(self.models, self.sizes, strict=True)
        return [model._sample_life_bounds(systems, size, rng)[0] for model, size in pairs]
