"""Components in parallel with those of a system, and which one gains the most from one."""

import itertools
from collections.abc import Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from survsig.analysis.frames import range_frame
from survsig.analysis.importance.measures import Measures
from survsig.analysis.structures import binary_evaluator
from survsig.engine.bdd.diagram import BDD, SINKS
from survsig.engine.runtime.job import Job
from survsig.errors import InputError
from survsig.signature.pooled_systems import DerivedLogic, require_monotone
from survsig.structure.components import ComponentTable, Directory
from survsig.structure.system import System
from survsig.structure.system_like import plain
from survsig.util.arguments import labelled
from survsig.util.checks import whole_number

if TYPE_CHECKING:
    import pandas as pd

# Gains that differ by less than this share are equal but for rounding.
_ROUNDING = 1e-9


def redundancy_gain(
    system: System, models: Any, times: Any = None, *, memory: float | str | None = None, progress: bool | None = None
) -> "pd.DataFrame":
    """For each component and time, the least and the most that reliability gains from one more in parallel with it.

    The copy is of the same type, so it shares what is unknown about the type, and its common causes. ``rank`` is by
    the least gain. ``may_be_best`` is False where another's least gain is above this one's most.

    >>> redundancy_gain(System.from_formula("s -- a -- b:c -- t"), 0.9)
      component  time   lower   upper  rank  may_be_best
    0         a   0.0  0.0891  0.0891     1         True
    1         b   0.0  0.0081  0.0081     2        False
    2         c   0.0  0.0081  0.0081     2        False
    """
    job = Job(memory, progress)
    system, models = plain(system, models)
    evaluator = binary_evaluator(require_monotone(system, "redundancy_gain", job), models, job, "redundancy_gain")
    if not evaluator.serves_any_size:
        raise InputError(
            "JointCounts says nothing of one more component: give a joint distribution for with_redundancy's system"
        )
    for name, model in evaluator.models_in_use():
        if model._depends_on_size:
            raise InputError(
                f"one more component of the type {name!r} would change the load on the others, or their wait for a "
                "crew: give with_redundancy's system a model of its own, and compare the two"
            )
    checked = evaluator.times_for(times)
    gains = Measures(evaluator, checked).of_duplicates() if system.components else np.empty((0, 2, len(checked)))
    least, most = gains[:, 0], gains[:, 1]
    ranks = np.empty(least.shape, np.int64)
    for place, own in enumerate(least.T):
        ranks[:, place] = 1 + len(own) - np.searchsorted(np.sort(own), own * (1 + _ROUNDING), side="right")
    may_be_best = most * (1 + _ROUNDING) >= least.max(axis=0, initial=0)
    frame = range_frame({"component": system.components}, checked, gains)
    return frame.assign(rank=ranks.ravel(), may_be_best=may_be_best.ravel())


def with_redundancy(system: System, copies: Any) -> System:
    """The system with components of the same type in parallel with some of its own.

    ``copies`` maps components to how many there are to be in all, or lists those to double. The copies of ``a`` are
    named ``a#2``, ``a#3`` and so on, passing over names that are taken.

    >>> with_redundancy(System.from_formula("s -- a -- b -- t"), "a").components
    ('a', 'b', 'a#2')
    """
    require_monotone(system, "with_redundancy", Job())
    old = system._directory
    wanted: dict[int, int] = {}
    holds_numbers = getattr(copies, "dtype", np.dtype(object)).kind in "iuf"
    if holds_numbers and isinstance(counts := labelled(copies), Mapping):
        if not all(isinstance(label, str) for label in counts):
            raise InputError("copies is a Series of numbers, which may be names or counts: give a list or a dict")
        copies = counts
    if isinstance(copies, Mapping):
        for reference, count in copies.items():
            wanted |= dict.fromkeys(old.find(reference), whole_number(count, f"copies[{reference!r}]", 1))
    else:
        wanted = dict.fromkeys(old.find_all(copies), 2)
    added: dict[str, int] = {}
    for own, count in wanted.items():
        names = (f"{old.names[own]}#{number}" for number in itertools.count(2))
        added |= dict.fromkeys(itertools.islice((name for name in names if name not in old.numbers), count - 1), own)
    directory = Directory([*old.names, *added], old.aliases, old.non_components)
    kinds = (*system._component_types, *(system._component_types[own] for own in added.values()))
    twins: dict[int, list[int]] = {}
    for name, own in added.items():
        twins.setdefault(own, []).append(directory.numbers[name])
    table = ComponentTable(directory, system._type_names, kinds)
    return System(table, DerivedLogic(partial(_with_twins, system, twins)))


def _with_twins(system: System, twins: Mapping[int, list[int]], job: Job) -> BDD:
    """Before a component's own level, each of its copies can set its nodes aside as already served."""
    diagram = system._diagram(job)
    order = []
    levels = []
    job.require(2 * diagram.nbytes + 32 * diagram.width * sum(map(len, twins.values())), "the diagram with the copies")
    for component, level in zip(diagram.order, diagram.levels, strict=True):
        order += [*twins.get(component, ()), component]
        if component in twins:
            waiting = np.arange(len(SINKS), len(level), dtype=np.int32)
            served = waiting + len(waiting)
            first = np.vstack([SINKS, np.column_stack([waiting, served])])
            later = np.vstack([first, np.column_stack([served, served])])
            levels += [first] + [later] * (len(twins[component]) - 1)
            level = np.vstack([level, level[len(SINKS) :, [1, 1]]])
        levels.append(level)
    return BDD(tuple(order), tuple(levels), diagram.root).reduced()
