"""A new kind of logic needs only the two required methods."""

import numpy as np
import pytest

import survsig as ss
from survsig.engine.bdd.from_oracle import monotone_search
from survsig.structure.components import Directory, typed_components
from survsig.structure.logic import Logic


class Majority(Logic):
    def evaluate(self, working):
        return sum(working) >= 3

    def compile(self, job, watch, type_sizes):
        return monotone_search(self.evaluate, range(5)).run(job, watch)


def majority():
    return ss.System(typed_components(Directory(list("abcde")), None), Majority())


@pytest.mark.parametrize("options", [{}, {"method": "bounds"}, {"method": "sample", "samples": 5, "rng": 0}])
def test_every_method_has_a_default(options):
    np.testing.assert_array_equal(ss.survival_signature(majority(), **options).values, [0, 0, 0, 1, 1, 1])
    given = majority().condition(working="a").dual()
    np.testing.assert_array_equal(ss.survival_signature(given, **options).values, [0, 0, 0, 1, 1])


def test_its_checkpoint_resumes(tmp_path):
    options = {"method": "sample", "checkpoint": tmp_path / "run.json"}
    ss.survival_signature(majority(), samples=5, rng=7, **options)
    resumed = ss.survival_signature(majority(), samples=9, **options)
    assert (resumed.samples, resumed.seed) == (9, 7)
