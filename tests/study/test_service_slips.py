"""What a study of plant in service says to its reader, and to one who slips."""

import pytest

import survsig as ss

PAIR = 'version = 1\ntime_unit = "hours"\n[system]\nformula = "s -- a:b -- t"\n'


@pytest.fixture
def run(write):
    return lambda model, **options: ss.run_study(
        write("study.toml", f"{PAIR}[models]\ncomponent = {{ {model} }}"), **options
    )


@pytest.mark.parametrize(
    ("slip", "advice", "mended"),
    [
        ("mtbf = 90", "add mttr or test_interval", "mtbf = 90, mttr = 10"),
        ("mtbf = 90", "write mean for mtbf", 'distribution = "exponential", mean = 90'),
        ("mtbf = 90, crews = 1", "add mttr", "mtbf = 90, crews = 1, mttr = 1"),
        ("probability = 0.99, mttr = 8", "give mtbf in its place", "mtbf = 800, mttr = 8"),
        (
            "mtbf = 9e3, test_interval = 70, crews = 1",
            "any wait for a crew",
            "mtbf = 9e3, test_interval = 70, mttr = 2",
        ),
        ("rate = 0.01, mttr = 8", '"exponential" and rate', 'distribution = "exponential", rate = 0.01, mttr = 8'),
        (
            'inference = "npi", failures = [100, 200, 300], mttr = 8',
            'use inference = "fit"',
            'inference = "fit", family = "exponential", failures = [100, 200, 300], mttr = 8',
        ),
    ],
)
def test_the_advice_works(run, slip, advice, mended):
    with pytest.raises(ss.InputError, match=advice):
        run(slip)
    assert run(mended).curve.upper[0] == 1


@pytest.mark.parametrize("model", ["mtbf = 2e-5, mttr = 8", "mtbf = 5000, test_interval = 8760"])
def test_a_life_shorter_than_its_repair_or_test_is_questioned(run, model):
    with pytest.warns(ss.SurvsigWarning, match="is shorter than its"):
        assert len(run(model).warnings) == 1


def test_a_mission_has_no_repair(write):
    text = 'version = 1\n[[system.phases]]\nduration = 1\nblocks = ["parallel", "a", "b"]\n'
    with pytest.raises(ss.InputError, match="nothing is repaired or tested during a mission"):
        ss.run_study(write("study.toml", text + "[models]\ncomponent = { mtbf = 90, mttr = 1 }"))


def test_pfh_and_loose_bounds_are_named_only_where_they_apply(run, tmp_path):
    repaired = str(run("mtbf = 90, mttr = 10"))
    assert "PFH" not in repaired
    assert "loose" not in repaired
    tested = str(run("mtbf = 5e5, test_interval = 8760, first_test = [4380, 8760]", output=tmp_path / "out"))
    assert "PFH" in tested
    assert "or more (a loose bound" in tested
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "first test 4,380 and 8,760" in page
    assert "cannot be ranked one by one" in page


def test_the_report_shows_a_sheets_figures_plainly(write, tmp_path):
    write("parts.csv", "Tag,MTBF (h),MTTR (h)\na,6600000,8\nb,5000,4 to 12\n")
    ss.run_study(write("study.toml", PAIR + '[parts]\nfile = "parts.csv"'), output=tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "mtbf 6,600,000, mttr 8<" in page
    assert "mtbf 5,000, mttr 4 to 12<" in page
