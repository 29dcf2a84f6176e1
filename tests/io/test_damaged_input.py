"""Every parser gets its own samples, damaged at random, and may raise nothing but our own errors."""

import contextlib
import random
import re
import warnings
import zipfile
from io import BytesIO
from pathlib import Path

import pytest
from hypothesis import settings

import survsig as ss
from survsig.study.read import read_study
from tests.io.fault_trees.test_fault_trees import COOLING, GALILEO
from tests.io.networks.network_files import NETWORKS
from tests.io.spellings import text, workbook
from tests.io.tables.test_tables import LINKS, LIVES, SIGNATURE, TYPES

FIXTURES = Path(__file__).parents[1] / "fixtures"
INSERTS = [
    *(bytes([mark]) for mark in b"\"'()[]{}<>,;:=-+*/\\.# \n\t\0\xff%&0"), b"1e999", b"-1", b"nan", b"inf", b"9" * 5000,
    b"null", b"true", b"[]", b"{}", b'""', "é٣²".encode(), b"0.5", b"1/0", b"[" * 3000,
]  # fmt: skip
STUDY = """version = 1
[system]
formula = "s -- a -- b:c -- d -- t"
types = { a = ["a"], b = ["b"], c = ["c"], d = ["d"] }
[models]
a = { distribution = "weibull", shape = [1, 2], scale = 3 }
b = { inference = "prior_set", failures = [1, 2], censored = [3], strength = 4, mean = [{ from = 0, value = 0.5 }] }
c = { probability = [0.9, 0.99] }
d = { inference = "npi", data = { file = "lives.csv", time = "Hours", where = { Count = [1, 4] } } }
[times]
stop = 2
[requirement]
time = 1
probability = 0.9
[method]
name = "sample"
samples = 10
[analyses]
importance = ["birnbaum"]
cut_sets = 2
"""


def network(path):
    return ss.read_system(path, "all", "links")


SAMPLES = {
    **{name: (content, network) for name, content in NETWORKS.items()},
    "links.csv": (text(LINKS), network),
    "a.formula": ('s -- 1 -- "a b":3 -- t, 1 -- t', network),
    "types.csv": (text(TYPES), lambda path: ss.read_system(path.with_name("clean.csv"), types=path)),
    "lives.tsv": (text(LIVES, "\t"), ss.read_lifetimes),
    "column.csv": ("Life in hours\n1,5\n20\n3,25\n", ss.read_lifetimes),
    "lives.xlsx": (workbook(data=LIVES), ss.read_lifetimes),
    "signature.csv": (text(SIGNATURE), ss.read_signature),
    "tree.xml": (COOLING, ss.read_fault_tree),
    "tree.dft": (GALILEO, ss.read_fault_tree),
    "study.toml": (STUDY, read_study),
    **{path.name: (path.read_text(), ss.read_signature) for path in FIXTURES.glob("*-version-1.json")},
}


def damaged(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:
        source, result = zipfile.ZipFile(BytesIO(content)), BytesIO()
        with zipfile.ZipFile(result, "w") as target:
            for name in source.namelist():
                target.writestr(name, damaged(source.read(name), rng) if rng.random() < 0.2 else source.read(name))
        return result.getvalue()
    pieces = re.findall(rb"[\w.]+|.", content, re.DOTALL)
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(pieces) + 1)
        stop = start + rng.choice([0, 1, 1, 1, 3, 8, 10**6 * (rng.random() < 0.3)])
        pieces[start:stop] = rng.choice([[], [rng.choice(INSERTS)], rng.sample(pieces, min(len(pieces), 1))])
    return b"".join(pieces)


@pytest.mark.parametrize("name", SAMPLES)
def test_only_our_own_errors(write, name):
    content, read = SAMPLES[name]
    content, rng = content if isinstance(content, bytes) else content.encode(), random.Random(name)
    write("clean.csv", text(LINKS))
    write("lives.csv", text(LIVES))
    assert read(write(name, content)) is not None
    warnings.simplefilter("ignore", ss.SurvsigWarning)
    for _ in range(3 * settings().max_examples):
        with contextlib.suppress(ss.InputError):
            read(write(name, damaged(content, rng)))
