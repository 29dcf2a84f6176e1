import math

import matplotlib
import pytest
from hypothesis import HealthCheck, settings

from survsig.engine.bdd import builder
from survsig.engine.circuits import to_bdd
from survsig.engine.counting import counting, tiling
from survsig.engine.mdd import apply, early_refusal, forecast
from survsig.engine.mdd import counting as mdd_counting
from survsig.engine.networks import frontier_general, frontier_undirected
from survsig.engine.probability import level_passes
from survsig.engine.runtime import jit, threads
from survsig.signature import exact
from tests.scheduling import pytest_addoption, pytest_collection_modifyitems, pytest_configure  # noqa: F401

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
    (builder, "WIDTH_WORTH_ESTIMATING", 2),
    (to_bdd, "HEAD_START", -math.inf),
    (to_bdd, "FIRST_TURN_STEPS", 3),
]
AS_IF_HUGE = [*AS_IF_LARGE, (counting, "MOST_COMPONENTS_UNSCALED", 0), (frontier_undirected, "_PLACES", 0)]
INTERPRETED = [(jit, "interpreter_allowance", math.inf)]
COMPILED = [(jit, "interpreter_allowance", -1), (level_passes, "LEAST_COMPILED_CELLS", 0)]
ENGINE_MODES = {
    "interpreted": INTERPRETED,
    "compiled": COMPILED,
    "compiled-large": [*COMPILED, *AS_IF_LARGE],
    "compiled-huge": [*COMPILED, *AS_IF_HUGE],
    # Only ever interpreted: numba would write this word size into its cache.
    "interpreted-huge": [*INTERPRETED, *AS_IF_HUGE, (frontier_general, "_ROWS_PER_WORD", 2)],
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


@pytest.fixture
def any_size(monkeypatch, seed):
    """Two seeds in three send a small system down the paths of a large one."""
    if seed % 3:
        monkeypatch.setattr(mdd_counting, "MOST_CELLS_ALWAYS_DENSE", 0)
        monkeypatch.setattr(mdd_counting, "CELLS_PER_ENTRY", 0 if seed % 3 == 1 else 8)
        monkeypatch.setattr(apply, "_FIRST_NODE_LIMIT", 1)
        monkeypatch.setattr(level_passes, "LEAST_COMPILED_CELLS", 0)
        monkeypatch.setattr(early_refusal, "QUIET_SECONDS", 0)
        monkeypatch.setattr(forecast, "LEAST_TELLING_BYTES", 1000)
