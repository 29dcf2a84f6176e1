"""Every kind of structure for one plant: a pair of the type A, in series with one component of the type B.

Each says how its reliability, and Birnbaum's importance of one of the pair, follow from the pair's joint survival.
"""

import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np
from scipy.linalg import expm

import survsig as ss
from survsig.components.models import as_model
from tests.combinations.models import OTHER, UNBORN

TYPES = {"A": ["a1", "a2"], "B": ["b"]}
SYSTEM = ss.System.from_formula("s -- a1:a2 -- b -- t", TYPES)
PAIR, LONE = ss.System.from_formula("s -- a1:a2 -- t", {"A": TYPES["A"]}), ss.System.from_path_sets([["b"]], {"B": "b"})
BOTH_NEEDED = ss.System.from_formula("s -- a1 -- a2 -- b -- t", TYPES)
TREE = ss.System.from_fault_tree({"top": ("or", "b", ("and", "a1", "a2"))}, TYPES)
BINARY = ss.MultiStateSystem.from_system(SYSTEM, 2)
THREE_STATES = ss.MultiStateSystem.from_system(SYSTEM, 3)
FIRST_PHASE, REPAIR_RATE = 1, 0.7
# The time in the top state, which is shorter than any life.
BRIEF = SimpleNamespace(sf=lambda times: (0.5 - 5 * times).clip(min=0))


def either_works(survival, time, upper, if_one_works=1):
    both = survival(time, time, upper)
    return (both + 2 * (survival(UNBORN, time, upper) - both) * if_one_works) * OTHER.sf(time)


def other_has_failed(survival, time, upper):
    return (1 - survival(UNBORN, time, upper)) * OTHER.sf(time)


class Structure(NamedTuple):
    """``arguments`` gives the structure and the models for the main functions, from a model's `Case`."""

    arguments: Callable
    reliability: Callable = either_works
    birnbaum: Callable = other_has_failed
    is_estimated: bool = False


def with_models(structure, lift=lambda model: model):
    return lambda case: (structure, case.outer({"A": lift(case.inner), "B": lift(OTHER)}))


def three_states(model):
    return ss.StateModel.from_lifetimes([model, BRIEF])


def fault_tree(case):
    if case.outer is not dict:
        return with_models(ss.FaultTree(TREE, {}))(case)
    return ss.FaultTree(TREE, {"A": case.inner, "B": OTHER}), None


def mission_goes_on(survival, time, upper):
    """Both are needed in the first phase, and either in the second."""
    return (2 * survival(FIRST_PHASE, time, upper) - survival(time, time, upper)) * OTHER.sf(time)


def repairable(case):
    """Here a plain number would be a rate."""
    models = case.outer({"A": as_model(case.inner, "A"), "B": OTHER})
    return ss.Repairable(SYSTEM, models, REPAIR_RATE), None


def never_both_failed(survival, time, upper):
    rate = -math.log(survival(UNBORN, 1, upper))
    moves = np.array([[-2 * rate, 2 * rate], [REPAIR_RATE, -REPAIR_RATE - rate]])
    return expm(moves * time)[0].sum() * OTHER.sf(time)


STRUCTURES = {
    "System": Structure(with_models(SYSTEM)),
    "FaultTree": Structure(fault_tree),
    "SharedSystems": Structure(with_models(ss.SharedSystems({"pair": PAIR, "lone": LONE, "whole": SYSTEM}))),
    "signature": Structure(with_models(ss.survival_signature(SYSTEM))),
    "sampled signature": Structure(
        with_models(ss.survival_signature(SYSTEM, "sample", samples=100_000, rng=0)), is_estimated=True
    ),
    "bounded signature": Structure(
        with_models(ss.BoundedSignature(["A", "B"], [[0, 0], [0, 0.8], [0, 1]], [[0, 0], [0, 1], [0, 1]])),
        lambda survival, time, upper: either_works(survival, time, upper, 1 if upper else 0.8),
    ),
    "PhasedMission": Structure(
        with_models(ss.PhasedMission([ss.Phase(BOTH_NEEDED, FIRST_PHASE), ss.Phase(SYSTEM, 5)])),
        mission_goes_on,
        lambda survival, time, upper: survival(UNBORN, FIRST_PHASE, upper) * OTHER.sf(time),
    ),
    "multi-state, binary parts": Structure(with_models(BINARY)),
    "multi-state": Structure(with_models(THREE_STATES, three_states)),
    "multi-state signature": Structure(with_models(THREE_STATES.signature(), three_states)),
    "Repairable": Structure(repairable, never_both_failed),
}
