"""Working parts that take the place of failed ones of their type (Najem and Coolen)."""

from functools import partial
from typing import TYPE_CHECKING, Any

from survsig.analysis.importance.measures import Measures
from survsig.analysis.structures import binary_evaluator
from survsig.engine.bdd.diagram import BDD
from survsig.engine.mdd.swaps import swap_diagram
from survsig.engine.probability import events
from survsig.engine.runtime.job import Job
from survsig.errors import InputError, listing
from survsig.signature.pooled_systems import DerivedLogic, require_monotone
from survsig.structure.system import System
from survsig.structure.system_like import plain
from survsig.util.arguments import in_order
from survsig.util.names import is_collection

if TYPE_CHECKING:
    import pandas as pd


def with_swaps(system: System, swaps: Any = (), *, one_way: Any = ()) -> System:
    """The system that works as long as its working parts can be so placed that the given one does.

    swaps
        Groups, such as pairs, of components of one type. Each part may serve in the place of any other in its group.
    one_way
        Pairs (part, place): the first may serve in the place of the second.

    A swap takes no time, never fails and can be undone, and a part ages alike wherever it is.

    >>> from survsig import survival_signature
    >>> survival_signature(with_swaps(System.from_formula("s -- a -- b:c -- t"), [("a", "b")])).values
    array([0., 0., 1., 1.])
    """
    require_monotone(system, "with_swaps", Job())
    places: dict[int, set[int]] = {}
    for group in _groups(system, swaps, "swaps"):
        for part in group:
            places.setdefault(part, {part}).update(group)
    for group in _groups(system, one_way, "one_way"):
        if len(group) != 2:
            raise InputError(f"one_way has {listing(system.components[c] for c in group)}: give pairs (part, place)")
        places.setdefault(group[0], {group[0]}).add(group[1])
        places.setdefault(group[1], {group[1]})
    return system._with_logic(DerivedLogic(partial(_swapped_diagram, system, places)))


def swap_gain(
    system: System,
    models: Any,
    times: Any = None,
    *,
    swaps: Any = (),
    one_way: Any = (),
    memory: float | str | None = None,
    progress: bool | None = None,
) -> "pd.DataFrame":
    """At each time, the least and the most that reliability gains from the swaps of `with_swaps`."""
    import pandas as pd

    job = Job(memory, progress)
    system, models = plain(system, models)
    swapped = with_swaps(require_monotone(system, "swap_gain", job), swaps, one_way=one_way)
    evaluator = binary_evaluator(system, models, job, "swap_gain")
    checked = evaluator.times_for(times)
    after, before = (own._diagram(job, reduced=True) for own in (swapped, system))
    saved = events.both(after, before.negated(), job)
    lower, upper = Measures(evaluator, checked).of_event(saved)
    return pd.DataFrame({"time": checked, "lower": lower, "upper": upper})


def _swapped_diagram(system: System, places: dict[int, set[int]], job: Job) -> BDD:
    return swap_diagram(system._diagram(job, reduced=True), places, job)


def _groups(system: System, given: Any, keyword: str) -> list[list[int]]:
    groups = []
    for group in given if is_collection(given) else [given]:
        if keyword == "one_way":
            in_order(group, "a pair in one_way")
        numbers = system._directory.find_all(list(group)) if is_collection(group) else []
        if len(set(numbers)) < max(len(numbers), 2):
            raise InputError(f"{keyword} has {group!r:.60}: give a list of groups, as in [('a', 'b')], without repeats")
        if len({system._component_types[number] for number in numbers}) > 1:
            names = listing(system.components[number] for number in numbers)
            raise InputError(f"{names} are not all of one type, and so cannot be swapped")
        groups.append(numbers)
    return groups
