import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import signal, special, stats

import survsig as ss
from survsig.inference.diagnostics import effective_size, r_hat
from tests.inference.quadrature import TIMES, assert_matches, likelihoods, nodes, survival_and_density

RATE = stats.gamma(9, scale=0.5)
EXPONENTIAL = ss.Prior("exponential", rate=RATE)
CENSORED = ss.Lifetimes(TIMES[TIMES < 0.4], [0.1, 0.4, 0.4, 0.4])
MIXED_ORDERS = [*ss.catalogue(3), *ss.catalogue(2), ss.catalogue(4)[7]]


def exponential_posterior(systems, data, count=400):
    """The rates, and ``[topology, rate]``."""
    rates, weights = nodes(RATE, count)
    laws = {"component": stats.expon(scale=1 / rates[:, None])}
    logs = [np.log(likelihoods(system, laws, data)).sum(axis=1) for system in systems]
    return rates, special.softmax(logs + np.log(weights))


def draw_exponential_lives(parameters, times, censoring, rng):
    rate, times, levels = np.reshape(parameters["rate"], (-1, 1)), times[:, None], rng.random(censoring.shape)
    earlier, later = -np.log1p(levels * np.expm1(-rate * times)) / rate, times - np.log(levels) / rate
    return np.select([censoring < 0, censoring > 0], [earlier, later], times)


def conjugate(start=1.0, axis=None, **changes):
    functions = {
        "cdf": lambda times, parameters: -np.expm1(-parameters["rate"] * times),
        "draw_components": draw_exponential_lives,
        "draw_parameters": lambda lives, _, rng: {
            "rate": rng.gamma(9 + np.size(lives, axis), 1 / (2 + lives.sum(axis)))
        },
    }
    return ss.CustomSampler(**functions | changes, start={"rate": start}, warmup=50)


@pytest.mark.parametrize("priors", [EXPONENTIAL, conjugate()], ids=["prior", "custom"])
@pytest.mark.parametrize("data", [TIMES, CENSORED], ids=["complete", "censored"])
def test_rate_and_topology(data, priors):
    weights = np.arange(1, len(MIXED_ORDERS) + 1)
    found = ss.infer_masked(data, MIXED_ORDERS, priors, topology_prior=weights, chains=2, draws=4000, rng=1)
    rates, posterior = exponential_posterior(MIXED_ORDERS, data)
    posterior *= weights[:, None] / (weights @ posterior).sum()
    assert_matches(found.draws["rate"], rates, posterior)
    assert_matches(found.topology_draws, np.arange(len(posterior))[:, None], posterior)
    assert_allclose(found.topology_probabilities, posterior.sum(axis=1), atol=0.02)
    laws = {"component": stats.expon(scale=1 / rates)}
    curves = np.array([survival_and_density(system, laws, 0.3)[0] for system in MIXED_ORDERS])
    assert_allclose(found.reliability(0.3).sf, (curves * posterior).sum(), atol=0.01)


@pytest.mark.slow
def test_many_lifetimes_give_narrow_modes_far_apart():
    systems = ss.catalogue(4, "block_diagram")
    data = ss.sample_lifetimes(systems[5], stats.expon(scale=0.25), 600, rng=2)
    found = ss.infer_masked(data, systems, EXPONENTIAL, chains=2, draws=1500, rng=3)
    rates, posterior = exponential_posterior(systems, data, 500)
    assert_matches(found.draws["rate"], rates, posterior)
    assert_allclose(found.topology_probabilities, posterior.sum(axis=1), atol=0.04)


def test_a_scipy_family_with_censoring():
    shape, scale, system = stats.uniform(0.5, 3), stats.lognorm(1), ss.catalogue(4)[7]
    found = ss.infer_masked(CENSORED, system, ss.Prior(stats.weibull_min, c=shape, scale=scale), rng=4)
    (shapes, across), (scales, down) = nodes(shape, 120), nodes(scale, 200)
    law = stats.weibull_min(shapes[:, None, None], scale=scales[:, None])
    posterior = likelihoods(system, {"component": law}, CENSORED).prod(axis=-1) * np.outer(across, down)
    assert_matches(found.draws["c"], shapes[:, None], posterior)
    assert_matches(np.log(found.draws["scale"]), np.log(scales), posterior)
    alone = ss.reliability(ss.System.from_formula("s -- a -- t"), found.component(), 0.3)
    assert_allclose(alone.sf, np.average(law.sf(0.3)[..., 0], weights=posterior), atol=0.01)
    assert max(found.r_hat.values()) < 1.01


def test_two_types_and_named_topologies():
    types, scale = {"pump": ["a"], "valve": ["b", "c"]}, stats.lognorm(1, scale=0.3)
    formulas = {"series": "s -- a -- b:c -- t", "bypass": "s -- a -- t, s -- b -- c -- t"}
    systems = {name: ss.System.from_formula(formula, types) for name, formula in formulas.items()}
    systems["bypass"] = ss.System.from_formula(formulas["bypass"], dict(reversed(types.items())))
    priors = {"valve": ss.Prior(stats.weibull_min, c=2, scale=scale), "pump": EXPONENTIAL}
    found = ss.infer_masked(CENSORED, systems, priors, rng=5)
    (rates, across), (scales, down) = nodes(RATE, 100), nodes(scale, 200)
    laws = {"pump": stats.expon(scale=1 / rates[:, None, None]), "valve": stats.weibull_min(2, scale=scales[:, None])}
    posterior = np.array([likelihoods(one, laws, CENSORED).prod(axis=-1) for one in systems.values()])
    posterior *= np.outer(across, down)
    assert_matches(found.draws["pump.rate"], rates[:, None], posterior)
    assert_matches(np.log(found.draws["valve.scale"]), np.log(scales), posterior)
    assert_allclose(found.topology_probabilities["series"], posterior[0].sum() / posterior.sum(), atol=0.02)
    assert list(found.to_frame()) == ["chain", "draw", "topology", "pump.rate", "valve.scale"]
    assert list(found.summary().index) == ["pump.rate", "valve.scale"]


@pytest.mark.parametrize("law", ["gamma", "lognormal"])
@pytest.mark.parametrize("data", [TIMES, CENSORED], ids=["complete", "censored"])
@pytest.mark.slow
def test_exchangeable_systems(law, data):
    mean, variance, systems = stats.lognorm(0.5, scale=3), stats.lognorm(0.7, scale=5), ss.catalogue(3)[:3]
    priors = ss.Prior("exponential", rate=ss.Varying(mean, variance, law=law))
    found = ss.infer_masked(data, systems, priors, chains=2, rng=6)
    (means, across), (variances, down) = nodes(mean, 45), nodes(variance, 25)
    rates, m, v = np.geomspace(1e-9, 500, 1500), means[:, None, None], variances[:, None]
    spread = np.sqrt(np.log1p(v / m**2))
    laws = {
        "gamma": stats.gamma(m**2 / v, scale=v / m),
        "lognormal": stats.lognorm(spread, scale=m / np.exp(spread**2 / 2)),
    }
    population = laws[law].pdf(rates) * rates * np.log(rates[1] / rates[0])
    given_rate = np.array(
        [likelihoods(one, {"component": stats.expon(scale=1 / rates[:, None])}, data) for one in systems]
    )
    each = np.einsum("mvr,crs->cmvs", population, given_rate)
    posterior = each.prod(axis=-1) * np.outer(across, down)
    assert_matches(np.log(found.draws["rate.mean"]), np.log(means)[:, None], posterior)
    assert_matches(np.log(found.draws["rate.variance"]), np.log(variances), posterior)
    assert_allclose(found.topology_probabilities, posterior.sum(axis=(1, 2)) / posterior.sum(), atol=0.02)
    for one in (2, 6, -1):
        own = np.einsum("cmv,mvr,cr->r", posterior / each[..., one].clip(1e-300), population, given_rate[..., one])
        assert_matches(found.system_draws["rate"][..., one], rates, own)
    curves = [survival_and_density(one, {"component": stats.expon(scale=1 / rates)}, 0.3)[0] for one in systems]
    predicted = np.einsum("cmv,mvr,cr", posterior, population, curves) / posterior.sum()
    assert_allclose(found.reliability(0.3).sf, predicted, atol=0.02)


@pytest.mark.parametrize(
    "priors",
    [ss.Prior("exponential", rate=ss.Varying(4.5, 2.25)), conjugate(np.ones(3), axis=1)],
    ids=["prior", "custom"],
)
def test_a_known_population(priors):
    system = ss.catalogue(3)[2]
    found = ss.infer_masked(TIMES[:3], system, priors, chains=1, draws=3000, rng=7)
    for place, time in enumerate(TIMES[:3]):
        assert_matches(found.system_draws["rate"][..., place], *exponential_posterior([system], [time]))


def test_two_parameters_that_vary():
    shape, scale = stats.gamma(16, scale=1 / 8), stats.gamma(4, scale=0.1)
    priors = ss.Prior(stats.weibull_min, c=ss.Varying(2, 0.25), scale=ss.Varying(0.4, 0.04))
    system = ss.catalogue(3)[1]
    found = ss.infer_masked([0.9, 0.05], system, priors, chains=1, draws=4000, rng=8)
    (shapes, across), (scales, down) = nodes(shape, 80), nodes(scale, 150)
    law = stats.weibull_min(shapes[:, None, None], scale=scales[:, None])
    posterior = likelihoods(system, {"component": law}, [0.9])[..., 0] * np.outer(across, down)
    assert_matches(found.system_draws["c"][..., 0], shapes[:, None], posterior)
    assert_matches(found.system_draws["scale"][..., 0], scales, posterior)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e9])
def test_a_hundred_in_series_are_conjugate_in_any_unit(unit):
    data = ss.Lifetimes(TIMES * unit, [unit], failure_counts=[1000] * len(TIMES), censored_counts=[5])
    priors = ss.Prior("exponential", rate=stats.gamma(0.01, scale=100 / unit))
    found = ss.infer_masked(data, [1] + [0] * 99, priors, chains=2, rng=9)
    exact = stats.gamma(0.01 + 1000 * len(TIMES), scale=1 / (0.01 + 100 * (1000 * TIMES.sum() + 5)) / unit)
    assert_matches(found.draws["rate"], *nodes(exact, 100))


def test_known_parameters_give_exact_probabilities_of_the_topologies():
    found = ss.infer_masked(CENSORED, MIXED_ORDERS, ss.Prior("exponential", rate=3), draws=200, rng=0)
    laws = {"component": stats.expon(scale=1 / 3)}
    weights = np.array([likelihoods(system, laws, CENSORED).prod() for system in MIXED_ORDERS])
    assert_allclose(found.topology_probabilities, weights / weights.sum(), rtol=1e-12)


def test_a_seed_repeats():
    one, other = (ss.infer_masked(TIMES, [0, 1], EXPONENTIAL, draws=20, rng=1).to_frame() for _ in range(2))
    assert one.equals(other)


def test_diagnostics_of_an_autoregression():
    noise = np.random.default_rng(0).standard_normal((4, 20_000))
    chains = signal.lfilter([1], [1, -0.8], noise)
    assert_allclose([effective_size(chains), effective_size(noise)], [80_000 * 0.2 / 1.8, 80_000], rtol=0.1)
    assert r_hat(chains) < 1.005
    assert r_hat(noise + np.arange(4)[:, None]) > 1.4
    assert r_hat(noise * [[1], [1], [1], [5]]) > 1.1
    assert r_hat(noise[:1] + np.linspace(0, 5, 20_000)) > 1.4


@pytest.mark.parametrize("step", [0, 1e-3])
def test_chains_that_do_not_mix_are_reported(step):
    creeping = conjugate(draw_parameters=lambda _, now, rng: {"rate": now["rate"] + step * rng.normal()})
    with pytest.warns(ss.SurvsigWarning, match="have not mixed for 'rate'"):
        ss.infer_masked(TIMES, [0, 1], creeping, draws=200, rng=0)


def test_a_prior_in_other_units_is_reported():
    with pytest.warns(ss.SurvsigWarning, match="check the units"):
        ss.infer_masked(TIMES, [0, 1], ss.Prior("exponential", rate=stats.lognorm(1, scale=1e-3)), draws=100, rng=0)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"data": []}, "no lifetimes"),
        ({"data": [1, -2]}, r"failures\[1\] = -2 is negative"),
        ({"data": [0.1, 0]}, "the lifetime 0 is impossible"),
        ({"data": [5], "priors": ss.Prior(stats.uniform, scale=stats.uniform(1, 2))}, "the lifetime 5 is impossible"),
        ({"data": [0], "priors": ss.Prior(stats.expon, scale=RATE)}, "failed at time 0"),
        ({"structure": []}, "no topologies"),
        ({"structure": ss.SurvivalSignature(["a"], [0, 1]).to_frame()}, "from_frame"),
        ({"structure": [[0, 1], [0.5, 0.2]]}, "topology 1: Samaniego's signature sums to 0.7"),
        ({"structure": ss.BoundedSignature(["a"], [0, 0, 1], [0, 1, 1])}, "must be precise and monotone"),
        ({"structure": ss.SurvivalSignature(["a"], [0, 0.5])}, "can fail with every component working"),
        ({"topology_prior": [1, 1]}, "must be 1 weights"),
        ({"priors": RATE}, "give a Prior"),
        ({"priors": {"pump": EXPONENTIAL}}, "no such type"),
        ({"draws": 10**13}, "keeping the draws"),
        ({"priors": conjugate(np.ones(2))}, "starts with 2 values for 12 systems"),
        ({"priors": conjugate(cdf=lambda times, _: times * 9)}, "the cdf is 2.43 at 0.27"),
        (
            {"priors": conjugate(draw_components=lambda _, t, c, rng: t[:, None] * (1 - c / 2))},
            "-1 asks for an earlier",
        ),
        ({"priors": conjugate(draw_parameters=lambda *_: {"rate": np.nan})}, "the draw of 'rate' holds nan"),
        ({"priors": conjugate(draw_parameters=lambda *_: 2.0)}, "give a mapping with 'rate'"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ss.InputError, match=message):
        ss.infer_masked(**{"data": TIMES, "structure": [0, 1], "priors": EXPONENTIAL, "draws": 10, "rng": 0} | changes)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: ss.Prior("exponential", scale=RATE), "rate="),
        (lambda: ss.Prior(stats.weibull_min, scale=RATE), "needs the parameter 'c'"),
        (lambda: ss.Prior(stats.poisson, mu=RATE), "discrete"),
        (lambda: ss.Prior("exponential", rate=stats.gamma), "gives no quantiles"),
        (lambda: ss.Prior("exponential", rate=stats.gamma(-1)), "gives no quantiles"),
        (lambda: ss.Prior("exponential", rate=(1, 2)), "give one number"),
        (lambda: ss.Varying(1, 0), "variance of a Varying parameter must be positive"),
    ],
)
def test_bad_priors(make, message):
    with pytest.raises(ss.InputError, match=message):
        make()


def test_topology_weights_in_a_series_belong_to_their_labels():
    candidates, prior = {"series": [1, 0], "parallel": [0, 1]}, ss.Prior("exponential", rate=stats.gamma(2))
    weights = pd.Series({"parallel": 1, "series": 0})
    found = ss.infer_masked([1, 2], candidates, prior, topology_prior=weights, draws=10, rng=0)
    assert found.topology_probabilities.to_dict() == {"series": 0, "parallel": 1}
