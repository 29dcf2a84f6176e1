"""Two-terminal networks with failing links, whose types are dealt to the links in turn."""

import itertools
import random
from dataclasses import dataclass

import survsig as ss


@dataclass(frozen=True)
class Case:
    """Links are (node, node, type). The terminals are the lowest and the highest node."""

    name: str
    links: list[tuple[int, int, int]]

    @property
    def terminals(self) -> tuple[int, int]:
        return 0, max(max(link[:2]) for link in self.links)

    @property
    def probabilities(self) -> dict[int, float]:
        """Different for each type, so that agreement on the reliability checks the types too."""
        return {kind: round(0.9 - 0.1 * kind, 1) for kind in sorted({link[2] for link in self.links})}

    def system(self) -> ss.System:
        types = {kind: [link[:2] for link in self.links if link[2] == kind] for kind in self.probabilities}
        return ss.System.from_graph([link[:2] for link in self.links], self.terminals, "links", types)

    def text(self) -> str:
        probabilities = self.probabilities
        rows = [self.terminals, *((*link, probabilities[link[2]]) for link in self.links)]
        return "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def shuffled(self, seed: int, rename: bool) -> "Case":
        """With the links in another order and direction; with ``rename``, the inner nodes renumbered too."""
        rng, (first, last) = random.Random(seed), self.terminals
        inner = list(range(first + 1, last))
        names = [first, *(rng.sample(inner, len(inner)) if rename else inner), last]
        turned = [(u, v, kind) if rng.random() < 0.5 else (v, u, kind) for u, v, kind in self.links]
        return Case(self.name, [(names[u], names[v], kind) for u, v, kind in rng.sample(turned, len(turned))])


def grid_links(rows: int, columns: int) -> list[tuple[int, int]]:
    across = [(node, node + 1) for node in range(rows * columns) if (node + 1) % columns]
    return sorted(across + [(node, node + columns) for node in range((rows - 1) * columns)])


def grid_of_failing_nodes(side: int, types: int) -> ss.System:
    nodes = range(1, side * side - 1)
    members = {kind: nodes[kind::types] for kind in range(types)}
    return ss.System.from_graph(grid_links(side, side), (0, side * side - 1), types=members)


def dealt(name: str, links: list[tuple[int, int]], types: int) -> Case:
    named = f"{name}, {types} type{'s' * (types > 1)}"
    return Case(named, [(*link, place % types) for place, link in enumerate(links)])


def grid(width: int, length: int, types: int) -> Case:
    return dealt(f"{width}x{length} grid", grid_links(length, width), types)


TINY = grid(2, 2, 2)
CASES = [
    grid(8, 8, 1),
    grid(8, 8, 2),
    grid(8, 8, 3),
    grid(9, 9, 2),
    grid(10, 10, 1),
    grid(3, 100, 2),
    dealt("complete graph on 10", list(itertools.combinations(range(10), 2)), 2),
]
