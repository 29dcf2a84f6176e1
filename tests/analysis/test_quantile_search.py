import numpy as np
import pytest
from scipy import stats

from survsig.numerics.quantile_search import searched_quantiles

SHARES = np.array([1e-12, 0.1, 0.5, 0.99])
SMOOTH = [stats.weibull_min(0.4, scale=1234), stats.lognorm(0.5, scale=3e4), stats.gamma(7, scale=1e-3)]
AWKWARD = [stats.uniform(3, 5), stats.expon(scale=1e60), stats.expon(scale=1e-90), stats.norm(1000, 1)]


def search(life, shares, calls=None):
    def probabilities(times):
        if calls is not None:
            calls.append(len(times))
        with np.errstate(all="ignore"):
            return np.array([life.cdf(times), life.sf(times)])

    return searched_quantiles(probabilities, np.array(shares))


@pytest.mark.parametrize("life", SMOOTH + AWKWARD)
def test_it_finds_the_closed_form(life):
    assert search(life, SHARES) == pytest.approx(life.ppf(SHARES), rel=1e-12, abs=0)


def test_it_lands_on_jumps():
    assert search(stats.poisson(7), SHARES).tolist() == [0, 4, 7, 14]


def test_a_share_that_is_never_reached_gives_infinity():
    half = stats.rv_discrete(values=([5, 1e300], [0.5, 0.5]))
    assert search(half, [0.5, 0.6]).tolist() == [5, np.inf]


@pytest.mark.parametrize("life", SMOOTH)
def test_a_smooth_curve_takes_few_calls(life):
    calls = []
    search(life, SHARES, calls)
    assert len(calls) <= 8
