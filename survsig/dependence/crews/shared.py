"""The SharedCrews class."""

import math
from collections.abc import Sequence
from typing import Any, NoReturn

from survsig.analysis.binary import Structure, types_and_sizes
from survsig.analysis.dependent import DependentEvaluator
from survsig.analysis.factor import Factor
from survsig.components.model import Model
from survsig.components.service.repaired import Repaired
from survsig.dependence.base import DependenceModel
from survsig.dependence.crews.factor import CrewFactor
from survsig.dependence.crews.transient import SIMULATE
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, suggestion, warn
from survsig.util.arguments import in_order
from survsig.util.checks import whole_number

QUEUES = ("even", "first_come", "priority")
# The signature's two tables, their copies, and a distribution with its working arrays.
_BYTES_A_CELL = 96


class SharedCrews(DependenceModel):
    """Repair crews that serve several types, so that a failed component may have to wait.

    It is given in place of the models. With constant rates the numbers of failed components of each type are a Markov
    chain, and `availability` is exact. `simulate_availability` takes any lives and repair times, at any size.

    models
        A `Repaired` for each type that the crews serve, and any models for the others.
    crews
        How many repairs can go on at once. One repair takes one crew.
    types
        The types that the crews serve; by default, all.
    queue
        What happens when more components have failed than there are crews. With ``"even"`` the crews divide their
        time evenly among them. With ``"priority"`` the order of ``types`` is the order of urgency, and a repair is
        interrupted for a more urgent one. With ``"first_come"`` repairs start in the order of the failures; that is
        exact in the long run if the mean repair times are equal, and must otherwise be simulated. The default is
        ``"even"``, with a warning unless all repair times are exponential with one mean.

    >>> SharedCrews(Repaired(mtbf=1000, mttr=20), 2)
    <SharedCrews of all types: 2 crews, queue 'even'>
    """

    def __init__(self, models: Any, crews: int, types: Any = None, *, queue: str | None = None) -> None:
        self._is_queue_given = queue is not None
        queue = "even" if queue is None else queue
        if not isinstance(queue, str) or queue not in QUEUES:
            raise InputError(f"queue={queue!r} is not known: {suggestion(str(queue), QUEUES)}")
        if queue == "priority":
            if types is None:
                raise InputError("queue='priority' needs an order: list the types in types=, the most urgent first")
            types = in_order(types, "types")
        super().__init__(models, types)
        self._crews = whole_number(crews, "crews", 1)
        self._queue = queue

    def __repr__(self) -> str:
        crews = "1 crew" if self._crews == 1 else f"{self._crews} crews"
        served = "all types" if self._types is None else listing(self._types)
        return f"<SharedCrews of {served}: {crews}, queue {self._queue!r}>"

    def _hidden_variable(self) -> NoReturn:
        raise InputError("SharedCrews describes a binary system in service: use availability or simulate_availability")

    def _served(self, name: str, model: Model) -> Repaired:
        """The model of a type that the crews serve, once checked."""
        remedy = "or list in types= only the types that the shared crews serve"
        if not isinstance(model, Repaired):
            raise InputError(f"the shared crews cannot serve the type {name!r}: give it a Repaired model, {remedy}")
        if model._crews is not None:
            raise InputError(f"the type {name!r} has crews of its own as well as shared ones: leave them out, {remedy}")
        if model._common_cause or model._load_sharing:
            raise InputError(
                f"the type {name!r} has a common cause or load sharing, which shared crews do not take: "
                f"give it crews of its own with Repaired(crews=...), and {remedy.removeprefix('or ')}"
            )
        return model

    def _question_queue(self, served: Sequence[Repaired]) -> None:
        """Even shares let a quick repair pass a slow one, which flatters a plant that repairs in order of arrival."""
        if self._is_queue_given:
            return
        rates = [model._constant_rates() for model in served]
        if len({own and own[1] for own in rates}) > 1 or None in rates:
            warn(
                "the crews are taken to divide their time evenly among the failed components, and with these repair "
                "times another order gives another availability: confirm with queue='even', or give "
                "queue='priority' or queue='first_come', which simulate_availability takes"
            )

    def _factor(self, axes: list[int], names: Sequence[str], models: Sequence[Model]) -> Factor:
        rates = []
        every = list(map(self._served, names, models))
        for name, served in zip(names, every, strict=True):
            if served._life._fits() or served._repair._fits():
                raise InputError(
                    f"shared crews cannot carry the error of the fit for the type {name!r}: "
                    "give the fit's distribution, to take it as exact"
                )
            if (own := served._constant_rates()) is None:
                raise InputError(
                    f"shared crews are exact only for exponential lives and repair times, and the type {name!r} "
                    f"has others: {SIMULATE}"
                )
            rates.append(own)
        self._question_queue(every)
        return CrewFactor(axes, rates, self._crews, self._queue)

    def _evaluator(self, structure: Structure, job: Job) -> DependentEvaluator:
        cells = math.prod(size + 1 for size in types_and_sizes(structure)[1])
        job.require(
            _BYTES_A_CELL * min(cells, 10**200),
            "the table of the joint counts for shared crews",
            f"give like components one type, or {SIMULATE}",
        )
        evaluator = super()._evaluator(structure, job)
        for factor in evaluator.factors:
            if isinstance(factor, CrewFactor):
                factor.job = job
        return evaluator
