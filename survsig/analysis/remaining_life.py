"""The further life of a system that is running."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from survsig.analysis.ages import aged_apart, component_ages
from survsig.analysis.curve import Curve
from survsig.analysis.structures import binary_evaluator, system_of
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.structure.system import System
from survsig.util.arrays import Floats
from survsig.util.checks import one_time


def remaining_life(
    system: System,
    models: Any = None,
    times: Any = None,
    *,
    age: Any,
    failed: Any = (),
    memory: float | str | None = None,
    progress: bool | None = None,
) -> Curve:
    """The probability of working for each of these further ``times``, if at ``age`` all but the ``failed`` work.

    ``age`` is one for all, or maps components and types to theirs; a component's own comes before its type's.
    ``failed`` lists components, or maps each to the time at which it failed (None if unknown). Parametric Bayesian
    models learn from this history as well as from their test data, and so do frailties and copulas.

    >>> from scipy import stats
    >>> remaining_life(System.from_formula("s -- a:b -- t"), stats.uniform(0, 10), 2, age=5, failed="a")
    <Curve at time 2: works 0.6, failed 0.4>
    """
    job = Job(memory, progress)
    new = binary_evaluator(system, models, job, "remaining_life")
    system = system_of(new, "remaining_life")
    new.require_monotone("remaining_life")
    if not isinstance(failed, Mapping):
        failed = {system.components[number]: None for number in system._directory.find_all(failed)}
    ages = component_ages(system, age, system._directory.find_all(list(failed)))
    when = _failure_times(system, failed, ages)
    names = [system.components[number] for number in when]
    if not system.evaluate(failed=names):
        raise InputError(f"the system does not work with {listing(names)} failed, so it has no life left")
    by_type: list[list[float]] = [[] for _ in new.types]
    for component, time in when.items():
        by_type[system._component_types[component]].append(time)
    failure_times = [np.array(own) for own in by_type]
    rest = system.condition(failed=names)
    if len(distinct := np.unique(ages[~np.isnan(ages)])) == 1:
        evaluator = new.aged(rest, float(distinct[0]), failure_times)
    else:
        evaluator = aged_apart(new, rest, dict(zip(system.components, ages.tolist(), strict=True)), failure_times)
    return Curve(evaluator, evaluator.times_for(times))


def _failure_times(system: System, failed: Mapping[Any, Any], ages: Floats) -> dict[int, float]:
    directory = system._directory
    when: dict[int, float] = {}
    for reference, given in failed.items():
        time = np.nan if given is None else one_time(given, f"failed[{reference!r}]")
        for component in directory.find(reference):
            if time > ages[component]:
                raise InputError(f"{reference!r} failed at {time:g}, after the age {ages[component]:g}: check the two")
            when[component] = time
    return when
