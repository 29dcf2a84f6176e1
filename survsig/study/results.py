"""What was worked out for a study."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Generic, TypeVar

from survsig.analysis.band import Band
from survsig.analysis.confidence.limits import Confidence
from survsig.analysis.curve import Curve
from survsig.analysis.requirement import Verdict
from survsig.components.fitting import Fit
from survsig.signature.survival import SurvivalSignature
from survsig.study.read import Study

if TYPE_CHECKING:
    import pandas as pd

Shown = TypeVar("Shown", bound=Band, covariant=True)


@dataclass
class Results(Generic[Shown]):
    """Of the reliability, or else of the availability.

    ``time`` is the one that rankings are for; it is infinite for the long run. ``estimate`` and ``limits`` are the one
    figure that a requirement judges. ``left_out`` says why a usual part is missing.
    """

    study: Study
    confidence: Confidence
    time: float
    estimate: Band
    limits: Band
    # Of many pairs of terminals, only the worst needs a curve.
    make_curve: Callable[[], Shown]
    is_availability: bool = False
    signature: SurvivalSignature | None = None
    verdict: Verdict | None = None
    pair: tuple[str, str] | None = None
    first_failure: "Results[Curve] | None" = None
    sil: int | None = None
    # The reason for each row that the summary lacks.
    rows_left_out: dict[str, str] = field(default_factory=dict)
    tables: dict[str, "pd.DataFrame"] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)

    @cached_property
    def curve(self) -> Shown:
        return self.make_curve()

    @property
    def fits(self) -> dict[str, Fit]:
        """By type."""
        return {name: use.fit for name, model in self.confidence.evaluator.models_in_use() for use in model._fits()}

    @property
    def level(self) -> float | None:
        """None if nothing was estimated."""
        return self.confidence.level if self.confidence.sources else None


AnyResults = Results[Band]
