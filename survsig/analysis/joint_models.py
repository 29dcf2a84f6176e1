"""What is given in place of a model for each type."""

from collections.abc import Sequence
from typing import Protocol, runtime_checkable

from survsig.analysis.binary import Structure
from survsig.analysis.factor import Factor
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.model import Model
from survsig.engine.runtime.job import Job


@runtime_checkable
class JointModels(Protocol):
    """Models of several types together, which therefore make the evaluator themselves."""

    def _evaluator(self, structure: Structure, job: Job) -> SystemEvaluator: ...

    def _models_and_factors(
        self, types: Sequence[str], sizes: Sequence[int]
    ) -> tuple[dict[str, Model], list[Factor]]: ...
