"""Searches for the designs that no cheaper one matches."""

import bisect
import math

import numpy as np

from survsig.arrays import Flags, Floats, Ints
from survsig.errors import InputError, TooLargeError
from survsig.extensions.design.designs import Designs

_MOST_DESIGNS, _MOST_WORK = 2_000_000, 2e10
_MOST_KEPT, _MOST_ROUNDS = 600, 30
_ROUNDING = 1e-12


def exact_front(designs: Designs, limits: Floats) -> Ints:
    """Try every design within the limits."""
    most = min(_MOST_DESIGNS, int(_MOST_WORK / max(designs.work, 1)))
    found, totals = np.zeros((1, 0), np.int64), np.zeros((1, 2))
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
    that none beats in cost, weight and risk together, until a round of all the types changes nothing."""
    kept = _thriftiest(designs, limits)
    risks, tried = _risks(designs, kept), set[tuple[int, bytes]]()
    for _ in designs.job.track(range(_MOST_ROUNDS), None, "Improving the designs"):
        before = len(tried)
        for kind, options in enumerate(designs.options):
            others = kept.copy()
            others[:, kind] = 0
            fresh = {key: row for row in others if (key := (kind, row.tobytes())) not in tried}
            if not fresh:
                continue
            tried.update(fresh)
            new = np.repeat(list(fresh.values()), len(options), axis=0)
            new[:, kind] = np.tile(np.arange(len(options)), len(fresh))
            new = new[_fits(designs.totals(new), limits)]
            kept, risks = np.vstack([kept, new]), np.append(risks, _risks(designs, new))
            chosen = _worth_keeping(designs.totals(kept), risks, limits)
            kept, risks = kept[chosen], risks[chosen]
        if len(tried) == before:
            break
    return kept[_front(designs.totals(kept), risks)]


def _extended(designs: Designs, kind: int, totals: Floats, limits: Floats) -> tuple[Ints, Ints, Floats]:
    """The partial designs and the options of this type that leave room for the later types, and their totals."""
    grown = totals[:, None] + designs.demands[kind]
    rows, choices = np.nonzero(_fits(grown + sum(own.min(axis=0) for own in designs.demands[kind + 1 :]), limits))
    if not len(rows):
        cost, weight = sum(own.min(axis=0) for own in designs.demands) * np.ones(2)
        raise InputError(
            f"no design is within the limits: the cheapest costs {cost:g}, and the lightest weighs {weight:g}"
        )
    return rows, choices, grown[rows, choices]


def _thriftiest(designs: Designs, limits: Floats) -> Ints:
    """Those that none beats in both cost and weight. If any design is within the limits, one of these is."""
    found, totals = np.zeros((1, 0), np.int64), np.zeros((1, 2))
    for kind in range(len(designs.options)):
        rows, choices, totals = _extended(designs, kind, totals, limits)
        chosen = _front(totals, totals[:, 1] if np.isfinite(limits[1]) else np.ones(len(totals)))
        found, totals = np.column_stack([found[rows], choices])[chosen], totals[chosen]
    return found[_evenly(len(found), _MOST_KEPT)]


def _fits(totals: Floats, limits: Floats) -> Flags:
    return np.asarray((totals <= limits * (1 + _ROUNDING)).all(axis=-1))


def _risks(designs: Designs, rows: Ints) -> Floats:
    """The odds of failure at worst, which keep their digits at both ends."""
    failed, works = designs.chances(rows, False)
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
    costs, weights, unbeaten = list[float](), list[float](), []
    order = np.lexsort((totals[:, 1], totals[:, 0], risks))
    for place, (cost, weight) in zip(order.tolist(), totals[order].tolist(), strict=True):
        start = stop = bisect.bisect_right(costs, cost)
        if not start or weights[start - 1] > weight:
            while stop < len(costs) and weights[stop] >= weight:
                stop += 1
            costs[start:stop], weights[start:stop] = [cost], [weight]
            unbeaten.append(place)
    return np.union1d(chosen, np.array(unbeaten)[_evenly(len(unbeaten), 3 * _MOST_KEPT)])


def _evenly(count: int, most: int) -> Ints:
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
