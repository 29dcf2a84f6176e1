"""The MaskedPosterior class."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from survsig.analysis.band import Band
from survsig.components.counts import summing_to_one
from survsig.components.posterior import Posterior
from survsig.errors import InputError, suggestion
from survsig.inference.diagnostics import effective_size, r_hat
from survsig.inference.topologies import Topologies
from survsig.util.arrays import Floats, Ints, read_only
from survsig.util.checks import checked_times
from survsig.util.names import as_name

if TYPE_CHECKING:
    import pandas as pd

TOPOLOGY = "topology"


class Sample(NamedTuple):
    """All chains, one after another. A value is ``[draw]``, or ``[draw, system]`` if each system has its own.

    ``new_probabilities`` gives ``[type][state, draw]`` for a new system's components at a time, and ``model`` a type's
    model.
    """

    values: Mapping[str, Floats]
    topologies: Ints
    topology_probabilities: Floats
    new_probabilities: Callable[[float], Mapping[str, Floats]]
    model: Callable[[str], Posterior]


class MaskedPosterior:
    """Draws of the components' parameters and of the topology. Made by `infer_masked`."""

    def __init__(self, sample: Sample, topologies: Topologies, chains: int) -> None:
        self._sample = sample
        self._topologies = topologies
        self._values = {k: read_only(v.reshape(chains, -1, *v.shape[1:])) for k, v in sample.values.items()}
        self._chosen = read_only(sample.topologies.reshape(chains, -1))

    def __repr__(self) -> str:
        return "<MaskedPosterior: {} chains of {:,} draws>".format(*self._chosen.shape)

    @property
    def draws(self) -> dict[str, Floats]:
        """``[chain, draw]`` for each parameter that the systems share."""
        return {name: values for name, values in self._values.items() if values.ndim == 2}

    @property
    def system_draws(self) -> dict[str, Floats]:
        """``[chain, draw, system]`` for each parameter that varies between systems.

        They are in the order of a plain list of times; for a `Lifetimes`, its ``failures`` and then its ``censored``.
        """
        return {name: values for name, values in self._values.items() if values.ndim == 3}

    @property
    def topology_draws(self) -> Ints:
        """``[chain, draw]``: places among the candidates, counted from 0."""
        return self._chosen

    @property
    def topology_probabilities(self) -> "pd.Series[float]":
        """By place or name. They average each draw's exact probabilities, which is more precise than counting draws."""
        import pandas as pd

        labels = pd.Index(self._topologies.labels, name=TOPOLOGY)
        return pd.Series(self._sample.topology_probabilities.mean(axis=0), labels, name="probability")

    def _monitored(self) -> dict[str, Floats]:
        return self.draws | ({TOPOLOGY: self._chosen.astype(float)} if len(self._topologies.labels) > 1 else {})

    @property
    def effective_size(self) -> dict[str, float]:
        """How many independent draws the chains are worth, for each shared parameter and for the topology."""
        return {name: effective_size(values) for name, values in self._monitored().items()}

    @property
    def r_hat(self) -> dict[str, float]:
        """Near 1 if the chains, and the halves of each, agree."""
        return {name: r_hat(values) for name, values in self._monitored().items()}

    def summary(self) -> "pd.DataFrame":
        """A row for each shared parameter: its mean, standard deviation, quantiles and diagnostics."""
        import pandas as pd

        rows = [
            [
                values.mean(),
                values.std(),
                *np.quantile(values, [0.05, 0.5, 0.95]),
                effective_size(values),
                r_hat(values),
            ]
            for values in self.draws.values()
        ]
        columns = ["mean", "sd", "5%", "50%", "95%", "effective_size", "r_hat"]
        return pd.DataFrame(rows, pd.Index(list(self.draws), name="parameter"), columns)

    def to_frame(self) -> "pd.DataFrame":
        """A row for each draw."""
        import pandas as pd

        chains, draws = np.indices(self._chosen.shape).reshape(2, -1)
        places = {"chain": chains, "draw": draws, TOPOLOGY: np.array(self._topologies.labels)[self._chosen.ravel()]}
        return pd.DataFrame(places | {name: values.ravel() for name, values in self.draws.items()})

    def reliability(self, times: Any) -> Band:
        """The predictive curve of one more such system, over the draws of both the parameters and the topology."""
        checked = checked_times(times)
        chosen = self._sample.topologies
        outcomes = np.empty((2, len(checked)))
        for place, time in enumerate(checked):
            probabilities = self._sample.new_probabilities(time)
            for works in (False, True):
                outcomes[int(works), place] = self._topologies.probability(probabilities, works)[
                    np.arange(len(chosen)), chosen
                ].mean()
        return Band(checked, np.array([summing_to_one(outcomes)] * 2))

    def component(self, type_name: Any = None) -> Posterior:
        """A model of one type, for use in any other system. How the types' parameters go together is left out."""
        types = self._topologies.types
        name = types[0] if type_name is None and len(types) == 1 else as_name(type_name, "the type")
        if name not in types:
            raise InputError(f"there is no type {name!r}: {suggestion(name, types)}")
        return self._sample.model(name)
