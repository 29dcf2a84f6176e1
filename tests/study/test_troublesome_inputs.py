"""Records and studies that are easy to misread, each as it was written, from the file to the verdict."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import survsig as ss
from survsig.cli import main
from tests.io.lifetimes.records import question, shown

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def run(tmp_path, capsys):
    """Runs a study after replacing some of its text, and gives all that it printed."""
    for folder in ("records", "networks"):
        shutil.copytree(FIXTURES / folder, tmp_path, dirs_exist_ok=True)

    def printed(name, old="", new=""):
        study = tmp_path / f"{name}.toml"
        study.write_text(study.read_text().replace(old, new))
        main(["run", str(study), "-o", str(tmp_path / "out")])
        return "".join(capsys.readouterr())

    return printed


@pytest.mark.parametrize(
    ("name", "right"),
    [
        ("log_asset_id", "840 868 1146 1407 1562+ 2024+"),
        ("log_dates_only", "868 1407 2024+"),
        ("failure_date_blank", "300 410 720 655+ 900+"),
        ("fatigue_N", "84200 97300 121500 156800 2000000+"),
        ("meter_on_off", "920 1100 1480 400+"),
        ("last_ok", "1500+ 0..500 500..1000 1000..1500"),
        ("grade_std", "410 655 720 1900 2150 2400+"),
        ("two_lists", "120 340 410 500+*2"),
        ("life_table", "1*2 2 3*4 1+*10 2+*12 3+*9"),
        ("unit_column", "10 20 40+"),
    ],
)
def test_records(name, right):
    assert shown(ss.read_lifetimes(FIXTURES / "records" / f"{name}.csv")) == right


def test_running_totals():
    path = FIXTURES / "records" / "repeated_unit.csv"
    assert "gaps='Truck'" in question(lambda: ss.read_lifetimes(path))
    fitted = ss.fit(ss.read_lifetimes(path, gaps="Truck")).parameters
    assert fitted == pytest.approx({"c": 12.45, "scale": 1022}, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "verdict", "figure"),
    [
        ("fit_five", "undecided", "at 95% confidence"),
        ("log_asset_id", "not met", "The estimate of failure is 0.156"),
        ("thousand_hours", "undecided", "The estimate of failure is 2.45"),
    ],
)
def test_studies_that_need_no_question(run, name, verdict, figure):
    printed = run(name)
    assert f"Requirement {verdict}." in printed
    assert figure in printed
    assert "warning" not in printed


@pytest.mark.parametrize(
    ("name", "advice", "old", "new", "verdict", "figure"),
    [
        ("mix", "where={'Part' = 'pump'}", '"mix.csv"', "{ file = 'mix.csv', where={'Part' = 'pump'} }",
         "undecided", "The estimate of failure is 0.157"),
        ("ring_study", "both_ends='merge'", "[models]", "both_ends='merge'\n[models]",
         "not met", "probability 0.9477,"),
        ("gate_typo", "spell them alike", "Power", "power", "met", "has failed with 0.0406"),
        ("flags", "rename failures to times and censored to flags", "failures = [120, 340, 560, 610, 800, 950, 1000, "
         "1000], censored", "times = [120, 340, 560, 610, 800, 950, 1000, 1000], failed = 0, flags",
         "not met", "The estimate of failure is 0.04639"),
    ],
)  # fmt: skip
def test_the_advice_leads_to_the_verdict(run, name, advice, old, new, verdict, figure):
    assert advice in run(name)
    printed = run(name, old, new)
    assert f"Requirement {verdict}." in printed
    assert figure in printed
    assert "warning" not in printed


def test_a_b10_that_follows_from_the_prior_says_so(run):
    assert "by the prior and not by the tests" in run("bayes_b10")


def inspected(life):
    return np.log(np.diff(life.cdf([0, 500, 1000, 1500]))).sum() + life.logsf(1500)


def truncated(life):
    return life.logpdf([31, 28, 28, 44]).sum() - life.logsf([20, 25, 25, 30]).sum() + 5 * life.logsf(12)


@pytest.mark.parametrize(
    ("data", "log_likelihood", "guess"),
    [
        ('"last_ok.csv"', inspected, 1000),
        ('{ file = "truncated_tl.csv", time = "x", status = "c", failed = 0, count = "n" }', truncated, 30),
    ],
)
def test_interval_censored_and_truncated_studies(run, tmp_path, data, log_likelihood, guess):
    assert "at 95% confidence" in run("thousand_hours", '"thousand_hours.csv"', data)
    best = optimize.minimize(
        lambda logs: -log_likelihood(stats.weibull_min(np.exp(logs[0]), scale=np.exp(logs[1]))), [1, np.log(guess)]
    )
    assert pd.read_csv(tmp_path / "out" / "fits.csv")["estimate"].tolist() == pytest.approx(np.exp(best.x), rel=1e-3)
    refusal = run("thousand_hours", '"fit", family = "weibull"', '"npi"')
    assert "NPI takes only exact failures and right-censored times" in refusal
