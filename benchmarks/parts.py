"""How a whole study grows with the rows of its parts sheet: python -m benchmarks.parts"""

import contextlib
import io
import tempfile
import time
from pathlib import Path

import numpy as np

import survsig as ss
from benchmarks.measure import print_header, print_row, verdict

_PARTS = (1_000, 10_000)
_TARGET = 15
_IN_A_TRAIN = 5


def write_study(folder: Path, count: int) -> Path:
    """Stages in series, each of two trains in parallel. Every part has its own figures."""
    rng = np.random.default_rng(0)
    tags = [f"P{number}" for number in range(count)]
    rows = [f"{tag},Hall,{rng.uniform(1e5, 1e6):.0f},{rng.uniform(2, 24):.1f}" for tag in tags]
    Path(folder, "parts.csv").write_text("\n".join(["Tag,Room,MTBF (h),MTTR (h)", *rows]))
    trains = [["or", *tags[start : start + _IN_A_TRAIN]] for start in range(0, count, _IN_A_TRAIN)]
    stages = [["and", *trains[start : start + 2]] for start in range(0, len(trains), 2)]
    study = Path(folder, "plant.toml")
    study.write_text(
        f'version = 1\ntime_unit = "hours"\n[system.gates]\ntop = {["or", *stages]}\n'
        '[parts]\nfile = "parts.csv"\n[requirement]\navailability = 0.999\n'
    )
    return study


def cpu_seconds(count: int) -> tuple[float, float]:
    """To read the sheet alone; and for the study, from its file to its tables and its report."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        study = write_study(Path(folder), count)
        start = time.process_time()
        ss.read_parts(Path(folder, "parts.csv"))
        read = time.process_time()
        ss.run_study(study, output=Path(folder, "results"))
        return read - start, time.process_time() - read


def main() -> None:
    cpu_seconds(_PARTS[0])  # imports, and loads the compiled kernels
    print_header("task", *(f"{count:,} parts, CPU s" for count in _PARTS), "ratio", f"at most {_TARGET}")
    for task, small, large in zip(("read_parts", "the whole study"), *map(cpu_seconds, _PARTS), strict=True):
        print_row([task, small, large, large / small, verdict(large / small <= _TARGET)])


if __name__ == "__main__":
    main()
