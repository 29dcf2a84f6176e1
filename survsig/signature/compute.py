"""From a system to its survival signature, by the method that the caller chooses."""

import math
from collections import deque
from typing import Any

from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.bounds import enclosing_signatures
from survsig.signature.exact import exact_signature
from survsig.signature.refinement import Budget
from survsig.signature.sampling.run import sampled_signature
from survsig.signature.sampling.stopping import DEFAULT_SAMPLES, Stopping
from survsig.signature.survival import SurvivalSignature
from survsig.structure.system import System
from survsig.structure.system_like import plain
from survsig.util.checks import chosen_method, positive_number, whole_number
from survsig.util.files import PathLike

# The options that each one takes. A seed is harmless where nothing is random.
METHODS = {
    "exact": (),
    "sample": ("samples", "tolerance", "seconds", "executor", "checkpoint"),
    "bounds": ("seconds", "width"),
}


def survival_signature(
    system: System,
    method: str = "exact",
    *,
    samples: int | None = None,
    tolerance: float | None = None,
    seconds: float | None = None,
    width: int | None = None,
    rng: Any = None,
    executor: Any = None,
    checkpoint: PathLike | None = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> SurvivalSignature:
    """The probability that the system works, for every number of working components of each type.

    method
        "exact"; "sample" for a `SampledSignature`; or "bounds" for a guaranteed `BoundedSignature`, which is the exact
        signature if the budget suffices.
    samples, tolerance, seconds
        Sampling ends at the first of these: a number of replications, a standard error that no cell passes, and a
        time. By default it ends at 10,000 replications.
    seconds, width
        Bounds are tightened until this time, this width of the diagram, or ``memory``. By default for 30 seconds.
    rng, executor, checkpoint
        For sampling: a seed or a numpy Generator; a ``concurrent.futures`` executor or a Dask client, in place of this
        machine's cores; and a file in which progress is saved, and from which it is resumed.
    memory
        The budget for arrays, in bytes or as text such as "4GB". By default half of the free memory.
        An exact job that would pass it raises `TooLargeError`.
    progress
        Whether a long run shows a bar on standard error. By default it does on a terminal.

    >>> survival_signature(System.from_formula("s -- 1 -- 2:3 -- t")).fractions()
    array([Fraction(0, 1), Fraction(0, 1), Fraction(2, 3), Fraction(1, 1)],
          dtype=object)
    """
    system, _ = plain(system)
    if not isinstance(system, System):
        raise InputError(f"survival_signature needs a System, not a {type(system).__name__}: see its from_ methods")
    options = {"samples": samples, "tolerance": tolerance, "seconds": seconds, "width": width}
    chosen_method(method, METHODS, **options, executor=executor, checkpoint=checkpoint)
    job = Job(memory, progress)
    if method == "sample":
        return sampled_signature(system, job, _stopping(samples, tolerance, seconds), rng, executor, checkpoint)
    if method == "bounds":
        return deque(enclosing_signatures(system, Budget.of(seconds, width, memory), job), maxlen=1)[0]
    return exact_signature(system, job)


def _stopping(samples: Any, tolerance: Any, seconds: Any) -> Stopping:
    if samples is None and tolerance is None and seconds is None:
        return Stopping(DEFAULT_SAMPLES)
    return Stopping(
        math.inf if samples is None else whole_number(samples, "samples", 1),
        0 if tolerance is None else positive_number(tolerance, "tolerance"),
        math.inf if seconds is None else positive_number(seconds, "seconds"),
    )
