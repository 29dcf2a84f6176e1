"""The formulas that stand in for scipy's frozen Weibull and exponential distributions."""

import numpy as np
import pytest
from scipy import stats

from survsig.components.plain_weibull import plain_weibull

TIMES = np.array([-1, 0, 1e-100, 1e-9, 0.3, 7, 20, 150, 4000, 1e200, np.inf])


@pytest.mark.parametrize(
    "source",
    [
        stats.expon(),
        stats.expon(0, 7),
        stats.weibull_min(0.4, scale=7),
        stats.weibull_min(c=1, scale=7),
        stats.weibull_min(2.5, 0, 7),
    ],
)
def test_the_formulas_give_what_scipy_does(source):
    weibull = plain_weibull(source)
    survivals = np.array([0, 1e-300, 0.2, 1 - 1e-12, 1])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(weibull.probabilities(TIMES), [source.cdf(TIMES), source.sf(TIMES)], rtol=1e-13)
        np.testing.assert_allclose(weibull.density(TIMES), [*source.pdf(TIMES[:-2]), 0, 0], rtol=1e-13)
    np.testing.assert_allclose(weibull.lives(survivals), source.isf(survivals), rtol=1e-13)
    assert weibull.mean() == pytest.approx(source.mean(), rel=1e-14)


def test_anything_else_is_left_to_its_own_methods():
    altered = stats.expon()
    altered.sf = stats.expon(scale=2).sf
    others = [stats.expon(5, 1), stats.expon(scale=-1), stats.expon(scale=[1, 2]), stats.weibull_min(np.nan)]
    for source in [*others, stats.gamma(1), stats.expon, altered, 0.5]:
        assert plain_weibull(source) is None
