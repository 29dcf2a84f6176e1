"""The first small signature, with no compiled kernel in the cache: python -m benchmarks.startup"""

import os
import subprocess
import sys
import tempfile

from benchmarks.measure import best_seconds, print_header, print_row, verdict

_TARGET = 3
_IMPORTS = "import pandas, scipy.stats, igraph"
_FIRST_SIGNATURE = """
import survsig as ss
formula = "s -- 1 -- 2:3 -- 4 -- 5:6 -- t, 2 -- 5, 3 -- 6"
ss.survival_signature(ss.System.from_formula(formula, {"pump": [1, 2, 5], "valve": [3, 4, 6]})).to_frame()
"""


def _run_cold(program: str) -> None:
    with tempfile.TemporaryDirectory() as cache:
        subprocess.run([sys.executable, "-c", program], check=True, env={**os.environ, "NUMBA_CACHE_DIR": cache})


def main() -> None:
    imports, first = best_seconds(lambda: _run_cold(_IMPORTS), 3), best_seconds(lambda: _run_cold(_FIRST_SIGNATURE), 3)
    print_header(f"`{_IMPORTS}`, s", "first signature, s", "ratio", f"under {_TARGET}")
    print_row([imports, first, first / imports, verdict(first / imports < _TARGET)])


if __name__ == "__main__":
    main()
