"""Components that are repaired after each failure."""

import copy
from typing import Any

import numpy as np

from survsig.components.counts import binomial
from survsig.components.independent import Independent
from survsig.components.model import Model
from survsig.components.registry import Kind, ModelEntry, Need, register_model
from survsig.components.service.spells import Range, Spell
from survsig.util.arrays import Floats
from survsig.util.checks import exact_probability, whole_number


class Repaired(Independent):
    """A component that starts as new, and is repaired after each failure. Its probability is its availability."""

    _is_restored = True
    _has_lifetime = False

    def __init__(
        self,
        life: Any = None,
        repair: Any = None,
        *,
        mtbf: Any = None,
        mttr: Any = None,
        crews: int | None = None,
        common_cause: float = 0,
        load_sharing: float = 0,
    ) -> None:
        self._up = Spell(life, mtbf, "life", "mtbf")
        self._down = Spell(repair, mttr, "repair", "mttr")
        self._crews = None if crews is None else whole_number(crews, "crews", 1)
        self._common_cause = float(exact_probability(common_cause, "common_cause"))
        self._load_sharing = float(load_sharing)
        self._is_precise = self._up.is_precise and self._down.is_precise
        self._is_independent = not (self._crews or self._common_cause or self._load_sharing)

    @property
    def _life(self) -> Model:
        return self._up.model

    @property
    def _repair(self) -> Model:
        return self._down.model

    def _constant_rates(self) -> tuple[Range, Range] | None:
        if self._up.rates is None or self._down.rates is None or self._life._fits() or self._repair._fits():
            return None
        return self._up.rates, self._down.rates

    def _rates(self, upper: bool) -> tuple[float, float]:
        if (rates := self._constant_rates()) is None or not self._is_independent:
            self._refuse("needs independent components with constant rates")
        return rates[0][not upper], rates[1][upper]

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        failure, repair = self._rates(upper)
        total = failure + repair
        decay = -total * (times if self._depends_on_time else np.full(len(times), np.inf))
        return np.array([failure * -np.expm1(decay), repair + failure * np.exp(decay)]) / total

    def _density(self, times: Floats) -> Floats:
        if not self._is_precise:
            self._refuse("with ranges has no one rate of failures")
        return self._rates(False)[0] * self._probabilities(times, False)[1]

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        return size * self._density(times)[:, None] * binomial(size - 1, self._probabilities(times, False))

    def _steps(self) -> Floats:
        return np.empty(0)

    def _in_long_run(self) -> Model:
        settled = copy.copy(self)
        settled._depends_on_time = False
        return settled


register_model(
    ModelEntry(
        "repaired",
        "Repaired",
        Repaired,
        {
            "mtbf": Kind.POSITIVE_RANGE,
            "mttr": Kind.POSITIVE_RANGE,
            "repair": Kind.MODEL,
            "crews": Kind.WHOLE,
            "common_cause": Kind.PROBABILITY,
            "load_sharing": Kind.NUMBER,
        },
        optional=("mtbf", "mttr", "repair", "crews", "common_cause", "load_sharing"),
        base=Need.OPTIONAL,
        chosen_by=("mtbf", "mttr", "repair"),
        order=50,
    )
)
