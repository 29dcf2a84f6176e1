"""Where a Markov chain is at each time, with full relative precision in every state."""

import math

import numpy as np

from survsig.components.phase_type import PhaseType
from survsig.util.arrays import Floats


def markov_chain(start: Floats, moves: Floats) -> PhaseType:
    """``moves[from, to]`` are its rates. It is a phase-type lifetime that never ends."""
    return PhaseType(start, moves - np.diag([math.fsum(row) for row in moves]))


def occupancy(chain: PhaseType, times: Floats) -> Floats:
    """``[state, time]``."""
    return chain._occupancy(times)[:, :-1].T
