"""A structure together with models of its components."""

import copy
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from survsig.analysis.contraction import averages, time_batches
from survsig.analysis.extremes import at_extreme, extreme_weights
from survsig.components.counts import summing_to_one
from survsig.components.model import AtTrials, CountDistributions, Model
from survsig.components.models import models_by_type
from survsig.components.trials import FitUse, Trials
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, TooLargeError
from survsig.signature.exact import exact_signature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.gate_logic import GateLogic
from survsig.structure.system import System
from survsig.util.arrays import Floats

Structure = SurvivalSignature | System


class SystemEvaluator:
    """Independent components of a System are weighed on its diagram. Everything else goes through a signature."""

    def __init__(self, structure: Structure, models: Any, job: Job) -> None:
        self.structure, self.job = structure, job
        self.types, self.sizes = types_and_sizes(structure)
        self.models: Sequence[Model] = models_by_type(models, self.types, self.sizes)
        self.is_independent = all(model._is_independent for model in self.models)
        self.is_on_diagram = self.is_independent and isinstance(structure, System)
        self.has_precise_models = all(model._is_precise for model in self.models)
        self.has_known_structure = isinstance(structure, System) or structure.is_precise
        for name, model in zip(self.types, self.models, strict=True):
            if not model._is_precise:
                self.require_monotone(f"the imprecise model of {name!r}, {model!r},")

    @property
    def is_precise(self) -> bool:
        return self.has_precise_models and self.has_known_structure

    def models_in_use(self) -> list[tuple[str, Model]]:
        """By the types that have components."""
        return [(name, model) for name, model, size in zip(self.types, self.models, self.sizes, strict=True) if size]

    @cached_property
    def fits(self) -> list[FitUse]:
        return [use for _, model in self.models_in_use() for use in model._fits()]

    def in_trials(self, trials: Trials) -> Self:
        """With each fit at its draws, on a clock that counts the trials."""
        drawn, distinct = copy.copy(self), {id(model): model for _, model in self.models_in_use()}
        found = {key: model._in_trials(trials) for key, model in distinct.items()}
        drawn.models = [found.get(id(model)) or AtTrials(model, trials.times) for model in self.models]
        return drawn

    def with_signature(self, signature: SurvivalSignature) -> Self:
        """The same models, on other bounds for the same system."""
        other = copy.copy(self)
        other.structure = other.signature = signature
        other.is_on_diagram, other.has_known_structure = False, signature.is_precise
        return other

    def at_one_end(self, upper: bool) -> "SystemEvaluator":
        """As if the structure were known to be the lowest, or the highest, that it can be."""
        if isinstance(self.structure, System):
            return self
        return self.with_signature(self.structure.optimistic if upper else self.structure.pessimistic)

    @cached_property
    def is_monotone(self) -> bool:
        if isinstance(self.structure, System):
            return self.structure._harmful_component(self.job) is None
        return self.structure.is_monotone

    def require_monotone(self, method: str) -> None:
        if not self.is_monotone and getattr(self.structure, "method", None) in ("sample", "bounds"):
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
        assert isinstance(self.structure, System)
        return BDDProbability(self.structure._diagram(self.job), self.structure._component_types, self.job)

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

    def steps(self) -> Floats:
        return np.concatenate([model._steps() for model in self.models])

    def component_probabilities(self, times: Floats, upper: bool) -> Floats:
        """``[type, state, time]``."""
        distinct = {id(model): model for model in self.models}
        found = {key: model._probabilities(times, upper) for key, model in distinct.items()}
        return np.array([found[id(model)] for model in self.models])

    def outcomes(self, component_probabilities: Floats, upper: bool) -> Floats:
        """``[state, time]`` for independent components."""
        if not isinstance(self.structure, System):
            return summing_to_one(averages(self.tables(upper), component_probabilities))
        if isinstance(logic := self.structure._logic, GateLogic):
            kinds = self.structure._component_types
            return summing_to_one(logic.modular(self.job).outcomes(component_probabilities, kinds, self.job))
        return summing_to_one(self.bdd_probability.outcomes(component_probabilities))

    def probabilities(self, times: Floats, upper: bool) -> Floats:
        """``[state, time]``: the probability that the system has failed and that it works, at worst or at best."""
        if self.is_independent:
            return self.outcomes(self.component_probabilities(times, upper), upper)
        tables, result = self.tables(upper), np.empty((2, len(times)))
        for batch in time_batches(len(times), tables[0].shape):
            distributions = self._candidate_distributions(times[batch], upper)
            result[:, batch] = at_extreme(
                tables, distributions, largest=not upper
            )  # the odds of failure keep both ends' digits
        return summing_to_one(result)

    def _candidate_distributions(self, times: Floats, upper: bool) -> list[CountDistributions]:
        return [
            model._extreme_count_distributions(times, size, upper)
            for model, size in zip(self.models, self.sizes, strict=True)
        ]

    def count_weights(self, times: Floats, upper: bool) -> list[Floats] | None:
        """``[type][time, working]`` behind `probabilities`, or None if a subclass has tied the types together."""
        if type(self) is not SystemEvaluator:
            return None
        return extreme_weights(self.tables(upper), self._candidate_distributions(times, upper), largest=not upper)

    def bounds(self, times: Floats) -> Floats:
        """``[end, state, time]``: at worst and at best."""
        worst = self.probabilities(times, False)
        best = worst if self.is_precise else self.probabilities(times, True)
        # Where the bounds meet, rounding must not cross them.
        return np.array([[np.maximum(worst[0], best[0]), np.minimum(worst[1], best[1])], best])


def evaluator_for(structure: Structure, models: Any, job: Job) -> SystemEvaluator:
    """Models that tie the types together bring a prediction of their own."""
    own: Callable[[Structure, Job], SystemEvaluator] | None = getattr(models, "_evaluator", None)
    return SystemEvaluator(structure, models, job) if own is None else own(structure, job)


def types_and_sizes(structure: Structure) -> tuple[tuple[str, ...], tuple[int, ...]]:
    if isinstance(structure, System):
        return structure._type_names, structure._sizes
    if isinstance(structure, SurvivalSignature):
        return structure.types, structure.sizes
    raise InputError(f"the structure is a {type(structure).__name__}: give a SurvivalSignature or a System")
