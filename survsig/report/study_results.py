"""Run a study, and write its signature, its curve and a plot."""

import io
from pathlib import Path

from survsig.analysis.curve import Curve
from survsig.analysis.reliability import reliability
from survsig.components.models import models_by_type
from survsig.files import PathLike, make_folder, require_writable, write_whole
from survsig.io.study import Study
from survsig.report.csv_tables import frame_csv, signature_csv
from survsig.signature.compute import survival_signature

_FILES = ("signature.csv", "signature.json", "curve.csv", "curve.png")


def run_study(study: Study, folder: PathLike, memory: str | None, progress: bool | None) -> str:
    """Returns a summary for the screen."""
    types = study.system.types
    models_by_type(study.models, list(types), [len(members) for members in types.values()])  # refuse early
    paths = [make_folder(folder) / name for name in _FILES]
    for path in paths:
        require_writable(path, keep=study.sources)
    signature = survival_signature(study.system, memory=memory, progress=progress)
    curve = reliability(signature, study.models, study.times)
    # Everything is computed before anything is written, so that a failure leaves no mix of two runs.
    contents: tuple[str | bytes, ...] = (
        "".join(signature_csv(signature, False, True)),
        signature._json(exact=True),
        frame_csv(curve.to_frame().assign(density=curve.density, hazard=curve.hazard)),
        _plot(study, curve),
    )
    summary = _summary(study, curve, paths)
    for path, content in zip(paths, contents, strict=True):
        write_whole(path, content)
    return summary


def _plot(study: Study, curve: Curve) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 4), layout="constrained")
    for axes, failure in zip(figure.subplots(1, 2), (False, True), strict=True):
        curve.plot(axes, failure=failure)
        if study.time_unit:
            axes.set_xlabel(f"Time ({study.time_unit})", parse_math=False)
    figure.suptitle(study.title, parse_math=False)
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=150)
    return image.getvalue()


def _summary(study: Study, curve: Curve, paths: list[Path]) -> str:
    unit = f" {study.time_unit}" if study.time_unit else ""
    last = curve.times.argmax()
    lines = [
        f"{study.title}: {len(study.system.components)} components, {len(study.system.types)} types",
        f"At time {curve.times[last]:g}{unit}: works {curve.sf[last]:.6g}, failed {curve.failure[last]:.6g}",
    ]
    lives = {"B10 life": curve.b_life(10), "Median life": curve.b_life(50), "Mean life": curve.mean_life()}
    lines += [f"{name}: {life:.6g}{unit}" for name, life in lives.items()]
    return "\n".join([*lines, f"Wrote {', '.join(path.name for path in paths)} to {paths[0].parent}"])
