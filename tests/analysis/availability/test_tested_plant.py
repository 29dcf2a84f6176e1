import numpy as np
import pytest
from pytest import approx
from scipy import stats

import survsig as ss
from tests.analysis.availability import oracle
from tests.analysis.availability.oracle import figures, own_types

ONE = ss.System.from_formula("s -- a -- t")
PAIR = own_types("s -- a:b -- t")
TRIP = ss.System.from_fault_tree(
    {"top": ("or", ("atleast", 2, "PT1", "PT2", "PT3"), "PLC", ("and", "XV1", "XV2"))},
    types={"transmitter": ["PT1", "PT2", "PT3"], "logic": ["PLC"], "valve": ["XV1", "XV2"]},
)
CASES = {
    "common causes": {"transmitter": (3.2e-6, 8760, 0.1), "logic": (4e-8, 8760, 0), "valve": (5.4e-6, 4380, 0.05)},
    "independent": {"transmitter": (3e-5, 730, 0), "logic": (4e-7, 8760, 0), "valve": (5e-5, 4380, 0)},
    "out of step": {"transmitter": (3e-4, 720, 0.1), "logic": (4e-7, 8760, 0), "valve": (5e-5, 4380, 0)},
}
MEASURES = ["birnbaum", "improvement_potential", "criticality", "success_criticality", "diagnostic"]


def model_of(rate, interval, common=0, **options):
    return ss.ProofTested(stats.expon(scale=1 / rate), interval, common_cause=common, **options)


def models_of(given):
    return {name: model_of(*own) for name, own in given.items()}


@pytest.mark.parametrize("on_diagram", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_the_long_run_agrees_with_a_sum_over_states(case, on_diagram, monkeypatch):
    monkeypatch.setattr("survsig.analysis.system_evaluator.is_cheaper_on_diagram", lambda _: on_diagram)
    expected = oracle.Tested(TRIP, CASES[case], 52_560)
    found = ss.availability(TRIP, models_of(CASES[case]))
    assert found.failure == approx(expected.probabilities @ expected.down, rel=1e-9)
    assert found.mean(0, 52_560).failure == approx(found.failure, rel=1e-9)
    assert figures(found)["lower"]["PFH"] == approx(expected.frequency, rel=1e-9, abs=0)
    shares = found.downtime_shares().set_index("component")["unavailability"].to_dict()
    assert shares == approx(expected.blame(expected.probabilities), rel=1e-7)


@pytest.mark.parametrize("measure", [*MEASURES, "risk_achievement_worth", "risk_reduction_worth"])
@pytest.mark.parametrize("case", ["common causes", "independent"])
def test_importance_is_a_ratio_of_means(case, measure):
    expected = oracle.Tested(TRIP, CASES[case], 8760)
    found = ss.importance(TRIP, models_of(CASES[case]), measure=measure)
    values = [expected.measure(name, measure, expected.probabilities) for name in expected.names]
    assert found["lower"].tolist() == approx(values, rel=1e-6)
    assert found["upper"].tolist() == approx(values, rel=1e-6)


def test_the_high_pressure_trip():
    models = models_of(CASES["common causes"])
    found = ss.availability(TRIP, models)
    assert (found.failure[0], found.sil, found.pfh_sil()) == (approx(0.0029448887, rel=1e-7), 2, 2)
    assert ss.check_requirement(TRIP, models, unavailability=1e-2).status == "met"


@pytest.mark.parametrize(("unavailability", "band"), [(0.5, 0), (0.1, 0), (0.05, 1), (0.001, 2), (2e-4, 3), (1e-7, 4)])
def test_a_boundary_belongs_to_the_lower_band(unavailability, band):
    assert ss.availability(ONE, ss.Repaired(mtbf=1 - unavailability, mttr=unavailability)).sil == band


def test_the_band_of_pfh_is_for_hours_in_any_unit():
    assert ss.availability(ONE, model_of(5e-8, 8760)).pfh_sil() == 3
    assert ss.availability(ONE, model_of(5e-8 * 24, 365)).pfh_sil(year=365) == 3


def test_intervals_that_never_fall_into_step_are_refused_with_advice_that_works():
    models = {"a": model_of(1e-6, 1000), "b": model_of(1e-6, 1000 * np.sqrt(2))}
    with pytest.raises(ss.InputError, match="do not fall into step"):
        ss.availability(PAIR, models)
    # The two phases become independent.
    assert ss.availability(PAIR, models, 0).mean(0, 1e6).failure == approx(np.sqrt(2) / 4e6, rel=5e-3)
    with pytest.raises(ss.InputError, match="give a shorter period"):
        ss.availability(PAIR, models, 0).mean(0, 1e12)


def test_intervals_in_decimals_of_a_year():
    years = ss.availability(PAIR, {"a": model_of(0.01, 1 / 12), "b": model_of(0.01, 0.7)})
    months = ss.availability(PAIR, {"a": model_of(0.01 / 120, 10), "b": model_of(0.01 / 120, 84)})
    assert years.failure == approx(months.failure, rel=1e-9)


def test_ranges_bound_the_figures_and_the_band_is_that_of_the_worst():
    ranged = {"a": ss.ProofTested(ss.PBox(stats.expon, scale=(1e5, 1e6)), 8760), "b": model_of(1e-5, 4380)}
    found = ss.availability(PAIR, ranged)
    bounds = figures(found)
    worth = {name: ss.importance(PAIR, ranged, measure=name) for name in ("criticality", "raw", "birnbaum")}
    bands = set()
    for mean in (1e5, 3e5, 1e6):
        models = {**ranged, "a": model_of(1 / mean, 8760)}
        member = ss.availability(PAIR, models)
        bands.add(member.sil)
        pairs = [
            (bounds, figures(member)),
            *((own, ss.importance(PAIR, models, measure=n)) for n, own in worth.items()),
        ]
        for own, value in pairs:
            assert (own["lower"] <= value["lower"] * (1 + 1e-7)).all()
            assert (value["upper"] <= own["upper"] * (1 + 1e-7)).all()
    assert (found.sil, bands) == (2, {2, 3})


def test_staggered_components_are_not_told_apart():
    pair = ss.System.from_formula("s -- a:b -- t")
    model = model_of(1e-5, 1000, first_test=[200, 1000])
    apart = {"a": model_of(1e-5, 1000, first_test=200), "b": model_of(1e-5, 1000)}
    assert figures(ss.availability(pair, model)).to_numpy() == approx(figures(ss.availability(PAIR, apart)).to_numpy())
    assert ss.availability(pair, model).downtime_shares()["component"].tolist() == ["a, b"]
    with pytest.raises(ss.InputError, match="by='type'"):
        ss.importance(pair, model)
    assert ss.importance(pair, model, by="type")["lower"][0] == approx(ss.importance(PAIR, apart)["lower"].sum())


@pytest.mark.parametrize("life", [ss.PBox(stats.expon, scale=(1e5, 1e6)), ss.fit([3e4, 1e5, 2e5], "exponential")])
def test_a_staggered_pair_among_forty_types_keeps_its_ranges_and_limits(life):
    parts = [f"part{number}" for number in range(40)]
    types = {"pair": ["a", "b"], **{name: [name] for name in parts}}
    system = ss.System.from_fault_tree({"top": ("or", ("and", "a", "b"), *parts)}, types=types)
    model = ss.ProofTested(life, 1000, first_test=[500, 1000], common_cause=0.1)
    alone = ss.availability(ss.System.from_formula("s -- a:b -- t"), model).confidence_band()
    found = ss.availability(system, {"pair": model, **dict.fromkeys(parts, 0.999)}).confidence_band()
    assert [*found.lower, *found.upper] == approx(np.array([*alone.lower, *alone.upper]) * 0.999**40, rel=1e-10)
