"""Evaluators from guaranteed bounds on a system, each tighter than the one before."""

import copy
from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from typing import Any

import numpy as np

from survsig.analysis.evaluator import Evaluator
from survsig.analysis.structures import AnyStructure, JointModels, evaluator_for, require_options
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.engine.bounds.limited_width import Enclosure
from survsig.engine.probability.evaluate import BDDProbability
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.bounds import enclosing_signatures
from survsig.signature.cells import rounded_outwards
from survsig.signature.refinement import Budget, refinements, tightest
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.structure.system_like import plain
from survsig.util.arrays import Floats
from survsig.util.checks import chosen_method

_METHODS = {"exact": (), "bounds": ("seconds", "width")}
_SHARES_OF_TIMES = (0.25, 0.5, 0.75, 1)


def evaluators(
    structure: AnyStructure,
    models: Any,
    times: Floats | None,
    job: Job,
    *,
    method: Any = "exact",
    seconds: Any = None,
    width: Any = None,
    memory: Any = None,
    **options: Any,
) -> Iterator[Evaluator]:
    """One, unless the method is "bounds". Those are made to be close at ``times``."""
    if method == "sample":
        raise InputError("to sample, pass survival_signature(system, method='sample') in place of the system")
    chosen_method(method, _METHODS, seconds=seconds, width=width)
    structure, models = plain(structure, models)
    if method == "exact":
        yield evaluator_for(structure, models, job, **options)
        return
    if not isinstance(structure, System):
        raise InputError("method='bounds' is for a System; a signature brings its own bounds: leave the method out")
    require_options(structure, options)
    budget = Budget.of(seconds, width, memory)
    unbounded = None if isinstance(models, JointModels) else _Enclosed(structure, models, job)
    if unbounded is not None and unbounded.is_restored:
        raise InputError(
            "method='bounds' takes each failure to be final, and some components are restored: leave the method out, "
            "which gives bounds where the repairs need them"
        )
    if unbounded is None or not unbounded.is_independent:
        yield from (evaluator_for(found, models, job) for found in enclosing_signatures(structure, budget, job))
        return
    if times is None and unbounded.depends_on_time:
        raise InputError("method='bounds' makes the bounds close at certain times: give the times")
    spread = np.quantile([0] if times is None or not len(times) else times, _SHARES_OF_TIMES, method="lower")
    failed = unbounded.component_probabilities(np.unique(spread), False)[list(structure._component_types), 0]
    enclosures: list[Enclosure] = []
    for enclosure in refinements(structure, failed, budget, job, lambda found, _: found):
        if enclosure.is_exact:
            structure._adopt(enclosure.lower)
        enclosures.append(enclosure)
        yield (
            SystemEvaluator(structure, models, job)
            if enclosure.is_exact
            else _Enclosed(structure, models, job, enclosures)
        )


class _Enclosed(SystemEvaluator):
    """For independent components. Nothing here may ask for the system's own diagram."""

    def __init__(self, system: System, models: Any, job: Job, enclosures: Sequence[Enclosure] = ()) -> None:
        kinds = system._component_types
        self._enclosing = [[BDDProbability(end, kinds, job) for end in enclosure] for enclosure in enclosures]
        self._is_surely_monotone = system._logic.surely_monotone
        super().__init__(system, models, job)
        self.has_known_structure = False

    @cached_property
    def is_monotone(self) -> bool:
        return self._is_surely_monotone

    @cached_property
    def signature(self) -> SurvivalSignature:
        raise InputError("this needs a signature: pass survival_signature(system, method='bounds') for the system")

    def at_one_end(self, upper: bool) -> SystemEvaluator:
        other = copy.copy(self)
        end = self._enclosing[-1][upper]
        other._enclosing = [[end, end]]
        return other

    def outcomes(self, component_probabilities: Floats, upper: bool) -> Floats:
        found = (np.array([ends[upper].outcomes(component_probabilities)] * 2) for ends in self._enclosing)
        return rounded_outwards(reduce(tightest, found)[int(upper)], sum(self.sizes), upper)
