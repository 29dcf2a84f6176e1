"""Stand-ins for the models of other packages. Their numbers are those of lifelines 0.30 and surpyval 0.30."""

from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss

ONE = ss.System.from_formula("s -- a -- t")
LIVES, FAILED = np.array([10.0, 22, 31, 45, 52, 70, 88]), np.array([1, 1, 0, 1, 1, 1, 0])
SHAPE, SCALE = 1.592909, 61.17285
WEIBULL = stats.weibull_min(SHAPE, scale=SCALE)
TIMES = np.array([5.0, 40])


def stand_in(module, *names, **attributes):
    """Of the first class named, which derives from the others."""
    kind = object
    for name in reversed(names):
        kind = type(name, (kind,), {"__module__": module})
    model = kind()
    vars(model).update(attributes)
    return model


def of_lifelines(*names, **changes):
    attributes = {
        "durations": LIVES,
        "event_observed": FAILED,
        "timeline": LIVES,
        "entry": np.zeros(7),
        "weights": np.ones(7),
        "_censoring_type": SimpleNamespace(value="right"),
        "lambda_": SCALE,
        "rho_": SHAPE,
        "survival_function_at_times": WEIBULL.sf,
        "density_at_times": WEIBULL.pdf,
    }
    return stand_in("lifelines.fitters", *names, **attributes | changes)


def of_surpyval(name="Parametric", **changes):
    attributes = {
        "dist": SimpleNamespace(name="Weibull"),
        "params": [SCALE, SHAPE],
        "method": "MLE",
        "data": {"x": LIVES, "c": 1 - FAILED, "n": np.ones(7), "t": np.tile([-np.inf, np.inf], (7, 1))},
        "offset": False,
        "lfp": False,
        "zi": False,
        "sf": lambda x: WEIBULL.sf(x),
    }
    return stand_in("surpyval.univariate", name, **attributes | changes)


def of_reliability(**changes):
    attributes = {"alpha": SCALE, "beta": SHAPE, "gamma": 0.0, "alpha_SE": None}
    return stand_in("reliability.Distributions", "Weibull_Distribution", **attributes | changes)


@pytest.mark.parametrize(
    "model",
    [
        of_lifelines("WeibullFitter", "ParametricUnivariateFitter"),
        of_surpyval(),
        stand_in(
            "reliability.Fitters",
            "Fit_Everything",
            best_distribution=of_reliability(),
            failures=LIVES[FAILED == 1],
            right_censored=LIVES[FAILED == 0],
        ),
    ],
)
def test_a_fit_with_its_data_carries_its_error(model):
    found, own = (
        ss.reliability(ONE, m, TIMES) for m in (model, ss.fit(ss.Lifetimes.from_flags(LIVES, FAILED, failed=1)))
    )
    assert_allclose(found.sf, WEIBULL.sf(TIMES), rtol=1e-5)
    assert_allclose(found.confidence_band().lower, own.confidence_band().lower)
    assert (found.confidence_band().lower < 0.95 * found.sf).all()


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (of_lifelines("SplineFitter", "ParametricUnivariateFitter"), "cannot make this kind"),
        (of_lifelines("WeibullFitter", "ParametricUnivariateFitter", rho_=3), "cannot make this kind"),
        (of_lifelines("WeibullFitter", "ParametricUnivariateFitter", durations=2 * LIVES), "not the likeliest"),
        (of_surpyval(data=None), "does not hold its data"),
        (of_surpyval(lfp=True), "cannot make this kind"),
        (of_reliability(alpha_SE=14.0), "does not hold its data"),
        (stand_in("reliability.Fitters", "Fit_Weibull_2P", distribution=of_reliability()), "does not hold its data"),
    ],
)
def test_any_other_fit_keeps_its_curve_and_warns(model, reason):
    with pytest.warns(ss.SurvsigWarning, match=f"error is not carried .*{reason}"):
        assert_allclose(ss.reliability(ONE, model, TIMES).sf, WEIBULL.sf(TIMES))


def test_plain_distributions():
    def composite(name, **attributes):
        return stand_in("reliability.Distributions", name, **attributes)

    parts, sf, later = [of_reliability(), of_reliability(gamma=8.0)], WEIBULL.sf(TIMES), WEIBULL.sf(TIMES - 8)
    for model, expected in [
        (of_surpyval(method="given parameters", data=None), sf),
        (parts[1], later),
        (composite("Mixture_Model", distributions=parts, proportions=[0.3, 0.7]), 0.3 * sf + 0.7 * later),
        (composite("Competing_Risks_Model", distributions=parts), sf * later),
        (composite("DSZI_Model", _DSZI_Model__base_distribution=parts[0], DS=0.7, ZI=0.1), 0.3 + 0.6 * sf),
        (stand_in("reliability", "UsersOwn", sf=WEIBULL.sf), sf),
    ]:
        assert_allclose(ss.reliability(ONE, model, TIMES).sf, expected)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (of_lifelines("CoxPHFitter", "RegressionFitter"), "a CoxPHFitter of lifelines, is a regression"),
        (of_surpyval("ParametricRegressionModel", sf=lambda x, Z: x), "is a regression"),
        (stand_in("reliability.ALT_fitters", "Fit_Weibull_Power"), "Fit_Weibull_Power of reliability, is a regression"),
        (of_lifelines("KaplanMeierFitter"), r"pass NPI\(Lifetimes.from_flags\(model.durations"),
        (stand_in("reliability.Nonparametric", "KaplanMeier"), "pass NPI"),
        (stand_in("lifelines.fitters", "WeibullFitter"), "has not been fitted"),
    ],
)
def test_what_is_no_lifetime_is_refused(model, message):
    with pytest.raises(ss.InputError, match=message):
        ss.reliability(ONE, model, 1)


def test_a_nonparametric_estimate_with_an_sf_still_works_and_warns():
    with pytest.warns(ss.SurvsigWarning, match="knows nothing past its last time: pass NPI"):
        assert_allclose(ss.reliability(ONE, of_surpyval("NonParametric", model="Kaplan-Meier"), 5).sf, WEIBULL.sf(5))
