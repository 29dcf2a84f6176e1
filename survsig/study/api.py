"""Run a study from Python."""

import contextlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from survsig.analysis.band import Band
from survsig.analysis.requirement import Verdict
from survsig.errors import InputError, SurvsigWarning, warn
from survsig.study import wording
from survsig.study.outputs import prepared_folder, screen_text, tables_of, write_results
from survsig.study.read import read_study
from survsig.study.run import results_of
from survsig.util.files import PathLike

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class StudyResult:
    """What `run_study` found. Printing it gives the summary that ``survsig run`` shows.

    verdict
        None if the study has no requirement.
    curve
        An `Availability` if the study is of plant in service, and otherwise the `Curve` of its reliability.
    tables
        A DataFrame for each CSV file of the study but the signature's, by the file's name without ``.csv``.
    warnings
        The open questions that stand beside the verdict.
    """

    verdict: Verdict | None
    curve: Band
    tables: dict[str, "pd.DataFrame"]
    warnings: tuple[str, ...]
    _text: str = field(default="")

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        status = "no requirement" if self.verdict is None else f"requirement {self.verdict.status}"
        return f"<StudyResult: {status}; tables {', '.join(self.tables)}>"


def run_study(
    path: PathLike,
    *,
    output: PathLike | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> StudyResult:
    """Run a study file, as ``survsig run`` does. docs/studies.md describes the format.

    output
        The folder for the report and the tables. Without it nothing is written.
    memory, progress
        As in `reliability`.
    """
    return study_result(path, output, memory, progress, needs_verdict=False)


def study_result(
    path: PathLike, output: PathLike | None, memory: float | str | None, progress: bool | None, needs_verdict: bool
) -> StudyResult:
    with _noted_warnings() as noted:
        study = read_study(path)
        if needs_verdict and study.requirement is None:
            raise InputError(f"--check follows the verdict, and {path} has none: add a [requirement]")
        folder = None if output is None else prepared_folder(study, output)
        results = results_of(study, memory=memory, progress=progress)
        for sentence in wording.conflicts(results):
            warn(sentence)
        tables = tables_of(results, noted)
    questions = tuple(noted)
    if folder is not None:
        write_results(results, tables, questions, folder)
    return StudyResult(results.verdict, results.curve, tables, questions, screen_text(results, questions, folder))


@contextlib.contextmanager
def _noted_warnings() -> Iterator[list[str]]:
    """They are shown as usual, and stand beside the verdict as well."""
    noted: list[str] = []
    with warnings.catch_warnings():
        warnings.simplefilter("always", SurvsigWarning)  # a filter may hide one from the screen, never from the verdict
        show = warnings.showwarning

        def note(message: Warning | str, category: type[Warning], *place: object) -> None:
            if issubclass(category, SurvsigWarning):
                if str(message) in noted:
                    return
                noted.append(str(message))
            show(message, category, *place)  # type: ignore[arg-type]

        warnings.showwarning = note  # type: ignore[assignment]
        yield noted
