"""A life whose hazard is a multiple of another's, as that of a cable is of one kilometre's."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from survsig.components.independent import Independent, cumulative_hazard, probabilities_of_hazard
from survsig.components.model import Model
from survsig.components.models import as_model
from survsig.components.precise import Precise
from survsig.components.trials import FitUse
from survsig.errors import InputError
from survsig.util.arrays import Floats


def with_scaled_hazard(life: Any, factor: float) -> Model:
    """Its survival function is that of ``life``, to the power ``factor``."""
    one = as_model(life, "the model")
    if not one._is_independent:
        raise InputError(f"the hazard of {one!r} cannot be multiplied: give a probability, a distribution or a fit")
    return _PreciselyScaled(one, factor) if one._is_precise else ScaledHazard(one, factor)


class ScaledHazard(Independent):
    def __init__(self, one: Model, factor: float) -> None:
        self._one = one
        self._factor = factor
        self._depends_on_time = one._depends_on_time

    def __repr__(self) -> str:
        return f"<{self._factor:g} times the hazard of {self._one!r}>"

    def _hazards(self, times: Floats, upper: bool) -> Floats:
        """Those of one unit of length. A short piece may still work where a whole unit's survival has underflowed."""
        hazards = cumulative_hazard(self._one._probabilities(times, upper))
        if self._factor < 1 and self._one._is_precise and self._depends_on_time and (far := hazards > 600).any():
            with np.errstate(over="ignore"):
                hazards[far] = np.exp(self._one._far_log_hazards(times[far], np.log(hazards[far])))
        return hazards

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        with np.errstate(over="ignore"):
            return probabilities_of_hazard(self._factor * self._hazards(times, upper))

    def _fits(self) -> Sequence[FitUse]:
        return [use._replace(factor=use.factor * self._factor) for use in self._one._fits()]

    @property
    def _may_jump(self) -> bool:
        return isinstance(self._one, Independent) and self._one._may_jump


class _PreciselyScaled(ScaledHazard, Precise):
    def _density(self, times: Floats) -> Floats:
        hazards = self._hazards(times, False)
        with np.errstate(all="ignore"):
            logarithms = self._one._log_density(times)
            logarithms = np.where(np.isnan(logarithms), np.log(self._one._density(times)), logarithms)
            return np.where(hazards < 1e15, self._factor * np.exp(logarithms + (1 - self._factor) * hazards), 0)
