"""Many draws of the fits' errors, weighed at once.

A *trial* is one time together with one draw of every fit. Each model can be put `_in_trials`, after which its clock
counts trials, so that whatever weighs many times at once weighs many draws at once.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from survsig.components.counts import binomial
from survsig.components.families.formulas import hazard_of
from survsig.components.fitting import Fit
from survsig.components.fitting.error import Draws
from survsig.components.independent import Independent, probabilities_of_hazard
from survsig.errors import InputError
from survsig.util.arrays import Floats, Ints

_YOUNGEST = 1e-300


class UnitGroup(Protocol):
    """Several units with a fitted life, that together have one life of their own."""

    @property
    def _arrangement(self) -> tuple[object, ...]: ...

    def _drawn_log_hazards(self, draws: Draws, times: Floats) -> Floats: ...


class FitUse(NamedTuple):
    """A fit, for components that are known to have reached this age, and have ``factor`` times its hazard."""

    fit: Fit
    age: float = 0.0
    factor: float = 1.0
    # If the fit is the life of a group's units, the hazards here are the group's, and the draws are ranked by those.
    group: UnitGroup | None = None

    @property
    def key(self) -> tuple[object, ...]:
        """Equal for uses whose hazards are always in proportion."""
        fit = self.fit
        arrangement = None if self.group is None else self.group._arrangement
        return fit._evidence, fit.family, fit.has_fixed_shape, *fit.parameters.values(), self.age, arrangement

    def log_hazards(self, draws: Draws, times: Floats) -> Floats:
        """The logarithm of the cumulative hazard over these further times."""
        from_new = draws.log_hazards if self.group is None else partial(self.group._drawn_log_hazards, draws)
        later: Floats = from_new(self.age + times) + np.log(self.factor)
        if not self.age:
            return later
        earlier = from_new(np.array(self.age)) + np.log(self.factor)
        with np.errstate(all="ignore"):
            return np.where(earlier < later, later + np.log(-np.expm1(earlier - later)), -np.inf)

    def densities(self, draws: Draws, times: Floats) -> Floats:
        if self.group is not None:
            raise InputError(
                "the rate of failures of a standby group has no confidence limits if its life is fitted: give the "
                "fit's distribution, to take it as exact"
            )
        family, spreads, locations = draws
        ages = np.maximum(self.age + times, _YOUNGEST)
        with np.errstate(all="ignore"):
            log_densities = family.log_density(np.log(ages) - locations, spreads) - np.log(ages)
            log_rates = log_densities + hazard_of(draws.log_hazards(ages)) + np.log(self.factor)
            return np.asarray(np.nan_to_num(np.exp(log_rates - hazard_of(self.log_hazards(draws, times)))))


class Trials(NamedTuple):
    """``times[trial]``, and for the key of each use of a fit, its ``draws[trial]``."""

    times: Floats
    draws: Mapping[tuple[object, ...], Draws]

    @property
    def numbers(self) -> Floats:
        return np.arange(len(self.times), dtype=float)

    def taken(self, rows: Ints) -> "Trials":
        return Trials(self.times[rows], {key: draws.taken(rows) for key, draws in self.draws.items()})

    def cumulative_hazards(self, use: FitUse, ages: Floats) -> Floats:
        """At ``ages[..., trial]`` in place of the trials' own times."""
        return hazard_of(use.log_hazards(self.draws[use.key], ages))

    def model_of(self, use: FitUse) -> "Drawn":
        draws = self.draws[use.key]
        return Drawn(use.log_hazards(draws, self.times), partial(use.densities, draws, self.times))


class Drawn(Independent):
    """A fit in trials."""

    _is_precise = _has_far_hazards = True

    def __init__(self, log_hazards: Floats, densities: Callable[[], Floats]) -> None:
        self._log_hazards = log_hazards
        self._densities = densities

    def log_hazards(self, trials: Floats) -> Floats:
        return self._log_hazards[trials.astype(np.int64)]

    def _far_log_hazards(self, times: Floats, rough: Floats) -> Floats:
        return self.log_hazards(times)

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return probabilities_of_hazard(hazard_of(self.log_hazards(times)))

    def _density(self, times: Floats) -> Floats:
        return self._densities()[times.astype(np.int64)]

    def _failure_intensity(self, times: Floats, size: int) -> Floats:
        return size * self._density(times)[:, None] * binomial(size - 1, self._probabilities(times, False))
