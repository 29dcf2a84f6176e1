"""The hazard that a mission's components meet in each phase."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from survsig.arrays import Floats
from survsig.components.model import Model
from survsig.components.models import as_model
from survsig.errors import InputError, listing, suggestion
from survsig.extensions import histories
from survsig.extensions.phased.plan import Plan
from survsig.names import by_name


def ages(plan: Plan, speeds: tuple[float, ...], times: Floats) -> Floats:
    """``[phase, time]``: a part's age at the start, and at the end of each phase or at the time if that is earlier."""
    spent = np.diff(np.minimum(plan.changes[:, None], times), axis=0)
    # A short phase late in a mission would lose its digits in that difference.
    spent = np.where(times >= plan.changes[1:, None], [[phase.duration] for phase in plan.phases], spent)
    return np.vstack([np.zeros(len(times)), (np.array(speeds)[:, None] * spent).cumsum(axis=0)])


class Wear:
    def __init__(self, plan: Plan, models: Any, phase_models: Any) -> None:
        self._plan, self._models = plan, histories.named_models(models, plan.types)
        histories.require_independent(self._models, "use simulate")
        self._own = self._by_phase({} if phase_models is None else phase_models)
        self.imprecise = [kind for kind, model in self._models.items() if not model._is_precise]
        if mixed := [kind for kind in self.imprecise if any(kind in own for own in self._own)]:
            raise InputError(f"the model of {listing(mixed)} is imprecise, and so cannot change by phase: use ageing=")
        require_monotone_mission(plan, self.imprecise)

    def _by_phase(self, given: Any) -> list[dict[str, Model]]:
        if not isinstance(given, Mapping) or not all(isinstance(own, Mapping) for own in given.values()):
            raise InputError(f"phase_models={given!r:.60} must map phases to mappings from types to models")
        found: dict[str, dict[str, Model]] = {name: {} for name in self._plan.names}
        for phase, models in by_name(given, "phase").items():
            if phase not in found:
                raise InputError(f"phase_models names {phase!r}, which is no phase: {suggestion(phase, found)}")
            for kind, model in by_name(models, "type").items():
                if kind not in self._models:
                    raise InputError(f"phase {phase!r} has a model for {kind!r}: {suggestion(kind, self._models)}")
                own = found[phase][kind] = as_model(model, owner := f"the model of {kind!r} in phase {phase!r}")
                if not (own._is_precise and own._is_independent):
                    raise InputError(f"{owner} is {own!r}: give a distribution or a probability")
        return list(found.values())

    def require_precise(self, method: str) -> None:
        if self.imprecise:
            raise InputError(f"{method} needs precise models, and that of {listing(self.imprecise)} is not")

    def rises(self, times: Floats, upper: bool, with_starts: bool = False) -> dict[str, Floats]:
        """``[phase, time]`` for each component. That of failing at once is a row of its own, or the first phase's."""
        keys = {name: (kind, self._plan.speeds[name]) for name, kind in self._plan.kinds.items()}
        found = {key: self._rises(*key, times, upper) for key in set(keys.values())}
        if not with_starts:
            found = {key: np.vstack([own[0] + own[1], own[2:]]) for key, own in found.items()}
        return {name: found[key] for name, key in keys.items()}

    def weights(self, times: Floats, upper: bool, with_starts: bool = False) -> dict[str, Floats]:
        return {name: histories.state_chances(own) for name, own in self.rises(times, upper, with_starts).items()}

    def _rises(self, kind: str, speeds: tuple[float, ...], times: Floats, upper: bool) -> Floats:
        reached = ages(self._plan, speeds, times)
        hazards = histories.hazards_at(self._models[kind], reached, upper)
        rises = np.vstack([hazards[0], histories.rise(hazards[:-1], hazards[1:])])
        for phase, models in enumerate(self._own):
            if (model := models.get(kind)) is not None:
                start, stop = histories.hazards_at(model, reached[phase : phase + 2], upper)
                added = histories.rise(start, stop) if model._depends_on_time else stop
                is_used = (times > self._plan.changes[phase]) & (speeds[phase] > 0 or not model._depends_on_time)
                rises[phase + 1] = np.where(is_used, added, 0)
        return rises


def require_monotone_mission(plan: Plan, imprecise: list[str]) -> None:
    if imprecise and plan.has_swaps:
        raise InputError(
            f"the model of {listing(imprecise)} is imprecise, and with swaps at transitions an earlier failure can "
            "save the mission, so that its ends give no bounds: give precise models"
        )
