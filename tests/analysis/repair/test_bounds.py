import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, linalg, stats

import survsig as ss
from survsig.analysis.repair import outage_pairs, restored
from survsig.analysis.repair.running_integral import RunningIntegral, doublings
from survsig.engine.runtime.job import Job
from tests.analysis.repair import chains
from tests.published import grid

TIMES = np.array([0, 0.01, 0.3, 2, 10, 70, 500, 4000])
PAIR = ss.System.from_formula("s -- a:b -- t", {"a": "a", "b": "b"})


@pytest.fixture
def no_chain(monkeypatch):
    monkeypatch.setattr(restored.RestoredLife, "_exact", lambda *_: None)


def models_of(rates):
    return {
        kind: ss.Repaired(mtbf=1 / failure, mttr=1 / repair) if repair else stats.expon(scale=1 / failure)
        for kind, (failure, repair) in rates.items()
    }


@pytest.mark.parametrize("seed", range(36))
def test_bounds_enclose_the_chain(seed, no_chain, monkeypatch):
    rng = np.random.default_rng(seed)
    system = chains.random_system(rng, rng.integers(3, 7))
    scale = 10 ** rng.uniform(-2.5, 0.5)
    rates = {kind: (scale * 10 ** rng.uniform(-1, 0), 10 ** rng.uniform(-1, 1)) for kind in system.types}
    if seed % 3 == 0:
        rates |= {kind: (rates[kind][0] / 10, 0) for kind in ["c0", "c1"][: 1 + seed % 2]}
    if seed % 4 == 0:
        monkeypatch.setattr(outage_pairs, "_MOST_STATES", 0)
    curve = ss.reliability(system, models_of(rates), TIMES)
    chain = chains.generator(system, rates)
    chains.assert_encloses(curve, chains.failures(chain, TIMES))
    shortest, longest = curve.mean_life_bounds()
    assert shortest <= chains.mean(chain) * (1 + 1e-7) <= longest * (1 + 2e-7)
    early, late = curve.quantile_bounds(0.1)
    assert chains.failures(chain, [early])[0] <= 0.1 + 1e-7
    assert late == np.inf or chains.failures(chain, [late])[0] >= 0.1 - 1e-7


def test_pairs_of_outages_agree_with_the_chain_on_all_states():
    rng = np.random.default_rng(1)
    system = ss.System.from_formula("s -- a -- b -- t, s -- c -- d -- t, a -- e -- d, c -- e -- b")
    failure, repair, down = rng.uniform(0.1, 0.9, (3, 5))
    states = list(itertools.product([0, 1], repeat=5))
    works = np.array([system.evaluate(dict(zip(system.components, map(bool, own), strict=True))) for own in states])
    moves = np.zeros((32, 32))
    for (row, state), place in itertools.product(enumerate(states), range(5)):
        moves[row, row ^ 16 >> place] = (failure if state[place] else repair)[place]
    outages = moves * np.outer(works, ~works)
    weights = np.where(states, 1 - down, down).prod(axis=1)
    lags = np.array([0.1, 1, 5])
    expected = [
        (weights @ outages @ linalg.expm((moves - np.diag(moves.sum(1))) * lag) @ outages).sum() for lag in lags
    ]
    pairs = outage_pairs.outage_pairs(system._diagram(Job(), reduced=True))
    assert_allclose(pairs.rates(failure, repair, np.array([down, 1 - down]), lags, Job()), expected, rtol=1e-12)


def test_a_running_integral_encloses_the_truth_at_a_kink():
    times = np.array([0, 0.2, 0.7, 3.0])
    low, high = RunningIntegral(lambda t: np.abs(t - 0.7), doublings(1e-6, 4), 1e-6).bounds(times)
    truth = (0.7**2 + np.sign(times - 0.7) * (times - 0.7) ** 2) / 2
    assert (low <= truth).all()
    assert (truth <= high).all()
    assert_allclose(low, high, rtol=1e-4)


@pytest.mark.parametrize(("stages", "width"), [(10, 0.01), (250, 0.05)])
def test_a_large_plant_has_close_bounds(stages, width):
    """Stages in series are independent, so the truth is a product of small chains."""
    rng = np.random.default_rng(0)
    trains = [[[f"{stage}{side}{place}" for place in "12"] for side in "ab"] for stage in range(stages)]
    names = np.ravel(trains).tolist()
    rates = {name: (10 ** rng.uniform(-5, -3.7), 1 / rng.uniform(2, 24)) for name in names}
    blocks = [ss.parallel(*(ss.series(*train) for train in stage)) for stage in trains]
    times = [24, 8760, 87600]
    survival = np.ones(3)
    for block, stage in zip(blocks, trains, strict=True):
        part = ss.System.from_blocks(block, {name: [name] for name in np.ravel(stage).tolist()})
        survival *= 1 - chains.failures(chains.generator(part, rates), times)
    system = ss.System.from_blocks(ss.series(*blocks), {name: [name] for name in names})
    curve = ss.reliability(system, models_of(rates), times)
    chains.assert_encloses(curve, 1 - survival)
    assert_allclose(curve.failure_lower, curve.failure_upper, rtol=width)
    assert_allclose(*curve.mean_life_bounds(), rtol=width)


def test_small_probabilities_keep_their_digits(no_chain):
    curve = ss.reliability(PAIR, ss.Repaired(mtbf=1e12, mttr=1), 1e4)
    assert_allclose([curve.failure_lower, curve.failure_upper], 2e-24 * (1e4 - 1), rtol=1e-6)
    assert_allclose(curve.mean_life_bounds(), 5e23, rtol=1e-4)


def test_a_large_repairable_gives_bounds():
    plant = ss.Repairable(grid(8), 1e-4, 0.1)
    band = plant.reliability(8760)
    curve = ss.reliability(plant, times=8760)
    assert band.failure_lower == curve.failure_lower < curve.failure_upper == band.failure_upper
    # Each of the two corners is cut off at the rate of a parallel pair.
    assert band.failure_lower < -np.expm1(-4e-7 * 8760) < band.failure_upper < 1.2 * band.failure_lower
    with pytest.raises(ss.TooLargeError, match=r"lies between .*mean_life_bounds"):
        plant.mean_time_to_failure()
    assert curve.mean_life_bounds()[0] == pytest.approx(plant.mean_up_time(), rel=0.01)
    assert ss.check_requirement(plant, time=8760, probability=0.99).status == "met"
    assert ss.check_requirement(plant, time=8760, probability=0.999).status == "not met"


@pytest.mark.parametrize("seed", range(8))
def test_bounds_enclose_crews_and_common_causes(seed, no_chain):
    rng = np.random.default_rng(seed)
    system = chains.random_system(rng, 4, types=1)
    crews, share = 1 + seed % 2, 0.1 * (seed % 3)
    curve = ss.reliability(system, ss.Repaired(mtbf=50, mttr=2, crews=crews, common_cause=share), TIMES)
    chain = chains.generator(system, {"a": ((1 - share) / 50, 0.5)}, crews, share / 50)
    chains.assert_encloses(curve, chains.failures(chain, TIMES))
    shortest, longest = curve.mean_life_bounds()
    assert shortest < chains.mean(chain) <= longest < np.inf


def test_bounds_enclose_a_shared_crew():
    models = {"a": ss.Repaired(mtbf=1000, mttr=5), "b": ss.Repaired(mtbf=400, mttr=2)}
    curve = ss.reliability(PAIR, ss.SharedCrews(models, 1, queue="even"), TIMES)
    failed = chains.failures(chains.generator(PAIR, {"a": (1e-3, 0.2), "b": (2.5e-3, 0.5)}, 1), TIMES)
    chains.assert_encloses(curve, failed)
    assert_allclose([curve.failure_lower, curve.failure_upper], [failed, failed], rtol=0.05)


def test_an_ageing_part_in_series_with_a_repaired_pair():
    system = ss.System.from_formula("s -- a:b -- c -- t", {"pump": ["a", "b"], "tank": "c"})
    tank = stats.weibull_min(2, scale=3e4)
    curve = ss.reliability(system, {"pump": ss.Repaired(mtbf=1000, mttr=2), "tank": tank}, TIMES)
    pair = chains.failures(chains.generator(PAIR, dict.fromkeys("ab", (1e-3, 0.5))), TIMES)
    chains.assert_encloses(curve, pair + (1 - pair) * tank.cdf(TIMES))
    assert_allclose(curve.failure_lower, curve.failure_upper, rtol=0.02)


def test_a_series_of_ageing_repaired_parts_fails_with_the_first_life():
    life = stats.weibull_min(2, scale=1000)
    times = np.array([10, 100, 300])
    curve = ss.reliability(ss.System.from_formula("s -- a -- b -- t"), ss.Repaired(life, mttr=5), times)
    chains.assert_encloses(curve, 1 - life.sf(times) ** 2)
    assert_allclose(curve.failure_lower, curve.failure_upper, rtol=0.1)


def test_proof_tests_do_not_undo_a_first_failure():
    model = ss.ProofTested(stats.expon(scale=1e5), 1000)
    curve = ss.reliability(PAIR, model, [500, 1001, 10_500])
    whole, half, hour = stats.expon(scale=1e5).cdf([1000, 500, 1]) ** 2
    failed = np.array([half, 1 - (1 - whole) * (1 - hour), 1 - (1 - whole) ** 10 * (1 - half)])
    chains.assert_encloses(curve, failed)
    assert_allclose(curve.failure_upper, failed, rtol=1e-3)
    assert curve.failure_lower[1] == pytest.approx(whole, rel=1e-6)
    interval = integrate.quad(lambda time: 1 - stats.expon(scale=1e5).cdf(time) ** 2, 0, 1000)[0]
    shortest, longest = curve.mean_life_bounds()
    assert 0 < shortest <= interval / whole <= longest


def test_a_constant_probability_fails_at_the_start():
    system = ss.System.from_formula("s -- a -- b -- t", {"a": "a", "b": "b"})
    curve = ss.reliability(system, {"a": 0.99, "b": ss.Repaired(mtbf=1e4, mttr=1)}, TIMES)
    chains.assert_encloses(curve, 1 - 0.99 * np.exp(-TIMES / 1e4))


def test_a_life_that_has_only_bounds_is_refused():
    pump = ss.Repaired(mtbf=100, mttr=1)
    with pytest.raises(ss.InputError, match=r"'a'.*such as the worst"):
        ss.reliability(PAIR, {"a": ss.NPI([1, 2, 3]), "b": pump}, 10)
    curve = ss.reliability(PAIR, {"a": ss.PBox(stats.expon, scale=(50, 80)), "b": pump}, TIMES)
    chains.assert_encloses(curve, chains.failures(chains.generator(PAIR, {"a": (1 / 60, 0), "b": (0.01, 1)}), TIMES))


class Scrapped:
    """An exponential life that is cut short at 5, which its density does not show."""

    def sf(self, times):
        return np.where(times < 5, np.exp(-np.asarray(times) / 100), 0)

    def pdf(self, times):
        return self.sf(times) / 100


def test_failures_at_fixed_times_are_refused():
    with pytest.raises(ss.InputError, match="'a' go down at the fixed time 5"):
        ss.reliability(PAIR, {"a": Scrapped(), "b": ss.Repaired(mtbf=100, mttr=1)}, 10)
