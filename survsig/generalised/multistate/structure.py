"""The questions that a multi-state system and its signature both answer."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.curve import Curve
from survsig.analysis.frames import long_frame
from survsig.analysis.reliability import given_or_default
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import summing_to_one
from survsig.components.independent import Independent
from survsig.dependence.frailty_copula import hidden_variables
from survsig.dependence.hazards import Exposure, rises_to_states, state_probabilities
from survsig.dependence.latent import HazardFactor
from survsig.dependence.scenarios import Group, Source, Task, by_latent, mean_over_sources
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.generalised.multistate.models import StateModel, state_models
from survsig.signature.survival import SurvivalSignature
from survsig.util.arrays import Floats
from survsig.util.checks import whole_number

if TYPE_CHECKING:
    import pandas as pd


class MultiStateStructure:
    """In the methods, ``models`` maps each type to a `StateModel`, or to the probabilities of its states.

    A type with two states may have an ordinary distribution or probability, and one model may serve all types.
    A `Copula` of the models ties the components together.
    """

    _sizes: dict[str, int]
    _component_states: dict[str, int]
    _states: int
    _job: Job

    @property
    def _work(self) -> int:
        """The products in one row of `_outcomes`."""
        raise NotImplementedError

    def _outcomes(self, probabilities: Mapping[str, Floats], rows: int) -> Floats:
        """``[system's state, row]``, from ``[state, row]`` for each type."""
        raise NotImplementedError

    @property
    def is_monotone(self) -> bool:
        """Whether a higher state of a component never lowers the system's."""
        raise NotImplementedError

    @property
    def states(self) -> int:
        """How many states the system has. They are numbered from 0, the worst."""
        return self._states

    @property
    def component_states(self) -> dict[str, int]:
        """How many states the components of each type have."""
        return dict(self._component_states)

    def __repr__(self) -> str:
        size = f"{self._states} states and {sum(self._sizes.values())} components"
        return f"<{type(self).__name__} of {size}; types {listing(self._sizes)}>"

    def state_probabilities(self, models: Any, times: Any = None) -> "pd.DataFrame":
        """A row for each of the system's states and each time."""
        evaluator, checked = self._level(models, times, 1)
        evaluator.require_precise("state_probabilities")
        return long_frame({"state": range(self._states)}, checked, {"probability": evaluator.states(checked, False)})

    def reliability(self, models: Any, times: Any = None, *, state: int = 1) -> Curve:
        """The probability that the system is in this ``state`` or a higher one, or its bounds."""
        return Curve(*self._level(models, times, state))

    def _level(self, models: Any, times: Any, state: int) -> tuple["_Level", Floats]:
        evaluator = _Level(self, models, state)
        return evaluator, given_or_default(times, evaluator)


class _Level(SystemEvaluator):
    """Being in a state or above is the life of one binary component."""

    def __init__(self, structure: MultiStateStructure, models: Any, state: int) -> None:
        self._whole, self.state = structure, whole_number(state, "state", 1)
        if self.state >= structure.states:
            raise InputError(f"state={state!r} is not one of the system's, which go from 0 to {structure.states - 1}")
        latents, models = hidden_variables(models, list(structure._sizes))
        if any(isinstance(latent, HazardFactor) for latent in latents):
            raise InputError("a multi-state component has no one hazard for a Frailty to multiply: use a Copula")
        self._sources = [
            Source(kinds, partial(by_latent, latent, sum(structure._sizes[kind] for kind in kinds)))
            for latent, kinds in latents.items()
        ]
        self.named = state_models(models, structure._sizes, structure._component_states)
        life = MultiStateLife(self._failed_and_working, self.named)
        if not (life._is_precise or structure.is_monotone):
            raise InputError("an imprecise model needs a monotone system, and a component's decline can raise this one")
        super().__init__(SurvivalSignature(["system"], [0, 1]), life, structure._job.again())

    def states(self, times: Floats, upper: bool) -> Floats:
        return self.mean(self._whole._outcomes, self._whole._work, times, upper)

    def mean(
        self, evaluate: Callable[[Mapping[str, Floats], int], Floats], work: float, times: Floats, upper: bool
    ) -> Floats:
        """``[figure, time]``. ``evaluate`` is for independent components, with ``[state, column]`` by type."""
        probabilities = {kind: model._probabilities(times, upper) for kind, model in self.named.items()}
        if not self._sources:
            return evaluate(probabilities, len(times))

        def by_rises(rises: Mapping[Group, Floats], columns: int) -> Floats:
            return evaluate({group.kind: state_probabilities(own) for group, own in rises.items()}, columns)

        # A component is in a state or above as a binary one would live to see so many moments.
        exposures: dict[Group, Exposure] = {
            Group(kind): Exposure(times[None], rises_to_states(own)) for kind, own in probabilities.items()
        }
        return mean_over_sources(self._sources, exposures, len(times), Task(by_rises, work), self.job, "use one Copula")

    def _failed_and_working(self, times: Floats, upper: bool) -> Floats:
        states = self.states(times, upper)
        return summing_to_one(np.array([states[: self.state].sum(axis=0), states[self.state :].sum(axis=0)]))

    def require_precise(self, method: str) -> None:
        if imprecise := [kind for kind, model in self.named.items() if not model._is_precise]:
            raise InputError(f"{method} needs precise models, and that of {listing(imprecise)} is not: use reliability")

    def require_lifetime(self, method: str) -> None:
        if rising := [kind for kind, model in self.named.items() if model._may_improve]:
            raise InputError(
                f"{method} needs lifetimes, and {listing(rising)} can move up: read the curve at given times"
            )
        if not self._whole.is_monotone:
            raise InputError(f"{method} needs a monotone system, and a component's decline can raise this one")


class MultiStateLife(Independent):
    def __init__(self, probabilities: Callable[[Floats, bool], Floats], models: Mapping[str, StateModel]) -> None:
        self._failed_and_working, self._models = probabilities, list(models.values())
        self._is_precise = all(model._is_precise for model in self._models)
        self._depends_on_time = any(model._depends_on_time for model in self._models)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._failed_and_working(times, upper)

    def _steps(self) -> Floats:
        return np.concatenate([np.empty(0), *(life._steps() for model in self._models for life in model._lives)])

    def _density(self, times: Floats) -> Floats:
        raise InputError("a multi-state system's curve has no density or hazard: use its sf, mean life and quantiles")
