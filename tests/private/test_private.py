import contextlib
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import survsig as ss
from survsig.cli import main
from tests import published

tenseal = pytest.importorskip("tenseal")

ELEVEN = "s -- 1 -- 2:4:5, 2 -- 3 -- t, 4:5 -- 6 -- t, s -- 7 -- 8 -- t, s -- 9 -- 10 -- 11 -- t, 7 -- 10 -- 8"
TYPES = {"T1": [1, 6, 11], "T2": [2, 3, 9], "T3": [4, 5, 10], "T4": [7, 8]}
SHAPES_AND_SCALES = {"T3": (1.2, 3), "T1": (1, 1.8), "T4": (3.2, 2.6), "T2": (2.2, 1.8)}
TIMES = [0, 0.1, 0.5, 1, 2, 3, 6]


def members(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.slow
def test_the_protocol_runs_as_separate_processes_on_the_eleven_components(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "survsig", "private", *map(str, arguments)]
        return subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, text=True).stdout

    signature = ss.survival_signature(ss.System.from_formula(ELEVEN, TYPES))
    signature.save(tmp_path / "signature.json")
    run("start", "signature.json", "--times", *TIMES, "--key", "key", "-o", "0")
    for turn, (kind, (shape, scale)) in enumerate(SHAPES_AND_SCALES.items()):
        model = f'version = 1\n[models.{kind}]\ndistribution = "weibull"\nshape = {shape}\nscale = {scale}\n'
        (tmp_path / "models.toml").write_text(model)
        advice = run("contribute", turn, "models.toml", "-o", turn + 1)
        assert ("The designer must not see it" in advice) == (turn < 3)
        (tmp_path / str(turn)).unlink()
    found = pd.read_csv(io.StringIO(run("finish", 4, "--key", "key")))
    models = {kind: stats.weibull_min(shape, scale=scale) for kind, (shape, scale) in SHAPES_AND_SCALES.items()}
    plain = ss.reliability(signature, models, TIMES)
    assert_allclose(found[["lower", "upper"]].T, [plain.sf] * 2, rtol=0, atol=1e-6)
    assert (found["lower"] <= plain.sf).all() and (found["failure_lower"] <= plain.failure).all()
    assert (found["upper"] >= plain.sf).all() and (found["failure_upper"] >= plain.failure).all()


MODELS = {"valve": ss.NPI([0.3, 0.7, 1.5, 4]), "pump": ss.BetaFactor(stats.expon(scale=2), 0.1)}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A whole run on the six components, with the files 0, 1 and 2 passed on."""
    folder = tmp_path_factory.mktemp("private")
    ss.private_start(published.six_components(), TIMES, key=folder / "key", output=folder / "0")
    assert ss.private_contribute(folder / "0", {"valve": MODELS["valve"]}, output=folder / "1") == ("pump",)
    assert ss.private_contribute(folder / "1", {"pump": MODELS["pump"]}, output=folder / "2") == ()
    return folder


def test_any_model_takes_part_and_one_manufacturer_may_have_several_types(folder, tmp_path):
    plain = ss.reliability(published.six_components(), MODELS, TIMES)
    ss.private_contribute(folder / "0", MODELS, output=tmp_path / "both")
    for path in (folder / "2", tmp_path / "both"):
        found = ss.private_finish(path, key=folder / "key")
        assert_allclose([found.lower, found.upper], [plain.lower, plain.upper], rtol=0, atol=1e-7)


def test_no_file_passed_on_holds_the_secret_key(folder):
    secret = members(folder / "key")["key"]
    assert tenseal.context_from(secret).is_private()
    pieces = [secret[start : start + 32] for start in range(1000, len(secret) - 1000, len(secret) // 20)]
    assert len(pieces) > 10 and all(piece in (folder / "key").read_bytes() for piece in pieces)
    for name in "012":
        content, raw = members(folder / name), (folder / name).read_bytes()
        assert not any(piece in raw for piece in pieces)
        assert set(json.loads(content.pop("description.json"))) == {
            "format",
            "version",
            "run",
            "times",
            "slots",
            "waiting",
        }
        public = tenseal.context_from(content.pop("key"))
        assert not public.has_secret_key()
        for ciphertext in content.values():  # all that is left
            with pytest.raises(ValueError, match="secret_key"):
                tenseal.ckks_vector_from(public, ciphertext).decrypt()
    if sys.platform != "win32":
        assert (folder / "key").stat().st_mode & 0o077 == 0


def test_the_parameters_have_128_bit_security():
    from tenseal import sealapi

    from survsig.private.cipher import Keys, parameters_for

    for depth in (1, 3, 4, 8):
        chosen = parameters_for(depth, 2000)
        data = Keys.new(chosen)._context.seal_context().data.key_context_data()
        assert data.total_coeff_modulus_bit_count() <= sealapi.CoeffModulus.MaxBitCount(
            chosen.degree, sealapi.SEC_LEVEL_TYPE.TC128
        )


def test_a_contribution_is_randomised(folder, tmp_path):
    ss.private_contribute(folder / "1", {"pump": MODELS["pump"]}, output=tmp_path / "again")
    assert members(tmp_path / "again")["0"] != members(folder / "2")["0"]


def test_files_of_another_run_or_with_damage_are_refused(folder, tmp_path):
    ss.private_start(ss.System.from_formula("s -- a -- t"), TIMES, key=tmp_path / "key", output=tmp_path / "0")
    with pytest.raises(ss.InputError, match="does not belong to the run"):
        ss.private_finish(folder / "2", key=tmp_path / "key")
    raw = bytearray((folder / "2").read_bytes())
    raw[-5000] ^= 1
    for content in (raw, raw[: len(raw) // 2], b"", b"text"):
        (tmp_path / "damaged").write_bytes(content)
        with pytest.raises(ss.InputError, match="is damaged"):
            ss.private_finish(tmp_path / "damaged", key=folder / "key")
    ss.private_contribute(tmp_path / "0", {"component": 0.9}, output=tmp_path / "1")
    description = json.loads(members(folder / "2")["description.json"])
    for changes, message in (
        ({"0": members(tmp_path / "1")["0"]}, "another key|does not decrypt"),
        ({"description.json": json.dumps(description | {"version": 2})}, "format version 2"),
    ):
        with zipfile.ZipFile(tmp_path / "mixed", "w") as archive:
            for name, content in (members(folder / "2") | changes).items():
                archive.writestr(name, content)
        with pytest.raises(ss.InputError, match=message):
            ss.private_finish(tmp_path / "mixed", key=folder / "key")


def test_imprecise_models_need_a_monotone_system(tmp_path):
    ss.private_start(ss.SurvivalSignature(["x"], [0, 1, 0]), 0, key=tmp_path / "key", output=tmp_path / "0")
    ss.private_contribute(tmp_path / "0", {"x": 0.9}, output=tmp_path / "1")
    assert ss.private_finish(tmp_path / "1", key=tmp_path / "key").lower[0] == pytest.approx(0.18, abs=1e-7)
    ss.private_contribute(tmp_path / "0", {"x": ss.PBox.between(0.1, 0.9)}, output=tmp_path / "1")
    with pytest.raises(ss.InputError, match="a repair can fail"):
        ss.private_finish(tmp_path / "1", key=tmp_path / "key")


WIDE = ss.SurvivalSignature(range(5), np.ones([10] * 5))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ss.private_finish("1", key="key"), "still waits for 'pump'"),
        (lambda: ss.private_finish("2", key="1"), "secret key is needed"),
        (lambda: ss.private_finish("none", key="key"), "cannot read none"),
        (lambda: ss.private_contribute("key", MODELS, output="out"), "is the designer's secret key"),
        (lambda: ss.private_contribute("1", MODELS, output="out"), "does not wait for the type 'valve'"),
        (lambda: ss.private_contribute("0", MODELS, output="0"), "would be overwritten"),
        (lambda: ss.private_contribute("0", MODELS, output="key"), "is a secret key"),
        (lambda: ss.private_contribute("0", {"pump": ss.PriorSet(strength=(1, 9))}, output="out"), "one strength"),
        (lambda: ss.private_start(published.six_components(), 1, key="key", output="out"), "never overwritten"),
        (lambda: ss.private_start(published.six_components(), 1, key="out", output="out"), "two names"),
        (lambda: ss.private_start(WIDE, 1, key="new", output="out"), "100,000 cells would take 157 GB"),
    ],
)
def test_bad_input_loses_nothing(folder, call, message):
    before = {path.name: path.stat().st_mtime_ns for path in folder.iterdir()}
    with contextlib.chdir(folder), pytest.raises(ss.InputError, match=message):
        call()
    assert {path.name: path.stat().st_mtime_ns for path in folder.iterdir()} == before


def test_a_bad_file_of_models_is_named(folder, write, capsys):
    models = write("models.toml", "version = 1\n[models.pump]\nprobability = 2\n")
    assert main(["private", "contribute", str(folder / "0"), str(models), "-o", str(models.parent / "out")]) == 2
    assert "models.toml: models.pump.probability is 2" in capsys.readouterr().err


def test_swapped_arguments_are_told_apart(folder, write, capsys):
    models = write("models.toml", "version = 1")
    assert main(["private", "contribute", str(models), str(folder / "0"), "-o", str(models.parent / "out")]) == 2
    assert str(models) in capsys.readouterr().err
    with pytest.raises(ss.InputError, match="not a text file"):
        ss.read_system(write("system.gml", bytes([0x81, 0xFF, 0, 0, 0, 0x90])))


def test_a_contributor_is_shown_the_times(folder, write, capsys):
    shown = "asks for 7 times: 0 0.1 0.5 1 2 3 6\n"
    models = write("models.toml", "version = 1\n[models.pump]\nprobability = 0.9\n")
    assert ss.private_times(folder / "1").tolist() == TIMES
    assert main(["private", "times", str(folder / "1")]) == 0
    assert shown in capsys.readouterr().out
    assert main(["private", "contribute", str(folder / "1"), str(models), "-o", str(models.parent / "out")]) == 0
    assert shown in capsys.readouterr().err
    ss.private_contribute(folder / "1", {"pump": 0.9}, output=models.parent / "out")
    assert shown in capsys.readouterr().err


@pytest.mark.parametrize(
    ("times", "shown"),
    [([0.07500000000000001, 0.1 + 0.2, 87600], "0.075 0.3 87600"), ([0.3, 0.1 + 0.2], "0.3 0.30000000000000004")],
)
def test_times_are_shown_as_people_write_them_while_they_stay_distinct(tmp_path, capsys, times, shown):
    signature = ss.survival_signature(ss.System.from_formula("s -- a -- t"))
    ss.private_start(signature, times, key=tmp_path / "key", output=tmp_path / "0")
    ss.private_contribute(tmp_path / "0", {"component": 0.9}, output=tmp_path / "1")
    assert f"times: {shown}\n" in capsys.readouterr().err


def test_the_curve_gives_test_data_away_as_the_docs_say(tmp_path):
    system, times = (
        ss.System.from_formula("s -- 1 -- 2:3 -- t", {"valve": 1, "pump": [2, 3]}),
        np.arange(0.25, 10, 0.25),
    )
    ss.private_start(system, times, key=tmp_path / "key", output=tmp_path / "0")
    models = {"pump": stats.weibull_min(2, scale=10), "valve": ss.NPI([3, 6, 7, 9])}
    ss.private_contribute(tmp_path / "0", models, output=tmp_path / "1")
    curve = ss.private_finish(tmp_path / "1", key=tmp_path / "key")
    assert times[1:][curve.upper[1:] < 0.9 * curve.upper[:-1]].tolist() == [3, 6, 7, 9]
