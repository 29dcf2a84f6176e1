"""How the time to read lifetimes grows with the rows: python -m benchmarks.reading"""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import survsig as ss
from benchmarks.measure import best_seconds, print_header, print_row, verdict

_ROWS, _TARGET = (100_000, 1_000_000), 12


def _table(rows: int, delimiter: str, decimal: str) -> str:
    rng = np.random.default_rng(0)
    times = (f"{time:.2f}".replace(".", decimal) for time in 1000 * rng.weibull(1.5, rows))
    lines = map(delimiter.join, zip(times, rng.choice(["failed", "censored"], rows), strict=True))
    return "\n".join([f"hours{delimiter}status", *lines])


def main() -> None:
    print_header("table", *(f"{rows:,} rows, s" for rows in _ROWS), "ratio", f"at most {_TARGET}")
    with tempfile.TemporaryDirectory() as folder:
        for name, marks in {"commas": ",.", "semicolons and decimal commas": ";,"}.items():
            seconds = []
            for rows in _ROWS:
                (path := Path(folder, "lives.csv")).write_text(_table(rows, *marks))
                seconds.append(best_seconds(partial(ss.read_lifetimes, path), 3))
            print_row([name, *seconds, seconds[1] / seconds[0], verdict(seconds[1] / seconds[0] <= _TARGET)])


if __name__ == "__main__":
    main()
