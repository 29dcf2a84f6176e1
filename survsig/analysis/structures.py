"""From whatever structure a user gives to its evaluator."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from survsig.analysis.binary import Structure
from survsig.analysis.evaluator import Evaluable, Evaluator
from survsig.analysis.joint_models import JointModels as JointModels
from survsig.analysis.repair.restored import RestoredLife
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.models import require_unrestored
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.structure.system_like import SystemLike, plain

AnyStructure: TypeAlias = Structure | SystemLike | Evaluable | Evaluator


def require_options(structure: object, options: Iterable[str]) -> None:
    for keyword in options:
        if keyword not in (structure._options if isinstance(structure, Evaluable) else ()):
            raise TypeError(f"got an unexpected keyword argument {keyword!r} for a {type(structure).__name__}")


def point_evaluator(structure: AnyStructure, models: Any, job: Job, **options: Any) -> Evaluator:
    """Of working at each time, whatever happened before. With restored components that is the availability."""
    require_options(structure, options)
    if isinstance(structure, Evaluator):
        return structure
    if isinstance(structure, Evaluable):
        return structure._evaluator(models, job, **options)
    structure, models = plain(structure, models)
    if not isinstance(structure, System | SurvivalSignature):
        raise InputError(f"the structure is a {type(structure).__name__}: give a SurvivalSignature or a System")
    if isinstance(models, JointModels):
        return models._evaluator(structure, job)
    return SystemEvaluator(structure, models, job)


def evaluator_for(structure: AnyStructure, models: Any, job: Job, **options: Any) -> Evaluator:
    """Of not having failed by each time."""
    evaluator = point_evaluator(structure, models, job, **options)
    if evaluator is structure:
        return evaluator
    if not evaluator.is_restored or isinstance(evaluator, RestoredLife):
        return evaluator
    if evaluator.binary is None:
        refuse_restored(evaluator, evaluator.subject)
    assert evaluator.binary is not None
    return RestoredLife(evaluator.binary)


def refuse_restored(evaluator: Evaluator, method: str) -> None:
    """For a ``method`` that takes each failure to be final."""
    for name, model in evaluator.models_in_use():
        require_unrestored(model, f"the model of {name!r}", method)


def binary_evaluator(structure: AnyStructure, models: Any, job: Job, method: str) -> SystemEvaluator:
    """For a ``method`` that is built on the signature of a binary system at one time."""
    evaluator = point_evaluator(structure, models, job)
    refuse_restored(evaluator, method)
    if evaluator.binary is None:
        raise InputError(
            f"{method} is defined by the two states of each component at one time, which do not describe "
            f"{evaluator.subject}: compare its curves under changed models"
        )
    return evaluator.binary


def system_of(evaluator: SystemEvaluator, method: str) -> System:
    """For a ``method`` that tells the components apart as well."""
    if evaluator.system is None:
        raise InputError(
            f"{method} needs a System, to tell its components apart, not a {type(evaluator.structure).__name__}"
        )
    return evaluator.system
