"""The figures that sum up the service of a plant, and the SIL bands of IEC 61508-1."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.availability.limits import MeanLimits
from survsig.analysis.availability.period import Period
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.precise import Constant
from survsig.errors import InputError, warn
from survsig.util.arrays import Floats
from survsig.util.checks import interval

if TYPE_CHECKING:
    import pandas as pd

HOURS_A_YEAR = 8760.0
# A figure must be below each of these for SIL 1 to 4: on demand, and for each hour.
PFD_LIMITS = (1e-1, 1e-2, 1e-3, 1e-4)
PFH_LIMITS = (1e-5, 1e-6, 1e-7, 1e-8)
_ROUNDING = 1e-9


def sil_band(highest: float, limits: tuple[float, ...]) -> int:
    """0 for none. A figure on a boundary belongs to the lower band, and rounding must not lift it.

    >>> sil_band(0.003, PFD_LIMITS), sil_band(0.01, PFD_LIMITS), sil_band(0.5, PFD_LIMITS)
    (2, 1, 0)
    """
    return sum(highest * (1 + _ROUNDING) < limit for limit in limits)


def checked_year(year: Any) -> float:
    shortest, longest = interval(year, "year", positive=True)
    if shortest != longest:
        raise InputError(f"year={year!r} must be one number: the length of a year in the unit of the models")
    return shortest


class Outages:
    """Each figure is ``[end]``: its lowest and its highest value, or with ``limits`` its confidence limits."""

    def __init__(self, period: Period, limits: MeanLimits) -> None:
        self._period = period
        self._evaluator = period.evaluator
        self._limits = limits

    def frequency(self, limits: bool) -> Floats:
        return self._with_limits(self._frequency, None) if limits else self._frequency

    @cached_property
    def _frequency(self) -> Floats:
        evaluator = self._evaluator
        if not evaluator.is_restored:
            raise InputError("the frequency of outages needs components that are restored by repair or proof tests")
        if self._period.time == np.inf and not self._period.bounds[0, 1]:
            raise InputError(
                "in the long run the system can be down for good, and a count of no outages would mislead: restore "
                "the components that keep it down, or ask for the mean over the life of the plant"
            )
        ends = (False,) if evaluator.is_precise else (False, True)
        return self._period.frequency_rule(ends).mean[[0, -1]]

    def mean_time(self, state: int, limits: bool) -> Floats:
        """Down if ``state`` is 0, and up if it is 1."""
        frequency = self._frequency
        if self._may_stay_down:
            raise InputError(
                "there are no mean times up and down, as components with no repair or test, such as those with a "
                "constant probability, may keep the system down for ever"
            )
        if not frequency[1]:
            raise InputError("there are no mean times up and down, as the system has no outages")
        with np.errstate(divide="ignore", invalid="ignore"):
            lowest, highest = np.sort(self._period.bounds[:, state])
            estimate = np.array([lowest / frequency[1], highest / frequency[0] if frequency[0] else np.inf])
            return 1 / self._with_limits(1 / estimate[::-1], state)[::-1] if limits else estimate

    def _with_limits(self, estimate: Floats, state: int | None) -> Floats:
        if not self._evaluator.fits:
            return estimate
        found = self._limits.frequency(state)
        return np.array([min(found[0], estimate[0]), max(found[1], estimate[1])])

    @cached_property
    def _may_stay_down(self) -> bool:
        """Whether the components that are not restored can fail the system by themselves."""
        binary = self._evaluator.binary
        models = dict(self._evaluator.models_in_use())
        if all(model._is_restored for model in models.values()):
            return False
        if binary is None:
            return True
        end = np.array(self._period.ends[1:])
        may_fail = {name for name, model in models.items() if not model._is_restored and _may_fail(model, end)}
        states = {name: Constant(1.0, 0.0) if name in may_fail else Constant(0.0, 1.0) for name in models}
        return bool(SystemEvaluator(binary.structure, states, binary.job).probabilities(end, False)[0, 0])


def _may_fail(model: Any, times: Floats) -> bool:
    return bool(model._probabilities(times, False)[0].any())


def summary_frame(bounds: Floats, limits: Floats | None, outages: Outages, year: float) -> "pd.DataFrame":
    """``bounds`` and their confidence ``limits`` are ``[end, state]``."""
    import pandas as pd

    def share(state: int, of_limits: bool) -> Floats:
        return np.sort((limits if of_limits and limits is not None else bounds)[:, state])

    figures: dict[str, Callable[[bool], Floats]] = {
        "Availability": lambda of_limits: share(1, of_limits),
        "Unavailability": lambda of_limits: share(0, of_limits),
        "Downtime in minutes a year": lambda of_limits: share(0, of_limits) * HOURS_A_YEAR * 60,
        "Outages a year": lambda of_limits: outages.frequency(of_limits) * year,
        "Mean time up": lambda of_limits: outages.mean_time(1, of_limits),
        "Mean time down": lambda of_limits: outages.mean_time(0, of_limits),
        "PFH": lambda of_limits: outages.frequency(of_limits) * year / HOURS_A_YEAR,
    }
    rows = []
    left_out = {}
    for quantity, figure in figures.items():
        try:
            rows.append([quantity, *figure(False), *(() if limits is None else figure(True))])
        except InputError as error:
            left_out[quantity] = str(error)
    for reason in dict.fromkeys(left_out.values()):
        quantities = ", ".join(repr(quantity) for quantity, own in left_out.items() if own == reason)
        warn(f"the summary leaves out {quantities}: {reason}")
    columns = ["quantity", "lower", "upper", *(() if limits is None else ("confidence_lower", "confidence_upper"))]
    frame = pd.DataFrame(rows, columns=columns)
    frame.attrs["left_out"] = left_out
    return frame
