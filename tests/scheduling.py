"""Which tests run, and in what order. `conftest.py` takes these hooks."""

import os
from collections import defaultdict

from hypothesis import settings


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the slow tests, and most cases of the others")


def pytest_configure(config):
    if config.getoption("--quick"):
        settings.register_profile("quick", settings.get_profile("seeded"), max_examples=10)
        settings.load_profile("quick")
    # numba numbers the files of its cache without a lock, so two workers that compile at once could mix them up.
    if worker := os.environ.get("PYTEST_XDIST_WORKER"):
        os.environ["NUMBA_CACHE_DIR"] = str(config.rootpath / ".pytest_cache" / "numba" / worker)


def pytest_collection_modifyitems(config, items):
    # A worker that is given the longest test late would end the run alone.
    items.sort(key=lambda item: item.get_closest_marker("first") is None)
    if config.getoption("--quick"):
        kept = _quick(items)
        config.hook.pytest_deselected(items=[item for item in items if item not in kept])
        items[:] = [item for item in items if item in kept]


def _quick(items):
    """The first, the middle and the last case of each test that is not slow."""
    cases = defaultdict(list)
    for item in items:
        if item.get_closest_marker("slow") is None:
            cases[item.nodeid.partition("[")[0]].append(item)
    return {own[place] for own in cases.values() for place in (0, len(own) // 2, -1)}
