"""Seeded random calls of every function, as plain data. They keep clear of ReliabilityTheory's known faults."""

import itertools
import warnings
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

import r_bridge
from r_bridge.functions.data_sets import DATA_SETS
from survsig import SurvsigWarning

# ReliabilityTheory tries every order of failure, and its generators are dense.
_MOST_COMPONENTS = 7
_MOST_LINKS = 7
_MOST_FOR_A_GENERATOR = 5
_SYSTEMS_PER_SAMPLER = 12
_LIFETIMES = 8
_ITERATIONS = 1500
_SLOW_ITERATIONS = 300
_TYPES = ("Pump", "relay 2", "Valve")
_TIMES = [0, 0.4, 0.9, 1.5, 4]


class Case(NamedTuple):
    """The arguments go by position. {"formula", "types"} stands for a system, {"table": system} for its survival
    signature, {"frame": columns} for a data frame and {"callback": name} for a function."""

    function: str
    arguments: list[Any]


def cases(systems: int, seed: int) -> Iterator[Case]:
    rng = np.random.default_rng(seed)
    yield from (Case(name, []) for name in DATA_SETS)
    for number in range(systems):
        system = _system(rng, _MOST_COMPONENTS)
        network = _system(rng, 4, _MOST_LINKS)
        signature = r_bridge.computeSystemSignature(r_bridge.createSystem(system["formula"])).tolist()
        yield Case("createSystem", [system])
        yield Case("setCompTypes", [{"formula": system["formula"], "types": None}, system["types"]])
        yield Case("computeSystemSignature", [system])
        yield Case("computeNetworkSignature", [network])
        yield Case("computeSystemSurvivalSignature", [system, None, number % 2 == 1])
        yield Case("expectedSystemLifetimeExp", [system])
        yield Case("expectedNetworkLifetimeExp", [network])
        yield Case("expectedSignatureLifetimeExp", [signature])
        yield Case("systemGraphToGenerator", [_system(rng, _MOST_FOR_A_GENERATOR), 0.5, int(rng.integers(1, 400))])
        yield from _curves(system, rng)
        if number % _SYSTEMS_PER_SAMPLER == 0:
            yield from _samplers(number // _SYSTEMS_PER_SAMPLER % 2 == 0, rng)


def _system(rng: np.random.Generator, most: int, most_links: int = 100) -> dict[str, Any]:
    """Coherent, with its nodes first met in a random order."""
    size = int(rng.integers(2, most + 1))
    names = [str(name) for name in range(1, size + 1)]
    pairs = [pair for pair in itertools.combinations(["s", *names, "t"], 2) if pair != ("s", "t")]
    while True:
        links = [pairs[place] for place in rng.permutation(len(pairs))[: rng.integers(size + 1, 2 * size + 2)]]
        if len(links) > most_links or len({node for link in links for node in link}) < size + 2:
            continue
        formula = ", ".join(map(" -- ".join, links))
        with warnings.catch_warnings(action="ignore", category=SurvsigWarning):
            if r_bridge.createSystem(formula).is_coherent:
                break
    kinds = rng.integers(rng.integers(1, len(_TYPES) + 1), size=size)
    types = {_TYPES[kind]: [names[place] for place in np.flatnonzero(kinds == kind)] for kind in np.unique(kinds)}
    return {"formula": formula, "types": types}


def _curves(system: dict[str, Any], rng: np.random.Generator) -> Iterator[Case]:
    data = {kind: (2 * rng.weibull(2, rng.integers(1, 12))).round(2).tolist() for kind in system["types"]}

    def prior(low: float, high: float, shape: int) -> Any:
        columns = {kind: rng.uniform(low, high, len(_TIMES)).round(2).tolist() for kind in data}
        one = next(iter(columns.values()))
        return (one[0], one, {"frame": columns})[shape]

    shape = int(rng.integers(2 + (len(data) > 1)))
    given = [_TIMES, {"table": system}, data]
    yield Case("nonParBayesSystemInference", [*given, prior(0.5, 3, shape), prior(0.5, 3, shape)])
    ranges = [prior(low, high, shape) for low, high in ((1, 2), (2, 6), (0.1, 0.5), (0.5, 0.9))]
    yield Case("nonParBayesSystemInferencePriorSets", [*given, *ranges, 1])


def _samplers(with_topologies: bool, rng: np.random.Generator) -> Iterator[Case]:
    signatures = [entry["signature"].tolist() for entry in r_bridge.sccsO3]
    times = (rng.gamma(2, 0.1, _LIFETIMES) + 0.01).round(3).tolist()
    one = signatures[rng.integers(1, 3)]
    given = [times, signatures if with_topologies else one]
    functions = [{"callback": name} for name in ("cdf", "pdf", "draw_rate", "draw_lives")]
    yield Case("simulateSystem", [_system(rng, _MOST_COMPONENTS), 4000, {"callback": "exponential"}])
    yield Case("maskedInferenceIIDExponential", [*given, _ITERATIONS, 9, 0.5])
    yield Case("maskedInferenceEXCHExponential", [*given, _SLOW_ITERATIONS, 1, 0.5, 1, 0.7])
    yield Case("maskedInferenceIIDCustom", [*given, *functions, {"named": {"rate": 1.0}}, _ITERATIONS])
    functions[2] = {"callback": "draw_rates"}
    starts = [{"named": {"rate": 1.0}}] * _LIFETIMES
    yield Case("maskedInferenceEXCHCustom", [*given, *functions, starts, {"named": {"decay": 1.0}}, _ITERATIONS])
