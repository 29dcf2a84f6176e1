"""The models of all the types, for questions about several moments at once."""

from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from survsig.components.models import as_model, models_by_type
from survsig.components.posterior import Posterior
from survsig.components.weibull_bayes import WeibullBayes
from survsig.dependence import scenarios
from survsig.dependence.common_cause import BetaFactor
from survsig.dependence.far_tail import far_hazards
from survsig.dependence.frailty_copula import hidden_variables, require_no_dependence
from survsig.dependence.hazards import Exposure, Hazards, hazard_rises, plain_hazards
from survsig.dependence.latent import HazardFactor, Latent
from survsig.dependence.scenarios import Group, Source, Task
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.util.arrays import Floats


class Histories:
    """``remedy`` says how to simulate what has no exact answer."""

    def __init__(self, models: Any, types: Mapping[str, Sequence[str]], remedy: str) -> None:
        self._types, self._remedy = types, remedy
        self._latents, inner = hidden_variables(models, list(types))
        self.models = dict(zip(types, models_by_type(inner, list(types), list(map(len, types.values()))), strict=True))
        self.imprecise = [kind for kind, model in self.models.items() if not model._is_precise]
        self.dependent = {kind for kinds in self._latents.values() for kind in kinds}
        require_no_dependence({kind: model for kind, model in self.models.items() if kind in self.dependent})
        # For each type, the model whose hazard the sources act on.
        self._alone = {kind: model for kind, model in self.models.items() if model._is_independent}
        self._hazards: dict[str, Hazards] = {}
        self._sources: list[Source] = []
        for latent, kinds in self._latents.items():
            self._add_latent(latent, kinds)
        self._beyond_reach = [kind for kind in types if kind not in self._alone and not self._add_own_source(kind)]

    def _add_latent(self, latent: Latent, kinds: Sequence[str]) -> None:
        size = sum(len(self._types[kind]) for kind in kinds)
        self._sources.append(Source(kinds, partial(scenarios.by_latent, latent, size)))
        if isinstance(latent, HazardFactor):
            self._hazards |= dict.fromkeys(kinds, latent.hazards_at)

    def _add_own_source(self, kind: str) -> bool:
        if isinstance(model := self.models[kind], BetaFactor):
            self._alone[kind] = model._one
            self._sources.append(Source([kind], partial(scenarios.by_first_shock, model._common, model._own)))
        elif isinstance(model, WeibullBayes) and model._is_precise:
            typical, variance = model._as_frailty()
            self._alone[kind] = as_model(typical, repr(model))
            self._add_latent(HazardFactor(variance), [kind])
        elif isinstance(model, Posterior):
            self._alone[kind] = as_model(1, repr(model))
            self._sources.append(Source([kind], partial(scenarios.by_draw, model)))
        return kind in self._alone

    def require_exact(self) -> None:
        if kinds := self._beyond_reach:
            raise InputError(
                f"the model of {kinds[0]!r}, {self.models[kinds[0]]!r}, ties its components together, and has no exact "
                f"law over several times: give a distribution or a PBox, or {self._remedy}"
            )

    def exposure(self, kind: str, ages: Floats, gains: Floats, upper: bool, skips_some: bool = False) -> Exposure:
        """``skips_some`` says that the components may be spared a part of this hazard, and so get far into its tail."""
        hazards = far_hazards if skips_some else self._hazards.get(kind, plain_hazards)
        return Exposure(ages, hazard_rises(self._alone[kind], ages, gains, upper, hazards))

    def mean(self, exposures: Mapping[Group, Exposure], rows: int, task: Task, job: Job) -> Floats:
        """``[figure, row]``, from what the task gives for independent components."""
        return scenarios.mean_over_cases(self._sources, exposures, rows, task, job, self._remedy)

    def drawn(self, systems: int, in_hazard: Collection[str], rng: np.random.Generator) -> dict[str, Floats]:
        """``[end, system]`` for each component: the shortest and the longest that its life can be.

        The lives of the tied types, and of those ``in_hazard``, are the hazard that they withstand.
        """
        lives: dict[str, Floats] = {}
        for latent, kinds in self._latents.items():
            names = [name for kind in kinds for name in self._types[kind]]
            drawn = latent.withstood(systems, len(names), rng).clip(np.finfo(float).tiny, np.finfo(float).max)
            lives |= zip(names, np.stack([drawn.T] * 2, axis=1), strict=True)
        for kind in (kind for kind in self._types if kind not in self.dependent):
            drawn = self._independent_lives(kind, systems, kind in in_hazard, rng)
            lives |= zip(self._types[kind], np.moveaxis(drawn, 2, 0), strict=True)
        return lives

    def _independent_lives(self, kind: str, systems: int, in_hazard: bool, rng: np.random.Generator) -> Floats:
        if in_hazard:
            return np.array([rng.standard_exponential((systems, len(self._types[kind])))] * 2)
        try:
            return self.models[kind]._sample_life_bounds(systems, len(self._types[kind]), rng)
        except InputError as error:
            raise InputError(f"type {kind!r} has no lives to draw: {error}") from None
