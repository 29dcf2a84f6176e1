"""Design decisions, dependence, generalised signatures and private evaluation."""

from survsig.extensions.dependence.common_cause import AlphaFactor, BetaFactor
from survsig.extensions.dependence.shared import Copula, Frailty
from survsig.extensions.dependence.simulation import simulate_interactions
from survsig.extensions.dependence.ties import JointCounts
from survsig.extensions.design.allocation import Allocation, allocate
from survsig.extensions.design.options import Grade
from survsig.extensions.design.redundancy import redundancy_gain, with_redundancy
from survsig.extensions.design.swaps import swap_gain, with_swaps
from survsig.extensions.multistate.models import StateModel
from survsig.extensions.multistate.signature import MultiStateSignature
from survsig.extensions.multistate.system import MultiStateSystem
from survsig.extensions.phased.mission import PhasedMission
from survsig.extensions.phased.phase import Phase
from survsig.extensions.private.protocol import private_contribute, private_finish, private_start
from survsig.extensions.shared.systems import SharedSystems
from survsig.extensions.tables import JointSignature

__all__ = [
    "Allocation",
    "AlphaFactor",
    "BetaFactor",
    "Copula",
    "Frailty",
    "Grade",
    "JointCounts",
    "JointSignature",
    "MultiStateSignature",
    "MultiStateSystem",
    "Phase",
    "PhasedMission",
    "SharedSystems",
    "StateModel",
    "allocate",
    "private_contribute",
    "private_finish",
    "private_start",
    "redundancy_gain",
    "simulate_interactions",
    "swap_gain",
    "with_redundancy",
    "with_swaps",
]
