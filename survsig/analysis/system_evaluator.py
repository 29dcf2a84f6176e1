"""The evaluator of a binary system or of a signature."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from survsig.analysis.contraction import averages, time_batches
from survsig.analysis.evaluator import Evaluator
from survsig.analysis.extremes import at_extreme, extreme_weights, value_range
from survsig.analysis.monte_carlo import Averages, batch_sizes
from survsig.analysis.system_lives import system_lives
from survsig.components.count_sampler import CountSampler
from survsig.components.counts import summing_to_one
from survsig.components.model import AtTrials, CountDistributions, Member, Model
from survsig.components.models import models_by_type
from survsig.components.trials import Trials
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.signature.exact import exact_signature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.gate_logic import GateLogic
from survsig.structure.system import System
from survsig.util.arrays import Floats, Ints

Structure = SurvivalSignature | System


class SystemEvaluator(Evaluator):
    """Independent components of a System are weighed on its diagram. Everything else goes through a signature.

    ``system`` is None if only the signature is known.
    """

    subject = "a signature"

    def __init__(self, structure: Structure, models: Any, job: Job) -> None:
        self.structure, self.job = structure, job
        self.system = structure if isinstance(structure, System) else None
        self.types, self.sizes = types_and_sizes(structure)
        self.models: Sequence[Model] = models_by_type(models, self.types, self.sizes)
        self.is_independent = all(model._is_independent for model in self.models)
        self.has_precise_models = all(model._is_precise for model in self.models)
        self.has_known_structure = isinstance(structure, System) or structure.is_precise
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
    def depends_on_time(self) -> bool:
        return any(model._depends_on_time for model in self.models)

    @property
    def given_signature(self) -> SurvivalSignature | None:
        """The structure, if it is a signature. Only such a one can have been sampled or learned."""
        return self.signature if self.system is None else None

    def models_in_use(self) -> list[tuple[str, Model]]:
        return [(name, model) for name, model, size in zip(self.types, self.models, self.sizes, strict=True) if size]

    def in_trials(self, trials: Trials) -> Self:
        distinct = {id(model): model for _, model in self.models_in_use()}
        found = {key: model._in_trials(trials) for key, model in distinct.items()}
        drawn = copy.copy(self)
        drawn.models = [found.get(id(model)) or AtTrials(model, trials.times) for model in self.models]
        return drawn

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

    @cached_property
    def is_monotone(self) -> bool:
        if self.system is not None:
            return self.system._harmful_component(self.job) is None
        return self.signature.is_monotone

    def require_monotone(self, method: str) -> None:
        if not self.is_monotone and self.system is None and self.signature.method in ("sample", "bounds"):
            raise InputError(
                f"{method} needs a monotone system, and neither sampling nor bounds can show that this one is: "
                "describe it without negation, or pass monotone=True to from_function"
            )
        if not self.is_monotone:
            raise InputError(f"{method} needs a monotone system, and a repair can fail this one")

    def require_lifetime(self, method: str) -> None:
        self.require_monotone(method)
        for name, model in zip(self.types, self.models, strict=True):
            if not model._has_lifetime:
                raise InputError(
                    f"{method} needs lifetimes, and the prior of {name!r} varies over time, so that its curve may "
                    "rise: read the curve itself, or give a constant prior"
                )

    @cached_property
    def bdd_probability(self) -> BDDProbability:
        assert self.system is not None
        return BDDProbability(self.system._diagram(self.job), self.system._component_types, self.job)

    @cached_property
    def signature(self) -> SurvivalSignature:
        if isinstance(self.structure, SurvivalSignature):
            return self.structure
        try:
            return exact_signature(self.structure, self.job)
        except TooLargeError as error:
            raise TooLargeError(f"these models need the system's signature, and {error}") from None

    def tables(self, upper: bool) -> tuple[Floats, Floats]:
        """The probability of failure and of working in each cell."""
        side = self.signature.optimistic if upper else self.signature.pessimistic
        return side.failure, side.values

    def component_probabilities(self, times: Floats, upper: bool) -> Floats:
        """``[type, state, time]``."""
        distinct = {id(model): model for model in self.models}
        found = {key: model._probabilities(times, upper) for key, model in distinct.items()}
        return np.array([found[id(model)] for model in self.models])

    def outcomes(self, component_probabilities: Floats, upper: bool) -> Floats:
        """``[state, time]`` for independent components."""
        if self.system is None:
            return summing_to_one(averages(self.tables(upper), component_probabilities))
        if isinstance(logic := self.system._logic, GateLogic):
            kinds = self.system._component_types
            return summing_to_one(logic.modular(self.job).outcomes(component_probabilities, kinds, self.job))
        return summing_to_one(self.bdd_probability.outcomes(component_probabilities))

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        if self.is_independent:
            return self.outcomes(self.component_probabilities(times, upper), upper)
        tables, result = self.tables(upper), np.empty((2, len(times)))
        for batch in time_batches(len(times), tables[0].shape):
            distributions = self._candidate_distributions(times[batch], upper)
            # The odds of failure keep both ends' digits.
            result[:, batch] = at_extreme(tables, distributions, largest=not upper)
        return summing_to_one(result)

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

    def at_middle(self, axis: int) -> Self:
        """With this type's model pinned to the middle of its set."""
        other = copy.copy(self)
        other.models = [Member(model, 0.5) if own == axis else model for own, model in enumerate(self.models)]
        return other

    def simulated(self, times: Floats, samples: int, members: int, rng: np.random.Generator) -> Averages:
        """The signature is averaged along each history (Feng, Patelli, Beer and Coolen, 2016, section 3.3)."""
        draw = self.drawn_counts(times, members, rng)
        found = Averages(len(times))
        batches = batch_sizes(samples, len(times) * len(self.types) + max(self.sizes))
        for systems in self.job.track(batches, len(batches), "Simulating"):
            counts = draw(systems)
            cells = [tuple(own[end] for own in counts) for end in (0, 1)]
            found.add(np.array([[table[cells[end]] for table in self.tables(bool(end))] for end in (0, 1)]))
        return found

    def drawn_counts(self, times: Floats, members: int, rng: np.random.Generator) -> Callable[[int], list[Ints]]:
        """A function that draws so many systems, and gives how many components work: ``[type][end, system, time]``."""
        samplers = [
            CountSampler(model, size, times, members, rng) for model, size in zip(self.models, self.sizes, strict=True)
        ]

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


def types_and_sizes(structure: Structure) -> tuple[tuple[str, ...], tuple[int, ...]]:
    if isinstance(structure, System):
        return structure._type_names, structure._sizes
    if isinstance(structure, SurvivalSignature):
        return structure.types, structure.sizes
    raise InputError(f"the structure is a {type(structure).__name__}: give a SurvivalSignature or a System")
