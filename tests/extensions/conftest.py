import pytest

from survsig.engine import forecast, graded_counting, graded_product, mixing, rehearsal


@pytest.fixture
def any_size(monkeypatch, seed):
    """Two seeds in three send a small system down the paths of a large one."""
    if seed % 3:
        monkeypatch.setattr(graded_counting, "MOST_CELLS_ALWAYS_DENSE", 0)
        monkeypatch.setattr(graded_counting, "CELLS_PER_ENTRY", 0 if seed % 3 == 1 else 8)
        monkeypatch.setattr(graded_product, "_FIRST_NODE_LIMIT", 1)
        monkeypatch.setattr(mixing, "LEAST_COMPILED_CELLS", 0)
        monkeypatch.setattr(rehearsal, "QUIET_SECONDS", 0)
        monkeypatch.setattr(forecast, "LEAST_TELLING_BYTES", 1000)
