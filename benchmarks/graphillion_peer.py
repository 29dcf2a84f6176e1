"""Graphillion as a peer, and an example of what a peer's command does. It yields one number, not a signature."""

import sys
import time
from pathlib import Path

from graphillion import GraphSet


def main(path: str) -> None:
    terminals, *rows = (line.split() for line in Path(path).read_text().splitlines())
    probabilities = {(int(u), int(v)): float(probability) for u, v, _, probability in rows}
    start = time.perf_counter()
    # Its default order takes 500 times as long on the 8x8 grid.
    GraphSet.set_universe(list(probabilities), traversal="bfs", source=int(terminals[0]))
    reliability = GraphSet.reliability(probabilities, list(map(int, terminals)))
    print(time.perf_counter() - start, reliability)


if __name__ == "__main__":
    main(sys.argv[1])
