"""Against lifelines, surpyval and reliability themselves, where they are installed.

They are not among the dev extras, as lifelines needs pandas below 3. test_foreign_models.py runs everywhere.
"""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from survsig.components.foreign import from_foreign

lifelines = pytest.importorskip("lifelines")
surpyval = pytest.importorskip("surpyval")
reliability = pytest.importorskip("reliability")

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
ONE = ss.System.from_formula("s -- a -- t")
LIVES = np.round(stats.weibull_min(1.8, scale=60).ppf((np.arange(24) + 0.5) / 24), 1)
FAILED = np.arange(24) % 4 != 3
COUNTS = 1 + np.arange(24) % 3
ENTRY = np.floor(LIVES / 3)
LOOKED = np.floor(LIVES / 20) * 20
TIMES = np.array([0.5, 4, 30, 70, 150])
QUIET = {"show_probability_plot": False, "print_results": False}
NOT_CARRIED = "error is not carried"


def assert_curve(model, sf):
    curve = ss.reliability(ONE, model, [0, *TIMES, 1e200])
    assert_allclose(curve.sf[1:-1], sf, rtol=2e-3, atol=1e-9)
    assert curve.mean_life() > 0


def assert_refitted(model, sf, log_likelihood):
    assert from_foreign(model, "it").log_likelihood == pytest.approx(log_likelihood, abs=1e-3)
    assert_curve(model, sf)
    assert ss.reliability(ONE, model, 30).confidence_band().lower < 0.99 * sf[2]


@pytest.mark.parametrize("name", ["Exponential", "Weibull", "LogNormal", "LogLogistic"])
@pytest.mark.parametrize(
    "fitted",
    [
        lambda fitter: fitter.fit(LIVES),
        lambda fitter: fitter.fit(LIVES, FAILED, weights=COUNTS, entry=ENTRY),
        lambda fitter: fitter.fit_left_censoring(LIVES, FAILED),
        lambda fitter: fitter.fit_interval_censoring(LOOKED, np.where(FAILED, LOOKED + 20, np.inf)),
    ],
)
def test_lifelines_is_refitted(name, fitted):
    model = fitted(getattr(lifelines, f"{name}Fitter")())
    assert_refitted(model, model.survival_function_at_times(TIMES).to_numpy(), model.log_likelihood_)


@pytest.mark.parametrize(
    "fitted",
    [
        lambda: lifelines.GeneralizedGammaFitter().fit(LIVES, FAILED),
        lambda: lifelines.PiecewiseExponentialFitter([40]).fit(LIVES, FAILED),
        lambda: lifelines.SplineFitter([10, 50, 100]).fit(LIVES, FAILED),
        lambda: lifelines.MixtureCureFitter(lifelines.WeibullFitter()).fit([*LIVES, 900], [*FAILED, False]),
        lambda: lifelines.WeibullFitter().fit(LIVES, weights=COUNTS / 2),
    ],
)
def test_other_fits_of_lifelines_warn(fitted):
    model = fitted()
    with pytest.warns(ss.SurvsigWarning, match=NOT_CARRIED):
        assert_curve(model, model.survival_function_at_times(TIMES))


FAMILIES = ["Exponential", "Weibull", "Rayleigh", "Gamma", "LogNormal", "Galton", "LogLogistic", "Gompertz"]


@pytest.mark.parametrize(
    ("name", "options"),
    [
        *((name, {"x": LIVES, "c": 1 - FAILED, "n": COUNTS}) for name in FAMILIES),
        ("Weibull", {"x": LIVES, "c": FAILED - 1}),
        ("Weibull", {"x": LIVES, "tl": ENTRY, "tr": 200}),
        ("Weibull", {"xl": LOOKED, "xr": np.where(FAILED | (LOOKED == 0), LOOKED + 20, np.inf)}),
        ("Weibull", {"x": LIVES, "fixed": {"beta": 1.5}}),
        ("Gamma", {"x": LIVES, "fixed": {"alpha": 2}}),
        ("LogNormal", {"x": LIVES, "fixed": {"sigma": 0.5}}),
    ],
)
def test_surpyval_is_refitted(name, options):
    model = getattr(surpyval, name).fit(**options)
    assert_refitted(model, model.sf(TIMES), -model.neg_ll())


@pytest.mark.parametrize(
    "fitted",
    [
        lambda: surpyval.Weibull.fit(LIVES + 10, offset=True),
        lambda: surpyval.Weibull.fit([*LIVES, 900], [0] * 24 + [1], lfp=True),
        lambda: surpyval.Weibull.fit([0, *LIVES], zi=True),
        lambda: surpyval.Weibull.fit(LIVES, fixed={"alpha": 50}),
        lambda: surpyval.Weibull.fit(LIVES[:6], how="MPP"),
        lambda: surpyval.ExpoWeibull.fit(LIVES),
        lambda: surpyval.Normal.fit(LIVES + 100),
        lambda: surpyval.MixtureModel.fit(x=[*LIVES, *LIVES + 300], dist=surpyval.Weibull, m=2),
        lambda: surpyval.Parametric.from_dict(surpyval.Weibull.fit(LIVES).to_dict()),
    ],
)
def test_other_fits_of_surpyval_warn(fitted):
    model = fitted()
    with pytest.warns(ss.SurvsigWarning, match=NOT_CARRIED):
        assert_curve(model, model.sf(TIMES))


@pytest.mark.parametrize(
    ("name", "parameters", "options"),
    [
        ("Weibull", [50, 2], {}),
        ("Weibull", [50, 2], {"gamma": 3, "lfp_p": 0.6, "f0": 0.1}),
        ("Exponential", [0.01], {"gamma": 3}),
        ("Gamma", [2, 0.1], {"gamma": 3}),
        ("LogNormal", [3, 1], {"gamma": 3}),
        ("Gumbel", [70, 5], {}),
        ("Logistic", [70, 5], {}),
        ("Uniform", [2, 100], {}),
        ("Geometric", [0.02], {}),
    ],
)
def test_distributions_of_surpyval(name, parameters, options):
    model = getattr(surpyval, name).from_params(parameters, **options)
    assert_curve(model, model.sf(TIMES))


def test_distributions_of_reliability():
    own = reliability.Distributions
    parts = [own.Weibull_Distribution(50, 2, 3), own.Gamma_Distribution(20, 3, 3)]
    for model in [
        *parts,
        own.Exponential_Distribution(0.01, 3),
        own.Lognormal_Distribution(3, 0.5, 3),
        own.Loglogistic_Distribution(50, 2, 3),
        own.Normal_Distribution(70, 10),
        own.Gumbel_Distribution(70, 5),
        own.Beta_Distribution(2, 3),
        own.Mixture_Model(parts, [0.3, 0.7]),
        own.Competing_Risks_Model(parts),
        own.DSZI_Model(parts[0], DS=0.7, ZI=0.1),
    ]:
        times = TIMES / 200 if model.name == "Beta" else TIMES
        curve = ss.reliability(ONE, model, times)
        assert_allclose(curve.sf, model.SF(times, show_plot=False), atol=1e-12)
        assert_allclose(curve.density, model.PDF(times, show_plot=False), atol=1e-12)


@pytest.mark.parametrize("name", ["Weibull_2P", "Weibull_3P", "Exponential_1P", "Gamma_2P", "Weibull_CR", "Weibull_DS"])
def test_fits_of_reliability_hold_no_data(name):
    model = getattr(reliability.Fitters, f"Fit_{name}")(LIVES, [900], **QUIET)
    for given in [model, model.distribution] if name.endswith("P") else [model]:
        with pytest.warns(ss.SurvsigWarning, match=NOT_CARRIED):
            assert_curve(given, model.distribution.SF(TIMES, show_plot=False))


def test_the_best_of_everything_is_refitted():
    plots = ["histogram_plot", "PP_plot", "best_distribution_probability_plot"]
    model = reliability.Fitters.Fit_Everything(LIVES, [100], **QUIET, **{f"show_{plot}": False for plot in plots})
    sf = model.best_distribution.SF(TIMES, show_plot=False)
    assert_refitted(model, sf, getattr(model, f"{model.best_distribution_name}_loglik"))


@pytest.mark.parametrize(
    "fitted",
    [
        lambda: lifelines.KaplanMeierFitter().fit(LIVES, FAILED),
        lambda: lifelines.NelsonAalenFitter().fit(LIVES, FAILED),
        lambda: surpyval.KaplanMeier.fit(LIVES, 1 - FAILED),
        lambda: reliability.Nonparametric.KaplanMeier(
            LIVES[FAILED], LIVES[~FAILED], show_plot=False, print_results=False
        ),
    ],
)
def test_the_advice_for_nonparametric_estimates_works(fitted):
    model = fitted()
    with pytest.raises((ss.InputError, ss.SurvsigWarning), match="nonparametric") as caught:
        ss.reliability(ONE, model, 1)
    advised = eval(str(caught.value).split("pass ")[1].split(", or fit")[0], {**vars(ss), "model": model})
    expected = ss.NPI(ss.Lifetimes(LIVES[FAILED], LIVES[~FAILED]))
    assert_allclose(ss.reliability(ONE, advised, TIMES).lower, ss.reliability(ONE, expected, TIMES).lower)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: lifelines.CoxPHFitter(), "CoxPHFitter of lifelines, is a regression"),
        (lambda: lifelines.WeibullAFTFitter(), "WeibullAFTFitter of lifelines, is a regression"),
        (lambda: surpyval.WeibullPH.fit(x=LIVES, Z=COUNTS[:, None]), "is a regression"),
        (lambda: lifelines.WeibullFitter(), "has not been fitted"),
        (lambda: surpyval.Weibull, "not one lifetime distribution"),
        (lambda: surpyval.CrowAMSAA.fit(LIVES), "not one lifetime distribution"),
    ],
)
def test_what_is_no_lifetime_is_refused(make, message):
    with pytest.raises(ss.InputError, match=message):
        ss.reliability(ONE, make(), 1)
