"""Simulate plant in service."""

import numbers
from typing import Any

import numpy as np

from survsig.components.model import Model
from survsig.components.models import models_by_type
from survsig.components.precise import Constant
from survsig.components.service.repaired import Repaired
from survsig.dependence.base import unwrapped
from survsig.dependence.crews.estimate import SimulatedAvailability
from survsig.dependence.crews.histories import Histories
from survsig.dependence.crews.shared import SharedCrews
from survsig.engine.runtime.job import Job
from survsig.engine.sampling.repair_queue import Plant, linked_nodes
from survsig.errors import InputError
from survsig.structure.system import System
from survsig.structure.system_like import SystemLike, plain
from survsig.util.checks import flat_numbers, generator, whole_number

_ENDLESS = Constant(0.0, 1.0)


def simulate_availability(
    system: System | SystemLike,
    models: Any,
    period: Any,
    *,
    samples: int = 10_000,
    rng: Any = None,
    executor: Any = None,
    memory: float | str | None = None,
    progress: bool | None = None,
) -> SimulatedAvailability:
    """Estimate the mean availability over a period, by simulating each failure and repair.

    It serves where `availability` has no exact answer: for crews shared among many types, and for queues with any
    distributions of life and of repair time. Each history starts at time 0 with all components new.

    models
        `SharedCrews`, or a model for each type: a `Repaired`, whose own crews take the failures in order of arrival,
        or the life of a component that is not repaired.
    period
        Its end, or ``(start, stop)``. For the long run, give a start by which the plant has settled.
    samples
        The number of histories.
    rng
        A seed or a numpy Generator. A seed gives the same result on any number of workers.
    executor
        A ``concurrent.futures`` executor or a Dask client. By default this machine's cores do the work.

    >>> pair = System.from_formula("s -- a:b -- t")
    >>> found = simulate_availability(pair, SharedCrews(Repaired(mtbf=10, mttr=5), 1), (20, 100), samples=200, rng=1)
    >>> round(found.unavailability, 1)
    0.2
    """
    structure, models = plain(system, models)
    if not isinstance(structure, System):
        raise InputError(
            f"simulate_availability needs a System, to follow each component, not a {type(system).__name__}"
        )
    start, stop = _checked_period(period)
    samples = whole_number(samples, "samples", 2)
    source = generator(rng)
    seed = int(rng if isinstance(rng, numbers.Integral) else source.integers(2**53))
    job = Job(memory, progress)
    plant, spells = _plant(structure, models, job)
    outcomes = Histories(plant, spells, start, stop, seed).outcomes(samples, executor, job)
    return SimulatedAvailability(outcomes, (start, stop), seed)


def _checked_period(period: Any) -> tuple[float, float]:
    ends = flat_numbers(period, "period")
    if len(ends) == 1:
        ends = np.append(0, ends)
    if len(ends) != 2 or not 0 <= ends[0] < ends[1] < np.inf:
        raise InputError(
            f"period={period!r:.60} must be a finite time after 0, or (start, stop) with start before stop"
        )
    return float(ends[0]), float(ends[1])


def _plant(system: System, models: Any, job: Job) -> tuple[Plant, list[Model]]:
    """With the life and the repair time of each type, in turn."""
    names = system._type_names
    sizes = system._sizes
    teams, inner = unwrapped(models, names)
    for team in teams:
        if not isinstance(team, SharedCrews):
            raise InputError(f"simulate_availability takes no {type(team).__name__}: give SharedCrews or plain models")
    by_name = dict(zip(names, models_by_type({} if inner is None else inner, names, sizes), strict=True))
    # Queue 0 has a crew for everyone.
    crews = [sum(sizes)]
    is_even = [False]
    queues = dict.fromkeys(names, 0)
    ranks = dict.fromkeys(names, 0)
    for team, served in teams.items():
        assert isinstance(team, SharedCrews)
        team._question_queue([team._served(name, by_name[name]) for name in served if system.types[name]])
        for rank, name in enumerate(served):
            queues[name] = len(crews)
            ranks[name] = rank if team._queue == "priority" else 0
        crews.append(team._crews)
        is_even.append(team._queue == "even")
    spells = []
    for name, model in by_name.items():
        spells += _spells(name, model)
        if isinstance(model, Repaired) and model._crews is not None:
            queues[name] = len(crews)
            crews.append(model._crews)
            is_even.append(False)
    kinds = np.array(system._component_types, np.int64)
    plant = Plant(
        kinds,
        np.array(list(queues.values()), np.int64)[kinds],
        np.array(list(ranks.values()), np.int64)[kinds],
        np.array([min(own, sum(sizes)) for own in crews], np.int64),
        np.array(is_even, np.int64),
        *linked_nodes(system._diagram(job)),
    )
    return plant, spells


def _spells(name: str, model: Model) -> list[Model]:
    """The life and the repair time."""
    refusal = f"simulate_availability cannot follow the type {name!r}"
    if isinstance(model, Repaired):
        if model._common_cause or model._load_sharing:
            raise InputError(f"{refusal}, which has a common cause or load sharing: use availability")
        spells = [model._life, model._repair]
    elif model._is_restored:
        raise InputError(f"{refusal}, whose model is a {type(model).__name__}: use availability")
    else:
        spells = [model, _ENDLESS]
    for spell in spells:
        if spell._fits():
            raise InputError(f"{refusal} with the error of its fit: give the fit's distribution, to take it as exact")
        if not (spell._is_precise and spell._is_independent and spell._has_lifetime):
            raise InputError(
                f"{refusal} without one distribution for each of its independent times: "
                "give one value in place of a range, or a distribution"
            )
    return spells
