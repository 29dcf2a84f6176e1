"""Every kind of table, however it was saved, reads as the clean file does."""

import contextlib
import datetime
import io
import zipfile

import numpy as np
import pytest

import survsig as ss
from survsig.cli import main
from tests.io.spellings import DOUBTFUL_SPELLINGS, SPELLINGS, text, workbook
from tests.published import six_components

LINKS = [["From", "TO", "km"], ["s", "Köln", 1.5], ["Köln", 7, 2.25], [7, "t", 10], ["s", 7, 0.5]]
TYPES = [["Component", "TYPE"], ["Köln", "hub"], [7, "relay"]]
LIVES = [
    ["Hours", "STATUS", "Count"],
    [12.5, "Failed", 1],
    [30, "censored", 4],
    [7.25, "FAILED", 2],
    [1200, "Suspended", 9],
]
SIGNATURE = [["pump", "valve", "probability"], [0, 0, 0], [0, 1, 0], [1, 0, 0], [1, 1, 0.5], [2, 0, 1], [2, 1, 1]]


@pytest.fixture(params=[*SPELLINGS, *DOUBTFUL_SPELLINGS])
def saved(request, write):
    is_doubtful = request.param in DOUBTFUL_SPELLINGS
    name = "table.xlsx" if "xlsx" in request.param else "table.csv"
    with pytest.warns(ss.SurvsigWarning) if is_doubtful else contextlib.nullcontext():
        yield lambda rows: write(name, (SPELLINGS | DOUBTFUL_SPELLINGS)[request.param](rows))


def test_links(saved):
    assert ss.read_system(saved(LINKS), failing="links").components == ("s--Köln", "Köln--7", "7--t", "s--7")


def test_types(saved, write):
    system = ss.read_system(write("links.csv", text(LINKS)), types=saved(TYPES))
    assert system.types == {"hub": ("Köln",), "relay": ("7",)}


def test_lifetimes(saved):
    data = ss.read_lifetimes(saved(LIVES))
    assert (data.failures.tolist(), data.censored.tolist()) == ([7.25, 7.25, 12.5], [30] * 4 + [1200] * 9)


def test_one_column_of_lifetimes(saved):
    data = ss.read_lifetimes(saved([["Life in hours"], [17.88], [33], [41.5], [2], [108.25]]))
    assert (data.failures.tolist(), len(data)) == ([2, 17.88, 33, 41.5, 108.25], 5)


def test_signatures(saved):
    signature = ss.read_signature(saved(SIGNATURE))
    assert (signature.types, signature.values.tolist()) == (("pump", "valve"), [[0, 0], [0, 0.5], [1, 1]])


def test_a_signature_without_a_header(write):
    path = write("table.csv", text(SIGNATURE[1:]))
    assert ss.read_signature(path, types=["pump", "valve"]).values[1, 1] == 0.5
    with pytest.raises(ss.InputError, match="name its first 2 columns with types="):
        ss.read_signature(path)


@pytest.mark.parametrize(
    "flags", [[], ["--fractions"], ["--method", "sample", "--seed", "1"], ["--method", "bounds", "--width", "1"]]
)
def test_what_the_command_writes_reads_back(write, tmp_path, flags):
    network = write("a.formula", "s -- 1 -- 2:3 -- 4 -- 5:6 -- t, 2 -- 5, 3 -- 6")
    types = write("types.csv", text([["component", "type"], *([n, "=1+1" if n % 2 else "@b"] for n in range(1, 7))]))
    for name in ("out.csv", "out.json"):
        assert (
            main(["signature", str(network), "--types", str(types), "--failure", *flags, "-o", str(tmp_path / name)])
            == 0
        )
    assert (tmp_path / "out.csv").read_text().startswith("'=1+1,'@b,")
    tabled, saved = (ss.read_signature(tmp_path / name) for name in ("out.csv", "out.json"))
    assert tabled.types == saved.types == ("=1+1", "@b")
    assert np.allclose([tabled.lower, tabled.upper], [saved.lower, saved.upper], rtol=2e-14, atol=0)


def test_sheets_are_chosen_by_name(write):
    path = write("plant.xlsx", workbook(Links=LINKS, Types=TYPES, Lives=LIVES))
    assert list(ss.read_system(path, types=path, sheet="links", types_sheet="Types").types) == ["hub", "relay"]
    assert len(ss.read_lifetimes(path, sheet="Lives")) == 16
    with pytest.raises(ss.InputError, match="sheets 'Links', 'Types', 'Lives': choose one with sheet="):
        ss.read_lifetimes(path)
    with pytest.raises(ss.InputError, match="did you mean 'Lives'"):
        ss.read_lifetimes(path, sheet="Live")


def rewritten(content, old, new):
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    assert any(old in source.read(name) for name in source.namelist())
    with zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new))
    return result.getvalue()


def test_workbooks_that_would_lose_or_change_a_value(write):
    short = rewritten(workbook(data=LIVES), b'ref="A1:C5"', b'ref="A1:B2"')
    assert len(ss.read_lifetimes(write("a.xlsx", short))) == 16
    assert ss.read_lifetimes(write("a.xlsx", workbook(data=[["t"], [1.234], ["2,5"]]))).failures.tolist() == [
        1.234,
        2.5,
    ]
    for content, message in [
        (workbook(data=[["hours"], [3], ["=A2*2"]]), "row 3 has a formula with no result"),
        (workbook(data=[["hours"], [3], [4], [datetime.date(2020, 5, 1)]]), "line 4 has '2020-05-01"),
        (rewritten(workbook(data=LIVES), b"<worksheet", b'<!DOCTYPE a [<!ENTITY e "x">]><worksheet'), "XML entities"),
        (b"\xd0\xcf\x11\xe0" + bytes(100), "old or a password-protected"),
    ]:
        with pytest.raises(ss.InputError, match=message):
            ss.read_lifetimes(write("a.xlsx", content))


def test_a_saved_signature_is_read_too(tmp_path):
    ss.survival_signature(six_components()).save(tmp_path / "saved")
    assert str(ss.read_signature(tmp_path / "saved").fractions()[2, 2]) == "4/9"
