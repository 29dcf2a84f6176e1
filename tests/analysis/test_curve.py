import math
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special, stats

import survsig as ss
from tests.published import HYDRO_MODELS, hydro_plant

ONE = ss.System.from_blocks("a")
SERIES = ss.System.from_blocks(ss.series("a", "b"), {"a": "a", "b": "b"})
PARALLEL = SERIES.dual()


@pytest.fixture(params=["diagram", "signature"])
def reliability(request):
    through = ss.survival_signature if request.param == "signature" else lambda system: system
    return lambda system, *arguments: ss.reliability(through(system), *arguments)


@pytest.mark.parametrize("scale", [1e-12, 1, 3e9])
@pytest.mark.parametrize("shape", [0.3, 1, 2.5, 60])
def test_weibull_components_in_series_are_weibull(reliability, shape, scale):
    whole = stats.weibull_min(shape, scale=scale * 2 ** (-1 / shape))
    times = whole.isf([0.999, 0.5, 1e-30])
    curve = reliability(SERIES, stats.weibull_min(shape, scale=scale), times)
    assert_allclose(
        [curve.sf, curve.failure, curve.density], [whole.sf(times), whole.cdf(times), whole.pdf(times)], 1e-11
    )
    assert_allclose(curve.hazard, whole.pdf(times) / whole.sf(times), rtol=1e-11)
    assert_allclose(curve.quantile([1e-20, 0.1, 1 - 2**-40]), whole.ppf([1e-20, 0.1, 1 - 2**-40]), rtol=1e-13)
    assert curve.b_life() == curve.quantile(0.1)
    assert_allclose(curve.mean_life(), whole.mean(), rtol=1e-11)
    left = whole.mean() * special.gammaincc(1 / shape, -whole.logsf(times)) / whole.sf(times)
    assert_allclose(curve.mean_residual_life(), left, rtol=1e-10)


def test_two_in_series_at_rate_two_live_a_quarter(reliability):
    assert reliability(SERIES, stats.expon(scale=1 / 2)).mean_life() == pytest.approx(0.25, rel=1e-12)


def test_lives_on_scales_far_apart(reliability):
    curve = reliability(PARALLEL, {"a": stats.expon(scale=1e-6), "b": stats.expon(scale=1e9)}, [0, 1, 5e10])
    assert_allclose(curve.mean_residual_life(), 1e9, rtol=1e-11)


@pytest.mark.parametrize(
    "life",
    [
        stats.lognorm(6),
        stats.pareto(1.01),
        stats.lomax(2.5, scale=1e4),
        stats.uniform(1000, 0.001),
        stats.gompertz(0.01, scale=7),
        stats.invgauss(0.5),
        stats.fisk(3),
        stats.norm(1e6, 1),
        stats.poisson(30),
        stats.randint(1, 100),
    ],
    ids=lambda life: life.dist.name,
)
def test_mean_life_of_awkward_distributions(life):
    assert_allclose(ss.reliability(ONE, life, 0).mean_life(), life.mean(), rtol=1e-10)


def test_lives_without_end(reliability):
    assert reliability(ONE, stats.pareto(1), 0).mean_life() == math.inf
    curve = reliability(PARALLEL, {"a": stats.expon(), "b": 0.25}, 1)
    assert curve.mean_life() == curve.quantile(0.8) == curve.mean_residual_life()[0] == math.inf
    assert curve.quantile(0.375) == pytest.approx(math.log(2))


def test_dead_from_the_start(reliability):
    curve = reliability(SERIES, {"a": stats.expon(), "b": 0.5}, [0, math.inf])
    assert (curve.b_life(), curve.mean_life()) == pytest.approx((0, 0.5))
    assert_allclose([curve.hazard, curve.mean_residual_life()], [[1, math.nan], [1, math.nan]])
    assert reliability(ONE, 0).mean_life() == 0


def test_a_tiny_density_beside_a_large_constant_risk(reliability):
    for parts in (["relay", ss.parallel(range(20))], [ss.parallel(range(20)), "relay"]):
        system = ss.System.from_blocks(ss.series(parts), {"relay": "relay", "pump": range(20)})
        life = stats.expon(scale=1000)
        curve = reliability(system, {"relay": 0.9, "pump": life}, 1)
        assert_allclose(curve.density, 0.9 * 20 * life.pdf(1) * life.cdf(1) ** 19, rtol=1e-13)


@pytest.mark.parametrize(
    ("system", "shape", "limit"),
    [(SERIES, 0.7, np.inf), (PARALLEL, 0.7, 0), (PARALLEL, 0.5, 1), (PARALLEL, 0.4, np.inf)],
)
def test_density_at_zero_when_the_components_have_none(reliability, system, shape, limit):
    assert reliability(system, stats.weibull_min(shape), 0).density[0] == pytest.approx(limit)


def test_hydro_plant_against_quadrature(reliability):
    times = np.linspace(0.2, 8, 4001)
    curve = reliability(hydro_plant(), HYDRO_MODELS, times)
    assert_allclose(integrate.simpson(curve.density, x=times), curve.sf[0], rtol=1e-8)
    assert_allclose(integrate.simpson(curve.sf, x=times) / curve.sf[0], curve.mean_residual_life(0.2), rtol=1e-8)


def test_many_times_are_taken_in_batches(reliability):
    times = np.linspace(0, 5, 300_001)
    assert_allclose(reliability(SERIES, stats.expon(), times).sf, np.exp(-2 * times), rtol=1e-14)


@pytest.mark.parametrize("times", [2, np.float32(2), [2], range(2, 3), pd.Series([2], index=[7]), iter([2])])
def test_forms_of_times(times):
    assert ss.reliability(ONE, stats.uniform(0, 4), times).sf.tolist() == [0.5]


def test_no_times_and_default_times(reliability):
    empty = reliability(ONE, stats.expon(), [])
    assert len(empty.sf) == len(empty.hazard) == len(empty.mean_residual_life()) == 0
    curve = reliability(ONE, stats.expon(scale=1000))
    assert (curve.times[0], curve.times[-1]) == (0, 5400)  # 99.5% have failed by 5,298


def test_table_and_plot():
    times = np.array([2.0, 0, 1])
    curve = ss.reliability(ONE, stats.uniform(0, 4), times)
    times[0] = 3  # the caller's array stays the caller's
    works, failed = [0.5, 1, 0.75], [0.5, 0, 0.25]
    columns = {"time": [2, 0, 1], "lower": works, "upper": works, "failure_lower": failed, "failure_upper": failed}
    assert curve.to_frame().to_dict("list") == columns
    left, right = Figure().subplots(2)
    assert curve.plot(left, label="one") is left
    assert_array_equal(left.lines[0].get_xydata(), [[0, 1], [1, 0.75], [2, 0.5]])
    assert curve.plot(right, failure=True).get_yscale() == "log"


@pytest.mark.parametrize(
    ("times", "message"),
    [
        ([1, -2], r"times\[1\] = -2 is negative"),
        ([math.nan], "is not a number"),
        ([[1, 2]], r"shape \(1, 2\)"),
        (["soon"], "give a number or a flat list"),
        (pd.to_timedelta(["1 day"]), "a unit of their own"),
    ],
)
def test_bad_times(times, message):
    with pytest.raises(ss.InputError, match=message):
        ss.reliability(ONE, 0.9, times)


def test_refusals(reliability):
    curve = reliability(ONE, SimpleNamespace(sf=stats.expon().sf), 1)
    for action, message in [
        (lambda: curve.hazard, "need a pdf"),
        (lambda: curve.quantile(10), "b_life takes per cent"),
        (lambda: curve.b_life(100), "percent=100"),
        (lambda: curve.mean_residual_life(-1), r"ages\[0\] = -1 is negative"),
    ]:
        with pytest.raises(ss.InputError, match=message):
            action()


def test_a_system_that_can_recover_has_no_lifetime(reliability):
    system = ss.System.from_function(lambda state: state["a"] or state["c"] or not state["b"], ["a", "b", "c"])
    curve = reliability(system, stats.expon(), math.log(2))
    assert curve.sf[0] == pytest.approx(7 / 8)
    for name in ("density", "hazard", "mean_life", "mean_residual_life", "b_life"):
        with pytest.raises(ss.InputError, match=f"{name} needs a monotone system"):
            getattr(curve, name)()
