import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from tests.published import six_components


def inspected(signature, count, rng):
    cells = rng.binomial(signature.sizes, 0.6, (count, len(signature.sizes)))
    frame = pd.DataFrame(cells, columns=signature.types)
    return frame.assign(worked=rng.random(count) < signature.values[tuple(cells.T)])


def test_one_cell_gives_the_interval_of_clopper_and_pearson():
    found = ss.learn_signature({"a": [2, 2], "worked": [1, 0], "n": [7, 13]}, {"a": 4}, count="n", confidence=0.9)
    low, high = stats.binomtest(7, 20).proportion_ci(0.9)
    assert_allclose(found.lower, [0, 0, low, low, 1])
    assert_allclose(found.upper, [0, high, high, 1, 1])


def test_bounds_are_monotone_and_hold_as_often_as_promised():
    truth, rng = ss.survival_signature(six_components()), np.random.default_rng(0)
    sizes, misses = dict(zip(truth.types, truth.sizes, strict=True)), 0
    for _ in range(100):
        found = ss.learn_signature(inspected(truth, 200, rng), sizes, confidence=0.8)
        assert all((np.diff(end, axis=axis) >= 0).all() for end in (found.lower, found.upper) for axis in (0, 1))
        misses += ((found.lower > truth.values) | (found.upper < truth.values)).any()
    assert misses <= 20
    tight = ss.learn_signature(inspected(truth, 200_000, rng), sizes)
    curve = ss.reliability(tight, 0.8)
    assert curve.lower < ss.reliability(truth, 0.8).sf < curve.upper < curve.lower + 0.01


def test_thinly_inspected_cells_borrow_from_their_neighbours():
    found = ss.learn_signature({"a": range(30, 94), "worked": True}, {"a": 100})
    assert found.lower[93] > 0.85  # one success alone would give 0.025 at best
    assert found.lower[29] == 0


def test_ends_may_be_left_in_doubt():
    rows = {"a": [2, 2], "worked": [True, False]}
    with pytest.raises(ss.InputError, match=r"failed with every component working.*sure_ends=False"):
        ss.learn_signature(rows, {"a": 2})
    found = ss.learn_signature(rows, {"a": 2}, sure_ends=False)
    assert_allclose([found.lower[2], found.upper[0]], [1 - 0.975**0.5, 0.975**0.5])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ({"a": [1] * 50 + [2] * 50, "worked": [1] * 50 + [0] * 50}, "more often with fewer components"),
        ({"a": [4], "worked": [1]}, "column 'a' has 4 in row 0"),
        ({"a": [1, 1], "worked": [True, None]}, "column 'worked' has None in row 1"),
        ({"a": [1], "worked": ["yes"]}, "column 'worked' has yes"),
        ({"a": [1], "status": [1]}, "needs one column 'worked'"),
    ],
)
def test_bad_inspections(rows, message):
    with pytest.raises(ss.InputError, match=message):
        ss.learn_signature(rows, {"a": 3})
