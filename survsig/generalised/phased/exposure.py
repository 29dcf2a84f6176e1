"""The hazard that a mission's components meet in each phase."""

import copy
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from survsig.components.independent import rises_between
from survsig.components.model import Model
from survsig.components.models import as_model, require_unrestored
from survsig.components.trials import Trials
from survsig.dependence.far_tail import far_hazards
from survsig.dependence.hazards import Exposure, hazard_rises
from survsig.dependence.histories import Histories
from survsig.dependence.scenarios import Group, Task
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, suggestion
from survsig.generalised.phased.plan import Plan
from survsig.util.arrays import Floats
from survsig.util.names import by_name


class CumulativeExposure:
    """The moments are the mission's start, and the end of each phase or a given time if that is earlier."""

    def __init__(self, plan: Plan, models: Any, phase_models: Any) -> None:
        self._plan = plan
        self._histories = Histories(models, plan.types, "use simulate")
        self._groups = self._histories.groups(plan.speeds)
        self._trials: Trials | None = None
        self._own = self._by_phase({} if phase_models is None else phase_models)
        self._changing = {kind for own in self._own for kind in own}
        self.imprecise = self._histories.imprecise
        for kind, model in self._histories.models.items():
            if kind in self._changing and not (model._is_precise and model._is_independent):
                nature = "makes its components dependent" if model._is_precise else "is imprecise"
                raise InputError(f"the model of {kind!r} {nature}, and so cannot change by phase: use ageing=")
            if model._fails_together and len({plan.speeds[name] for name in plan.types[kind]}) > 1:
                raise InputError(f"a common cause strikes components of one age, and those of {kind!r} age differently")
        if self.imprecise and plan.has_swaps:
            raise InputError(
                f"the model of {listing(self.imprecise)} is imprecise, and with swaps at transitions an earlier "
                "failure can save the mission, so that its ends give no bounds: give precise models"
            )

    def _by_phase(self, given: Any) -> list[dict[str, Model]]:
        if not isinstance(given, Mapping) or not all(isinstance(own, Mapping) for own in given.values()):
            raise InputError(f"phase_models={given!r:.60} must map phases to mappings from types to models")
        found: dict[str, dict[str, Model]] = {name: {} for name in self._plan.names}
        for phase, models in by_name(given, "phase").items():
            if phase not in found:
                raise InputError(f"phase_models names {phase!r}, which is no phase: {suggestion(phase, found)}")
            for kind, model in by_name(models, "type").items():
                if kind not in self._plan.types:
                    raise InputError(f"phase {phase!r} has a model for {kind!r}: {suggestion(kind, self._plan.types)}")
                own = found[phase][kind] = as_model(model, owner := f"the model of {kind!r} in phase {phase!r}")
                require_unrestored(own, owner, "a mission")
                if not (own._is_precise and own._is_independent):
                    raise InputError(f"{owner} is {own!r}: give a distribution or a probability")
        return list(found.values())

    def models_in_use(self) -> list[tuple[str, Model]]:
        usual = [(kind, model) for kind, model in self._histories.models.items() if self._plan.types[kind]]
        return usual + [pair for own in self._own for pair in own.items()]

    def in_trials(self, trials: Trials) -> "CumulativeExposure":
        """With each fit at its draws, if it is asked about just the trials' times."""
        if boxed := [kind for kind, model in self.models_in_use() if model._fits() and not model._is_precise]:
            raise InputError(f"a mission cannot carry the error of a fit within the p-box of {listing(boxed)}")
        drawn = copy.copy(self)
        drawn._trials = trials
        return drawn

    def _drawn_rises(self, model: Model, ages: Floats) -> Floats | None:
        """None unless the model is a fit in trials."""
        if self._trials is None or not model._fits():
            return None
        return rises_between(self._trials.cumulative_hazards(model._fits()[0], ages))

    def require_exact(self, precise_for: str | None = None) -> None:
        self._histories.require_exact()
        if precise_for and self.imprecise:
            raise InputError(f"{precise_for} needs precise models, and that of {listing(self.imprecise)} is not")

    def mean(
        self,
        evaluate: Callable[[dict[str, Floats], int], Floats],
        work: float,
        times: Floats,
        upper: bool,
        job: Job,
        change: Callable[[Floats], Floats],
        merges_start: bool = False,
    ) -> Floats:
        """``[figure, time]``. ``evaluate`` gets the ``change`` of each component's rises, and their columns.

        ``merges_start`` says that only the sum of the first two rises matters, which spares a dependent model cases.
        """

        def by_group(rises: Mapping[Group, Floats], columns: int) -> Floats:
            changed = {group: change(own) for group, own in rises.items()}
            return evaluate({name: changed[group] for name, group in self._groups.items()}, columns)

        exposures: dict[Group, Exposure] = {
            group: self._exposure(group.kind, group.setting, times, upper)
            for group in dict.fromkeys(self._groups.values())
        }
        if merges_start:
            for own in exposures.values():
                own.ages[0] = own.ages[1]
                own.rises[0] += own.rises[1]
                own.rises[1] = 0
        return self._histories.mean(exposures, len(times), Task(by_group, work), job)

    def drawn(self, systems: int, rng: np.random.Generator) -> dict[str, Floats]:
        """``[end, system]`` for each component. It works while this is above its `marks`."""
        return self._histories.drawn(systems, self._changing, rng)

    def marks(self, times: Floats) -> dict[str, Floats]:
        """``[end, moment, time]`` for each component."""
        found = {}
        for group in set(self._groups.values()):
            kind = group.kind
            speeds = group.setting
            if kind in self._changing | self._histories.dependent:
                ends = [self._exposure(kind, speeds, times, upper).rises.cumsum(axis=0) for upper in (False, True)]
            else:
                ends = [self._ages(speeds, times)[0]] * 2
            found[group] = np.array(ends)
        return {name: found[group] for name, group in self._groups.items()}

    def _ages(self, speeds: tuple[float, ...], times: Floats) -> tuple[Floats, Floats]:
        """At each moment, and the age gained in each phase."""
        plan = self._plan
        spent = np.diff(np.minimum(plan.changes[:, None], times), axis=0)
        # A short phase late in a mission would lose its digits in that difference.
        durations = [[phase.duration] for phase in plan.phases]
        spent = np.where(times >= plan.changes[1:, None], durations, spent)
        gains = np.array(speeds)[:, None] * spent
        return np.vstack([np.zeros(len(times)), gains.cumsum(axis=0)]), gains

    def _exposure(self, kind: str, speeds: tuple[float, ...], times: Floats, upper: bool) -> Exposure:
        ages, gains = self._ages(speeds, times)
        exposure = self._histories.exposure(kind, ages, gains, upper, skips_some=kind in self._changing)
        if (drawn := self._drawn_rises(self._histories.models[kind], ages)) is not None:
            exposure.rises[:] = drawn
        for phase, models in enumerate(self._own):
            if (model := models.get(kind)) is not None:
                rises = self._drawn_rises(model, ages[phase : phase + 2])
                if rises is None:
                    rises = hazard_rises(model, ages[phase : phase + 2], gains[[phase]], upper, far_hazards)
                exposure.rises[phase + 1] = rises[int(model._depends_on_time)]
                is_used = gains[phase] > 0 if model._depends_on_time else times > self._plan.changes[phase]
                exposure.rises[phase + 1, ~is_used] = 0
        # A model that has run out adds nothing in a phase in which the part does not age, or that has not begun.
        if kind in self._changing:
            exposure.rises[1:][(gains == 0) & [[kind not in own] for own in self._own]] = 0
        return exposure


def by_phase(rises: Floats) -> Floats:
    """Failing before the start counts as failing in the first phase."""
    return np.vstack([rises[0] + rises[1], rises[2:]])
