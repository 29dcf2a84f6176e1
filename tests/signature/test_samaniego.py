import itertools
import math
from fractions import Fraction as F

import pytest
from hypothesis import assume, given
from numpy.testing import assert_allclose

import survsig as ss
from tests.random_systems import networks

Signature = ss.SurvivalSignature


@given(networks("nodes", directed=False).filter(lambda drawn: len(drawn[1].names) <= 6))
def test_agrees_with_every_order_of_failures(drawn):
    system, truth = drawn
    assume(truth.table[truth.names] and not truth.table[frozenset()])
    expected = [F(0)] * len(truth.names)
    for order in itertools.permutations(truth.names):
        fatal = next(place for place in range(len(order)) if not truth.table[frozenset(order[place + 1 :])])
        expected[fatal] += F(1, math.factorial(len(order)))
    signature = ss.survival_signature(system)
    assert signature.samaniego_fractions().tolist() == expected
    assert Signature.from_samaniego(expected).samaniego_fractions().tolist() == expected


def test_seven_components_both_ways():
    entries = [F(count, 5040) for count in (720, 1200, 1392, 1440, 288, 0, 0)]
    signature = Signature.from_samaniego(entries, "pump")
    assert signature.types == ("pump",)
    assert signature.fractions().tolist() == [0, 0, 0, F(2, 35), F(12, 35), F(13, 21), F(6, 7), 1]
    assert Signature.from_samaniego(map(float, entries)).samaniego_fractions().tolist() == entries


def test_tiny_entries_survive_at_both_ends():
    entries = [1e-30, 0.3, 0.7, 1e-40]
    assert_allclose(Signature.from_samaniego(entries).samaniego(), entries, rtol=1e-15)


def test_floats_of_several_types_are_pooled():
    assert_allclose(Signature(["a", "b"], [[0, 0.1], [0.5, 1]]).samaniego(), [0.7, 0.3])


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: Signature.from_samaniego([0.33, 0.33, 0.33]), "sums to 0.99"),
        (lambda: Signature.from_samaniego([-0.5, 1.5]), "lies between 0 and 1"),
        (lambda: Signature.from_samaniego([]), "at least one entry"),
        (lambda: Signature("a", [1, 1]).samaniego(), "works with every component failed"),
        (lambda: Signature("a", [0, 0]).samaniego(), "fails with all working"),
        (lambda: Signature("a", [0, 1, 0, 1]).samaniego(), "needs a monotone system"),
    ],
)
def test_refusals(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()
