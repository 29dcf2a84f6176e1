"""Components that differ in age. Those of one type and one age make a type of their own."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from survsig.analysis.system_evaluator import SystemEvaluator
from survsig.errors import InputError, listing
from survsig.structure.system import System
from survsig.util.arrays import Floats
from survsig.util.checks import one_time
from survsig.util.names import series_as_dict


def component_ages(system: System, given: Any, failed: Collection[int]) -> Floats:
    """By the component's number. One that has ``failed`` needs none, and then has NaN."""
    given = series_as_dict(given)
    if not isinstance(given, Mapping):
        return np.full(len(system.components), one_time(given, "age"))
    directory, types = system._directory, system.types
    of_types = {name: age for name, age in given.items() if name in types and name not in directory.numbers}
    ages = np.full(len(system.components), np.nan)
    for name, age in of_types.items():
        ages[directory.find_all(list(types[name]))] = one_time(age, f"age[{name!r}]")
    for name, age in given.items():
        if name not in of_types:
            ages[directory.find(name)] = one_time(age, f"age[{name!r}]")
    if missing := [system.components[number] for number in np.flatnonzero(np.isnan(ages)) if number not in failed]:
        raise InputError(f"age has none for {listing(missing)}: add each, or its type")
    return ages


def aged_apart(
    new: SystemEvaluator, rest: System, ages: Mapping[str, float], failure_times: Sequence[Floats]
) -> SystemEvaluator:
    """The further life of the ``rest`` of the system, if the others of each type failed at these times (or NaN)."""
    if new.has_joint_distributions:
        raise InputError("types that depend on each other share one history, so their ages cannot differ: give one age")
    assert new.system is not None
    members, working = new.system.types, rest.types
    cohorts, models = {}, {}
    for kind, model, failures in zip(new.types, new.models, failure_times, strict=True):
        by_age = defaultdict(list)
        for name in working[kind]:
            by_age[ages[name]].append(name)
        known = {ages[name] for name in members[kind] if not np.isnan(ages[name])}
        if len(known) > 1 and by_age and not model._is_independent:
            raise InputError(
                f"the components of {kind!r} differ in age, but {model!r} ties them together over one history: give "
                "the type one age, or a distribution, a fit or a PBox as its model"
            )
        for age, names in by_age.items():
            cohort = kind if len(by_age) == 1 else f"{kind}, aged {age!r}"
            cohorts[cohort] = names
            try:
                models[cohort] = model._aged(age, len(names), failures)
            except InputError as error:
                raise InputError(f"{listing(names)}, of the type {kind!r}: {error}") from None
    return SystemEvaluator(rest._with_types(cohorts), models, new.job)
