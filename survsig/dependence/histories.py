"""The models of all the types, for questions about several moments at once."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.components.mixture import Exposure, SharedCause
from survsig.components.model import Model
from survsig.components.models import models_by_type, require_unrestored
from survsig.dependence.far_tail import far_hazards
from survsig.dependence.frailty_copula import hidden_variables, require_no_dependence
from survsig.dependence.hazards import Hazards, hazard_rises, plain_hazards
from survsig.dependence.scenarios import Group, Source, Task, by_latent, mean_over_sources
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.util.arrays import Floats


class Histories:
    """``types`` lists the components of each type. ``remedy`` says how to simulate what has no exact answer.

    A type whose components depend on each other says how through `Model._shared_cause`.
    """

    def __init__(self, models: Any, types: Mapping[str, Sequence[str]], remedy: str) -> None:
        self._types = types
        self._remedy = remedy
        self._latents, inner = hidden_variables(models, list(types))
        sizes = [len(names) for names in types.values()]
        self.models = dict(zip(types, models_by_type(inner, list(types), sizes), strict=True))
        self.imprecise = [kind for kind, model in self.models.items() if not model._is_precise]
        self.dependent = {kind for kinds in self._latents.values() for kind in kinds}
        require_no_dependence({kind: model for kind, model in self.models.items() if kind in self.dependent})
        self._sources: list[Source] = []
        self._hazards: dict[str, Hazards] = {}
        for latent, kinds in self._latents.items():
            size = sum(len(types[kind]) for kind in kinds)
            self._sources.append(Source(kinds, partial(by_latent, latent, size)))
            self._hazards |= dict.fromkeys(kinds, latent.hazards_at)
        # For each type, the model whose hazard the sources act on.
        self._alone: dict[str, Model] = {}
        self._causes: dict[str, SharedCause] = {}
        self._refusals: list[str] = []
        for kind, model in self.models.items():
            self._add_type(kind, model)

    def _add_type(self, kind: str, model: Model) -> None:
        require_unrestored(model, f"the model of {kind!r}", "a question about several times")
        if model._is_independent and model._has_lifetime:
            self._alone[kind] = model
            return
        try:
            cause = model._shared_cause()
        except InputError as error:
            refusal = f"type {kind!r}: {error}"
            if not (model._has_lifetime and self._has_lives(kind)):
                raise InputError(refusal) from None
            self._refusals.append(refusal)
            return
        self._causes[kind] = cause
        self._sources.append(Source([kind], cause.cases))
        if cause.baseline is not None:
            self._alone[kind] = cause.baseline

    def _has_lives(self, kind: str) -> bool:
        try:
            self.models[kind]._sample_life_bounds(1, 1, np.random.default_rng(0))
        except InputError:
            return False
        return True

    def require_exact(self) -> None:
        if self._refusals:
            raise InputError(f"{self._refusals[0]}; its lives can be drawn, so {self._remedy}")

    def groups(self, settings: Mapping[str, Hashable]) -> dict[str, Group]:
        """The group of each of these components. Those of one type with equal ``settings`` have one exposure."""
        found: dict[str, Group] = {}
        for kind, names in self._types.items():
            alike: dict[Hashable, list[str]] = {}
            for name in filter(settings.__contains__, names):
                alike.setdefault(settings[name], []).append(name)
            is_apart = kind in self._causes and self._causes[kind].tells_components_apart
            for setting, members in alike.items():
                for group in [[name] for name in members] if is_apart else [members]:
                    found |= dict.fromkeys(group, Group(kind, setting, tuple(group)))
        return {name: found[name] for name in settings}

    def exposure(self, kind: str, ages: Floats, gains: Floats, upper: bool, skips_some: bool = False) -> Exposure:
        """``skips_some`` says that the components may be spared a part of this hazard, and so get far into its tail."""
        if kind not in self._alone:
            return Exposure(ages, self._causes[kind].rises(ages, gains, upper), upper)
        hazards = far_hazards if skips_some else self._hazards.get(kind, plain_hazards)
        return Exposure(ages, hazard_rises(self._alone[kind], ages, gains, upper, hazards), upper)

    def mean(self, exposures: Mapping[Group, Exposure], rows: int, task: Task, job: Job) -> Floats:
        """``[figure, row]``, from what the task gives for independent components."""
        assert all(group.components for group in exposures), "the groups must come from Histories.groups"
        return mean_over_sources(self._sources, exposures, rows, task, job, self._remedy)

    def drawn(self, systems: int, in_hazard: Collection[str], rng: np.random.Generator) -> dict[str, Floats]:
        """``[end, system]`` for each component: the shortest and the longest that its life can be.

        The lives of the `dependent` types, and of those ``in_hazard``, are the hazard that they withstand.
        """
        lives: dict[str, Floats] = {}
        for latent, kinds in self._latents.items():
            names = [name for kind in kinds for name in self._types[kind]]
            drawn = latent.withstood(systems, len(names), rng)
            lives |= zip(names, np.stack([drawn.T] * 2, axis=1), strict=True)
        for kind in self._types:
            if kind not in self.dependent:
                drawn = self._own_lives(kind, systems, kind in in_hazard, rng)
                lives |= zip(self._types[kind], np.moveaxis(drawn, 2, 0), strict=True)
        return lives

    def _own_lives(self, kind: str, systems: int, in_hazard: bool, rng: np.random.Generator) -> Floats:
        if in_hazard:
            return np.array([rng.standard_exponential((systems, len(self._types[kind])))] * 2)
        try:
            return self.models[kind]._sample_life_bounds(systems, len(self._types[kind]), rng)
        except InputError as error:
            raise InputError(f"type {kind!r} has no lives to draw: {error}") from None
