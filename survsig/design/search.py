"""Searches for the designs that no cheaper one matches."""

import bisect
import math

import numpy as np

from survsig.design.designs import Designs
from survsig.errors import InputError, TooLargeError
from survsig.util.arrays import Flags, Floats, Ints

_MOST_DESIGNS = 2_000_000
_MOST_WORK = 2e10
_MOST_KEPT = 400
_LEADERS = 5
_MOST_ROUNDS = 8
_LEAST_GAIN = 1e-4
_ROUNDING = 1e-12


def exact_front(designs: Designs, limits: Floats) -> Ints:
    """Try every design within the limits."""
    most = min(_MOST_DESIGNS, int(_MOST_WORK / max(designs.work, 1)))
    found = np.zeros((1, 0), np.int64)
    totals = np.zeros((1, 2))
    for kind in range(len(designs.options)):
        designs.job.require(8 * len(found) * len(designs.options[kind]) * (2 * kind + 8), "the list of designs")
        rows, choices, totals = _extended(designs, kind, totals, limits)
        if len(rows) > most:
            every = math.log10(math.prod(map(len, designs.options)))
            raise TooLargeError(
                f"there are 10^{every:.1f} designs, and over {most:,} to try within the limits: "
                'use method="heuristic", or offer fewer grades or copies'
            )
        found = np.column_stack([found[rows], choices])
    return found[_front(totals, _risks(designs, found))]


def heuristic_front(designs: Designs, limits: Floats) -> Ints:
    """Pareto local search. From the thriftiest designs, try every option of one type at a time, and keep the designs
    that none beats in cost, weight and risk together. After each round, change the best few in two types at once."""
    kept = _Kept(designs, limits)
    for _ in designs.job.track(range(_MOST_ROUNDS), None, "Improving the designs"):
        before = kept.front_risks()
        for kind in range(len(designs.options)):
            kept.offer(_varied(designs, kept.not_yet_varied(kind), kind))
        while sum(kept.offer(_near(designs, design)) for design in kept.best_not_yet_searched()):
            pass
        if (kept.front_risks(before[0])[1] >= before[1] * (1 - _LEAST_GAIN)).all():
            break
    return kept.rows[_front(designs.totals(kept.rows), kept.risks)]


class _Kept:
    def __init__(self, designs: Designs, limits: Floats) -> None:
        self._designs = designs
        self._limits = limits
        self._varied: set[tuple[int, bytes]] = set()
        self._searched: set[bytes] = set()
        self.rows = _thriftiest(designs, limits)
        self.risks = _risks(designs, self.rows)

    def best_not_yet_searched(self) -> list[Ints]:
        best = {row.tobytes(): row[None] for row in self.rows[self.risks.argsort()[:_LEADERS]]}
        fresh = [row for key, row in best.items() if key not in self._searched]
        self._searched.update(best)
        return fresh

    def offer(self, rows: Ints) -> bool:
        """Whether one of these is the best so far."""
        rows = rows[_fits(self._designs.totals(rows), self._limits)]
        least = self.risks.min()
        risks = np.append(self.risks, _risks(self._designs, rows))
        rows = np.vstack([self.rows, rows])
        chosen = _worth_keeping(self._designs.totals(rows), risks, self._limits)
        self.rows = rows[chosen]
        self.risks = risks[chosen]
        return bool(self.risks.min() < least * (1 - _LEAST_GAIN**2))

    def not_yet_varied(self, kind: int) -> Ints:
        others = self.rows * (np.arange(self.rows.shape[1]) != kind)
        fresh = {}
        for place, row in enumerate(others):
            key = (kind, row.tobytes())
            if key not in self._varied:
                fresh[key] = place
        self._varied.update(fresh)
        return np.asarray(others[list(fresh.values())])

    def front_risks(self, budgets: Floats | None = None) -> tuple[Floats, Floats]:
        """The budgets, by default the costs on the front, and the least risk within each."""
        totals = self._designs.totals(self.rows)
        front = _front(totals, self.risks)
        budgets = totals[front, 0] if budgets is None else budgets
        return budgets, self.risks[front][(np.searchsorted(totals[front, 0], budgets, side="right") - 1).clip(min=0)]


def _varied(designs: Designs, rows: Ints, kind: int) -> Ints:
    """Each design with every option of this type."""
    count = len(designs.options[kind])
    varied = rows.repeat(count, axis=0)
    varied[:, kind] = np.tile(np.arange(count), len(rows))
    return varied


def _near(designs: Designs, design: Ints) -> Ints:
    """Those that differ in up to two types."""
    once = [_varied(designs, design, kind) for kind in range(len(designs.options))]
    designs.job.require(16 * sum(map(len, once)) ** 2 * len(once), "the designs near the best one")
    twice = [_varied(designs, np.vstack(once[:kind]), kind) for kind in range(1, len(once))]
    return np.vstack([design, *twice])


def _extended(designs: Designs, kind: int, totals: Floats, limits: Floats) -> tuple[Ints, Ints, Floats]:
    """The partial designs and the options of this type that leave room for the later types, and their totals."""
    grown = totals[:, None] + designs.demands[kind]
    least_to_come = sum(own.min(axis=0) for own in designs.demands[kind + 1 :])
    rows, choices = np.nonzero(_fits(grown + least_to_come, limits))
    if not len(rows):
        cost, weight = sum(own.min(axis=0) for own in designs.demands) * np.ones(2)
        raise InputError(
            f"no design is within the limits: the cheapest costs {cost:g}, and the lightest weighs {weight:g}"
        )
    return rows, choices, grown[rows, choices]


def _thriftiest(designs: Designs, limits: Floats) -> Ints:
    """Those that none beats in both cost and weight. If any design is within the limits, one of these is."""
    found = np.zeros((1, 0), np.int64)
    totals = np.zeros((1, 2))
    for kind in range(len(designs.options)):
        rows, choices, totals = _extended(designs, kind, totals, limits)
        weights = totals[:, 1] if np.isfinite(limits[1]) else np.ones(len(totals))
        chosen = _front(totals, weights)
        found = np.column_stack([found[rows], choices])[chosen]
        totals = totals[chosen]
    return found[_evenly(len(found), _MOST_KEPT)]


def _fits(totals: Floats, limits: Floats) -> Flags:
    return np.asarray((totals <= limits * (1 + _ROUNDING)).all(axis=-1))


def _risks(designs: Designs, rows: Ints) -> Floats:
    """The odds of failure at worst, which keep their digits at both ends."""
    failed, works = designs.probabilities(rows, False)
    return np.asarray(failed / works.clip(min=1e-300))


def _front(totals: Floats, risks: Floats) -> Ints:
    """By rising cost, the designs with less risk than any that costs no more."""
    costs = totals[:, 0]
    by_cost = np.argsort(costs)
    prices = np.empty(len(costs), np.int64)  # costs that differ only by rounding are one price
    prices[by_cost] = np.cumsum(np.diff(costs[by_cost], prepend=0) > _ROUNDING * costs[by_cost])
    order = np.lexsort((totals[:, 1], risks, prices))
    best_before = np.append(np.inf, np.minimum.accumulate(risks[order])[:-1])
    return np.asarray(order[risks[order] < best_before * (1 - _ROUNDING)])


def _worth_keeping(totals: Floats, risks: Floats, limits: Floats) -> Ints:
    front = _front(totals, risks)
    chosen = front[_evenly(len(front), _MOST_KEPT)]
    if np.isinf(limits[1]):
        return chosen
    # In order of risk, a design is beaten if an earlier one is as cheap and as light: a staircase holds those.
    costs: list[float] = []
    weights: list[float] = []
    unbeaten = []
    order = np.lexsort((totals[:, 1], totals[:, 0], risks))
    for place, (cost, weight) in zip(order.tolist(), totals[order].tolist(), strict=True):
        start = stop = bisect.bisect_right(costs, cost)
        if not start or weights[start - 1] > weight:
            while stop < len(costs) and weights[stop] >= weight:
                stop += 1
            costs[start:stop] = [cost]
            weights[start:stop] = [weight]
            unbeaten.append(place)
    return np.union1d(chosen, np.array(unbeaten)[_evenly(len(unbeaten), 2 * _MOST_KEPT)])


def _evenly(count: int, most: int) -> Ints:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
