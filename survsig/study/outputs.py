"""Run a study, and write its tables and its page."""

import contextlib
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

from survsig.errors import InputError, SurvsigWarning, listing, warn
from survsig.study import wording
from survsig.study.csv_tables import frame_csv, signature_csv
from survsig.study.page import draw_curve, page
from survsig.study.read import read_study
from survsig.study.run import MOST_CELLS_UNASKED, Results, results_of
from survsig.util.figures import picture
from survsig.util.files import Content, PathLike, as_path, make_folder, require_writable, write_together

_PAGE = "report.html"
_TABLES = ("verdict", "importance", "lives", "fits", "cut_sets", "sensitivity", "imprecision", "redundancy", "conflict")
_FILES = (_PAGE, "curve.csv", "curve.png", "signature.csv", "signature.json", *(f"{name}.csv" for name in _TABLES))
# Exact counts take a pass for every 62 components, and nobody reads longer ones.
_MOST_COMPONENTS_COUNTED = 300


def run_study(path: PathLike, folder: PathLike | None, memory: str | None, progress: bool | None) -> str:
    """Returns a summary for the screen."""
    with _noted_warnings() as noted:
        study = read_study(path)
        target = make_folder(folder or as_path(path).with_name(f"{as_path(path).stem}-results"))
        for name in _FILES:
            require_writable(target / name, keep=study.sources.paths)
        results = results_of(study, memory=memory, progress=progress)
        for sentence in wording.conflicts(results):
            warn(sentence)
        contents = _tables(results, noted)
    questions = list(noted)
    contents[_PAGE] = page(results, questions, list(contents))
    contents["curve.png"] = picture(partial(draw_curve, results), (10, 4), 2, as_png=True)
    write_together({target / name: content for name, content in contents.items()})
    if stale := [name for name in _FILES if name not in contents and (target / name).exists()]:
        warn(f"{listing(stale)} in {target} came from an earlier run, and may not match this one")
    return _summary(results, questions, target)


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


def _tables(results: Results, questions: Sequence[str]) -> dict[str, Content]:
    import pandas as pd

    curve = results.curve.to_frame()
    frames = dict(results.tables)
    with contextlib.suppress(InputError):  # bounds have no density
        curve = curve.assign(density=results.curve.density, hazard=results.curve.hazard)
    if results.verdict is not None:
        frames["verdict"] = pd.DataFrame([{**asdict(results.verdict), "open_questions": " | ".join(questions)}])
    contents: dict[str, Content] = {f"{k}.csv": frame_csv(v) for k, v in {"curve": curve, **frames}.items()}
    if (signature := results.signature) is not None and results.study.analyses.get("signature", True):
        if results.study.analyses.get("signature", signature._values.size <= MOST_CELLS_UNASKED):
            contents["signature.csv"] = signature_csv(signature, False, True)
        contents["signature.json"] = signature._json(exact=sum(signature.sizes) <= _MOST_COMPONENTS_COUNTED)
    return contents


def _summary(results: Results, questions: Sequence[str], folder: Path) -> str:
    study = results.study
    counted = wording.counted
    size = f"{counted(len(study.system.components), 'component')}, {counted(len(study.system.types), 'type')}"
    lines = [f"{study.title}: {size}"]
    if results.verdict is not None:
        lines.append(f"{wording.headline(results)}.")
    if questions:
        lines.append(wording.caution(questions))
    lines += [f"  - {' '.join(question.splitlines())}" for question in questions]
    lines += wording.findings(results)
    for name, *ends in results.tables["lives"].to_numpy() if "lives" in results.tables else ():
        lines.append(f"{name}{f' in {study.time_unit}' if study.time_unit else ''}: {wording.life(results, *ends)}")
    return "\n".join([*lines, f"Wrote {folder / _PAGE}, and its tables beside it"])
