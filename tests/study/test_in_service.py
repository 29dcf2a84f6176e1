"""Studies of restored plant, against closed forms."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.linalg import expm

import survsig as ss
from survsig.cli import main

UNIT = 'version = 1\ntime_unit = "hours"\n[system]\nformula = "s -- a -- t"\n[models]\n'
REPAIRED = UNIT + "component = { mtbf = 90, mttr = 10 }\n"
PAIR = REPAIRED.replace("-- a --", "-- a:b --")
RATE = 1 / 90 + 1 / 10


@pytest.fixture
def run(write):
    return lambda text, **options: ss.run_study(write("study.toml", text), **options)


def summary(result):
    return result.tables["summary"].set_index("quantity")["upper"].to_dict()


@pytest.mark.parametrize(
    ("when", "unavailability", "words"),
    [
        ("", 0.1, "In the long run the availability is 0.9,"),
        ("time = 5", 0.1 * (1 - np.exp(-5 * RATE)), "At 5 hours the availability"),
        ("period = [0, 9]", 0.1 * np.exp(-1), "On average from 0 hours to 9 hours the availability"),
    ],
)
def test_a_requirement_on_availability(run, when, unavailability, words):
    result = run(f"{REPAIRED}[requirement]\navailability = 0.95\n{when}")
    assert result.verdict.failure_upper == pytest.approx(unavailability, rel=1e-9)
    assert result.verdict.status == ("met" if when else "not met")
    assert result.tables["verdict"]["quantity"][0] == "availability"
    assert words in str(result)
    assert summary(result)["Unavailability"] == pytest.approx(0.1)


def test_the_curve_runs_until_it_has_settled(run):
    curve = run(REPAIRED).tables["curve"]
    assert list(curve) == ["time", "lower", "upper", "unavailability_lower", "unavailability_upper"]
    assert curve["unavailability_upper"].to_numpy() == pytest.approx(-0.1 * np.expm1(-RATE * curve["time"]))
    assert 5 < RATE * curve["time"].max() < 50


def test_the_curve_reaches_the_peak_before_each_test(run):
    curve = run(UNIT + 'component = { distribution = "exponential", rate = 1e-3, test_interval = 70 }').curve
    assert np.isclose(curve.failure, -np.expm1(-0.07), rtol=1e-6).sum() == 3


@pytest.mark.parametrize(("unit", "year"), [("hours", 8760), ("days", 365), ("years", 1)])
def test_years_follow_the_unit(run, unit, year):
    found = summary(run(REPAIRED.replace("hours", unit)))
    assert found["Outages a year"] == pytest.approx(year / 100)
    assert found["PFH"] == pytest.approx(year / 100 / 8760)
    assert found["Downtime in minutes a year"] == pytest.approx(52_560)
    assert (found["Mean time up"], found["Mean time down"]) == pytest.approx((90, 10))


@pytest.mark.parametrize(
    ("line", "reason"), [("", "has no time_unit"), ('time_unit = "cycles"', "cannot be converted")]
)
def test_without_a_unit_of_time_there_are_no_years(run, line, reason):
    result = run(REPAIRED.replace('time_unit = "hours"', line))
    assert list(summary(result)) == ["Availability", "Unavailability", "Mean time up", "Mean time down"]
    assert reason in str(result)


def test_a_probability_is_that_of_the_first_failure(run, tmp_path):
    result = run(PAIR + "[requirement]\ntime = 500\nprobability = 0.9", output=tmp_path / "out")
    survival = expm(500 * np.array([[-2 / 90, 2 / 90], [1 / 10, -RATE]]))[0].sum()
    assert result.verdict.status == "not met"
    assert (result.verdict.lower, result.verdict.upper) == pytest.approx((survival, survival))
    assert "the probability of no failure so far is" in str(result)
    assert summary(result)["Availability"] == pytest.approx(0.99)
    lives = pd.read_csv(tmp_path / "out" / "lives.csv", index_col=0)
    assert lives.loc["Mean time to first failure", "lower"] == pytest.approx((3 / 90 + 1 / 10) * 90**2 / 2)
    first = pd.read_csv(tmp_path / "out" / "first_failure.csv", index_col=0)
    assert first.loc[500, "lower"] == pytest.approx(survival)


def test_importance_is_of_the_long_run_availability(run):
    assert list(run(PAIR).tables["importance"]["upper"]) == pytest.approx([0.1, 0.1])


def test_ranges_leave_a_verdict_open(run):
    text = UNIT + "component = { mtbf = [90, 990], mttr = 10 }\n[requirement]\nunavailability = 0.05"
    verdict = run(text).verdict
    assert (verdict.status, verdict.failure_lower, verdict.failure_upper) == pytest.approx(("undecided", 0.01, 0.1))


def test_a_fitted_life_brings_its_limits(run, tmp_path):
    model = '{ inference = "fit", family = "exponential", failures = [50, 80, 140], mttr = 10 }'
    result = run(f"{UNIT}component = {model}\n[requirement]\navailability = 0.85\nlevel = 0.9", output=tmp_path / "out")
    row = result.tables["summary"].set_index("quantity").loc["Unavailability"]
    means = 270 / stats.gamma.ppf([0.05, 0.95], 3)
    assert list(row) == pytest.approx([0.1, 0.1, *(10 / (10 + means))], rel=0.02)
    assert (result.verdict.status, result.verdict.failure_upper) == ("undecided", row["confidence_upper"])


@pytest.mark.parametrize("method", ['"sample"\nsamples = 200\nseed = 1', '"bounds"'])
def test_other_methods_hold_the_exact_value(run, method):
    text = f"{PAIR}[requirement]\navailability = 0.5\n[method]\nname = {method}"
    verdict = run(text).verdict
    assert verdict.status == "met"
    assert verdict.failure_lower - 1e-12 <= 0.01 <= verdict.failure_upper + 1e-12


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[requirement]\navailability = 0.9\nprobability = 0.9\ntime = 1", "keep one"),
        ("[requirement]\navailability = 0.9\ntime = 1\nperiod = [0, 1]", "a time and a period"),
        ("[requirement]\navailability = 0.9\nperiod = [2, 1]", r"give \[start, stop\]"),
        ("[requirement]\nprobability = 0.9\nperiod = [0, 1]", "for a mean availability"),
        ("[requirement]\navailability = 99.9", "requirement.availability"),
        ("[requirement]\nprobability = 0.9", "'requirement.time' is missing"),
        ("[analyses]\nredundancy = true", "analyses.redundancy: it is for .* not restored"),
        ("[analyses]\nfirst_failure = false\nlives = true", "times to the first failure"),
    ],
)
def test_bad_studies(run, text, message):
    with pytest.raises(ss.InputError, match=message):
        run(REPAIRED + text)


def test_nothing_is_written_unless_asked(run, tmp_path):
    result = run(UNIT + "component = 0.9")
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]
    assert (result.verdict, list(result.curve.sf)) == (None, [0.9])


def test_the_tables_are_those_that_are_written(run, tmp_path):
    with pytest.warns(ss.SurvsigWarning):
        result = run(UNIT + "component = 0.001\n[requirement]\ntime = 0\nprobability = 0.5", output=tmp_path / "out")
    assert {path.stem for path in (tmp_path / "out").glob("*.csv")} == {*result.tables, "signature"}
    assert list(result.tables["verdict"])[-2:] == ["statement", "open_questions"]
    assert "nearly always failed" in result.warnings[0]


@pytest.mark.parametrize(("model", "status"), [("0.9", 0), ("0.7", 3), ("[0.7, 0.9]", 4), ("7", 2)])
def test_the_exit_status_follows_the_verdict_on_request(write, monkeypatch, model, status):
    monkeypatch.setattr("survsig.study.api.write_results", lambda *_: None)
    path = str(write("study.toml", f"{UNIT}component = {model}\n[requirement]\ntime = 0\nprobability = 0.8"))
    assert main(["run", path, "--check"]) == status
    assert main(["run", path]) == (2 if status == 2 else 0)


def test_a_check_needs_a_requirement(write, capsys):
    assert main(["run", str(write("study.toml", REPAIRED)), "--check"]) == 2
    assert "add a [requirement]" in capsys.readouterr().err


def test_a_part_that_is_never_restored_leaves_no_long_run(run):
    system = 'version = 1\n[system]\nformula = "s -- a -- b -- t"\ntypes = { a = ["a"], b = ["b"] }\n'
    models = '[models]\na = { mtbf = 90, mttr = 10 }\nb = { distribution = "exponential", mean = 5 }\n'
    result = run(system + models + "[requirement]\navailability = 0.3\ntime = 5")
    assert result.verdict.lower == pytest.approx((0.9 + 0.1 * np.exp(-5 * RATE)) / np.e)
    assert "The long run is left out: the components of 'b' are never restored" in str(result)
    assert ("summary" in result.tables, result.warnings) == (False, ())


def test_a_shared_crew_reaches_the_report(run, tmp_path):
    system = 'version = 1\n[system]\nformula = "s -- a:b -- t"\ntypes = { a = ["a"], b = ["b"] }\n'
    models = "[models]\na = { mtbf = 90, mttr = 10 }\nb = { mtbf = 90, mttr = 10 }\n[crews]\ncount = 1"
    result = run(system + models, output=tmp_path / "out")
    assert summary(result)["Unavailability"] == pytest.approx(2 / (81 + 18 + 2))
    assert "fail independently" not in (tmp_path / "out" / "report.html").read_text()


MISSION = (
    'version = 1\n[models]\ncomponent = { distribution = "exponential", mean = 100 }\n'
    '[[system.phases]]\nformula = "s -- a:b -- t"\nduration = 10\n'
    '[[system.phases]]\nformula = "s -- a -- b -- t"\nduration = 5\n'
)


def test_a_mission_reaches_the_report(run, tmp_path):
    result = run(MISSION + "[requirement]\ntime = 15\nprobability = 0.7", output=tmp_path / "out")
    assert (result.verdict.status, result.verdict.lower) == ("met", pytest.approx(np.exp(-0.3)))
    assert result.curve.times.max() == 15
    assert "a mission has a system for each phase" in (tmp_path / "out" / "report.html").read_text()


@pytest.mark.parametrize(
    "text", ["[requirement]\navailability = 0.9", "[analyses]\ncut_sets = 2", '[method]\nname = "sample"']
)
def test_what_a_mission_lacks_is_refused(run, text):
    with pytest.raises(ss.InputError, match="a mission"):
        run(MISSION + text)


def test_a_conflict_with_a_prior_is_warned_of_in_service(run):
    system = 'version = 1\n[system]\nformula = "s -- a -- b -- t"\ntypes = { a = ["a"], b = ["b"] }\n'
    prior = '{ inference = "prior_set", failures = [1, 2], strength = 2, mean = [0.9, 1] }'
    with pytest.warns(ss.SurvsigWarning, match="'b' conflict with its prior"):
        run(f"{system}[models]\na = {{ mtbf = 90, mttr = 10 }}\nb = {prior}\n[times]\nvalues = [3]")
