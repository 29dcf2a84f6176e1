import itertools
import math
import random
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import survsig as ss
from survsig.analysis import dependent
from tests import published
from tests.brute_force import subsets
from tests.dependence.draws import TIES, assert_near, drawn_lives, system_lives
from tests.generalised import cases
from tests.generalised.cases import LIVES, models_for

PAIR, BOTH = ss.System.from_formula("s -- a:b -- t"), ss.System.from_formula("s -- a -- b -- t")
SIX = published.six_components()
SIX_MODELS = {"pump": LIVES["A"], "valve": LIVES["B"]}


def small_system(seed):
    rng = random.Random(seed)
    kinds = cases.random_kinds(rng, 5)
    return kinds, *cases.random_system(rng, kinds)


@pytest.mark.parametrize("family", TIES)
@pytest.mark.parametrize("seed", range(3))
def test_shared_variables_agree_with_direct_simulation(seed, family):
    kinds, system, works = small_system(seed)
    models, lives = TIES[family](models_for(system)), drawn_lives(family, kinds, np.random.default_rng(seed))
    ends, times = system_lives(works, lives), np.array([1, 4, 9])
    assert_near(ss.reliability(system, models, times).sf, ends[:, None] > times)

    for row in ss.importance(system, models, 4, "conditional").itertuples():
        alive = lives[row.component] > 4
        assert row.lower == pytest.approx((ends[alive] > 4).mean() - (ends[~alive] > 4).mean(), abs=0.02)
    for row in ss.importance(system, models, 4).itertuples():
        forced = [system_lives(works, lives | {row.component: np.full(len(ends), own)}) > 4 for own in (0, 9)]
        assert_near(row.lower, forced[1] & ~forced[0])
    if spare := next((name for name in kinds if works(set(kinds) - {name})), None):
        history = np.all([(own > 2) != (name == spare) for name, own in lives.items()], axis=0)
        assert_near(ss.remaining_life(system, models, 3, age=2, failed=spare).sf[0], ends[history] > 5)


@pytest.mark.parametrize("family", TIES)
def test_densities_causes_and_residual_lives(family):
    kinds, system, works = small_system(5)
    models, lives = TIES[family](models_for(system)), drawn_lives(family, kinds, np.random.default_rng(0))
    ends, curve = system_lives(works, lives), ss.reliability(system, models, [2.9999, 3, 3.0001])
    assert curve.density[1] == pytest.approx((curve.sf[0] - curve.sf[2]) / 0.0002, rel=1e-7)
    for row in ss.importance(system, models, np.inf, "barlow_proschan").itertuples():
        assert_near(row.lower, lives[row.component] == ends)
    if family != "frailty":  # whose tail is too heavy for a sample's mean
        left = ends[ends > 3] - 3
        assert abs(curve.mean_residual_life(3)[0] - left.mean()) < 4 * stats.sem(left)


@pytest.mark.parametrize("variance", [1e-9, 0.01, 0.5, 3, 100])
@pytest.mark.parametrize("size", [2, 60])
def test_a_frailty_has_its_closed_form_in_both_tails(variance, size):
    times, models = np.array([1e-12, 0.01, 1, 5, 2000, 1e9]), ss.Frailty(stats.expon(), variance)
    series, parallel = (ss.reliability(published.k_of_n(needed, size), models, times) for needed in (size, 1))
    logs = -np.log1p(variance * size * times) / variance
    assert_allclose([series.sf, series.failure], [np.exp(logs), -np.expm1(logs)], 1e-10, 1e-280)
    with localcontext(prec=200):
        v, t = Decimal(variance), Decimal("0.01")
        all_failed = sum((-1) ** k * math.comb(size, k) * (-(1 + v * k * t).ln() / v).exp() for k in range(size + 1))
    assert parallel.failure[1] == pytest.approx(float(all_failed), rel=1e-10, abs=0)


def test_a_frailty_lets_some_outlive_the_underflow_of_their_model():
    one = ss.System.from_formula("s -- a -- t")
    assert ss.reliability(BOTH, ss.Frailty(stats.expon(), 0.8), 0).mean_residual_life([0, 3]) == pytest.approx(
        [2.5, 14.5]
    )
    assert ss.reliability(one, ss.Frailty(stats.weibull_min(2), 1), 0).mean_life() == pytest.approx(math.pi / 2)
    assert ss.reliability(one, ss.Frailty(stats.weibull_min(2), 3), 0).mean_life() == math.inf
    far = ss.reliability(one, ss.Frailty(stats.gamma(2), 1), 5000)
    assert_allclose([far.sf[0], far.density[0]], [r := 1 / (5001 - math.log(5001)), r**2 * 5000 / 5001], 1e-9)
    assert ss.reliability(one, ss.Frailty(stats.uniform(), 1), 2).sf[0] == 0
    box = ss.reliability(one, ss.Frailty(ss.PBox(stats.expon, scale=(1, 2)), 1), [2, 5000])
    assert_allclose([box.lower[0], box.upper[0]], [1 / 3, 1 / 2])
    assert box.lower[1] <= 1 / 5001 < 1 / 2501 <= box.upper[1]
    assert ss.reliability(one, ss.Frailty(ss.PhaseType.coxian([1]), 1), [1, np.inf]).sf == pytest.approx([0.5, 0])
    with pytest.raises(ss.InputError, match="underflowed"):
        ss.reliability(one, ss.Frailty(ss.PhaseType.coxian([1]), 1), 5000)


def test_a_frailty_learns_from_the_time_of_a_failure():
    """The posterior is gamma again, with one more unit of shape, and the hazards so far added to its rate."""
    found = ss.remaining_life(PAIR, ss.Frailty(stats.expon(), 0.5), [0, 2], age=3, failed={"a": 1})
    assert_allclose([found.sf[1], found.density[0], found.mean_life()], [(6 / 8) ** 3, 3 / 6, 3], 1e-10)


@pytest.mark.parametrize("theta", [0.01, 1, 20])
def test_claytons_copulas_have_their_closed_forms(theta):
    times = np.array([1e-12, 0.3, 30])
    early = ss.reliability(published.k_of_n(1, 9), ss.Copula(stats.expon(), "clayton", theta), times)
    late = ss.reliability(published.k_of_n(9, 9), ss.Copula(stats.expon(), "survival_clayton", theta), times)
    for found, each in ((early.failure, -np.expm1(-times)), (late.sf, np.exp(-times))):
        assert_allclose(found, each * (9 - 8 * each**theta) ** (-1 / theta), 1e-10)


def test_the_gaussian_copula_has_its_orthant_probabilities():
    for correlation in (0.1, 0.9, 0.999):
        found = ss.reliability(BOTH, ss.Copula(0.5, "gaussian", correlation)).sf[0]
        assert found == pytest.approx(0.25 + math.asin(correlation) / (2 * math.pi), rel=1e-12)
    assert ss.reliability(published.k_of_n(80, 80), ss.Copula(0.5, "gaussian", 0.5)).sf[0] == pytest.approx(
        1 / 81, 1e-12
    )
    score = stats.norm.ppf(1e-20)  # Plackett's integral over the correlation
    more = integrate.quad(lambda r: math.exp(-(score**2) / (1 + r)) / math.sqrt(1 - r * r), 0, 0.4, epsabs=0)[0]
    found = ss.reliability(PAIR, ss.Copula(stats.expon(), "gaussian", 0.4), 1e-20).failure[0]
    assert found == pytest.approx(1e-40 + more / (2 * math.pi), rel=1e-9, abs=0)


INDEPENDENT = [
    *(dependence(SIX_MODELS, 0) for dependence in TIES.values()),
    {"pump": ss.BetaFactor(LIVES["A"], 0), "valve": ss.AlphaFactor(LIVES["B"], [1, 0, 0])},
]


@pytest.mark.parametrize("models", INDEPENDENT)
def test_no_dependence_is_independence(models):
    found, expected = (ss.reliability(SIX, own, [0, 1e-6, 3, 40]) for own in (models, SIX_MODELS))
    assert_allclose(
        [found.sf, found.failure, found.density], [expected.sf, expected.failure, expected.density], 1e-10, 1e-100
    )
    for measure in ("conditional", "criticality", "fussell_vesely", "relative_importance"):
        assert_allclose(*(ss.importance(SIX, own, 3, measure)["lower"] for own in (models, SIX_MODELS)), 1e-10)


def test_ties_nest_and_mix_with_other_models():
    types = {"x": ["a", "b"], "y": ["c"], "z": ["d", "e"], "w": ["f"]}
    system = ss.System.from_blocks(ss.series(list("abcdef")), types)
    inner = ss.Frailty(
        {"x": stats.expon(), "y": ss.NPI([1, 3, 4]), "z": stats.expon(), "w": stats.expon()}, 1, types="z"
    )
    curve = ss.reliability(system, ss.Frailty(inner, 0.5, types=["w", "x"]), 2)
    assert_allclose([curve.lower[0], curve.upper[0]], np.array([2 / 4, 3 / 4]) / 5 / 4**2)


@pytest.mark.parametrize("family", TIES)
def test_boxes_under_a_tie_are_bounded_by_their_ends(family):
    box = {"pump": ss.PBox(stats.expon, scale=(4, 8)), "valve": LIVES["B"]}
    members = [TIES[family](box | {"pump": stats.expon(scale=scale)}) for scale in (4, 6, 8)]
    curve = ss.reliability(SIX, TIES[family](box), 3)
    assert_allclose([curve.lower, curve.upper], [ss.reliability(SIX, own, 3).sf for own in members[::2]])
    if family == "gaussian":
        gains = ss.redundancy_gain(SIX, TIES[family](box), 3)
        each = np.array([ss.redundancy_gain(SIX, own, 3)["lower"] for own in members])
        assert_allclose([gains["lower"], gains["upper"]], [each.min(axis=0), each.max(axis=0)], 0.03)
        assert (gains["lower"] <= each.min(axis=0) + 1e-12).all() and (gains["upper"] >= each.max(axis=0) - 1e-12).all()


def test_with_many_types_a_tie_is_weighed_on_the_diagram(monkeypatch):
    many = ss.System.from_blocks(ss.series(range(70)), {kind: [kind] for kind in range(70)})
    assert ss.reliability(many, ss.Frailty(stats.expon(), 1), 1).sf[0] == pytest.approx(1 / 71)
    models = ss.Copula(SIX_MODELS, "gaussian", 0.5, types="valve")

    def figures():
        frames = (ss.importance(SIX, models, [1, 3], "raw"), ss.redundancy_gain(SIX, models, 3))
        return [*ss.reliability(SIX, models, [1, 3]).failure, *frames[0]["lower"], *frames[1]["lower"]]

    by_table = figures()
    monkeypatch.setattr(dependent, "MOST_CELLS_BY_TABLE", 0)
    assert_allclose(figures(), by_table, 1e-11)


@pytest.mark.parametrize("seed", range(6))
def test_any_joint_law_of_the_counts(seed):
    kinds, system, works = small_system(seed)
    types = dict(reversed(system.types.items()))
    law = np.random.default_rng(seed).random([len(names) + 1 for names in types.values()])
    law /= law.sum()
    expected = 0
    for state in filter(works, subsets(sorted(kinds))):
        cell = [len(state.intersection(names)) for names in types.values()]
        expected += law[tuple(cell)] / math.prod(map(math.comb, map(len, types.values()), cell))
    assert ss.reliability(ss.survival_signature(system), ss.JointCounts(types, law)).sf[0] == pytest.approx(expected)


def test_a_joint_law_over_time_beside_an_ordinary_model():
    models = ss.JointCounts("pump", lambda t: stats.binom.pmf(range(4), 3, np.exp(-t)), {"valve": LIVES["B"]})
    expected = ss.reliability(SIX, {"pump": stats.expon(), "valve": LIVES["B"]}, 1)
    assert_allclose(ss.reliability(SIX, models, 1).mean_residual_life(), expected.mean_residual_life())


def test_a_bounded_signature_gives_bounds():
    signature = ss.BoundedSignature(["x"], [0, 0, 1], [0, 1, 1])
    curve = ss.reliability(signature, ss.Frailty(stats.expon(), 1), 1)
    assert_allclose([curve.lower[0], curve.upper[0]], [1 / 3, 2 / 3])


@pytest.mark.parametrize("staggered", [False, True])
@pytest.mark.parametrize("needed", [1, 2, 3])
def test_alpha_factors_agree_with_every_set_of_shocks(needed, staggered):
    alphas, time = np.array([0.8, 0.15, 0.05]), 2.0
    shares = alphas if staggered else alphas * [1, 2, 3] / (alphas @ [1, 2, 3])
    shocks = {own: shares[len(own) - 1] / math.comb(2, len(own) - 1) for own in subsets(range(3))[1:]}
    missed = {own: LIVES["A"].sf(time) ** share for own, share in shocks.items()}
    expected = sum(
        math.prod(1 - p if own in struck else p for own, p in missed.items())
        for struck in subsets(list(shocks))
        if 3 - len(set().union(*struck)) >= needed
    )
    model = ss.AlphaFactor(LIVES["A"], alphas, staggered=staggered)
    curve = ss.reliability(published.k_of_n(needed, 3), model, [time - 1e-4, time, time + 1e-4])
    assert curve.sf[1] == pytest.approx(expected, rel=1e-12)
    assert curve.density[1] == pytest.approx((curve.sf[0] - curve.sf[2]) / 2e-4, rel=1e-7)
    assert ss.reliability(published.k_of_n(1, 1), model, time).sf[0] == pytest.approx(LIVES["A"].sf(time))


@pytest.mark.parametrize("model", [ss.BetaFactor(LIVES["A"], 0.3), ss.AlphaFactor(LIVES["A"], [0.6, 0.3, 0.05, 0.05])])
def test_lives_with_common_causes_can_be_drawn(model):
    lives, times = ss.sample_lifetimes(SIX, model, 40_000, rng=0), np.array([1, 3, 6])
    assert_near(ss.reliability(SIX, model, times).sf, lives[:, None] > times)


def test_the_beta_factor_has_its_closed_form():
    curve = ss.reliability(PAIR, ss.BetaFactor(stats.expon(), 0.2), [1e-30, 1])
    assert_allclose([curve.failure[0], curve.sf[1]], [2e-31, 2 * math.exp(-1) - math.exp(-1.8)], 1e-12)
    assert_allclose([curve.mean_life(), curve.density[1]], [2 - 1 / 1.8, 2 * math.exp(-1) - 1.8 * math.exp(-1.8)])
    as_alphas = ss.reliability(PAIR, ss.AlphaFactor(stats.expon(), [0.8, 0.2], staggered=True), curve.times)
    assert_allclose(as_alphas.failure, curve.failure, 1e-12)
    box = ss.reliability(PAIR, ss.BetaFactor(ss.PBox(stats.expon, scale=(1, 2)), 0.2), [1, 2])
    assert_allclose([box.lower[0], box.upper[1]], curve.sf[1])
    assert ss.remaining_life(PAIR, ss.BetaFactor(stats.expon(), 0.2), 1, age=5).sf[0] == pytest.approx(curve.sf[1])
    causes = ss.importance(PAIR, ss.BetaFactor(stats.expon(), 0.2), np.inf, "barlow_proschan")
    assert_allclose(causes["lower"], 0.5)


@pytest.mark.parametrize("seed", range(5))
def test_load_sharing_and_cascades_agree_with_a_markov_chain(seed):
    from scipy import linalg

    kinds, system, works = small_system(seed)
    rates, types = {"A": 0.3, "B": 0.2}, system.types
    first = next(iter(types))
    cascade = {(first, kind): 0.25 for kind in types} | ({("a", "b"): 0.9} if seed % 2 else {})

    def settled(up, spreading):
        """The chance of each set that is left when these failures have spread."""
        if not spreading:
            return [(up, 1)]
        odds = {n: cascade.get((spreading[0], n), cascade.get((kinds[spreading[0]], kinds[n]), 0)) for n in up}
        draws = [(hit, math.prod(odds[n] if n in hit else 1 - odds[n] for n in up)) for hit in subsets(sorted(up))]
        return [(left, p * q) for hit, p in draws if p for left, q in settled(up - hit, [*spreading[1:], *hit])]

    states = subsets(sorted(kinds))
    generator = np.zeros((32, 32))
    for (row, up), name in itertools.product(enumerate(states), kinds):
        for left, p in settled(up - {name}, [name]) if name in up else ():
            own = types[kinds[name]]
            generator[row, states.index(left)] += p * rates[kinds[name]] * (len(own) / len(up.intersection(own))) ** 1.5
    generator -= np.diag(generator.sum(axis=1))
    expected = [linalg.expm(time * generator)[-1] @ list(map(works, states)) for time in (0.5, 2)]
    models, structure = (
        {k: stats.expon(scale=1 / rates[k]) for k in types},
        system if seed % 2 else ss.survival_signature(system),
    )
    found = ss.simulate_interactions(structure, models, [0.5, 2], load=1.5, cascade=cascade, samples=20_000, rng=seed)
    assert (abs(found.sf - expected) < 4 * found.standard_error).all()


def test_a_load_speeds_up_the_age_that_is_left():
    """Of two uniform lives the second goes on at twice the speed, so the pair lives for their mean."""
    load = {"component": lambda working: 2 / working["component"]}
    found = ss.simulate_interactions(PAIR, stats.uniform(), [0.25, 0.75], load=load, rng=0)
    assert (abs(found.sf - [0.875, 0.125]) < 4 * found.standard_error).all()
    plain = ss.simulate_interactions(SIX, SIX_MODELS, [0, 3, np.inf], rng=0)
    assert (abs(plain.sf - ss.reliability(SIX, SIX_MODELS, plain.times).sf) < 4 * plain.standard_error).all()


def test_a_life_that_ends_at_exactly_a_time_has_ended():
    atoms = stats.rv_discrete(values=([0.3, 0.9], [0.5, 0.5]))
    found = ss.simulate_interactions(PAIR, atoms, [0.3, 0.9], rng=0)
    assert abs(found.sf[0] - 0.75) < 4 * found.standard_error[0] and found.sf[1] == 0


def test_cascades_that_overlap_must_be_settled():
    cascade = {("a", "component"): 1, ("component", "b"): 0}
    with pytest.raises(ss.InputError, match="which overlap"):
        ss.simulate_interactions(PAIR, stats.expon(), 1, cascade=cascade)
    # With 1 the pair lives just as long as a, and with 0 nothing spreads.
    for probability, expected in ((1, math.exp(-1)), (0, 1 - math.expm1(-1) ** 2)):
        found = ss.simulate_interactions(PAIR, stats.expon(), 1, cascade=cascade | {("a", "b"): probability}, rng=0)
        assert abs(found.sf[0] - expected) < 4 * found.standard_error[0]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.Frailty(0.9, -1), "variance is -1"),
        (lambda: ss.Copula(0.9, "gaussian", 1), "below 1"),
        (lambda: ss.Copula(0.9, "gausian", 0.5), "did you mean 'gaussian'"),
        (lambda: ss.BetaFactor(ss.NPI([1]), 0.1), "cannot split"),
        (lambda: ss.BetaFactor(0.9, 1.1), "beta is 1.1"),
        (lambda: ss.AlphaFactor(0.9, [0.9, 0.2]), "sum to 1"),
        (lambda: ss.reliability(SIX, ss.AlphaFactor(0.9, [0.9, 0.1])), "group of 2"),
        (lambda: ss.reliability(SIX, ss.Frailty(ss.NPI([1]), 1)), "dependence of its own"),
        (lambda: ss.reliability(SIX, ss.Frailty(ss.Frailty(0.9, 1), 1)), "in two dependence models"),
        (lambda: ss.reliability(SIX, ss.Frailty(0.9, 1, types="pumps")), "did you mean 'pump'"),
        (lambda: ss.reliability(SIX, {"pump": ss.Frailty(0.9, 1), "valve": 0.9}), "in place of all the models"),
        (lambda: ss.reliability(SIX, ss.JointCounts("pump", [0, 0, 0, 1])), "no model for the type 'valve'"),
        (lambda: ss.reliability(SIX, ss.JointCounts("pump", [0, 0, 0, 1], SIX_MODELS)), "both a joint distribution"),
        (lambda: ss.reliability(PAIR, ss.JointCounts("component", [0.5, 0.5])), r"\(3,\) is needed"),
        (lambda: ss.reliability(PAIR, ss.JointCounts("component", [0.5, 0.4, 0])), "sums to 0.9"),
        (lambda: ss.reliability(PAIR, ss.JointCounts("component", [0, 0, 1])).density, "no density"),
        (lambda: ss.reliability(PAIR, ss.Frailty(0.9, 1)).credible_band(), "no posterior"),
        (lambda: ss.reliability(PAIR, ss.JointCounts("component", lambda t: np.eye(3)[2 * (t > 1)])), "curve rises"),
        (lambda: ss.simulate_interactions(PAIR, ss.Frailty(0.9, 1)), "Frailty"),
        (lambda: ss.importance(PAIR, ss.NPI([1]), 2, "conditional"), "precise models"),
        (lambda: ss.simulate_interactions(PAIR, ss.NPI([1]), 1), "precise models"),
        (lambda: ss.simulate_interactions(PAIR, 0.9, load=lambda working: -1), "speed -1"),
        (lambda: ss.simulate_interactions(PAIR, 0.9, load=lambda working: 2 / working), "array of counts"),
        (lambda: ss.simulate_interactions(PAIR, 0.9, load=lambda working: [1, 2]), r"shape \(2,\)"),
        (lambda: ss.simulate_interactions(PAIR, 0.9, cascade={("a", "z"): 1}), "'z', which is no type"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ss.InputError, match=message):
        call()
