"""Checks of what ProofTested is given."""

import math
from typing import Any

import numpy as np

from survsig.components.model import Model
from survsig.components.models import as_model
from survsig.components.precise import Fitted
from survsig.components.service.proof_schedule import Schedule
from survsig.components.service.spells import Range, Spell
from survsig.errors import InputError
from survsig.util.checks import checked_times, interval, positive_number

_LIVES = "give one distribution, a fit, or a PBox of exponential lives"


def checked_life(given: Any) -> tuple[Model, Range | None]:
    """With its lowest and its highest failure rate, if it is exponential."""
    life = as_model(given, "the life in ProofTested")
    if life._is_restored:
        fault = "is restored already: give the life alone, and the repair time as mttr"
    elif life._fails_together:
        fault = "has a common cause: give the life alone, and the share as common_cause"
    elif not life._depends_on_time:
        fault = "is a probability, and not a life: give a distribution, as in stats.expon(scale=1 / rate)"
    elif not (life._is_independent and life._has_lifetime):
        fault = f"cannot be followed from test to test: {_LIVES}"
    elif (rates := constant_rates(life)) is not None:
        return life, rates
    elif not life._is_precise:
        fault = f"is a range of lives that are not exponential, of which a longer one can be worse at times: {_LIVES}"
    elif life._fits() and not isinstance(life, Fitted):
        fault = "is built on a fit, whose error it cannot carry: give the fit itself, or build on its distribution"
    else:
        return life, None
    raise InputError(f"the life in ProofTested {fault}")


def repair_range(given: Any) -> Range:
    low, high = interval(given, "mttr")
    if low < 0:
        raise InputError(f"mttr={given!r:.60} is negative: give the time that a repair takes, or 0")
    return low, high


def schedules_of(first_test: Any, spacing: float) -> list[Schedule]:
    firsts = checked_times(spacing if first_test is None else first_test, "first_test")
    if not len(firsts) or np.isinf(firsts).any():
        raise InputError(f"first_test={first_test!r:.60} must be a finite time, or one for each component of the type")
    return [Schedule(first, spacing) for first in firsts.tolist()]


def tests_per_full_test(full_test_interval: Any, spacing: float, test_coverage: Range) -> int:
    if full_test_interval is None:
        if test_coverage[0] < 1:
            raise InputError(
                "a test_coverage below 1 leaves failures that no proof test finds: add full_test_interval, the time "
                "between the overhauls that do, or else the time for which the component is kept in service"
            )
        return 1
    ratio = positive_number(full_test_interval, "full_test_interval") / spacing
    if not math.isclose(ratio, round(ratio), rel_tol=1e-9):
        raise InputError(
            f"full_test_interval={full_test_interval:g} must be a whole number of test intervals, since a full test "
            f"takes the place of an ordinary one: give {math.ceil(ratio) * spacing:.12g}, for example"
        )
    return round(ratio) if test_coverage[0] < 1 else 1


def constant_rates(life: Model) -> Range | None:
    """The lowest and the highest failure rate, if the life is exponential."""
    return Spell(life, None, "life", "mtbf").rates
