"""ProofTested against a Markov chain, a simulation, closed forms and brute force."""

import itertools

import numpy as np
import pytest
from scipy import linalg, stats

import survsig as ss
from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.components.trials import Trials
from survsig.engine.bdd.symmetry import unlike_pair
from survsig.engine.runtime.job import Job
from survsig.errors import InputError

LIFE = stats.expon(scale=25)
WEAR = stats.weibull_min(2.5, scale=25)
TIMES = np.array([0.0, 1.5, 4.2, 9.9, 10.0, 10.4, 17.0, 24.5, 30.5, 38.0, 47.3])


def counts_of(model, size, times=TIMES):
    return model._count_distributions(times).at(size)


def chain_counts(time, rate, firsts, interval, coverage, every, beta):
    """The state has two bits for each component: a failure that any test finds, and one that a full test finds."""
    size = len(firsts)
    states = np.arange(4**size)
    moves = np.zeros((len(states), len(states)))
    for kind, share in enumerate([coverage, 1 - coverage]):
        bits = [1 << (2 * unit + kind) for unit in range(size)]
        for struck, part in [*((bit, 1 - beta) for bit in bits), (sum(bits), beta)]:
            moves[states, states | struck] += rate * share * part
    moves -= np.diag(moves.sum(axis=1))
    tests = [(first + n * interval, unit, n) for unit, first in enumerate(firsts) for n in range(20)]
    now, where = 0, np.eye(len(states))[0]
    for moment, unit, number in sorted(test for test in tests if test[0] <= time):
        found = (3 if (number + 1) % every == 0 else 1) << (2 * unit)
        where = np.bincount(states & ~found, where @ linalg.expm(moves * (moment - now)), len(states))
        now = moment
    where = where @ linalg.expm(moves * (time - now))
    working = sum((states >> (2 * unit)) & 3 == 0 for unit in range(size))
    falls = [(where @ (moves * np.outer(working > j, working <= j))).sum() for j in range(size)]
    return np.bincount(working, where, size + 1), falls


@pytest.mark.parametrize("firsts", [[10, 10, 10], [5, 10], [2, 7, 13], [4, 4, 9]])
@pytest.mark.parametrize(("coverage", "beta"), [(1, 0), (1, 0.2), (0.7, 0), (0.7, 0.2)])
def test_counts_and_intensities_agree_with_a_markov_chain(firsts, coverage, beta):
    first_test = firsts if len(set(firsts)) > 1 else None
    model = ss.ProofTested(
        LIFE, 10, first_test=first_test, test_coverage=coverage, full_test_interval=30, common_cause=beta
    )
    counts, falls = zip(*(chain_counts(time, 0.04, firsts, 10, coverage, 3, beta) for time in TIMES), strict=True)
    assert counts_of(model, len(firsts)) == pytest.approx(np.array(counts), abs=1e-13)
    assert model._failure_intensity(TIMES, len(firsts)) == pytest.approx(np.array(falls), abs=1e-13)
    share_working = np.array(counts) @ np.arange(len(firsts) + 1) / len(firsts)
    assert model._probabilities(TIMES, False)[1] == pytest.approx(share_working)
    assert model._density(TIMES) == pytest.approx(0.04 * share_working)


def simulated_mode(rng, rate, runs, restored_at):
    """``[run, time]``: whether a Poisson stream of failures holds each of some components down."""
    failures = rng.exponential(1 / rate, (runs, 12)).cumsum(axis=1)[..., None]
    return np.array([((failures <= TIMES) & (own(failures) > TIMES)).any(axis=1) for own in restored_at])


def test_all_options_together_agree_with_a_simulation():
    rng, runs, firsts, mttr, beta = np.random.default_rng(1), 30_000, [3, 6, 10], 1.5, 0.3

    def next_test(first, spacing):
        return lambda failures: first + spacing * np.ceil((failures - first) / spacing).clip(min=0) + mttr

    def detected(rate):
        changes = rng.exponential(np.tile([1 / rate, mttr], 8), (runs, 16)).cumsum(axis=1)
        return (changes[..., None] <= TIMES).sum(axis=1) % 2 == 1

    down = np.array([detected(0.04 * 0.4 * (1 - beta)) for _ in firsts]) | detected(0.04 * 0.4 * beta)
    for share, delay, spacing in [(0.75, 0, 10), (0.25, 10, 20)]:
        restored_at = [next_test(first + delay, spacing) for first in firsts]
        down |= simulated_mode(rng, 0.04 * 0.6 * share * beta, runs, restored_at)
        for unit, own in enumerate(restored_at):
            down[unit] |= simulated_mode(rng, 0.04 * 0.6 * share * (1 - beta), runs, [own])[0]
    expected = np.array([((~down).sum(axis=0) == working).mean(axis=0) for working in range(4)]).T
    options = {"test_coverage": 0.75, "full_test_interval": 20, "diagnostic_coverage": 0.4, "mttr": mttr}
    model = ss.ProofTested(LIFE, 10, first_test=firsts, common_cause=beta, **options)
    assert counts_of(model, 3) == pytest.approx(expected, abs=4 * 0.5 / runs**0.5)


def test_a_component_whose_failures_are_all_detected_is_a_repaired_one():
    model = ss.ProofTested(LIFE, 10, diagnostic_coverage=1, mttr=2)
    failed = 0.04 / 0.54 * -np.expm1(-0.54 * TIMES)
    assert model._probabilities(TIMES, False)[0] == pytest.approx(failed, rel=1e-13)
    assert model._in_long_run()._probabilities(TIMES, False)[0] == pytest.approx(2 / 27, rel=1e-13)


def test_small_probabilities_keep_their_digits():
    model = ss.ProofTested(stats.expon(scale=1e20), 10, first_test=[5, 10], common_cause=0.1)
    assert counts_of(model, 2, np.array([17.0]))[0, :2] == pytest.approx([0.2e-20, 8.6e-20], rel=1e-12, abs=0)


@pytest.mark.parametrize("life", [LIFE, WEAR])
def test_the_curve_jumps_just_at_its_steps(life):
    model = ss.ProofTested(life, 0.1, first_test=0.07, mttr=0.01)
    steps = model._steps_between(0, 10)
    assert steps == pytest.approx(0.08 + 0.1 * np.arange(100))
    before, after = (model._probabilities(times, False)[0] for times in (np.nextafter(steps, 0), steps))
    assert (after < before / 2).all()


@pytest.mark.parametrize(
    ("life", "options"),
    [
        (LIFE, {"test_coverage": 0.6, "full_test_interval": 30, "diagnostic_coverage": 0.5, "common_cause": 0.1}),
        (WEAR, {}),
        (stats.lognorm(0.5, scale=20), {}),
    ],
)
def test_the_long_run_is_where_a_start_as_new_ends(life, options):
    model = ss.ProofTested(life, 10, first_test=[4, 19], mttr=1, **options)
    settled = model._in_long_run()
    assert counts_of(settled, 2) == pytest.approx(counts_of(model, 2, TIMES + 3000), rel=1e-9)
    assert counts_of(settled, 2) == pytest.approx(counts_of(settled, 2, TIMES + settled._period), rel=1e-9)
    assert settled._failure_intensity(TIMES, 2) == pytest.approx(model._failure_intensity(TIMES + 3000, 2), rel=1e-9)


def test_ranges_give_the_extremes_of_their_members():
    ranges = {"test_coverage": (0.5, 0.9), "diagnostic_coverage": (0.1, 0.8), "mttr": (0.2, 12)}
    fixed = {"first_test": [3, 6, 10], "full_test_interval": 20, "common_cause": 0.2}
    system = ss.System.from_blocks(ss.k_out_of_n("a", "b", "c", working=2), types={"t": ["a", "b", "c"]})
    model = ss.ProofTested(ss.PBox(stats.expon, scale=(5, 60)), 10, **ranges, **fixed)
    grid = itertools.product(*(np.linspace(*ends, 3) for ends in [(5, 60), *ranges.values()]))
    members = [
        ss.ProofTested(stats.expon(scale=scale), 10, **dict(zip(ranges, rest, strict=True)), **fixed)
        for scale, *rest in grid
    ]
    failed = np.array([counts_of(member, 3)[:, :2].sum(axis=1) for member in members])
    worst, best = SystemEvaluator(system, model, Job()).bounds(TIMES)[:, 0]
    assert worst == pytest.approx(failed.max(axis=0))
    assert best == pytest.approx(failed.min(axis=0))
    own = [counts_of(member, 3)[:, :2].sum(axis=1) for member in model._members(20, np.random.default_rng(0))]
    assert np.max(own, axis=0) == pytest.approx(worst)


def test_an_ageing_life_agrees_with_a_simulation():
    rng, runs = np.random.default_rng(2), 100_000
    installed, in_service = np.zeros(runs), np.zeros(runs)
    works, failures = np.zeros(len(TIMES)), 0
    for _ in range(7):
        ends = installed + WEAR.rvs(runs, random_state=rng)
        works += ((in_service[:, None] <= TIMES) & (ends[:, None] > TIMES)).mean(axis=0)
        failures += ((ends > in_service) & (ends > 35.5) & (ends < 44)).mean()
        installed = 4 + 10 * np.ceil((ends - 4) / 10)
        in_service = installed + 1.5
    model = ss.ProofTested(WEAR, 10, first_test=4, mttr=1.5)
    assert model._probabilities(TIMES, False)[1] == pytest.approx(works, abs=4 * 0.5 / runs**0.5)
    assert model._density(35.5 + (np.arange(850) + 0.5) / 100).sum() / 100 == pytest.approx(failures, rel=0.02)


@pytest.mark.parametrize("scale", [25, 1e6])
@pytest.mark.parametrize("mttr", [0, 13, (1, 2)])
def test_the_renewal_sums_give_the_closed_form_of_an_exponential_life(scale, mttr):
    lives = stats.exponweib(1, 1, scale=scale), stats.expon(scale=scale)
    new = [ss.ProofTested(life, 10, first_test=[2, 7, 13], mttr=mttr) for life in lives]
    for summed, closed in (new, [model._in_long_run() for model in new]):
        assert counts_of(summed, 3) == pytest.approx(counts_of(closed, 3), rel=1e-9, abs=0)
        assert summed._probabilities(TIMES, True) == pytest.approx(closed._probabilities(TIMES, True), rel=1e-9)
        for size in (1, 2, 3) if summed._is_precise else ():
            expected = closed._failure_intensity(TIMES, size)
            assert summed._failure_intensity(TIMES, size) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("life", [stats.weibull_min(0.7, scale=3e3), stats.weibull_min(4, scale=3e4)])
def test_a_life_of_thousands_of_intervals_agrees_with_the_whole_sum(life):
    ages = 10.0 * np.arange(100_000)
    expected = (life.sf(ages) - life.sf(ages + 3)).sum() / life.sf(ages).sum()
    found = ss.ProofTested(life, 10)._in_long_run()._probabilities(np.array([3.0]), False)[0]
    assert found == pytest.approx([expected], rel=1e-8)


@pytest.mark.parametrize("family", ["exponential", "weibull", "lognormal", "gamma"])
@pytest.mark.parametrize("interval", [10, 0.1])
def test_each_draw_of_a_fit_gives_the_model_of_its_own_parameters(family, interval):
    fitted = ss.fit(WEAR.rvs(12, random_state=3), family)
    draws = fitted._error.draws(np.random.default_rng(0).random((len(TIMES), 2)), False)
    parameters = draws.family.parameters(draws.spreads, draws.locations)
    lives = [
        draws.family.scipy_family(**{name: values[trial] for name, values in parameters.items()})
        for trial in range(len(TIMES))
    ]
    for settle in (lambda model: model, ss.ProofTested._in_long_run):
        model = settle(ss.ProofTested(fitted, interval, mttr=0.03))
        trials = Trials(TIMES, {model._fits()[0].key: draws})
        found = model._in_trials(trials)._probabilities(trials.numbers, False)[0]
        own = list(
            zip([settle(ss.ProofTested(life, interval, mttr=0.03)) for life in lives], TIMES[:, None], strict=True)
        )
        assert found == pytest.approx([one._probabilities(time, False)[0, 0] for one, time in own], rel=1e-4)
        densities = model._in_trials(trials)._density(trials.numbers)
        assert densities == pytest.approx([one._density(time)[0] for one, time in own], rel=1e-4)


def test_the_check_for_symmetry_agrees_with_brute_force():
    rng = np.random.default_rng(4)
    names, verdicts = list("abcde"), set()
    for _ in range(60):
        paths = [rng.choice(names, rng.integers(1, 4), replace=False).tolist() for _ in range(rng.integers(1, 5))]
        system = ss.System.from_path_sets(paths, components=names)
        group = rng.choice(5, rng.integers(2, 4), replace=False).tolist()
        outcomes = {}
        for state in itertools.product([False, True], repeat=5):
            key = sum(state[i] for i in group), *(state[i] for i in range(5) if i not in group)
            working = {name for name, works in zip(system.components, state, strict=True) if works}
            outcomes.setdefault(key, set()).add(any(working.issuperset(path) for path in paths))
        is_symmetric = all(len(own) == 1 for own in outcomes.values())
        assert (unlike_pair(system._diagram(Job()), group) is None) == is_symmetric
        verdicts.add(is_symmetric)
    assert verdicts == {False, True}


def test_staggering_needs_symmetry_in_its_own_type_only():
    model = ss.ProofTested(LIFE, 10, first_test=[5, 10])
    formula = "s -- a:b -- c -- t, s -- d -- t"
    system = ss.System.from_formula(formula, types={"pair": ["a", "b"], "other": ["c", "d"]})
    found = SystemEvaluator(system, {"pair": model, "other": 0.9}, Job()).probabilities(TIMES, False)
    apart = {"a": ss.ProofTested(LIFE, 10, first_test=5), "b": ss.ProofTested(LIFE, 10), "c": 0.9, "d": 0.9}
    each = ss.System.from_formula(formula, types={name: [name] for name in apart})
    assert found == pytest.approx(SystemEvaluator(each, apart, Job()).probabilities(TIMES, False))
    with pytest.raises(InputError, match=r"'[cd]' and '[cd]' play different parts"):
        SystemEvaluator(system, {"pair": 0.9, "other": model}, Job())
    with pytest.raises(InputError, match="this signature does not show"):
        SystemEvaluator(ss.survival_signature(system), {"pair": model, "other": 0.9}, Job())
    with pytest.raises(InputError, match="staggered for 2 components, and the system has 3"):
        SystemEvaluator(ss.System.from_formula("s -- a:b:c -- t", types={"t3": ["a", "b", "c"]}), model, Job())


@pytest.mark.parametrize(
    ("life", "options", "message"),
    [
        (1e-6, {}, "is a probability, and not a life"),
        (ss.BetaFactor(LIFE, 0.1), {}, "the share as common_cause"),
        (ss.ProofTested(LIFE, 5), {}, "restored already"),
        (ss.NPI([1, 2, 3]), {}, "cannot be followed"),
        (ss.PBox(stats.weibull_min, c=2, scale=(1, 2)), {}, "not exponential"),
        (ss.PBox.between(LIFE, stats.expon(scale=30)), {}, "not exponential"),
        (WEAR, {"common_cause": 0.1}, "common_cause as a share of a constant"),
        (stats.expon(loc=3, scale=25), {"diagnostic_coverage": 0.1}, "diagnostic_coverage as a share"),
        (WEAR, {"test_coverage": 0.9, "full_test_interval": 20}, "test_coverage as a share"),
        (LIFE, {"test_coverage": 0.9}, "add full_test_interval"),
        (LIFE, {"test_coverage": 0.9, "full_test_interval": 25}, "give 30"),
        (LIFE, {"test_coverage": 0.9, "full_test_interval": 3}, "give 10"),
        (LIFE, {"diagnostic_coverage": 90}, "0.9 for 90%"),
        (LIFE, {"mttr": -1}, "mttr=-1 is negative"),
        (LIFE, {"first_test": []}, "first_test"),
        (LIFE, {"first_test": [1, -2]}, r"first_test\[1\]"),
    ],
)
def test_what_cannot_be_done_is_refused(life, options, message):
    with pytest.raises(InputError, match=message):
        ss.ProofTested(life, 10, **options)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda: ss.ProofTested(LIFE, 10)._probabilities(np.array([np.inf]), False), "rises and falls"),
        (lambda: ss.ProofTested(WEAR, 10)._probabilities(np.array([1e9]), False), "10,000 proof tests"),
        (lambda: ss.ProofTested(LIFE, 10)._steps_between(0, np.inf), "shorter period"),
        (lambda: ss.ProofTested(stats.uniform(1e7, 1), 10)._in_long_run()._probabilities(TIMES, False), "abruptly"),
    ],
)
def test_questions_out_of_reach_are_refused(ask, message):
    with pytest.raises(InputError, match=message):
        ask()
