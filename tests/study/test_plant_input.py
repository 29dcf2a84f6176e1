"""Parts sheets, lengths, blocks, missions and dependence in study files."""

import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import survsig as ss
from survsig.errors import InputError, SurvsigWarning
from survsig.study.read import read_study

PAIR = '[system]\nblocks = ["parallel", "a", "b"]\n'
SHEET = PAIR + '[parts]\nfile = "parts.csv"\n'
LINE = '[system]\nfile = "net.csv"\nfailing = "links"\n'
NET = "from,to,km\ns,m,0.5\nm,t,3\n"
UNIT_RATE = '[models]\ncomponent = { distribution = "exponential", rate = 1 }\n'
MANUAL = Path(__file__).parents[2] / "docs" / "study-systems.md"
LIVES = [120, 340, 410, 560, 700, 820, 990, 1300]


@pytest.fixture
def study(tmp_path):
    def study(text, **files):
        for name, content in files.items():
            (tmp_path / f"{name}.csv").write_text(content)
        (path := tmp_path / "study.toml").write_text('version = 1\ntime_unit = "hours"\n' + text)
        return read_study(path)

    return study


def failure(study, time):
    return ss.reliability(study.structure, study.joint_models, time).failure[0]


def unavailability(study):
    summary = ss.availability(study.structure, study.joint_models).summary()
    return summary.set_index("quantity").loc["Unavailability", "lower"]


def test_models_complete_a_sheet(study):
    parts = "Tag,MTBF (years),MTTR (h)\na,1,\nb,2,20\n"
    found = study(SHEET + "[models]\ncomponent = { mttr = 10 }", parts=parts)
    assert unavailability(found) == pytest.approx(10 / 8770 * 20 / 17_540)


def test_a_dash_is_not_filled_in(study):
    found = study(SHEET + "[models]\ncomponent = { mttr = 1 }", parts="Tag,MTBF (h),MTTR (h)\na,99,\nb,1000,-\n")
    down = ss.availability(found.system, found.joint_models, 1000).failure[0]
    assert down == pytest.approx(0.01 * -np.expm1(-1))


def test_models_stand_for_a_missing_row(study):
    assert failure(study(SHEET + "[models]\nb = 0.75", parts="Tag,PFD\na,0.1\n"), 0) == pytest.approx(0.025)


@pytest.mark.parametrize(
    ("models", "rows", "message"),
    [
        ("a = { mttr = 5 }", "a,100,1\nb,100,1", "models.a.mttr is not used, as line 2 has its own"),
        ("component = { mttr = 5 }", "a,100,", "'b' has no row"),
        ("c = { mttr = 5 }", "a,100,1\nb,100,1", "a model for 'c', but no such type"),
        ("component = { crews = 1 }", "a,100,1\nb,200,1", "line 3 differs from line 2"),
        ("component = { crew = 1 }", "a,100,1\nb,100,1", "parts.csv: line 2: .*did you mean 'crews'"),
        ("", "a,100,1\nb,100,1\nc,100,1", r"parts.csv: line 4 .* skip_others = true under \[parts\]"),
    ],
)
def test_models_that_do_not_fit_the_sheet(study, models, rows, message):
    with pytest.raises(InputError, match=message):
        study(f"{SHEET}[models]\n{models}", parts=f"Tag,MTBF (h),MTTR (h)\n{rows}")


def test_advice_can_be_pasted_into_the_study(study):
    parts = "Tag,Ausfall\na,0.1\nb,0.2\n"
    with pytest.raises(InputError, match=r"columns = \{ 'Ausfall' = '...' \} under \[parts\]"):
        study(SHEET, parts=parts)
    assert failure(study(SHEET + "columns = { 'Ausfall' = 'PFD' }", parts=parts), 0) == pytest.approx(0.02)


def test_a_network_gives_its_own_models(study):
    net = "from,to,km,Failure rate (per km-year)\ns,m,0.5,0.2\nm,t,3,0.1\n"
    assert failure(study(LINE, net=net), 8760) == pytest.approx(-np.expm1(-0.4))
    repaired = study(LINE + "[parts]\n[models]\ncomponent = { mttr = 876 }", net=net)
    assert unavailability(repaired) == pytest.approx(1 - 1 / 1.01 / 1.03)


@pytest.mark.parametrize(
    ("model", "survival"),
    [
        ('distribution = "exponential", rate = 0.001', np.exp(-0.1)),
        ('distribution = "exponential", mean = 1000', np.exp(-0.1)),
        ('distribution = "weibull", shape = 2, scale = 500', np.exp(-0.04)),
        ('distribution = "lognormal", sigma = 1, median = 300', stats.lognorm(1, scale=300).sf(100)),
        ("probability = 0.9", 0.9),
    ],
)
def test_a_hazard_grows_with_the_length(study, model, survival):
    found = study(f'{LINE}[models]\ncomponent = {{ {model}, per = "km" }}', net=NET)
    assert failure(found, 100) == pytest.approx(1 - survival**3.5, rel=1e-12)


def test_a_multiplied_hazard_has_a_density_and_a_far_tail(study):
    text = LINE + '[models]\ncomponent = { distribution = "weibull", shape = 2, scale = 10, per = "km" }'
    found = study(text, net="from,to,km\ns,t,0.0001\n")
    times = np.array([10, 1000, 3000.0])
    curve = ss.reliability(found.system, found.joint_models, times)
    assert curve.sf == pytest.approx(stats.weibull_min(2, scale=1000).sf(times), rel=1e-6)
    assert found.joint_models["component"]._density(times) == pytest.approx(
        stats.weibull_min(2, scale=1000).pdf(times), rel=1e-2
    )


def test_an_mtbf_for_each_kilometre(study):
    found = study(LINE + '[models]\ncomponent = { mtbf = 1000, per = "km", mttr = 10 }', net=NET)
    assert list(found.system.types) == ["s--m", "m--t"]
    assert unavailability(found) == pytest.approx(1 - 1 / 1.005 / 1.03)


def test_columns_that_models_overrule_are_questioned(study):
    net = "from,to,MTTR (h)\ns,t,50\n"
    models = "[models]\ncomponent = { mtbf = 99, mttr = 1 }"
    with pytest.warns(SurvsigWarning, match="column 'MTTR .h.' is not used"):
        study(LINE + models, net=net)
    assert unavailability(study(f"{LINE}ignore = ['MTTR (h)']\n{models}")) == pytest.approx(0.01)


def test_only_a_fit_serves_parts_that_differ(study):
    text = SHEET + '[models]\ncomponent = { inference = "npi", data = "lives.csv" }'
    with pytest.raises(InputError, match="components of 'component' differ"):
        study(text, parts="Tag,Type\na,x\nb,y\n")


def test_lengths_from_a_sheet(study):
    text = SHEET + '[models]\ncomponent = { mtbf = 1000, mttr = 10, per = "Length" }'
    assert unavailability(study(text, parts="Tag,Length\nb,1\na,4\n")) == pytest.approx(10 / 1010 * 10 / 260)


def test_lengths_keep_the_tables_way_of_writing_numbers(study):
    text = LINE + '[models]\ncomponent = { mtbf = 1000, per = "km", mttr = 10 }'
    assert unavailability(study(text, net="from;to;km\ns;t;1,125\n")) == pytest.approx(1 - 1 / 1.01125)
    for net, message in {
        "from;to;km\ns;t;1.125\n": "decimals or thousands",
        NET.replace("0.5", ""): "'s--m' has '' under 'km'",
        NET.replace("km", "miles"): "no such column",
    }.items():
        with pytest.raises(InputError, match=message):
            study(text, net=net)


def test_lengths_share_one_fit_and_its_error(study):
    text = LINE + '[models.component]\ninference = "fit"\nfamily = "weibull"\nper = "km"\ndata = "lives.csv"'
    found = study(text, net=NET, lives="hours,status\n" + "".join(f"{life},failed\n" for life in LIVES))
    one = ss.reliability(ss.System.from_blocks("a"), ss.fit(LIVES, "weibull"), 200).confidence_band()
    line = ss.reliability(found.system, found.joint_models, 200).confidence_band()
    assert [line.lower[0], line.upper[0]] == pytest.approx([one.lower[0] ** 3.5, one.upper[0] ** 3.5], rel=1e-9)
    with pytest.raises(InputError, match="per, a fitted life and a model built on it"):
        study(text + "\nmttr = 5")


@pytest.mark.parametrize("service", ["mttr = 20", "test_interval = 50", "spares = 1", "common_cause = 0.1"])
def test_any_life_for_each_kilometre_can_be_in_service(study, service):
    text = f'{LINE}[models]\ncomponent = {{ {service}, distribution = "weibull", shape = 2, '
    found = [study(text + rest, net="from,to,km\ns,t,4\n") for rest in ('scale = 400, per = "km" }', "scale = 200 }")]
    scaled, direct = (ss.availability(own.system, own.joint_models, [130, 420]).failure for own in found)
    assert scaled == pytest.approx(direct, rel=1e-6)


def test_named_blocks_and_votes(study):
    text = '[system.blocks]\nvote = ["2oo3", "a", "b", 3]\nall = ["series", "vote", ["parallel", "d", "e"]]\n'
    assert failure(study(text + "[models]\ncomponent = 0.9"), 0) == pytest.approx(1 - 0.972 * 0.99)


@pytest.mark.parametrize(
    ("blocks", "message"),
    [
        ('["2oo3", "a", "b"]', "'2oo3' block of 2"),
        ('["2oo3", "a", "b", "a"]', "'2oo3' block of 2"),
        ('["and", "a", "b"]', "begin a block with"),
        ('{ x = ["series", "y"], y = ["series", "x"] }', "parts of themselves"),
        ('{ x = ["series", "a"], y = ["series", "b"] }', "one block that holds all"),
    ],
)
def test_bad_blocks(study, blocks, message):
    with pytest.raises(InputError, match=message):
        study(f"[system]\nblocks = {blocks}\n[models]\ncomponent = 0.9")


MISSION = """
[[system.phases]]
name = "out"
duration = 1
blocks = ["series", "a"]
idle = { component = 0 }
[[system.phases]]
duration = 2
formula = "s -- a:b -- t"
ageing = { component = 0.5 }
"""


def test_a_mission(study):
    assert failure(study(MISSION + UNIT_RATE), 3) == pytest.approx(1 - np.exp(-1) * (1 - np.expm1(-1) ** 2))


def test_a_mission_from_a_sheet(study):
    found = study(MISSION + '[parts]\nfile = "parts.csv"', parts="Tag,Rate (1/h)\na,0.1\nb,0.2\n")
    assert failure(found, 3) == pytest.approx(1 - np.exp(-0.1) * (1 - np.expm1(-0.1) * np.expm1(-0.2)))


def test_alpha_factors(study):
    text = '[models]\ncomponent = { distribution = "exponential", rate = 1, alpha_factors = [0.9, 0.1] }'
    common = 0.2 / 1.1
    assert failure(study(PAIR + text), 1) == pytest.approx(1 - np.exp(-common) * (1 - np.expm1(common - 1) ** 2))


def test_a_frailty_and_a_copula(study):
    assert failure(study(PAIR + UNIT_RATE + "[frailty]\nvariance = 1"), 1) == pytest.approx(1 - 2 / 2 + 1 / 3)
    joined = study(PAIR + UNIT_RATE + '[[copula]]\nfamily = "clayton"\nparameter = 2\ntypes = "component"')
    assert failure(joined, 1) == pytest.approx((2 / np.expm1(-1) ** 2 - 1) ** -0.5)


def test_a_crew_for_parts_that_differ(study):
    parts = "Tag,Type,MTBF (h),MTTR (h)\na,pump,100,10\nb,pump,200,10\n"
    found = study(SHEET + '[crews]\ncount = 1\ntypes = ["pump"]', parts=parts)
    both = 2 * 0.1 * 0.05
    assert unavailability(found) == pytest.approx(both / (1 + 0.1 + 0.05 + both))
    for keys, message in {
        'types = ["pumps"]': "did you mean 'pump'",
        'types = ["pump"]\nqueue = "priority"': "list them one by one",
    }.items():
        with pytest.raises(InputError, match=message):
            study(f"{SHEET}[crews]\ncount = 1\n{keys}", parts=parts)


@pytest.mark.parametrize("example", re.findall(r"(?s)```toml\n(.*?)```", MANUAL.read_text(encoding="utf-8")))
def test_the_manuals_studies_run(tmp_path, example):
    (path := tmp_path / "study.toml").write_text(f'version = 1\ntime_unit = "hours"\n{example}')
    result = ss.run_study(path)
    study = read_study(path)
    function = ss.availability if "[crews]" in example else ss.reliability
    assert result.curve.lower == pytest.approx(function(study.structure, study.joint_models, result.curve.times).lower)
    assert not result.warnings


def test_a_mission_is_drawn_phase_by_phase(study):
    ax = study(MISSION + UNIT_RATE).system.plot(Figure().subplots())
    assert [own.get_title("left") for own in ax.child_axes] == ["Phase out, duration 1", "Phase 2, duration 2"]
