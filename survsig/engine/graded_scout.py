"""Look ahead in a search whose states are pairs with any number of successors, by the bound that `scout` explains."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from survsig.arrays import Ints, NodeIds
from survsig.engine.distinct import UNNUMBERED, number_rows
from survsig.engine.job import Job

# A search looks ahead when a level has this many arcs, and again each time that they have grown so many times.
ARCS_WORTH_SCOUTING, GROWTH_WORTH_SCOUTING = 1_000_000, 3
_SAMPLE_SHARE, _LARGEST_SAMPLE = 1 / 32, 100_000


def widths_ahead(
    follow: Callable[[int, Any], Ints | NodeIds], levels: int, pairs: Ints | NodeIds, job: Job
) -> Iterator[tuple[int, int]]:
    """Each of so many levels, and a number of pairs that the layer after it all but surely has.

    ``follow(level, pairs)`` gives their successors, ``[pair, branch, 2]``.
    """
    rng, size = np.random.default_rng(0), min(math.ceil(_SAMPLE_SHARE * len(pairs)), _LARGEST_SAMPLE)

    samples = [pairs[rng.random(len(pairs)) * len(pairs) < size] for _ in range(3)]
    for level in job.track(range(levels), levels, "Looking ahead"):
        children = [follow(level, rows).reshape(-1, 2) for rows in samples]
        found, places = _numbered(np.vstack(children, dtype=np.int64))
        has = np.zeros((3, len(found)), bool)
        has[np.arange(3).repeat(list(map(len, children))), places] = True
        # The bound is close only where pairs are about equally likely, so it is taken for each class of them. A pair's
        # class is how often the third sample has its halves, which keeps the other two samples independent.
        halves = (_numbered(column[:, None])[1] for column in found.T)
        classes = np.sum([np.log2(1 + np.bincount(own, has[2])[own]) for own in halves], axis=0).astype(np.int64)
        one, other, shared = (np.bincount(classes, own) for own in (has[0], has[1], has[0] & has[1]))
        widths = one * other / (np.sqrt(shared) + 4) ** 2
        yield level, int(widths.sum())
        # The next samples are spread over the classes as the layer is.
        shares = (widths + 1) / (widths + 1).sum()
        kept = (size * shares / np.maximum((one + other) / 2, 1))[classes]
        samples = [found[own & (rng.random(len(found)) < kept)] for own in has]


def _numbered(rows: Ints | NodeIds) -> tuple[Ints, NodeIds]:
    places = np.full(len(rows), UNNUMBERED, np.int32)
    return number_rows(np.array(rows, np.int64, order="C"), places, 0), places
