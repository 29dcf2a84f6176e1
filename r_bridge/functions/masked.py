"""Inference from masked lifetimes with exponential components."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from r_bridge.functions.arguments import count, number
from survsig.errors import InputError
from survsig.inference.priors import gamma_parameters
from survsig.util.arrays import Floats
from survsig.util.names import is_collection, one_or_many

if TYPE_CHECKING:
    import pandas as pd


@for_r
def maskedInferenceIIDExponential(
    t: Any, signature: Any, iter: int, priorShape: float, priorScale: float, *, rng: Any = None
) -> "pd.DataFrame":
    """``iter`` draws of the ``rate``, under a gamma prior. A list of signatures adds the ``topology``, from 1."""
    from scipy import stats

    prior = stats.gamma(number(priorShape, "priorShape", True), scale=number(priorScale, "priorScale", True))
    found, is_list = _inferred(t, signature, iter, prior, rng)
    return shared_result(found, is_list, {"rate": found.draws["rate"][0]})


@for_r
def maskedInferenceEXCHExponential(
    t: Any,
    signature: Any,
    iter: int,
    priorMu_Mu: float,
    priorSigma_Mu: float,
    priorMu_Sigma: float,
    priorSigma_Sigma: float,
    *,
    rng: Any = None,
) -> dict[str, Any]:
    """Each system has its own rate, from a gamma distribution whose mean and variance have lognormal priors.

    ``parameters`` has a table of each system's rates, and ``hyperparameters`` one of that distribution's shape and
    scale.
    """
    mean = _lognormal(priorMu_Mu, priorSigma_Mu, "Mu")
    variance = _lognormal(priorMu_Sigma, priorSigma_Sigma, "Sigma")
    found, is_list = _inferred(t, signature, iter, ss.Varying(mean, variance), rng)
    shape, scale = gamma_parameters(found.draws["rate.mean"][0], found.draws["rate.variance"][0])
    own = {"rate": found.system_draws["rate"][0]}
    return exchangeable_result(found, is_list, own, {"priorShape": shape, "priorScale": scale}, t)


def _lognormal(mu: Any, sigma: Any, suffix: str) -> Any:
    from scipy import stats

    return stats.lognorm(number(sigma, f"priorSigma_{suffix}", True), scale=np.exp(number(mu, f"priorMu_{suffix}")))


def _inferred(t: Any, signature: Any, draws: Any, rate: Any, rng: Any) -> tuple[ss.MaskedPosterior, bool]:
    signatures, is_list = candidates(signature)
    prior = ss.Prior("exponential", rate=rate)
    return ss.infer_masked(t, signatures, prior, draws=count(draws, "iter", 1), chains=1, rng=rng), is_list


def candidates(signature: Any) -> tuple[list[list[Any]], bool]:
    """Samaniego's vectors, from one, a list of them or a catalogue; and whether there was a list."""
    if isinstance(signature, Mapping):
        signature = signature["signature"] if "signature" in signature else list(signature.values())
    is_list = isinstance(signature, list | tuple) and any(map(is_collection, signature))
    vectors = []
    for place, entry in enumerate(signature if is_list else [signature], 1):
        vectors.append(one_or_many(entry.get("signature") if isinstance(entry, Mapping) else entry))
        try:
            ss.SurvivalSignature.from_samaniego(vectors[-1])
        except InputError as error:
            raise InputError(f"signature{f'[[{place}]]' * is_list}: {error}") from None
    return vectors, is_list


def _topology(found: ss.MaskedPosterior, is_list: bool) -> dict[str, Any]:
    return {"topology": found.topology_draws[0] + 1} if is_list else {}


def shared_result(found: ss.MaskedPosterior, is_list: bool, columns: Mapping[str, Floats]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame({**_topology(found, is_list), **columns})


def exchangeable_result(
    found: ss.MaskedPosterior, is_list: bool, own: Mapping[str, Floats], shared: Mapping[str, Floats], t: Any
) -> dict[str, Any]:
    import pandas as pd

    tables = [
        pd.DataFrame({name: drawn[:, place] for name, drawn in own.items()}) for place in np.argsort(sampled_order(t))
    ]
    return {**_topology(found, is_list), "parameters": tables, "hyperparameters": pd.DataFrame(shared)}


def sampled_order(t: Any) -> Any:
    """For each system as the sampler has them, its place in ``t``."""
    return getattr(t, "places", np.arange(len(t) if isinstance(t, ss.Lifetimes) else np.size(t)))
