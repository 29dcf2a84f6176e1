"""Tables as planners, test labs and their tools write them. Expected values come from counting days or units."""

import openpyxl
import pandas as pd
import pytest

import survsig as ss
from tests.io.lifetimes.records import assert_advised, question, read, shown

FOUR = "410 720 655+ 900+"
DATED = "100 366 731+"
HOURS = {"unit": "hours"}
INSPECTED = "Unit,Hours,Result|A,500,ok|B,500,ok|C,500,failed|A,1000,ok|B,1000,ok|A,1500,failed"


def beside(heading, *cells):
    rows = zip(("410,failed", "655,running", "720,failed", "900,running"), cells, strict=True)
    return "|".join([f"Hours,Status,{heading}", *(f"{row},{cell}" for row, cell in rows)])


PLAIN = [
    (beside("Length (m)", 120, 340, 85, 410), {}, FOUR),
    (beside("Length (km)", 1.2, 3.4, 0.8, 4.1), {}, FOUR),
    (beside("Capacity kVA", 400, 400, 630, 400), {}, FOUR),
    (beside("Flow (m3/h)", 40, 42, 39, 41), {}, FOUR),
    (beside("Weight (kg)", 12, 14, 12, 15), {}, FOUR),
    (beside("Notification", 300112, 300177, 300231, 300299), {}, FOUR),
    ("Mileage|1000", {"unit": "km"}, "1000"),
    ("Mileage|1000", {"unit": "km", "written_in": "miles"}, "1609.344"),
    ("Betriebsjahre|1|2", HOURS, "8760 17520"),
    (beside("Priority", 1, 3, 2, 3), {}, FOUR),
    (beside("Year built", 2011, 2014, 2012, 2015), {}, FOUR),
    (beside("Latitude", 51.2, 51.3, 50.9, 51.1), {}, FOUR),
    ("Manufactured,Installed,Failed,Reported|2019-05-01,2020-01-01,2021-01-01,2021-01-04", {}, "366"),
    ("ASSETNUM,INSTALLDATE,FAILDATE|11430,2020-01-01,2021-01-01|11450,2020-03-15,2020-06-23|11470,2020-01-01,",
     {"as_of": "2022-01-01"}, DATED),
    ("Install date,Failure date|20200101,20210101|20200315,20200623|20200101,00000000", {"as_of": "2022-01-01"}, DATED),
    ("Installed;Failed|01.01.2020;01.01.2021|15.03.2020;23.06.2020|01.01.2020;00.00.0000",
     {"as_of": "2022-01-01"}, DATED),
    ("Pipe,Year laid,Year failed|A,1961,1999|B,1972,2004|C,1980,", {"as_of": 2020}, "32 38 40+"),
    ("Duration,Status|P3DT4H,failed|PT90M,failed|P2W,running|P1Y1M,running", HOURS, "1.5 76 336+ 9490+"),
    ("Life,Status|2y 6m,failed|1y,running", HOURS, "21900 8760+"),
    ("Specimen,Time,Status|,days,|A,10,failed|B,20,running", HOURS, "240 480+"),
    ("Specimen,Time,Status|[-],[d],[-]|A,10,failed|B,20,running", HOURS, "240 480+"),
    ("Unit,Hours,,Status|,At install,At removal,|A,12000,13100,failed|B,13100,14020,running", {}, "1100 920+"),
    ("Age at start of observation,Age at end,Status|20,31,failed|0,12,running", {}, "31 12+ (20,inf)"),
    ("Asset,Failure date|A,2020-01-01|A,2020-04-10|A,2020-05-10", {"gaps": "Asset", "as_of": False}, "30 100"),
    ("Tag,Installed,Inspected,Result|A,2020-01-01,2020-01-11,ok|A,2020-01-01,2020-01-31,failed",
     {"inspections": "Tag", "end": "Inspected"}, "10..30"),
    ("Hours,Survivors|100,18|200,15", {"remaining": "Survivors", "at_risk": 20}, "100*2 200*3 200+*15"),
    ("Hours,Still in use|410,|655,x|720,|900,x", {"censored": "x"}, FOUR),
]  # fmt: skip
QUESTIONS = [
    ("Hours;Zustand|410;kaputt|655;läuft|720;kaputt|900;läuft", {}, "which units failed",
     {"status": "Zustand", "failed": "kaputt", "censored": "läuft"}, FOUR),
    ("Hours,Event|410,|655,stopped|720,|900,stopped", {"censored": "stopped"}, "no status", {"failed": ""}, FOUR),
    ("Montage,Hours,Status|12000,13100,failed|13100,14020,running", {}, "each life began",
     {"start": "Montage", "end": "Hours"}, "1100 920+"),
    ("Previous check,Hours,Status|500,1000,failed|1000,1500,failed", {}, "last worked",
     {"lower": "Previous check"}, "500..1000 1000..1500"),
    ("Starting age,Age,Status|20,31,failed|0,12,running", {"time": "Age"}, "watched",
     {"entry": "Starting age"}, "31 12+ (20,inf)"),
    ("N,Result|84200,failed|200000,runout", HOURS, "cycles", {"written_in": "seconds"}, "23.38888889 55.55555556+"),
    ("Hours (x10E3)|6", HOURS, "a factor", {"written_in": "1000 hours"}, "6000"),
    ("Tonnes processed|6", HOURS, "no time", {"written_in": "hours"}, "6"),
    ("Age,Status,Notes|6,failed,age in months|1,ok,", HOURS, "speaks of months", {"written_in": "months"}, "4380 730+"),
    ("Loco,km|4711,90|4712,110|4711,175|4712,205", {"status": False}, "running totals", {"gaps": "Loco"},
     "85 90 95 110"),
    ("Quarter,Failures,Withdrawn|Q4,2,1|Q1,3,5", {}, "calendar", {"time": "Quarter"}, "1*2 2*3 1+ 2+*5"),
    ("Readout (h),Sample size,Rejects|168,77,0|500,77,2|1000,75,3", {}, "could count the failures",
     {"failure_counts": "Rejects", "at_risk": "Sample size"}, "1000+*72 168..500*2 500..1000*3"),
    (beside("Material description", "IMPELLER", "IMPELLER", "COUPLING", "COUPLING"), {}, "different parts",
     {"where": {"Material description": "IMPELLER"}}, "410 655+"),
    ("Log hours|4|5", {}, "logarithms", {"written_in": "hours"}, "4 5"),
    ("# Life (days)|Failures,Suspensions|10,20|15,", HOURS, "speaks of days", {"written_in": "days"}, "240 360 480+"),
    (beside("Baugruppe", "Lager", "Lager", "Dichtung", "Dichtung"), {}, "different parts",
     {"where": {"Baugruppe": "Lager"}}, "410 655+"),
    (beside("Component", "Bearing", "Bearing", "Seal", "Seal"), {}, "different parts",
     {"where": {"Component": "Seal"}}, "720 900+"),
    ("Functional location,Hours|PL-01,900|PL-01,1750|PL-02,1100|PL-02,2050", {}, "running totals",
     {"gaps": "Functional location"}, "850 900 950 1100"),
    ("Truck,Hours,Status|T1,900,failed|,1750,failed|T2,1100,failed|,2050,running", {}, "running totals",
     {"gaps": "Truck"}, "850 900 1100 950+"),
    (INSPECTED, {}, "inspections of one unit", {"inspections": "Unit"}, "1000+ 0..500 1000..1500"),
    ("Month,Failed,Suspended|Nov,2,10|Dec,1,12|Feb,4,9", {}, "calendar", {"time": "Month"},
     "1*2 2 4*4 1+*10 2+*12 4+*9"),
    ("Month,Failed,Suspended|2020-12,2,0|2021-01,1,12", HOURS, "calendar", {"time": "Month"}, "730*2 1460 1460+*12"),
    ("Year,Failures,Retired|2019,2,10|2020,1,12", {}, "calendar", {"time": "Year"}, "1*2 2 1+*10 2+*12"),
    ("Hours,Survivors|0,20|100,18|200,15", {}, "all that are left", {"remaining": "Survivors"}, "100*2 200*3 200+*15"),
    ("Monat;Ausfälle;Zensiert|1;2;10|2;1;12", {}, "life table",
     {"failure_counts": "Ausfälle", "censored_counts": "Zensiert"}, "1*2 2 1+*10 2+*12"),
    ("Work order,Duration (h)|W1,4|W2,1|W3,7", {}, "length of a job", {"time": "Duration (h)"}, "1 4 7"),
]  # fmt: skip


@pytest.mark.parametrize(("content", "options", "right"), PLAIN)
def test_no_question_is_needed(write, content, options, right):
    assert read(write, content, **options) == right


@pytest.mark.parametrize(("content", "options", "cause", "advice", "right"), QUESTIONS)
def test_the_question_names_every_option_that_is_needed(write, content, options, cause, advice, right):
    assert_advised(question(lambda: read(write, content, **options)), cause, advice)
    assert read(write, content, **options | advice) == right


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Duration,Status,Length|,failed,12.5|,running,40", {}, "nothing shows"),
        ("log10 cycles,Status|4,failed|5.3,runout", {}, "logarithms"),
        ("Truck,Failure 1,Failure 2|T1,900,1750|T2,1100,", {}, "several failures of each unit"),
        ("Pump,Hours,Number of failures|A,20000,3|B,18000,0|C,25000,2", {}, "give no lives"),
        ("Hours,Survivors|100,18|200,15", {"remaining": "Survivors"}, "how many units began"),
        (INSPECTED + "|C,1000,ok", {"inspections": "Unit"}, "line 8 finds a unit working after it had failed"),
    ],
)
def test_tables_that_hold_no_lives_as_they_stand(write, content, options, message):
    with pytest.raises(ss.InputError, match=message):
        read(write, content, **options)


def test_groups_that_overlap_but_differ_plainly():
    short, long = [50, 80, 100, 120, 150, 170, 200, 600], [400, 700, 800, 900, 1000, 1100, 1300, 1500]
    table = pd.DataFrame({"Osa": ["pumppu"] * 8 + ["venttiili"] * 8, "Hours": short + long, "Status": "failed"})
    assert "where={'Osa': 'pumppu'}" in question(lambda: ss.read_lifetimes(table))
    assert len(ss.read_lifetimes(table.assign(Osa=["pumppu", "venttiili"] * 8)).failures) == 16


def workbook(folder, rows, merged=(), number_format="General"):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cell in book.active["A"]:
        cell.number_format = number_format
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(path := folder / "lives.xlsx")
    return path


def test_merged_headings_and_labels(tmp_path):
    header = [["Part", "Hours", None, "Status"], [None, "At install", "At removal", None]]
    rows = [["pump", 100, 300, "failed"], [None, 300, 450, "running"], ["valve", 0, 9000, "failed"]]
    path = workbook(tmp_path, header + rows, ["A1:A2", "B1:C1", "D1:D2", "A3:A4"])
    assert shown(ss.read_lifetimes(path, where={"Part": "pump"})) == "200 150+"


@pytest.mark.parametrize(
    ("number_format", "right"), [('0 "days"', "240 492"), ("0.0\\ \\d", "240 492"), ('0 "approx"', "10 20.5")]
)
def test_a_unit_in_the_number_format(tmp_path, number_format, right):
    path = workbook(tmp_path, [["Life"], [10], [20.5]], number_format=number_format)
    assert shown(ss.read_lifetimes(path, unit="hours")) == right


def test_interval_data_say_that_they_count_exact_failures():
    assert (
        repr(ss.Lifetimes.from_intervals([1], [2])) == "<Lifetimes: 0 exact failures, 0 censored, 1 interval-censored>"
    )
