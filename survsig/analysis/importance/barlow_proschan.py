"""The probability that each component is the one whose failure fails the system (Barlow and Proschan, 1975)."""

from collections.abc import Callable

import numpy as np

from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.counts import drop
from survsig.engine.bdd.operations import restriction
from survsig.engine.counting.counting import count_shares
from survsig.engine.probability import events
from survsig.numerics import log_time
from survsig.structure.system import System
from survsig.util.arrays import Floats

_TOLERANCE = 1e-11
_POINTS = 10


def shares_of_failures(evaluator: SystemEvaluator, system: System, times: Floats) -> Floats:
    """``[component, time]``, for precise models, given that the system fails after the start and by each time."""
    rates = _rates(evaluator, system)
    ends = times.clip(log_time.LADDER[0], log_time.LADDER[-1])
    edges = log_time.edges_with(ends, np.empty(0))
    edges = edges[edges <= ends.max(initial=0)]
    # A piece must be accurate beside all the failures up to the first time that it counts for.
    asked = np.unique(ends)
    by_then = _drops(evaluator, np.full(len(asked), edges[:1]), asked)
    totals = np.zeros((len(system.components), len(asked)))
    starts, stops = edges[:-1], edges[1:]
    shares, weights = np.polynomial.legendre.leggauss(_POINTS)
    while len(starts):
        drops = _drops(evaluator, starts, stops)
        places = np.searchsorted(asked, stops)
        matters = drops > _TOLERANCE**2 * by_then[places]
        starts = starts[matters]
        stops = stops[matters]
        drops = drops[matters]
        places = places[matters]
        points = log_time.points_within(starts, stops, (shares + 1) / 2)
        spans = log_time.log_spans(starts, stops)
        heights = np.nan_to_num(rates(points.ravel()), posinf=0).reshape(len(totals), *points.shape)
        parts = (heights * points) @ weights * spans / 2
        # The parts must add up to the drop of the curve, which shows any peak that the points missed.
        errors = np.abs(parts.sum(axis=0) - drops)
        done = (errors <= _TOLERANCE * by_then[places]) | (spans < 1e-12)
        scales = drops / np.maximum(parts.sum(axis=0), 1e-300)
        np.add.at(totals.T, places[done], (parts * scales).T[done])
        starts, stops = log_time.split(starts[~done], stops[~done], edges)
    caused = totals.cumsum(axis=1)[:, np.searchsorted(asked, ends)]
    with np.errstate(invalid="ignore"):
        return np.asarray(caused / caused.sum(axis=0))


def _drops(evaluator: SystemEvaluator, starts: Floats, stops: Floats) -> Floats:
    return drop(evaluator.probabilities(starts, False), evaluator.probabilities(stops, False))


def _rates(evaluator: SystemEvaluator, system: System) -> Callable[[Floats], Floats]:
    """Gives ``[component, time]``: the rate at which each fails while critical."""
    kinds = list(system._component_types)
    job = evaluator.job
    if evaluator.is_independent:

        def rates(times: Floats) -> Floats:
            densities = np.array([model._density(times) for model in evaluator.models])[kinds]
            with np.errstate(invalid="ignore"):
                probabilities = evaluator.component_probabilities(times, False)
                return np.asarray(densities * evaluator.bdd_probability.birnbaum(probabilities))

        return rates
    diagram = system._diagram(job, reduced=True)
    tables = []
    for component in range(len(kinds)):
        on_others = restriction(events.critical(diagram, component, job), {component: True}, job)
        tables.append(count_shares(on_others, kinds[:component] + kinds[component + 1 :], len(evaluator.types), job)[0])

    def rates_by_component(times: Floats) -> Floats:
        found = []
        for kind, table in zip(kinds, tables, strict=True):
            found.append(evaluator.failure_rate(times, kind, table) / evaluator.sizes[kind])
        return np.array(found)

    return rates_by_component
