"""ReliabilityTheory's functions and data sets in Python, and the way to and from R.

Only the names in ``__all__`` are public. ``expose``, ``from_r`` and ``to_r`` need the extra ``r``.
"""

from typing import Any

from r_bridge.embedded import expose, from_r, to_r
from r_bridge.functions.bayes import nonParBayesSystemInference, nonParBayesSystemInferencePriorSets
from r_bridge.functions.data_sets import DATA_SETS, data_set
from r_bridge.functions.generator import systemGraphToGenerator
from r_bridge.functions.lifetimes import (
    expectedNetworkLifetimeExp,
    expectedSignatureLifetimeExp,
    expectedSystemLifetimeExp,
    simulateSystem,
)
from r_bridge.functions.masked import maskedInferenceEXCHExponential, maskedInferenceIIDExponential
from r_bridge.functions.masked_custom import maskedInferenceEXCHCustom, maskedInferenceIIDCustom
from r_bridge.functions.signatures import (
    computeNetworkSignature,
    computeSystemSignature,
    computeSystemSurvivalSignature,
)
from r_bridge.functions.systems import createSystem, setCompTypes

__all__ = [
    "cnO2",
    "cnO3",
    "computeNetworkSignature",
    "computeSystemSignature",
    "computeSystemSurvivalSignature",
    "createSystem",
    "expectedNetworkLifetimeExp",
    "expectedSignatureLifetimeExp",
    "expectedSystemLifetimeExp",
    "expose",
    "from_r",
    "maskedInferenceEXCHCustom",
    "maskedInferenceEXCHExponential",
    "maskedInferenceIIDCustom",
    "maskedInferenceIIDExponential",
    "nonParBayesSystemInference",
    "nonParBayesSystemInferencePriorSets",
    "sccsO2",
    "sccsO3",
    "sccsO4",
    "sccsO5",
    "setCompTypes",
    "simulateSystem",
    "systemGraphToGenerator",
    "to_r",
]


def __getattr__(name: str) -> list[dict[str, Any]]:
    if name in DATA_SETS:
        return data_set(name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
