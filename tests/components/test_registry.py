"""A family or a model is registered once, and then serves studies and R."""

import re
import tomllib
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import r_bridge
import survsig as ss
from r_bridge.functions.models import model_from_r, model_to_r
from survsig.components.families.formulas import Weibull
from survsig.components.families.named import NamedFamily, Reciprocal, Spelling
from survsig.components.families.table import FAMILIES, register_family
from survsig.components.registry import MODELS, Kind, ModelEntry, Need, register_model
from survsig.study.models import read_model
from survsig.study.schema import Sources, StudyTable

TIMES = np.array([1.0, 4.0])
ONE = ss.System.from_formula("s -- a -- t")


@pytest.fixture(autouse=True)
def _restored_tables():
    before = dict(FAMILIES), dict(MODELS)
    yield
    for table, entries in zip((FAMILIES, MODELS), before, strict=True):
        table.clear()
        table.update(entries)


def read(keys):
    return read_model(StudyTable(tomllib.loads(f"pump = {{ {keys} }}"), "models"), "pump", Sources("study.toml"))


def in_r(name, **parameters):
    return model_from_r({"model": "componentModel", "name": name, "parameters": parameters})


def works(model):
    return ss.reliability(ONE, model, TIMES).sf


def test_a_new_family():
    spellings = (Spelling("shape", "c"), Spelling("scale", "scale"), Reciprocal("rate", "scale"))
    register_family(NamedFamily("pareto", "lomax", spellings))
    right = (1 + TIMES / 4) ** -3
    assert_allclose(works(read('distribution = "pareto", shape = 3, rate = 0.25').model), right)
    assert_allclose(works(in_r("pareto", shape=3, scale=4)), right)
    assert_allclose(works(model_from_r(dict(model_to_r(stats.lomax(3, scale=4)).entries))), right)
    prior = "{ between = [0.25, 0.2500001] }"
    learnt = read(f'inference = "posterior", family = "pareto", shape = 3, rate = {prior}, draws = 200')
    assert_allclose(works(learnt.model), right, rtol=1e-5)
    assert_allclose(ss.Prior("pareto", shape=3, rate=0.25)._probabilities(TIMES, {"shape": 3, "rate": 0.25})[1], right)
    with pytest.raises(ss.InputError, match="'pareto' cannot be fitted"):
        ss.fit([1, 2], "pareto")


def test_a_new_family_with_formulas_is_fitted():
    register_family(Weibull("rosin_rammler", "weibull_min", FAMILIES["weibull"].spellings))
    right = works(ss.fit([2, 3, 7], "weibull"))
    assert_allclose(works(read('inference = "fit", family = "rosin_rammler", failures = [2, 3, 7]').model), right)


def register_backups():
    def with_backups(life, backups):
        return stats.gamma(backups + 1, scale=life.mean())

    register_model(ModelEntry("spared", "Cold backups", with_backups, {"backups": Kind.WHOLE}, base=Need.REQUIRED))


def test_a_new_model_on_a_base():
    register_backups()
    right = np.exp(-TIMES / 2) * (1 + TIMES / 2)
    found = read('distribution = "exponential", mean = 2, backups = 1')
    assert found.description == "Exponential, mean 2, backups 1"
    for model in (found.model, in_r("spared", of=stats.expon(scale=2), backups=1.0), in_r("exp", rate=0.5, backups=1)):
        assert_allclose(works(model), right)
    assert isinstance(read('common_cause = 0.1, backups = 1, distribution = "exp", mean = 2').model, ss.BetaFactor)
    with pytest.raises(ss.InputError, match="needs exactly one of the keys 'distribution'"):
        read("backups = 1")


def test_a_new_model_of_data():
    def by_mean(data):
        return stats.expon(scale=np.mean(getattr(data, "failures", data)))

    register_model(ModelEntry("moments", "Method of moments", by_mean, {}, data=Need.REQUIRED))
    for model in (read('inference = "moments", failures = [1, 3]').model, in_r("moments", data=np.array([1, 3]))):
        assert_allclose(works(model), np.exp(-TIMES / 2))


def test_models_that_share_a_key_and_need_no_base():
    def entry(name, parameters, **more):
        register_model(ModelEntry(name, name, lambda base, **given: (name, base, given), parameters, **more))

    del MODELS["repaired"], MODELS["proof_tested"]  # these two show what they are given
    times = {"uptime": Kind.POSITIVE, "downtime": Kind.POSITIVE, "crews": Kind.WHOLE}
    entry("repaired", times, optional=("uptime", "crews"), chosen_by=("uptime", "downtime"), base=Need.OPTIONAL)
    entry("tested", {"interval": Kind.POSITIVE, "downtime": Kind.POSITIVE}, optional=("downtime",), base=Need.REQUIRED)
    assert read("uptime = 9, downtime = 2").model == in_r("repaired", uptime=9, downtime=2)
    assert read("uptime = 9, downtime = 2").model == ("repaired", None, {"uptime": 9, "downtime": 2})
    assert read("probability = 1, downtime = 2").model == ("repaired", 1, {"downtime": 2})
    assert read("probability = 1, downtime = 2, interval = 5").model == ("tested", 1, {"interval": 5, "downtime": 2})
    assert in_r("tested", of=1, downtime=2, interval=5) == ("tested", 1, {"interval": 5, "downtime": 2})
    for keys, message in [
        ("uptime = 9", "'models.pump.downtime' is missing"),
        ("uptiem = 9", "did you mean 'uptime'"),
        ("probability = 1, crews = 2", "crews goes with uptime or downtime"),
        (
            "probability = 1, uptime = 9, downtime = 2, interval = 5",
            "downtime could belong to 'repaired' or to 'tested'",
        ),
    ]:
        with pytest.raises(ss.InputError, match=message):
            read(keys)


KINDS = {
    Kind.NUMBER: ("-2", -2.0, -2.0),
    Kind.POSITIVE: ("2", 2, 2.0),
    Kind.WHOLE: ("2", 2.0, 2),
    Kind.FLAG: ("true", True, True),
    Kind.TEXT: ('"cold"', "cold", "cold"),
    Kind.NUMBERS: ("[1, 2, 3]", np.array([1, 2, 3]), [1, 2, 3]),
    Kind.PROBABILITY: ("0.5", 0.5, 0.5),
    Kind.RANGE: ("[-1, 2]", np.array([-1, 2]), (-1, 2)),
    Kind.POSITIVE_RANGE: ("2", 2, (2, 2)),
    Kind.PROBABILITY_RANGE: ("[0.25, 0.5]", np.array([0.25, 0.5]), (0.25, 0.5)),
    Kind.OVER_TIME: ("2", 2, 2),
    Kind.RANGE_OVER_TIME: ("[1, 2]", np.array([1, 2]), (1, 2)),
    Kind.MODEL: ("{ failure_probability = 0.5 }", in_r("probability", probability=0.5), 0.5),
    Kind.SEED: ("3", 3.0, 3),
}


@pytest.mark.parametrize("kind", [kind for kind in Kind if not kind.name.startswith("FAMILY")])
def test_each_kind_is_read_alike_and_checked(kind):
    text, from_r, right = KINDS[kind]
    register_model(ModelEntry("echo", "Echo", lambda own: own, {"own": kind}))
    assert read(f"own = {text}").model == in_r("echo", own=from_r) == right
    with pytest.raises(ss.InputError, match=r"models\.pump\.own"):
        read("own = nan")
    with pytest.raises(ss.InputError, match="own"):
        in_r("echo", own=np.nan)
    with pytest.raises(ss.InputError, match="own is NULL"):
        in_r("echo", own=None)


@pytest.mark.parametrize(
    ("keys", "right"),
    [
        ('"loglogistic", shape = 2, scale = 3', 1 / (1 + (TIMES / 3) ** 2)),
        ('"gompertz", shape = 0.1, scale = 3', np.exp(-0.1 * np.expm1(TIMES / 3))),
        ('"logistic", location = 16, scale = 2', 1 / (1 + np.exp((TIMES - 16) / 2))),
        ('"normal", mean = 8, sd = 2', stats.norm.sf((TIMES - 8) / 2)),
        ('"lognormal", median = 4, sigma = 2', stats.norm.sf(np.log(TIMES / 4) / 2)),
        ('"Exponential", mean = 2, shift = 1', np.exp(-(TIMES - 1) / 2)),
    ],
)
def test_the_families_of_a_study(keys, right):
    assert_allclose(works(read(f"distribution = {keys}").model), right)


def test_a_prior_on_a_rate_gives_the_conjugate_posterior():
    prior = '{ distribution = "gamma", shape = 2, rate = 5 }'
    found = read(f'inference = "posterior", family = "exponential", rate = {prior}, failures = [1, 4]').model
    assert_allclose(works(found), (1 + TIMES / 10) ** -4, atol=0.01)
    same = in_r("posterior", family="exp", rate=stats.gamma(2, scale=0.2), data=np.array([1, 4]))
    assert_allclose(works(same), works(found))


def test_a_prior_between_two_logarithms_is_that_between_the_medians():
    text = 'inference = "posterior", family = "lognormal", sigma = 1, failures = [1, 4], draws = 500, '
    of_median = read(text + f"median = {{ between = [{np.exp(-1)}, {np.exp(2)}] }}").model
    assert_allclose(works(read(text + "mu = { between = [-1, 2] }").model), works(of_median), rtol=1e-6)


def test_a_named_family_of_masked_lifetimes_is_scipys():
    shape = stats.uniform(1, 2)
    priors = ss.Prior("gamma", shape=shape, rate=4), ss.Prior(stats.gamma, a=shape, scale=0.25)
    named, scipys = (ss.infer_masked([0.2, 0.3, 0.5], [1, 0], prior, draws=400, rng=0) for prior in priors)
    assert_allclose(named.draws["shape"], scipys.draws["a"])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('distribution = "lognormal", mean = 9, sigma = 1', "mean is not known for the lognormal: give 'sigma', and"),
        ('distribution = "weibul"', "did you mean 'weibull'"),
        ('distribution = "weibull", shape = 2', "'models.pump.scale' is missing"),
        ('distribution = "gamma", shape = 2, rate = 1, scale = 1', "exactly one of the keys 'rate', 'scale'"),
        ('distribution = "lognormal", mu = 5000, sigma = 1', "mu is 5000: give the mean of the logarithm"),
        ('distribution = "normal", mean = 9, sd = 1, shift = 1', "'models.pump.shift' is not known"),
        ('distribution = "exp", rate = 1, probability = 1', "exactly one of the keys"),
        ("probability = 1, comon_cause = 0.1", "did you mean 'common_cause'"),
        ('inference = "posterior", family = "normal"', "allows negative lives"),
        (
            'inference = "posterior", family = "exp", mean = { distribution = "normal", mean = 9, sd = 4 }',
            "its prior allows negative values",
        ),
        (
            'inference = "posterior", family = "exp", mean = { distribution = "exp", mean = 9, common_cause = 0.1 }',
            "'models.pump.mean.common_cause' is not known",
        ),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(ss.InputError, match=message):
        read(keys)


@pytest.mark.parametrize(("name", "key"), [("fit", "own"), ("exp", "own"), ("own", "shape"), ("own", "common_cause")])
def test_an_entry_cannot_take_over_a_name_or_a_key(name, key):
    with pytest.raises(ValueError, match="is taken"):
        register_model(ModelEntry(name, "", dict, {key: Kind.NUMBER}))


def test_the_manual_and_the_help_page_name_every_entry():
    package = Path(r_bridge.__file__).parent
    manual = (package.parent / "docs" / "studies.md").read_text()
    help_page = (package / "rpackage" / "man" / "componentModel.Rd").read_text()
    assert [name for name in FAMILIES if f'`"{name}"`' not in manual] == []
    assert [name for name in MODELS if f'"{name}"' not in help_page] == []
    words = {key for entry in MODELS.values() for key in entry.parameters}
    words |= {name for name, entry in MODELS.items() if entry.data is not Need.NO}
    assert words - set(re.findall(r"\w+", manual)) == set()
