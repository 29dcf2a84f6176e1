"""PFDavg and PFH of proof-tested votes, against IEC 61508-6, RePyability and closed forms."""

import math

import numpy as np
import pytest
from scipy import stats

import survsig as ss
from survsig.study.read import read_study

YEAR = 8760
VOTES = [(1, 1), (1, 2), (2, 2), (1, 3), (2, 3)]
LIFE = stats.expon(scale=2e5)
WEAR = stats.weibull_min(2.5, scale=6e4)


def vote(needed, size):
    names = list("abc")[:size]
    return ss.System.from_blocks(ss.k_out_of_n(*names, working=needed), types={"channel": names})


def pfd_and_pfh(needed, size, life, **options):
    figures = ss.availability(vote(needed, size), ss.ProofTested(life, YEAR, **options)).summary()
    return tuple(figures.set_index("quantity").upper[["Unavailability", "PFH"]])


def simplified(needed, size, rate, detected=0.0, beta=0.0, mttr=0.0):
    """PFDavg and PFH by the equations of annex B, with one beta factor and one repair time for all failures."""
    hidden = rate * (1 - detected)
    down_times = [(1 - detected) * YEAR / parts + mttr for parts in range(2, size - needed + 3)]
    if needed == size:
        return size * rate * down_times[0], size * hidden
    orders = math.perm(size, len(down_times))
    own = [(1 - beta) * rate * time for time in down_times]
    pfd = orders * math.prod(own) + beta * rate * down_times[0]
    return pfd, orders * math.prod(own[:-1]) * (1 - beta) * hidden + beta * hidden


@pytest.mark.parametrize(("needed", "size"), VOTES)
@pytest.mark.parametrize("beta", [0, 0.1])
@pytest.mark.parametrize(("detected", "mttr"), [(0, 0), (0, 8), (0.6, 8)])
def test_votes_agree_with_the_simplified_equations(needed, size, beta, detected, mttr):
    options = {"diagnostic_coverage": detected, "common_cause": beta, "mttr": mttr}
    pfd, pfh = pfd_and_pfh(needed, size, stats.expon(scale=1e7), **options)
    expected = np.array(simplified(needed, size, 1e-7, detected, beta, mttr))
    if (needed, size) == (2, 2):
        expected *= 1 - beta / 2  # the equations count a common failure twice
    assert pfd == pytest.approx(expected[0], rel=0.01)
    # The standard's PFH leaves out the outages that begin with a detected failure.
    assert pfh * (1 - detected) == pytest.approx(expected[1], rel=0.01)


@pytest.mark.parametrize(("needed", "size", "excess"), [(1, 1, 0.153), (1, 2, 0.37), (2, 3, 0.67)])
def test_the_simplified_equations_overstate_at_high_rates(needed, size, excess):
    pfd, _ = pfd_and_pfh(needed, size, stats.expon(scale=2e4))
    assert simplified(needed, size, 5e-5)[0] / pfd - 1 == pytest.approx(excess, abs=0.005)


# From RePyability 0.15: mean_unavailability and system_failure_frequency.
@pytest.mark.parametrize(
    ("needed", "size", "life", "first_test", "beta", "expected"),
    [
        (1, 2, LIFE, None, 0, (0.0006188958325521289, 2.0964834872846034e-07)),
        (2, 3, LIFE, None, 0.1, (0.003661579528997136, 9.95209230274778e-07)),
        (1, 2, LIFE, [4380, 8760], 0.1, (0.0014306039170408574, 6.806628391366953e-07)),
        (2, 3, LIFE, [2920, 5840, 8760], 0.1, (0.0032223519778381013, 1.0164485117894178e-06)),
        (1, 2, WEAR, None, 0, (0.007704578595609588, 2.638940836571075e-06)),
        (1, 2, WEAR, [4380, 8760], 0, (0.004814024811595779, 2.6382719452017065e-06)),
    ],
)
def test_votes_agree_with_repyability(needed, size, life, first_test, beta, expected):
    found = pfd_and_pfh(needed, size, life, first_test=first_test, common_cause=beta)
    assert found == pytest.approx(expected, rel=1e-9, abs=0)


def test_a_trip_with_two_intervals_and_common_causes():
    gates = {"top": ("or", ("atleast", 2, "PT1", "PT2", "PT3"), "PLC", ("and", "XV1", "XV2"))}
    types = {"transmitter": ["PT1", "PT2", "PT3"], "logic": ["PLC"], "valve": ["XV1", "XV2"]}
    models = {
        "transmitter": ss.ProofTested(stats.expon(scale=1 / 3.2e-6), 8760, common_cause=0.1),
        "logic": ss.ProofTested(stats.expon(scale=1 / 4e-8), 8760),
        "valve": ss.ProofTested(stats.expon(scale=1 / 5.4e-6), 4380, common_cause=0.05),
    }
    found = ss.availability(ss.System.from_fault_tree(gates, types=types), models)
    assert found.failure == pytest.approx([0.0029448887], rel=2e-8)
    assert found.sil == 2


@pytest.mark.parametrize("life", [WEAR, stats.weibull_min(0.7, scale=1e5), stats.uniform(1e4, 3e4)])
def test_one_ageing_channel_is_up_for_a_mean_life_in_each_cycle(life):
    cycle = YEAR * life.sf(YEAR * np.arange(3000)).sum()
    assert pfd_and_pfh(1, 1, life) == pytest.approx((1 - life.mean() / cycle, 1 / cycle), rel=1e-7)


def test_the_limits_of_a_fitted_rate_are_those_of_chi_square():
    lives = LIFE.rvs(8, random_state=1)
    options = {"first_test": [4380, 8760], "common_cause": 0.1, "mttr": 8}
    band = ss.availability(vote(1, 2), ss.ProofTested(ss.fit(lives, "exponential"), YEAR, **options)).confidence_band()
    means = 2 * lives.sum() / stats.chi2.ppf([0.025, 0.975], 16)
    expected = [pfd_and_pfh(1, 2, stats.expon(scale=mean), **options)[0] for mean in means]
    assert [band.failure_lower[0], band.failure_upper[0]] == pytest.approx(expected, rel=0.01)


def test_a_study_gives_every_option(tmp_path):
    study = tmp_path / "valves.toml"
    study.write_text(
        """version = 1
        [system]
        formula = "s -- a:b -- t"
        types = { valve = ["a", "b"] }
        [models.valve]
        mtbf = [1e5, 2e5]
        test_interval = 8760
        first_test = [4380, 8760]
        test_coverage = 0.9
        full_test_interval = 87600
        diagnostic_coverage = [0.5, 0.6]
        mttr = 8
        common_cause = 0.1
        """
    )
    model = read_study(study).models["valve"].model
    options = {"first_test": [4380, 8760], "test_coverage": 0.9, "full_test_interval": 87600, "common_cause": 0.1}
    worst, _ = pfd_and_pfh(1, 2, stats.expon(scale=1e5), diagnostic_coverage=0.5, mttr=8, **options)
    assert ss.availability(vote(1, 2), model).failure_upper == pytest.approx([worst])
