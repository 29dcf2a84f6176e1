import io
import json
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import survsig as ss
from tests.published import grid, six_components

Signature = ss.SurvivalSignature
VERSION_1 = Path(__file__).parents[1] / "fixtures" / "signature-version-1.json"


@pytest.fixture(scope="module")
def six():
    return ss.survival_signature(six_components())


@pytest.fixture(scope="module")
def reliable():
    """Failure probabilities down to 1e-23, and counts past 2 ** 53."""
    return ss.survival_signature(ss.System.from_blocks(ss.series(ss.parallel(range(40)), ss.parallel(range(40, 80)))))


def assert_same(one, other):
    assert (one.types, one.sizes, one.is_monotone) == (other.types, other.sizes, other.is_monotone)
    assert_allclose([one.values, one.failure], [other.values, other.failure], rtol=1e-14)
    assert one.fractions().tolist() == other.fractions().tolist()


def test_results_cannot_be_changed_in_place(six):
    for array in (six.values, six.failure, six.counts()):
        with pytest.raises(ValueError, match="read-only"):
            array[0, 0] = 1


def test_a_table_comes_back_through_csv_in_any_order(six):
    text = six.to_frame().sample(frac=1, random_state=0).to_csv(float_format="%.15g")
    assert_same(Signature.from_frame(pd.read_csv(io.StringIO(text))), six)


def test_a_large_table_keeps_its_small_failure_probabilities_or_warns(reliable):
    assert_same(Signature.from_frame(reliable.to_frame(fractions=True).astype(str)), reliable)
    assert_array_equal(Signature.from_frame(reliable.to_frame(failure=True)).failure, reliable.failure)
    with pytest.warns(ss.SurvsigWarning, match="failure=True"):
        Signature.from_frame(reliable.to_frame())


def test_rounded_floats_are_not_passed_off_as_exact():
    for values in ([0, 0.3333, 1, 1], [0, 1e-20, 1, 1], [0, 0, 1, 1 - 1e-15]):
        signature = Signature("a", values)
        assert signature.values.tolist() == values
        with pytest.raises(ss.InputError, match="known only as floats"):
            signature.fractions()
    assert Signature("a", [0.0, 1.0], failure=[1, 1e-30]).failure[1] == 1e-30


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda table: table.drop(5), "no row for pump=1, valve=1"),
        (lambda table: table.drop(15), "no row for pump=3, valve=3"),
        (lambda table: pd.concat([table, table.loc[[6]]]), "two rows for pump=1, valve=2"),
        (lambda table: table.replace({"pump": {3: 2.5}}), "column 'pump' has 2.5 in row 12"),
        (lambda table: table.assign(Probability=table.Probability * 100), r"11.1.* at \[1, 2\]"),
        (lambda table: table.assign(Probability=np.nan), r"nan at \[0, 0\]"),
        (lambda table: table.assign(Probability="1/0"), "numbers or fractions"),
        (lambda table: table.assign(FailureProbability=0.5), "do not sum to 1"),
        (lambda table: table.rename(columns={"Probability": "p"}), "a column 'Probability'"),
        (lambda table: table.to_numpy(), "give a pandas DataFrame"),
    ],
)
def test_bad_tables(six, damage, message):
    with pytest.raises(ss.InputError, match=message):
        Signature.from_frame(damage(six.to_frame()))


def test_a_type_cannot_take_the_name_of_the_last_column():
    with pytest.raises(ss.InputError, match="give the type another name"):
        Signature(["Probability"], [0, 1]).to_frame()


def test_saved_signatures_come_back_whole(six, reliable, tmp_path):
    either = ss.System.from_function(lambda state: state["a"] and not state["ä"], ["a", "ä"], {"ü": ["a", "ä"]})
    mixture = Signature.from_samaniego([F(1, 7), F(6, 7)])
    for signature in (six, reliable, ss.survival_signature(either), ss.survival_signature(grid(6, 2)), mixture):
        signature.save(tmp_path / "saved.json")
        loaded = Signature.load(tmp_path / "saved.json")
        assert_same(loaded, signature)
        assert_array_equal([loaded.values, loaded.failure], [signature.values, signature.failure])
    reliable.save(tmp_path / "saved.json", exact=False)
    assert_array_equal(Signature.load(tmp_path / "saved.json").failure, reliable.failure)
    assert [path.name for path in tmp_path.iterdir()] == ["saved.json"]


def test_format_version_1_opens(six):
    assert_same(Signature.load(VERSION_1), six)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "format version is 99.*upgrade"),
        ({"format": "other"}, "not a saved signature"),
        ({"sizes": [3, 4]}, '"values" has 16 entries where 20 belong'),
        ({"sizes": [-5, -5]}, '"sizes" must give'),
        ({"types": ["a", "a"]}, "more than one type"),
        ({"values": [None] * 16}, '"values" must be a list of numbers'),
        ({"failure": [0.5] * 16}, "do not sum to 1"),
        ({"counts": ["1"] * 16}, "contradicts its value"),
        ({"counts": ["x"] * 16}, "'x', which is not a count"),
        ({"monotone": None}, "true or false"),
    ],
)
def test_damaged_files(write, change, message):
    with pytest.raises(ss.InputError, match=f"damaged.json: .*{message}"):
        Signature.load(write("damaged.json", json.dumps(json.loads(VERSION_1.read_text()) | change)))


def test_files_that_cannot_be_used(six, write, tmp_path):
    with pytest.raises(ss.InputError, match="it is not JSON"):
        Signature.load(write("cut.json", VERSION_1.read_text()[:100]))
    with pytest.raises(ss.InputError, match="cannot read"):
        Signature.load(tmp_path / "absent.json")
    with pytest.raises(ss.InputError, match="there is no folder"):
        six.save(tmp_path / "absent" / "six.json")
