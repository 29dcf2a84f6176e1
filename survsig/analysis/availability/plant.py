"""From whatever structure a user gives to the evaluator of its availability."""

from typing import Any

from survsig.analysis.evaluator import Evaluable, Evaluator
from survsig.analysis.repair.repairable import Repairable
from survsig.analysis.structures import AnyStructure, point_evaluator
from survsig.engine.runtime.job import Job
from survsig.errors import InputError


def plant_evaluator(structure: AnyStructure, models: Any, job: Job) -> Evaluator:
    if isinstance(structure, Repairable):
        if models is not None:
            raise InputError(
                f"a Repairable has its rates, and takes no models, such as {models!r:.40}: give the time by name"
            )
        return point_evaluator(structure._system, structure._rates.as_models(), job.or_else(structure._job))
    if isinstance(structure, Evaluable):
        raise InputError(
            f"availability is for one system that is either up or down, and a {type(structure).__name__} has phases "
            "or more states, whose repair is not described: give a System, or use reliability"
        )
    return point_evaluator(structure, models, job)
