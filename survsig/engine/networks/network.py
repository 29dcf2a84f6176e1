"""A network as the engine sees it: numbered nodes and links, some of which are components."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

PERFECT = -1


class Link(NamedTuple):
    tail: int
    head: int
    component: int


class Node(NamedTuple):
    node: int
    component: int


@dataclass(frozen=True, eq=False)
class Network:
    """Works if every terminal works and is reached from the first over working nodes and links.

    With ``mutual``, every terminal must reach the first as well. Either all links are components or none is.
    ``type_sizes`` only tells the search for an order what a node will cost.
    """

    node_components: Sequence[int]
    links: Sequence[Link]
    terminals: Sequence[int]
    directed: bool = False
    mutual: bool = False
    type_sizes: Sequence[int] = ()


class Slots:
    """Hands out the lowest free place on the frontier."""

    def __init__(self, reserved: int = 0) -> None:
        self.of: dict[int, int] = {}
        self.most = reserved
        self._free: list[int] = []

    def take(self, vertex: int) -> int:
        if not self._free:
            self._free.append(self.most)
            self.most += 1
        self.of[vertex] = heapq.heappop(self._free)
        return self.of[vertex]

    def release(self, vertex: int) -> int:
        heapq.heappush(self._free, self.of[vertex])
        return self.of.pop(vertex)
