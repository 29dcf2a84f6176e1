"""System reliability by the survival signature. Only the names in ``__all__`` are public."""

from survsig.analysis.curve import Curve
from survsig.analysis.reliability import reliability
from survsig.errors import InputError, SurvsigError, SurvsigWarning, TooLargeError
from survsig.io.systems import read_system
from survsig.signature.compute import survival_signature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.blocks import k_out_of_n, parallel, series
from survsig.structure.system import System
from survsig.version import __version__

__all__ = [
    "Curve",
    "InputError",
    "SurvivalSignature",
    "SurvsigError",
    "SurvsigWarning",
    "System",
    "TooLargeError",
    "__version__",
    "k_out_of_n",
    "parallel",
    "read_system",
    "reliability",
    "series",
    "survival_signature",
]
