import math

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from survsig.engine import counting, gates, jit, mixing, partitions, reachability, search, threads, tiling
from survsig.signature import exact

matplotlib.use("Agg")
settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("thorough", settings.get_profile("seeded"), derandomize=False, max_examples=3000)
settings.load_profile("seeded")

# Thresholds that send a small system down the paths of a large one.
AS_IF_LARGE = [
    (tiling, "TILE_CELLS", 8),
    (tiling, "LEAST_TILE_NODES", 1),
    (tiling, "LEAST_TILES", 2),
    (threads, "_LEAST_SHARE_NANOSECONDS", 1),
    (counting, "_LARGEST_MODULUS", 61),
    (exact, "_MOST_STATES_EXACT_IN_FLOATS", 0),
    (search, "WIDTH_WORTH_SCOUTING", 2),
    (gates, "HEAD_START", -math.inf),
    (gates, "FIRST_TURN_STEPS", 3),
]
AS_IF_HUGE = [*AS_IF_LARGE, (counting, "MOST_COMPONENTS_UNSCALED", 0), (partitions, "_PLACES", 0)]
INTERPRETED = [(jit, "interpreter_allowance", math.inf)]
COMPILED = [(jit, "interpreter_allowance", -1), (mixing, "LEAST_COMPILED_CELLS", 0)]
ENGINE_MODES = {
    "interpreted": INTERPRETED,
    "compiled": COMPILED,
    "compiled-large": [*COMPILED, *AS_IF_LARGE],
    "compiled-huge": [*COMPILED, *AS_IF_HUGE],
    # Only ever interpreted: numba would write this word size into its cache.
    "interpreted-huge": [*INTERPRETED, *AS_IF_HUGE, (reachability, "_ROWS_PER_WORD", 2)],
}


@pytest.fixture(params=ENGINE_MODES)
def engine_mode(request, monkeypatch):
    for setting in ENGINE_MODES[request.param]:
        monkeypatch.setattr(*setting)


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file
