"""A checkpoint continues with its own system, however that is listed, and with no other."""

import itertools
import json

import numpy as np
import pytest

import survsig as ss
from survsig.signature.sampling.fingerprint import first_fingerprint
from tests.published import grid_links

TYPES = {"pump": ["p"], "valve": ["v", "w"]}
GRID = list(grid_links(4, 4))
NODE_TYPES = {"a": range(1, 8), "b": range(8, 15)}


def blocks(first, *others, types=TYPES):
    return ss.System.from_blocks(ss.series(first, ss.parallel(*others)), types=types)


def grid(links=GRID, terminals=(0, 15), **options):
    return ss.System.from_graph(links, terminals, **options)


def function(components="abcdefgh", but=""):
    def works(state):
        return sum(state.values()) >= 4 and {name for name in state if state[name]} != set(but)

    return ss.System.from_function(works, list(components))


def sample(system, samples, checkpoint=None):
    return ss.survival_signature(system, "sample", samples=samples, rng=1, checkpoint=checkpoint)


def saved_run(system, folder, release):
    sample(system, 300, path := folder / "run.json")
    if release != "present":
        fingerprint = first_fingerprint(system) if release == "first" else None
        path.write_text(json.dumps(json.loads(path.read_text()) | {"fingerprint": fingerprint}))
    return path


DIFFERENT = {
    "places": (blocks("p", "v", "w"), blocks("v", "p", "w")),
    "duals": (blocks("p", "v", "w").dual(), blocks("v", "p", "w").dual()),
    "sets": [ss.System.from_cut_sets(sets, TYPES) for sets in ([["p"], ["v", "w"]], [["v"], ["p", "w"]])],
    "one link": (grid(), grid([*GRID, (5, 10)])),
    "terminals": (grid(failing="links"), grid(terminals=(0, 14), failing="links")),
    "direction": (grid(failing="links"), grid(failing="links", directed=True)),
    "two types swapped": (grid(types=NODE_TYPES), grid(types={"a": [*range(1, 7), 8], "b": [7, *range(9, 15)]})),
    "conditions": (grid().condition(failed=[5]), grid().condition(failed=[6])),
    "one state of a function": (function(), function(but="aceg")),
    "swaps": [ss.with_swaps(grid(), [pair]) for pair in ((1, 5), (1, 3))],
    "efficiency": [ss.System.from_efficiency(GRID, share) for share in (0.5, 0.55)],
}


@pytest.mark.parametrize("release", ["present", "first", "no fingerprint"])
@pytest.mark.parametrize("difference", DIFFERENT)
def test_only_the_own_system_resumes(difference, release, tmp_path):
    own, other = DIFFERENT[difference]
    before = (path := saved_run(own, tmp_path, release)).read_bytes()
    for samples in (300, 400):
        with pytest.raises(ss.InputError, match="another system"):
            sample(other, samples, path)
    assert path.read_bytes() == before
    assert sample(own, 400, path)._json(True) == sample(own, 400)._json(True) == path.read_text()


SAME = {
    "inputs": (blocks("p", "v", "w"), ss.System.from_blocks(ss.series(ss.parallel("w", "v"), "p"), types=TYPES)),
    "types": (blocks("p", "v", "w"), blocks("p", "v", "w", types=dict(reversed(TYPES.items())))),
    "sets": [ss.System.from_cut_sets(sets, TYPES) for sets in ([["p"], ["v", "w"]], [["w", "v"], ["p"]])],
    "links": (grid(failing="links"), grid([link[::-1] for link in GRID[::-1]], (15, 0), failing="links")),
    "function": (function(but="aceg"), function("hgfedcba", but="aceg")),
}


@pytest.mark.parametrize("listing", SAME)
def test_the_same_system_in_another_order_resumes(listing, tmp_path):
    one, other = SAME[listing]
    path = saved_run(one, tmp_path, "present")
    for system, samples in ((other, 1000), (one, 1200), (other, 1500)):
        found, exact = sample(system, samples, path), ss.survival_signature(system)
        assert (found.types, found.samples) == (exact.types, samples)
        assert (np.abs(found.values - exact.values) <= 4 * found.standard_error).all()


def test_types_in_another_order_keep_the_table_and_the_band(tmp_path):
    types = {"a": range(1, 6), "b": range(6, 11), "c": range(11, 15)}
    models = {"a": 0.6, "b": 0.7, "c": 0.8}
    first = sample(grid(types=types), 200, tmp_path / "run.json")
    for order in itertools.permutations(types):
        again = sample(grid(types={name: types[name] for name in order}), 200, tmp_path / "run.json")
        assert (again.values == first.values.transpose([first.types.index(name) for name in order])).all()
        bands = [ss.reliability(signature, models).confidence_band().lower for signature in (first, again)]
        assert bands[0] == pytest.approx(bands[1])
