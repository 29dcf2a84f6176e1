import itertools

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import survsig as ss
from tests.analysis.availability.oracle import BRIDGE, Chain, figures, own_types

TYPED = ss.System.from_formula(BRIDGE, {"pump": ["a", "d", "e"], "valve": ["b"], "motor": ["c"]})
TWO_KINDS = ss.System.from_formula(BRIDGE, {"pump": ["a", "d", "e"], "valve": ["b", "c"]})
PUMP, VALVE, MOTOR = {"mtbf": 300, "mttr": 37}, {"mtbf": 900, "mttr": 12}, {"mtbf": 500, "mttr": 20}
CASES = {
    "independent": (TYPED, {"pump": PUMP, "valve": VALVE, "motor": MOTOR}, None),
    "crew": (TYPED, {"pump": {**PUMP, "crews": 1}, "valve": VALVE, "motor": MOTOR}, None),
    "common cause": (TYPED, {"pump": {**PUMP, "common_cause": 0.2}, "valve": VALVE, "motor": MOTOR}, None),
    "both": (TWO_KINDS, {"pump": {**PUMP, "common_cause": 0.2, "crews": 2}, "valve": {**VALVE, "crews": 1}}, None),
    "shared crew": (TWO_KINDS, {"pump": PUMP, "valve": VALVE}, 1),
}
PAIR = ss.System.from_formula("s -- a:b -- t")
SERIES = own_types("s -- a -- b -- t")


@pytest.fixture(params=["signature", "diagram"])
def route(request, monkeypatch):
    if request.param == "diagram":
        monkeypatch.setattr("survsig.analysis.system_evaluator.is_cheaper_on_diagram", lambda _: True)


@pytest.fixture(params=CASES)
def case(request, route):
    system, given, shared = CASES[request.param]
    models = {name: ss.Repaired(**own) for name, own in given.items()}
    return system, ss.SharedCrews(models, shared, queue="even") if shared else models, Chain(system, given, shared)


def test_every_figure_agrees_with_a_markov_chain(case):
    system, models, chain = case
    found = ss.availability(system, models, [5, 60, np.inf])
    expected = [own @ chain.down for own in (chain.at(5), chain.at(60), chain.long_run())]
    assert found.failure == approx(expected, rel=1e-8)
    for span, shares in ((found, chain.long_run()), (found.mean(10, 5000), chain.mean(10, 5000))):
        down, rate = shares @ chain.down, shares @ chain.outage_rates
        expected = [1 - down, down, down * 525_600, rate * 8760, (1 - down) / rate, down / rate, rate]
        assert figures(span)["lower"].tolist() == approx(expected, rel=1e-8)
        assert figures(span)["upper"].tolist() == approx(expected, rel=1e-8)


def test_shares_are_the_shapley_values_of_the_outages(case):
    system, models, chain = case
    found = ss.availability(system, models)
    for span, probabilities in ((found, chain.long_run()), (found.mean(0, 50), chain.mean(0, 50))):
        shares = span.downtime_shares().set_index("component")
        assert shares["unavailability"].to_dict() == approx(chain.blame(probabilities), rel=1e-7)
        assert shares["share"].sum() == approx(1)
        assert shares["share"].round(6).is_monotonic_decreasing


def test_a_signature_gives_the_same_by_type(case):
    system, models, _ = case
    whole, by_signature = (ss.availability(own, models) for own in (system, ss.survival_signature(system)))
    assert figures(by_signature).to_numpy() == approx(figures(whole).to_numpy(), rel=1e-10)
    shares = by_signature.downtime_shares().set_index("type")["share"].to_dict()
    assert shares == approx(whole.downtime_shares().groupby("type")["share"].sum().to_dict(), rel=1e-8)


@pytest.mark.parametrize("measure", ["birnbaum", "criticality", "success_criticality", "diagnostic"])
def test_importance_is_of_the_availability(case, measure):
    system, models, chain = case
    found = ss.importance(system, models, [30, np.inf], measure)
    ends = (chain.at(30), chain.long_run())
    assert found["lower"].tolist() == approx([chain.measure(n, measure, own) for n in chain.names for own in ends])
    assert ss.importance(system, models, measure=measure)["upper"].tolist() == approx(found["upper"][1::2].tolist())


@pytest.mark.parametrize("measure", ["improvement_potential", "risk_achievement_worth", "risk_reduction_worth"])
def test_holding_a_component_is_right_or_refused(case, measure, request):
    system, models, chain = case
    if request.node.callspec.params["case"] in ("independent", "common cause"):
        expected = [chain.measure(name, measure, chain.long_run()) for name in chain.names]
        assert ss.importance(system, models, measure=measure)["lower"].tolist() == approx(expected)
    else:
        with pytest.raises(ss.InputError, match="would change how the others fare"):
            ss.importance(system, models, measure=measure)


def test_the_values_of_repyability():
    """From RepairableRBD in RePyability 0.15."""
    means = {"a": (1000, 37), "b": (2500, 12), "c": (800, 20), "d": (4000, 60), "e": (300, 9)}
    models = {name: ss.Repaired(mtbf=up, mttr=down) for name, (up, down) in means.items()}
    found = ss.availability(own_types(BRIDGE), models, [10, 50])
    assert found.failure == approx([9.24395050e-05, 6.54385464e-04], rel=1e-5)
    assert found.mean(0, 200).failure == approx(0.0007477091697843625, rel=1e-5)
    rows = ["Unavailability", "PFH", "Mean time up", "Mean time down"]
    expected = [0.0009589117140527094, 7.714874952551517e-05, 12949.543504338168, 12.429387643354758]
    assert figures(found)["lower"][rows].tolist() == approx(expected, rel=1e-12)
    worth = ss.importance(own_types(BRIDGE), models, measure="rrw").set_index("component")["lower"]
    assert worth[["a", "e"]].tolist() == approx([12.968684897882042, 1.0192776182735477], rel=1e-12)


def test_five_compressors_and_one_fitter():
    found = figures(ss.availability(ss.System.from_formula(BRIDGE), ss.Repaired(mtbf=1000, mttr=37, crews=1)))
    assert found["lower"][["Unavailability", "Outages a year"]].tolist() == approx([0.0066964575, 1.4303901], rel=1e-7)


def test_a_common_cause_among_sixty_types_needs_no_signature():
    parts = [f"part{number}" for number in range(60)]
    system = ss.System.from_fault_tree(
        {"top": ("or", ("and", "a", "b"), *parts)}, types={"pair": ["a", "b"], **{name: [name] for name in parts}}
    )
    pair = {"mtbf": 300, "mttr": 37, "common_cause": 0.2, "crews": 1}
    models = {"pair": ss.Repaired(**pair), **dict.fromkeys(parts, ss.Repaired(mtbf=1e5, mttr=10))}
    chain = Chain(PAIR, {"component": pair})
    up, rest = 1 - chain.long_run() @ chain.down, (1e5 / (1e5 + 10)) ** 60
    found = ss.availability(system, models)
    assert found.sf == approx(up * rest, rel=1e-12)
    assert figures(found)["lower"]["PFH"] == approx(rest * (chain.long_run() @ chain.outage_rates + up * 60e-5))


def test_small_figures_keep_their_digits():
    system = ss.System.from_formula("s -- a:b:c:d:e -- t")
    found = figures(ss.availability(system, ss.Repaired(mtbf=1e6, mttr=1)))["lower"]
    assert found["Unavailability"] == approx((1e6 + 1) ** -5, rel=1e-12, abs=0)
    assert found["Mean time down"] == approx(0.2, rel=1e-12)


def test_a_brief_start_is_not_missed_in_a_long_mean():
    found = ss.availability(ss.System.from_formula("s -- a -- t"), ss.Repaired(mtbf=1000, mttr=1)).mean(0, 1e6)
    assert found.failure == approx((1 - 1 / 1.001e6) / 1001, rel=1e-10, abs=0)


@pytest.mark.parametrize("as_signature", [False, True])
@pytest.mark.parametrize("formula", ["s -- a -- b -- t", "s -- a:b -- t"])
def test_ranges_bound_every_figure_of_every_member(formula, as_signature):
    structure = ss.survival_signature(own_types(formula)) if as_signature else own_types(formula)
    ranged = ss.availability(structure, {"a": ss.Repaired(mtbf=(5, 40), mttr=(2, 30)), "b": ss.Repaired(**PUMP)})
    bounds = [figures(ranged), figures(ranged.mean(0, 20))]
    for up, down in itertools.product((5, 12, 40), (2, 9, 30)):
        member = ss.availability(structure, {"a": ss.Repaired(mtbf=up, mttr=down), "b": ss.Repaired(**PUMP)})
        for own, span in zip(bounds, (member, member.mean(0, 20)), strict=True):
            value = figures(span)["lower"]
            assert (own["lower"] <= value * (1 + 1e-9)).all() and (value <= own["upper"] * (1 + 1e-9)).all()


def test_what_has_no_sure_bound_is_left_out_with_the_reason():
    found = ss.availability(PAIR, ss.Repaired(mtbf=(500, 900), mttr=10, crews=1))
    with pytest.warns(ss.SurvsigWarning, match="leaves out 'Outages a year'.*no sure bounds"):
        summary = found.summary()
    assert summary["quantity"].tolist() == ["Availability", "Unavailability", "Downtime in minutes a year"]
    assert "no sure bounds" in summary.attrs["left_out"]["PFH"]
    for refused in (found.pfh_sil, found.downtime_shares):
        with pytest.raises(ss.InputError, match="one value in place of each range"):
            refused()


def test_a_constant_has_its_long_run():
    models = {"a": ss.Repaired(mtbf=90, mttr=10), "b": 0.8}
    backed = figures(ss.availability(own_types("s -- a:b -- t"), models))["lower"]
    assert backed[["Unavailability", "PFH", "Mean time down"]].tolist() == approx([0.02, 0.002, 10])
    with pytest.warns(ss.SurvsigWarning, match="may keep the system down for ever"):
        assert figures(ss.availability(SERIES, models))["lower"]["Availability"] == approx(0.72)


def test_a_life_that_is_not_restored_has_ended_in_the_long_run():
    models = {"a": ss.Repaired(mtbf=90, mttr=10), "b": stats.expon(scale=1e4)}
    with pytest.warns(ss.SurvsigWarning, match="'b' are never restored"):
        assert ss.availability(own_types("s -- a:b -- t"), models).failure == approx(0.1)
    with pytest.warns(ss.SurvsigWarning, match="'b' are never restored"):
        assert ss.check_requirement(SERIES, models, availability=0.5).status == "not met"
    assert ss.availability(SERIES, models, 5000).sf == approx(0.9 * np.exp(-0.5))


def test_the_length_of_a_year_changes_only_what_is_in_the_models_unit():
    hours = figures(ss.availability(PAIR, ss.Repaired(mtbf=2400, mttr=24)))["lower"]
    days = figures(ss.availability(PAIR, ss.Repaired(mtbf=100, mttr=1)), year=365)["lower"]
    assert (hours / days).tolist() == approx([1, 1, 1, 1, 24, 24, 1])


def test_a_repairable_and_a_fault_tree_bring_their_own_models(write):
    repairable = ss.Repairable(PAIR, 0.01, 0.5)
    found = ss.availability(repairable, times=[1, np.inf])
    assert found.sf == approx(repairable.availability([1, np.inf]).sf)
    assert figures(found)["lower"]["Mean time up"] == approx(repairable.mean_up_time())
    tree = ss.read_fault_tree(write("tree.dft", 'toplevel "T";\n"T" and "A" "B";\n"A" prob=0.1;\n"B" prob=0.2;\n'))
    assert ss.availability(tree).failure == approx(0.02)


def test_requirements():
    model = ss.Repaired(mtbf=90, mttr=10)
    chain = Chain(PAIR, {"component": {"mtbf": 90, "mttr": 10}})
    for time, shares in ((None, chain.long_run()), (7, chain.at(7)), ((2, 30), chain.mean(2, 30))):
        down = shares @ chain.down
        met = ss.check_requirement(PAIR, model, time, unavailability=down * 1.001)
        assert (met.status, met.quantity, met.failure_upper) == ("met", "availability", approx(down))
        assert ss.check_requirement(PAIR, model, time, availability=1 - down * 0.999).status == "not met"
    assert "the availability over the period from 2 to 30 is" in met._repr_html_()
    assert ss.check_requirement(PAIR, model, availability=0.99).status == "met"
    open_verdict = ss.check_requirement(PAIR, ss.Repaired(mtbf=(80, 100), mttr=10), availability=0.99)
    assert (open_verdict.status, open_verdict.doubt) == ("undecided", "data")
    with pytest.warns(ss.SurvsigWarning, match="You may mean unavailability = 0.001"):
        ss.check_requirement(PAIR, model, availability=0.001)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: ss.check_requirement(PAIR, m, 5, 0.9, availability=0.9), "check each by itself"),
        (lambda m: ss.check_requirement(PAIR, m, (1, 2, 3), availability=0.9), r"or \(start, stop\)"),
        (lambda m: ss.check_requirement(PAIR, m, availability=99.9), "from 0 to 1"),
        (lambda m: ss.check_requirement(PAIR, m, availability=0.9, unavailability=0.2), "add up to 1"),
        (lambda m: ss.check_requirement(PAIR, m, availability=0.9, method="bounds"), "in place of the system"),
        (lambda m: ss.availability(PAIR, m).mean(5, 5), "is empty"),
        (lambda m: ss.availability(PAIR, m).mean(0, np.inf), "one finite time"),
        (lambda m: ss.availability(PAIR, m).summary(year=0), "year"),
        (lambda m: ss.availability(ss.Repairable(PAIR, 1, 9), [1, 2]), "takes no models"),
        (lambda m: ss.availability(ss.PhasedMission([ss.Phase(PAIR, 5)]), m), "PhasedMission has phases"),
        (lambda m: ss.availability(PAIR, ss.Bayes([1, 2], alpha={0: 2, 5: 1})), "no long run"),
        (lambda m: ss.importance(PAIR, m, measure="barlow_proschan"), "downtime_shares"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ss.InputError, match=message):
        call(ss.Repaired(mtbf=90, mttr=10))


def test_it_shows_itself():
    found = ss.availability(PAIR, ss.Repaired(mtbf=90, mttr=10), [1, 10, np.inf])
    assert repr(found) == "<Availability at 3 times>"
    assert repr(found.long_run()) == "<Availability in the long run: 0.99, unavailability 0.01>"
    assert found.to_frame()["failure_upper"][2] == approx(0.01)
    assert found.mean(2, 9).to_frame()[["start", "time"]].to_numpy().tolist() == [[2, 9]]
    for shown in (found, found.long_run(), found.mean(0, 50)):
        ax = shown.plot()
        assert (ax.get_yscale(), ax.get_ylabel()) == ("log", "Unavailability")
        assert ax.lines[-1].get_ydata()[0] == approx(shown.failure[-1])
        ax.figure.clear()
