"""Five studies of plant in service. Their values come from closed forms, quadrature and enumeration."""

from pathlib import Path

import pandas as pd
import pytest

import survsig as ss
from survsig.cli import main
from survsig.examples import write_example

JOBS = Path(__file__).parent / "jobs"


def figure(table, quantity):
    row = table.set_index("quantity").loc[quantity]
    assert row["lower"] == row["upper"]
    return row["lower"]


def close(value):
    return pytest.approx(value, rel=1e-7, abs=0)


def test_power_from_a_parts_sheet(tmp_path):
    result = ss.run_study(write_example("power", tmp_path))
    summary = result.tables["summary"]
    assert figure(summary, "Unavailability") == close(6.2459761e-7)
    assert figure(summary, "Downtime in minutes a year") == close(0.32828850)
    assert figure(summary, "Outages a year") == close(0.0023012781)
    assert (result.verdict.status, result.warnings) == ("met", ())
    assert result.tables["downtime_shares"]["share"].sum() == pytest.approx(1)


def test_one_crew():
    summary = ss.run_study(JOBS / "crew.toml").tables["summary"]
    assert list(summary) == ["quantity", "lower", "upper"]
    assert figure(summary, "Unavailability") == close(0.0066964575)
    assert figure(summary, "Outages a year") == close(1.4303901)


def test_a_trip_with_proof_tests(tmp_path, capsys):
    assert main(["run", str(write_example("trip", tmp_path)), "--check"]) == 0
    assert figure(pd.read_csv(tmp_path / "trip-results" / "summary.csv"), "Unavailability") == close(0.0029448887)
    for text in (capsys.readouterr().out, (tmp_path / "trip-results" / "report.html").read_text()):
        assert all(words in text for words in ("Requirement met", "PFDavg", "0.002945", "SIL 2"))
        assert "system works with probability" not in text
        assert "not repaired" not in text


def test_a_cold_spare_fitted_from_a_log():
    result = ss.run_study(JOBS / "standby.toml")
    assert list(result.tables["fits"]["estimate"]) == pytest.approx([2.70679, 927.789], rel=2e-6)
    curve = result.tables["curve"].set_index("time")
    assert curve.loc[1000, "failure_upper"] == pytest.approx(0.0797834, rel=1e-6)
    assert figure(result.tables["lives"], "Mean life") == pytest.approx(1646.608, rel=1e-6)
    assert result.verdict.status == "undecided"
    assert "summary" not in result.tables


def test_every_pair_of_a_backbone(tmp_path):
    pairs = ss.run_study(write_example("backbone", tmp_path)).tables["pairs"]
    assert list(pairs) == ["from", "to", "lower", "upper"]
    pairs = pairs.set_index(["from", "to"])
    assert list(pairs.loc["Alder", "Oak"]) == close([6.8050791e-6] * 2)
    assert list(pairs.loc["Cedar", "Fir"]) == close([8.1548888e-9] * 2)
