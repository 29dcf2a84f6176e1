"""A family of distributions, evaluated for many parameters at once."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from survsig.components.counts import summing_to_one
from survsig.errors import InputError, listing, suggestion
from survsig.util.arrays import Floats

_NEW_NAMES = {"sf": "ccdf", "logsf": "logccdf", "isf": "iccdf"}


class Family:
    """A scipy family such as ``stats.gamma``, or any function that makes a distribution from keywords."""

    def __init__(self, source: Any, parameters: Collection[str]) -> None:
        if not callable(source):
            raise InputError(
                f"the family is {source!r:.60}: give one without parameters, such as stats.weibull_min, "
                "and then its parameters by keyword"
            )
        self.source = source
        self.is_classic = hasattr(source, "shapes") and hasattr(source, "freeze")
        self.name = source.name if self.is_classic else getattr(source, "__name__", "the family")
        self.is_discrete = self.is_classic and not hasattr(source, "pdf")
        if self.is_classic:
            known = parameter_names(source)
            for name in parameters:
                if name not in known:
                    raise InputError(f"{self.name} has no parameter {name!r}: {suggestion(name, known)}")
            if missing := [name for name in known if name not in (*parameters, "loc", "scale")]:
                raise InputError(f"{self.name} needs the parameter {listing(missing)}: add it by keyword")

    def evaluate(self, method: str, at: Floats, parameters: Mapping[str, Any]) -> Floats:
        """``at`` and the parameters broadcast together."""
        try:
            with np.errstate(all="ignore"):
                if self.is_classic:  # freezing would cost more than the evaluation
                    return np.asarray(getattr(self.source, method)(at, **parameters), float)
                made = self.source(**parameters)
                name = method if hasattr(made, method) else _NEW_NAMES[method]
                return np.asarray(getattr(made, name)(at), float)
        except (TypeError, ValueError, AttributeError, KeyError) as error:
            raise InputError(
                f"{self.name} gives no {method} for arrays of {listing(parameters)} ({error}): give a scipy family"
            ) from error

    def logsf(self, times: Floats, parameters: Mapping[str, Any]) -> Floats:
        # For many families scipy's logsf solves for the median at every point, so it is kept for the far tail.
        with np.errstate(divide="ignore"):
            logs = np.log(self.evaluate("sf", times, parameters))
        if (far := logs < -600).any():
            there = {name: np.broadcast_to(values, far.shape)[far] for name, values in parameters.items()}
            logs[far] = self.evaluate("logsf", np.broadcast_to(times, far.shape)[far], there)
        return logs

    def probabilities(self, times: Floats, parameters: Mapping[str, Any]) -> Floats:
        """``[state, ...]``."""
        works = self.evaluate("sf", times, parameters)
        probabilities = np.array([np.where(works == 0, 1, self.evaluate("cdf", times, parameters)), works])
        if (wrong := np.isnan(probabilities).any(axis=0)).any():
            time, *values = (np.broadcast_to(array, wrong.shape)[wrong][0] for array in (times, *parameters.values()))
            shown = ", ".join(f"{name}={value:g}" for name, value in zip(parameters, values, strict=True))
            raise InputError(f"{self.name}({shown}) gives no probability at time {time:g}: check its parameters")
        return summing_to_one(probabilities.clip(0, 1))


def parameter_names(classic: Any) -> list[str]:
    shapes = (classic.shapes or "").replace(",", " ").split()
    return [*shapes, "loc", *(["scale"] if hasattr(classic, "pdf") else [])]
