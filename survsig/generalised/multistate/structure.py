"""The questions that a multi-state system and its signature both answer."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from survsig.analysis.binary import Structure
from survsig.analysis.curve import Curve
from survsig.analysis.evaluator import Evaluable, Evaluator
from survsig.analysis.frames import long_frame
from survsig.analysis.reliability import reliability
from survsig.analysis.structures import point_evaluator
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.generalised.multistate.evaluator import StateEvaluator
from survsig.generalised.multistate.models import has_state_models
from survsig.util.arrays import Floats, Ints
from survsig.util.checks import whole_number

if TYPE_CHECKING:
    import pandas as pd


class MultiStateStructure(Evaluable):
    """In the methods, ``models`` maps each type to a `StateModel`, or to the probabilities of its states.

    A type with two states may have an ordinary distribution or probability, and one model may serve all types.
    A `Copula` of the models makes the components dependent. `reliability`, `check_requirement`, `importance` and
    `simulate` take it too, with ``state=``.
    """

    _options = ("state",)
    _sizes: dict[str, int]
    _component_states: dict[str, int]
    _states: int
    _job: Job

    @property
    def _work(self) -> int:
        """The products in one row of `_outcomes`."""
        raise NotImplementedError

    def _outcomes(self, probabilities: Mapping[str, Floats], rows: int, forced: Mapping[str, bool], job: Job) -> Floats:
        """``[system's state, row]``, from ``[state, row]`` for each type, but for the ``forced`` components."""
        raise NotImplementedError

    def _outcomes_in(self, states: Mapping[str, Ints], cases: int) -> Floats:
        """``[system's state, case]``, from ``states[type][case, component]``."""
        raise NotImplementedError

    def _components_by_type(self) -> Mapping[str, Sequence[str]]:
        raise InputError("importance needs a MultiStateSystem, to tell its components apart, not its signature")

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
        evaluator = StateEvaluator(self, models, 1, self._job.again())
        evaluator.require_precise("state_probabilities")
        checked = evaluator.times_for(times)
        return long_frame({"state": range(self._states)}, checked, {"probability": evaluator.states(checked, False)})

    def reliability(self, models: Any, times: Any = None, *, state: int = 1) -> Curve:
        """The probability that the system is in this ``state`` or a higher one, or its bounds."""
        return reliability(self, models, times, state=state)

    def _evaluator(self, models: Any, job: Job, **options: Any) -> Evaluator:
        state = self._checked_state(options.get("state", 1))
        job = job.or_else(self._job).again()
        has_binary_components = all(count == 2 for count in self._component_states.values())
        if has_binary_components and not has_state_models(models, list(self._sizes)) and self.is_monotone:
            return point_evaluator(self._at_or_above(state), models, job)
        return StateEvaluator(self, models, state, job)

    def _at_or_above(self, state: int) -> Structure:
        """If it is monotone and its components have two states, being in this state or above is a binary system."""
        raise NotImplementedError

    def _checked_state(self, state: Any) -> int:
        if (number := whole_number(state, "state", 1)) >= self._states:
            raise InputError(f"state={state!r} is not one of the system's, which go from 0 to {self._states - 1}")
        return number
