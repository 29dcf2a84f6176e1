"""Every part of a file is used, or harmless, or asked about."""

import shutil
from pathlib import Path

import pytest

import survsig as ss
from tests.io.advice import BRIDGE, CHAIN, RING, advised, followed, question, works
from tests.io.fault_trees.test_fault_trees import COOLING, GALILEO
from tests.io.networks.network_files import NETWORKS

FILES = Path(__file__).parents[1] / "fixtures" / "networks"


@pytest.mark.parametrize(
    ("name", "terminals", "expected"),
    [
        ("relation_prefix.net", ("s", "t"), BRIDGE), ("yed_no_arrows.graphml", ("s", "t"), BRIDGE),
        ("matrix_with_header.csv", "all", RING), ("networkx_two_attributes.edgelist", "all", RING),
        ("ring.mtx", "all", RING), ("chain.tgf", ("s", "t"), 0.81), ("dc_line.m", (1, 3), 0.9639),
        ("bus_from_bus_to.csv", "all", RING), ("ring_with_partition.paj", ("s", "t"), 0.981),
        ("yed_group.graphml", ("s", "t"), 0.9639), ("text_ids.gml", ("s", "t"), 0.81),
    ],
)  # fmt: skip
def test_files_that_need_no_question(name, terminals, expected):
    assert works(ss.read_system(FILES / name, terminals, "links")) == expected


@pytest.mark.parametrize(
    ("name", "terminals", "advice", "expected"),
    [
        ("ring_edgeslist.net", "all", "both_ends='merge'", RING),
        ("ring_both_ways.csv", "all", "both_ends='merge'", RING),
        ("out_of_service.csv", "all", "out_of_service", CHAIN),
        ("isolated_bus.m", [1, 3], "out_of_service", 0.81),
        ("bridge_arcs_and_edges.net", ["s", "t"], "directed=True", BRIDGE),
        ("bridge_two_way_tie.dot", ["s", "t"], "directed=True", BRIDGE),
    ],
)
def test_files_whose_question_has_an_answer(tmp_path, name, terminals, advice, expected):
    assert followed(Path(shutil.copy(FILES / name, tmp_path)), advice, terminals) == expected


def test_a_partition_gives_types():
    assert ss.read_system(FILES / "ring_with_partition.paj", types="kind").types == {"1": ("s", "t"), "2": ("a",)}


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("case.m", "/ 2;", "/ 2;\nmpc.branch(mpc.branch(:, 1) == 1, 11) = 0;", "code is not run"),
        ("case.m", "/ 2;", "/ 2;\nmpc = apply_changes(1, mpc, outages);", "code is not run"),
        ("case.m", "/ 2;", "/ 2;\nif true, mpc.bus(2, 2) = 4; end", "code is not run"),
        ("case.m", "/ 2;", "/ 2;\nopen_the_ties;", "code is not run"),
        ("case.m", "/ 2;", "/ 2;\nmpc.dcline = ties;", "set mpc.dcline once"),
        ("sndlib.txt", "  L4", ")\n  L4", "stands in no section"),
        ("sndlib.xml", "</links>", '</links><link id="x"/>', "would be passed over"),
        ("net.graphml", "</graph>", '<Edge source="1" target="2"/></graph>', "would be passed over"),
        ("net.graphml", "</graph>", '</graph><edge source="1" target="2"/>', "would be passed over"),
        ("net.graphml", "<graph>", '<graph edgedefault="one-way">', "is not known"),
        ("net.gml", "edge [", "Edge [", "would be passed over"),
        ("net.gml", "edge [", "] x [ edge [", "would be passed over"),
        ("net.gml", "source 2", 'info [ status "down" ] source 2', "'2--3' are out of service"),
        ("net.dot", "1 -- 3", "1 -- 3 [status=retired]", "'1--3' are out of service"),
        ("net.net", "*Arcs\n", "*Edges 1 2\n", "on a line of its own"),
    ],
)
def test_what_would_be_passed_over_is_named(write, name, old, new, message):
    assert old in NETWORKS[name]
    assert message in question(
        lambda: ss.read_system(write(name, NETWORKS[name].replace(old, new, 1)), (1, 3), "links")
    )


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("case.m", "/ 2;", "/ 2;\nmpc.branchdc = [1 2 0.1];"),
        ("case.m", "/ 2;", "/ 2;\nmpc.ties = [1 3 1];\nmpc.gencost = [2 1 1];"),
        ("sndlib.txt", "DEMANDS (", "MORE_LINKS ("),
        ("net.dot", "1 -- 3", "1 -- 3 [lhead=cluster]"),
    ],
)
def test_a_part_that_is_not_read_can_be_dismissed(write, name, old, new):
    assert followed(write(name, NETWORKS[name].replace(old, new, 1)), "ignore", [1, 3]) == 0.9891


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('<basic-event name="p3"/>', '<basic-event name="p3" negated="true"/>', "negated='true'"),
        ('<basic-event name="p3"/>', '<basic-event name="p3"/> p4', "the text 'p4'"),
        ('<basic-event name="p3"/>', '<basic-event name="p3"><not/></basic-event>', "can hold nothing"),
        ('<float value="0.25"/>', '<float value="0.25" unit="days-1"/>', "the unit 'days'"),
    ],
)
def test_markup_that_open_psa_does_not_define(write, old, new, message):
    assert old in COOLING
    assert message in question(lambda: ss.read_fault_tree(write("a.xml", COOLING.replace(old, new))))


def test_a_galileo_gate_that_was_never_attached(write):
    path = write("a.dft", GALILEO + '\n"spare" and "p1" "p2";')
    options = advised(question(lambda: ss.read_fault_tree(path)), "top")[0]
    assert len(ss.read_fault_tree(path, **options).system.components) == 4
