"""One standby group at one end of its ranges, without the common cause: a precise lifetime."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NoReturn

import numpy as np

from survsig.components.counts import summing_to_one
from survsig.components.families.formulas import hazard_of
from survsig.components.fitting.error import Draws
from survsig.components.independent import cumulative_hazard, probabilities_of_hazard
from survsig.components.model import Model
from survsig.components.pbox import PBox
from survsig.components.phase_type import PhaseType
from survsig.components.precise import Precise
from survsig.components.service.hazard_table import LEVELS, HazardTable
from survsig.components.service.standby_convolution import Arrangement, Convolution
from survsig.components.service.standby_fits import SpreadLattice
from survsig.components.trials import FitUse
from survsig.errors import InputError
from survsig.numerics.log_tables import UnresolvedError
from survsig.numerics.log_time import END_OF_TIME
from survsig.util.arrays import Floats

_TOLERANCE = 1e-9
_MOST_SPARES_CONVOLVED = 50
_SIMULATE = "use simulate or sample_lifetimes, with a precise life and given times"


class Group(Precise):
    """``upper`` chooses the end of an imprecise ``life``. A subclass gives the probabilities."""

    def __init__(self, life: Model, upper: bool, arrangement: Arrangement) -> None:
        self._life = life
        self._upper = upper
        self._arrangement = arrangement
        self._depends_on_time = life._depends_on_time

    def _hazards(self, times: Floats) -> Floats:
        return cumulative_hazard(self._life._probabilities(times, self._upper))

    def _fits(self) -> Sequence[FitUse]:
        return [use._replace(group=self) for use in self._life._fits()]

    def _drawn_log_hazards(self, draws: Draws, times: Floats) -> Floats:
        raise NotImplementedError

    def _sample_lives(self, systems: int, size: int, rng: np.random.Generator) -> Floats:
        """By playing out each group's history, which needs no exact method."""
        spares, needed, dormancy, switch_failure, own_share = self._arrangement
        groups = np.arange(systems * size)
        # A p-box without a range stands for its one member.
        unit = self._life._members(1, rng)[0] if isinstance(self._life, PBox) else self._life

        def unit_lives() -> Floats:
            hazards = rng.standard_exponential(len(groups)) / own_share
            return unit._lives(np.exp(-hazards))

        ends = np.column_stack([unit_lives() for _ in range(needed)])
        stuck_at = np.full(len(groups), np.inf)
        for _ in range(spares):
            position = ends.argmin(axis=1)
            now, life = ends[groups, position], unit_lives()
            age = dormancy * now if dormancy else np.zeros(len(groups))
            is_alive = (life > age) | (dormancy == 0)
            sticks = is_alive & (rng.random(len(groups)) < switch_failure)
            stuck_at = np.where(sticks, np.minimum(stuck_at, now), stuck_at)
            ends[groups[is_alive], position[is_alive]] += life[is_alive] - age[is_alive]
        return np.asarray(np.minimum(ends.min(axis=1), stuck_at).reshape(systems, size))

    def _refuse(self, reason: str) -> NoReturn:
        raise InputError(f"Standby {reason}")


class ChainGroup(Group):
    """Where the units' ages do not matter or are all the same, the spares left are a Markov chain.

    Its clock is one running unit's cumulative hazard.
    """

    @cached_property
    def _chain(self) -> PhaseType:
        spares, needed, dormancy, switch_failure, _ = self._arrangement
        onward = needed * (1 - switch_failure) + dormancy * np.arange(spares, 0, -1)
        exits = needed * np.append(np.full(spares, switch_failure), 1)
        # Read from a generator's diagonal, a small rate of sticking would lose its digits.
        chain = PhaseType.__new__(PhaseType)
        chain._setup(np.eye(spares + 1)[0], np.diag(onward, 1), exits)
        return chain

    def _on_clock(self, hazards: Floats) -> Floats:
        occupancy = self._chain._occupancy(hazards)
        return summing_to_one(np.array([occupancy[..., -1], occupancy[..., :-1].sum(axis=-1)]))

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        return self._on_clock(self._arrangement.own_share * self._hazards(times))

    def _density(self, times: Floats) -> Floats:
        works = self._life._probabilities(times, False)[1]
        on_clock = self._arrangement.own_share * self._chain.pdf(self._arrangement.own_share * self._hazards(times))
        density = self._life._density(times)
        if (at_zero := np.isinf(density) & (on_clock == 0)).any():
            # Infinity times 0: both are powers of the time, and two early times show which wins.
            early, later = self._probabilities(np.array([1e-30, 2e-30]), False)[0]
            power = np.log2(later / early) if early else np.inf
            limit = early * 1e30 if abs(power - 1) < 1e-3 else np.inf if power < 1 else 0
            density, on_clock = np.where(at_zero, limit, density), np.where(at_zero, 1, on_clock)
        return np.asarray(on_clock / np.where(works > 0, works, np.inf) * density)

    @property
    def _may_jump(self) -> bool:
        return getattr(self._life, "_may_jump", True)

    def _drawn_log_hazards(self, draws: Draws, times: Floats) -> Floats:
        clock = draws.log_hazards(times) + np.log(self._arrangement.own_share)
        return np.where(np.isinf(clock), clock, self._clock_table.log_hazards(clock))

    @cached_property
    def _clock_table(self) -> HazardTable:
        """Quicker than the chain, for the many draws of a fit."""

        def log_hazards(clock: Floats) -> Floats:
            with np.errstate(divide="ignore"):
                return np.log(cumulative_hazard(self._on_clock(hazard_of(clock))))

        return HazardTable.of_unit(log_hazards, -LEVELS[0])


class ConvolvedGroup(Group):
    @cached_property
    def _table(self) -> HazardTable:
        spares, needed, dormancy, _, own_share = self._arrangement
        if dormancy and spares > 1 and needed > 1:
            self._refuse(
                "has no exact method for several warm spares behind several running units, unless the life is "
                f"exponential: dormancy=0 and dormancy=1 give the cold and the hot case; or {_SIMULATE}"
            )
        if spares > _MOST_SPARES_CONVOLVED:
            self._refuse(f"convolves at most {_MOST_SPARES_CONVOLVED} spares, and has {spares}: {_SIMULATE}")
        at_start, at_end = self._hazards(np.array([0, END_OF_TIME]))
        if at_end < 30 or len(self._life._steps()):
            self._refuse(f"convolves only a life that ends, and whose survival function does not jump: {_SIMULATE}")

        def log_hazards(log_times: Floats) -> Floats:
            with np.errstate(divide="ignore", invalid="ignore"):
                return np.asarray(np.log((self._hazards(np.exp(log_times)) - at_start).clip(min=0)))

        with self._resolving():
            unit = HazardTable.of_unit(log_hazards, np.log(END_OF_TIME), own_share, at_start)
            return Convolution(unit, self._arrangement, _TOLERANCE).table()

    @contextmanager
    def _resolving(self) -> Iterator[None]:
        try:
            yield
        except UnresolvedError:
            self._refuse(f"cannot convolve this life accurately, as its survival function is too rough: {_SIMULATE}")

    def _probabilities(self, times: Floats, upper: bool) -> Floats:
        log_hazards = np.full(times.shape, self._table.log_at_start)
        with self._resolving():
            log_hazards[times > 0] = self._table.log_hazards(np.log(times[times > 0]))
        return summing_to_one(probabilities_of_hazard(hazard_of(log_hazards)))

    def _log_density(self, times: Floats) -> Floats:
        log_times = np.log(times[times > 0])
        with self._resolving(), np.errstate(divide="ignore"):
            logs = np.full(times.shape, np.log(self._table.density_at_zero()) if (times == 0).any() else 0.0)
            logs[times > 0] = self._table.log_density(log_times) - log_times
        return logs

    def _density(self, times: Floats) -> Floats:
        return np.exp(self._log_density(times))

    @property
    def _may_jump(self) -> bool:
        return False

    def _drawn_log_hazards(self, draws: Draws, times: Floats) -> Floats:
        with self._resolving():
            return self._lattice.log_hazards(draws, times)

    @cached_property
    def _lattice(self) -> SpreadLattice:
        _ = self._table  # what has no exact method is refused there
        return SpreadLattice(self._arrangement, self._life._fits()[0].fit.has_fixed_shape)
