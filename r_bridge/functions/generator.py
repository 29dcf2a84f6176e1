"""The generator of a repairable system, in the form that the R package PhaseType takes."""

from typing import Any

import numpy as np

import survsig as ss
from r_bridge.functions import for_r
from r_bridge.functions.arguments import number
from r_bridge.graphs import as_system
from survsig.engine.runtime.job import Job
from survsig.errors import InputError

# Three matrices, on their way to R and there.
_BYTES_PER_ENTRY = 120


@for_r
def systemGraphToGenerator(g: Any, failRate: float, repairRate: float) -> dict[str, Any]:
    """``G`` has a row for each working state, and a last one for the system's failure.

    ``structure["G"]`` marks each move as a failure "F" or a repair "R", and ``structure["C"]`` says how many it is.

    >>> from r_bridge import createSystem
    >>> systemGraphToGenerator(createSystem("s -- 1 -- 2 -- t"), 3, 365)["G"]
    array([[-6.,  6.],
           [ 0.,  0.]])
    """
    system = as_system(g, "g")
    rates = (number(failRate, "failRate", positive=True), number(repairRate, "repairRate"))
    if rates[1] < 0:
        raise InputError(f"repairRate is {rates[1]:g}: give a rate, 0 or more")
    pattern = ss.Repairable(system, 1, 1).generator()
    what = f"a dense generator of {pattern.shape[0]:,} states"
    Job().require(_BYTES_PER_ENTRY * pattern.shape[0] ** 2, what, "use Python's Repairable, which is sparse")
    counts = pattern.toarray()
    # A failure always leads to a later state.
    marks = np.array(["0", "F", "R"], object)[np.triu(counts > 0) + 2 * np.tril(counts > 0)]
    generator = ss.Repairable(system, *rates).generator().toarray()
    return {"G": generator, "structure": {"G": marks, "C": np.maximum(counts, 1)}}
