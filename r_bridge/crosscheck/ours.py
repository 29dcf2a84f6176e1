"""Run a case through r_bridge."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

import r_bridge
from r_bridge.crosscheck.cases import Case
from r_bridge.crosscheck.results import SAMPLERS, digest
from survsig.util.arrays import Floats


def run(case: Case, seed: int) -> tuple[Any, float]:
    """The digest of the result, and the seconds that it took."""
    rng = np.random.default_rng(seed)
    arguments = [_built(argument, rng) for argument in case.arguments]
    function: Callable[..., Any]
    if case.function == "createSystem":
        function = partial(_built, case.arguments[0], rng)
    elif not case.arguments:
        function = partial(getattr, r_bridge, case.function)
    else:
        if case.function == "maskedInferenceEXCHExponential":
            # ReliabilityTheory leaves a Jacobian out, which divides the prior density by the variance.
            arguments[5] -= arguments[6] ** 2
        function = partial(getattr(r_bridge, case.function), *arguments)
    start = time.perf_counter()
    result = function(rng=rng) if case.function in SAMPLERS else function()
    seconds = time.perf_counter() - start
    return digest(case.function, result), seconds


def _built(given: Any, rng: np.random.Generator) -> Any:
    match given:
        case {"formula": formula, "types": types}:
            return r_bridge.createSystem(formula, types=types)
        case {"table": system}:
            return r_bridge.computeSystemSurvivalSignature(_built(system, rng))
        case {"frame": columns}:
            return pd.DataFrame(columns)
        case {"named": values}:
            return values
        case {"callback": name}:
            return getattr(_Callbacks(rng), name)
        case [*entries]:
            return [_built(entry, rng) for entry in entries]
    return given


class _Callbacks:
    """Exponential lives. The rate is gamma(9, rate 2), or in each system gamma(9, a decay that is gamma(4, rate 2))."""

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._decay = 1.0
        self.exponential = rng.standard_exponential
        self.pdf = None

    def cdf(self, y: Any, parameters: dict[str, float]) -> Any:
        return -np.expm1(-parameters["rate"] * y)

    def draw_lives(self, parameters: dict[str, float], t: float, censoring: Floats) -> Floats:
        rate = parameters["rate"]
        levels = self._rng.random(len(censoring))
        earlier = -np.log1p(levels * np.expm1(-rate * t)) / rate
        later = t - np.log(levels) / rate
        return np.where(censoring < 0, earlier, np.where(censoring > 0, later, t))

    def draw_rate(self, y: Floats) -> dict[str, float]:
        return {"rate": self._rng.gamma(9 + y.size, 1 / (2 + y.sum()))}

    def draw_rates(self, y: Floats) -> list[Any]:
        rates = self._rng.gamma(9 + y.shape[1], 1 / (self._decay + y.sum(axis=1)))
        self._decay = self._rng.gamma(4 + 9 * len(rates), 1 / (2 + rates.sum()))
        return [{"decay": self._decay}, [{"rate": rate} for rate in rates]]
