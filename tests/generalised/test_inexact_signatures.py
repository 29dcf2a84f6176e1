"""Sampled and bounded signatures either keep their doubt in the result, or are refused."""

import pytest
from scipy import stats

import survsig as ss
from tests import published

GRID, LIFE = published.grid(3, 2), stats.expon(scale=5)
SAMPLED = ss.survival_signature(GRID, "sample", samples=2000, rng=0)
DERIVED = [
    ss.with_swaps(GRID, [GRID.types["T0"][:3]]),
    ss.with_redundancy(GRID, GRID.components[:2]),
    ss.SharedSystems({"one": GRID, "other": GRID.dual()}).to_system(),
]


@pytest.mark.parametrize("models", [ss.Frailty(LIFE, 0.5), ss.BetaFactor(LIFE, 0.1)])
def test_dependence_on_a_sampled_or_bounded_signature(models):
    exact = ss.reliability(GRID, models, 2).sf[0]
    band, bounds = (
        ss.reliability(SAMPLED, models, 2).confidence_band(0.999),
        ss.reliability(GRID, models, 2, method="bounds"),
    )
    assert band.lower[0] < exact < band.upper[0] < band.lower[0] + 0.1
    assert bounds.lower[0] - 1e-12 <= exact <= bounds.upper[0] + 1e-12


@pytest.mark.parametrize("system", DERIVED)
def test_derived_systems_can_be_sampled_and_bounded(system):
    exact = ss.reliability(system, 0.7).sf[0]
    band = ss.reliability(ss.survival_signature(system, "sample", samples=2000, rng=0), 0.7).confidence_band(0.999)
    bounds = ss.reliability(ss.survival_signature(system, "bounds"), 0.7)
    assert band.lower[0] < exact < band.upper[0]
    assert bounds.lower[0] - 1e-12 <= exact <= bounds.upper[0] + 1e-12


@pytest.mark.parametrize(
    "call",
    [
        lambda _: ss.allocate(SAMPLED, dict.fromkeys(GRID.types, ss.Grade(0.9, 1))),
        lambda _: ss.simulate_interactions(SAMPLED, LIFE, 1, load=1),
        lambda _: ss.MultiStateSignature.combine([SAMPLED], "min"),
        lambda folder: ss.private_start(SAMPLED, 1, key=folder / "key", output=folder / "out"),
    ],
)
def test_what_would_hide_the_sampling_error_refuses(call, tmp_path):
    with pytest.raises(ss.InputError, match="error of a sampled signature"):
        call(tmp_path)


def test_a_bounded_signature_keeps_its_bounds():
    signature = ss.BoundedSignature(["x"], [0, 0, 1], [0, 1, 1])
    front = ss.allocate(signature, {"x": ss.Grade(0.9, 1)}, copies=1).to_frame()
    assert list(front.loc[0, ["lower", "upper"]]) == pytest.approx([0.81, 0.99])
    found = ss.simulate_interactions(signature, 0.9, rng=0)
    assert [found.lower[0], found.upper[0]] == pytest.approx([0.81, 0.99], abs=0.016)
    with pytest.raises(ss.InputError, match="only within bounds"):
        ss.MultiStateSignature.combine([signature], "min")
