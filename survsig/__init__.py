"""System reliability by the survival signature. Only the names in ``__all__`` are public."""

from survsig.analysis.ageing import Ageing, ageing
from survsig.analysis.availability.availability import Availability, availability
from survsig.analysis.band import Band
from survsig.analysis.comparison import dominance, outlives
from survsig.analysis.curve import Curve
from survsig.analysis.importance.importance import importance, joint_importance
from survsig.analysis.reliability import reliability
from survsig.analysis.remaining_life import remaining_life
from survsig.analysis.repair.repairable import Repairable
from survsig.analysis.requirement import Verdict, check_requirement
from survsig.analysis.sensitivity import imprecision, prior_conflict, sensitivity
from survsig.analysis.simulation import Simulation, sample_lifetimes, simulate
from survsig.components import standard_models  # noqa: F401 (it fills the registry)
from survsig.components.bayes import Bayes, PriorSet
from survsig.components.fitting import Fit, fit
from survsig.components.lifetimes import Lifetimes
from survsig.components.npi import NPI
from survsig.components.pbox import PBox
from survsig.components.phase_type import PhaseType
from survsig.components.posterior import Posterior
from survsig.components.service.load_sharing import LoadSharing
from survsig.components.service.proof_tested import ProofTested
from survsig.components.service.repaired import Repaired
from survsig.components.service.standby import Standby
from survsig.components.weibull_bayes import WeibullBayes
from survsig.dependence import registered  # noqa: F401 (likewise)
from survsig.dependence.base import JointCounts
from survsig.dependence.common_cause import AlphaFactor, BetaFactor
from survsig.dependence.crews.estimate import SimulatedAvailability
from survsig.dependence.crews.shared import SharedCrews
from survsig.dependence.crews.simulation import simulate_availability
from survsig.dependence.frailty_copula import Copula, Frailty
from survsig.dependence.simulation import simulate_interactions
from survsig.design.allocation import Allocation, allocate
from survsig.design.options import Grade
from survsig.design.redundancy import redundancy_gain, with_redundancy
from survsig.design.swaps import swap_gain, with_swaps
from survsig.errors import InputError, SurvsigError, SurvsigWarning, TooLargeError
from survsig.generalised.joint_signature import JointSignature
from survsig.generalised.multistate.models import StateModel
from survsig.generalised.multistate.signature import MultiStateSignature
from survsig.generalised.multistate.system import MultiStateSystem
from survsig.generalised.phased.mission import PhasedMission
from survsig.generalised.phased.phase import Phase
from survsig.generalised.shared.systems import SharedSystems
from survsig.inference.augmentation import CustomSampler
from survsig.inference.inspections import learn_signature
from survsig.inference.masked import infer_masked
from survsig.inference.masked_posterior import MaskedPosterior
from survsig.inference.priors import Prior, Varying
from survsig.io.fault_trees.read import FaultTree, read_fault_tree
from survsig.io.lifetimes import read_lifetimes
from survsig.io.parts.read import Parts, read_parts
from survsig.io.signatures import read_signature
from survsig.io.systems import read_system
from survsig.plots import plot_importance, plot_prior_posterior, plot_topologies
from survsig.private.protocol import private_contribute, private_finish, private_start, private_times
from survsig.signature.bounded import BoundedSignature
from survsig.signature.composition import compose, parallel_of, series_of
from survsig.signature.compute import survival_signature
from survsig.signature.probabilistic import probabilistic_signature
from survsig.signature.retyping import change_type, merge_types
from survsig.signature.samaniego import tighten_samaniego
from survsig.signature.sampling.signature import SampledSignature
from survsig.signature.survival import SurvivalSignature
from survsig.structure.blocks import k_out_of_n, parallel, series
from survsig.structure.catalogue import catalogue
from survsig.structure.system import System
from survsig.study.api import StudyResult, run_study
from survsig.version import __version__

__all__ = [
    "NPI",
    "Ageing",
    "Allocation",
    "AlphaFactor",
    "Availability",
    "Band",
    "Bayes",
    "BetaFactor",
    "BoundedSignature",
    "Copula",
    "Curve",
    "CustomSampler",
    "FaultTree",
    "Fit",
    "Frailty",
    "Grade",
    "InputError",
    "JointCounts",
    "JointSignature",
    "Lifetimes",
    "LoadSharing",
    "MaskedPosterior",
    "MultiStateSignature",
    "MultiStateSystem",
    "PBox",
    "Parts",
    "Phase",
    "PhaseType",
    "PhasedMission",
    "Posterior",
    "Prior",
    "PriorSet",
    "ProofTested",
    "Repairable",
    "Repaired",
    "SampledSignature",
    "SharedCrews",
    "SharedSystems",
    "SimulatedAvailability",
    "Simulation",
    "Standby",
    "StateModel",
    "StudyResult",
    "SurvivalSignature",
    "SurvsigError",
    "SurvsigWarning",
    "System",
    "TooLargeError",
    "Varying",
    "Verdict",
    "WeibullBayes",
    "__version__",
    "ageing",
    "allocate",
    "availability",
    "catalogue",
    "change_type",
    "check_requirement",
    "compose",
    "dominance",
    "fit",
    "importance",
    "imprecision",
    "infer_masked",
    "joint_importance",
    "k_out_of_n",
    "learn_signature",
    "merge_types",
    "outlives",
    "parallel",
    "parallel_of",
    "plot_importance",
    "plot_prior_posterior",
    "plot_topologies",
    "prior_conflict",
    "private_contribute",
    "private_finish",
    "private_start",
    "private_times",
    "probabilistic_signature",
    "read_fault_tree",
    "read_lifetimes",
    "read_parts",
    "read_signature",
    "read_system",
    "redundancy_gain",
    "reliability",
    "remaining_life",
    "run_study",
    "sample_lifetimes",
    "sensitivity",
    "series",
    "series_of",
    "simulate",
    "simulate_availability",
    "simulate_interactions",
    "survival_signature",
    "swap_gain",
    "tighten_samaniego",
    "with_redundancy",
    "with_swaps",
]
