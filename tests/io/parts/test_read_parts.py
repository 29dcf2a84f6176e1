import numpy as np
import openpyxl
import pandas as pd
import pytest

import survsig as ss
from survsig.errors import InputError, SurvsigWarning

PAIR = ss.System.from_formula("s -- a:b -- t")
# Of a with 87,600 hours up and 12 down, in parallel with b with 43,800 and 24.
DOWN = 12 / 87_612 * 24 / 43_824
PLAIN = "Tag,MTBF (h),MTTR (h)\na,87600,12\nb,43800,24\n"


@pytest.fixture
def read(tmp_path):
    def read(text, system=PAIR, **options):
        (path := tmp_path / "parts.csv").write_text(text, encoding="utf-8")
        return ss.read_parts(path, system, **options)

    return read


def unavailability(parts):
    summary = ss.availability(parts).summary().set_index("quantity")
    return tuple(summary.loc["Unavailability", ["lower", "upper"]])


def failure(parts, time):
    return ss.reliability(parts, times=time).failure[0]


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        "Parts list\nRevision B\n\n" + PLAIN,
        "Tag;MTBF [years];MTTR [d]\na;10,0;0,5\nb;5;1\n",
        PLAIN.replace("\na,", "\n,hours,h\na,"),
        "Tag,MTBF,MTTR\n,years,h\na,10,12\nb,5,24\n",
        "Tag,Failure rate,MTTR\n-,1/yr,[h]\na,0.1,12\nb,0.2,24\n",
        "Tag,MTBF,MTTR\na,10 years,720 min\nb,43800h,1 d\n",
        "Tag,MTBF,Unit,MTTR,MTTR unit\na,10,yr,12,h\nb,43800,h,1,day\n",
        "Item,Tag No.,Description,Failures per year,Mean time to repair (MTTR) in hours\n1,a,Pump,.1,12\n2,b,Fan,.2,24",
        "Component,λ (%/yr),Repair rate (1/day),Qty\na,10,2,1\nb,20,1,\n",
        "name,mtbf_hours,mttr_h\nb,43800,24\na,87600,12\n",
        'Tag,MTBF (h),MTTR (h),Room\nHall A,,,\na,"87,600.0",12,1.01\nHall B,,,\nb,"43,800.0",24,1.02\n',
        "Tag,Length (m),Failure rate (per 100 km-year),MTTR (h)\na,500,20,12\nb,2000,10,24\n",
        "Tag,MTBF (kh),Failure rate (per year),MTTR (h)\na,87.6,,12\nb,,0.2,24\n",
    ],
)
def test_layouts_give_the_same_plant(read, text):
    parts = read(text, time_unit="hours")
    assert unavailability(parts) == pytest.approx((DOWN, DOWN), rel=1e-12, abs=0)
    up = ss.availability(parts).summary().set_index("quantity").loc["Mean time down", "lower"]
    assert up == pytest.approx(8)


@pytest.mark.parametrize(
    ("heading", "figure"),
    [
        ("FIT", 2000),
        ("Failure rate (FITs)", 2000),
        ("FPMH", 2),
        ("Failures per million hours", 2),
        ("Failure rate (per 10^6 h)", 2),
        ("Failure rate (/10⁶ h)", 2),
        ("Failure rate per 1,000,000 hrs", 2),
        ("Lambda (1E-6/h)", 2),
        ("λ [x10⁻⁹ h⁻¹]", 2000),
        ("λ (h-1)", "2e-6"),
        ("Failure rate (f/yr)", 0.01752),
        ("Failure rate (%/1000h)", 0.2),
        ("MTBF (x1000 h)", 500),
        ("MTTF (million hours)", 0.5),
    ],
)
def test_units_of_a_rate(heading, figure):
    parts = ss.read_parts({"Tag": ["a"], heading: [figure]}, time_unit="days")
    assert parts.models["a"].mean() == pytest.approx(500_000 / 24, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + ",100,1\n", "line 4 has nothing under 'Tag'"),
        (PLAIN + "a,100,1\n", "line 4 gives 'a' again, after line 2"),
        (PLAIN + "c,100,1\n", "line 4 has 'c', which is not in the system"),
        (PLAIN.replace("b,43800,24\n", ""), "no row for the component 'b'"),
        (PLAIN.replace("43800", "2.3e-5"), "line 3 .* a rate where a time belongs"),
        (PLAIN.replace("MTBF (h)", "MTBF (FIT)"), "line 2 .* a rate where a time belongs"),
        (PLAIN.replace("MTBF (h)", "Failure rate (h)"), "line 2 .* a time where a rate belongs"),
        (PLAIN.replace("MTBF (h)", "Failure rate (1/h)"), "line 2 .* where a rate belongs"),
        (PLAIN.replace("43800", "5 years"), "line 3 .* units are mixed"),
        (PLAIN.replace("MTBF (h)", "MTBF"), "line 2 .* with no unit"),
        (PLAIN.replace("MTBF (h)", "MTBF (yr)"), "units are mixed.*time_unit='hours'"),
        (PLAIN.replace(",24", ","), "line 3 has no figure under 'MTTR"),
        (PLAIN.replace("43800", ""), "line 3 has no figure under 'MTBF"),
        (PLAIN.replace("43800", "-"), "line 3 does not say how 'b' fails"),
        (PLAIN.replace(",24", ",n/a"), "line 3 has no figure under 'MTTR"),
        (PLAIN.replace("\na,", "\n,years,h\na,"), "units are mixed"),
        (PLAIN.replace("43800", "TBD"), "line 3 .* not a number"),
        (PLAIN.replace("43800", ">40000"), "line 3 .* not a number"),
        (PLAIN.replace("43800", "40000-50000"), "line 3"),
        (PLAIN.replace("43800", "0"), "line 3"),
        (PLAIN.replace(",24", ",-24"), "line 3 .* negative"),
        ("Tag,FIT\na,2000\nb,2e-6\n", "line 3 .* units may be mixed"),
        ("Tag,FIT,Qty\na,2000,1\nb,100,4\n", "line 3 has the quantity 4"),
        ("Tag,FIT,MTBF (h)\na,2000,500000\nb,100,\n", "line 2 gives its life twice"),
        ("Tag,FIT,Duty cycle\na,2000,0.5\nb,100,1\n", "'Duty cycle' .* not understood"),
        ("Tag,FIT,Number\na,2000,2\nb,100,2\n", "'Number' .* not understood"),
        ("Tag,FIT,Redundancy\na,2000,N+1\nb,100,N\n", "'Redundancy' .* not understood"),
        ("Tag,Probability\na,0.1\nb,0.1\n", "'Probability' .* not understood"),
        ("Tag,Failure rate (x 10^6 /h)\na,1\nb,2\n", "not understood"),
        ("Tag,Shape,Scale (h)\na,2,100\nb,2,100\n", "line 2 names no distribution"),
        ("Tag,Lambda DU (FIT)\na,200\nb,200\n", "line 2 has undetected failures, and no test"),
        ("Tag,FIT,Beta\na,200,10\nb,200,10\n", "line 2 .* put % in the heading"),
        ("Tag,FIT,Beta\na,200,0.1\nb,200,0.1\n", "line 2 has common_cause.* add a column 'Type'"),
        ("Tag,Type,FIT,Beta\na,x,200,0.1\nb,x,300,0.1\n", "line 3 differs from line 2"),
        ("Tag,Type,FIT,Beta\na,x,200,0.1\nb,X,200,0.1\n", "line 3 .* spell them alike"),
        ("Tag,Type,MTBF (h),MTTR (h),Crews\na,x,200,1,1\nb,x,200,1,-\n", "line 3 differs from line 2"),
        ("Room,FIT\nx,1\ny,2\n", "names the parts"),
    ],
)
def test_bad_sheets_name_their_row(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_advice_works(read):
    text = "Bez,MTBF (h),Reparatur,Duty\na,87600,12,1\nb,43800,24,2\nc,100,1,3\n"
    parts = read(text, columns={"Bez": "tag", "Reparatur": "MTTR (h)"}, ignore="Duty", skip_others=True)
    assert unavailability(parts)[0] == pytest.approx(DOWN, rel=1e-12, abs=0)
    assert parts.time_unit == "hours"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Tag,MTBF,MTTR\na,1000,1\nb,1000,1\n", "no unit is given for 'MTBF', 'MTTR'"),
        ("Tag,MTBF (h),MTTR (h)\na,30,1000\nb,1000,1\n", "line 2 has an MTTR above its MTBF"),
        ("Tag,FIT,Notes\na,1,2 off\nb,1,\n", "line 2 says '2 off'"),
        (PLAIN + "Generators are in days,,\n", "line 4 says"),
        ("Tag,FIT,Notes\na,1,\nb,1,out of service\n", "'Notes' may mark parts as out of service"),
        ("Tag,Type,FIT,Beta\na,x,200,0.1\nb,y,200,-\n", "line 2 has common_cause, which has no effect"),
    ],
)
def test_doubts_are_warnings(read, text, message):
    with pytest.warns(SurvsigWarning, match=message):
        read(text, time_unit="hours")


def test_workbooks_and_frames(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Parts list"], [], ["Tag", "MTBF", "MTTR", "Type", "CCF"], ["a", 10, 12], ["b", 5, 24]]:
        book.active.append(row)
    for row in (4, 5):
        book.active.cell(row, 2).number_format = '0 "years"'
        book.active.cell(row, 3).number_format = '0.0 "h"'
    book.save(tmp_path / "parts.xlsx")
    frame = pd.DataFrame({"MTBF (h)": [87600, 43800.0], "MTTR (h)": [12, 24]}, index=["a", "b"])
    for source in (tmp_path / "parts.xlsx", frame, frame.rename_axis("Tag")):
        assert unavailability(ss.read_parts(source, PAIR, time_unit="years"))[0] == pytest.approx(
            DOWN, rel=1e-12, abs=0
        )


def test_ranges_give_bounds(read):
    parts = read(PLAIN.replace(",24", ",24 to 48"))
    assert unavailability(parts) == pytest.approx((DOWN, 12 / 87_612 * 48 / 43_848), rel=1e-12, abs=0)


def test_lives_of_different_families(read):
    text = "Tag,Distribution,Beta,Eta (years),mu (days),sigma\na,Weibull,2,3,,\nb,lognormal,,,5,0.5\n"
    time = 24 * np.exp(5)
    assert failure(read(text, time_unit="hours"), time) == pytest.approx(-np.expm1(-((time / 26_280) ** 2)) / 2)


def test_rows_of_one_type_share_their_crew(read):
    parts = read("Tag,Type,MTBF (h),MTTR (h),Crews\na,pump,100,10,1\nb,pump,100,10,1\n")
    assert parts.types == parts.system.types == {"pump": ("a", "b")}
    assert unavailability(parts)[0] == pytest.approx(0.02 / (1 + 0.2 + 0.02))


def test_a_row_for_each_type(read):
    system = ss.System.from_formula("s -- a:b -- c -- t", types={"pump": ["a", "b"], "valve": "c"})
    text = "Type,Qty,PFD\npump,2,0.1\nvalve,1,1%\n"
    assert failure(read(text, system), 0) == pytest.approx(1 - 0.99 * 0.99)
    assert list(read(text, None).models) == ["pump", "valve"]
    with pytest.raises(InputError, match="line 2 has the quantity 3"):
        read(text.replace(",2,", ",3,"), system)


@pytest.mark.parametrize("split", ["λDD (FIT)\na,100,1,8,900", "DC (%)\na,100,1,8,90"])
def test_a_certificate_agrees_with_iec_61508(read, split):
    text = "Tag,λDU (FIT),Proof test interval (years),MTTR (h)," + split
    parts = read(text, ss.System.from_blocks("a"), time_unit="hours")
    assert unavailability(parts)[0] == pytest.approx(1e-7 * (8760 / 2 + 8) + 9e-7 * 8, rel=1e-3)


def test_a_networks_own_columns(tmp_path):
    (path := tmp_path / "net.csv").write_text("from;to;km;MTBF (h);MTTR (h)\ns;t;1;87600;12\ns;t;2;43800;24,0\n")
    parts = ss.read_parts(ss.read_system(path, failing="links"))
    assert unavailability(parts)[0] == pytest.approx(DOWN, rel=1e-12, abs=0)


def test_spares_may_lie_in_a_store(read):
    text, alone = "Tag,MTBF (h),Spares\na,100,1", ss.System.from_blocks("a")
    with pytest.warns(SurvsigWarning, match="columns={'Spares': 'Standby units'}.*ignore='Spares'"):
        read(text, alone)
    assert failure(read(text, alone, columns={"Spares": "Standby units"}), 100) == pytest.approx(1 - 2 / np.e)
    assert failure(read(text, alone, ignore="Spares"), 100) == pytest.approx(1 - 1 / np.e)
