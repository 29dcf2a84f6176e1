"""Components that are tied together over several moments, as a mixture of cases in which they are independent."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

import numpy as np

from survsig.components.independent import cumulative_hazard
from survsig.components.posterior import Posterior
from survsig.dependence.hazards import Exposure, rises_between, state_probabilities
from survsig.dependence.latent import Latent
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats, Ints

# A type, and whatever sets some of its components apart.
Group: TypeAlias = tuple[str, Hashable]
# From one row of some exposures: the weight of each case, and for each exposure its rises ``[moment, case]``.
Split: TypeAlias = Callable[[Sequence[Exposure]], tuple[Floats, list[Floats]]]

_CASES_AT_ONCE, _BYTES_OF_A_CASE = 20_000, 64
# In products.
_MOST_WORK, _WORK_PER_MINUTE, _WORK_OF_A_CASE = 3e11, 6e10, 1000
# Cases lighter than the first are left out, if together they weigh less than the second times every figure.
_LIGHT, _NEGLIGIBLE = 1e-22, 1e-14


class Task(NamedTuple):
    """``evaluate`` gives ``[figure, column]`` from each group's rises ``[moment, column]`` and the number of columns.

    ``work`` is about the number of products that it takes for one column.
    """

    evaluate: Callable[[Mapping[Group, Floats], int], Floats]
    work: float


class Source(NamedTuple):
    """One cause of dependence."""

    types: Sequence[str]
    split: Split


def by_latent(latent: Latent, size: int, exposures: Sequence[Exposure]) -> tuple[Floats, list[Floats]]:
    scores = [latent.scores_of_hazards(own.rises.cumsum()) for own in exposures]
    nodes, weights = latent.nodes(np.concatenate(scores), size)
    return weights, [latent.rises_given(own.rises, nodes) for own in exposures]


def by_draw(model: Posterior, exposures: Sequence[Exposure]) -> tuple[Floats, list[Floats]]:
    return model._weights, [rises_between(cumulative_hazard(model._draw_probabilities(own.ages))) for own in exposures]


def by_first_shock(common: float, own: float, exposures: Sequence[Exposure]) -> tuple[Floats, list[Floats]]:
    """These shares of the hazard strike all and one. A case is the span of hazard in which all are first struck."""
    reached = [exposure.rises.cumsum()[:, None] for exposure in exposures]
    ends, found = np.unique(np.vstack(reached)), []
    for exposure, hazards in zip(exposures, reached, strict=True):
        struck, rises = np.pad(hazards >= ends, ((1, 0), (0, 1))), exposure.rises[:, None]
        # After the shock, a component that importance has made immune to it meets the whole hazard.
        found.append(np.where(struck[:-1], rises, np.where(struck[1:], np.inf, _times(own, rises))))
    return state_probabilities(_times(common, rises_between(ends[:, None])))[:, 0], found


def _times(share: float, rises: Floats) -> Floats:
    return share * rises if share else np.zeros(rises.shape)


def mean_over_cases(
    sources: Sequence[Source], exposures: Mapping[Group, Exposure], rows: int, task: Task, job: Job, remedy: str
) -> Floats:
    """``[figure, row]``."""
    if not sources or not rows:
        return task.evaluate({group: own.rises for group, own in exposures.items()}, rows)
    means = []
    for row in job.track(range(rows), rows, "Integrating"):
        at_row = {group: Exposure(own.ages[:, row], own.rises[:, row]) for group, own in exposures.items()}
        cases = _Cases(sources, at_row)
        if (work := (rows - row) * cases.count * (task.work + _WORK_OF_A_CASE)) > _MOST_WORK:
            raise TooLargeError(
                f"the dependent models together have {cases.count:.1e} cases for each time, which would take some "
                f"{work / _WORK_PER_MINUTE:,.0f} minutes: ask for fewer times, make fewer types dependent, or {remedy}"
            )
        job.require(_BYTES_OF_A_CASE * cases.count, "the cases of the dependent models", remedy)
        means.append(cases.mean(task))
    return np.transpose(means)


class _Cases:
    """Every combination of the sources' cases."""

    def __init__(self, sources: Sequence[Source], exposures: Mapping[Group, Exposure]) -> None:
        self._rises = {group: (0, own.rises[:, None]) for group, own in exposures.items()}
        self._weights = [np.ones(1)]
        for source in sources:
            if groups := [group for group in exposures if group[0] in source.types]:
                weights, rises = source.split([exposures[group] for group in groups])
                self._rises |= {group: (len(self._weights), own) for group, own in zip(groups, rises, strict=True)}
                self._weights.append(weights)
        self.count = math.prod(map(len, self._weights))

    def mean(self, task: Task) -> Floats:
        weights = reduce(np.multiply.outer, self._weights).ravel()
        total = self._sum(np.flatnonzero(weights >= _LIGHT), weights, task)
        light = np.flatnonzero((weights > 0) & (weights < _LIGHT))
        if weights[light].sum() > _NEGLIGIBLE * abs(total).min(initial=1):
            total += self._sum(light, weights, task)
        return total

    def _sum(self, cases: Ints, weights: Floats, task: Task) -> Floats:
        parts = []
        for batch in np.array_split(cases, math.ceil(len(cases) / _CASES_AT_ONCE)):
            chosen = np.unravel_index(batch, list(map(len, self._weights)))
            rises = {group: own[:, chosen[source]] for group, (source, own) in self._rises.items()}
            parts.append(task.evaluate(rises, len(batch)) @ weights[batch])
        return np.asarray(np.sum(parts, axis=0))
