"""What the dependence models of several types have in common, and the most general of them."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

import numpy as np

from survsig.analysis.binary import Structure, types_and_sizes
from survsig.analysis.dependent import DependentEvaluator
from survsig.analysis.factor import Factor
from survsig.components.model import CountDistributions, Model
from survsig.components.models import models_by_type
from survsig.dependence.latent import Latent
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing, suggestion
from survsig.util.arguments import in_order
from survsig.util.arrays import Floats
from survsig.util.names import by_name, distinct_names, one_or_many

_AGREEMENT = 1e-9


class DependenceModel:
    """Passed in place of all the models. It wraps them, or a dependence model of other types.

    It is no `Model`, so a method that would treat each type apart refuses it.
    """

    _needs_models = True

    def __init__(self, models: Any, types: Any) -> None:
        self._models = models
        self._types = None if types is None else distinct_names(one_or_many(types), "dependent type")
        if self._types == []:
            raise InputError(f"the types of {type(self).__name__} are empty: name at least one")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of {'all types' if self._types is None else listing(self._types)}>"

    @property
    def ccdf(self) -> NoReturn:
        """Looked for only by what takes this for one type's distribution."""
        raise InputError(
            f"{type(self).__name__} is a model of several types together, and here one type's own is needed. It goes "
            "in place of all the models, with types= to cover only some, and not to a method that takes each type apart"
        )

    def _factor(self, axes: list[int], names: Sequence[str], models: Sequence[Model]) -> Factor:
        raise NotImplementedError

    def _hidden_variable(self) -> Latent:
        """For questions about several times or states: the variable given which the components are independent."""
        raise InputError(
            f"{type(self).__name__} gives the counts of binary components at one time only, which do not fix their "
            "joint distribution over several times or states: use a Copula"
        )

    def _models_and_factors(self, types: Sequence[str], sizes: Sequence[int]) -> tuple[dict[str, Model], list[Factor]]:
        dependences, inner = unwrapped(self, types)
        covered = {name for dependence, names in dependences.items() if not dependence._needs_models for name in names}
        if isinstance(inner, Mapping) and (twice := sorted(covered & by_name(inner, "model").keys())):
            raise InputError(f"{listing(twice)} has both a joint distribution and a model of its own: give one")
        needed = [0 if name in covered else size for name, size in zip(types, sizes, strict=True)]
        models = dict(zip(types, models_by_type({} if inner is None else inner, types, needed), strict=True))
        factors = []
        for dependence, names in dependences.items():
            axes = [types.index(name) for name in names]
            factors.append(dependence._factor(axes, names, [models[name] for name in names]))
        return models, factors

    def _evaluator(self, structure: Structure, job: Job) -> DependentEvaluator:
        models, factors = self._models_and_factors(*types_and_sizes(structure))
        return DependentEvaluator(structure, models, factors, job)


def unwrapped(models: Any, types: Sequence[str]) -> tuple[dict[DependenceModel, Sequence[str]], Any]:
    """The types of each dependence model around the models, and the models themselves."""
    dependences: dict[DependenceModel, Sequence[str]] = {}
    while isinstance(models, DependenceModel):
        own = models._types or types
        for name in own:
            if name not in types:
                raise InputError(f"{type(models).__name__} names {name!r}, which is no type: {suggestion(name, types)}")
            if any(name in names for names in dependences.values()):
                raise InputError(f"the type {name!r} is in two dependence models: give each its own types=")
        dependences[models] = own
        models = models._models
    return dependences, models


class JointCounts(DependenceModel):
    """Your own joint distribution of the numbers of working components.

    types
        The types that it covers, in the order of its axes.
    law
        An array, or a function from one time to an array. ``law[l_1, l_2, ...]`` is the probability that just so many
        components of each type work.
    others
        The models of the remaining types.

    >>> from survsig import System, reliability
    >>> reliability(System.from_formula("s -- a:b -- t"), JointCounts("component", [0.05, 0.1, 0.85]))
    <Curve at time 0: works 0.95, failed 0.05>
    """

    _needs_models = False

    def __init__(self, types: Any, law: Any, others: Any = None) -> None:
        super().__init__(others, in_order(types, "types"))
        self._distribution = law

    def _factor(self, axes: list[int], names: Sequence[str], models: Sequence[Model]) -> Factor:
        return _GivenDistribution(axes, names, self._distribution)


class _GivenDistribution(Factor):
    serves_any_size = False

    def __init__(self, axes: list[int], names: Sequence[str], distribution: Any) -> None:
        self.axes = axes
        self.depends_on_time = callable(distribution)
        self._names = names
        self._distribution = distribution

    def distributions(self, times: Floats, sizes: Sequence[int], upper: bool | None) -> CountDistributions:
        shape = tuple(size + 1 for size in sizes)
        found = np.reshape([self._at(time, shape) for time in times], (len(times), math.prod(shape)))
        return CountDistributions.given(found)

    def _at(self, time: np.float64, shape: tuple[int, ...]) -> Floats:
        what = f"the joint distribution at time {time:g}" if self.depends_on_time else "the joint distribution"
        with np.errstate(over="ignore"):  # means are integrated up to enormous times
            given = self._distribution(time) if self.depends_on_time else self._distribution
        try:
            table = np.array(given, float)
        except (TypeError, ValueError):
            raise InputError(f"{what} is {given!r:.60}: give an array of probabilities") from None
        if table.shape != shape:
            raise InputError(
                f"{what} has the shape {table.shape}, and {shape} is needed: for each of {listing(self._names)}, "
                "an entry for every number of working components from 0 up"
            )
        if not ((table >= 0).all() and abs(table.sum() - 1) <= _AGREEMENT):
            raise InputError(
                f"{what} sums to {table.sum():.10g} with a least entry of {table.min():g}: give probabilities"
            )
        return table
