"""What is out of reach is refused early, and what is within reach is not."""

import math
import random

import numpy as np
import pytest
from scipy import stats

import survsig as ss
from survsig.engine import graded_growth, graded_scout
from survsig.engine.job import Job

LIFE = stats.expon(scale=1000)


def grid(rows, columns, first=0, seed=None, types=1):
    """Crossed from left to right. A seed deals the names at random."""
    names = list(range(first, first + rows * columns))
    if seed is not None:
        random.Random(seed).shuffle(names)
    at = np.reshape(names, (rows, columns))
    links = [*zip(at[:, :-1].flat, at[:, 1:].flat, strict=True), *zip(at[:-1].flat, at[1:].flat, strict=True)]
    links += [("s", name) for name in at[:, 0]] + [(name, "t") for name in at[:, -1]]
    kinds = {kind: [name for name in names if name % types == kind] for kind in range(types)}
    return ss.System.from_graph([(str(a), str(b)) for a, b in links], types=kinds)


def mission(systems, memory):
    return ss.PhasedMission([ss.Phase(system, 1) for system in systems], memory=memory)


@pytest.fixture
def wary(monkeypatch):
    """Small diagrams get the care of large ones."""
    monkeypatch.setattr(graded_growth, "BYTES_WORTH_A_FORECAST", 1e6)
    monkeypatch.setattr(graded_scout, "ARCS_WORTH_SCOUTING", 30_000)


def chain_by_rows(count, works):
    """Grids of three rows, each beginning with the last row of the one before: a product of transfer matrices."""
    one, states = grid(3, 3), (np.arange(512)[:, None] >> np.arange(9)) & 1
    weights = np.where(states, works, 1 - works)
    crosses = np.array([one.evaluate(np.flatnonzero(state).tolist()) for state in states])
    transfer = (crosses * weights[:, 3:].prod(axis=1)).reshape(8, 8, 8).sum(axis=1)
    return (np.linalg.matrix_power(transfer, count) @ weights[:8, :3].prod(axis=1)).sum()


@pytest.mark.parametrize("is_shuffled", [False, True])
def test_a_long_chain_of_systems_stays_narrow(is_shuffled):
    links, expected = [grid(3, 3, 6 * place) for place in range(20)], chain_by_rows(20, 0.9)
    if is_shuffled:
        random.Random(0).shuffle(links)
    shared = ss.SharedSystems(dict(enumerate(links)), memory="50MB")
    assert shared.probability(0.9, working={place: place for place in range(20)}) == pytest.approx(expected)
    assert ss.reliability(shared.to_system(), 0.9, memory="50MB").sf[0] == pytest.approx(expected)
    assert mission(links, "50MB").reliability(0.9, 20).sf[0] == pytest.approx(expected)
    assert ss.MultiStateSystem.combine(links, "min", memory="50MB").reliability(0.9).sf[0] == pytest.approx(expected)


@pytest.mark.parametrize("skew", [1, 4])
def test_the_look_ahead_bounds_a_width_from_below_and_closely(skew):
    rng = np.random.default_rng(0)
    levels = (1000 * rng.random((3, 2, 1000, 3)) ** skew).astype(np.int64)

    def follow(level, pairs):
        return np.stack([levels[level, side][pairs[:, side]] for side in (0, 1)], axis=2)

    start = pairs = np.column_stack(np.divmod(rng.choice(10**6, 200_000, replace=False), 1000))
    for level, width in graded_scout.widths_ahead(follow, 3, start, Job()):
        pairs = np.column_stack(np.divmod(np.unique(follow(level, pairs) @ [1000, 1]), 1000))
        assert len(pairs) / 20 < width <= len(pairs)


@pytest.mark.usefixtures("wary")
class TestRefusals:
    """Each message is one that only a look ahead gives."""

    def test_many_unlike_phases(self):
        with pytest.raises(ss.TooLargeError, match=r"with \d+ to go, and would need about"):
            mission([grid(4, 5, seed=seed) for seed in range(12)], "200MB").reliability(LIFE)

    def test_two_structures_with_no_order_in_common(self):
        with pytest.raises(ss.TooLargeError, match=r"joint decision diagram grows .* would need about"):
            mission([grid(7, 7, seed=seed) for seed in range(2)], "50MB").reliability(LIFE)

    def test_one_wide_product(self):
        with pytest.raises(ss.TooLargeError, match=r"\(over [\d,]+ nodes wide\) needs at least"):
            ss.MultiStateSystem.from_system(grid(9, 9), 3, memory="30MB")

    @pytest.mark.parametrize(("size", "stride", "memory"), [(2, 2, "30MB"), (3, 3, "30MB"), (2, 1, "100MB")])
    def test_swaps_between_distant_places(self, size, stride, memory):
        names = random.Random(0).sample(range(49), 49)
        swapped = ss.with_swaps(grid(7, 7), [names[start : start + size] for start in range(0, 46, stride)])
        with pytest.raises(ss.TooLargeError, match=r"swaps grows .* would need about"):
            ss.reliability(swapped, 0.9, memory=memory)

    def test_counting(self):
        crossed = mission([grid(5, 6, seed=seed, types=4) for seed in range(2)], "200MB")
        with pytest.raises(ss.TooLargeError, match="counting on a diagram") as refusal:
            crossed.signature()
        assert "_scout" in [entry.name for entry in refusal.traceback]

    def test_a_diagram_that_grows_steadily_and_fits(self):
        stages = [ss.System.from_blocks(ss.parallel(2 * place, 2 * place + 1)) for place in range(60)]
        expected = math.prod(1 - LIFE.cdf(end) ** 2 for end in range(1, 61))
        assert mission(stages, "30MB").reliability(LIFE, 60).sf[0] == pytest.approx(expected)
