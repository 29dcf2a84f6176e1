"""The BDD of a monotone system in which a part may serve in any one of several places.

The places are quantified away, one apply at a time, on an MDD.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial, reduce
from operator import add, and_, le, or_

from survsig.engine.bdd.diagram import BDD
from survsig.engine.mdd.apply import Apply
from survsig.engine.mdd.diagram import MDD
from survsig.engine.mdd.early_refusal import with_forecast
from survsig.engine.runtime.job import Job

_WHAT = "the diagram with swaps"
_REMEDY = "allow fewer swaps"


def swap_diagram(diagram: BDD, places: Mapping[int, set[int]], job: Job) -> BDD:
    """Works if the working parts can be so placed that the system does. ``places`` includes each part's own."""
    numbers = {str(component): component for component in diagram.order}
    whole = MDD.from_bdd(diagram, list(map(str, range(len(numbers)))))
    named = {str(part): set(map(str, own)) for part, own in places.items()}

    def pilot_run(parts: Sequence[MDD], pilot: Job) -> MDD:
        fixed = set(whole.order) - set(parts[0].order)
        left = {part: own - fixed for part, own in named.items() if part not in fixed}
        return _placed(parts[0], left, list(numbers), pilot)

    job = with_forecast(job, [whole], pilot_run, _WHAT, _REMEDY)
    return _placed(whole, named, list(numbers), job).to_bdd(numbers)


def _placed(diagram: MDD, places: Mapping[str, set[str]], order: Sequence[str], job: Job) -> MDD:
    pools = _pools(places)
    apply = Apply([own for name in order for own in (_slot(name), name)], job, _WHAT, _REMEDY)
    for pool in job.track(pools, len(pools), "Placing the parts"):
        parts = [name for name in order if name in pool]
        if all(places[part] == pool for part in pool):
            diagram = _anywhere(diagram, parts, apply)
        else:
            diagram = _part_by_part(diagram, {part: places[part] for part in parts}, apply)
    return diagram


def _pools(places: Mapping[str, set[str]]) -> list[set[str]]:
    """The sets of places that swaps connect."""
    pools: list[set[str]] = []
    for own in places.values():
        if len(own) > 1:
            met = [pool for pool in pools if pool & own]
            others = [pool for pool in pools if not pool & own]
            pools = [own.union(*met), *others]
    return pools


def _anywhere(diagram: MDD, pool: Sequence[str], apply: Apply) -> MDD:
    """If every part fits every place, all that matters is whether as many work as places must be filled."""
    needed = replace(diagram, outcomes=tuple(0 if works else len(pool) + 1 for works in diagram.outcomes))
    for place in pool:
        empty, filled = (needed.pinned({place: state}) for state in (0, 1))
        needed = apply(empty, filled, lambda without, with_it: min(without, with_it + 1))
    working = reduce(partial(apply, outcome=add), (MDD.component(part, 2) for part in pool))
    return apply(needed, working, le)


def _part_by_part(diagram: MDD, places: Mapping[str, set[str]], apply: Apply) -> MDD:
    """Each place gets a variable of its own, which says that it is filled. Then the parts join one at a time: with
    a part that works, the system works if it would with one more of that part's places filled."""
    last_to_fit = {place: part for part, own in places.items() for place in own}
    diagram = diagram.renamed({place: _slot(place) for place in places})
    for part, own in places.items():
        closed = {_slot(place): 0 for place in own if last_to_fit[place] == part}
        filled = (diagram.restricted(closed | {_slot(place): 1}) for place in sorted(own))
        any_filled = reduce(partial(apply, outcome=or_), filled)
        helped = apply(any_filled, MDD.component(part, 2), and_)
        diagram = apply(diagram.restricted(closed), helped, lambda one, other: bool(one or other))
    return diagram


def _slot(place: str) -> str:
    return f"place {place}"
