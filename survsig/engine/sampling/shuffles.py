"""Fisher-Yates shuffles. The orders of a replication depend on the seed and its number, and on nothing else."""

import numpy as np

from survsig.engine.runtime.jit import Kernel
from survsig.engine.sampling.grid import SIZE, START, Grid
from survsig.util.arrays import Floats, Ints, NodeIds


def random_orders(grid: Grid, members: NodeIds, seed: int, first: int, count: int) -> NodeIds:
    """For each replication from ``first`` on: ``members``, which are grouped by type, shuffled within each type."""
    source = np.random.PCG64(seed).advance(first * len(members))
    orders = np.tile(members, (count, 1))
    _shuffle.for_work(orders.size)(grid.axes, np.random.Generator(source).random(orders.shape), orders)
    return orders


@Kernel
def _shuffle(axes: Ints, uniforms: Floats, orders: NodeIds) -> None:
    for row in range(len(orders)):
        for axis in range(len(axes)):
            start = axes[axis, START]
            for place in range(start + 1, start + axes[axis, SIZE]):
                other = start + int(uniforms[row, place] * (place - start + 1))
                orders[row, place], orders[row, other] = orders[row, other], orders[row, place]
