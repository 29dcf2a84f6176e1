"""A study's tables, its summary for the screen, and the writing of its files."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from survsig.analysis.curve import Curve
from survsig.errors import InputError, listing, warn
from survsig.study import service_wording, wording
from survsig.study.analyses import MOST_CELLS_UNASKED
from survsig.study.csv_tables import frame_csv, signature_csv
from survsig.study.findings import findings
from survsig.study.page import page
from survsig.study.pictures import draw_curve
from survsig.study.read import Study
from survsig.study.results import AnyResults
from survsig.util.figures import picture
from survsig.util.files import Content, PathLike, make_folder, require_writable, write_together

if TYPE_CHECKING:
    import pandas as pd

_PAGE = "report.html"
_TABLES = ("verdict", "importance", "lives", "fits", "cut_sets", "sensitivity", "imprecision", "redundancy", "conflict")
_FILES = (_PAGE, "curve.csv", "curve.png", "signature.csv", "signature.json", *(f"{name}.csv" for name in _TABLES))
_SERVICE_FILES = ("summary.csv", "downtime_shares.csv", "first_failure.csv")
_PAIRS_FILE = "pairs.csv"
# Exact counts take a pass for every 62 components, and nobody reads longer ones.
_MOST_COMPONENTS_COUNTED = 300


def prepared_folder(study: Study, folder: PathLike) -> Path:
    """Checked before the work is done."""
    target = make_folder(folder)
    names = [*_FILES, *(_SERVICE_FILES if study.is_in_service else ()), *([_PAIRS_FILE] if study.pairs else ())]
    for name in names:
        require_writable(target / name, keep=study.sources.paths)
    return target


def tables_of(results: AnyResults, questions: Sequence[str]) -> dict[str, "pd.DataFrame"]:
    import pandas as pd

    curve = results.curve.to_frame()
    if results.is_availability:
        curve = curve.rename(columns=lambda name: name.replace("failure_", "unavailability_"))
    elif isinstance(results.curve, Curve):
        with contextlib.suppress(InputError):  # bounds have no density
            curve = curve.assign(density=results.curve.density, hazard=results.curve.hazard)
    tables = {"curve": curve, **results.tables}
    if results.verdict is not None:
        verdict = pd.DataFrame([{**asdict(results.verdict), "open_questions": " | ".join(questions)}])
        tables["verdict"] = verdict if results.is_availability else verdict.drop(columns=["quantity", "start"])
    return tables


def write_results(
    results: AnyResults, tables: Mapping[str, "pd.DataFrame"], questions: Sequence[str], folder: Path
) -> None:
    contents: dict[str, Content] = {f"{name}.csv": frame_csv(table) for name, table in tables.items()}
    if (signature := results.signature) is not None and results.study.analyses.get("signature", True):
        if results.study.analyses.get("signature", signature._values.size <= MOST_CELLS_UNASKED):
            contents["signature.csv"] = signature_csv(signature, False, True)
        contents["signature.json"] = signature._json(exact=sum(signature.sizes) <= _MOST_COMPONENTS_COUNTED)
    contents[_PAGE] = page(results, questions, list(contents))
    contents["curve.png"] = picture(partial(draw_curve, results), (10, 4), 2, as_png=True)
    write_together({folder / name: content for name, content in contents.items()})
    inputs = {path.resolve() for path in results.study.sources.paths}
    unwritten = [folder / name for name in (*_FILES, *_SERVICE_FILES, _PAIRS_FILE) if name not in contents]
    if stale := [path.name for path in unwritten if path.exists() and path.resolve() not in inputs]:
        warn(f"{listing(stale)} in {folder} came from an earlier run, and may not match this one")


def screen_text(results: AnyResults, questions: Sequence[str], folder: Path | None) -> str:
    study = results.study
    counted = wording.counted
    size = f"{counted(len(study.system.components), 'component')}, {counted(len(study.system.types), 'type')}"
    lines = [f"{study.title}: {size}"]
    if results.verdict is not None:
        lines.append(f"{wording.headline(results)}.")
    if questions:
        lines.append(wording.caution(questions))
    lines += [f"  - {' '.join(question.splitlines())}" for question in questions]
    lines += findings(results)
    lines += [f"{name}: {value}" for name, value in service_wording.summary_rows(results)]
    lines += service_wording.summary_notes(results)
    for name, *ends in results.tables["lives"].to_numpy() if "lives" in results.tables else ():
        lines.append(f"{name}{f' in {study.time_unit}' if study.time_unit else ''}: {wording.life(results, *ends)}")
    if folder is not None:
        lines.append(f"Wrote {folder / _PAGE}, and its tables beside it")
    return "\n".join(lines)
