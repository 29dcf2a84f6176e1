"""The life of a standby group whose units have any continuous life, by convolution.

Let ``a[j]`` be the density of the time at which a running position has used up ``j`` spares and needs another. With
the unit's density ``f``, distribution ``F`` and survival function ``S``, and with ``d`` for the dormancy,

    a[0] = f,    a[j](t) = a[j - 1](t) F(d t) + integral of a[j - 1](u) f(t - (1 - d) u) du.

The position runs on its spare ``j + 1`` at time t with the probability: integral of a[j](u) S(t - (1 - d) u) du.
With cold spares the positions renew independently, so the spares that the group has used are the sum of theirs.
All terms are positive and are kept as logarithms, so small probabilities keep their digits.
"""

from collections.abc import Callable
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from survsig.components.families.formulas import log_failure_of
from survsig.components.service.hazard_table import HazardTable, relaxed
from survsig.numerics.log_tables import LOG_OF_NOTHING, Table, UnresolvedError, log_integrals
from survsig.util.arrays import Floats, Ints

# The integrals run over the log-odds of u / t. They are always cut at these.
_FIXED_CUTS = np.array([-36.0, -10, -3, 0, 3, 10, 36])
# The probabilities of failure and of working are computed apart, and must sum to 1 within this.
_MOST_IMBALANCE = 1e-7
_TIMES_AT_ONCE = 256


class Arrangement(NamedTuple):
    spares: int
    needed: int
    dormancy: float
    switch_failure: float
    # The share of a unit's hazard that no common cause takes.
    own_share: float


class _Demand(NamedTuple):
    """The time at which a position needs another spare: its log-density in log-time, and its probability at time 0."""

    log_density: Callable[[Floats], Floats]
    edges: Callable[[float], Floats]
    log_at_start: float


class Convolution:
    """For cold spares, or for warm ones if there is one spare or one running unit."""

    def __init__(self, unit: HazardTable, arrangement: Arrangement, tolerance: float) -> None:
        self._unit = unit
        self._tolerance = tolerance
        self._spares, self._needed, self._dormancy = arrangement[:3]
        # A warm spare that has failed makes no demand on the switch, so the demands are not counted by the spares.
        self._skips_spares = self._dormancy > 0 and self._spares > 1
        with np.errstate(divide="ignore"):
            self._log_dormancy = np.log(self._dormancy)
            self._log_sticks = np.log(arrangement.switch_failure)
            self._log_switches = max(np.log1p(-arrangement.switch_failure), LOG_OF_NOTHING)
        self._unit_edges = np.union1d(unit.edges[1:-1], unit.marks[[0, 1, -1]])
        self._log_dead = float(log_failure_of(np.array(unit.log_at_start)))

    def table(self) -> HazardTable:
        at_start = float(np.exp(self._log_hazards(np.array([-np.inf])))[0]) if self._log_dead > -np.inf else 0.0

        def log_hazards(log_times: Floats) -> Floats:
            logs = self._log_hazards(log_times)
            if not at_start:
                return logs
            with np.errstate(divide="ignore"):
                return np.asarray(logs + np.log(-np.expm1(np.minimum(np.log(at_start) - logs, 0))))

        first = max(self._unit.marks[1], self._unit.edges[0])
        edges = self._edges(self._spares)
        return HazardTable(log_hazards, np.append(first, edges[edges > first + 1e-9]), at_start, self._tolerance)

    def _edges(self, spares: int) -> Floats:
        """Where the life of a position with so many spares is likely to bend."""
        marks = self._unit.marks
        stretched = marks + np.log(((1 - self._dormancy) ** np.arange(spares + 1)).sum())
        return np.union1d(marks[marks < stretched[2]], stretched[2:])

    @cached_property
    def _demands(self) -> list[_Demand]:
        demands = [_Demand(self._unit.log_density, lambda _: self._unit_edges, self._log_dead)]
        for used in range(1, self._spares):
            table = Table(
                partial(self._next_density, demands[-1]),
                self._edges(used),
                partial(relaxed, self._tolerance),
            )
            demands.append(_Demand(table, table.edges, demands[-1].log_at_start + self._log_dead))
        return demands

    def _next_density(self, demand: _Demand, log_times: Floats) -> Floats:
        def kernel(times: Floats, _: Floats, ages: Floats) -> Floats:
            return np.asarray(self._unit.log_density(ages) + times - ages)[None]

        switched = self._integrals(demand, log_times, kernel)[0] + self._log_switches * self._skips_spares
        dead = self._unit.log_probabilities(log_times + self._log_dormancy)[0]
        skipped = np.where(
            log_times <= demand.edges(log_times.max())[-1], demand.log_density(log_times) + dead, -np.inf
        )
        return np.asarray(np.logaddexp(switched, skipped).clip(min=LOG_OF_NOTHING))

    def _log_hazards(self, log_times: Floats) -> Floats:
        failed, works = (self._with_skips if self._skips_spares else self._by_counting)(log_times)
        if not (abs(np.logaddexp(failed, works)) < max(_MOST_IMBALANCE, 10 * self._tolerance)).all():
            raise UnresolvedError
        with np.errstate(all="ignore"):
            early = np.where(failed < -36, failed, np.log(-np.log1p(-np.exp(failed))))
            return np.asarray(np.where(failed < works, early, np.log(-works)))

    def _by_counting(self, log_times: Floats) -> Floats:
        def kernel(_: Floats, __: Floats, ages: Floats) -> Floats:
            return self._unit.log_probabilities(ages)

        running = [self._integrals(own, log_times, lambda *at: kernel(*at)[1:])[0] for own in self._demands[:-1]]
        exhausted, on_last = self._integrals(self._demands[-1], log_times, kernel)
        position = np.array([self._unit.log_probabilities(log_times)[1], *running, on_last, exhausted])
        used = _sum_of(position, self._needed)
        switched = np.arange(self._spares + 1)[:, None] * self._log_switches
        with np.errstate(divide="ignore"):
            stuck = np.logaddexp.reduce(used[:-1] + np.log(-np.expm1(switched)))
        return np.array([np.logaddexp(used[-1], stuck), np.logaddexp.reduce(used[:-1] + switched)])

    def _with_skips(self, log_times: Floats) -> Floats:
        def kernel(_: Floats, moments: Floats, ages: Floats) -> Floats:
            stuck = self._unit.log_probabilities(moments + self._log_dormancy)[1] + self._log_sticks
            return np.array([stuck, self._unit.log_probabilities(ages)[1] + self._log_switches])

        def last_kernel(_: Floats, __: Floats, ages: Floats) -> Floats:
            failed, works = self._unit.log_probabilities(ages) + self._log_switches
            return np.array([np.logaddexp(failed, self._log_sticks), works])

        terms = [self._integrals(own, log_times, kernel) for own in self._demands[:-1]]
        failed, works = np.logaddexp.reduce([*terms, self._integrals(self._demands[-1], log_times, last_kernel)])
        return np.array([failed, np.logaddexp(works, self._unit.log_probabilities(log_times)[1])])

    def _integrals(
        self, demand: _Demand, log_times: Floats, kernel: Callable[[Floats, Floats, Floats], Floats]
    ) -> Floats:
        """``[kind, time]``. The ``kernel`` gets the logarithms of t, of u, and of the spare's age at t."""
        found = []
        for batch in np.array_split(log_times.clip(min=-1e15), -(-len(log_times) // _TIMES_AT_ONCE)):

            def integrands(rows: Ints, odds: Floats, batch: Floats = batch) -> Floats:
                times = batch[rows, None]
                rest = -np.maximum(odds, 0) - np.log1p(np.exp(-abs(odds)))
                gained = np.log(self._dormancy + (1 - self._dormancy) * np.exp(rest)) if self._dormancy else rest
                moments = times + (odds + rest)
                return np.asarray(demand.log_density(moments) + rest + kernel(times, moments, times + gained))

            at_start = demand.log_at_start + kernel(batch, np.full(len(batch), -np.inf), batch)
            found.append(np.logaddexp(log_integrals(integrands, self._cuts(demand, batch)), at_start))
        return np.hstack(found)

    def _cuts(self, demand: _Demand, log_times: Floats) -> Floats:
        """``[time, cut]``: the log-odds of u / t at the edges of each table that the integrand reads."""
        times = log_times[:, None]
        of_demand = _log_odds(demand.edges(log_times.max()) - times)
        rests = self._unit_edges - times
        cuts = [of_demand, np.broadcast_to(_FIXED_CUTS, (len(times), len(_FIXED_CUTS)))]
        if self._dormancy:
            with np.errstate(divide="ignore"):
                rests = np.log((np.exp(rests.clip(max=0)) - self._dormancy).clip(min=0) / (1 - self._dormancy))
            if self._skips_spares:
                cuts.append(_log_odds(self._unit_edges - self._log_dormancy - times))
        last = np.maximum(times - self._unit_edges[0], 0) + _FIXED_CUTS[-1]
        joined = np.hstack([*cuts, -_log_odds(rests)])
        return np.sort(joined.clip(of_demand[:, :1], np.minimum(of_demand[:, -1:], last)))


def _log_odds(log_shares: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.asarray(log_shares - np.log(abs(np.expm1(log_shares.clip(max=0)))))


def _sum_of(counts: Floats, positions: int) -> Floats:
    """From the log-probabilities ``[spares used, time]`` of one position. The last row is for too many."""
    if positions == 1:
        return counts
    half = _sum_of(counts, positions // 2)
    doubled = _added(half, half)
    return _added(doubled, counts) if positions % 2 else doubled


def _added(one: Floats, other: Floats) -> Floats:
    total = np.full_like(one, -np.inf)
    for used, own in enumerate(one):
        room = len(one) - 1 - used
        total[used:-1] = np.logaddexp(total[used:-1], own + other[:room])
        total[-1] = np.logaddexp(total[-1], own + np.logaddexp.reduce(other[room:]))
    return total
