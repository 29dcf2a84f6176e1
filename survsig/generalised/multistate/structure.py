"""The questions that a multi-state system and its signature both answer."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from survsig.analysis.curve import Curve
from survsig.analysis.evaluator import Evaluable
from survsig.analysis.frames import long_frame
from survsig.analysis.reliability import reliability
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.generalised.multistate.evaluator import StateEvaluator
from survsig.util.arrays import Floats, Ints

if TYPE_CHECKING:
    import pandas as pd


class MultiStateStructure(Evaluable):
    """In the methods, ``models`` maps each type to a `StateModel`, or to the probabilities of its states.

    A type with two states may have an ordinary distribution or probability, and one model may serve all types.
    A `Copula` of the models ties the components together. `reliability`, `check_requirement`, `importance` and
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
        evaluator = self._evaluator(models, Job())
        evaluator.require_precise("state_probabilities")
        checked = evaluator.times_for(times)
        return long_frame({"state": range(self._states)}, checked, {"probability": evaluator.states(checked, False)})

    def reliability(self, models: Any, times: Any = None, *, state: int = 1) -> Curve:
        """The probability that the system is in this ``state`` or a higher one, or its bounds."""
        return reliability(self, models, times, state=state)

    def _evaluator(self, models: Any, job: Job, **options: Any) -> StateEvaluator:
        return StateEvaluator(self, models, options.get("state", 1), job.or_else(self._job).again())
