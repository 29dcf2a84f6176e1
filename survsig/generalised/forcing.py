"""Put components of an MDD into their best or their worst state."""

from collections.abc import Mapping

import numpy as np

from survsig.engine.mdd.probability import Weights


def forced_weights(weights: Weights, forced: Mapping[str, bool]) -> Weights:
    """Each of the ``forced`` components is surely in its highest state if True, and in its lowest if False."""
    certain = {name: np.zeros(weights[name].shape) for name in forced}
    for name, works in forced.items():
        certain[name][-1 if works else 0] = 1
    return {**weights, **certain}
