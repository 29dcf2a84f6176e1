"""Time and weigh survsig, and peers that run as commands."""

import math
import os
import subprocess
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import psutil

import survsig as ss
from benchmarks.cases import Case, grid

_POLL_SECONDS = 0.02


class Result(NamedTuple):
    seconds: float
    megabytes: float
    reliability: float


def warm_up() -> None:
    ss.survival_signature(grid(8, 8, 2).system())


def best_seconds(task: Callable[[], object], repeats: int) -> float:
    def seconds() -> float:
        start = time.perf_counter()
        task()
        return time.perf_counter() - start

    return min(seconds() for _ in range(repeats))


def run_survsig(case: Case, repeats: int) -> Result:
    """From the list of links to the signature. Memory is the peak of all allocations, in a run of its own."""
    seconds = best_seconds(lambda: ss.survival_signature(case.system()), repeats)
    tracemalloc.start()
    signature = ss.survival_signature(case.system())
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return Result(seconds, peak / 1e6, ss.reliability(signature, case.probabilities).sf[0])


def run_peer(command: Sequence[str], case: Case, repeats: int) -> Result:
    """The command gets the path of the case, and prints its own time and the reliability."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.txt")
        path.write_text(case.text())
        runs = [run_command([*command, str(path)]) for _ in range(repeats)]
    figures = [(*map(float, output.split()[-2:]), megabytes) for output, megabytes in runs]
    return Result(min(row[0] for row in figures), min(row[2] for row in figures), figures[0][1])


def run_command(command: Sequence[str]) -> tuple[str, float]:
    """Its output, and its peak resident megabytes."""
    peak = 0
    with tempfile.TemporaryFile("w+") as output:
        process = psutil.Popen(command, stdout=output)
        # The peak that wait() reports would start from this process's own size, which a child inherits.
        while process.poll() is None:
            peak = max(peak, _peak_bytes(process))
            time.sleep(_POLL_SECONDS)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        return output.read(), peak / 1e6


def _peak_bytes(process: psutil.Process) -> int:
    try:
        if not os.path.exists(status := f"/proc/{process.pid}/status"):
            return int(process.memory_info().rss)
        return 1024 * int(Path(status).read_text().split("VmHWM:")[1].split()[0])
    except (psutil.Error, OSError, IndexError):  # it has just ended
        return 0


def geometric_mean(ratios: Sequence[float]) -> float:
    return math.exp(sum(map(math.log, ratios)) / len(ratios))


def print_row(cells: Iterable[object]) -> None:
    def shown(cell: object) -> str:
        return format(cell, ".3g" if cell < 999 else ".0f") if isinstance(cell, float) else str(cell)

    print(f"| {' | '.join(map(shown, cells))} |", flush=True)


def print_header(*headings: str) -> None:
    print_row(headings)
    print("|---" * len(headings) + "|")


def verdict(is_met: bool) -> str:
    return "met" if is_met else "MISSED"
