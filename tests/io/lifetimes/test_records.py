"""Records as they are kept. Every expected value was worked out from its table by counting days or units."""

import datetime
import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy import stats

import survsig as ss
from tests.io.lifetimes.records import assert_advised, question, read, shown

LOG = (
    "Asset ID,Install date,End date,Status|40117,2019-03-04,2021-07-19,failed|40152,2019-03-04,2023-01-09,failed"
    "|40233,2019-06-17,2024-12-31,running|40310,2020-02-10,2022-05-30,failed|40388,2020-09-21,2024-12-31,running"
    "|40421,2021-01-11,2024-03-02,failed"
)
TRUCKS = (
    "Truck,Hours,Status|T1,900,failed|T1,1750,failed|T1,2800,failed|T1,3000,running|T2,1100,failed|T2,2050,failed"
    "|T2,3000,running"
)
MIX = "Part,Hours,Status|pump,100,failed|pump,200,failed|pump,400,censored|valve,9000,failed|valve,9500,failed"
OPEN_LOG = "Tag,Installed,Removed|A,2021-01-01,2021-01-31|B,2021-03-01,"
EVENTS = (
    "Pump,Date,Event|P1,2021-01-01,installed|P2,2021-01-11,installed|P1,2021-01-31,failure|P1,2021-02-10,failure"
    "|P2,2021-03-02,failure"
)
PLAIN = [
    # dates
    (LOG, "840 868 1146 1407 1562+ 2024+"),
    ("Tag,Installed,Removed,Status|P-11,2019-03-04,2021-07-19,failed|P-13,2019-06-17,2024-12-31,running", "868 2024+"),
    ("Installed,Failed on,Last seen|2021-01-01,2021-01-31,|2021-01-01,,2021-03-01", "30 59+"),
    ("Last seen,Failure date,In service|2021-02-09,2021-01-31,2021-01-01|2021-03-01,,2021-01-01", "30 59+"),
    ("Fitted,Failed,Removed|2021-01-01,2021-01-31,2021-02-02|2021-01-01,,2021-03-01", "30 59+"),
    ("Installed,Removed,Reason|2021-01-01,2021-01-31,failure|2021-01-01,2021-03-01,suspended", "30 59+"),
    ("Start,End,State|01/02/2021,13/02/2021,F|01/02/2021,01/03/2021,S", "12 28+"),
    ("Start,End,State|02/01/2021,02/13/2021,F|02/01/2021,03/01/2021,S", "12 28+"),
    ('Installed,Failed|1-Feb-21,"March 1, 2021"|1.2.2021 06:00,13.2.2021 6:00 PM', "12.5 28"),
    ("Installed,Failed|20210201,20210301|20201231,20210101", "1 28"),
    ("Install date,Failure date|44197,44227|44197,44256", "30 59"),
    ("Installed,Failed|2021-03-28T00:00+01:00,2021-03-29T01:00+02:00", "1"),
    ("Installed,Last OK,Found failed|2021-01-01,2021-01-11,2021-01-31|2021-01-01,2021-03-01,", "59+ 10..30"),
    ("Installed,Removed,Hours,Status|2021-01-01,2021-01-31,500,failed|2021-01-01,2021-03-01,900,ok", "500 900+"),
    ("Installed,Failed,Repair hours,Cost|2021-01-01,2021-01-31,4,1200|2021-01-01,2021-03-01,9,300", "30 59"),
    (
        "Tag,Hours,Failure date|P1,410,2021-04-05|P2,655,|P3,720,2022-01-09|P4,900,|P5,300,2020-07-07",
        "300 410 720 655+ 900+",
    ),
    ("Tag,Hours,Failure date|P1,410,|P2,655,", "410+ 655+"),
    ("Install date,Install time,Failure date,Time|2020-02-01,10:15:00,2020-02-02,16:15", "1.25"),
    ("Installed,Removed,Days in service|01/02/2020,01/03/2020,29|01/02/2020,01/04/2020,60", "29 60"),
    ("Installed,Removed,Hours since installation|2020-01-01,2020-02-01,300|2020-01-01,2020-03-01,700", "300 700"),
    ("Installed,Failed,Repair date,Next service|2020-01-01,2020-02-01,2020-02-03,2020-08-01", "31"),
    ("Installed,Failed,Drifttid|2020-01-01,2020-02-01,31|2020-01-01,2020-03-01,60", "31 60"),
    # meters
    ("Initial reading,Final reading,Status|100,500,failed|200,900,running", "400 700+"),
    (
        "Unit,Hours at install,Hours at removal,Status|A,12000,13100,failed|B,13100,14020,failed"
        "|C,14020,15500,failed|D,15500,15900,running",
        "920 1100 1480 400+",
    ),
    ("Odometer on,Odometer off,Status|1000.1,1500.3,failed|0,700,ok", "500.2 700+"),
    ("Km fitted,Km at failure,Current km|100,400,900|500,,900", "300 400+"),
    # what is no time
    ("Specimen,N,Result|101,84200,failed|104,121500,failed|112,2000000,runout", "84200 121500 2000000+"),
    ("Work order,Laufzeit,Status|7001,5,failed|9002,3,ok", "5 3+"),
    ("Seal type,Hours,Status|STD,410,failed|STD,655,failed|HD,1900,failed|HD,2400,suspended", "410 655 1900 2400+"),
    ("Hours,Failure mode,Status|5,wear,failed|4,crack,failed|3,censored,censored", "4 5 3+"),
    ("Truck,Hours,Status|T1,900,failed|T1,400,running|T2,700,failed|T2,100,running", "700 900 100+ 400+"),
    ("Hours,Status|100,Failed - bearing|200,Failed - seal|300,Running", "100 200 300+"),
    ("Hours,Status,Mode|100,failed,seal|200,failed,bearing|300,ok,", "100 200 300+"),
    ("Hours,Status,Line|100,failed,L1|200,failed,L1|300,ok,L2", "100 200 300+"),
    # lists and life tables
    ("failures,right censored|120,500|340,500|410,", "120 340 410 500+*2"),
    ("Failure times,Suspension times|120,500|340,600", "120 340 500+ 600+"),
    ("Unit,Hours at failure,Hours still running|A,120,|B,,500|C,340,", "120 340 500+"),
    ("Month,Failed,Suspended|1,2,10|2,1,12|3,4,9", "1*2 2 3*4 1+*10 2+*12 3+*9"),
    ("Hours,At risk,Failures|100,20,2|200,15,1|300,14,4", "100*2 200 300*4 100+*3 300+*10"),
    ("time,n.risk,n.event,n.censor|5,6,1,2|9,3,1,1", "5 9 5+*2 9+*2"),
    ("Week,Failures,Survivors|1,2,8|2,3,5|3,0,5", "1*2 2*3 3+*5"),
    ("Week,Cumulative failures,Withdrawn|1,2,|2,5,7", "1*2 2*3 2+*7"),
    ("From,To,Failed,Removed|0,100,2,0|100,200,1,5", "200+*5 0..100*2 100..200"),
    ("Hours,Failed,Suspended|0-100,2,0|100-200,1,5", "200+*5 0..100*2 100..200"),
    ("Hours,Failed,Censored|5,1,0|3,0,1|4,1,0", "4 5 3+"),
    # durations
    ("Run time,Status|12:30:00,failed|100:15:00,ok", "12.5 100.25+"),
    ("Hours|12:30|7:45", "7.75 12.5"),
    ("Life|3 days|10 days|2 days 12:00:00+", "3 10 2.5+"),
    ("Life,Status|2h 30m,failed|4 hours,ok", "2.5 4+"),
    ("Time,Unit,Status|10,days,failed|20,days,failed|40,days,censored", "10 20 40+"),
    ("Thousands of Hours|4.1|9", "4.1 9"),
    # intervals and truncation
    ("Unit,Last OK,Hours,Status|A,500,1000,failed|C,1500,1500,running|D,0,500,failed", "1500+ 0..500 500..1000"),
    ("Last inspected,State,Time|1,F,5|2,S,3", "3+ 1..5"),
    ("lower,upper|1,2|3,|,4|5,5|6,inf", "5 3+ 6+ 0..4 1..2"),
    ("left,right,n|0,2,3|2,NA,4", "2+*4 0..2*3"),
    ("Days Lower,Days Upper,Censoring,Count|1,1,Left,2|1,4,Interval,1|3,3,Exact,1|9,9,Right,5", "3 9+*5 0..1*2 1..4"),
    ("time,status|5,failed|3,Left", "5 0..3"),
    ("time|5|<120|3+|4-|>7", "5 3+ 7+ 0..4 0..120"),
    ('time,count|"[1, 3]",2|5+,1', "5+ 1..3*2"),
    ("Age at entry,Age,Status|20,31,failed|0,12,ok", "31 12+ (20,inf)"),
    ("Hours,Status,Truncation Hours,Truncation Indicator|31,failed,20,Left|12,ok,0,Exact", "31 12+ (20,inf)"),
    ("x,tr|3,10|4,inf", "3 4 (0,10)"),
]
# A table, the options given at first, the cause that the question must name, its advice, and what that gives.
QUESTIONS = [
    (OPEN_LOG, {}, "line 3 has nothing in 'Removed'", {"as_of": "2021-03-11"}, "30 10+"),
    (OPEN_LOG + "in service", {}, "still running", {"as_of": datetime.date(2021, 3, 11)}, "30 10+"),
    (OPEN_LOG + "9999-12-31", {}, "still running", {"as_of": np.datetime64("2021-03-11")}, "30 10+"),
    (OPEN_LOG, {"as_of": "2021-01-15"}, "line 2 ends after", {"as_of": "2021-03-11"}, "30 10+"),
    ("Installed,Failed|01/02/2021,01/03/2021", {}, "day or the month", {"day_first": True}, "28"),
    ("Installed,Failed|01/02/2021,01/03/2021", {}, "day or the month", {"day_first": False}, "1"),
    ("Built,Returned|2021-01-01,2021-01-31", {}, "two of the dates", {"start": "Built", "end": "Returned"}, "30"),
    ("Pump,Date|40117,2021-01-31|40152,2021-01-11|40233,2021-01-02", {}, "nothing shows",
     {"start": "2021-01-01", "end": "Date", "ignore": "Pump"}, "1 10 30"),
    ("Installed,Removed,Reason|2021-01-01,2021-01-31,seal|2021-01-01,2021-03-01,upgrade", {}, "'Reason' could say",
     {"status": "Reason", "failed": "seal", "censored": "upgrade"}, "30 59+"),
    ("Installed,Removed,Hours,Status|2021-01-01,2021-01-31,9000,failed|2021-01-01,2021-03-01,7000,ok", {},
     "does not fit the dates", {"start": "Installed", "end": "Removed", "ignore": "Hours"}, "30 59+"),
    ("Hours,Status,Work|5,failed,repair|3,failed,preventive", {}, "'preventive' in 'Work'",
     {"status": "Work", "failed": "repair", "censored": "preventive"}, "5 3+"),
    ("Installed,Failed|44197,44227", {"unit": "hours"}, "nothing says what", {"written_in": "days"}, "720"),
    ("Hours at install,Hours,Status|100,400,failed", {}, "where each life began", {"entry": "Hours at install"},
     "400 (100,inf)"),
    ("Start,End,Status|1,5,failed|3,7,ok", {}, "give intervals", {"start": "Start", "end": "End"}, "4 4+"),
    ("start,stop,Status|1,5,failed|3,7,ok", {}, "give intervals", {"entry": "start", "time": "stop"},
     "5 7+ (1,inf) (3,inf)"),
    ("Start,End,Count|0,5,2|5,,3", {}, "give intervals", {"lower": "Start", "upper": "End"}, "5+*3 0..5*2"),
    ("lower,upper,Status|1,5,failed|3,7,ok", {}, "survivor with two", {"lower": "lower", "upper": "upper"}, "3+ 1..5"),
    ("lower,upper,Status|1,5,failed|3,7,ok", {}, "survivor with two", {"lower": "lower", "time": "upper"}, "7+ 1..5"),
    (TRUCKS, {}, "'T1' in several rows", {"gaps": "Truck"}, "850 900 950 1050 1100 200+ 950+"),
    (TRUCKS, {}, "running totals", {"ignore": "Truck"}, "900 1100 1750 2050 2800 3000+*2"),
    ("Serial,Hours|71,100|71,250|72,90|72,400", {"status": False}, "running totals", {"gaps": "Serial"},
     "90 100 150 310"),
    ("Tag,Installed,Failed|A,2021-01-01,2021-01-31|A,2021-01-01,2021-02-10", {}, "running totals", {"gaps": "Tag"},
     "10 30"),
    (EVENTS, {"as_of": "2021-03-12"}, "rows are events", {"time": "Date", "gaps": "Pump"}, "10 30 50 10+ 30+"),
    (EVENTS, {"time": "Date", "gaps": "Pump"}, "have run on", {"as_of": False}, "10 30 50"),
    ("Loco,Hours,Status|L1,5,failed|L1,9,failed|L1,20,failed|L2,1,failed|L2,3,ok", {}, "running totals",
     {"gaps": "Loco"}, "1 4 5 11 2+"),
    ("Pump,Hours,Status|A,5,failed|A,9,suspended|A,20,failed|B,1,failed|B,3,ok", {}, "running totals",
     {"gaps": "Pump"}, "1 5 11 2+ 4+"),
    ("Failure number,Cumulative hours|1,100|2,250|3,700", {}, "of one unit", {"gaps": True}, "100 150 450"),
    ("Failure date|2020-01-01|2020-03-01|2020-04-11", {"as_of": False}, "a single unit",
     {"time": "Failure date", "gaps": True}, "41 60"),
    ("Installed,Removed|2021-01-01,2021-01-31|2021-01-01,2021-03-01|2021-02-01,2021-03-01", {}, "on the last date",
     {"as_of": "2021-03-01"}, "30 28+ 59+"),
    ("Installed,Failed,Age at install (h)|2020-02-01,2020-02-11,48|2020-02-01,2020-02-21,0", {}, "used parts",
     {"entry": "Age at install (h)"}, "12 20 (2,inf)"),
    ("Name,Hours,Status|feed pump,100,failed|valve,200,failed", {}, "different parts", {"where": {"Name": "valve"}},
     "200"),
    ("Installed,Failure date,Last seen|2020-01-01,2020-02-01,2020-03-01|2020-01-01,,2020-03-01",
     {"end": "Last seen"}, "'Failure date' could say", {"status": "Failure date"}, "31 60+"),
    ("Installed,Failed,MTBF (h)|2020-01-01,2020-02-01,800|2020-01-01,2020-03-01,900", {}, "'MTBF .h.' is not used",
     {"ignore": "MTBF (h)"}, "31 60"),
    (MIX, {}, "different parts", {"where": {"Part": "pump"}}, "100 200 400+"),
    (MIX, {}, "'pump', 'valve'", {"ignore": "Part"}, "100 200 9000 9500 400+"),
    (MIX.replace("Part", "Osa").replace("valve", "Ventil"), {}, "far apart", {"where": {"Osa": "Ventil"}},
     "9000 9500"),
    ("Hours,Status,DegreesC|5,failed,80|90,ok,40", {}, "sets the rows apart", {"where": {"DegreesC": 80}}, "5"),
    ("Grade,Hours|STD,410|HD,1900", {}, "'Grade' is not used", {"ignore": "Grade"}, "410 1900"),
    ("Load,Hours|high,5|average,3", {}, "a summary", {"summaries": False, "ignore": "Load"}, "3 5"),
    ("Unit,Failure time,Censoring time|A,120,500|B,,400", {}, "each row is one unit",
     {"end": ["Failure time", "Censoring time"]}, "120 400+"),
    ("Failed,Suspended|2,10|1,12", {}, "two lists", {"failure_times": "Failed", "censored_times": "Suspended"},
     "1 2 10+ 12+"),
    ("Month,Failures|1,2|2,0|3,4", {}, "could count the failures", {"failure_counts": "Failures", "at_risk": 10},
     "1*2 3*4 3+*4"),
    ("Days,Failed,Suspended|100,9,0|300,12,5", {}, "since the row before", {"inspections": True},
     "300+*5 0..100*9 100..300*12"),
    ("Days,Failed,Suspended|100,9,0|300,12,5", {}, "at its time", {"inspections": False}, "100*9 300*12 300+*5"),
    ("Years,Inspected,Cracked|4,10,0|8,5,2", {}, "inspected once", {"failure_counts": "Cracked", "count": "Inspected"},
     "4+*10 8+*3 0..8*2"),
    ("Week,Failed,Surviving|1,2,8|2,3,4", {}, "left after each row", {"remaining": "Surviving"}, "1*2 2*3 1+ 2+*4"),
    ("Week,Failed,Surviving|1,2,8|2,3,4", {}, "last seen", {"censored_counts": "Surviving"}, "1*2 2*3 1+*8 2+*4"),
    ("Run time|12:30|7:45", {}, "hours and minutes, or", {"written_in": "minutes"}, "7.75 12.5"),
    ("Time,Unit|36,h|2,days", {}, "several units", {"unit": "days"}, "1.5 2"),
    ("Life|36 h|2 days", {}, "several units", {"unit": "hours"}, "36 48"),
    ("Cycles|5|3", {"unit": "hours"}, "cannot be converted", {"written_in": "hours"}, "3 5"),
    ("Life (shifts)|5|3", {"unit": "hours"}, "not known", {"written_in": "days"}, "72 120"),
    ("# times in days|Life|5|3", {"unit": "hours"}, "speaks of days", {"written_in": "days"}, "72 120"),
    ("x,c,n,tl|31,0,1,20|28,0,2,25|12,1,5,0", {}, "which means failure", {"failed": 0},
     "28*2 31 12+*5 (20,inf) (25,inf)*2"),
    ("x,xl,xr,c|5,,,0|6,,,1|7,,,-1|,1,2,2", {"failed": 0}, "surpyval",
     {"censored": 1, "left_censored": -1, "interval_censored": 2}, "5 6+ 0..7 1..2"),
    ("time1,time2,status|5,1,1|6,1,0|0.5,1,2|1,2,3", {"lower": "time1", "upper": "time2"}, "R's",
     {"failed": 1, "censored": 0, "left_censored": 2, "interval_censored": 3}, "5 6+ 0..0.5 1..2"),
]  # fmt: skip


@pytest.mark.parametrize(("content", "right"), PLAIN)
def test_plain_evidence_needs_no_option(write, content, right):
    assert read(write, content) == right


@pytest.mark.parametrize(("content", "right"), PLAIN)
def test_a_frame_reads_as_its_file_does(content, right):
    assert shown(ss.read_lifetimes(pd.read_csv(io.StringIO(content.replace("|", "\n"))))) == right


@pytest.mark.parametrize(("content", "options", "cause", "advice", "right"), QUESTIONS)
def test_following_the_advice_works(write, content, options, cause, advice, right):
    asked = question(lambda: read(write, content, **options))
    assert_advised(asked, cause, [key for key in advice if key not in ("ignore", "censored")])
    assert read(write, content, **options | advice) == right


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("Installed,Failed|2021-02-01,2021-01-31", {}, "line 2 ends before it starts"),
        ("Installed,Failed|2021-01-01,2021-01-31|2021-01-01,2021-02-30|2021-01-01,2021-01-31", {}, "line 3 .* no date"),
        ("Installed,Failed|1900-01-01,2021-01-31", {}, "line 2 .* not known"),
        ("Installed,Failed|13/01/2021,02/14/2021", {}, "write all dates alike"),
        ("Installed,Removed,Status|2021-01-01,,failed", {"as_of": "2022-01-01"}, "line 2 has failed .* no end"),
        (OPEN_LOG, {"as_of": "soon"}, "is no date"),
        (LOG, {"time": "End date"}, "holds dates, not ages"),
        (LOG, {"unit": "km"}, "cannot be converted to km"),
        ("Hours,Status|5,|3,", {}, "'Status' is empty"),
        ("lower,upper|inf,3|1,2", {}, "line 2 has an infinite age"),
        ("Installed,Warranty end,Status|2020-01-01,2022-01-01,failed", {}, "nothing shows"),
        ("Installed,Last inspection,Status|2020-01-01,2022-01-01,failed", {}, "nothing shows"),
        (
            "Installed,Failed on,Last seen,Status|2020-01-01,,2022-01-01,failed|2020-01-01,2021-01-01,,failed",
            {},
            "no end",
        ),
        ("Hours,Status|5,failed", {"inspections": True}, "is True for a life table"),
        ("Rig,Hours,Failed,Suspended|a,5,2,3", {"inspections": "Rig"}, "is True for a life table"),
        ("lower,upper|5,3", {}, "line 2 has its lower bound above"),
        ("time,status|5,interval", {}, "line 2 is interval-censored, but has one time"),
        ("time,status|5+,failed", {}, "line 2 marks its time"),
        ("entry,time|5,3|1,4", {}, "line 2 ends before its entry"),
        ("Hours,At risk,Failed|1,10,2|2,9,1", {}, "line 2: more units"),
        ("Hours,At risk,Failed,Suspended|1,10,2,1|2,5,1,0", {}, "line 2: 'At risk' does not fall"),
        ("Months,Failed,Suspended|1-3,2,0|4-6,1,0|7-9,1,5", {}, "write them to meet"),
        ("Time,Unit|1,days|2,fortnights", {"unit": "days"}, "line 3 .* no known unit"),
        ("Serial,Status|40117,failed|40152,ok", {}, "nothing shows"),
    ],
)
def test_records_that_cannot_be_right(write, content, options, message):
    with pytest.raises(ss.InputError, match=message):
        read(write, content, **options)


@pytest.mark.parametrize(
    ("heading", "unit", "life"),
    [
        ("TTF (d)", "hours", 98.4), ("ttf_d", "h", 98.4), ("Life [yr]", "hours", 35916),
        ("Age in months", "hours", 2993),
        ("Thousands of Hours", "hours", 4100), ("khours", "hours", 4100), ("Life (kh)", "hours", 4100),
        ("Hours x 1000", "hours", 4100), ("Time (1000 h)", "hours", 4100), ("Hours ('000)", "hours", 4100),
        ("Hundreds of Hours", "hours", 410), ("Cycles (10^6)", "cycles", 4.1e6), ("Mcycles", "kcycles", 4100),
        ("Time (min)", "seconds", 246), ("Time (s)", "ms", 4100), ("Miles", "km", 6.5983104), ("Age", "hours", 4.1),
        ("Thousands of Hours", "thousands of hours", 4.1), ("Shifts", "shifts", 4.1), ("Life (thousands)", "h", 4100),
        ("Life, 1000 hrs", "h", 4100), ("Time 1000s of hours", "h", 4100), ("Hours (100 C)", "h", 4.1),
        ("TTF (D)", "h", 98.4),
        ("Hours in first year", "hours", 4.1), ("Operating hours", "operating hours", 4.1),
    ],
)  # fmt: skip
def test_units_are_converted(heading, unit, life):
    assert ss.read_lifetimes({heading: [4.1]}, unit=unit).failures.tolist() == [life]


@pytest.mark.parametrize("heading", ["Cycles", "km", "Millions of Revolutions", "Landings", "Mileage", "Life (mi)"])
def test_units_that_measure_something_else(heading):
    with pytest.raises(ss.InputError, match="cannot be converted to hours"):
        ss.read_lifetimes({heading: [4.1]}, unit="hours")


def test_a_workbooks_dates_and_durations(tmp_path):
    def saved(*rows):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        book.save(tmp_path / "log.xlsx")
        return shown(ss.read_lifetimes(tmp_path / "log.xlsx"))

    hours = [datetime.timedelta(hours=1250.5), datetime.timedelta(hours=7.25), datetime.time(3, 30)]
    assert saved(["Run time"], *([own] for own in hours)) == "3.5 7.25 1250.5"
    assert saved(["Installed", "Failed"], [datetime.date(2021, 2, 1), datetime.datetime(2021, 3, 1, 12)]) == "28.5"


def test_the_kinds_of_column_in_a_frame():
    start = pd.to_datetime(["2021-01-01", "2021-01-01", "2021-03-01"]).tz_localize("Europe/Berlin")
    end = start + pd.to_timedelta([30, 100.5, None], "D")
    log = pd.DataFrame({"Installed": start, "Removed": end, "broke": pd.array([True, False, None], "boolean")})
    assert shown(ss.read_lifetimes(log, failed=True, as_of=start[2] + pd.Timedelta(days=90))) == "30 90+ 100.5+"
    lives = pd.DataFrame({"life": (end - start)[:2], "status": pd.Categorical(["failed", "running"])})
    assert shown(ss.read_lifetimes(lives)) == "30 100.5+"
    assert shown(ss.read_lifetimes(lives, unit="hours")) == "720 2412+"
    bounds = pd.DataFrame({"lower": pd.array([1, 3], "Int64"), "upper": pd.array([2.5, None], "Float64")})
    assert shown(ss.read_lifetimes(bounds)) == "3+ 1..2.5"
    assert ss.read_lifetimes(pd.Series([0.1, 1.234, 1e-7], dtype="float32")).failures.tolist() == [1e-7, 0.1, 1.234]
    assert shown(ss.read_lifetimes({"failures": [120, 340, 410], "survivors": [500]})) == "120 340 410 500+"
    assert shown(ss.read_lifetimes([{"hours": 5, "status": "failed"}, {"hours": 3, "status": "ok"}])) == "5 3+"


def test_a_missing_time_in_a_series_is_reported():
    with pytest.warns(ss.SurvsigWarning, match="line 2: no time"):
        assert shown(ss.read_lifetimes(pd.Series([5, None, 3]))) == "3 5"


def test_an_index_counts_as_a_column():
    frame = pd.read_csv(io.StringIO(TRUCKS.replace("|", "\n")))
    assert "running totals" in question(lambda: ss.read_lifetimes(frame.set_index("Truck")))
    assert shown(ss.read_lifetimes(frame[frame.Hours < 1200].drop(columns="Truck"))) == "900 1100"
    assert shown(ss.read_lifetimes(pd.Series([5, 5, 3], name="hours").value_counts())) == "3 5*2"
    unnamed = pd.Series([5, 5, 3]).value_counts()
    assert "in 'index', say so with time=" in question(lambda: ss.read_lifetimes(unnamed))
    assert shown(ss.read_lifetimes(unnamed, time="index")) == "3 5*2"


def test_what_was_read_reads_again(write):
    data = ss.Lifetimes.from_intervals([0, 1, 2, 3], [1, 2, 2, None], [2, 3, 4, 5])
    assert shown(ss.read_lifetimes(data.to_frame())) == shown(data)


@pytest.mark.parametrize(
    ("content", "options", "shape", "scale"),
    [
        (TRUCKS, {"gaps": "Truck"}, 12.45, 1022),
        (
            "Specimen,N,Result|101,84200,failed|104,121500,failed|105,97300,failed|109,156800,failed"
            "|112,2000000,runout",
            {}, 0.594, 486_917,
        ),
    ],
)  # fmt: skip
def test_fits_agree_with_scipy(write, content, options, shape, scale):
    data = ss.read_lifetimes(write("a.csv", content.replace("|", "\n")), **options)
    peer = stats.weibull_min.fit(stats.CensoredData(data.failures, right=data.censored), floc=0)
    assert peer[::2] == pytest.approx((shape, scale), rel=1e-3)
    assert ss.fit(data).parameters == pytest.approx({"c": shape, "scale": scale}, rel=1e-3)
