import tomllib
import warnings

import pytest
from scipy import stats

import survsig as ss
from survsig.study.data import read_data
from survsig.study.read import read_study
from survsig.study.schema import Sources, StudyTable
from tests.io.lifetimes.records import question, shown
from tests.io.lifetimes.test_records import LOG, MIX, OPEN_LOG, TRUCKS

FLAGS = "[120, 340, 560, 610, 800, 950, 1000, 1000]", "[0, 0, 0, 1, 0, 0, 1, 1]"


@pytest.fixture
def pump(write):
    def model(keys, table="", unit="hours"):
        write("a.csv", table.replace("|", "\n"))
        head = f'version = 1\ntime_unit = "{unit}"\n' if unit else "version = 1\n"
        system = '[system]\nformula = "s -- p1:p2 -- t"\ntypes = { pump = ["p1", "p2"] }\n'
        text = f'{head}{system}[models.pump]\ninference = "fit"\nfamily = "weibull"\n{keys}'
        return read_study(write("study.toml", text)).models["pump"]

    return model


@pytest.mark.parametrize(
    ("table", "time", "failure"),
    [
        (LOG, 30_000, 0.156),
        ("Thousands of Hours,Status|4.1,failed|6.5,failed|7.2,failed|9,running", 400, 2.5e-9),
    ],
)
def test_lives_are_converted_to_the_studys_unit(pump, table, time, failure):
    fitted = pump('data = "a.csv"', table).model.parameters
    assert stats.weibull_min.cdf(time, **fitted) ** 2 == pytest.approx(failure, rel=0.02)


@pytest.mark.parametrize(
    ("table", "unit", "right"),
    [
        ("TTF (d)|1|2", "hours", "24 48"),
        ("Time,Unit,Status|10,days,failed|20,days,failed|40,days,censored", "hours", "240 480 960+"),
        ("Hours|4380|8760", "years", "0.5 1"),
        ("Life|1|2", "years", "1 2"),
        ("Thousands of Cycles|1|2", None, "1 2"),
    ],
)
def test_units(pump, table, unit, right):
    assert shown(pump('data = "a.csv"', table, unit).data) == right


@pytest.mark.parametrize(
    ("table", "advice", "right"),
    [
        (MIX, "where={'Part' = 'pump'}", "100 200 400+"),
        ("Tag,Hours,Status|Pump 1,100,failed|Pump 2,200,failed|Valve 1,150,ok", "ignore='Tag'", "100 200 150+"),
        (TRUCKS, "gaps='Truck'", "850 900 950 1050 1100 200+ 950+"),
        ("Installed,Failed|01/02/2021,01/03/2021|01/02/2021,02/02/2021", "day_first=true", "24 672"),
        (OPEN_LOG + "|C,2021-01-01,2021-01-02", "as_of='2024-12-31'", "24 720 33624+"),
        ("Hours,Rig|5,a|3,b|4,a", "status=false", "3 4 5"),
        ("Cycles|1|2", "written_in='hours'", "1 2"),
    ],
)
def test_advice_can_be_pasted_into_the_study(pump, table, advice, right):
    asked = question(lambda: pump('data = "a.csv"', table))
    assert advice in asked
    assert 'models.pump.data = { file = "a.csv", ... }' in asked
    assert shown(pump(f'data = {{ file = "a.csv", {advice} }}', table).data) == right


def test_dates_need_a_time_unit(pump):
    assert 'time_unit = "days"' in question(lambda: pump('data = "a.csv"', LOG, None))
    keys = 'data = { file = "a.csv", start = "Installed", end = "Removed", as_of = 2021-03-11 }'
    assert shown(pump(keys, OPEN_LOG + "|C,2021-01-01,2021-01-02", "days").data) == "1 30 10+"


def test_a_unit_of_the_data_must_be_the_studys(pump):
    with pytest.raises(ss.InputError, match=r"time_unit is in hours, and a\.csv is in days"):
        pump('data = { file = "a.csv", unit = "days" }', LOG)


def test_flags_given_as_censoring_times(pump):
    times, flags = FLAGS
    asked = question(lambda: pump(f"failures = {times}\ncensored = {flags}"))
    assert "rename failures to times and censored to flags" in asked
    assert "failed=" in question(lambda: pump(f"times = {times}\nflags = {flags}"))
    fitted = pump(f"times = {times}\nflags = {flags}\nfailed = 0").model
    assert fitted.parameters == pytest.approx({"c": 1.6226, "scale": 957.64}, rel=1e-4)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(pump(f"failures = {times}\ncensored = {flags}\ncensored_counts = {[1] * 8}").data) == 16


@pytest.mark.parametrize(
    ("keys", "right"),
    [
        ("lower = [0, 5, 7, 9]\nupper = [5, 9, 7, inf]\ncounts = [1, 2, 1, 4]", "7 9+*4 0..5 5..9*2"),
        ('times = [5, 7, 9]\nflags = ["F", "F", "S"]\nfailed = "F"\nentry = [0, 2, 0]', "5 7 9+ (2,inf)"),
        ("times = [5, 7, 8]\ncutoff = 50", "5 7 8 (0,50)*3"),
        ("failures = [5, 7]\nfailure_counts = [2, 1]", "5*2 7"),
    ],
)
def test_inline_data(keys, right):
    assert shown(read_data(StudyTable(tomllib.loads(keys), "models.pump"), Sources("study.toml"), False)) == right


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("failures = [5, 7]\nentry = [1, 1]", "mixes the keys failures, entry"),
        ("lower = [5, 7]", "'models.pump.upper' is missing"),
        ("times = [5, 7]\nfailed = 1", "'models.pump.flags' is missing"),
        ("times = [5, 7]\nflags = [1]\nfailed = 1", "1 entries for 2 times"),
        ('data = "a.csv"\ntimes = [5, 7]', "exactly one of"),
    ],
)
def test_inline_slips(pump, keys, message):
    with pytest.raises(ss.InputError, match=message):
        pump(keys)
