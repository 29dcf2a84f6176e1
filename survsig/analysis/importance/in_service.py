"""Importance for the availability of restored plant.

Over a round of proof tests a measure that is a ratio is that of the means of its two parts, and not the mean of the
ratio: the criticality, for example, is then a share of the downtime.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from survsig.analysis.availability.period import Period
from survsig.analysis.availability.shares import is_staggered
from survsig.analysis.factor import DependentType
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.errors import InputError
from survsig.util.arrays import Floats

# ``[component or type, end, time]``, given an evaluator and times.
Measure: TypeAlias = Callable[[SystemEvaluator, Floats], Floats]
# These ask what would happen if a component never failed, or were never repaired.
_INTERVENTIONS = ("improvement_potential", "risk_achievement_worth", "risk_reduction_worth")
# The state of the system by whose probability each ratio divides.
_DIVISORS = {
    "criticality": 0,
    "risk_achievement_worth": 0,
    "risk_reduction_worth": 0,  # once it is turned over
    "fussell_vesely": 0,
    "diagnostic": 0,
    "success_criticality": 1,
}
_TOLERANCE = 1e-8


def require_measure(evaluator: SystemEvaluator, measure: str, by: str) -> None:
    if measure == "barlow_proschan":
        raise InputError(
            "the measure 'barlow_proschan' needs lifetimes, and these components are restored: use 'criticality', or "
            "availability(...).downtime_shares()"
        )
    for name, model in evaluator.models_in_use():
        has_shared_crews = model._is_restored and isinstance(model, DependentType)
        if (has_shared_crews or model._depends_on_size) and measure in _INTERVENTIONS:
            raise InputError(
                f"the measure {measure!r} holds a component up or down, which under crews or load sharing, as for "
                f"{name!r}, would change how the others fare: use 'criticality' or 'birnbaum', or compare the "
                "availability under changed models"
            )
        if is_staggered(model) and (by == "component" or measure == "conditional"):
            raise InputError(
                f"the components of {name!r} are tested at different times, and their model does not tell them apart: "
                "ask with by='type', for any measure but 'conditional'"
            )


def in_service(evaluator: SystemEvaluator, times: Floats, measure: str, of: Measure) -> Floats:
    """``[component or type, end, time]``. An infinite time is the long run."""
    is_finite = times < np.inf
    if is_finite.all():
        return of(evaluator, times)
    values = _in_long_run(Period.long_run(evaluator), measure, of)[..., None].repeat(len(times), axis=-1)
    if is_finite.any():
        values[..., is_finite] = of(evaluator, times[is_finite])
    return values


def _in_long_run(period: Period, measure: str, of: Measure) -> Floats:
    """``[component or type, end]``."""
    settled = period.evaluator.binary
    assert settled is not None
    if period.is_instant:
        return of(settled, np.zeros(1))[..., 0]
    if measure == "conditional" and not settled.is_independent:
        raise InputError(
            "the measure 'conditional' has no mean over the proof tests of dependent components: give times, or use "
            "'birnbaum'"
        )
    if measure not in _DIVISORS:
        return period.rule(lambda times: of(settled, times), _TOLERANCE).mean.reshape(-1, 2)
    state = _DIVISORS[measure]
    is_turned = measure == "risk_reduction_worth"

    def dividends(times: Floats) -> Floats:
        ratios = of(settled, times)
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.asarray(
                (1 / ratios[:, ::-1] if is_turned else ratios) * np.sort(settled.bounds(times)[:, state], 0)
            )

    # With ranges, the lowest dividend over the highest divisor is a bound, though no member may reach it.
    means = period.rule(dividends, _TOLERANCE).mean.reshape(-1, 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        ratios = means / np.sort(period.bounds[:, state])[::-1]
        if measure == "risk_achievement_worth":
            return np.asarray(ratios.clip(min=1))
        return np.asarray(1 / ratios.clip(max=1)[:, ::-1] if is_turned else ratios.clip(max=1))
