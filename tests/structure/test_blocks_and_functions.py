import itertools

import pytest

import survsig as ss
from tests.published import six_components


def failure(system, failing):
    return ss.reliability(system, 1 - failing).failure[0]


def test_one_name_is_one_component():
    block = ss.parallel(ss.series("A", "B"), ss.series("A", "C"))
    assert failure(ss.System.from_blocks(block), 0.1) == pytest.approx(0.109)


def test_k_counts_what_its_keyword_says():
    assert failure(ss.System.from_blocks(ss.k_out_of_n(1, 2, 3, failed=2)), 0.2) == pytest.approx(0.104)
    assert failure(ss.System.from_blocks(ss.k_out_of_n(1, 2, 3, working=1)), 0.2) == pytest.approx(0.008)
    assert failure(ss.System.from_blocks(ss.k_out_of_n(1, 2, 3, failed=1)), 0.2) == pytest.approx(0.488)


def test_a_function_is_asked_only_about_what_it_looks_at():
    system = ss.System.from_function(lambda state: all(state.values()), range(200), max_calls=201)
    assert failure(system, 0.001) == pytest.approx(1 - 0.999**200)


def test_a_function_need_not_be_monotone():
    system = ss.System.from_function(lambda state: state[1] != state["2"], [1, 2])
    assert ss.survival_signature(system).values.tolist() == [0, 1, 0]
    assert not system.is_monotone


def test_too_many_calls():
    def majority(state):
        return 2 * sum(state.values()) > len(state)

    for size, message in [(60, r"about 2\^60 calls, over max_calls=100"), (7, "more than 100 calls")]:
        with pytest.raises(ss.TooLargeError, match=message):
            ss.survival_signature(ss.System.from_function(majority, range(size), max_calls=100))


def restless():
    counter = itertools.count()
    return lambda state: state["ab"[next(counter) % 2]]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (any, "looks at no component"),
        (lambda state: "a" in state, r"write state\['a'\]"),
        (lambda state: state[0], "there is no component '0'"),
        (lambda state: state["a"] or None, "gives None with none working"),
        (lambda state: state["a"] + state["b"], "gives 2 with 'a', 'b' working"),
        (restless(), "acts differently on equal states"),
    ],
)
def test_bad_functions(function, message):
    with pytest.raises(ss.InputError, match=message):
        ss.survival_signature(ss.System.from_function(function, ["a", "b"]))


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ss.series(), "has no parts"),
        (lambda: ss.parallel("a", ["b", "c"]), "unpack it with"),
        (lambda: ss.k_out_of_n(2, "a", "b", "c"), "either working=k"),
        (lambda: ss.k_out_of_n("a", "b", working=3), "working=3 must be a whole number from 1 to the 2"),
        (lambda: ss.System.from_blocks(["a", "b"]), "make one with series"),
        (lambda: ss.System.from_cut_sets(["ab", "c"]), "cut set 1 is 'ab'"),
        (lambda: ss.System.from_path_sets([[1, 2]], components=[1]), "components= leaves out '2'"),
        (lambda: ss.System.from_function(all, [1, "1"]), "more than one component is named '1'"),
        (lambda: ss.System.from_blocks("a").to_igraph(), "only a system made from a formula or a graph"),
        (lambda: ss.survival_signature(ss.series("a")), "needs a System, not a Block"),
        (lambda: ss.survival_signature(six_components(), method="exakt"), "did you mean 'exact'"),
        (lambda: six_components().evaluate(), "either the working components or failed="),
        (lambda: six_components().evaluate([True] * 6), "True, which is not a name"),
        (lambda: six_components().evaluate({1: True}), "leaves out '2', '3', '4', '5', '6'"),
        (lambda: six_components().evaluate({1: "no"}), "the state of 1 is 'no'"),
        (lambda: six_components().evaluate(failed="s"), "'s' is not a component: it is a terminal"),
        (lambda: six_components().condition(working=1, failed="1"), "'1' cannot both work and have failed"),
        (lambda: six_components().condition(failed=2).condition(working=2), "its state is already fixed"),
        (lambda: six_components().minimal_cut_sets(-1), "max_size=-1 must be a whole number"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(ss.InputError, match=message):
        action()
