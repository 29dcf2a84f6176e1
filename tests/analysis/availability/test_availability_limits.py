import numpy as np
import pytest
from pytest import approx
from scipy import stats

import survsig as ss
from tests.analysis.availability.oracle import BRIDGE, figures, own_types

PAIR = ss.System.from_formula("s -- a:b -- t")
LIVES = np.array([310.0, 870, 1200, 1900, 2600, 4100, 150, 990])
FIT = ss.fit(LIVES, "exponential")
LIMITS = ["confidence_lower", "confidence_upper"]
MAKERS = {
    "repaired": lambda life: ss.Repaired(life, mttr=20),
    "one crew": lambda life: ss.Repaired(life, mttr=20, crews=1),
    "proof-tested": lambda life: ss.ProofTested(life, 100, common_cause=0.1),
}


@pytest.mark.parametrize("kind", MAKERS)
def test_one_exponential_fit_has_the_limits_of_chi_squared(kind):
    make = MAKERS[kind]
    of_life = ss.reliability(ss.System.from_formula("s -- a -- t"), FIT, 1000).confidence_band(0.9)
    means = -1000 / np.log([of_life.upper[0], of_life.lower[0]])
    # The fit's own limits are those of chi-squared to four digits.
    assert means == approx(2 * LIVES.sum() / stats.chi2.ppf([0.05, 0.95], 2 * len(LIVES)), rel=1e-4)
    ends = [ss.availability(PAIR, make(stats.expon(scale=mean)), 50) for mean in means]
    found = ss.availability(PAIR, make(FIT), 50, level=0.9)
    expected = np.sort([figures(end)["lower"] for end in ends], axis=0).T
    assert figures(found)[LIMITS].to_numpy() == approx(expected, rel=1e-6)
    for span in (lambda own: own, lambda own: own.mean(0, 250), lambda own: own.long_run()):
        band = span(found).confidence_band()
        assert [*band.failure_lower, *band.failure_upper] == approx([span(end).failure[0] for end in ends], rel=1e-6)
    assert "90% confidence" in repr(found.long_run())


def test_the_verdict_and_the_band_go_by_the_limit():
    model = ss.Repaired(FIT, mttr=12)
    found = ss.availability(PAIR, model)
    assert found.failure[0] < 1e-4 < found.confidence_band().failure_upper[0]
    assert found.sil == 3
    verdict = ss.check_requirement(PAIR, model, unavailability=1e-4)
    assert (verdict.status, verdict.doubt, verdict.kind) == ("undecided", "data", "confidence")
    assert verdict.failure_upper == found.confidence_band().failure_upper[0]


def test_two_fits_beside_a_type_without_one():
    other = LIVES[:6] * 3
    system = own_types("s -- a -- b -- c -- t")
    exact = ss.Repaired(mtbf=5000, mttr=5)
    models = {"a": ss.Repaired(FIT, mttr=2), "b": ss.Repaired(ss.fit(other, "exponential"), mttr=6), "c": exact}
    rng = np.random.default_rng(1)
    first, second = (rng.gamma(len(own), 1 / own.sum(), 200_000) for own in (LIVES, other))
    up = 1 / ((1 + 2 * first) * (1 + 6 * second) * 1.001)
    found = figures(ss.availability(system, models))[LIMITS]
    for quantity, draws in (("Unavailability", 1 - up), ("PFH", up * (first + second + 2e-4))):
        assert found.loc[quantity].tolist() == approx(np.quantile(draws, [0.025, 0.975]), rel=0.06)


def test_a_sampled_signature_brings_its_error():
    system = ss.System.from_formula(BRIDGE)
    sampled = ss.survival_signature(system, "sample", samples=2000, rng=1)
    for model in (ss.Repaired(mtbf=100, mttr=20), ss.ProofTested(stats.expon(scale=100), 40)):
        truth = ss.availability(system, model).failure[0]
        found = ss.availability(sampled, model)
        band = found.confidence_band(0.999)
        assert 0.6 * truth < band.failure_lower[0] < truth < band.failure_upper[0] < 1.4 * truth
        with pytest.warns(ss.SurvsigWarning, match="needs an exact signature"):
            assert figures(found)["confidence_upper"]["Unavailability"] > found.failure[0]
        verdict = ss.check_requirement(sampled, model, unavailability=found.failure[0])
        assert (verdict.status, verdict.doubt) == ("undecided", "signature")


def test_failures_that_the_samples_missed_bring_a_warning():
    chains = ", ".join(f"s -- a{row} -- b{row} -- c{row} -- t" for row in range(8))
    sampled = ss.survival_signature(ss.System.from_formula(chains), "sample", samples=20, rng=1)
    with pytest.warns(ss.SurvsigWarning, match="in the long run rests on failures"):
        ss.availability(sampled, ss.Repaired(mtbf=1000, mttr=1))


def test_a_level_without_estimates_is_questioned_once():
    with pytest.warns(ss.SurvsigWarning, match="has no effect") as caught:
        ss.availability(PAIR, ss.Repaired(mtbf=90, mttr=10), level=0.9).summary()
    assert len(caught) == 1


def test_a_verdict_with_a_fit_and_a_sampled_signature_says_which_is_in_doubt():
    system = ss.System.from_formula(BRIDGE)
    model = ss.Repaired(FIT, mttr=100)
    sampled = ss.survival_signature(system, "sample", samples=2000, rng=1)
    verdict = ss.check_requirement(sampled, model, unavailability=ss.availability(system, model).failure[0])
    assert (verdict.status, verdict.doubt) == ("undecided", "data")
    assert verdict.failure_upper > ss.availability(system, model).confidence_band().failure_upper[0]
