"""Several sources of dependence at once, over several moments: every combination of their cases."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from survsig.analysis.mixture import mean_over_cases
from survsig.components.mixture import Cases, Exposure
from survsig.dependence.latent import Latent
from survsig.engine.runtime.job import Job
from survsig.errors import TooLargeError
from survsig.util.arrays import Floats, Ints

_BYTES_OF_A_CASE = 64
# In products.
_MOST_WORK = 3 * 10**11
_WORK_PER_MINUTE = 6 * 10**10
_WORK_OF_A_CASE = 1000
_WORK_OF_A_RISE = 50


class Group(NamedTuple):
    """Components of one type that share an exposure. ``setting`` is whatever sets them apart from the others."""

    kind: str
    setting: Any = None
    components: tuple[str, ...] = ()


class Task(NamedTuple):
    """``evaluate`` gives ``[figure, column]`` from each group's rises ``[moment, column]`` and the number of columns.

    ``work`` is about the number of products that it takes for one column.
    """

    evaluate: Callable[[Mapping[Group, Floats], int], Floats]
    work: float


class Source(NamedTuple):
    """One cause of dependence, and its `SharedCause.cases`."""

    types: Sequence[str]
    cases: Callable[[Sequence[Exposure]], Cases]


def by_latent(latent: Latent, size: int, exposures: Sequence[Exposure]) -> Cases:
    """A case is a value of the hidden variable, which so many components share."""
    scores = [latent.scores_of_hazards(own.rises.cumsum()) for own in exposures]
    nodes, weights = latent.nodes(np.concatenate(scores), size)
    return Cases.listed(weights, [latent.rises_given(own.rises, nodes) for own in exposures])


def mean_over_sources(
    sources: Sequence[Source], exposures: Mapping[Group, Exposure], rows: int, task: Task, job: Job, remedy: str
) -> Floats:
    """``[figure, row]``."""
    reached = [(source, [group for group in exposures if group.kind in source.types]) for source in sources]
    dependent = [group for _, groups in reached for group in groups]
    if not dependent or not rows:
        return task.evaluate({group: own.rises for group, own in exposures.items()}, rows)
    independent = exposures.keys() - set(dependent)
    width = sum(len(own.rises) for own in exposures.values())
    work_of_a_case = int(task.work) + _WORK_OF_A_CASE + _WORK_OF_A_RISE * width

    def at_row(group: Group, row: int) -> Exposure:
        own = exposures[group]
        return Exposure(own.ages[:, row], own.rises[:, row], own.upper, len(group.components))

    def cases_at(row: int) -> Cases:
        parts = [source.cases([at_row(group, row) for group in groups]) for source, groups in reached if groups]
        cases = Cases.product(parts)
        _require_time(cases.count, (rows - row) * cases.count * work_of_a_case, remedy)
        job.require(_BYTES_OF_A_CASE * cases.count, "the cases of the dependent models", remedy)
        return cases

    def evaluate(values: Sequence[Floats], case_rows: Ints) -> Floats:
        rises = {group: exposures[group].rises[:, case_rows] for group in independent}
        rises.update(zip(dependent, values, strict=True))
        return task.evaluate(rises, len(case_rows))

    return mean_over_cases(cases_at, rows, evaluate, width, job)


def _require_time(cases: int, work: int, remedy: str) -> None:
    if work <= _MOST_WORK:
        return
    minutes = work // _WORK_PER_MINUTE
    raise TooLargeError(
        f"the dependent models together have {_rounded(cases)} cases for each time, which would take some "
        f"{_rounded(minutes)} minutes: ask for fewer times, make fewer types dependent, or {remedy}"
    )


def _rounded(number: int) -> str:
    """Also one that is too large for a float."""
    if number < 10**6:
        return f"{number:,}"
    return f"{number:.1e}" if number < 1e300 else f"{Decimal(number):.1e}"
