import base64
import re

import numpy as np
import pytest
from hypothesis import given, settings
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from scipy import stats

import survsig as ss
from tests.published import HYDRO_BOXES, HYDRO_MODELS, grid, hydro_plant, six_components
from tests.random_systems import any_system, derived


@pytest.fixture
def ax():
    return Figure().subplots()


@settings(max_examples=settings().max_examples // 2)
@given(any_system | derived(any_system))
def test_every_system_and_signature_can_be_drawn(drawn):
    figure = Figure()
    left, right = figure.subplots(1, 2)
    assert [text.get_text() for text in drawn[0].plot(left).get_legend().get_texts()] == list(drawn[1].types)
    assert ss.survival_signature(drawn[0]).plot(right) is right
    figure.draw_without_rendering()


def test_a_block_diagram_runs_from_left_to_right_in_the_colours_of_its_types(ax):
    boxes = {text.get_text(): text for text in hydro_plant().plot(ax).texts}
    across = [boxes[name].get_position()[0] for name in ("s", "CG", "BV1", "T1", "G1", "CB1", "CB3", "TX2", "t")]
    assert across == list(range(9))
    keys = ax.get_legend().get_patches()
    for key, members in zip(keys, hydro_plant().types.values(), strict=True):
        assert {to_hex(boxes[name].get_bbox_patch().get_edgecolor()) for name in members} == {
            to_hex(key.get_edgecolor())
        }


def test_links_have_the_colours_of_their_types(ax):
    system = ss.System.from_formula("s -- a -- t, s -- t", {"x": [("t", "s")], "y": ["s--a", "a--t"]}, failing="links")
    x, y = (to_hex(key.get_edgecolor()) for key in system.plot(ax).get_legend().get_patches())
    assert list(map(to_hex, ax.collections[0].get_colors())) == [y, y, x]


def test_gates_are_named_by_the_failures_that_they_count(ax):
    tree = ss.System.from_fault_tree({"top": ("or", "vote", ("xor", "a", "b")), "vote": ("atleast", 3, *"abcd")})
    assert {"top: OR", "vote: 3 of 4", "XOR"} < {text.get_text() for text in tree.plot(ax).texts}


def test_ticks_stand_at_the_test_failures(ax):
    models = {"pump": ss.NPI(ss.Lifetimes([1, 2, 50], [3])), "valve": stats.expon()}
    ss.reliability(six_components(), models, range(10)).plot(ax)
    (ticks,) = (line for line in ax.lines if line.get_marker() == "|")
    assert (ticks.get_xdata().tolist(), ticks.get_label()) == ([1, 2], "pump failed in a test")


def test_a_heat_map_shows_the_chosen_slice(ax):
    signature = ss.survival_signature(grid(3, 3))
    assert np.array_equal(signature.plot(ax, working={"T1": 2}).images[0].get_array(), signature.values[:, 2].T)
    with pytest.raises(ss.InputError, match="there are only 4"):
        signature.plot(ax, working={"T1": 5})


def test_importance_as_lines_and_as_bars(ax):
    ss.plot_importance(ss.importance(hydro_plant(), HYDRO_MODELS, [0.1, 0.2]), ax, most=3)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["CG", "CB3", "TX1, TX2"]
    frame = ss.importance(hydro_plant(), HYDRO_BOXES, 0.12)
    lower, rest = ss.plot_importance(frame, Figure().subplots(), most=1).patches
    assert lower.get_width() + rest.get_width() == pytest.approx(frame.upper.max())


def test_the_posterior_lies_between_the_prior_and_the_data(ax):
    ss.plot_prior_posterior(ss.Bayes([1, 2], alpha=9, beta=1), [0, 3], ax)
    assert ax.lines[0].get_ydata() == pytest.approx([11 / 12, 9 / 12])
    with pytest.raises(ss.InputError, match="has no prior"):
        ss.plot_prior_posterior(ss.NPI([1]), [0, 1], ax)


def test_topologies_that_are_not_drawn_are_summed(ax):
    found = ss.infer_masked([1, 2], ss.catalogue(3), ss.Prior("exponential", rate=stats.gamma(2)), draws=100, rng=0)
    widths = [bar.get_width() for bar in ss.plot_topologies(found, ax, most=2).patches]
    assert (len(widths), sum(widths), widths[0]) == pytest.approx((3, 1, found.topology_probabilities.max()))


def test_a_notebook_shows_pictures_in_which_names_stay_text():
    system = ss.System.from_formula('s -- "<b>" -- t', {"<i>$": "<b>"})
    for shown in (system, ss.survival_signature(system), ss.reliability(system, stats.expon())):
        page = shown._repr_html_()
        image = base64.b64decode(re.search('base64,([^"]*)', page)[1]).decode()
        assert "<svg" in image
        assert not re.search("<[bi]>", page + image)
    assert "Requirement met" in ss.check_requirement(system, 0.9, 0, 0.5)._repr_html_()


def test_a_log_scale_spans_the_band_and_not_the_estimates_far_below(ax):
    estimate = ss.survival_signature(ss.System.from_blocks(ss.parallel(range(200))), "sample", samples=100, rng=0)
    with pytest.warns(ss.SurvsigWarning, match="never or hardly saw"):
        curve = ss.reliability(estimate, stats.expon(), np.linspace(0.1, 9, 9))
    low, high = curve.plot(ax, failure=True).get_ylim()
    assert 1e-6 < low < 0.03 < 1 < high < 2
