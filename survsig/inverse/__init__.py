"""Learning components and structure from what whole systems did."""

from survsig.analysis.repair import Repairable
from survsig.inverse.augmentation import CustomSampler
from survsig.inverse.inspections import learn_signature
from survsig.inverse.masked import infer_masked
from survsig.inverse.masked_posterior import MaskedPosterior
from survsig.inverse.priors import Prior, Varying
from survsig.structure.catalogue import catalogue

__all__ = [
    "CustomSampler",
    "MaskedPosterior",
    "Prior",
    "Repairable",
    "Varying",
    "catalogue",
    "infer_masked",
    "learn_signature",
]
