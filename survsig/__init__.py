"""System reliability by the survival signature. Only the names in ``__all__`` are public."""

from survsig import extensions, inverse
from survsig.analysis.ageing import Ageing, ageing
from survsig.analysis.band import Band
from survsig.analysis.comparison import dominance, outlives
from survsig.analysis.curve import Curve
from survsig.analysis.importance import importance, joint_importance
from survsig.analysis.reliability import reliability
from survsig.analysis.remaining_life import remaining_life
from survsig.analysis.requirement import Verdict, check_requirement
from survsig.analysis.sensitivity import imprecision, prior_conflict, sensitivity
from survsig.analysis.simulation import Simulation, simulate
from survsig.analysis.system_lives import sample_lifetimes
from survsig.components.bayes import Bayes, PriorSet
from survsig.components.fitting import Fit, fit
from survsig.components.lifetimes import Lifetimes
from survsig.components.npi import NPI
from survsig.components.pbox import PBox
from survsig.components.phase_type import PhaseType
from survsig.components.posterior import Posterior
from survsig.components.weibull_bayes import WeibullBayes
from survsig.errors import InputError, SurvsigError, SurvsigWarning, TooLargeError
from survsig.extensions import *  # noqa: F403
from survsig.inverse import *  # noqa: F403
from survsig.io.fault_trees import FaultTree, read_fault_tree
from survsig.io.lifetimes import read_lifetimes
from survsig.io.signatures import read_signature
from survsig.io.systems import read_system
from survsig.report.plots import plot_importance, plot_prior_posterior, plot_topologies
from survsig.signature.bounded import BoundedSignature
from survsig.signature.composition import compose, parallel_of, series_of
from survsig.signature.compute import survival_signature
from survsig.signature.probabilistic import probabilistic_signature
from survsig.signature.retyping import change_type, merge_types
from survsig.signature.samaniego import tighten_samaniego
from survsig.signature.sampled import SampledSignature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.blocks import k_out_of_n, parallel, series
from survsig.structure.system import System
from survsig.version import __version__

__all__ = [
    "NPI",
    "Ageing",
    "Band",
    "Bayes",
    "BoundedSignature",
    "Curve",
    "FaultTree",
    "Fit",
    "InputError",
    "Lifetimes",
    "PBox",
    "PhaseType",
    "Posterior",
    "PriorSet",
    "SampledSignature",
    "Simulation",
    "SurvivalSignature",
    "SurvsigError",
    "SurvsigWarning",
    "System",
    "TooLargeError",
    "Verdict",
    "WeibullBayes",
    "__version__",
    "ageing",
    "change_type",
    "check_requirement",
    "compose",
    "dominance",
    "fit",
    "importance",
    "imprecision",
    "joint_importance",
    "k_out_of_n",
    "merge_types",
    "outlives",
    "parallel",
    "parallel_of",
    "plot_importance",
    "plot_prior_posterior",
    "plot_topologies",
    "prior_conflict",
    "probabilistic_signature",
    "read_fault_tree",
    "read_lifetimes",
    "read_signature",
    "read_system",
    "reliability",
    "remaining_life",
    "sample_lifetimes",
    "sensitivity",
    "series",
    "series_of",
    "simulate",
    "survival_signature",
    "tighten_samaniego",
]
__all__ += extensions.__all__
__all__ += inverse.__all__
