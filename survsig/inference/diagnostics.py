"""Whether chains have mixed: R-hat and the bulk effective sample size, on ranks and on half-chains.

Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). Both are NaN for fewer than 8 draws, or for a constant.
"""

import numpy as np

from survsig.util.arrays import Floats

_LEAST_DRAWS = 8


def r_hat(draws: Floats) -> float:
    """``draws`` is ``[chain, draw]``. Near 1 if the chains agree on both the centre and the spread."""
    if not _can_tell(draws):
        return np.nan
    ratios = []
    for values in (draws, np.abs(draws - np.median(draws))):
        if np.ptp(values) > 0:
            within, total = _variances(_scores_of_halves(values))
            ratios.append(np.sqrt(total / within) if within > 1e-20 else np.inf)
    return float(max(ratios))


def effective_size(draws: Floats) -> float:
    """How many independent draws ``draws[chain, draw]`` are worth."""
    if not _can_tell(draws):
        return np.nan
    halves = _scores_of_halves(draws)
    within, total = _variances(halves)
    length = halves.shape[1]
    spectrum = np.fft.rfft(halves - halves.mean(axis=1, keepdims=True), 2 * length)
    covariances = np.fft.irfft(np.abs(spectrum) ** 2)[:, :length].mean(axis=0) / length
    correlations = np.append(1, 1 - (within - covariances[1:]) / max(total, 1e-20))
    # Geyer's rule: the sums of neighbouring pairs are positive and fall, so noise begins where they do not.
    pairs = np.minimum.accumulate(correlations[: length // 2 * 2].reshape(-1, 2).sum(axis=1))
    return float(halves.size / max(2 * pairs[pairs > 0].sum() - 1, 1 / np.log10(halves.size)))


def _can_tell(draws: Floats) -> bool:
    return draws.shape[1] >= _LEAST_DRAWS and bool(np.ptp(draws) > 0)


def _scores_of_halves(draws: Floats) -> Floats:
    from scipy import special, stats

    length = draws.shape[1] // 2
    halves = np.vstack([draws[:, :length], draws[:, -length:]])
    return np.asarray(special.ndtri((stats.rankdata(halves) - 0.375) / (halves.size + 0.25)).reshape(halves.shape))


def _variances(halves: Floats) -> tuple[float, float]:
    """Within the chains, and of the posterior as the chains together suggest it."""
    return float(halves.var(axis=1, ddof=1).mean()), float(halves.var(axis=1).mean() + halves.mean(axis=1).var(ddof=1))
