"""A continuous life as a table: the logarithm of its cumulative hazard, against that of the time."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from survsig.components.families.formulas import hazard_of, log_failure_of
from survsig.numerics.log_tables import LOG_OF_NOTHING, Table, UnresolvedError
from survsig.util.arrays import Floats

# The logarithms of the cumulative hazards at which a life is cut into pieces, from the first failures to the last.
LEVELS = np.array([-800, -400, -100, -30, -10, -3, 0, 1.5, 3, 4.5, 6.4])
_LOWEST_LEVEL_READ = -600
_HIGHEST_LEVEL_KEPT = 9
# Beside failures at time 0, a later hazard that is smaller than this share of theirs is lost in rounding.
_LOG_BLURRED = -9
_NARROW = 0.01
_NARROWEST = 2e-4
_PROBES = np.linspace(0, 1, 17)[1:-1]


def relaxed(tolerance: float, log_probabilities: Floats, widths: Floats) -> Floats:
    """The relative error that a probability may have in a panel. It grows tenfold for each factor of 1e-30.

    Narrow panels lie at kinks, and hold so little that they may err more. In the narrowest, which lie where a life
    starts or ends abruptly, only the absolute error counts.
    """
    depths = abs(log_probabilities.clip(-1000, 0))
    growth = np.where(widths < _NARROWEST, depths.clip(max=100), depths / 30)
    return np.asarray(tolerance * np.exp(growth) * (1 + _NARROW / widths))


def _places_of(log_hazards: Callable[[Floats], Floats], levels: Floats, low: float, high: float) -> Floats:
    """The last log-times between these two at which a rising function is still below the levels."""
    starts, width = np.full(len(levels), low), high - low
    while width > 1e-14:
        probes = starts[:, None] + width * _PROBES
        is_below = log_hazards(probes.ravel()).reshape(probes.shape) < levels[:, None]
        starts = np.where(is_below, probes, starts[:, None]).max(axis=1)
        width /= len(_PROBES) + 1
        if width < 1e-4 * np.diff(np.sort(starts)).min(initial=1):
            break
    return starts


class HazardTable:
    """``log_hazards`` leaves out the hazard ``at_start``, which is that of the failures at time 0.

    Every method takes the logarithms of times.
    """

    def __init__(
        self, log_hazards: Callable[[Floats], Floats], edges: Floats, at_start: float, tolerance: float
    ) -> None:
        with np.errstate(divide="ignore"):
            self.log_at_start = float(np.log(at_start))

        def tolerances(values: Floats, widths: Floats) -> Floats:
            hazards = hazard_of(values)
            blur = 1 + hazard_of(self.log_at_start - values)
            return np.asarray(relaxed(tolerance, np.minimum(values, -hazards), widths) * blur / hazards.clip(1, 100))

        def bounded(log_times: Floats) -> Floats:
            return log_hazards(log_times).clip(LOG_OF_NOTHING, _HIGHEST_LEVEL_KEPT)

        self._table = Table(bounded, edges, tolerances)
        self._ends = edges[[0, -1]]

    @property
    def edges(self) -> Floats:
        return self._table.edges()

    @classmethod
    def of_unit(
        cls, log_hazards: Callable[[Floats], Floats], reach: float, share: float = 1, at_start: float = 0
    ) -> "HazardTable":
        """The life with this ``share`` of a hazard that is cheap to search, at log-times within ``reach`` of 0."""
        lowest = max(_LOWEST_LEVEL_READ, np.log(at_start) + _LOG_BLURRED if at_start else -np.inf)
        edges = np.unique(_places_of(log_hazards, np.unique(LEVELS.clip(min=lowest)), -reach, reach))
        if len(edges) < 3:
            raise UnresolvedError
        # Its slope gives the density, which costs about three digits.
        return cls(lambda log_times: log_hazards(log_times) + np.log(share), edges, share * at_start, 1e-12)

    @cached_property
    def marks(self) -> Floats:
        """The log-times at which the hazard reaches the `LEVELS`. The life lies between the first and the last."""
        ends = self._ends
        heights, slopes = self._table(ends), self._table(ends, 1)
        if not (slopes > 0).all():
            raise UnresolvedError
        beyond = ends[:, None] + (LEVELS - heights[:, None]) / slopes[:, None]
        within = _places_of(self._table, LEVELS, *ends)
        return np.where(heights[0] > LEVELS, beyond[0], np.where(heights[1] < LEVELS, beyond[1], within))

    def log_hazards(self, log_times: Floats) -> Floats:
        later = self._later(log_times)
        return later if self.log_at_start == -np.inf else np.logaddexp(later, self.log_at_start)

    def log_probabilities(self, log_times: Floats) -> Floats:
        """``[state, ...]``."""
        log_hazards = self.log_hazards(log_times)
        return np.array([log_failure_of(log_hazards), -hazard_of(log_hazards)])

    def log_density(self, log_times: Floats) -> Floats:
        """That of the logarithm of the life."""
        later = self._later(log_times)
        log_slopes = np.log(self._table(log_times.clip(-1e15, 1e15), 1).clip(min=1e-300))
        return np.asarray(later + log_slopes - hazard_of(later) - np.exp(self.log_at_start))

    def density_at_zero(self) -> float:
        """The limit of the density, which near time 0 is a power of the time."""
        first = self._ends[:1]
        power = float(self._table(first, 1)[0]) - 1
        if abs(power) < 1e-3:
            return float(np.exp(self.log_density(first) - first)[0])
        return 0.0 if power > 0 or self._table(first)[0] < LEVELS[0] else np.inf

    def _later(self, log_times: Floats) -> Floats:
        return np.asarray(self._table(log_times.clip(-1e15, 1e15)))
