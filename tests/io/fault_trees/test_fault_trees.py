import math
from fractions import Fraction

import numpy as np
import pytest

import survsig as ss
from survsig.cli import main

COOLING = """<?xml version="1.0"?>
<opsa-mef>
  <define-fault-tree name="cooling">
    <define-gate name="top">
      <label>No cooling</label>
      <or><basic-event name="power"/><gate name="pumps"/><and><house-event name="summer"/><event name="fan"/></and></or>
    </define-gate>
    <define-gate name="pumps">
      <atleast min="2"><basic-event name="p1"/><basic-event name="p2"/><basic-event name="p3"/></atleast>
    </define-gate>
    <define-basic-event name="power"><float value="1e-18"/></define-basic-event>
  </define-fault-tree>
  <model-data>
    <define-parameter name="rate"><mul><float value="0.001"/><int value="2"/></mul></define-parameter>
    <define-basic-event name="p1"><exponential><parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
    <define-basic-event name="p2"><exponential><float value="2e-3"/><system-mission-time/></exponential></define-basic-event>
    <define-basic-event name="p3"><exponential><parameter name="rate"/><system-mission-time/></exponential></define-basic-event>
    <define-basic-event name="fan"><float value="0.25"/></define-basic-event>
    <define-house-event name="summer"><constant value="false"/></define-house-event>
  </model-data>
</opsa-mef>
"""  # noqa: E501
GALILEO = """// the same tree
toplevel "top";
"top" or "power" "pumps";
"pumps" 2of3 "p1" p2
    "p3";
"power" prob=1e-18; /* the grid */
"p1" lambda=0.002 dorm=0.5;
"p2" lambda = 2e-3;
"p3" lambda=0.002 cov=1;
"""


def cooling_failure(time):
    down = -math.expm1(-0.002 * time)
    return 1e-18 + 3 * down**2 * (1 - down) + down**3


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1)


@pytest.mark.parametrize(("name", "text"), [("a.xml", COOLING), ("a.dft", GALILEO), ("a.txt", COOLING), ("a", GALILEO)])
def test_models_and_types_come_from_the_file(write, name, text):
    tree, times = ss.read_fault_tree(write(name, text)), [0, 1e-4, 300]
    assert tree.system.types["rate 0.002"] == ("p1", "p2", "p3")
    assert tree.system.types["probability 1e-18"] == ("power",)
    for structure in (tree.system, ss.survival_signature(tree.system)):
        failure = ss.reliability(structure, tree.models, times).failure
        assert failure == pytest.approx(list(map(cooling_failure, times)), rel=1e-12, abs=0)
    assert ss.read_system(write(name, text), types="model").types == tree.system.types
    with pytest.warns(ss.SurvsigWarning, match="different models and are all given one type"):
        assert list(ss.read_system(write(name, text)).types) == ["component"]


def test_house_events_and_parts_of_a_tree(write):
    summer = ss.read_fault_tree(write("a.xml", changed(COOLING, '"false"', '"true"')), "event")
    assert ss.reliability(summer.system, summer.models, 0).failure == pytest.approx(0.25)
    assert ss.read_system(write("a.xml", COOLING), top="pumps").components == ("p1", "p2", "p3")
    with pytest.raises(ss.InputError, match=r"joins 'power' .* and 'p1'"):
        ss.read_fault_tree(write("a.dft", GALILEO), {"all": ["power", "p1", "p2", "p3"]})


def test_private_names_are_different_events(write):
    train = """<define-component name="{}" role="private"><define-gate name="g"><basic-event name="v"/></define-gate>
        <define-basic-event name="v"><float value="0.1"/></define-basic-event></define-component>"""
    text = f"""<opsa-mef><define-fault-tree name="t">{train.format("a")}{train.format("b")}
        <define-gate name="top"><and><gate name="a.g"/><gate name="t.b.g"/></and></define-gate>
        </define-fault-tree></opsa-mef>"""
    tree = ss.read_fault_tree(write("a.xml", text))
    assert tree.system.components == ("t.a.v", "t.b.v")
    assert ss.reliability(tree.system, tree.models).failure == pytest.approx(0.01)


def test_weibull_and_erlang_events(write):
    weibull = '<Weibull><float value="100"/><float value="2"/><float value="10"/><system-mission-time/></Weibull>'
    tree = ss.read_fault_tree(write("a.xml", changed(COOLING, '<float value="1e-18"/>', weibull)))
    assert tree.models["weibull 2 100 10"].sf(60) == pytest.approx(math.exp(-0.25))
    tree = ss.read_fault_tree(write("a.dft", changed(GALILEO, "prob=1e-18", "lambda=2 phases=2")))
    assert tree.models["erlang 2 2"].sf(1) == pytest.approx(3 * math.exp(-2))


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (COOLING, "<model-data>", '<define-CCF-group name="c"/><model-data>', "<define-CCF-group> is not supported"),
        (COOLING, "<model-data>", '<define-event-tree name="e"/><model-data>', "<define-event-tree> is not supported"),
        (COOLING, '<float value="0.25"/>', "<lognormal-deviate/>", "<lognormal-deviate> in the basic event 'fan'"),
        (COOLING, '<float value="0.25"/>', "", "'fan' has no probability"),
        (COOLING, '"0.25"', '"1.5"', "'fan' has the probability 1.5"),
        (COOLING, '"0.25"', '"0,25"', "'0,25', which is not a number"),
        (COOLING, 'min="2"', 'min="4"', "'pumps' is atleast 4 of 3"),
        (COOLING, 'event name="p3"/>', 'event name="p4"/>', "'p4', which is not defined"),
        (COOLING, 'event name="p3"/>', 'event name="p2"/>', "counts 'p2' twice"),
        (COOLING, '<basic-event name="p3"/>', '<gate name="top"/>', "depends on itself"),
        (COOLING, '<gate name="pumps"/>', "", "'top', 'pumps' are inputs to no other gate"),
        (COOLING, 'name="fan"><', 'name="p1"><', "'p1' is defined twice"),
        (COOLING, '<int value="2"/>', '<parameter name="rate"/>', "'rate' depends on itself"),
        (COOLING, "<opsa-mef>", '<!DOCTYPE a [<!ENTITY e "x">]><opsa-mef>', "[Ee]ntit"),
        (COOLING, "</opsa-mef>", "", "XML"),
        (GALILEO, "2of3", "pand", "line 4: 'pumps' is a pand gate"),
        (GALILEO, "2of3", "wsp", "wsp gate"),
        (GALILEO, "2of3", "2of4", "has 3 inputs"),
        (GALILEO, "cov=1", "repair=0.1", "repair=0.1 in the event 'p3'"),
        (GALILEO, "cov=1;", "cov=1", "cut short"),
        (GALILEO, '"pumps";', '"pumps"', "'pumps', which is not defined"),
        (GALILEO, 'toplevel "top";', "", "0 top events"),
        (GALILEO, "prob=1e-18", "rate=1 shape=2", "'rate', 'shape' in the event 'power'"),
    ],
    ids=lambda value: value[:20] if len(value) < 100 else "",
)
def test_what_is_wrong_or_unsupported_is_named(write, text, old, new, message):
    with pytest.raises(ss.InputError, match=f"tree.txt: .*{message}"):
        ss.read_fault_tree(write("tree.txt", changed(text, old, new)))


def test_options_of_networks_are_refused(write):
    with pytest.raises(ss.InputError, match="terminals= is for the format"):
        ss.read_system(write("a.dft", GALILEO), ("p1", "p2"))


def test_the_command_line(write, capsys):
    assert main(["signature", str(write("a.xml", COOLING)), "--top", "pumps", "--fractions"]) == 0
    assert capsys.readouterr().out == "component,Probability\n0,0\n1,0\n2,1\n3,1\n"


def test_a_tree_deeper_than_python_recurses():
    gates = {f"g{n}": ("and" if n % 2 else "or", f"e{n}", f"g{n + 1}") for n in range(1500)}
    # At the fixed point of q = 0.1 + 0.9 * 0.1 * q.
    assert ss.reliability(ss.System.from_fault_tree(gates), 0.9).failure == pytest.approx(0.1 / 0.91, rel=1e-12)


def test_hundreds_of_different_probabilities():
    probabilities = np.geomspace(1e-9, 1e-7, 500).reshape(250, 2)
    gates = {"top": ("or", *(("and", f"a{n}", f"b{n}") for n in range(250)))}
    failing = {
        f"{side}{n}": probability
        for n, pair in enumerate(probabilities)
        for side, probability in zip("ab", pair, strict=True)
    }
    system = ss.System.from_fault_tree(gates, {name: name for name in failing})
    models = {name: 1 - Fraction(probability) for name, probability in failing.items()}
    assert ss.reliability(system, models).failure == pytest.approx(probabilities.prod(axis=1).sum(), rel=1e-11, abs=0)
