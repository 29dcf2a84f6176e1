"""Histories of a system whose components fail, queue for a crew and are repaired, event by event."""

from typing import NamedTuple

import numpy as np

from survsig.engine.bdd.diagram import BDD, FAILS, WORKS
from survsig.engine.runtime.jit import Kernel, helper
from survsig.util.arrays import Floats, Ints

# A component's place in its queue while it works.
_WORKING = -1
# What `_follow` returns in place of a stream that has run out.
FINISHED = -1


class Plant(NamedTuple):
    """``kinds``, ``queues`` and ``ranks`` are by component; ``crews`` and ``is_even`` by queue.

    A failed component goes behind all in its queue whose rank is no higher. The crews work on those at the head, or
    evenly on all. Work that is interrupted is kept. The lives of kind ``k`` come from stream ``2k``, and its repair
    times from stream ``2k + 1``.
    """

    kinds: Ints
    queues: Ints
    ranks: Ints
    crews: Ints
    is_even: Ints
    # ``[node]``: the component that it decides, and the nodes that follow if that has failed or works.
    nodes: Ints
    root: int


def linked_nodes(diagram: BDD) -> tuple[Ints, int]:
    """The diagram in one array, in which paths skip the nodes that decide nothing; and its root."""
    rows = [np.array([[0, FAILS, FAILS], [0, WORKS, WORKS]], np.int64)]
    numbers = np.array([FAILS, WORKS], np.int64)
    count = len(numbers)
    for component, level in zip(reversed(diagram.order), reversed(diagram.levels), strict=True):
        children = numbers[level]
        decides = children[:, 0] != children[:, 1]
        numbers = np.where(decides, count + decides.cumsum() - 1, children[:, 0])
        rows.append(np.column_stack([np.full(decides.sum(), component), children[decides]]))
        count += len(rows[-1])
    return np.concatenate(rows), int(numbers[diagram.root])


def follow(plant: Plant, start: float, stop: float, streams: list[Floats], outcomes: Floats) -> tuple[int, int, Ints]:
    """Fill ``outcomes[history]`` with the time down and the number of outages from ``start`` to ``stop``.

    It returns the number of whole histories, the stream that ran out or FINISHED, and the draws that those histories
    took from each stream.
    """
    lengths = np.array([len(stream) for stream in streams], np.int64)
    ends = lengths.cumsum()
    begins = ends - lengths
    kept = begins.copy()
    size = len(plant.kinds)
    state = np.empty(size), np.empty(size), np.empty(size, np.int64), np.empty(len(plant.crews), np.int64)
    done, spent = _follow.for_work(3 * size * float(ends[-1]))(
        plant, start, stop, np.concatenate(streams), ends, kept, begins.copy(), *state, outcomes
    )
    return done, spent, kept - begins


@helper
def _is_down(plant: Plant, places: Ints) -> bool:
    node = plant.root
    while node > WORKS:
        node = plant.nodes[node, 2 if places[plant.nodes[node, 0]] == _WORKING else 1]
    return node == FAILS


@helper
def _join(plant: Plant, component: int, places: Ints, lengths: Ints) -> None:
    queue = plant.queues[component]
    place = lengths[queue]
    if place:
        for other in range(len(places)):
            is_waiting = places[other] != _WORKING and plant.queues[other] == queue
            if is_waiting and plant.ranks[other] > plant.ranks[component]:
                places[other] += 1
                place -= 1
    places[component] = place
    lengths[queue] += 1


@helper
def _leave(plant: Plant, component: int, places: Ints, lengths: Ints) -> None:
    queue = plant.queues[component]
    lengths[queue] -= 1
    if lengths[queue]:
        for other in range(len(places)):
            if places[other] > places[component] and plant.queues[other] == queue:
                places[other] -= 1
    places[component] = _WORKING


@helper
def _next_event(plant: Plant, left: Floats, speeds: Floats, places: Ints, lengths: Ints) -> tuple[int, float]:
    """The component that changes next and the time until then. It sets the speed of each life and repair."""
    first = 0
    soonest = np.inf
    for component in range(len(left)):
        speed = 1.0
        wait = left[component]
        if places[component] != _WORKING:
            queue = plant.queues[component]
            if plant.is_even[queue]:
                speed = min(1.0, plant.crews[queue] / lengths[queue])
                wait /= speed
            elif places[component] >= plant.crews[queue]:
                speed = 0.0
                wait = np.inf
        speeds[component] = speed
        if wait < soonest:
            first = component
            soonest = wait
    return first, soonest


@Kernel
def _follow(
    plant: Plant,
    start: float,
    stop: float,
    draws: Floats,
    ends: Ints,
    kept: Ints,
    cursors: Ints,
    left: Floats,
    speeds: Floats,
    places: Ints,
    lengths: Ints,
    outcomes: Floats,
) -> tuple[int, int]:
    for history in range(len(outcomes)):
        for queue in range(len(lengths)):
            lengths[queue] = 0
        for component in range(len(left)):
            stream = 2 * plant.kinds[component]
            if cursors[stream] == ends[stream]:
                return history, stream
            left[component] = draws[cursors[stream]]
            cursors[stream] += 1
            places[component] = _WORKING
        now = 0.0
        downtime = 0.0
        outages = 0
        was_down = _is_down(plant, places)
        while True:
            component, wait = _next_event(plant, left, speeds, places, lengths)
            # A state between two events of one instant is no outage.
            if wait > 0:
                is_down = _is_down(plant, places)
                if is_down:
                    downtime += max(min(wait, stop - now) - max(start - now, 0.0), 0.0)
                    if not was_down and now >= start:
                        outages += 1
                was_down = is_down
                now += wait
                if now >= stop:
                    break
                for other in range(len(left)):
                    left[other] = max(left[other] - wait * speeds[other], 0.0)
            stream = 2 * plant.kinds[component]
            if places[component] == _WORKING:
                _join(plant, component, places, lengths)
                stream += 1
            else:
                _leave(plant, component, places, lengths)
            if cursors[stream] == ends[stream]:
                return history, stream
            left[component] = draws[cursors[stream]]
            cursors[stream] += 1
        outcomes[history, 0] = downtime
        outcomes[history, 1] = outages
        for stream in range(len(kept)):
            kept[stream] = cursors[stream]
    return len(outcomes), FINISHED
