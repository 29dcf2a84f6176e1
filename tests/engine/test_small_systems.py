"""Small systems, which are evaluated at all times together."""

import numpy as np
import pytest
from scipy import stats

import survsig as ss


@pytest.mark.parametrize("count", [1, 3, 200])
def test_pairs_in_series_keep_their_digits_at_any_number_of_times(count):
    blocks = ss.series(ss.parallel("a", "b"), ss.parallel("c", "d"))
    system = ss.System.from_blocks(blocks, types={name: [name] for name in "abcd"})
    models = {name: stats.expon(scale=1 / rate) for name, rate in zip("abcd", [1, 2, 3, 4], strict=True)}
    times = np.geomspace(1e-12, 5, count)
    a, b, c, d = (model.cdf(times) for model in models.values())
    expected = a * b + (1 - a * b) * c * d
    assert ss.reliability(system, models, times).failure == pytest.approx(expected, rel=1e-13, abs=0)
